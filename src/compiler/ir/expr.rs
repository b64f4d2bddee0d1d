//! The IR's expressions. Operands and arguments are always evaluated left to right.

use super::{FunctionId, Type, VariableId};
use crate::compiler::source::Span;

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum ExprKind {
    /// An `Int`, `Bool` or `Char`.
    Int(i32),
    Real(f64),
    Str(String),
    Load(Place),
    /// Finds the place and checks its index, then evaluates the value, stores it and gives it.
    Assign(Place, Box<Expr>),
    /// The argument for a [`Role::Reference`](super::Role::Reference). It has the variable's type.
    Address(VariableId),
    Unary(UnaryOp, Box<Expr>),
    /// The operands are two `Real`s, two `Str`s, or two of `Int`, `Bool` and `Char`.
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// C's `condition ? then : otherwise`.
    Choose(Box<Expr>, Box<Expr>, Box<Expr>),
    /// C's comma: evaluates the first for its effect, and gives the second.
    Sequence(Box<Expr>, Box<Expr>),
    Call(FunctionId, Vec<Expr>),
    Builtin(Builtin, Vec<Expr>),
    /// A new vector of zero values, with an `Int` size for each dimension. A negative one faults.
    NewVector(Vec<Expr>),
    /// Faults with a message. It has whatever type its place needs.
    Fail(String),
}

/// Something that can be read and assigned.
#[derive(Clone, Debug)]
pub(crate) enum Place {
    Variable(VariableId),
    Element(Box<Element>),
}

/// An `Int` index outside the array faults; of a `Slice`, only a negative one is known to be.
#[derive(Clone, Debug)]
pub(crate) struct Element {
    pub array: Expr,
    pub index: Expr,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UnaryOp {
    /// Of an `Int` or a `Real`.
    Negate,
    /// 1 for 0, and 0 for any other `Int` or `Bool`.
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BinaryOp {
    /// Of two `Str`s, one followed by the other.
    Add,
    Subtract,
    Multiply,
    /// Of `Int`s, it rounds towards zero and faults on a zero divisor. Of `Real`s, it is IEEE's.
    Divide,
    /// Has the sign of the dividend, and faults on a zero divisor.
    Remainder,
    /// Is never negative, and faults unless the divisor is positive.
    Modulo,
    // Comparisons give 1 or 0. `Str`s compare by their UTF-8 bytes.
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
    // These four take any value but 0 as true, and give 1 or 0.
    /// Evaluates both sides.
    And,
    /// Evaluates both sides.
    Or,
    /// Evaluates the right side only if the left holds.
    AndThen,
    /// Evaluates the right side only if the left does not hold.
    OrElse,
}

/// A way to write a real.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Notation {
    /// Up to six decimals after a comma: `3`, `-2,5`. It is read as `[+-]?[0-9]+([,.][0-9]+)?`.
    Comma,
    /// One to six decimals after a point: `3.0`, `-2.5`. It is read as
    /// `[+-]?[0-9]+(\.[0-9]+([eE][+-]?[0-9]+)?)?`.
    Point,
}

/// What a program gets from its run-time system. A word is a run of characters that are not ASCII
/// white space, and every read faults at the end of the input or on a word of the wrong form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Builtin {
    /// `() -> Int`: the next word, which must be an integer that fits.
    ReadInt,
    /// `() -> Real`: the next word.
    ReadReal(Notation),
    /// `() -> Str`: the next word.
    ReadWord,
    /// `() -> Char`: the next character that is not white space.
    ReadChar,
    /// `() -> Bool`: whether only white space is left to read.
    AtEnd,
    /// `() -> Int`: how many arguments the program was given.
    ArgumentCount,
    /// `(Int) -> Int`: an argument, counted from 1, as C's `atoi` reads it; 0 if there is none.
    Argument,
    /// `(Int) -> Real`
    IntToReal,
    /// `(Real) -> Int`: towards zero, saturating; NaN gives 0.
    RealToInt,
    /// `(Real) -> Real`: towards zero.
    Truncate,
    /// `(Int) -> Str`
    IntToStr,
    /// `(Real) -> Str`: with no `-` for zero, and `inf`, `-inf` and `nan` for those.
    RealToStr(Notation),
    /// `(Real) -> Str`: as C's `%.12E`, but `NAN` never has a sign.
    RealToScientific,
    /// `(Str) -> Vector(Char, 1)`: a new vector of exactly the string's characters.
    StrToChars,
    /// `(Vector(Char, 1)) -> Str`: the characters before the first 0.
    CharsToStr,
    /// `(Vector) -> Int`
    Length,
    /// `(Vector, Vector) -> Void`: copies the second into the first, row by row, and zeroes the
    /// rest of the first. It faults if the second, or a row of it, is the longer.
    CopyVector,
}

impl Place {
    pub fn element(array: Expr, index: Expr, span: Span) -> Place {
        Place::Element(Box::new(Element { array, index, span }))
    }
}

impl Builtin {
    pub fn result(self) -> Type {
        use Builtin::*;
        match self {
            ReadInt | ArgumentCount | Argument | RealToInt | Length => Type::Int,
            ReadReal(_) | IntToReal | Truncate => Type::Real,
            ReadWord | IntToStr | RealToStr(_) | RealToScientific | CharsToStr => Type::Str,
            ReadChar => Type::Char,
            AtEnd => Type::Bool,
            StrToChars => Type::Vector(super::Scalar::Char, 1),
            CopyVector => Type::Void,
        }
    }

    /// Whether it changes the input or a vector.
    pub fn has_effect(self) -> bool {
        use Builtin::*;
        matches!(self, ReadInt | ReadReal(_) | ReadWord | ReadChar | AtEnd | CopyVector)
    }
}

impl BinaryOp {
    pub fn is_comparison(self) -> bool {
        use BinaryOp::*;
        matches!(self, Less | LessEqual | Greater | GreaterEqual | Equal | NotEqual)
    }

    /// The operator that C and most of our languages write as `symbol`.
    pub fn from_symbol(symbol: &str) -> Option<BinaryOp> {
        use BinaryOp::*;
        let arithmetic = [Add, Subtract, Multiply, Divide, Remainder];
        let logic = [Less, LessEqual, Greater, GreaterEqual, Equal, NotEqual, AndThen, OrElse];
        arithmetic.into_iter().chain(logic).find(|op| op.symbol() == symbol)
    }

    /// How C writes this operator, or the one most like it.
    pub fn symbol(self) -> &'static str {
        match self {
            BinaryOp::Add => "+",
            BinaryOp::Subtract => "-",
            BinaryOp::Multiply => "*",
            BinaryOp::Divide => "/",
            BinaryOp::Remainder | BinaryOp::Modulo => "%",
            BinaryOp::Less => "<",
            BinaryOp::LessEqual => "<=",
            BinaryOp::Greater => ">",
            BinaryOp::GreaterEqual => ">=",
            BinaryOp::Equal => "==",
            BinaryOp::NotEqual => "!=",
            BinaryOp::And | BinaryOp::AndThen => "&&",
            BinaryOp::Or | BinaryOp::OrElse => "||",
        }
    }
}

impl Expr {
    pub fn new(kind: ExprKind, ty: Type, span: Span) -> Expr {
        Expr { kind, ty, span }
    }

    /// Stands in for an expression that has an error.
    pub fn unknown(span: Span) -> Expr {
        Expr::new(ExprKind::Int(0), Type::Unknown, span)
    }

    pub fn int(value: i32, span: Span) -> Expr {
        Expr::new(ExprKind::Int(value), Type::Int, span)
    }

    pub fn real(value: f64, span: Span) -> Expr {
        Expr::new(ExprKind::Real(value), Type::Real, span)
    }

    pub fn text(text: impl Into<String>, span: Span) -> Expr {
        Expr::new(ExprKind::Str(text.into()), Type::Str, span)
    }

    /// 0, 0.0, the empty string, or a vector of length 0.
    pub fn zero(ty: Type, span: Span) -> Expr {
        let kind = match ty {
            Type::Real => ExprKind::Real(0.0),
            Type::Str => ExprKind::Str(String::new()),
            Type::Vector(_, rank) => ExprKind::NewVector(vec![Expr::int(0, span); rank as usize]),
            _ => ExprKind::Int(0),
        };
        Expr::new(kind, ty, span)
    }

    pub fn unary(op: UnaryOp, operand: Expr, ty: Type, span: Span) -> Expr {
        Expr::new(ExprKind::Unary(op, Box::new(operand)), ty, span)
    }

    pub fn binary(op: BinaryOp, left: Expr, right: Expr, ty: Type, span: Span) -> Expr {
        Expr::new(ExprKind::Binary(op, Box::new(left), Box::new(right)), ty, span)
    }

    pub fn assign(place: Place, value: Expr, span: Span) -> Expr {
        let ty = value.ty;
        Expr::new(ExprKind::Assign(place, Box::new(value)), ty, span)
    }

    /// Assigns to the place that `target` reads. A target with an error in it has none.
    pub fn store(target: Expr, value: Expr, span: Span) -> Expr {
        target.into_place().map_or(Expr::unknown(span), |place| Expr::assign(place, value, span))
    }

    pub fn choose(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        let (ty, span) = (then.ty, then.span);
        Expr::new(ExprKind::Choose(condition.into(), then.into(), otherwise.into()), ty, span)
    }

    pub fn sequence(first: Expr, second: Expr, span: Span) -> Expr {
        let ty = second.ty;
        Expr::new(ExprKind::Sequence(Box::new(first), Box::new(second)), ty, span)
    }

    pub fn builtin(builtin: Builtin, arguments: Vec<Expr>, span: Span) -> Expr {
        Expr::new(ExprKind::Builtin(builtin, arguments), builtin.result(), span)
    }

    /// The value of `array[index]`.
    pub fn element(array: Expr, index: Expr, span: Span) -> Expr {
        let ty = array.ty.element().unwrap_or(Type::Unknown);
        Expr::new(ExprKind::Load(Place::element(array, index, span)), ty, span)
    }

    /// The place that this expression reads, if that is all it does.
    pub fn into_place(self) -> Option<Place> {
        match self.kind {
            ExprKind::Load(place) => Some(place),
            _ => None,
        }
    }
}
