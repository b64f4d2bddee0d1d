//! The words of three-address code: its names for variables, types and operations.

use crate::compiler::emit::names;
use crate::compiler::ir::{BinaryOp, Builtin, Notation, Program, Scalar, Type, VariableId};

/// The words that can stand where a variable can.
const RESERVED: &[&str] =
    &["read", "read_comma", "read_point", "read_word", "read_char", "at_end", "argc", "inf"];

/// A name for each variable and function. The code has no scopes within a function, so a name
/// that is taken, or looks like a temporary, gets a number: `x.2`.
pub(super) struct Names {
    pub variables: Vec<String>,
    pub functions: Vec<String>,
}

impl Names {
    pub fn new(program: &Program) -> Names {
        let mut variables = vec![String::new(); program.variables.len()];
        let mut taken = names::Names::new('.');
        for &VariableId(id) in &program.globals {
            variables[id] = unique(&program.variables[id].name, &mut taken);
        }
        for function in &program.functions {
            for &VariableId(id) in function.parameters.iter().chain(&function.locals) {
                variables[id] = unique(&program.variables[id].name, &mut taken);
            }
            taken.release(program.globals.len());
        }
        let mut taken = names::Names::new('.');
        let functions = program.functions.iter().map(|one| unique(&one.name, &mut taken));
        Names { variables, functions: functions.collect() }
    }
}

fn unique(name: &str, taken: &mut names::Names) -> String {
    let like_temporary = name.strip_prefix('t').is_some_and(|rest| rest.parse::<usize>().is_ok());
    if like_temporary || RESERVED.contains(&name) {
        taken.reserve(name);
    }
    taken.claim(name)
}

pub(super) fn type_name(ty: Type) -> String {
    match ty {
        Type::Int | Type::Unknown => "int".into(),
        Type::Real => "real".into(),
        Type::Bool => "bool".into(),
        Type::Char => "char".into(),
        Type::Str => "string".into(),
        Type::Void => "void".into(),
        Type::Array(length) => format!("int[{length}]"),
        Type::Matrix(rows, columns) => format!("int[{rows}][{columns}]"),
        Type::Slice => "int[]".into(),
        Type::Vector(scalar, rank) => element_name(scalar) + &"[]".repeat(rank as usize),
    }
}

pub(super) fn element_name(scalar: Scalar) -> String {
    type_name(scalar.with_rank(0))
}

pub(super) fn operator(op: BinaryOp) -> &'static str {
    match op {
        BinaryOp::Modulo => "mod",
        BinaryOp::And => "and",
        BinaryOp::Or => "or",
        _ => op.symbol(),
    }
}

pub(super) fn builtin_name(builtin: Builtin) -> &'static str {
    match builtin {
        Builtin::ReadInt => "read",
        Builtin::ReadReal(Notation::Comma) => "read_comma",
        Builtin::ReadReal(Notation::Point) => "read_point",
        Builtin::ReadWord => "read_word",
        Builtin::ReadChar => "read_char",
        Builtin::AtEnd => "at_end",
        Builtin::ArgumentCount => "argc",
        Builtin::Argument => "argument",
        Builtin::IntToReal => "to_real",
        Builtin::RealToInt => "to_int",
        Builtin::Truncate => "truncate",
        Builtin::IntToStr => "to_string",
        Builtin::RealToStr(Notation::Comma) => "to_comma",
        Builtin::RealToStr(Notation::Point) => "to_point",
        Builtin::RealToScientific => "to_scientific",
        Builtin::StrToChars => "to_chars",
        Builtin::CharsToStr => "to_text",
        Builtin::Length => "length",
        Builtin::CopyVector => "copy",
    }
}
