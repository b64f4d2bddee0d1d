//! Says why a parse failed, from the tokens around the place and the rules that could have gone on.
//!
//! A message here gives advice only for a slip that it knows for certain. For all others the
//! advice comes from the search in `repair`.

use pest::RuleType;

use super::lexical::lexical_error;
use super::{Class, Grammar, Lexeme, Term, Vocabulary, expected};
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
    /// The failure at the token that holds or follows a byte offset.
    pub fn at_offset(
        offset: usize,
        tokens: &'a [Lexeme<'a, R>],
        expected: Vec<R>,
        vocabulary: &'static Vocabulary<R>,
        source: &'a Source,
    ) -> Self {
        let (before, rest) =
            tokens.split_at(tokens.partition_point(|it| it.span.end as usize <= offset));
        Failure { source, vocabulary, before, rest, expected }
    }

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
        self.token(0)
            .or(self.before.iter().rfind(|token| !token.is_made_up()))
            .map_or(Span::default(), |token| token.span)
    }

    /// Whether this rule could have continued.
    pub fn expects(&self, rule: R) -> bool {
        self.expected.contains(&rule)
    }

    pub fn expects_any(&self, rules: &[R]) -> bool {
        rules.iter().any(|&rule| self.expects(rule))
    }

    /// The most general code for the error. It is a lexical one if the failing token is bad.
    pub fn code(&self) -> Code {
        match self.token(0).map(|token| token.class) {
            Some(Class::Bad(code)) => code,
            Some(_) => Code::UnexpectedToken,
            None => Code::UnexpectedEnd,
        }
    }

    /// The error for a usual slip at the failing token.
    pub fn slip(&self, message: impl Into<String>, help: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.code(), self.span(), message).help(help)
    }

    /// Whether nothing stands between the failing token and the one before it.
    pub fn touches_previous(&self) -> bool {
        self.token(-1).is_some_and(|previous| previous.span.end == self.span().start)
    }

    /// The error, in the language's own words if it has some for this slip.
    pub fn diagnostic(&self, grammar: &impl Grammar<Rule = R>) -> Diagnostic {
        let lexical = || lexical_error(self.token(0)?.class, self.span(), self.source);
        let diagnostic = (grammar.explain(self).or_else(lexical))
            .or_else(|| self.chained_comparison())
            .or_else(|| self.late_declaration())
            .or_else(|| self.missing_terminator())
            .or_else(|| self.unclosed_bracket(self.vocabulary.terminator))
            .unwrap_or_else(|| self.unexpected());
        // The courses name the token, and at the end of the file there is none.
        if self.token(0).is_none() { diagnostic.course_text("") } else { diagnostic }
    }

    /// The failing token, in words.
    pub fn found(&self) -> String {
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
            .related(previous.after(), format!("`{terminator}` belongs here"));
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
            .related(opener.span, format!("this {} is still open", quote(opener.text)));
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
        let error = Diagnostic::new(self.code(), self.span(), message);
        let is_keyword = self.token(0).is_some_and(|token| token.class == Class::Keyword);
        let ends_name = self.token(1).is_none_or(|next| next.class == Class::Symbol);
        if wanted.as_deref() == Some("a name") && is_keyword && ends_name {
            error.help(format!("{} is reserved, so choose another name", quote(self.text(0))))
        } else if matches!(self.term(0), Some(Term::Else(_)))
            && self.expects(self.vocabulary.statement)
        {
            error.help("an `else` must come straight after the one statement of its `if`")
        } else {
            error
        }
    }
}
