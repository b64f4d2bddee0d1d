//! The types of the IR's values.

/// What a vector holds at its innermost level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Scalar {
    Int,
    Real,
    Bool,
    Char,
    Str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    /// 32 bits, wrapping.
    Int,
    /// An IEEE double.
    Real,
    /// 0 or 1. A back end may hold it as an `Int`, and it compares like one.
    Bool,
    /// A Unicode code point. A back end may hold it as an `Int`, and it compares like one.
    Char,
    /// Immutable text.
    Str,
    /// So many integers, lying in a frame or among the globals. As a value it is its address.
    Array(u32),
    /// Rows and columns of integers, lying as an `Array` does. An element of it is a row.
    Matrix(u32, u32),
    /// A parameter that holds the address of an `Array` of any length.
    Slice,
    /// A reference to elements on the heap, with so many dimensions. It knows its length, and
    /// one of two dimensions or more is a vector of rows.
    Vector(Scalar, u32),
    /// The result of a function that has none.
    Void,
    /// The type of an expression with an error in it. It never reaches a back end.
    Unknown,
}

impl Type {
    /// The type that one subscript gives.
    pub fn element(self) -> Option<Type> {
        match self {
            Type::Array(_) | Type::Slice => Some(Type::Int),
            Type::Matrix(_, columns) => Some(Type::Array(columns)),
            Type::Vector(scalar, rank) => Some(scalar.with_rank(rank - 1)),
            _ => None,
        }
    }

    /// The number of elements, where the declaration fixes it.
    pub fn length(self) -> Option<u32> {
        match self {
            Type::Array(length) | Type::Matrix(length, _) => Some(length),
            _ => None,
        }
    }

    /// The number of integers in an array or a matrix, and 1 for anything else.
    pub fn cells(self) -> i32 {
        let cells = match self {
            Type::Array(length) => length,
            Type::Matrix(rows, columns) => rows.saturating_mul(columns),
            _ => 1,
        };
        i32::try_from(cells).unwrap_or(i32::MAX)
    }

    /// The innermost elements and the number of dimensions, of a type that must be a vector.
    pub fn shape(self) -> (Scalar, u32) {
        let Type::Vector(scalar, rank) = self else { unreachable!("only a vector has a shape") };
        (scalar, rank)
    }
}

impl Scalar {
    /// The scalar itself for rank 0, or else a vector of it.
    pub fn with_rank(self, rank: u32) -> Type {
        match self {
            _ if rank > 0 => Type::Vector(self, rank),
            Scalar::Int => Type::Int,
            Scalar::Real => Type::Real,
            Scalar::Bool => Type::Bool,
            Scalar::Char => Type::Char,
            Scalar::Str => Type::Str,
        }
    }
}
