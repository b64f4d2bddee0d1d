//! The syntax tree of LCC.

use crate::compiler::ir::{Scalar, Type};
use crate::compiler::lang::syntax::Word;
use crate::compiler::source::Span;

pub(super) struct Program<'a> {
    pub items: Vec<Item<'a>>,
    pub span: Span,
}

pub(super) enum Item<'a> {
    Function(Function<'a>),
    Statement(Stmt<'a>),
}

pub(super) struct Function<'a> {
    pub name: Word<'a>,
    pub parameters: Vec<Declaration<'a>>,
    pub body: Block<'a>,
    pub span: Span,
}

/// A variable or a parameter.
pub(super) struct Declaration<'a> {
    pub base: Scalar,
    pub name: Word<'a>,
    /// The number of dimensions as written. If it is 0, the checker may raise it.
    pub rank: u32,
    /// One for each dimension of `int a[2][3]`, and none for `int[][] a`.
    pub sizes: Vec<Expr<'a>>,
    pub span: Span,
}

pub(super) struct Block<'a> {
    pub statements: Vec<Stmt<'a>>,
    /// The `}`.
    pub end: Span,
    pub span: Span,
}

pub(super) struct Stmt<'a> {
    pub kind: StmtKind<'a>,
    /// Its first token, which is its keyword if it has one.
    pub first: Word<'a>,
    pub span: Span,
}

pub(super) enum StmtKind<'a> {
    Declare(Declaration<'a>),
    Assign(Box<Assignment<'a>>),
    Call(Call<'a>),
    Print(Expr<'a>),
    Read(Variable<'a>),
    Return(Option<Expr<'a>>),
    If(Expr<'a>, Box<Stmt<'a>>, Option<Box<Stmt<'a>>>),
    Loop(Box<Loop<'a>>),
    Block(Block<'a>),
    Break,
    Empty,
}

/// A `for`, or a `while`, which has just the condition.
pub(super) struct Loop<'a> {
    pub init: Option<Assignment<'a>>,
    pub condition: Option<Expr<'a>>,
    pub step: Option<Assignment<'a>>,
    pub body: Stmt<'a>,
}

pub(super) struct Assignment<'a> {
    pub target: Variable<'a>,
    pub operator: Word<'a>,
    pub value: RightSide<'a>,
    pub span: Span,
}

/// Calls and `new` are not expressions: this is the only place where they give a value.
pub(super) enum RightSide<'a> {
    Expr(Expr<'a>),
    Call(Call<'a>),
    New(Allocation<'a>),
}

pub(super) struct Allocation<'a> {
    pub keyword: Word<'a>,
    pub base: Scalar,
    pub sizes: Vec<Expr<'a>>,
    pub span: Span,
}

pub(super) struct Call<'a> {
    pub name: Word<'a>,
    pub arguments: Vec<Expr<'a>>,
    pub span: Span,
}

pub(super) struct Variable<'a> {
    pub name: Word<'a>,
    /// Each with the span from the name to its closing bracket.
    pub subscripts: Vec<(Expr<'a>, Span)>,
}

/// Parentheses leave no node: they only widen the span.
pub(super) struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub span: Span,
}

pub(super) enum ExprKind<'a> {
    Constant(Constant, Word<'a>),
    Variable(Variable<'a>),
    Sign(Word<'a>, Box<Expr<'a>>),
    Binary(Box<Expr<'a>>, Word<'a>, Box<Expr<'a>>),
}

#[derive(Clone, Copy)]
pub(super) enum Constant {
    Int,
    Float,
    String,
    Null,
}

impl<'a> Variable<'a> {
    pub fn indices(&self) -> impl Iterator<Item = &Expr<'a>> {
        self.subscripts.iter().map(|(index, _)| index)
    }
}

pub(super) fn base_name(base: Scalar) -> &'static str {
    match base {
        Scalar::Real => "float",
        Scalar::Str => "string",
        _ => "int",
    }
}

/// The base type, with one `[]` for each dimension.
pub(super) fn type_name(ty: Type) -> String {
    match ty {
        Type::Vector(base, rank) => base_name(base).to_owned() + &"[]".repeat(rank as usize),
        Type::Int => "int".into(),
        Type::Real => "float".into(),
        Type::Str => "string".into(),
        _ => "null".into(),
    }
}
