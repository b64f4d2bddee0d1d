//! The listings and messages that the course fixes, byte for byte.
//!
//! A course's compiler prints its lexical errors as it meets them, and stops at the first error of
//! any other kind.

use super::{Pascal, Rule, check, lexical, tree, with_tree};
use crate::compiler::diagnostic::{Code, Diagnostic, Phase};
use crate::compiler::ir::{Role, Type};
use crate::compiler::lang::syntax;
use crate::compiler::lang::{Checked, Meaning, Printout, Tree, View};
use crate::compiler::source::Source;

const PREDEFINED_TABLES: &str = "\
===== Outer Symbol Table =====
boolean\t_type_\tconstant\t_boolean_
integer\t_type_\tconstant\t_integer_
real\t_type_\tconstant\t_real_
false\t_boolean_\tconstant\t_false_
true\t_boolean_\tconstant\t_true_
paramcount\t_function_
program\t_program_

===== Function Symbol Table =====
paramcount\t_integer_\treturn
";

pub(super) fn view(view: View, source: &Source) -> Option<Printout> {
    let mut text = String::new();
    let outcome = match view {
        View::Tokens => return Some(tokens(source)),
        View::Tree | View::Symbols | View::Report => with_tree(source, |program| {
            if view != View::Symbols {
                text = dotted(&tree::program(program));
            }
            if view != View::Tree {
                let tables = tables(&check::program(program).into_checked()?);
                text += if view == View::Report { "\n" } else { "" };
                text += &tables;
            }
            Ok(())
        }),
        _ => return None,
    };
    Some(with_messages(text, outcome.err(), source))
}

pub(super) fn errors(errors: &[Diagnostic], source: &Source) -> String {
    match errors.first() {
        // `errors` leaves out what only follows from a lexical error, but the course prints it.
        Some(first) if first.phase == Phase::Lexical => {
            let checked = with_tree(source, |program| check::program(program).into_checked());
            with_messages(String::new(), checked.err(), source).text
        }
        first => first.map(|error| message(error, source)).unwrap_or_default(),
    }
}

/// Puts the lexical errors before a listing, and the error that stopped the work after it.
fn with_messages(mut text: String, later: Option<Vec<Diagnostic>>, source: &Source) -> Printout {
    let last = later.into_iter().flatten().next();
    let tokens = lexical::tokens_if_bad(last.as_ref(), source);
    let mut errors = lexical::errors_before(last.as_ref(), &tokens, source);
    text.insert_str(0, &errors.iter().map(|error| message(error, source)).collect::<String>());
    text.extend(last.iter().map(|error| message(error, source)));
    errors.extend(last);
    Printout { text, errors, includes_errors: true }
}

fn message(error: &Diagnostic, source: &Source) -> String {
    let (subject, place) = (error.subject(source), lexical::stopping_place(error, source));
    let words = match error.phase {
        _ if error.is(Code::UnclosedComment) => "unterminated comment".to_owned(),
        _ if error.is(Code::UnclosedString) => "unterminated string".to_owned(),
        Phase::Lexical => format!("illegal character ('{subject}')"),
        // The course has no limit on nesting, and so no words for it.
        _ if error.is(Code::TooDeep) => error.message.clone(),
        Phase::Syntax => format!("syntax error: {subject}"),
        _ if error.is(Code::Undeclared) => format!("Symbol {subject} not defined"),
        _ if error.is(Code::Redeclared) => format!("Symbol {subject} already defined"),
        _ if error.is(Code::NotAType) => "Type identifier expected".to_owned(),
        _ if error.is(Code::NotAVariable) => "Variable identifier expected".to_owned(),
        _ if error.is(Code::NotAFunction) => "Function identifier expected".to_owned(),
        // The messages about types and arguments are worded where they are found.
        _ => subject.to_owned(),
    };
    format!("Line {}, col {}: {words}\n", source.line(place), source.column(place))
}

/// A type as the course writes it.
pub(super) fn type_name(ty: Type) -> String {
    format!("_{}_", check::type_name(ty))
}

fn tokens(source: &Source) -> Printout {
    let tokens = syntax::scan(&Pascal, source);
    let errors = syntax::lexical_errors(&tokens, source);
    let mut messages = errors.iter().map(|error| message(error, source));
    let mut text = String::new();
    for token in syntax::lexemes(&Pascal, source.text()) {
        text += &match token.rule {
            _ if token.is_bad() => messages.next().unwrap_or_default(),
            Rule::ID
            | Rule::INTLIT
            | Rule::REALLIT
            | Rule::STRING
            | Rule::RESERVED
            | Rule::OP1
            | Rule::OP2
            | Rule::OP3
            | Rule::OP4 => {
                format!("{:?}({})\n", token.rule, token.text)
            }
            rule => format!("{rule:?}\n"),
        };
    }
    Printout { text, errors, includes_errors: true }
}

/// The layout is exact unless the dots alone would be too many to hold.
fn dotted(root: &Tree) -> String {
    const MOST_DOTS: usize = 256 << 20;
    let dots: usize = root.walk().map(|(depth, _)| 2 * depth).sum();
    let deepest = if dots <= MOST_DOTS { usize::MAX } else { Tree::DEEPEST_INDENT };
    root.outline("..", deepest, |node| match &node.text {
        Some(text) => format!("{}({text})", node.kind),
        None => node.kind.to_owned(),
    })
}

fn tables(checked: &Checked) -> String {
    let program = &checked.program;
    let mut globals = String::new();
    let mut functions = vec![String::new(); program.functions.len()];
    for symbol in &checked.symbols {
        let table = symbol.owner.map_or(&mut globals, |owner| &mut functions[owner.0]);
        let (ty, flag) = match symbol.meaning {
            Meaning::Predefined(_) => continue,
            Meaning::Function(_) => ("_function_".to_owned(), ""),
            Meaning::Variable(id) => {
                let flag = match program[id].role {
                    Role::Parameter => "\tparam",
                    Role::Reference => "\tvarparam",
                    // A function's own name is the first in its table.
                    Role::Local if table.is_empty() => "\treturn",
                    _ => "",
                };
                (type_name(program[id].ty), flag)
            }
        };
        *table += &format!("{}\t{ty}{flag}\n", symbol.name.to_ascii_lowercase());
    }
    // The main statements are a function in the IR, but have no table.
    functions.remove(program.entry.0);
    let mut text = format!("{PREDEFINED_TABLES}\n===== Program Symbol Table =====\n{globals}");
    text.extend(functions.iter().flat_map(|rows| ["\n===== Function Symbol Table =====\n", rows]));
    text
}
