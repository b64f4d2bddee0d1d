//! The assembler's symbol table.
//!
//! A label may be used before it is defined, and of two definitions the last wins even for the
//! uses before it. So the pass only notes definitions and uses, and they are matched after it.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use super::report::{Problem, Report, quote};
use super::suggest::{Speller, for_undefined_label};
use crate::code::instruction::{Form, Instruction, Label};
use crate::code::program::Occurrence;
use crate::dialect::Dialect;

/// A map whose keys are names in lower case.
type ByName<'t, T> = HashMap<Cow<'t, str>, T>;

/// Until the end, an [`Occurrence`] here has its name as a range of the text.
pub(super) struct Labels<'t> {
    text: &'t str,
    definitions: Vec<Occurrence>,
    references: Vec<Occurrence>,
    /// Words that are reported as mistakes but may be labels without their colon. Each has the
    /// offset of its error, until a use of it as a label has been added to that error.
    unknown_words: ByName<'t, Option<usize>>,
    /// The operands of unknown instructions, which may be meant as labels.
    possible_uses: Vec<Range<usize>>,
}

fn key(name: &str) -> Cow<'_, str> {
    if name.bytes().any(|byte| byte.is_ascii_uppercase()) {
        Cow::Owned(name.to_ascii_lowercase())
    } else {
        Cow::Borrowed(name)
    }
}

impl<'t> Labels<'t> {
    pub(super) fn new(text: &'t str) -> Labels<'t> {
        Labels {
            text,
            definitions: Vec::new(),
            references: Vec::new(),
            unknown_words: HashMap::new(),
            possible_uses: Vec::new(),
        }
    }

    pub(super) fn define(&mut self, name: Range<usize>, pc: usize) {
        self.definitions.push(Occurrence::new(name, pc));
    }

    pub(super) fn refer(&mut self, name: Range<usize>, pc: usize) {
        self.references.push(Occurrence::new(name, pc));
    }

    /// Takes back the uses from `offset` on, which turn out to be part of another mistake.
    pub(super) fn forget_from(&mut self, offset: usize) {
        let kept = self.references.partition_point(|occurrence| occurrence.name().start < offset);
        self.references.truncate(kept);
    }

    /// Notes a word that has an error of its own, so that its uses as a label get none.
    pub(super) fn note_unknown_word(&mut self, word: Range<usize>) {
        let start = word.start;
        self.unknown_words.entry(key(&self.text[word])).or_insert(Some(start));
    }

    pub(super) fn note_possible_use(&mut self, word: Range<usize>) {
        self.possible_uses.push(word);
    }

    /// Fills in each label operand, and reports duplicate labels and undefined ones.
    pub(super) fn resolve(
        &mut self,
        code: &mut [Instruction],
        dialect: Dialect,
        report: &mut Report,
    ) {
        let targets = self.drop_duplicates(report);
        let nowhere = code.len() as u32 + 1;
        let mut undefined = Vec::new();
        for reference in &self.references {
            let target = targets.get(&key(&self.text[reference.name()]));
            let instruction = &mut code[reference.pc()];
            if let Form::Label(make) = instruction.description().form {
                *instruction = make(Label(target.map_or(nowhere, |&(pc, _)| pc)));
            }
            if target.is_none() {
                undefined.push(reference.name());
            }
        }
        if !undefined.is_empty() {
            self.report_undefined(undefined, dialect, report);
        }
        for word in &self.possible_uses {
            if let Some(error_start) = self.unknown_words.get_mut(&key(&self.text[word.clone()])) {
                advise_colon(error_start.take(), word.clone(), report);
            }
        }
    }

    /// Keeps the last definition of each name, and returns its `pc` and its offset in the text.
    fn drop_duplicates(&mut self, report: &mut Report) -> ByName<'t, (u32, u32)> {
        let text = self.text;
        let mut targets = ByName::with_capacity(self.definitions.len());
        for definition in &self.definitions {
            let name = definition.name();
            let target = (definition.pc() as u32, name.start as u32);
            if let Some((_, start)) = targets.insert(key(&text[name.clone()]), target) {
                let earlier = start as usize..start as usize + name.len();
                self.report_duplicate(earlier, name, report);
            }
        }
        if targets.len() < self.definitions.len() {
            let is_last = |name: Range<usize>| name.start as u32 == targets[&key(&text[name])].1;
            self.definitions.retain(|definition| is_last(definition.name()));
        }
        targets
    }

    fn report_duplicate(&self, earlier: Range<usize>, later: Range<usize>, report: &mut Report) {
        let name = &self.text[later.clone()];
        let message = format!("the label {} is defined again", quote(name));
        let warning = report.add(Problem::DuplicateLabel, later, message);
        warning.help(if *name == self.text[earlier.clone()] {
            "every use goes to the last definition; give each its own name"
        } else {
            "letter case does not tell labels apart, so every use goes to the last definition"
        });
        warning.related = Some((earlier, "defined here before".to_owned()));
    }

    fn report_undefined(&mut self, uses: Vec<Range<usize>>, dialect: Dialect, report: &mut Report) {
        let problem = match dialect {
            Dialect::Vms => Problem::DanglingLabel,
            Dialect::Ewvm | Dialect::Cmc => Problem::UndefinedLabel,
        };
        let mut speller =
            Speller::new(self.definitions.iter().map(|label| &self.text[label.name()]));
        for span in uses {
            let name = &self.text[span.clone()];
            if let Some(error_start) = self.unknown_words.get_mut(&key(name)) {
                advise_colon(error_start.take(), span, report);
            } else if !report.is_full() {
                let message = format!("the label {} is not defined", quote(name));
                let error = report.add(problem, span, message);
                error.help =
                    speller.did_you_mean(name).or_else(|| for_undefined_label(name, dialect));
            }
        }
    }

    /// What a program keeps: all the names in one string, the definitions and the references.
    pub(super) fn into_occurrences(mut self) -> (String, Vec<Occurrence>, Vec<Occurrence>) {
        let mut names = String::new();
        for occurrence in self.definitions.iter_mut().chain(&mut self.references) {
            let start = names.len();
            names.push_str(&self.text[occurrence.name()]);
            *occurrence = Occurrence::new(start..names.len(), occurrence.pc());
        }
        (names, self.definitions, self.references)
    }
}

/// Adds to the error about an unknown word that the word is used as a label.
fn advise_colon(error_start: Option<usize>, used_at: Range<usize>, report: &mut Report) {
    if let Some(error) = error_start.and_then(|start| report.error_at(start)) {
        error.help("to define a label, put a `:` after its name");
        error.related = Some((used_at, "used as a label here".to_owned()));
    }
}
