//! How a grammar describes its own rules to the code that all languages share: what each token is,
//! which tokens are brackets, and what a message calls a phrase.

use pest::RuleType;

use crate::compiler::diagnostic::Code;

pub(crate) struct Vocabulary<R: 'static> {
    /// Every token, and the rules that a message may name.
    pub terms: &'static [(R, Term)],
    /// The end of the file.
    pub end: R,
    /// The rule for a statement.
    pub statement: R,
    /// The token that ends or separates statements.
    pub terminator: R,
    /// The opener and the closer of each kind of bracket inside a statement.
    pub brackets: &'static [(R, R)],
    /// The same for the brackets that go around statements.
    pub blocks: &'static [(R, R)],
    /// The keywords that start a declaration, if those must come before a block's statements.
    pub declaration_keywords: &'static [R],
    /// Whether the parser passes over text that is no token, as it does over a comment.
    pub skips_bad_text: bool,
}

/// What a rule of the grammar is. A token has its spelling, or all its spellings.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Term {
    Keyword(&'static str),
    /// The keyword that starts the second branch of an `if`.
    Else(&'static str),
    Punctuation(&'static str),
    Assignment(&'static str),
    Operator(&'static [&'static str]),
    Comparison(&'static [&'static str]),
    Name,
    /// A name in a place where it stands for a type.
    TypeName,
    Number,
    /// A string or a character.
    Text,
    /// A token that no rule accepts.
    Reserved,
    /// Text that is no token, and the lexical error that it is.
    Bad(Code),
    /// A rule that is made of several tokens, and what a message calls it.
    Phrase(&'static str),
}

impl Term {
    /// The ways to write a token that has a fixed spelling.
    pub fn spellings(&self) -> &[&'static str] {
        match self {
            Term::Keyword(only)
            | Term::Else(only)
            | Term::Punctuation(only)
            | Term::Assignment(only) => std::slice::from_ref(only),
            Term::Operator(all) | Term::Comparison(all) => all,
            _ => &[],
        }
    }

    pub fn is_operator(self) -> bool {
        matches!(self, Term::Operator(_) | Term::Comparison(_))
    }
}

impl<R: RuleType> Vocabulary<R> {
    pub fn term(&self, rule: R) -> Option<&'static Term> {
        self.terms.iter().find(|(known, _)| *known == rule).map(|(_, term)| term)
    }

    /// How a keyword or a punctuation mark is written.
    pub fn spelling(&self, rule: R) -> &'static str {
        self.term(rule).and_then(|term| term.spellings().first()).map_or("", |first| first)
    }

    /// The closer that goes with `opener`, if that is one.
    pub fn closer_of(&self, opener: R) -> Option<R> {
        self.brackets.iter().chain(self.blocks).find(|pair| pair.0 == opener).map(|pair| pair.1)
    }

    /// The opener that goes with `closer`, if that is one.
    pub fn opener_of(&self, closer: R) -> Option<R> {
        self.brackets.iter().chain(self.blocks).find(|pair| pair.1 == closer).map(|pair| pair.0)
    }

    pub fn is_bracket(&self, rule: R) -> bool {
        self.closer_of(rule).is_some() || self.opener_of(rule).is_some()
    }

    pub fn opens_block(&self, rule: R) -> bool {
        self.blocks.iter().any(|pair| pair.0 == rule)
    }

    pub fn closes_block(&self, rule: R) -> bool {
        self.blocks.iter().any(|pair| pair.1 == rule)
    }

    /// Whether a new statement or declaration may begin after this token.
    pub fn is_boundary(&self, rule: R) -> bool {
        rule == self.terminator || self.opens_block(rule) || self.closes_block(rule)
    }
}
