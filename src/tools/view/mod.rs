//! Each phase of the compiler on show, as text, as JSON, or as a graph.

pub(crate) mod cfg;
pub(crate) mod findings;
mod graph;
pub(crate) mod opt;
pub(crate) mod symbols;
pub(crate) mod table;
pub(crate) mod tac;
pub(crate) mod tokens;
pub(crate) mod tree;

use serde::Serialize;

use crate::compiler::generate;
use crate::compiler::lang::{FrontEnd, Printout, View};
use crate::compiler::options::Options;
use crate::compiler::source::{Source, Span};

/// How views and errors are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Format {
    /// For people.
    #[default]
    Text,
    /// For programs; each error is one object on a line.
    Json,
    /// As the language's course fixes it, with errors on standard output.
    Course,
    /// A Graphviz graph, for `tree` and `cfg`.
    Dot,
}

/// Runs only the phases that `view` needs, and writes it.
pub(crate) fn print(
    view: View,
    format: Format,
    front_end: &dyn FrontEnd,
    source: &Source,
    options: Options,
) -> Printout {
    let in_course_format = format == Format::Course || view == View::Report;
    if in_course_format && let Some(printout) = front_end.course_view(view, source) {
        return printout;
    }
    let checked = || front_end.check(source);
    let code = || {
        checked().map(|it| generate::three_address_code(&it.program, source, front_end, options))
    };
    let sanitize = generate::sanitizes(front_end, options);
    Printout::from(match view {
        View::Tokens => {
            let all = front_end.tokens(source);
            let (text, errors) =
                (tokens::print(&all, source, format), front_end.lexical_errors(&all, source));
            return Printout { text, errors, includes_errors: false };
        }
        View::Tree | View::ParseTree => {
            front_end.tree(source).map(|root| tree::print(&root, source, format))
        }
        View::Symbols => {
            checked().map(|checked| symbols::print(&checked, sanitize, source, format))
        }
        View::Tac => code().map(|code| tac::print(&code, source, format)),
        View::Cfg => code().map(|code| cfg::print(&code, &[], source, format)),
        View::Assembly => checked()
            .map(|checked| generate::assembly(&checked.program, source, front_end, options).text),
        View::Report => return report(front_end, source, options),
    })
}

/// The views that the course asks for, each under its heading, as far as the program allows.
fn report(front_end: &dyn FrontEnd, source: &Source, options: Options) -> Printout {
    let mut text = String::new();
    for &(heading, view) in front_end.report() {
        let part = print(view, Format::Course, front_end, source, options);
        if !heading.is_empty() && (!part.text.is_empty() || part.errors.is_empty()) {
            let gap = if text.is_empty() { "" } else { "\n" };
            text += &format!("{gap}===== {heading} =====\n");
        }
        text += &part.text;
        if !part.errors.is_empty() {
            return Printout { text, ..part };
        }
    }
    Printout::from(Ok(text))
}

fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("a view has only text, numbers and lists")
}

/// A JSON array with one item to a line.
fn json_array(items: impl Iterator<Item = impl Serialize>) -> String {
    let items: Vec<String> = items.map(|item| format!("\n  {}", to_json(&item))).collect();
    format!("[{}\n]\n", items.join(","))
}

/// Where a piece of the source starts, counted from 1.
#[derive(Serialize)]
struct Position {
    line: usize,
    column: usize,
}

impl Position {
    fn of(span: Span, source: &Source) -> Position {
        Position { line: source.line(span), column: source.column(span) }
    }
}
