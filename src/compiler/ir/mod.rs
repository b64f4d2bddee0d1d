//! The intermediate representation: what every front end makes and every back end takes.
//!
//! It is a typed tree with every name resolved, every conversion explicit and a source span on
//! every node. A program in it is correct, so a back end has no error to report. It knows nothing
//! of any language: where two languages differ, they lower to different nodes.
//!
//! Every variable starts with the zero value of its type (see [`Expr::zero`]): a global when the
//! program starts, a local when its function is called.

mod expr;
mod properties;
mod types;
mod walk;

use std::ops::{Index, IndexMut};

pub(crate) use expr::{BinaryOp, Builtin, Element, Expr, ExprKind, Notation, Place, UnaryOp};
pub(crate) use types::{Scalar, Type};

use crate::compiler::source::Span;

#[derive(Debug, Default)]
pub(crate) struct Program {
    /// All variables, of all functions.
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    pub globals: Vec<VariableId>,
    /// The function that is called first. It has no parameters, and any result is dropped.
    pub entry: FunctionId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct VariableId(pub usize);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FunctionId(pub usize);

#[derive(Debug)]
pub(crate) struct Variable {
    /// As in the source, so not unique, even within a function.
    pub name: String,
    pub ty: Type,
    pub role: Role,
    /// The name in the declaration.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Global,
    Local,
    /// A local that the front end made up.
    Temporary,
    /// A parameter that is a copy of its argument.
    Parameter,
    /// A parameter that stands for the caller's variable. Its argument is an
    /// [`ExprKind::Address`], and reading or assigning it reaches that variable.
    Reference,
}

#[derive(Debug)]
pub(crate) struct Function {
    /// As in the source; a made-up function's name may be the same as another's.
    pub name: String,
    /// The name in the declaration.
    pub span: Span,
    pub parameters: Vec<VariableId>,
    /// The locals of all its blocks, and its temporaries.
    pub locals: Vec<VariableId>,
    /// Reaching the end of the body, or a bare `return`, gives the zero value of this type.
    pub result: Type,
    pub body: Vec<Stmt>,
    /// The token that closes the body.
    pub end: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum StmtKind {
    /// Where a local is declared. With a value it is an assignment. Without one the variable keeps
    /// what it held, but the language promises nothing of that, so reading it draws a warning.
    Declare(VariableId, Option<Expr>),
    /// Evaluates the expression and drops any value.
    Expr(Expr),
    /// Evaluates and prints each `Int`, `Char` or `Str` in turn, then perhaps ends the line.
    Write {
        values: Vec<Expr>,
        newline: bool,
    },
    /// A condition is an `Int` or a `Bool`, and holds when it is not 0.
    If {
        condition: Expr,
        then: Vec<Stmt>,
        otherwise: Vec<Stmt>,
    },
    /// `while`, or with `init` and `step` a `for`. No condition means for ever.
    Loop {
        init: Vec<Stmt>,
        condition: Option<Expr>,
        body: Vec<Stmt>,
        step: Vec<Stmt>,
    },
    /// Runs the body, then stops if the condition holds. No `Break` or `Continue` belongs to it.
    Repeat {
        body: Vec<Stmt>,
        until: Expr,
    },
    /// Leaves the innermost `Loop`.
    Break,
    /// Goes to the step of the innermost `Loop`.
    Continue,
    Return(Option<Expr>),
}

impl Stmt {
    pub fn new(kind: StmtKind, span: Span) -> Stmt {
        Stmt { kind, span }
    }
}

impl From<Expr> for Stmt {
    fn from(expr: Expr) -> Stmt {
        Stmt { span: expr.span, kind: StmtKind::Expr(expr) }
    }
}

impl Program {
    pub fn function_ids(&self) -> impl Iterator<Item = FunctionId> + use<> {
        (0..self.functions.len()).map(FunctionId)
    }

    /// The value of a variable.
    pub fn load(&self, variable: VariableId, span: Span) -> Expr {
        Expr::new(ExprKind::Load(Place::Variable(variable)), self[variable].ty, span)
    }
}

impl Index<VariableId> for Program {
    type Output = Variable;
    fn index(&self, id: VariableId) -> &Variable {
        &self.variables[id.0]
    }
}

impl Index<FunctionId> for Program {
    type Output = Function;
    fn index(&self, id: FunctionId) -> &Function {
        &self.functions[id.0]
    }
}

impl IndexMut<FunctionId> for Program {
    fn index_mut(&mut self, id: FunctionId) -> &mut Function {
        &mut self.functions[id.0]
    }
}
