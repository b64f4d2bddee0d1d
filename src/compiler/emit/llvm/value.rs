//! LLVM's types and constants, and the conversions that it needs where the IR needs none.

use super::Generator;
use crate::compiler::ir::Type;

/// A constant or a register. A comparison gives a `Bool`, whatever type the IR has for it.
#[derive(Clone)]
pub(super) struct Value {
    pub ty: Type,
    pub text: String,
}

pub(super) fn integer(value: i32, ty: Type) -> Value {
    Value { ty, text: if ty == Type::Bool { (value != 0).to_string() } else { value.to_string() } }
}

/// A decimal constant needs a point, so `1e300` and `inf` are written as their bits.
pub(super) fn real(value: f64) -> Value {
    let decimal = Some(format!("{value:?}")).filter(|text| text.contains('.'));
    let text = decimal.unwrap_or_else(|| format!("0x{:016X}", value.to_bits()));
    Value { ty: Type::Real, text }
}

pub(super) fn zero(ty: Type) -> Value {
    match ty {
        Type::Int | Type::Bool | Type::Char => integer(0, ty),
        Type::Real => real(0.0),
        _ => Value { ty, text: "zeroinitializer".into() },
    }
}

/// How many bytes an element of a vector takes, on a 64-bit machine.
pub(super) fn size(ty: Type) -> u32 {
    match ty {
        Type::Bool => 1,
        Type::Real => 8,
        Type::Str | Type::Vector(..) => 16,
        _ => 4,
    }
}

impl Generator<'_> {
    /// The type of a variable in memory.
    pub(super) fn stored_type(&mut self, ty: Type) -> String {
        match ty {
            Type::Int | Type::Char | Type::Unknown => "i32".into(),
            Type::Bool => "i1".into(),
            Type::Real => "double".into(),
            Type::Str => format!("%{}", self.runtime.require("String")),
            Type::Vector(..) => format!("%{}", self.runtime.require("Vector")),
            Type::Array(length) => format!("[{length} x i32]"),
            Type::Matrix(rows, columns) => format!("[{rows} x [{columns} x i32]]"),
            Type::Slice => "i32*".into(),
            Type::Void => "void".into(),
        }
    }

    /// The type of its value, which for an array is its address.
    pub(super) fn value_type(&mut self, ty: Type) -> String {
        self.stored_type(ty) + if ty.length().is_some() { "*" } else { "" }
    }

    pub(super) fn convert(&mut self, value: Value, wanted: Type) -> String {
        let Value { ty, text } = value;
        match (ty, wanted) {
            (Type::Bool, Type::Int | Type::Char) => {
                self.body.compute(&format!("zext i1 {text} to i32"))
            }
            (Type::Int | Type::Char, Type::Bool) => {
                self.body.compute(&format!("icmp ne i32 {text}, 0"))
            }
            (Type::Array(length), Type::Slice) => {
                self.body.compute(&format!("bitcast [{length} x i32]* {text} to i32*"))
            }
            _ => text,
        }
    }

    /// A value with its type in front, as most instructions want it.
    pub(super) fn typed(&mut self, value: Value, wanted: Type) -> String {
        format!("{} {}", self.value_type(wanted), self.convert(value, wanted))
    }

    pub(super) fn store(&mut self, value: Value, ty: Type, address: &str) {
        let (value, ty) = (self.typed(value, ty), self.value_type(ty));
        self.body.emit(&format!("store {value}, {ty}* {address}"));
    }

    /// Equal strings share a constant.
    pub(super) fn string(&mut self, text: &str) -> Value {
        let (count, length) = (self.strings.len(), text.len());
        let number = *self.strings.entry(text.into()).or_insert(count + 1);
        if number > count {
            let escape = |byte: u8| match byte {
                b' '..=b'~' if byte != b'"' && byte != b'\\' => char::from(byte).to_string(),
                _ => format!("\\{byte:02X}"),
            };
            let bytes: String = text.bytes().map(escape).collect();
            self.data +=
                &format!("@string.{number} = private constant [{length} x i8] c\"{bytes}\"\n");
        }
        let bytes = format!("bitcast ([{length} x i8]* @string.{number} to i8*)");
        Value { ty: Type::Str, text: format!("{{ i8* {bytes}, i64 {length} }}") }
    }
}
