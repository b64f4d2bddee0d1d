//! A file as a list of tokens.

use std::collections::HashMap;
use std::rc::Rc;

use pest::Parser;

use super::{Grammar, ParseTree};
use crate::compiler::diagnostic::Code;
use crate::compiler::source::{Source, Span};

#[derive(Clone, Debug)]
pub(crate) struct Token {
    /// The grammar's name for it, such as `ID` or `LPAREN`.
    pub kind: Rc<str>,
    pub class: Class,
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
    fn of(kind: &str, lexeme: &str) -> Class {
        match (kind, lexeme.chars().next()) {
            ("ILLEGAL", _) => Class::Bad(Code::IllegalCharacter),
            ("UNCLOSED_COMMENT", _) => Class::Bad(Code::UnclosedComment),
            ("UNCLOSED_STRING", _) => Class::Bad(Code::UnclosedString),
            ("BAD_LITERAL", _) => Class::Bad(Code::BadLiteral),
            ("ID" | "IDENT", _) => Class::Identifier,
            (_, Some('0'..='9')) => Class::Number,
            (_, Some('"' | '\'')) => Class::Text,
            (_, Some('a'..='z' | 'A'..='Z')) => Class::Keyword,
            _ => Class::Symbol,
        }
    }
}

impl Token {
    pub fn is_bad(&self) -> bool {
        matches!(self.class, Class::Bad(_))
    }
}

/// All the tokens of a file, bad ones included.
pub(crate) fn scan<G: Grammar>(grammar: &G, source: &Source) -> Vec<Token> {
    let pairs =
        G::Parser::parse(grammar.token_list(), source.text()).expect("any text can be scanned");
    let tree = ParseTree::new(pairs, source.text());
    let mut kinds: HashMap<G::Rule, Rc<str>> = HashMap::new();
    let nodes = tree.root().children().filter(|node| !node.text().is_empty());
    nodes
        .map(|node| {
            let kind =
                kinds.entry(node.rule()).or_insert_with_key(|rule| format!("{rule:?}").into());
            Token { kind: kind.clone(), class: Class::of(kind, node.text()), span: node.span() }
        })
        .collect()
}
