//! Names that are used but not declared, and what each was probably meant to be: a name that is in
//! scope, a keyword, or this language's word for something from another.

use std::collections::HashMap;

use super::habits;
use super::lowering::Lowering;
use super::scope::Meaning;
use super::syntax::Word;
use crate::compiler::diagnostic::{Code, Diagnostic, Edit, Fix, quote, spelling_distance};
use crate::compiler::ir::{Expr, FunctionId};
use crate::compiler::source::Span;

/// The advice when nothing is near.
pub(super) const DECLARE_IT: &str = "declare it before this use";

/// Checking goes on past this many errors, but they are no longer worth a search for a near name.
const ERRORS_WITH_SUGGESTIONS: usize = 100;

#[derive(Default)]
pub(super) struct Undeclared<'a> {
    /// Every use of each such name, in each function.
    uses: HashMap<(Option<FunctionId>, &'a str), Vec<Span>>,
    slips: Vec<Slip<'a>>,
}

/// An undeclared name for which just one other is the nearest.
struct Slip<'a> {
    /// The index of its error.
    error: usize,
    owner: Option<FunctionId>,
    written: &'a str,
    meant: String,
    /// The index of the symbol that was meant, unless a keyword was.
    symbol: Option<usize>,
}

impl<'a> Lowering<'a> {
    /// Reports a name that is not declared, and suggests a near one among those `wanted`.
    pub fn undeclared(&mut self, name: Word<'a>, wanted: impl Fn(Meaning) -> bool) -> Expr {
        self.used_too_early(name, None, wanted)
    }

    /// The same, where the name may have a declaration `later` in the source.
    pub fn used_too_early(
        &mut self,
        name: Word<'a>,
        later: Option<Span>,
        wanted: impl Fn(Meaning) -> bool,
    ) -> Expr {
        let uses = self.undeclared.uses.entry((self.scopes.owner, name.text)).or_default();
        uses.push(name.span);
        if uses.len() > 1 {
            return Expr::unknown(name.span);
        }
        let error = |problem| {
            Diagnostic::new(Code::Undeclared, name.span, format!("{} {problem}", quote(name.text)))
        };
        let error = match later {
            Some(later) => error("is used before it is declared")
                .related(later, "declared here")
                .help("move the declaration up, above this use"),
            None => error("is not declared").help(self.suggest(name, wanted)),
        };
        self.report(error)
    }

    /// The advice for the error that is about to be reported.
    fn suggest(&mut self, name: Word<'a>, wanted: impl Fn(Meaning) -> bool) -> String {
        let (error, owner) = (self.diagnostics.len(), self.scopes.owner);
        let slip = |meant: &str, symbol| Slip {
            error,
            owner,
            written: name.text,
            meant: meant.to_owned(),
            symbol,
        };
        if let Some(way) = habits::own_way(name.text, self.scopes.naming.ways) {
            if way.fits_in_place {
                self.undeclared.slips.push(slip(way.word, None));
            }
            return way.help.to_owned();
        }
        if error >= ERRORS_WITH_SUGGESTIONS {
            return DECLARE_IT.to_owned();
        }
        let symbols = self.scopes.visible().filter(|(_, symbol)| wanted(symbol.meaning));
        let names = symbols.map(|(index, symbol)| (symbol.name.as_str(), Some(index)));
        let keywords = self.scopes.naming.keywords.iter().map(|&keyword| (keyword, None));
        let mut near = Vec::new();
        for (other, symbol) in names.chain(keywords) {
            if let Some(distance) = spelling_distance(name.text, other) {
                near.push((distance, other, symbol));
            }
        }
        near.sort();
        let Some(&(distance, meant, symbol)) = near.first() else { return DECLARE_IT.to_owned() };
        if near.get(1).is_none_or(|&(next, ..)| next > distance) {
            self.undeclared.slips.push(slip(meant, symbol));
        }
        let what = if symbol.is_none() { "the keyword " } else { "" };
        format!("did you mean {what}{}?", quote(meant))
    }

    /// Gives each slip its fix, now that all the uses are known. If a name is declared and never
    /// used, and a near one is used again and again, it is the declaration that is misspelt.
    pub(super) fn fix_near_names(&mut self) {
        let Undeclared { mut uses, slips } = std::mem::take(&mut self.undeclared);
        let mut totals: HashMap<&str, usize> = HashMap::new();
        for (&(_, name), spans) in &uses {
            *totals.entry(name).or_default() += spans.len();
        }
        for Slip { error, owner, written, meant, symbol } in slips {
            let error = &mut self.diagnostics[error];
            let unused = symbol.map(|at| &self.scopes.symbols[at]).filter(|it| it.uses.is_empty());
            let mut spans = uses.remove(&(owner, written)).unwrap_or_default();
            let is_used_again = totals[written] > 2 || totals[written] > spans.len();
            let text = match unused.and_then(|symbol| symbol.declared) {
                Some(declared) if is_used_again => {
                    let meant = quote(&meant);
                    error.help = Some(format!(
                        "did you mean {meant}? That is never used, so it may be the misspelt one"
                    ));
                    spans = vec![declared];
                    written
                }
                _ => meant.as_str(),
            };
            spans.sort();
            spans.dedup();
            let edits = spans.into_iter().map(|span| Edit { span, text: text.to_owned() });
            error.fix =
                Some(Fix { title: format!("write {}", quote(text)), edits: edits.collect() });
        }
    }
}
