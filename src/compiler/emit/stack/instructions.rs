//! The machine's instructions for the IR's operations. Both generators of stack code use them.

use cmvm::Instruction::{self, *};
use cmvm::Listing;

use crate::compiler::diagnostic::quote;
use crate::compiler::ir::{BinaryOp, Builtin, Notation, Type};

/// The code for an operator on two operands of type `ty`. If it `is_checked`, overflow faults.
pub(crate) fn binary(op: BinaryOp, ty: Type, is_checked: bool) -> Vec<Instruction> {
    let mut code = match (op, ty) {
        (BinaryOp::Add, Type::Str) => return vec![Swap, Concat],
        (_, Type::Str) => vec![Strcmp, Pushi(0)],
        _ => Vec::new(),
    };
    code.push(operation(op, ty == Type::Real, is_checked));
    // The VM has no `!=`.
    if op == BinaryOp::NotEqual {
        code.push(Not);
    }
    code
}

/// The instruction for an operator.
fn operation(op: BinaryOp, is_real: bool, is_checked: bool) -> Instruction {
    let [integer, checked, real] = match op {
        BinaryOp::Add => [Add, Addc, Fadd],
        BinaryOp::Subtract => [Sub, Subc, Fsub],
        BinaryOp::Multiply => [Mul, Mulc, Fmul],
        BinaryOp::Divide => [Div, Divc, Fdiv],
        BinaryOp::Less => [Inf, Inf, Finf],
        BinaryOp::LessEqual => [Infeq, Infeq, Finfeq],
        BinaryOp::Greater => [Sup, Sup, Fsup],
        BinaryOp::GreaterEqual => [Supeq, Supeq, Fsupeq],
        BinaryOp::Remainder => return Mod,
        BinaryOp::Modulo => return Modpos,
        BinaryOp::Equal | BinaryOp::NotEqual => return Equal,
        BinaryOp::And | BinaryOp::AndThen => return And,
        BinaryOp::Or | BinaryOp::OrElse => return Or,
    };
    if is_real {
        real
    } else if is_checked {
        checked
    } else {
        integer
    }
}

pub(crate) fn builtin(builtin: Builtin) -> &'static [Instruction] {
    match builtin {
        Builtin::ReadInt => &[Read, Atoi],
        Builtin::ReadReal(Notation::Comma) => &[Read, Atofcomma],
        Builtin::ReadReal(Notation::Point) => &[Read, Atofpoint],
        Builtin::ReadWord => &[Read],
        Builtin::ReadChar => &[Readchr],
        Builtin::AtEnd => &[Eof],
        Builtin::ArgumentCount => &[Argc],
        Builtin::Argument => &[Argi],
        Builtin::IntToReal => &[Itof],
        Builtin::RealToInt => &[Ftoisat],
        Builtin::Truncate => &[Ftrunc],
        Builtin::IntToStr => &[Stri],
        Builtin::RealToStr(Notation::Comma) => &[Strcomma],
        Builtin::RealToStr(Notation::Point) => &[Strpoint],
        Builtin::RealToScientific => &[Strexp],
        Builtin::StrToChars => &[Chars],
        Builtin::CharsToStr => &[Text],
        Builtin::Length => &[Length],
        Builtin::CopyVector => &[Copyarray],
    }
}

/// The instruction that prints a value.
pub(crate) fn write(ty: Type) -> Instruction {
    match ty {
        Type::Str => Writes,
        Type::Char => Writeutf,
        _ => Writei,
    }
}

/// EWVM cuts a string at 100 characters and has no escape but `\n`. So a literal is written in
/// short pieces, and a character that would need an escape is written by its code.
pub(crate) fn write_literal(text: &str, listing: &mut Listing) -> Vec<Instruction> {
    const LONGEST: usize = 96;
    let needs_escape = |c: char| matches!(c, '"' | '\\') || (c.is_control() && c != '\n');
    let (mut code, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let piece = &rest[..rest.floor_char_boundary(LONGEST)];
        let mut length = piece.find(needs_escape).unwrap_or(piece.len());
        if length == 0 {
            length = first.len_utf8();
            code.extend([Pushi(first as i32), Writechr]);
        } else {
            code.extend([Pushs(listing.text(&piece[..length])), Writes]);
        }
        rest = &rest[length..];
    }
    code
}

/// The message of the `checkset` after reading a variable or an element.
pub(crate) fn unset_message(name: &str) -> String {
    format!("{} is read before it is given a value", quote(name))
}

/// The message of the `checkset` after a call.
pub(crate) fn no_result_message(function: &str) -> String {
    format!("{} ended without returning a value", quote(function))
}
