//! Explains why a parse failed, by looking at the tokens around the place for the usual slips.

use pest::RuleType;

use super::lexical::lexical_error;
use super::{Class, Lexeme, Term, Vocabulary, expected};
use crate::compiler::diagnostic::{Code, Diagnostic, quote};
use crate::compiler::source::{Source, Span};

/// The place at which a program cannot go on.
pub(crate) struct Failure<'a, R: 'static> {
    pub source: &'a Source,
    pub vocabulary: &'static Vocabulary<R>,
    /// The tokens that were accepted.
    pub before: &'a [Lexeme<'a, R>],
    /// The failing token and all that follow it. At the end of the file there are none.
    pub rest: &'a [Lexeme<'a, R>],
    /// The rules that could have continued.
    pub expected: Vec<R>,
}

impl<'a, R: RuleType> Failure<'a, R> {
    /// The token so many places after the failing one, or before it if `distance` is negative.
    pub fn token(&self, distance: isize) -> Option<&'a Lexeme<'a, R>> {
        match usize::try_from(distance) {
            Ok(ahead) => self.rest.get(ahead),
            Err(_) => self.before.get(self.before.len().checked_add_signed(distance)?),
        }
    }

    /// The text of that token, or nothing if there is none.
    pub fn text(&self, distance: isize) -> &'a str {
        self.token(distance).map_or("", |token| token.text)
    }

    /// Its rule, or the rule for the end of the file if there is none.
    pub fn rule(&self, distance: isize) -> R {
        self.token(distance).map_or(self.vocabulary.end, |token| token.rule)
    }

    fn term(&self, distance: isize) -> Option<&'static Term> {
        self.vocabulary.term(self.rule(distance))
    }

    /// The failing token. An early end of the file is placed at the last token.
    pub fn span(&self) -> Span {
        self.token(0).or(self.before.last()).map_or(Span::default(), |token| token.span)
    }

    /// Whether this rule could have continued.
    pub fn expects(&self, rule: R) -> bool {
        self.expected.contains(&rule)
    }

    pub fn expects_any(&self, rules: &[R]) -> bool {
        rules.iter().any(|&rule| self.expects(rule))
    }

    /// The error for a usual slip at the failing token. It is lexical if that token is bad.
    pub fn slip(&self, message: impl Into<String>, help: impl Into<String>) -> Diagnostic {
        let code = match self.token(0).map(|token| token.class) {
            Some(Class::Bad(code)) => code,
            _ => Code::UnexpectedToken,
        };
        Diagnostic::new(code, self.span(), message).help(help)
    }

    /// The error. `own` is the language's own message for it, if it has one.
    pub(super) fn diagnostic(&self, own: Option<Diagnostic>) -> Diagnostic {
        let lexical = || lexical_error(self.token(0)?.class, self.span(), self.source);
        let diagnostic = (own.or_else(lexical))
            .or_else(|| self.chained_comparison())
            .or_else(|| self.late_declaration())
            .or_else(|| self.missing_terminator())
            .or_else(|| self.unclosed_bracket(self.vocabulary.terminator))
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
        let vocabulary = self.vocabulary;
        let is_operator = |&rule: &R| vocabulary.term(rule).is_some_and(|it| it.is_operator());
        let is_comparison = |rule| matches!(vocabulary.term(rule), Some(Term::Comparison(_)));
        let found = self.token(0)?;
        if !is_comparison(found.rule) || !self.expected.iter().any(is_operator) {
            return None;
        }
        let mut depth = 0;
        for token in self.before.iter().rev() {
            match token.rule {
                rule if vocabulary.is_boundary(rule) => return None,
                rule if vocabulary.opener_of(rule).is_some() => depth += 1,
                rule if vocabulary.closer_of(rule).is_some() && depth > 0 => depth -= 1,
                rule if vocabulary.closer_of(rule).is_some() => return None,
                rule if depth == 0 && is_comparison(rule) => {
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

    fn late_declaration(&self) -> Option<Diagnostic> {
        let declares = self.vocabulary.declaration_keywords.contains(&self.rule(0));
        if !declares || !self.expects(self.vocabulary.statement) || self.text(2) == "(" {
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

    fn missing_terminator(&self) -> Option<Diagnostic> {
        let terminator = self.vocabulary.spelling(self.vocabulary.terminator);
        let previous = self.token(-1)?.span;
        let starts_something = self.token(0).is_none_or(|found| {
            matches!(found.class, Class::Keyword | Class::Identifier)
                || self.vocabulary.closes_block(found.rule)
                || self.source.line(found.span) > self.source.line(previous)
        });
        let is_else = matches!(self.term(0), Some(Term::Else(_)));
        if !self.expects(self.vocabulary.terminator)
            || !starts_something
            || (is_else && self.expects(self.vocabulary.statement))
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
    pub fn unclosed_bracket(&self, terminator: R) -> Option<Diagnostic> {
        let (opener, closer) = self.open_bracket()?;
        let found = self.rule(0);
        let stops_short = found == terminator || self.vocabulary.is_bracket(found);
        let at_end = self.token(0).is_none();
        if !at_end && !(self.expects(closer) && (stops_short || self.is_next_function(closer))) {
            return None;
        }
        let closer = self.vocabulary.spelling(closer);
        let message = format!("expected `{closer}`, found {}", self.found());
        let error = Diagnostic::new(Code::UnclosedBracket, self.span(), message)
            .related(opener.span, format!("this {} is still open", quote(opener.text)))
            .help(format!("close it with `{closer}`"));
        Some(if at_end && opener.span != self.span() {
            error.label("the file ends after this")
        } else {
            error
        })
    }

    /// A function's heading among statements means that the one before it was left open.
    fn is_next_function(&self, closer: R) -> bool {
        self.vocabulary.closes_block(closer)
            && matches!(self.term(0), Some(Term::Keyword(_)))
            && matches!(self.term(1), Some(Term::Name))
            && self.text(2) == "("
    }

    /// The innermost bracket that is open at the failure, and what closes it.
    pub fn open_bracket(&self) -> Option<(&'a Lexeme<'a, R>, R)> {
        let mut closed = 0;
        for token in self.before.iter().rev() {
            match self.vocabulary.closer_of(token.rule) {
                Some(closer) if closed == 0 => return Some((token, closer)),
                Some(_) => closed -= 1,
                None if self.vocabulary.opener_of(token.rule).is_some() => closed += 1,
                None => {}
            }
        }
        None
    }

    /// The error that says only what was expected and what was found.
    pub fn unexpected(&self) -> Diagnostic {
        let wanted = expected::describe(&self.expected, self.vocabulary);
        let message = match &wanted {
            _ if self.before.is_empty() && self.rest.is_empty() => {
                "the file has no program in it".to_owned()
            }
            Some(wanted) => format!("expected {wanted}, found {}", self.found()),
            None => format!("did not expect {} here", self.found()),
        };
        let Some(found) = self.token(0) else {
            let help = format!("add {}", wanted.as_deref().unwrap_or("the rest of the program"));
            return Diagnostic::new(Code::UnexpectedEnd, self.span(), message).help(help);
        };
        let text = quote(self.text(0));
        let closes = self.vocabulary.opener_of(found.rule).is_some();
        let help = match wanted {
            Some(wanted) if wanted == "a name" && found.class == Class::Keyword => {
                format!("{text} is reserved, so choose another name")
            }
            _ if closes && self.open_bracket().is_none() => {
                format!("nothing is open here, so remove this {text}")
            }
            Some(wanted)
                if wanted.contains("a statement")
                    && matches!(self.term(0), Some(Term::Else(_))) =>
            {
                "an `else` must come straight after the one statement of its `if`".to_owned()
            }
            Some(wanted) => format!("put {wanted} before {text}, or in its place"),
            None => format!("remove {text}, or add what is missing before it"),
        };
        Diagnostic::new(Code::UnexpectedToken, self.span(), message).help(help)
    }
}
