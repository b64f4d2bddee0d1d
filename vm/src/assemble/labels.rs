//! The assembler's symbol table.
//!
//! A label may be used before it is defined, and of two definitions the last wins even for the
//! uses before it. So uses are only noted during the pass, and resolved after it.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::HashMap;
use std::ops::Range;

use super::error::{Problem, Report, quote};
use super::mnemonics;
use super::suggest::Speller;
use crate::dialect::Dialect;
use crate::instruction::{Form, Instruction, Label};
use crate::program::Mention;

/// A label's name in the text, and the instruction that it names or belongs to.
struct Occurrence {
    span: Range<usize>,
    pc: u32,
}

pub(super) struct Labels<'t> {
    text: &'t str,
    /// In order. One that a later definition replaces becomes `None`.
    definitions: Vec<Option<Occurrence>>,
    /// For each name in lower case, the index of its last definition.
    by_name: HashMap<Cow<'t, str>, usize>,
    references: Vec<Occurrence>,
    /// Words that are reported as mistakes but may be labels without their colon. Each has the
    /// offset of its error, until that is told of a use.
    suspects: HashMap<Cow<'t, str>, Cell<Option<usize>>>,
}

impl<'t> Labels<'t> {
    pub(super) fn new(text: &'t str) -> Labels<'t> {
        Labels {
            text,
            definitions: Vec::new(),
            by_name: HashMap::new(),
            references: Vec::new(),
            suspects: HashMap::new(),
        }
    }

    fn key(&self, span: &Range<usize>) -> Cow<'t, str> {
        let name = &self.text[span.clone()];
        if name.bytes().any(|byte| byte.is_ascii_uppercase()) {
            Cow::Owned(name.to_ascii_lowercase())
        } else {
            Cow::Borrowed(name)
        }
    }

    pub(super) fn define(&mut self, span: Range<usize>, pc: usize, report: &mut Report) {
        let earlier = self.by_name.insert(self.key(&span), self.definitions.len());
        if let Some(earlier) = earlier.and_then(|index| self.definitions[index].take()) {
            let name = &self.text[span.clone()];
            let message = format!("the label {} is defined again", quote(name));
            let warning = report.add(Problem::DuplicateLabel, span.clone(), message);
            warning.help(if *name == self.text[earlier.span.clone()] {
                "every use goes to the last definition; give each its own name"
            } else {
                "letter case does not tell labels apart, so every use goes to the last definition"
            });
            warning.related = Some((earlier.span, "defined here before".to_owned()));
        }
        let pc = pc as u32;
        self.definitions.push(Some(Occurrence { span, pc }));
    }

    pub(super) fn refer(&mut self, span: Range<usize>, pc: usize) {
        let pc = pc as u32;
        self.references.push(Occurrence { span, pc });
    }

    /// Takes back the uses from `offset` on, which turn out to be part of another mistake.
    pub(super) fn forget_from(&mut self, offset: usize) {
        while self
            .references
            .pop_if(|last| last.span.start >= offset)
            .is_some()
        {}
    }

    /// Notes a word that has an error of its own, so that its uses as a label get none.
    pub(super) fn suspect(&mut self, span: Range<usize>) {
        self.suspects
            .entry(self.key(&span))
            .or_insert(Some(span.start).into());
    }

    /// Fills in each label operand, and reports those that name nothing.
    pub(super) fn resolve(&self, code: &mut [Instruction], dialect: Dialect, report: &mut Report) {
        let nowhere = code.len() as u32 + 1;
        let mut speller = Speller::new(self.defined().map(|label| &self.text[label.span.clone()]));
        for reference in &self.references {
            let index = self.by_name.get(&self.key(&reference.span));
            let definition = index.and_then(|&index| self.definitions[index].as_ref());
            let instruction = &mut code[reference.pc as usize];
            if let Form::Label(make) = instruction.description().form {
                *instruction = make(Label(definition.map_or(nowhere, |found| found.pc)));
            }
            if definition.is_none() && !report.is_full() {
                self.report_undefined(&reference.span, dialect, &mut speller, report);
            }
        }
    }

    fn report_undefined(
        &self,
        span: &Range<usize>,
        dialect: Dialect,
        speller: &mut Speller<'t>,
        report: &mut Report,
    ) {
        let name = &self.text[span.clone()];
        if let Some(suspect) = self.suspects.get(&self.key(span)) {
            if let Some(error) = suspect.take().and_then(|start| report.error_at(start)) {
                error.help("to define a label, put a `:` after its name");
                error.related = Some((span.clone(), "used as a label here".to_owned()));
            }
            return;
        }
        let problem = match dialect {
            Dialect::Vms => Problem::DanglingLabel,
            Dialect::Ewvm | Dialect::Cmc => Problem::UndefinedLabel,
        };
        let help = speller.did_you_mean(name).or_else(|| {
            mnemonics::named(name)
                .map(|_| "this is an instruction: is a label missing before it?".into())
        });
        let message = format!("the label {} is not defined", quote(name));
        report.add(problem, span.clone(), message).help = help;
    }

    fn defined(&self) -> impl Iterator<Item = &Occurrence> {
        self.definitions.iter().flatten()
    }

    /// What a program keeps: all the names in one string, the definitions and the references.
    pub(super) fn into_mentions(self) -> (String, Vec<Mention>, Vec<Mention>) {
        let mut names = String::new();
        let mut mention = |occurrence: &Occurrence| {
            let start = names.len() as u32;
            names.push_str(&self.text[occurrence.span.clone()]);
            Mention {
                pc: occurrence.pc,
                name: start..names.len() as u32,
            }
        };
        let definitions = self.defined().map(&mut mention).collect();
        let references = self.references.iter().map(&mut mention).collect();
        (names, definitions, references)
    }
}
