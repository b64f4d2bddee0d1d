//! How C writes names, types and constants. Nothing in a user's name or string can break the file.

use std::collections::HashSet;

use super::Generator;
use crate::compiler::emit::names::plain;
use crate::compiler::emit::runtime::Runtime;
use crate::compiler::ir::{Role, Type, VariableId};

/// The names that a program cannot keep.
pub(super) struct Reserved {
    everywhere: HashSet<&'static str>,
    /// The library's functions and types, which a local may hide.
    outside_functions: HashSet<&'static str>,
}

impl Reserved {
    pub fn new(runtime: &Runtime) -> Reserved {
        let words = |list: &'static str| {
            list.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace)
        };
        Reserved {
            everywhere: words(include_str!("keywords.txt")).chain(runtime.names()).collect(),
            outside_functions: words(include_str!("library.txt")).collect(),
        }
    }

    /// The name itself if C allows it, or else one like it: `double_`, `my_start` for `_start`.
    pub fn avoid(&self, name: &str, is_local: bool) -> String {
        let name = plain(name);
        let is_of_threads = name.to_ascii_lowercase().starts_with("pthread_");
        if is_of_threads || !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return self.avoid(&format!("my_{}", name.trim_start_matches('_')), is_local);
        }
        let is_library = || self.outside_functions.contains(&*name) || name.ends_with("_t");
        let is_reserved = self.everywhere.contains(&*name) || (!is_local && is_library());
        if is_reserved { name + "_" } else { name }
    }
}

impl Generator<'_> {
    /// The type of a value. That of an array is the address of its first element.
    pub(super) fn type_name(&mut self, ty: Type) -> &'static str {
        match ty {
            Type::Int | Type::Char | Type::Unknown => "int",
            Type::Real => "double",
            Type::Bool => self.runtime.require("bool"),
            Type::Str => self.runtime.require("String"),
            Type::Vector(..) => self.runtime.require("Vector"),
            Type::Array(_) | Type::Matrix(..) | Type::Slice => "int *",
            Type::Void => "void",
        }
    }

    /// A declaration of a value, such as `int *row`.
    pub(super) fn typed(&mut self, ty: Type, name: &str) -> String {
        let ty = self.type_name(ty);
        format!("{ty}{}{name}", if ty.ends_with('*') { "" } else { " " })
    }

    /// A variable's declaration. C has no array of length 0.
    pub(super) fn declarator(&mut self, id: VariableId) -> String {
        let (variable, name) = (&self.program[id], self.variable_names[id.0].clone());
        match variable.ty {
            Type::Array(length) => format!("int {name}[{}]", length.max(1)),
            Type::Matrix(rows, columns) => {
                format!("int {name}[{}][{}]", rows.max(1), columns.max(1))
            }
            Type::Slice => format!("int {name}[]"),
            ty if variable.role == Role::Reference => self.typed(ty, &format!("*{name}")),
            ty => self.typed(ty, &name),
        }
    }

    pub(super) fn zero(&mut self, ty: Type) -> String {
        match ty {
            Type::Str | Type::Vector(..) => format!("({}){{0}}", self.type_name(ty)),
            _ => self.zero_initialiser(ty),
        }
    }

    pub(super) fn zero_initialiser(&mut self, ty: Type) -> String {
        match ty {
            Type::Real => real(0.0),
            Type::Str | Type::Vector(..) | Type::Array(_) => "{0}".into(),
            Type::Matrix(..) => "{{0}}".into(),
            _ => self.integer(0, ty),
        }
    }

    pub(super) fn integer(&mut self, value: i32, ty: Type) -> String {
        match (ty, u8::try_from(value)) {
            (Type::Bool, _) => {
                self.runtime.require("bool");
                (value != 0).to_string()
            }
            (Type::Char, Ok(0)) => r"'\0'".into(),
            (Type::Char, Ok(byte @ (b' '..=b'~' | b'\n' | b'\t'))) => {
                format!("'{}'", byte.escape_ascii())
            }
            // 2147483648 is not an `int`, and so neither is its negation.
            _ if value == i32::MIN => "(-2147483647 - 1)".into(),
            _ => value.to_string(),
        }
    }
}

pub(super) fn real(value: f64) -> String {
    match value {
        _ if value.is_finite() => format!("{value:?}"),
        _ if value.is_nan() => "(0.0 / 0.0)".into(),
        _ => format!("({:?} / 0.0)", value.signum()),
    }
}

/// A string literal. Letters stay as they are, accents and all.
pub(super) fn string(text: &str) -> String {
    let mut literal = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' | '\n' | '\t' | '\r' => literal.extend(character.escape_default()),
            // `??/` and its like are trigraphs.
            '?' if literal.ends_with('?') => literal += r"\?",
            _ if matches!(character, ' '..='~') || character.is_alphabetic() => {
                literal.push(character)
            }
            _ => {
                let mut bytes = [0; 4];
                let bytes = character.encode_utf8(&mut bytes).bytes();
                literal.extend(bytes.map(|byte| format!("\\{byte:03o}")));
            }
        }
    }
    literal + "\""
}

/// The format with which `printf` prints just this text.
pub(super) fn as_format(text: &str) -> String {
    text.replace('%', "%%")
}
