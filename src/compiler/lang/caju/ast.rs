//! The syntax tree of Caju.

use crate::compiler::ir::{Scalar, Type};
use crate::compiler::lang::syntax::Word;
use crate::compiler::source::Span;

pub(super) struct Program<'a> {
    pub globals: Vec<Declaration<'a>>,
    pub functions: Vec<Function<'a>>,
    pub span: Span,
}

/// One or more variables of one type.
pub(super) struct Declaration<'a> {
    pub ty: WrittenType<'a>,
    pub names: Vec<Word<'a>>,
    pub span: Span,
}

pub(super) struct WrittenType<'a> {
    pub base: Scalar,
    /// One for each dimension.
    pub sizes: Vec<Expr<'a>>,
    pub span: Span,
}

/// A function's parameter, or the variable of a `para cada`.
pub(super) struct Parameter<'a> {
    pub ty: WrittenType<'a>,
    pub name: Word<'a>,
    pub span: Span,
}

pub(super) struct Function<'a> {
    /// The `->` of the function that the program starts in.
    pub mark: Option<Span>,
    pub result: Type,
    pub name: Word<'a>,
    pub parameters: Vec<Parameter<'a>>,
    pub body: Block<'a>,
    pub span: Span,
}

pub(super) struct Block<'a> {
    pub declarations: Vec<Declaration<'a>>,
    pub statements: Vec<Stmt<'a>>,
    /// The `fim`.
    pub end: Span,
    pub span: Span,
}

pub(super) struct Stmt<'a> {
    pub kind: StmtKind<'a>,
    pub span: Span,
}

pub(super) enum StmtKind<'a> {
    Assign(Assignment<'a>),
    Call(Call<'a>),
    Block(Block<'a>),
    If(Condition<'a>, Box<Stmt<'a>>, Option<Box<Stmt<'a>>>),
    While(Condition<'a>, Box<Stmt<'a>>),
    For(Box<For<'a>>),
    Each(Box<Each<'a>>),
    Return(Word<'a>, Option<Expr<'a>>),
}

pub(super) struct Condition<'a> {
    /// `se`, `enquanto` or `para`.
    pub keyword: Word<'a>,
    pub test: Expr<'a>,
}

pub(super) struct For<'a> {
    pub init: Vec<Assignment<'a>>,
    pub condition: Condition<'a>,
    pub step: Vec<Assignment<'a>>,
    pub body: Stmt<'a>,
}

pub(super) struct Each<'a> {
    pub variable: Parameter<'a>,
    pub vector: Word<'a>,
    pub body: Stmt<'a>,
}

pub(super) struct Assignment<'a> {
    pub target: Variable<'a>,
    pub operator: Word<'a>,
    pub value: Expr<'a>,
    pub span: Span,
}

pub(super) struct Variable<'a> {
    pub name: Word<'a>,
    /// Each with the span from the name to its closing bracket.
    pub subscripts: Vec<(Expr<'a>, Span)>,
}

pub(super) struct Call<'a> {
    pub name: Word<'a>,
    pub arguments: Vec<Expr<'a>>,
    pub span: Span,
}

pub(super) struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub span: Span,
}

pub(super) enum ExprKind<'a> {
    Number(Word<'a>),
    Boolean(Word<'a>),
    /// With its quotes and escapes, as is a `String`.
    Character(Word<'a>),
    String(Word<'a>),
    Variable(Variable<'a>),
    Call(Call<'a>),
    /// Kept because `ler` and `exibir` treat a bare variable or literal in a way of their own.
    Parenthesized(Box<Expr<'a>>),
    Unary(Word<'a>, Box<Expr<'a>>),
    Binary(Box<Expr<'a>>, Word<'a>, Box<Expr<'a>>),
}

impl WrittenType<'_> {
    /// The sizes are no part of a type.
    pub fn meaning(&self) -> Type {
        self.base.with_rank(self.sizes.len() as u32)
    }
}

/// The base type, with one `[]` for each dimension.
pub(super) fn type_name(ty: Type) -> String {
    match ty {
        Type::Vector(base, rank) => type_name(base.with_rank(0)) + &"[]".repeat(rank as usize),
        Type::Real => "numero".into(),
        Type::Char => "caractere".into(),
        Type::Bool => "booleano".into(),
        _ => "vazio".into(),
    }
}
