//! A file as a list of tokens.

use std::collections::HashMap;
use std::rc::Rc;

use pest::Parser;

use super::{Grammar, ParseTree, Term};
use crate::compiler::diagnostic::Code;
use crate::compiler::source::{Source, Span};

/// A token as the views show it, in any language.
#[derive(Clone, Debug)]
pub(crate) struct Token {
    /// The grammar's name for it, such as `ID` or `LPAREN`.
    pub kind: Rc<str>,
    pub class: Class,
    pub span: Span,
}

/// A token as the parser sees it, with the rule of its grammar.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexeme<'a, R> {
    pub rule: R,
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
    fn of(term: Option<&Term>, text: &str) -> Class {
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
            let class = Class::of(G::VOCABULARY.term(rule), text);
            lexemes.push(Lexeme { rule, class, text, span });
        }
    }
    lexemes
}

/// The same tokens, for the views.
pub(crate) fn scan<G: Grammar>(grammar: &G, source: &Source) -> Vec<Token> {
    let mut names: HashMap<G::Rule, Rc<str>> = HashMap::new();
    let mut tokens = Vec::new();
    for Lexeme { rule, class, span, .. } in lexemes(grammar, source.text()) {
        let kind = names.entry(rule).or_insert_with(|| format!("{rule:?}").into()).clone();
        tokens.push(Token { kind, class, span });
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
