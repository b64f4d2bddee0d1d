//! Chooses the edit that mends a syntax error.
//!
//! Of all the candidates, only those after which the program parses furthest stay in the running.
//! Among them the cheapest wins, where the cost counts how unusual the slip is, how odd the result
//! would look, and how many errors the checker would find in it.

use std::cmp::Reverse;

use super::candidates::{self, Candidate, Slip};
use super::mended::Mended;
use super::reader::{Change, PLACEHOLDER, Reader};
use super::{appearance, consequences};
use crate::compiler::diagnostic::{Code, Diagnostic};
use crate::compiler::lang::Checker;
use crate::compiler::lang::syntax::{Class, Grammar, Lexeme};

const COST_OF_A_SEMANTIC_ERROR: i32 = 30;

/// The most candidates that are checked at one error.
const MOST_CHECKS: usize = 6;

pub(super) struct Repair<'a, R> {
    pub slip: Slip,
    pub change: Change<'a, R>,
    /// The index of the next token that fails.
    pub reach: usize,
    /// Whether it is likely enough to be given as advice.
    pub is_convincing: bool,
    /// Whether it is so likely that it overrules a language's own message for the error.
    pub is_evident: bool,
}

pub(super) struct Search {
    /// How many more tokens may be put through the checker, in all the errors of a file.
    tokens_to_check: usize,
}

impl Search {
    pub fn new() -> Search {
        Search { tokens_to_check: 70_000 }
    }

    /// The edit that best mends the error at which the reader has stopped, if any gets past it.
    pub fn best_repair<'a, G: Checker>(
        &mut self,
        reader: &mut Reader<'a, G>,
    ) -> Option<Repair<'a, G::Rule>> {
        match self.best_single_edit(reader) {
            Some(repair) if repair.is_evident => Some(repair),
            doubtful => self.first_of_two_slips(reader).or(doubtful),
        }
    }

    /// The right edit does not get far if the next line has a slip too. So the likeliest edits are
    /// made on trial, to see whether the error that comes next has an evident repair.
    fn first_of_two_slips<'a, G: Checker>(
        &mut self,
        reader: &mut Reader<'a, G>,
    ) -> Option<Repair<'a, G::Rule>> {
        const MOST_TRIALS: usize = 2;
        const SOON: usize = 6;
        let at = reader.at();
        let mut likely = candidates::in_statement(reader);
        likely
            .retain(|it| it.cost <= 27 && (at + 1..at + SOON).contains(&reader.reach(&it.change)));
        likely.sort_by_key(|it| (it.cost, Reverse(it.change.removed.start)));
        for Candidate { slip, change, .. } in likely.into_iter().take(MOST_TRIALS) {
            let (reach, end) =
                (reader.reach(&change), change.removed.start + change.inserted.len());
            let inverse = reader.apply(&change);
            let second = if reader.read() { None } else { self.best_single_edit(reader) };
            let is_evident = second.is_some_and(|second| {
                let start = second.change.removed.start;
                let closes_ours = |(ours, its): (&Lexeme<G::Rule>, &Lexeme<G::Rule>)| {
                    G::VOCABULARY.closer_of(ours.rule) == Some(its.rule)
                };
                let is_one_slip =
                    change.inserted.iter().zip(&second.change.inserted).any(closes_ours);
                second.is_evident
                    && !is_one_slip
                    && (end..=start).any(|index| reader.starts_line(index))
            });
            reader.undo(inverse);
            if is_evident {
                return Some(Repair { slip, change, reach, is_convincing: true, is_evident });
            }
        }
        None
    }

    fn best_single_edit<'a, G: Checker>(
        &mut self,
        reader: &mut Reader<'a, G>,
    ) -> Option<Repair<'a, G::Rule>> {
        let (mut best, mut reach) = (Vec::new(), reader.at() + 1);
        keep_furthest(candidates::in_statement(reader), reader, &mut best, &mut reach);
        let is_balanced = G::VOCABULARY.blocks.iter().all(|&pair| reader.unclosed(pair) == 0);
        if !is_balanced || best.iter().all(|candidate| candidate.cost > 20) {
            keep_furthest(candidates::of_blocks(reader), reader, &mut best, &mut reach);
        }
        if best.len() > 1 {
            appearance::add_costs(&mut best, reader);
            // Of equal edits, the one nearest to the error comes first.
            best.sort_by_key(|it| (it.cost, Reverse(it.change.removed.start)));
        }
        self.add_costs_of_checking(&mut best, reach, reader);
        let mut repair = judge(best.first()?, best.get(1), reach, reader);
        // `f(x)` parses in Pascal once it is `f := (x)`, but only the checker can tell if that is sense.
        let is_structural = |token: &Lexeme<G::Rule>| {
            G::VOCABULARY.is_bracket(token.rule) || token.rule == G::VOCABULARY.terminator
        };
        if repair.is_evident
            && matches!(repair.slip, Slip::Missing | Slip::Habit)
            && !repair.change.inserted.iter().all(is_structural)
        {
            let line = reader.source.line(reader.placed(&repair.change)[0].span);
            let errors = self.check(&repair.change, reach, reader).unwrap_or_default();
            repair.is_evident = errors.iter().all(|error| reader.source.line(error.span) != line);
        }
        Some(repair)
    }

    /// Checks the cheapest candidates, for as long as another might still win.
    fn add_costs_of_checking<'a, G: Checker>(
        &mut self,
        ranked: &mut Vec<Candidate<'a, G::Rule>>,
        reach: usize,
        reader: &mut Reader<'a, G>,
    ) {
        if ranked.len() == 1 && ranked[0].slip != Slip::MissingValue {
            return;
        }
        let (mut checked, mut lowest) = (0, i32::MAX);
        while let Some(candidate) = ranked.get_mut(checked)
            && checked < MOST_CHECKS
            && candidate.cost <= lowest
            && let Some(mut errors) = self.check(&candidate.change, reach, reader)
        {
            if let Some((named, fewer)) =
                self.supply_name(&candidate.change, &errors, reach, reader)
            {
                (candidate.change, candidate.slip, errors) = (named, Slip::Missing, fewer);
            }
            candidate.cost += COST_OF_A_SEMANTIC_ERROR * errors.len().min(1000) as i32;
            lowest = lowest.min(candidate.cost);
            checked += 1;
        }
        if checked > 0 {
            ranked.truncate(checked);
            ranked.sort_by_key(|candidate| candidate.cost);
        }
    }

    /// If a declaration lacks its name, that is the one which the program goes on to use undeclared.
    fn supply_name<'a, G: Checker>(
        &mut self,
        change: &Change<'a, G::Rule>,
        errors: &[Diagnostic],
        reach: usize,
        reader: &mut Reader<'a, G>,
    ) -> Option<(Change<'a, G::Rule>, Vec<Diagnostic>)> {
        let placeholder = *change.inserted.first().filter(|token| token.text == PLACEHOLDER)?;
        let place = reader.placed(change)[0].span;
        let undeclared = errors.iter().find(|it| it.is(Code::Undeclared) && it.span > place)?;
        let name = Lexeme { text: reader.source.slice(undeclared.span), ..placeholder };
        let named = Change { removed: change.removed.clone(), inserted: vec![name] };
        let remaining = self.check(&named, reach, reader)?;
        let is_mended = !remaining.iter().any(|error| error.span == undeclared.span)
            && !remaining.iter().any(|error| error.span.start == place.start);
        (is_mended && remaining.len() < errors.len()).then_some((named, remaining))
    }

    /// The semantic errors after a change, in the program as far as it then parses.
    fn check<'a, G: Checker>(
        &mut self,
        change: &Change<'a, G::Rule>,
        reach: usize,
        reader: &mut Reader<'a, G>,
    ) -> Option<Vec<Diagnostic>> {
        self.tokens_to_check = self.tokens_to_check.checked_sub(reach)?;
        let mut tokens = reader.changed(change, 0..reach);
        let mut state = reader.states[change.removed.start];
        for token in &tokens[change.removed.start..] {
            state = reader.recogniser.step(state, token.kind, token.text)?;
        }
        let removed = reader.tokens.len()..reader.tokens.len();
        tokens.extend(
            reader.placed(&Change { removed, inserted: reader.completion(state, usize::MAX) }),
        );
        let mut errors = Mended::new(&tokens).analyse(reader.grammar)?.diagnostics;
        errors.retain(|error| error.is_error() && !error.message.contains(PLACEHOLDER));
        if !reader.is_complete(reach) {
            errors.retain(|error| !consequences::is_about_an_absence(error));
        }
        Some(errors)
    }
}

/// Adds to `best` the candidates that get as far as `reach`, or replaces it with any that get further.
fn keep_furthest<'a, G: Grammar>(
    candidates: Vec<Candidate<'a, G::Rule>>,
    reader: &mut Reader<'a, G>,
    best: &mut Vec<Candidate<'a, G::Rule>>,
    reach: &mut usize,
) {
    for candidate in candidates {
        let own_reach = reader.reach(&candidate.change);
        if own_reach > *reach {
            best.clear();
            *reach = own_reach;
        }
        if own_reach == *reach {
            best.push(candidate);
        }
    }
}

/// Decides how far the winner can be trusted.
fn judge<'a, G: Grammar>(
    winner: &Candidate<'a, G::Rule>,
    runner_up: Option<&Candidate<'a, G::Rule>>,
    reach: usize,
    reader: &Reader<'a, G>,
) -> Repair<'a, G::Rule> {
    const CLEAR_LEAD: i32 = 4;
    let (vocabulary, change) = (G::VOCABULARY, &winner.change);
    let is_whole = reach > reader.tokens.len();
    let passed = &reader.tokens[reader.at()..reach.min(reader.tokens.len())];
    let ends_statement = passed.iter().rev().skip(1).any(|it| vocabulary.is_boundary(it.rule));
    let gets_on = |tokens: usize| is_whole || passed.len() >= tokens;

    let is_value = |token: &Lexeme<G::Rule>| !matches!(token.class, Class::Symbol | Class::Keyword);
    let (is_convincing, is_usual) = match winner.slip {
        Slip::Habit | Slip::UnknownType => (gets_on(2), true),
        Slip::Misspelt => (gets_on(2), true),
        Slip::Doubled => (gets_on(2), ends_statement || is_whole),
        Slip::Missing | Slip::StrayBracket => {
            let is_keyword = change.inserted.iter().any(|token| token.class == Class::Keyword);
            let has_rival = runner_up.is_some_and(|other| {
                is_keyword
                    && other.change.removed == change.removed
                    && other.cost < winner.cost + CLEAR_LEAD
            });
            (gets_on(3), !has_rival && (ends_statement || is_whole))
        }
        Slip::MissingValue => (false, false),
        Slip::Stray | Slip::Swapped | Slip::WrongToken => {
            let leads = runner_up.is_none_or(|other| other.cost >= winner.cost + CLEAR_LEAD);
            let loses_value = winner.slip != Slip::Swapped
                && reader.tokens[change.removed.clone()].iter().any(is_value);
            // A file that is cut short parses once its last token is changed, which proves nothing.
            let ends_file = is_whole && !passed.is_empty();
            (leads && !loses_value && (ends_statement || ends_file), false)
        }
    };
    let is_evident = is_convincing && is_usual && (is_whole || !upsets_brackets(change, reader));
    Repair { slip: winner.slip, change: change.clone(), reach, is_convincing, is_evident }
}

/// Whether a change adds a bracket that is not lacking, or removes one that is not to spare. Blocks
/// are counted in the whole file, and other brackets in the lines of the failing statement.
fn upsets_brackets<'a, G: Grammar>(change: &Change<'a, G::Rule>, reader: &Reader<'a, G>) -> bool {
    const MARGIN: usize = 100;
    let (from, at) = (reader.statement_start(change.removed.start), reader.at());
    let start = (from.saturating_sub(MARGIN)..=from).rfind(|&index| reader.starts_line(index));
    let end = (at + 1..at + MARGIN).find(|&index| reader.starts_line(index));
    let lines = &reader.tokens[start.unwrap_or(from)..end.unwrap_or(at).min(reader.tokens.len())];
    for &pair in G::VOCABULARY.brackets.iter().chain(G::VOCABULARY.blocks) {
        let surplus = |tokens: &[Lexeme<G::Rule>]| {
            let count = |rule| tokens.iter().filter(|token| token.rule == rule).count() as isize;
            count(pair.0) - count(pair.1)
        };
        let added = surplus(&change.inserted) - surplus(&reader.tokens[change.removed.clone()]);
        let is_block = G::VOCABULARY.opens_block(pair.0);
        let unclosed = if is_block { reader.unclosed(pair) } else { surplus(lines) };
        if added != 0 && added * unclosed >= 0 {
            return true;
        }
    }
    false
}
