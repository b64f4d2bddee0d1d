//! How well the look of a program agrees with its structure.
//!
//! A missing brace can be put back in many places that all parse. Only the indentation says which
//! was meant, so each place is scored by the number of lines that it would leave out of line.

use pest::RuleType;

use crate::compiler::lang::syntax::{Lexeme, Term, Vocabulary};
use crate::compiler::source::Source;

/// A block that is open.
#[derive(Default)]
struct Block {
    /// The indentation of the line that opens it.
    heading: Option<usize>,
    /// The indentation of its statements, once one has started a line.
    body: Option<usize>,
}

/// The number of lines whose indentation is at odds with the blocks that they are in.
pub(super) fn misplaced_lines<R: RuleType>(
    tokens: &[Lexeme<R>],
    vocabulary: &Vocabulary<R>,
    source: &Source,
) -> i32 {
    let (mut block, mut outer) = (Block::default(), Vec::new());
    let (mut misplaced, mut line, mut open_brackets) = (0, 0, 0);
    for pair in tokens.windows(2) {
        let (previous, token) = (pair[0], pair[1]);
        let indent = source.indentation_before(token.span).filter(|_| !token.is_made_up());
        let indent = indent.map(width).filter(|_| open_brackets == 0);
        line = indent.unwrap_or(line);

        // Hardly anyone writes `{ {` on one line.
        let is_second = token.rule == previous.rule && (indent.is_none() || previous.is_made_up());
        misplaced += i32::from(is_second && vocabulary.opens_block(token.rule));

        if vocabulary.closes_block(token.rule) {
            if indent.is_some() && block.heading.is_some() && indent != block.heading {
                misplaced += 1;
            }
            block = outer.pop().unwrap_or_default();
        } else if let Some(indent) = indent {
            let is_else = matches!(vocabulary.term(token.rule), Some(Term::Else(_)));
            let is_out_of_line = if token.rule == vocabulary.terminator {
                !previous.is_made_up()
            } else if is_else || !vocabulary.is_boundary(previous.rule) {
                false
            } else if block.body.is_some() {
                block.body != Some(indent)
            } else {
                block.body = Some(indent);
                block.body <= block.heading
            };
            misplaced += i32::from(is_out_of_line);
        }

        if vocabulary.opens_block(token.rule) {
            // An opener that is put in between two statements would stand on a line of its own.
            let is_statement = token.is_made_up() && vocabulary.is_boundary(previous.rule);
            let heading = if is_statement { block.body } else { Some(line) };
            outer.push(std::mem::replace(&mut block, Block { heading, body: None }));
        } else if vocabulary.brackets.iter().any(|&(opener, _)| opener == token.rule) {
            open_brackets += 1;
        } else if vocabulary.brackets.iter().any(|&(_, closer)| closer == token.rule) {
            open_brackets = (open_brackets - 1).max(0);
        }
    }
    misplaced
}

fn width(indentation: &str) -> usize {
    const TAB: usize = 4;
    let mut width = 0;
    for blank in indentation.bytes() {
        width += if blank == b'\t' { TAB - width % TAB } else { 1 };
    }
    width
}

/// The index of the bracket that pairs with the one at `index`.
pub(super) fn partner<R: RuleType>(
    tokens: &[Lexeme<R>],
    index: usize,
    vocabulary: &Vocabulary<R>,
) -> Option<usize> {
    let own = tokens[index].rule;
    let (other, direction) = match vocabulary.closer_of(own) {
        Some(closer) => (closer, 1),
        None => (vocabulary.opener_of(own)?, -1),
    };
    let (mut at, mut depth) = (index, 1);
    while depth > 0 {
        at = at.checked_add_signed(direction)?;
        let rule = tokens.get(at)?.rule;
        depth += i32::from(rule == own) - i32::from(rule == other);
    }
    Some(at)
}

/// How odd the pair of parentheses or square brackets is that has one end at `index`. People seldom
/// write parentheses that change nothing, or a comparison in a subscript or an argument.
pub(super) fn oddness_of_brackets<R: RuleType>(
    tokens: &[Lexeme<R>],
    index: usize,
    vocabulary: &Vocabulary<R>,
) -> i32 {
    let Some(other) = partner(tokens, index, vocabulary) else { return 0 };
    let (open, close) = (index.min(other), index.max(other));
    let term = |at: usize| tokens.get(at).and_then(|token| vocabulary.term(token.rule)).copied();
    let mut operators = Vec::new();
    let mut at = open + 1;
    while at < close {
        if matches!(term(at), Some(Term::Operator(_) | Term::Comparison(_) | Term::Assignment(_))) {
            operators.push(at);
        }
        at = partner(tokens, at, vocabulary).unwrap_or(at).max(at) + 1;
    }
    let holds = |wanted: fn(Term) -> bool| operators.iter().any(|&at| term(at).is_some_and(wanted));
    let assigns = holds(|term| matches!(term, Term::Assignment(_)));
    let compares = holds(|term| matches!(term, Term::Comparison(_)));
    let before = open.wrapping_sub(1);
    let follows_operand = term(before) == Some(Term::Name)
        || tokens.get(before).is_some_and(|it| vocabulary.opener_of(it.rule).is_some());
    if follows_operand {
        return 8 * i32::from(assigns) + 6 * i32::from(compares) + i32::from(!operators.is_empty());
    }
    if matches!(term(before), Some(Term::Keyword(_))) && compares {
        return 0;
    }
    // A higher number binds more tightly, and all five languages agree on these.
    let binding = |at: usize| match term(at) {
        Some(Term::Operator(_)) if matches!(tokens[at].text, "+" | "-") => 3,
        Some(Term::Operator(_)) if matches!(tokens[at].text, "&&" | "||") => 1,
        Some(Term::Operator(_)) => 4,
        Some(Term::Comparison(_)) => 2,
        _ => 0,
    };
    let inside = operators.iter().map(|&at| binding(at)).min();
    match inside {
        None => 8,
        Some(0) if binding(before) + binding(close + 1) == 0 => 10,
        Some(inside) if inside <= binding(before) || inside < binding(close + 1) => 0,
        Some(_) if binding(before) + binding(close + 1) > 0 => 4,
        Some(_) => 3,
    }
}
