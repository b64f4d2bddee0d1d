//! Holds every instruction to the stack effect that the table gives it.

use cmvm::{Description, instruction_set};

use crate::*;

/// Code that pushes a value of the kind that a letter of an effect stands for.
fn fitting(letter: &str) -> &'static str {
    match letter {
        "s" | "t" => "pushs \"12\" ",
        "a" | "b" => "pushi 2 pushi 1 array 1 ",
        _ => "pushi 1 ",
    }
}

/// Code for values that are not of the letter's kind.
fn unfitting(letter: &str) -> &'static [&'static str] {
    match letter {
        "i" | "j" => &["pushundef ", "pushs \"1\" ", "pushgp ", "pushf 1.5 ", "pushf 1e999 "],
        "x" | "y" => &["pushundef ", "pushs \"1\" ", "pushgp "],
        "s" | "t" => &["pushundef ", "pushi 1 ", "alloc 1 "],
        "a" | "b" | "c" => &["pushundef ", "pushi 1 "],
        _ => &[],
    }
}

/// The letters before and after the `--`.
fn letters(row: &Description) -> (Vec<&'static str>, Vec<&'static str>) {
    let (before, after) = row.effect.split_once("--").unwrap();
    (before.split_whitespace().collect(), after.split_whitespace().collect())
}

fn program(operands: &[&str], row: &Description) -> String {
    // `storel 1` would grow the stack.
    let number = if row.mnemonic == "storel" { "-1" } else { "1" };
    let written = row.operands.replace(['N', 'M', 'X'], number).replace('S', "\"s\"");
    format!("alloc 1 alloc 1 start {}{} {written} L:", operands.concat(), row.mnemonic)
}

fn rows_with_a_fixed_effect() -> impl Iterator<Item = &'static Description> {
    instruction_set().iter().filter(|row| !row.effect.contains("..") && row.mnemonic != "err")
}

#[test]
fn each_leaves_as_many_cells_as_its_effect_shows() {
    for row in rows_with_a_fixed_effect() {
        let (before, after) = letters(row);
        let operands: Vec<_> = before.into_iter().map(fitting).collect();
        let outcome = run(Dialect::Cmc, &program(&operands, row), b"1");
        assert_eq!((outcome.fault, outcome.depth), (None, 2 + after.len()), "{}", row.mnemonic);
    }
}

#[test]
fn none_takes_an_operand_from_under_the_frame() {
    for row in rows_with_a_fixed_effect() {
        let operands: Vec<_> = letters(row).0.into_iter().map(fitting).collect();
        if let Some((first, others)) = operands.split_first() {
            check(Dialect::Cmc, &format!("{first}{}", program(others, row)), UNDERFLOW);
        }
    }
    check_everywhere("f: pusha f start call", UNDERFLOW);
}

#[test]
fn each_refuses_an_operand_of_the_wrong_kind() {
    for row in instruction_set().iter().filter(|row| !row.effect.starts_with("..")) {
        let before = letters(row).0;
        for (position, letter) in before.iter().enumerate() {
            for wrong in unfitting(letter) {
                let mut operands: Vec<_> = before.iter().copied().map(fitting).collect();
                operands[position] = wrong;
                let outcome = check(Dialect::Cmc, &program(&operands, row), WRONG_KIND);
                assert_eq!(outcome.depth, 2 + before.len(), "{} keeps its operands", row.mnemonic);
            }
        }
    }
}
