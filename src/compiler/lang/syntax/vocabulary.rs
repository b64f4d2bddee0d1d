//! How a grammar describes its own rules to the code that all languages share: what each token is,
//! which tokens are brackets, and what a message calls a phrase.

use pest::RuleType;

use super::Role;
use crate::compiler::diagnostic::Code;
use crate::compiler::lang::habits::Way;

/// A token's rule as a small number: its place in [`Vocabulary::terms`].
pub(crate) type Kind = u8;

pub(crate) struct Vocabulary<R: 'static> {
    /// What a message calls the language.
    pub language: &'static str,
    /// The text of the `.pest` file.
    pub grammar: &'static str,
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
    /// The keywords that name a type, the most usual first.
    pub types: &'static [R],
    /// The keywords that start a declaration, if those must come before a block's statements.
    pub declaration_keywords: &'static [R],
    /// Whether the parser passes over text that is no token, as it does over a comment.
    pub skips_bad_text: bool,
    /// What other languages write, without its spaces, and what this one writes instead. A repair
    /// tries each.
    pub habits: &'static [(&'static str, &'static str)],
    /// How it prints, reads, and says true and false.
    pub ways: &'static [Way],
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

/// How a language spells the tokens that shape its statements, for the warnings about layout.
pub(crate) struct Marks {
    pub terminator: &'static str,
    pub else_keyword: Option<&'static str>,
    pub openers: Vec<&'static str>,
    pub closers: Vec<&'static str>,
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

    /// The end of the file is the last kind, after one for any token that `terms` leaves out.
    pub fn kind(&self, rule: R) -> Kind {
        let unlisted = self.terms.len() + usize::from(rule == self.end);
        self.terms.iter().position(|(known, _)| *known == rule).unwrap_or(unlisted) as Kind
    }

    /// The rule for a name.
    pub fn name(&self) -> R {
        self.terms.iter().find(|(_, term)| *term == Term::Name).expect("a language has names").0
    }

    pub fn marks(&self) -> Marks {
        let else_keyword = self.terms.iter().find(|(_, term)| matches!(term, Term::Else(_)));
        Marks {
            terminator: self.spelling(self.terminator),
            else_keyword: else_keyword.map(|&(rule, _)| self.spelling(rule)),
            openers: self.blocks.iter().map(|&(opener, _)| self.spelling(opener)).collect(),
            closers: self.blocks.iter().map(|&(_, closer)| self.spelling(closer)).collect(),
        }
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

    pub fn role(&self, rule: R) -> Role {
        match self.term(rule) {
            _ if rule == self.terminator => Role::Terminator,
            _ if self.opens_block(rule) => Role::OpensBlock,
            _ if self.closes_block(rule) => Role::ClosesBlock,
            _ if self.closer_of(rule).is_some() => Role::OpensBracket,
            _ if self.opener_of(rule).is_some() => Role::ClosesBracket,
            Some(Term::Else(_)) => Role::Else,
            _ => Role::Other,
        }
    }

    /// Whether a new statement or declaration may begin after this token.
    pub fn is_boundary(&self, rule: R) -> bool {
        rule == self.terminator || self.opens_block(rule) || self.closes_block(rule)
    }
}
