//! A model of a C- program: a syntax tree that can be built, printed, surveyed and run.
//!
//! It shares no code with the compiler's checker or back ends, so what it says that a program
//! prints is a second opinion, and a test of our own compiler too.

mod evaluate;
mod order;
mod print;
mod read;
mod survey;

use std::rc::Rc;

pub(super) use evaluate::{Bounds, Evaluator};
pub(super) use survey::{Survey, WHOLE_PROGRAM};

use crate::compiler::ir::BinaryOp;

pub(super) type Name = Rc<str>;

pub(super) struct Program {
    pub items: Vec<Item>,
}

#[derive(Clone)]
pub(super) enum Item {
    Variables(Vec<Variable>),
    Function(Rc<Function>),
}

#[derive(Clone)]
pub(super) struct Function {
    pub name: Name,
    pub returns_int: bool,
    pub parameters: Vec<Variable>,
    /// Whether an empty list of parameters is written `()`, and not `(void)`.
    pub omits_void: bool,
    /// A prototype has none.
    pub body: Option<Vec<Stmt>>,
}

#[derive(Clone)]
pub(super) struct Variable {
    pub name: Name,
    pub shape: Shape,
    /// The values of its initialiser, if it has one.
    pub values: Vec<Expr>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Scalar,
    Array(i32),
    /// Declared with `[]`: a parameter, or an array that is as long as its initialiser.
    OpenArray,
}

#[derive(Clone)]
pub(super) enum Stmt {
    Declare(Vec<Variable>),
    Expr(Expr),
    Block(Vec<Stmt>),
    If(Expr, Box<Stmt>, Option<Box<Stmt>>),
    While(Expr, Box<Stmt>),
    For {
        init: Vec<Stmt>,
        condition: Option<Expr>,
        step: Vec<Stmt>,
        body: Box<Stmt>,
    },
    Return(Option<Expr>),
    Break,
    Continue,
    Empty,
    /// With its delimiters.
    Comment(&'static str),
}

#[derive(Clone)]
pub(super) enum Expr {
    Number(i32),
    Name(Name),
    Element(Name, Box<Expr>),
    Call(Name, Vec<Expr>),
    Binary(Box<Expr>, BinaryOp, Box<Expr>),
    /// `=`, or with an operator `+=` and its kin.
    Assign(Box<Expr>, Option<BinaryOp>, Box<Expr>),
    Unary(Unary, Box<Expr>),
    /// `++` or `--`, which adds `by`.
    Increment {
        target: Box<Expr>,
        by: i32,
        is_prefix: bool,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unary {
    Plus,
    Minus,
    Not,
}

/// The levels of precedence, the loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Assignment,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Unary,
    Factor,
}

impl Level {
    fn of(operator: BinaryOp) -> Level {
        match operator {
            BinaryOp::OrElse => Level::Or,
            BinaryOp::AndThen => Level::And,
            BinaryOp::Add | BinaryOp::Subtract => Level::Sum,
            _ if operator.is_comparison() => Level::Comparison,
            _ => Level::Product,
        }
    }
}

impl Expr {
    pub fn binary(left: Expr, operator: BinaryOp, right: Expr) -> Expr {
        Expr::Binary(Box::new(left), operator, Box::new(right))
    }

    pub fn assign(target: Expr, value: Expr) -> Expr {
        Expr::Assign(Box::new(target), None, Box::new(value))
    }

    pub fn element(array: &Name, index: Expr) -> Expr {
        Expr::Element(array.clone(), Box::new(index))
    }

    /// Whether it is made of numbers and operators alone, so that a compiler may work it out.
    pub fn is_constant(&self) -> bool {
        match self {
            Expr::Number(_) => true,
            Expr::Binary(left, _, right) => left.is_constant() && right.is_constant(),
            Expr::Unary(_, operand) => operand.is_constant(),
            _ => false,
        }
    }

    /// Its value, if it is constant and well defined.
    pub fn constant_value(&self) -> Option<i32> {
        match self {
            Expr::Number(value) => Some(*value),
            Expr::Binary(left, operator, right) => {
                evaluate::binary(left.constant_value()?, *operator, right.constant_value()?)
            }
            Expr::Unary(operator, operand) => evaluate::unary(*operator, operand.constant_value()?),
            _ => None,
        }
    }

    fn level(&self) -> Level {
        match self {
            Expr::Assign(..) => Level::Assignment,
            Expr::Binary(_, operator, _) => Level::of(*operator),
            Expr::Unary(..) | Expr::Increment { is_prefix: true, .. } => Level::Unary,
            _ => Level::Factor,
        }
    }

    /// Whether it must stand in parentheses as the left operand of `operator`. Operators group to
    /// the left, except that comparisons do not group at all.
    fn needs_parentheses_before(&self, operator: BinaryOp) -> bool {
        let level = Level::of(operator);
        self.level() < level || self.level() == level && level == Level::Comparison
    }

    fn needs_parentheses_after(&self, operator: BinaryOp) -> bool {
        self.level() <= Level::of(operator)
    }
}

impl Stmt {
    pub fn assign(target: Expr, value: Expr) -> Stmt {
        Stmt::Expr(Expr::assign(target, value))
    }

    pub fn output(value: Expr) -> Stmt {
        Stmt::Expr(Expr::Call("output".into(), vec![value]))
    }
}
