//! The syntax tree of Atomic.

use crate::compiler::lang::syntax::Word;
use crate::compiler::source::Span;

pub(super) struct Program<'a> {
    pub functions: Vec<Function<'a>>,
    pub start: Function<'a>,
    pub span: Span,
}

pub(super) struct Function<'a> {
    /// Whether it is declared to have a result.
    pub is_atom: bool,
    pub name: Word<'a>,
    pub declarations: Vec<Declaration<'a>>,
    pub statements: Vec<Stmt<'a>>,
    pub result: Option<Return<'a>>,
    /// The closing brace.
    pub end: Span,
    pub span: Span,
}

/// One variable. It has sizes or a value, or neither.
pub(super) struct Declaration<'a> {
    pub name: Word<'a>,
    /// One for an array, and two for a matrix.
    pub sizes: Vec<(i32, Span)>,
    pub value: Option<Expr<'a>>,
    pub span: Span,
}

pub(super) struct Return<'a> {
    pub keyword: Span,
    pub value: Expr<'a>,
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
    Assign(Variable<'a>, Expr<'a>),
    Call(Word<'a>),
    If(Expr<'a>, Block<'a>, Option<Block<'a>>),
    While(Expr<'a>, Block<'a>),
    Print(Expr<'a>),
    /// With its quotes.
    PrintText(Word<'a>),
}

pub(super) struct Variable<'a> {
    pub name: Word<'a>,
    pub subscripts: Vec<Expr<'a>>,
    pub span: Span,
}

pub(super) struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub span: Span,
}

pub(super) enum ExprKind<'a> {
    Number(i32),
    Variable(Variable<'a>),
    Call(Word<'a>),
    Read,
    Not(Box<Expr<'a>>),
    Binary(Box<Expr<'a>>, Word<'a>, Box<Expr<'a>>),
}

impl Function<'_> {
    pub fn result_name(&self) -> &'static str {
        if self.is_atom { "atom" } else { "void" }
    }
}

impl Declaration<'_> {
    /// `atom`, `atom[10]` or `atom[3][4]`.
    pub fn type_name(&self) -> String {
        self.sizes.iter().fold("atom".into(), |name, (size, _)| format!("{name}[{size}]"))
    }
}
