//! The words that could be typed at the cursor. The editor keeps those that fit what is typed.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::describe::About;
use super::{Document, Kind, Name, NameKind, Vocabulary};

pub(crate) struct Proposal {
    pub text: String,
    pub what: Proposed,
    pub about: Option<About>,
}

pub(crate) enum Proposed {
    Name(NameKind),
    Keyword,
    Instruction,
}

impl Document {
    /// The likeliest come first: the names of the innermost scope.
    pub fn complete(&self, cursor: u32) -> Vec<Proposal> {
        if self.is_in_comment_or_literal(cursor) {
            return Vec::new();
        }
        match self.vocabulary {
            Vocabulary::Keywords(ref keywords) => {
                let mut proposals = self.visible_names(cursor);
                for keyword in keywords {
                    let text = keyword.to_string();
                    proposals.push(Proposal { text, what: Proposed::Keyword, about: None });
                }
                proposals
            }
            Vocabulary::Instructions(dialect) => {
                match self.operand_at(self.start_of_word(cursor)) {
                    Some((description, _)) if description.operands == "L" => {
                        self.visible_names(cursor)
                    }
                    Some(_) => Vec::new(),
                    None => instructions(dialect),
                }
            }
        }
    }

    fn visible_names(&self, cursor: u32) -> Vec<Proposal> {
        let being_typed = self.word_at(cursor).map(|word| word.span);
        let mut names: Vec<&Name> = self.names.iter().collect();
        names.retain(|name| self.is_visible(name, cursor));
        names.retain(|name| !being_typed.is_some_and(|span| name.is_declared_at(span)));
        names.sort_by_key(|name| Reverse(name.nearness()));
        let (mut proposals, mut seen) = (Vec::new(), HashSet::new());
        for name in names {
            if seen.insert(self.spelling(&name.text)) {
                let (what, about) = (Proposed::Name(name.kind), Some(self.about(name)));
                proposals.push(Proposal { text: name.text.clone(), what, about });
            }
        }
        proposals
    }

    fn is_in_comment_or_literal(&self, cursor: u32) -> bool {
        let Some(last) = self.lexemes_before(cursor).last() else { return false };
        match last.kind {
            // A comment to the end of the line includes the spaces after its last word.
            Kind::Comment if cursor > last.span.end => {
                !self.source.text()[last.span.end as usize..cursor as usize].contains('\n')
            }
            Kind::Comment | Kind::Text | Kind::Number => cursor <= last.span.end,
            _ => false,
        }
    }

    /// Where the word that ends at the cursor starts, however little of it is typed.
    pub(super) fn start_of_word(&self, cursor: u32) -> u32 {
        let before = &self.source.text()[..cursor as usize];
        before.trim_end_matches(|it: char| it.is_ascii_alphanumeric() || it == '_').len() as u32
    }
}

fn instructions(dialect: cmvm::Dialect) -> Vec<Proposal> {
    let mut proposals = Vec::new();
    for description in cmvm::instruction_set() {
        if description.is_in(dialect) {
            let (text, about) = (description.mnemonic.to_owned(), About::instruction(description));
            proposals.push(Proposal { text, what: Proposed::Instruction, about: Some(about) });
        }
    }
    proposals
}
