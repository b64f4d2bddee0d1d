//! Advice on what to write instead: the nearest name, or this VM's way to do what others do.

use super::mnemonics;
use super::report::quote;
use crate::code::instruction::{Description, Form, instruction_set};
use crate::dialect::Dialect;

/// Longer names are not compared, since the cost is the product of two lengths.
const LONGEST_NAME: usize = 64;

/// Instructions that people bring from other machines, and what to use here.
const FOREIGN: &[(&[&str], &str)] = &[
    (&["jnz", "jne", "jt"], "to jump unless the value is 0, write `not` and then `jz`"),
    (&["ret"], "did you mean `return`?"),
    (&["goto", "br"], "did you mean `jump`?"),
    (&["halt", "exit", "end"], "did you mean `stop`?"),
    (&["print", "out"], "to print, use `writei`, `writef` or `writes`"),
    (&["readi", "input"], "to read an integer, write `read` and then `atoi`"),
    (&["readf"], "to read a real, write `read` and then `atof`"),
    (&["neg"], "to negate, write `pushi -1` and then `mul`"),
    (&["eq", "fequal"], "did you mean `equal`?"),
    (&["ne", "neq", "nequal", "notequal"], "write `equal` and then `not`"),
    (&["lt", "le", "gt", "ge"], "the comparisons are `inf`, `infeq`, `sup` and `supeq`"),
    (
        &[
            "opendrawingarea",
            "drawcircle",
            "drawline",
            "drawpoint",
            "drawrect",
            "setcolor",
            "refresh",
        ],
        "the Minho VMs have no graphics instructions",
    ),
    (&["label"], "a label is a name and a colon, as in `done:`"),
];

/// What to write instead of a word that is no instruction.
pub(super) fn instead_of_instruction(word: &str, dialect: Dialect) -> Option<String> {
    let is_word = |name: &&str| name.eq_ignore_ascii_case(word);
    if let Some((_, advice)) = FOREIGN.iter().find(|(names, _)| names.iter().any(is_word)) {
        return Some((*advice).to_owned());
    }
    let known = instruction_set().iter().filter(|row| row.is_in(dialect));
    did_you_mean(word, known.map(|row| row.mnemonic))
}

/// Finds near names among a program's labels, for as long as its budget lasts. Without one, many
/// undefined labels among many defined ones take quadratic time.
pub(super) struct Speller<'t> {
    names: Vec<&'t str>,
    /// How many more bytes of names it may look at.
    budget: usize,
}

impl<'t> Speller<'t> {
    pub(super) fn new(names: impl Iterator<Item = &'t str>) -> Speller<'t> {
        Speller { names: names.collect(), budget: 8 << 20 }
    }

    pub(super) fn did_you_mean(&mut self, word: &str) -> Option<String> {
        let affordable = self.names.iter().copied().take_while(|name| {
            self.budget = self.budget.saturating_sub(name.len());
            self.budget > 0
        });
        did_you_mean(word, affordable)
    }
}

/// Asks about the first few of the names that are nearest to `word`, if any is near.
fn did_you_mean<'n>(word: &str, names: impl Iterator<Item = &'n str>) -> Option<String> {
    let mut nearest = Vec::new();
    let mut least = usize::MAX;
    for name in names {
        let Some(distance) = distance_if_near(word, name) else {
            continue;
        };
        if distance < least {
            least = distance;
            nearest.clear();
        }
        if distance == least && nearest.len() < 3 {
            nearest.push(quote(name));
        }
    }
    let last = nearest.pop()?;
    let or = if nearest.is_empty() { "" } else { " or " };
    Some(format!("did you mean {}{or}{last}?", nearest.join(", ")))
}

/// Two names are near if they differ in one letter, or in at most a third of the letters.
fn distance_if_near(word: &str, name: &str) -> Option<usize> {
    let length = word.len().max(name.len());
    let allowed = (length / 3).max(1);
    if !(2..=LONGEST_NAME).contains(&length) || word.len().abs_diff(name.len()) > allowed {
        return None;
    }
    let distance = strsim::osa_distance(&word.to_ascii_lowercase(), &name.to_ascii_lowercase());
    (distance <= allowed).then_some(distance)
}

/// What to say of an undefined label that is near no other.
pub(super) fn for_undefined_label(name: &str, dialect: Dialect) -> Option<String> {
    let advice = match dialect {
        _ if mnemonics::named(name).is_some() => {
            "this is an instruction: is a label missing before it?"
        }
        Dialect::Ewvm => "define it; only the dialect `vms` runs a program that lacks a label",
        Dialect::Vms => "the program faults if it ever goes there",
        Dialect::Cmc => return None,
    };
    Some(advice.to_owned())
}

/// What an instruction's operands are called, and an example of them.
pub(super) fn operands_of(description: &Description) -> (&'static str, &'static str) {
    match description.form {
        Form::Bare(_) => ("no operand", ""),
        Form::Integer(_) => ("an integer", " 1"),
        Form::Bounds(_) => ("two integers", " 0, 9"),
        Form::Real(_) => ("a real", " 0.5"),
        Form::Text(_) => ("a string", " \"text\""),
        Form::Label(_) => ("a label", " done"),
    }
}

/// How an instruction is written.
pub(super) fn example(description: &Description) -> String {
    let operands = operands_of(description).1;
    format!("for example, `{}{operands}`", description.mnemonic)
}

/// Whether an instruction has no written operand, but takes a value from the stack.
pub(super) fn works_on_stack(description: &Description) -> bool {
    description.operands.is_empty() && description.effect.starts_with(char::is_alphabetic)
}

/// What to do about an operand too many.
pub(super) fn for_extra_operand(description: &Description) -> String {
    let Description { mnemonic, effect, .. } = description;
    match (*mnemonic, description.form) {
        ("call", _) => "push the function's address first, as in `pusha f` and then `call`".into(),
        ("loadn" | "storen" | "popn" | "dupn" | "copyn" | "allocn", _) => {
            let written = &mnemonic[..mnemonic.len() - 1];
            format!("`{mnemonic}` takes its number from the stack; `{written} N` has a written one")
        }
        _ if works_on_stack(description) => {
            format!("`{mnemonic}` works on the stack (`{effect}`), so push the value first")
        }
        (_, Form::Bare(_)) => format!("write `{mnemonic}` alone"),
        _ => example(description),
    }
}
