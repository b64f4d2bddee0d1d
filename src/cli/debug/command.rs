//! What a prompt's command is, how it is found by its name, and what `help` says of it.

use cmvm::{Description, instruction_set};

use crate::compiler::diagnostic::quote;
use crate::tools::debugger::{Answer, Motion, Notation, suggestion};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Move(Motion),
    Until,
    Retype,
    Restart,
    Break,
    BreakOnce,
    Watch,
    Condition,
    Disable,
    Enable,
    Delete,
    Clear,
    Info,
    Print,
    Display,
    Undisplay,
    Set,
    Locals,
    Globals,
    Stack,
    Heap,
    Backtrace,
    Up,
    Down,
    Frame,
    List,
    Asm,
    Undo,
    Help,
    Quit,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rank {
    /// Plain `help` describes it.
    Common,
    Usual,
    /// It gives way when the start of a name fits another command too: `f` is `finish`, not
    /// `frame`. A new command is `Rare`, so that users' short forms keep their meaning.
    Rare,
}

pub(super) struct Command {
    pub rank: Rank,
    pub action: Action,
    /// The name, then its short forms and the names that gdb has for it.
    pub names: &'static str,
    pub operands: &'static str,
    pub help: &'static str,
    /// What `help NAME` adds.
    pub details: &'static str,
}

/// The commands of one prompt.
#[derive(Clone, Copy)]
pub(super) struct Commands {
    /// Each group of commands, with the word for which `help` lists it, if there is one.
    pub topics: &'static [(&'static str, &'static [Command])],
    /// Whether the start of a name will do. Not where it could be taken for an instruction.
    pub takes_prefixes: bool,
    pub footnote: &'static str,
}

impl Command {
    pub fn name(&self) -> &'static str {
        self.names.split(' ').next().unwrap_or_default()
    }

    /// The first of its names that starts so.
    pub fn name_starting(&self, start: &str) -> Option<&'static str> {
        self.names.split(' ').find(|name| name.starts_with(start))
    }

    /// `step, s [N]`
    fn usage(&self) -> String {
        let short = self.names.split(' ').nth(1).filter(|short| short.len() <= 3);
        let short = short.map_or(String::new(), |short| format!(", {short}"));
        format!("{}{short} {}", self.name(), self.operands)
    }

    /// Its row in a list of commands.
    fn row(&self) -> String {
        format!("  {:29}{}\n", self.usage(), self.help)
    }

    /// Refuses operands where the command takes none, and their lack where it needs them.
    pub fn check(&self, text: &str) -> Answer<()> {
        let (name, operands) = (self.name(), self.operands);
        match (operands.is_empty(), text.is_empty()) {
            (true, false) => Err(format!("`{name}` takes nothing after it")),
            (false, true) if !operands.starts_with('[') => {
                Err(format!("write `{name} {operands}`; `help {name}` has examples"))
            }
            _ => Ok(()),
        }
    }

    /// The count that follows the command's name, if any.
    pub fn count(&self, text: &str) -> Answer<Option<usize>> {
        match text.parse() {
            _ if text.is_empty() => Ok(None),
            Ok(count @ 1..) => Ok(Some(count)),
            _ => Err(format!("`{}` takes a count from 1 up, not {}", self.name(), quote(text))),
        }
    }
}

impl Commands {
    fn all(self) -> impl Iterator<Item = &'static Command> {
        self.topics.iter().flat_map(|(_, commands)| commands.iter())
    }

    pub fn names<'a>(self) -> impl Iterator<Item = &'a str> {
        self.all().map(|command| -> &str { command.name() })
    }

    /// The command with this name or short form, or the only one that starts so.
    pub fn find(self, word: &str) -> Option<&'static Command> {
        let word = word.to_lowercase();
        let named = self.all().find(|it| it.names.split(' ').any(|name| name == word));
        if named.is_some() || !self.takes_prefixes {
            return named;
        }
        let begun = self.starting_with(&word);
        let mut preferred = begun.clone();
        preferred.retain(|it| it.rank != Rank::Rare && it.name().starts_with(&word));
        match (&preferred[..], &begun[..]) {
            (&[only], _) | (_, &[only]) => Some(only),
            _ => None,
        }
    }

    /// The commands that have a name which starts so.
    pub fn starting_with(self, start: &str) -> Vec<&'static Command> {
        self.all().filter(|it| it.name_starting(start).is_some()).collect()
    }

    /// The common commands, and the names of the others. It fits in 24 rows.
    fn overview(self) -> String {
        let mut text: String =
            self.all().filter(|it| it.rank == Rank::Common).map(Command::row).collect();
        for (topic, commands) in self.topics {
            let others = commands.iter().filter(|it| it.rank != Rank::Common);
            let others: Vec<&str> = others.map(Command::name).collect();
            if !others.is_empty() {
                text += &format!("`help {topic}`: {}\n", others.join(" "));
            }
        }
        text + self.footnote + "\n"
    }

    pub fn help(self, topic: &str) -> Answer {
        let word = topic.to_lowercase();
        if word.is_empty() {
            return Ok(self.overview());
        }
        if let Some((_, commands)) = self.topics.iter().find(|it| it.0 == word) {
            return Ok(commands.iter().map(Command::row).collect());
        }
        if word == "instructions" {
            return Ok(instruction_set().iter().map(summary).collect::<String>() + LEGEND);
        }
        if let Some(instruction) = instruction_set().iter().find(|it| it.mnemonic == word) {
            return Ok(explanation(instruction));
        }
        if let Some(command) = self.find(&word) {
            let text =
                format!("{}: {}\n{}", command.usage().trim_end(), command.help, command.details);
            return Ok(format!("{}\n", text.trim_end()));
        }
        let words = self.names().chain(instruction_set().iter().map(|it| it.mnemonic));
        Err(format!("{} is no command or instruction{}", quote(topic), suggestion(topic, words)))
    }
}

/// A line's first word, and the rest.
pub(super) fn split(line: &str) -> (&str, &str) {
    let (word, rest) = line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
    (word, rest.trim_start())
}

/// A line's command, and its operands. In `print/x n` they start at the slash.
pub(super) fn split_command(line: &str) -> (&str, &str) {
    let line = line.trim();
    match line.find(|c: char| !c.is_alphabetic()) {
        Some(end @ 1..) if line[end..].starts_with('/') => line.split_at(end),
        _ => split(line),
    }
}

/// Parts `/x n` into the notation, which has gdb's letter, and the expression.
pub(super) fn split_notation(operands: &str) -> Answer<(Notation, &str)> {
    let (letter, expression) = split(operands);
    let notation = match letter {
        "/x" => Notation::Hexadecimal,
        "/o" => Notation::Octal,
        "/t" => Notation::Binary,
        "/d" => Notation::Decimal,
        "/u" => Notation::Unsigned,
        "/c" => Notation::Character,
        _ if letter.starts_with('/') => {
            return Err(format!(
                "{} is no format; they are /x, /o, /t, /d, /u and /c",
                quote(letter)
            ));
        }
        _ => return Ok((Notation::Natural, operands)),
    };
    Ok((notation, expression))
}

/// Those of `all` that `text` names, as in `1 3-5`, or all of them if it is empty. The error is a
/// word that names none.
pub(super) fn chosen_ids(text: &str, mut all: Vec<usize>) -> Result<Vec<usize>, &str> {
    let mut ranges = Vec::new();
    for word in text.split_whitespace() {
        let (first, last) = word.split_once('-').unwrap_or((word, word));
        match (first.parse(), last.parse()) {
            (Ok(first), Ok(last)) if all.iter().any(|id| (first..=last).contains(id)) => {
                ranges.push(first..=last)
            }
            _ => return Err(word),
        }
    }
    all.retain(|id| ranges.is_empty() || ranges.iter().any(|range| range.contains(id)));
    Ok(all)
}

const LEGEND: &str = "  (before -- after, top on the right; i j k integers, x y z numbers,
  s t u strings, a b addresses, c code, v w anything, .. many cells)
";

pub(super) fn written(instruction: &Description) -> String {
    format!("{} {}", instruction.mnemonic, instruction.operands).trim_end().to_owned()
}

fn summary(instruction: &Description) -> String {
    format!("  {:12}{:14}{}\n", written(instruction), instruction.effect, instruction.help)
}

fn explanation(instruction: &Description) -> String {
    let Description { effect, help, .. } = instruction;
    let dialect = if instruction.cmc_only { "  only in the `cmc` dialect\n" } else { "" };
    format!("{}: {help}\n{dialect}  stack: {effect}\n{LEGEND}", written(instruction))
}
