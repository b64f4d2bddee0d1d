//! `cmc opt`: what each pass of the optimiser changes, as a diff with the reasons.

use std::collections::HashMap;

use serde::Serialize;

use super::{Format, Position, tac, to_json};
use crate::compiler::emit::stack as plain;
use crate::compiler::generate;
use crate::compiler::ir::Program;
use crate::compiler::source::{Source, Span};
use crate::compiler::tac::passes::{Log, Pass, Reason};
use crate::compiler::tac::{Code, stack};

/// How many unchanged lines `cmc opt` shows on each side of a change.
pub(crate) const CONTEXT: usize = 3;

pub(crate) struct Walk {
    /// One for each run of a pass that changed something.
    pub steps: Vec<Step>,
    /// The numbers of instructions.
    pub three_address: Counts,
    pub stack: Counts,
}

#[derive(Clone, Copy, Serialize)]
pub(crate) struct Counts {
    pub before: usize,
    pub after: usize,
}

pub(crate) struct Step {
    pub pass: Pass,
    /// The functions that changed, each under its heading.
    pub lines: Vec<Line>,
    pub reasons: Vec<Reason>,
}

pub(crate) struct Line {
    pub mark: Mark,
    pub text: String,
    /// A gap has none.
    pub span: Option<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Mark {
    Kept,
    Removed,
    Added,
    /// Stands for kept lines that are not shown.
    Gap,
}

/// A function's lines, each with its source.
type Listing = Vec<(String, Span)>;

/// Runs the passes one by one. Kept lines further than `context` from a change are left out.
pub(crate) fn walk(
    program: &Program,
    source: &Source,
    sanitize: bool,
    passes: &[Pass],
    context: usize,
) -> Walk {
    let mut code = generate::optimised(program, source, sanitize, &[]);
    let (first_size, mut old) = (code.size(), listings(&code));
    let mut steps = Vec::new();
    for &pass in passes {
        let mut log = Log { reasons: Some(Vec::new()) };
        pass.run(&mut code, &mut log);
        let (new, mut lines) = (listings(&code), Vec::new());
        for (old, new) in old.iter().zip(&new).filter(|(old, new)| old != new) {
            lines.extend(abridged(diff(old, new), context));
        }
        if !lines.is_empty() {
            let mut reasons = log.reasons.unwrap_or_default();
            reasons.sort_by_cached_key(|reason| source.line(reason.span));
            steps.push(Step { pass, lines, reasons });
        }
        old = new;
    }
    Walk {
        steps,
        three_address: Counts { before: first_size, after: code.size() },
        stack: Counts {
            before: plain::generate(program, source, sanitize).spans.len(),
            after: stack::generate(&code, program, source).spans.len(),
        },
    }
}

/// By the id of the function. One that is gone has no lines.
fn listings(code: &Code) -> Vec<Listing> {
    let mut listings = vec![Vec::new(); code.tables.function_names.len()];
    for function in &code.functions {
        listings[function.id.0] = tac::function_lines(function);
    }
    listings
}

/// A line's text and source together all but identify it, so one scan is enough, where a general
/// diff would take quadratic time. Lines only ever move up, and show as added there.
fn diff(old: &[(String, Span)], new: &[(String, Span)]) -> Vec<Line> {
    // For each line, how many more times it is still to come in `old` than in `new`.
    let mut surplus: HashMap<&(String, Span), isize> = HashMap::new();
    for (listing, change) in [(old, 1), (new, -1)] {
        for line in listing {
            *surplus.entry(line).or_default() += change;
        }
    }
    let (mut old, mut new, mut lines) = (old.iter().peekable(), new.iter().peekable(), Vec::new());
    loop {
        let (mark, line, change) = match (old.peek(), new.peek()) {
            (None, None) => return lines,
            (Some(&a), Some(&b)) if a == b => (Mark::Kept, a, 0),
            (Some(&a), _) if surplus[a] > 0 => (Mark::Removed, a, -1),
            (Some(&a), None) => (Mark::Removed, a, -1),
            (_, Some(&b)) => (Mark::Added, b, 1),
        };
        *surplus.entry(line).or_default() += change;
        if mark != Mark::Added {
            old.next();
        }
        if mark != Mark::Removed {
            new.next();
        }
        lines.push(Line { mark, text: line.0.clone(), span: Some(line.1) });
    }
}

/// Keeps the function's heading, and the lines that are near a change.
fn abridged(lines: Vec<Line>, context: usize) -> Vec<Line> {
    let changes: Vec<usize> = (0..lines.len()).filter(|&it| lines[it].mark != Mark::Kept).collect();
    let mut shown: Vec<Line> = Vec::new();
    for (index, line) in lines.into_iter().enumerate() {
        let nearest =
            changes.get(changes.partition_point(|&it| it < index.saturating_sub(context)));
        if index == 0 || nearest.is_some_and(|&change| change <= index.saturating_add(context)) {
            shown.push(line);
        } else if shown.last().is_some_and(|last| last.mark != Mark::Gap) {
            shown.push(Line { mark: Mark::Gap, text: "    ...".to_owned(), span: None });
        }
    }
    shown
}

pub(crate) fn print(walk: &Walk, source: &Source, format: Format) -> String {
    if format == Format::Json {
        return to_json(&json(walk, source)) + "\n";
    }
    let mut text = String::new();
    for Step { pass, lines, reasons } in &walk.steps {
        text += &format!("== {}: {} ==\n", pass.name(), pass.title());
        for line in lines {
            let sign = match line.mark {
                Mark::Kept | Mark::Gap => ' ',
                Mark::Removed => '-',
                Mark::Added => '+',
            };
            text += &format!("{sign} {}\n", line.text);
        }
        for reason in reasons {
            text += &format!("line {}: {}\n", source.line(reason.span), reason.text);
        }
        text += "\n";
    }
    if walk.steps.is_empty() {
        text += "No pass changed anything.\n\n";
    }
    for (kind, Counts { before, after }) in
        [("three-address", walk.three_address), ("stack", walk.stack)]
    {
        text += &format!("{kind} instructions: {before} before, {after} after\n");
    }
    text
}

#[derive(Serialize)]
struct JsonWalk<'a> {
    passes: Vec<JsonStep<'a>>,
    three_address: Counts,
    stack: Counts,
}

#[derive(Serialize)]
struct JsonStep<'a> {
    name: &'static str,
    title: &'static str,
    diff: Vec<JsonLine<'a>>,
    reasons: Vec<JsonReason<'a>>,
}

#[derive(Serialize)]
struct JsonLine<'a> {
    mark: Mark,
    text: &'a str,
    #[serde(flatten)]
    position: Option<Position>,
}

#[derive(Serialize)]
struct JsonReason<'a> {
    text: &'a str,
    #[serde(flatten)]
    position: Position,
}

fn json<'a>(walk: &'a Walk, source: &Source) -> JsonWalk<'a> {
    let position = |span: Span| Position::of(span, source);
    let line = |it: &'a Line| JsonLine {
        mark: it.mark,
        text: it.text.trim_start(),
        position: it.span.map(position),
    };
    let reason = |it: &'a Reason| JsonReason { text: &it.text, position: position(it.span) };
    let passes = walk.steps.iter().map(|step| JsonStep {
        name: step.pass.name(),
        title: step.pass.title(),
        diff: step.lines.iter().map(line).collect(),
        reasons: step.reasons.iter().map(reason).collect(),
    });
    JsonWalk { passes: passes.collect(), three_address: walk.three_address, stack: walk.stack }
}
