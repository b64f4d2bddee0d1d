//! The syntax tree of C-. It has room for the extensions, which strict C- never fills.

use crate::compiler::lang::syntax::Word;
use crate::compiler::source::Span;

pub(super) struct Program<'a> {
    pub declarations: Vec<Declaration<'a>>,
    pub span: Span,
}

pub(super) enum Declaration<'a> {
    Variables(Vec<Variable<'a>>),
    Function(Function<'a>),
}

/// A variable or a parameter.
pub(super) struct Variable<'a> {
    /// `int` or `void`.
    pub base: Word<'a>,
    /// The name, which is empty if a prototype leaves it out.
    pub name: Word<'a>,
    pub brackets: Brackets<'a>,
    pub initialiser: Option<Initialiser<'a>>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum Brackets<'a> {
    None,
    Empty,
    Size(Word<'a>),
}

pub(super) enum Initialiser<'a> {
    Value(Expr<'a>),
    List(Vec<Expr<'a>>, Span),
}

pub(super) struct Function<'a> {
    /// `int` or `void`.
    pub result: Word<'a>,
    pub name: Word<'a>,
    pub parameters: Vec<Variable<'a>>,
    /// The function's block, or `None` for a prototype.
    pub body: Option<Block<'a>>,
    pub span: Span,
}

pub(super) struct Block<'a> {
    pub statements: Vec<Stmt<'a>>,
    pub span: Span,
}

pub(super) struct Stmt<'a> {
    pub kind: StmtKind<'a>,
    pub span: Span,
}

pub(super) enum StmtKind<'a> {
    Empty,
    Variables(Vec<Variable<'a>>),
    Expr(Expr<'a>),
    Block(Block<'a>),
    If(Expr<'a>, Box<Stmt<'a>>, Option<Box<Stmt<'a>>>),
    While(Expr<'a>, Box<Stmt<'a>>),
    For(Box<For<'a>>),
    Return(Word<'a>, Option<Expr<'a>>),
    Break(Word<'a>),
    Continue(Word<'a>),
}

pub(super) struct For<'a> {
    pub init: Vec<Stmt<'a>>,
    pub condition: Option<Expr<'a>>,
    pub step: Vec<Stmt<'a>>,
    pub body: Stmt<'a>,
}

pub(super) struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub span: Span,
}

pub(super) enum ExprKind<'a> {
    Number(Word<'a>),
    Name(Word<'a>),
    Element(Word<'a>, Box<Expr<'a>>),
    Call(Word<'a>, Vec<Expr<'a>>),
    Binary(Box<Expr<'a>>, Word<'a>, Box<Expr<'a>>),
    /// `=`, or a compound assignment such as `+=`.
    Assign(Box<Expr<'a>>, Word<'a>, Box<Expr<'a>>),
    Prefix(Word<'a>, Box<Expr<'a>>),
    Postfix(Box<Expr<'a>>, Word<'a>),
}

impl Variable<'_> {
    /// The type as it is written: `int`, `int[]`, `int[10]`.
    pub fn type_name(&self) -> String {
        match self.brackets {
            Brackets::None => self.base.text.to_owned(),
            Brackets::Empty => format!("{}[]", self.base.text),
            Brackets::Size(size) => format!("{}[{}]", self.base.text, size.text),
        }
    }
}

impl Function<'_> {
    /// Such as `int(int[], int)`.
    pub fn type_name(&self) -> String {
        let parameters: Vec<String> = self.parameters.iter().map(Variable::type_name).collect();
        let parameters = if parameters.is_empty() { "void".into() } else { parameters.join(", ") };
        format!("{}({parameters})", self.result.text)
    }
}
