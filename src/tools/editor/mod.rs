//! What an editor asks about a program.
//!
//! A [`Document`] is a text as two lists: its lexemes, and the names that it declares, with each
//! lexeme that is a name tied to its declaration. [`program`] gets them from a front end and
//! [`assembly`] from the assembler, even if the text has errors. Every question is then answered
//! from those lists, in the same way for all languages.

mod assembly;
mod calls;
mod completion;
mod describe;
mod names;
mod program;
mod rename;

use cmvm::{Description, Dialect};

use crate::compiler::diagnostic::Diagnostic;
use crate::compiler::ir::FunctionId;
use crate::compiler::lang::Language;
use crate::compiler::options::Options;
use crate::compiler::source::{Source, Span};
pub(crate) use completion::Proposed;
pub(crate) use names::{Name, NameKind};

pub(crate) struct Document {
    pub source: Source,
    options: Options,
    pub diagnostics: Vec<Diagnostic>,
    /// The tokens and the comments, in source order.
    pub lexemes: Vec<Lexeme>,
    names: Vec<Name>,
    ignores_case: bool,
    vocabulary: Vocabulary,
    /// The function that the program starts in, and then those that it calls.
    start: Vec<FunctionId>,
}

pub(crate) struct Lexeme {
    pub span: Span,
    pub kind: Kind,
    /// The index of the name that it stands for, if that is declared.
    name: Option<usize>,
}

#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Keyword,
    Mnemonic(&'static Description),
    Name,
    Number,
    /// A string or character literal.
    Text,
    Operator,
    Punctuation,
    Comment,
    /// Text that is no token.
    Bad,
}

/// The words that the language itself provides.
enum Vocabulary {
    Keywords(Vec<&'static str>),
    Instructions(Dialect),
}

impl Document {
    /// Analyses a source. It needs the stack that compiling does.
    pub fn new(source: Source, options: Options) -> Document {
        let mut document = Document::unread(source, options);
        if let Some(front_end) = options.front_end(&document.source) {
            document.read_program(&*front_end);
        } else if options.language_of(document.source.name()) == Language::Assembly {
            document.read_assembly();
        }
        document
    }

    /// The same, for a text that may be binary or too large, and has any line ends.
    pub fn decode(name: &str, text: &str, options: Options) -> Document {
        match Source::new(name, text) {
            Ok(source) => Document::new(source, options),
            Err(error) => {
                let empty = Source::from_text(name.to_owned(), String::new());
                Document { diagnostics: vec![error.into()], ..Document::unread(empty, options) }
            }
        }
    }

    fn unread(source: Source, options: Options) -> Document {
        Document {
            source,
            options,
            diagnostics: Vec::new(),
            lexemes: Vec::new(),
            names: Vec::new(),
            ignores_case: false,
            vocabulary: Vocabulary::Keywords(Vec::new()),
            start: Vec::new(),
        }
    }

    pub fn name_of(&self, lexeme: &Lexeme) -> Option<&Name> {
        Some(&self.names[lexeme.name?])
    }

    /// The declared name under the cursor.
    pub fn name_at(&self, cursor: u32) -> Option<&Name> {
        self.name_of(self.word_at(cursor)?)
    }

    /// The name, keyword or mnemonic that the cursor is in, or else just after.
    fn word_at(&self, cursor: u32) -> Option<&Lexeme> {
        let started = self.lexemes.partition_point(|lexeme| lexeme.span.start <= cursor);
        let mut touched = self.lexemes[..started].iter().rev().take(2);
        touched.find(|lexeme| {
            cursor <= lexeme.span.end
                && matches!(lexeme.kind, Kind::Name | Kind::Keyword | Kind::Mnemonic(_))
        })
    }

    /// The lexemes that start before the cursor.
    fn lexemes_before(&self, cursor: u32) -> &[Lexeme] {
        &self.lexemes[..self.lexemes.partition_point(|lexeme| lexeme.span.start < cursor)]
    }

    fn text_of(&self, lexeme: &Lexeme) -> &str {
        self.source.slice(lexeme.span)
    }

    /// The same for any two ways of writing one name.
    fn spelling(&self, name: &str) -> String {
        if self.ignores_case { name.to_ascii_lowercase() } else { name.to_owned() }
    }
}

impl Lexeme {
    fn new(span: Span, kind: Kind) -> Lexeme {
        Lexeme { span, kind, name: None }
    }
}
