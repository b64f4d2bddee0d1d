//! Turns a change of tokens into an edit of the text, spaced as a person would write it.

use super::reader::{Change, Reader};
use crate::compiler::diagnostic::Edit;
use crate::compiler::lang::syntax::{Class, Grammar, Lexeme, Term};
use crate::compiler::source::Span;

/// `partner` is the bracket that pairs with the one that is put in, if that is what happens.
pub(super) fn edit<'a, G: Grammar>(
    change: &Change<'a, G::Rule>,
    partner: Option<Span>,
    reader: &Reader<'a, G>,
) -> Edit {
    let removed = &reader.tokens[change.removed.clone()];
    let mut edit = match (removed.first().zip(removed.last()), &change.inserted[..]) {
        (None, inserted) => insertion(inserted[0], change.removed.start, partner, reader),
        (Some((first, last)), []) => deletion(first.span.to(last.span), reader.source.text()),
        (Some((first, last)), inserted) => {
            Edit { span: first.span.to(last.span), text: spell(inserted) }
        }
    };
    // The new text must not run into its neighbours and make one token with them.
    let text = reader.source.text();
    let (before, after) = (&text[..edit.span.start as usize], &text[edit.span.end as usize..]);
    if edit.text.is_empty() && would_merge(before, after) || would_merge(before, &edit.text) {
        edit.text.insert(0, ' ');
    }
    if would_merge(&edit.text, after) {
        edit.text.push(' ');
    }
    edit
}

/// Tokens as one piece of text.
pub(super) fn spell<R>(tokens: &[Lexeme<R>]) -> String {
    let mut text = String::new();
    for token in tokens {
        if would_merge(&text, token.text) {
            text.push(' ');
        }
        text += token.text;
    }
    text
}

fn would_merge(left: &str, right: &str) -> bool {
    let Some(pair) = left.chars().next_back().zip(right.chars().next()) else { return false };
    let both = |test: fn(char) -> bool| test(pair.0) && test(pair.1);
    both(|it| it.is_alphanumeric() || it == '_')
        || both(|it| "<>=!+-*/%:&|".contains(it))
        || matches!(pair, (',' | '.', '0'..='9'))
}

/// Takes out a token with the spaces on one side of it, or its whole line if it stands alone.
fn deletion(span: Span, text: &str) -> Edit {
    let before = text[..span.start as usize].trim_end_matches([' ', '\t']);
    let after = text[span.end as usize..].trim_start_matches([' ', '\t']);
    let (start, end) = (before.len(), text.len() - after.len());
    let starts_line = before.is_empty() || before.ends_with('\n');
    let span = match (starts_line, after.starts_with('\n')) {
        (true, true) => Span::new(start, end + 1),
        (true, false) => Span::new(span.start as usize, end),
        (false, _) if end > span.end as usize || after.starts_with(['\n', ';', ')']) => {
            Span::new(start, span.end as usize)
        }
        (false, _) => span,
    };
    Edit { span, text: String::new() }
}

fn insertion<'a, G: Grammar>(
    token: Lexeme<G::Rule>,
    index: usize,
    partner: Option<Span>,
    reader: &Reader<'a, G>,
) -> Edit {
    let (vocabulary, source) = (G::VOCABULARY, reader.source);
    let previous = reader.tokens[..index].last();
    let next = reader.tokens.get(index).filter(|next| !next.is_made_up());
    let is_else =
        |token: &Lexeme<G::Rule>| matches!(vocabulary.term(token.rule), Some(Term::Else(_)));
    let is_spaced = token.class != Class::Symbol
        || vocabulary.is_boundary(token.rule) && token.rule != vocabulary.terminator
        || matches!(vocabulary.term(token.rule), Some(Term::Assignment(_)));
    let before = |next: &Lexeme<G::Rule>| {
        let space = if is_spaced && next.rule != vocabulary.terminator { " " } else { "" };
        Edit { span: next.span.before(), text: format!("{}{space}", token.text) }
    };
    let Some(previous) = previous else {
        return next.map_or(Edit { span: Span::default(), text: token.text.to_owned() }, before);
    };

    if vocabulary.closes_block(token.rule) && reader.starts_line(index) {
        if let Some(next) = next.filter(|next| next.rule == vocabulary.terminator || is_else(next))
        {
            return before(next);
        }
        // The closer gets a line of its own, unless its whole block is on one line.
        let gap = reader.gap_before(index);
        let rest_of_line = gap.split('\n').next().unwrap_or(gap);
        if let Some(opener) = partner.filter(|&it| source.line(it) < source.line(previous.span)) {
            let text = format!("\n{}{}", source.indentation(source.line(opener)), token.text);
            if rest_of_line.trim().is_empty() {
                let end_of_line = previous.span.end as usize + rest_of_line.len();
                return Edit { span: Span::new(end_of_line, end_of_line), text };
            }
        }
    }
    if let Some(next) = next
        && token.class == Class::Identifier
        && next.class == Class::Symbol
        && reader.gap_before(index) == " "
    {
        return Edit { span: next.span.before(), text: token.text.to_owned() };
    }
    let is_closer = vocabulary.opener_of(token.rule).is_some();
    let starts_statement = vocabulary.is_boundary(previous.rule) && !is_closer;
    let opens_operand = vocabulary.brackets.iter().any(|pair| pair.0 == token.rule)
        && previous.class != Class::Identifier;
    match next {
        Some(next)
            if token.rule != vocabulary.terminator && (starts_statement || opens_operand) =>
        {
            before(next)
        }
        _ => {
            let follows_opener = vocabulary.brackets.iter().any(|pair| pair.0 == previous.rule);
            let space = if is_spaced && !follows_opener { " " } else { "" };
            Edit { span: previous.span.after(), text: format!("{space}{}", token.text) }
        }
    }
}
