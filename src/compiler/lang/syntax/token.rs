//! A file as a list of tokens.

use std::collections::HashMap;
use std::rc::Rc;

use pest::Parser;

use super::{Grammar, Kind, ParseTree, Term};
use crate::compiler::diagnostic::Code;
use crate::compiler::source::{Source, Span};

/// A token as the views show it, in any language.
#[derive(Clone, Debug)]
pub(crate) struct Token {
    /// The grammar's name for it, such as `ID` or `LPAREN`.
    pub kind: Rc<str>,
    pub class: Class,
    pub role: Role,
    pub span: Span,
}

/// What a token does for the shape of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Terminator,
    OpensBracket,
    ClosesBracket,
    OpensBlock,
    ClosesBlock,
    Else,
    Other,
}

/// A token as the parser sees it, with the rule of its grammar.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexeme<'a, R> {
    pub rule: R,
    pub kind: Kind,
    pub class: Class,
    pub text: &'a str,
    pub span: Span,
}

/// The kinds of token that all languages have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Keyword,
    Identifier,
    Number,
    /// A string or character literal.
    Text,
    Symbol,
    /// Text that is no token, and the lexical error that it is.
    Bad(Code),
}

impl Class {
    pub fn of(term: Option<&Term>, text: &str) -> Class {
        match (term, text.as_bytes()[0]) {
            (Some(&Term::Bad(code)), _) => Class::Bad(code),
            (Some(Term::Name), _) => Class::Identifier,
            (_, b'0'..=b'9') => Class::Number,
            (_, b'"' | b'\'') => Class::Text,
            (_, b'a'..=b'z' | b'A'..=b'Z') => Class::Keyword,
            _ => Class::Symbol,
        }
    }
}

impl Token {
    pub fn is_bad(&self) -> bool {
        matches!(self.class, Class::Bad(_))
    }
}

impl<R> Lexeme<'_, R> {
    /// Whether a repair put it in, so that it is not in the source.
    pub fn is_made_up(&self) -> bool {
        self.span.start == self.span.end
    }

    pub fn is_bad(&self) -> bool {
        matches!(self.class, Class::Bad(_))
    }
}

/// All the tokens of a text, bad ones included.
pub(crate) fn lexemes<'a, G: Grammar>(grammar: &G, text: &'a str) -> Vec<Lexeme<'a, G::Rule>> {
    let pairs = G::Parser::parse(grammar.token_list(), text).expect("any text can be scanned");
    let tree = ParseTree::new(pairs, text);
    let mut lexemes = Vec::new();
    for node in tree.root().children() {
        let (rule, span) = (node.rule(), node.span());
        if rule != G::VOCABULARY.end {
            let text = &text[span.range()];
            let kind = G::VOCABULARY.kind(rule);
            let term = G::VOCABULARY.terms.get(usize::from(kind)).map(|(_, term)| term);
            let class = Class::of(term, text);
            lexemes.push(Lexeme { rule, kind, class, text, span });
        }
    }
    lexemes
}

/// The tokens that the parser sees.
pub(crate) fn parser_input<'a, G: Grammar>(
    grammar: &G,
    source: &'a Source,
) -> Vec<Lexeme<'a, G::Rule>> {
    let mut tokens = lexemes(grammar, source.text());
    if G::VOCABULARY.skips_bad_text {
        tokens.retain(|token| !token.is_bad());
    }
    tokens
}

/// All the tokens of a file, for the views.
pub(crate) fn scan<G: Grammar>(grammar: &G, source: &Source) -> Vec<Token> {
    let mut known: HashMap<G::Rule, (Rc<str>, Role)> = HashMap::new();
    let mut tokens = Vec::new();
    for Lexeme { rule, class, span, .. } in lexemes(grammar, source.text()) {
        let describe = || (format!("{rule:?}").into(), G::VOCABULARY.role(rule));
        let (kind, role) = known.entry(rule).or_insert_with(describe).clone();
        tokens.push(Token { kind, class, role, span });
    }
    tokens
}

/// The words that a program may use but not as names. Some depend on the dialect.
pub(crate) fn keywords<G: Grammar>(grammar: &G) -> Vec<&'static str> {
    let mut keywords = Vec::new();
    for &word in G::VOCABULARY.terms.iter().flat_map(|(_, term)| term.spellings()) {
        let is_word = word.starts_with(char::is_alphabetic);
        if is_word && lexemes(grammar, word)[0].class == Class::Keyword {
            keywords.push(word);
        }
    }
    keywords
}
