//! How one value is written: as its type suggests, or in a notation that the user has asked for.

use cmvm::Value;

use crate::compiler::ir::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    /// As the type suggests: `12`, `true`, `'c'`.
    Natural,
    Decimal,
    Unsigned,
    Hexadecimal,
    Octal,
    Binary,
    /// A code with its character: `97 'a'`.
    Character,
}

impl Notation {
    /// The type is `Unknown` for a value that is no variable's. What is not a 32-bit integer is
    /// always written naturally.
    pub fn write(self, value: &Value, ty: Type) -> String {
        let Some(integer) = integer(value).filter(|_| ty.element().is_none()) else {
            return naturally(value, ty);
        };
        match (self, character(value)) {
            (Notation::Natural, _) => naturally(value, ty),
            (Notation::Character, Some(character)) => format!("{integer} {character:?}"),
            (Notation::Decimal | Notation::Character, _) => integer.to_string(),
            (Notation::Unsigned, _) => integer.cast_unsigned().to_string(),
            (Notation::Hexadecimal, _) => format!("{integer:#x}"),
            (Notation::Octal, _) if integer == 0 => "0".to_owned(),
            (Notation::Octal, _) => format!("0{integer:o}"),
            (Notation::Binary, _) => format!("{integer:b}"),
        }
    }
}

fn naturally(value: &Value, ty: Type) -> String {
    match (value, ty, character(value)) {
        (Value::String(text), ..) => format!("{text:?}"),
        (_, Type::Unknown, _) => value.to_string(),
        // Under `--sanitize`, an array's cell holds no address until its declaration is reached.
        (Value::Undefined, ..) | (_, Type::Array(_) | Type::Matrix(..), _) => "unset".to_owned(),
        (Value::Integer(truth), Type::Bool, _) => (*truth != 0).to_string(),
        (_, Type::Char, Some(character)) => format!("{character:?}"),
        _ => value.to_string(),
    }
}

/// The value as a 32-bit integer, if it is a whole number that fits.
pub(super) fn integer(value: &Value) -> Option<i32> {
    match *value {
        Value::Integer(integer) => Some(integer),
        Value::Real(real) if f64::from(real as i32) == real => Some(real as i32),
        _ => None,
    }
}

/// The character whose code the value is.
pub(super) fn character(value: &Value) -> Option<char> {
    char::from_u32(integer(value)?.try_into().ok()?)
}
