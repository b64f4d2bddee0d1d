//! Puts a repair into words.
//!
//! An error stays on the line of the token that failed, since that is the line which a teacher's
//! test case records. If the slip itself is on an earlier line, it gets a second mark.

use super::candidates::{FAR, Slip};
use super::reader::{HORIZON, Reader};
use super::search::Repair;
use super::{edits, layout};
use crate::compiler::diagnostic::{Code, Diagnostic, list, quote};
use crate::compiler::lang::habits;
use crate::compiler::lang::syntax::{Class, Failure, Grammar, Lexeme};
use crate::compiler::source::Span;

/// The error for a failure that `repair` mends. `plain` is what can be said without a repair.
pub(super) fn with_repair<'a, G: Grammar>(
    plain: Diagnostic,
    failure: &Failure<G::Rule>,
    repair: &Repair<'a, G::Rule>,
    reader: &Reader<'a, G>,
) -> Diagnostic {
    let (change, language) = (&repair.change, G::VOCABULARY.language);
    let partner = partner_of_new_bracket(repair, reader);
    let edit = edits::edit(change, partner.map(|it| it.span), reader);
    let removed = &reader.tokens[change.removed.clone()];
    let place = match removed {
        [] => reader.placed(change)[0].span,
        [first, ..] => first.span.to(removed[removed.len() - 1].span),
    };
    let (old, new) = (quote(reader.source.slice(place)), quote(&edits::spell(&change.inserted)));
    let title = match (removed, &change.inserted[..]) {
        ([], _) => format!("add {new}"),
        (_, []) => format!("remove this {old}"),
        _ => format!("write {new}"),
    };
    let at_slip = |message: String, label: &str| marking(failure, message, place, label);

    // A language's own message says more than ours, if it is about the same thing.
    let covers_failure = (change.removed.start..=change.removed.end).contains(&reader.at());
    let is_same_habit = repair.slip == Slip::Habit
        && plain.help.is_some()
        && covers_failure
        && removed[0].class != Class::Identifier;
    let error = match repair.slip {
        _ if is_same_habit || plain.fix.as_ref().is_some_and(|fix| fix.edits == [edit.clone()]) => {
            plain
        }
        Slip::Habit if change.inserted.is_empty() => {
            at_slip(format!("{language} has no {old} here"), "this is the cause")
        }
        Slip::Habit => {
            at_slip(format!("{old} is written {new} in {language}"), "this is the cause")
        }
        Slip::Misspelt if removed.len() > 1 && !new.contains(' ') => {
            at_slip(format!("{new} has no space in it"), "split here")
        }
        Slip::Misspelt if removed.iter().any(|token| token.class == Class::Identifier) => {
            let error = at_slip(format!("{old} is not a keyword"), "this is read as a name");
            match old.eq_ignore_ascii_case(&new) {
                true => error.note(format!("the keywords of {language} are in lower case")),
                false => error,
            }
        }
        Slip::UnknownType => {
            at_slip(format!("{language} has no type {old}"), "this is read as a name")
                .note(the_types::<G>())
        }
        Slip::Doubled => at_slip(format!("{old} is written twice"), "this is the second"),
        Slip::StrayBracket => at_slip(format!("this {old} has no partner"), "this is one too many"),
        Slip::Missing | Slip::MissingValue => missing(failure, repair, partner, reader),
        Slip::Misspelt | Slip::Stray | Slip::Swapped | Slip::WrongToken => {
            match place == failure.span() {
                true => Diagnostic { help: None, ..failure.unexpected() },
                false => at_slip(format!("did not expect {old} here"), "this is the cause"),
            }
        }
    };
    error.with_fix(title, vec![edit])
}

/// The error at a slip. If that is on another line, the error stays where the parse failed.
fn marking<R: pest::RuleType>(
    failure: &Failure<R>,
    message: String,
    slip: Span,
    label: &str,
) -> Diagnostic {
    if failure.source.line(slip) == failure.source.line(failure.span()) {
        return Diagnostic::new(failure.code(), slip, message);
    }
    Diagnostic::new(failure.code(), failure.span(), message)
        .label("it is noticed only here")
        .related(slip, label)
}

fn missing<'a, G: Grammar>(
    failure: &Failure<G::Rule>,
    repair: &Repair<'a, G::Rule>,
    partner: Option<Lexeme<G::Rule>>,
    reader: &Reader<'a, G>,
) -> Diagnostic {
    let (vocabulary, index) = (G::VOCABULARY, repair.change.removed.start);
    let token = repair.change.inserted[0];
    let (new, found) = (quote(token.text), failure.found());
    // A bad token makes the error a lexical one, whatever mends it.
    let code_or =
        |code| if failure.token(0).is_some_and(Lexeme::is_bad) { failure.code() } else { code };

    if let Some(partner) = partner {
        let (is_closer, other) = (vocabulary.opener_of(token.rule).is_some(), quote(partner.text));
        if !is_closer {
            let message = format!("missing {new} for this {other}");
            return marking(failure, message, partner.span, "this has no partner");
        }
        let message = match index == reader.at() {
            true => format!("expected {new}, found {found}"),
            false => format!("missing {new}, some way before {found}"),
        };
        let label = match vocabulary.closes_block(token.rule) && index < reader.at() {
            true => format!("by the indentation, this {other} is never closed"),
            false => format!("this {other} is still open"),
        };
        let error = Diagnostic::new(code_or(Code::UnclosedBracket), failure.span(), message);
        return error.related(partner.span, label);
    }
    let code =
        if token.rule == vocabulary.terminator { Code::MissingTerminator } else { failure.code() };
    let error = match reader.tokens.get(index).filter(|_| index < reader.at()) {
        Some(next) => {
            let message = format!("missing {new} before {}", quote(next.text));
            marking(failure, message, next.span, "it belongs before this")
        }
        None => Diagnostic::new(code, failure.span(), format!("missing {new} before {found}")),
    };
    let error = Diagnostic { code: code_or(code).id(), ..error };
    if vocabulary.types.contains(&token.rule) { error.note(the_types::<G>()) } else { error }
}

fn partner_of_new_bracket<'a, G: Grammar>(
    repair: &Repair<'a, G::Rule>,
    reader: &Reader<'a, G>,
) -> Option<Lexeme<'a, G::Rule>> {
    let index = repair.change.removed.start;
    if repair.slip != Slip::Missing {
        return None;
    }
    let start = index.saturating_sub(FAR);
    let tokens = reader.changed(&repair.change, start..reader.at() + HORIZON);
    layout::partner(&tokens, index - start, G::VOCABULARY).map(|partner| tokens[partner])
}

fn the_types<G: Grammar>() -> String {
    let names = G::VOCABULARY.types.iter().map(|&rule| quote(G::VOCABULARY.spelling(rule)));
    format!("the types are {}", list(&names.collect::<Vec<_>>(), "and"))
}

/// The error for a failure that no edit mends convincingly. It gives advice only where a language's
/// own message does, or where the statement has a word from another language.
pub(super) fn without_repair<G: Grammar>(
    plain: Diagnostic,
    failure: &Failure<G::Rule>,
    reader: &Reader<G>,
) -> Diagnostic {
    if let Some(error) = foreign_word(failure, reader) {
        return error;
    }
    // That a terminator or a closer is missing was only a guess, and the search has refuted it.
    let is_guess = plain.is(Code::MissingTerminator) || plain.is(Code::UnclosedBracket);
    if !is_guess || plain.help.is_some() || failure.token(0).is_none() {
        return plain;
    }
    let open = failure.open_bracket();
    let is_unclosed =
        open.is_some_and(|(opener, closer)| reader.unclosed((opener.rule, closer)) > 0);
    let unclosed = failure.unclosed_bracket(G::VOCABULARY.terminator).filter(|_| is_unclosed);
    unclosed.unwrap_or_else(|| failure.unexpected())
}

/// The error for a statement such as `printf("%d", x)`, which fails some way after its first word.
fn foreign_word<G: Grammar>(failure: &Failure<G::Rule>, reader: &Reader<G>) -> Option<Diagnostic> {
    let (vocabulary, at) = (G::VOCABULARY, reader.at());
    let start = reader.statement_start(at);
    let index = (start..at).rfind(|&index| {
        let token = reader.tokens[index];
        let is_called = reader.tokens.get(index + 1).is_some_and(|next| next.text == "(");
        token.class == Class::Identifier
            && (is_called || index == start && index + 1 == at)
            && habits::own_way(token.text, vocabulary.ways).is_some()
    })?;
    let word = reader.tokens[index];
    // A program may have a function of its own by that name, whose heading starts with a keyword.
    let is_declaration = |pair: &[Lexeme<G::Rule>]| {
        pair[1].text == word.text
            && pair[0].class == Class::Keyword
            && !vocabulary.is_boundary(pair[0].rule)
    };
    if reader.tokens.windows(2).any(is_declaration) {
        return None;
    }
    let message = format!("{} has no {}", vocabulary.language, quote(word.text));
    let way = habits::own_way(word.text, vocabulary.ways)?;
    Some(marking(failure, message, word.span, "this is read as a name").help(way.help))
}
