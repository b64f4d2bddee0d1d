//! What Tab completes.

use rustyline::completion::Completer;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use super::command::{Action, Commands, split_command};

/// The words that make sense at one prompt.
pub(super) struct Vocabulary {
    pub commands: Commands,
    /// Whether a line may be assembly instead of a command.
    pub takes_instructions: bool,
    pub mnemonics: Vec<&'static str>,
    pub variables: Vec<String>,
    /// Functions and labels.
    pub places: Vec<String>,
}

impl Vocabulary {
    /// The words that may follow the text `before`.
    fn after(&self, before: &str) -> Vec<&str> {
        let commands = self.commands.names();
        let mnemonics = self.mnemonics.iter().copied();
        let instructions = mnemonics.clone().filter(|_| self.takes_instructions);
        let words: Vec<&str> = before.split_whitespace().collect();
        let (Some(first), Some(last)) = (words.first(), words.last()) else {
            return commands.chain(instructions).collect();
        };
        let names = match self.commands.find(split_command(first).0).map(|command| command.action) {
            Some(Action::Help) => return commands.chain(mnemonics).collect(),
            Some(Action::Info) => return vec!["breakpoints", "display", "locals", "registers"],
            Some(Action::Set) if words.len() == 1 => return vec!["var"],
            Some(
                Action::Print | Action::Display | Action::Set | Action::Watch | Action::Condition,
            ) => &self.variables,
            Some(Action::Break | Action::BreakOnce) if words.contains(&"if") => &self.variables,
            Some(
                Action::Break
                | Action::BreakOnce
                | Action::Clear
                | Action::Until
                | Action::List
                | Action::Asm,
            ) => &self.places,
            None if matches!(*last, "jump" | "jz" | "pusha") => &self.places,
            None => return instructions.collect(),
            Some(_) => return Vec::new(),
        };
        names.iter().map(String::as_str).collect()
    }
}

impl Completer for Vocabulary {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let is_command = !line[..cursor].trim_start().contains(' ');
        let is_in_word = |c: char| c.is_alphanumeric() || c == '_' || (c == '-' && is_command);
        let before = line[..cursor].trim_end_matches(is_in_word);
        let begun = line[before.len()..cursor].to_lowercase();
        let fitting =
            self.after(before).into_iter().filter(|it| it.to_lowercase().starts_with(&begun));
        let mut words: Vec<String> = fitting.map(String::from).collect();
        words.sort();
        words.dedup();
        if let ([only], true) = (&mut words[..], is_command) {
            only.push(' ');
        }
        Ok((before.len(), words))
    }
}

impl Hinter for Vocabulary {
    type Hint = String;
}

impl Highlighter for Vocabulary {}

impl Validator for Vocabulary {}

impl Helper for Vocabulary {}
