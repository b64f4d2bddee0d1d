//! Explains why a parse failed, by looking at the tokens around the place for the usual slips.

use super::lexical::lexical_error;
use super::{Class, Grammar, Token, expected};
use crate::compiler::diagnostic::{Code, Diagnostic, quote};
use crate::compiler::source::{Source, Span};

const BRACKETS: &[(&str, &str)] =
    &[("(", ")"), ("[", "]"), ("{", "}"), ("begin", "end"), ("repeat", "until"), ("inicio", "fim")];

const COMPARISONS: &[&str] = &["<", "<=", ">", ">=", "==", "!=", "<>"];

/// The first token that cannot continue the program, among all the others.
pub(crate) struct Failure<'a> {
    pub source: &'a Source,
    pub tokens: Vec<Token>,
    /// The token's index; at the end of the file, the number of tokens.
    pub at: usize,
    /// The names of the rules that could have continued.
    expected: Vec<String>,
}

impl<'a> Failure<'a> {
    pub(super) fn new(
        source: &'a Source,
        tokens: Vec<Token>,
        offset: usize,
        expected: Vec<String>,
    ) -> Self {
        let at = tokens.partition_point(|token| token.span.end as usize <= offset);
        Failure { source, tokens, at, expected }
    }

    /// The token so many places after the failing one, or before it if `distance` is negative.
    pub fn token(&self, distance: isize) -> Option<&Token> {
        self.tokens.get(self.at.checked_add_signed(distance)?)
    }

    /// The text of that token, or nothing if there is none.
    pub fn text(&self, distance: isize) -> &'a str {
        self.token(distance).map_or("", |token| self.source.slice(token.span))
    }

    /// Its kind, which tells keywords apart whatever their letter case.
    pub fn kind(&self, distance: isize) -> &str {
        self.token(distance).map_or("", |token| &token.kind)
    }

    /// The failing token. An early end of the file is placed at the last token.
    pub fn span(&self) -> Span {
        self.token(0).or(self.tokens.last()).map_or(Span::default(), |token| token.span)
    }

    /// Whether the grammar's rule of this name could have continued.
    pub fn expects(&self, rule: &str) -> bool {
        self.expected.iter().any(|expected| expected == rule)
    }

    /// The error for a usual slip at the failing token. It is lexical if that token is bad.
    pub fn slip(&self, message: impl Into<String>, help: impl Into<String>) -> Diagnostic {
        let code = match self.token(0).map(|token| token.class) {
            Some(Class::Bad(code)) => code,
            _ => Code::UnexpectedToken,
        };
        Diagnostic::new(code, self.span(), message).help(help)
    }

    fn expects_text(&self, text: &str) -> bool {
        let spells = |rule: &String| {
            expected::punctuation(rule) == Some(text) || rule.eq_ignore_ascii_case(text)
        };
        self.expected.iter().any(spells)
    }

    pub(super) fn diagnostic<G: Grammar>(&self, grammar: &G) -> Diagnostic {
        let lexical = || lexical_error(self.token(0)?, self.source);
        let diagnostic = (grammar.explain(self))
            .or_else(lexical)
            .or_else(|| self.chained_comparison())
            .or_else(|| self.late_declaration(G::DECLARATION_KEYWORDS))
            .or_else(|| self.missing_terminator(G::TERMINATOR))
            .or_else(|| self.unclosed_bracket(G::TERMINATOR))
            .unwrap_or_else(|| self.unexpected());
        // The courses name the token, and at the end of the file there is none.
        if self.token(0).is_none() { diagnostic.course_text("") } else { diagnostic }
    }

    fn found(&self) -> String {
        match self.token(0) {
            Some(token) if token.class == Class::Keyword => {
                format!("the keyword {}", quote(self.text(0)))
            }
            Some(_) => quote(self.text(0)),
            None => "the end of the file".to_owned(),
        }
    }

    /// The error if the failing token is the second comparison of an `a < b < c`.
    pub fn chained_comparison(&self) -> Option<Diagnostic> {
        let after_operand = self.expected.iter().any(|rule| expected::is_operator(rule));
        let found = self.token(0).filter(|_| after_operand)?;
        let is_comparison = |token: &Token| {
            COMPARISONS.contains(&self.source.slice(token.span)) || &*token.kind == "OP2"
        };
        if !is_comparison(found) {
            return None;
        }
        let mut depth = 0;
        for token in self.tokens[..self.at].iter().rev() {
            match self.source.slice(token.span) {
                ")" | "]" => depth += 1,
                "(" | "[" if depth > 0 => depth -= 1,
                "(" | "[" | ";" | "{" | "}" => return None,
                _ if depth == 0 && is_comparison(token) => {
                    let message = "comparisons cannot be chained";
                    let error = Diagnostic::new(Code::ChainedComparison, found.span, message)
                        .label("the second comparison")
                        .related(token.span, "the first")
                        .help("compare two values at a time, each pair in a test of its own");
                    return Some(error);
                }
                _ => {}
            }
        }
        None
    }

    fn late_declaration(&self, keywords: &[&str]) -> Option<Diagnostic> {
        let declares = keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(self.text(0)));
        if !declares || !self.expects("statement") || self.text(2) == "(" {
            return None;
        }
        let (block, _) = self.open_bracket()?;
        let error =
            Diagnostic::new(Code::LateDeclaration, self.span(), "a declaration cannot stand here")
                .label("statements have already begun")
                .related(block.span, "the block starts here")
                .help("move the declaration up, before the first statement");
        Some(error)
    }

    fn missing_terminator(&self, terminator: &str) -> Option<Diagnostic> {
        let previous = self.token(-1)?.span;
        let starts_something = self.token(0).is_none_or(|found| {
            matches!(found.class, Class::Keyword | Class::Identifier)
                || self.text(0) == "}"
                || self.source.line(found.span) > self.source.line(previous)
        });
        let is_else = ["else", "senao"].iter().any(|word| word.eq_ignore_ascii_case(self.text(0)));
        if !self.expects_text(terminator)
            || !starts_something
            || (is_else && self.expects("statement"))
        {
            return None;
        }
        if self.token(0).is_none() && self.open_bracket().is_some() {
            return None;
        }
        let message = format!("missing `{terminator}` before {}", self.found());
        let error = Diagnostic::new(Code::MissingTerminator, self.span(), message)
            .related(previous.after(), format!("`{terminator}` belongs here"))
            .help(format!("add `{terminator}` after {}", quote(self.text(-1))));
        Some(error)
    }

    /// The error if the failing token, a bracket or `terminator`, comes while a bracket is open.
    pub fn unclosed_bracket(&self, terminator: &str) -> Option<Diagnostic> {
        let (opener, closer) = self.open_bracket()?;
        let found = self.text(0);
        let is_bracket = |&(open, close): &(&str, &str)| found == close || found == open;
        let stops_short = found == terminator || BRACKETS.iter().any(is_bracket);
        // A function's heading among statements means that the one before it was left open.
        let next_function = closer == "}"
            && self.text(2) == "("
            && self.token(0)?.class == Class::Keyword
            && !matches!(found, "else" | "return")
            && self.token(1)?.class == Class::Identifier;
        let at_end = self.token(0).is_none();
        if !at_end && !(self.expects_text(closer) && (stops_short || next_function)) {
            return None;
        }
        let message = format!("expected `{closer}`, found {}", self.found());
        let error = Diagnostic::new(Code::UnclosedBracket, self.span(), message)
            .related(
                opener.span,
                format!("this {} is still open", quote(self.source.slice(opener.span))),
            )
            .help(format!("close it with `{closer}`"));
        Some(if at_end && opener.span != self.span() {
            error.label("the file ends after this")
        } else {
            error
        })
    }

    /// The innermost bracket that is open at the failure, and what closes it.
    pub fn open_bracket(&self) -> Option<(&Token, &'static str)> {
        let mut open = Vec::new();
        for token in self.tokens[..self.at].iter().filter(|token| token.class != Class::Identifier)
        {
            let text = self.source.slice(token.span);
            for &(opener, closer) in BRACKETS {
                if text.eq_ignore_ascii_case(opener) {
                    open.push((token, closer));
                } else if text.eq_ignore_ascii_case(closer) {
                    open.pop();
                }
            }
        }
        open.pop()
    }

    /// The error that says only what was expected and what was found.
    pub fn unexpected(&self) -> Diagnostic {
        let wanted = expected::describe(&self.expected);
        let message = match &wanted {
            _ if self.tokens.is_empty() => "the file has no program in it".to_owned(),
            Some(wanted) => format!("expected {wanted}, found {}", self.found()),
            None => format!("did not expect {} here", self.found()),
        };
        let Some(found) = self.token(0) else {
            let help = format!("add {}", wanted.as_deref().unwrap_or("the rest of the program"));
            return Diagnostic::new(Code::UnexpectedEnd, self.span(), message).help(help);
        };
        let text = quote(self.text(0));
        let closes = BRACKETS.iter().any(|(_, closer)| closer.eq_ignore_ascii_case(self.text(0)));
        let help = match wanted {
            Some(wanted) if wanted == "a name" && found.class == Class::Keyword => {
                format!("{text} is reserved, so choose another name")
            }
            _ if closes && self.open_bracket().is_none() => {
                format!("nothing is open here, so remove this {text}")
            }
            Some(wanted)
                if wanted.contains("a statement") && self.text(0).eq_ignore_ascii_case("else") =>
            {
                "an `else` must come straight after the one statement of its `if`".to_owned()
            }
            Some(wanted) => format!("put {wanted} before {text}, or in its place"),
            None => format!("remove {text}, or add what is missing before it"),
        };
        Diagnostic::new(Code::UnexpectedToken, self.span(), message).help(help)
    }
}
