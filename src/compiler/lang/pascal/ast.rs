//! The syntax tree of mili-Pascal.

use crate::compiler::lang::syntax::Word;
use crate::compiler::source::Span;

pub(super) struct Program<'a> {
    pub name: Word<'a>,
    pub functions: Vec<Function<'a>>,
    /// The globals and the main statements.
    pub body: Body<'a>,
    pub span: Span,
}

/// Variables or parameters of one type: `a, b: integer`.
pub(super) struct Group<'a> {
    pub names: Vec<Word<'a>>,
    pub type_name: Word<'a>,
    /// Whether they are `var` parameters.
    pub by_reference: bool,
    pub span: Span,
}

pub(super) struct Function<'a> {
    pub name: Word<'a>,
    pub kind: FunctionKind<'a>,
    pub span: Span,
}

pub(super) enum FunctionKind<'a> {
    Whole(Signature<'a>, Body<'a>),
    Forward(Signature<'a>),
    /// `function f;` and the body that a `forward` promised.
    Completion(Body<'a>),
}

pub(super) struct Signature<'a> {
    pub parameters: Vec<Group<'a>>,
    pub result: Word<'a>,
}

pub(super) struct Body<'a> {
    pub variables: Vec<Group<'a>>,
    pub statement: Stmt<'a>,
    /// The closing `end`.
    pub end: Span,
}

pub(super) struct Stmt<'a> {
    pub kind: StmtKind<'a>,
    pub span: Span,
}

pub(super) enum StmtKind<'a> {
    /// Two or more statements that are not empty, or none: the empty statement.
    List(Vec<Stmt<'a>>),
    Assign(Word<'a>, Expr<'a>),
    /// With no `else`, the last is empty.
    If(Expr<'a>, Box<Stmt<'a>>, Box<Stmt<'a>>),
    While(Expr<'a>, Box<Stmt<'a>>),
    Repeat(Box<Stmt<'a>>, Expr<'a>),
    /// `val(paramstr(index), target)`
    Val(Expr<'a>, Word<'a>),
    WriteLn(Vec<Expr<'a>>),
}

pub(super) struct Expr<'a> {
    pub kind: ExprKind<'a>,
    /// The token at the root: the operator, the literal, or the name. Errors point at it.
    pub root: Word<'a>,
    pub span: Span,
}

pub(super) enum ExprKind<'a> {
    Integer,
    Real,
    /// Only as an argument of `writeln`.
    String,
    /// A variable, a constant, a type, or a function that is called with no arguments.
    Name,
    Call(Vec<Expr<'a>>),
    Unary(Operator, Box<Expr<'a>>),
    Binary(Operator, Box<Expr<'a>>, Box<Expr<'a>>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operator {
    Plus,
    Minus,
    Times,
    Slash,
    Div,
    Mod,
    And,
    Or,
    Not,
    Equal,
    NotEqual,
    Less,
    Greater,
    LessEqual,
    GreaterEqual,
}

impl Stmt<'_> {
    pub fn is_empty(&self) -> bool {
        matches!(&self.kind, StmtKind::List(statements) if statements.is_empty())
    }
}
