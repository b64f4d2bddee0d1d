//! The commands of both prompts. Their names, short forms and help stand once, in two tables.

use cmvm::{Description, instruction_set};

use crate::compiler::diagnostic::quote;
use crate::tools::debugger::{Answer, Motion, suggestion};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Move(Motion),
    Break,
    Watch,
    Delete,
    Info,
    Print,
    Locals,
    Globals,
    Stack,
    Heap,
    Backtrace,
    Up,
    Down,
    List,
    Asm,
    Undo,
    Restart,
    Help,
    Quit,
}

pub(super) struct Command {
    pub action: Action,
    /// The name, then its short forms and the names that gdb has for it.
    names: &'static str,
    operands: &'static str,
    help: &'static str,
    /// What `help NAME` adds.
    details: &'static str,
}

#[derive(Clone, Copy)]
pub(super) struct Commands {
    table: &'static [Command],
    /// Whether the start of a name will do. Not where it could be taken for an instruction.
    takes_prefixes: bool,
    footnote: &'static str,
}

const fn command(
    action: Action,
    names: &'static str,
    operands: &'static str,
    help: &'static str,
    details: &'static str,
) -> Command {
    Command { action, names, operands, help, details }
}

const EXPRESSIONS: &str = "\
An expression has variables, subscripts, numbers, 'c', \"text\", parentheses and
+ - * / % < <= > >= == != ! && ||; also = <> not and or div mod.
gp[N], fp[N] and sp[N] are cells of the stack, and block0[N] is one of the heap.
  print a[i + 1] * 2      print m[1]      print fp[-1]";

const PLACES: &str = "\
A place is a line number, a function or a label; with none, it is here.
  break 12      break sort      break endwhile1      break 12 if a[i] > 9";

const WATCHES: &str = "\
It may be a whole array or one element; a subscript is worked out once, now.
A local is watched in calls of its function that are as deep as this one.
  watch total      watch a      watch a[3]      watch gp[0]";

#[rustfmt::skip]
pub(super) const DEBUGGER: Commands = {
    use Action::*;
    use Motion::{Back, BackInstruction, Continue, Finish, Next, ReverseContinue, Step, StepInstruction};
    Commands {
        table: &[
            command(Move(Step), "step s", "[N]", "run one line, going into calls", ""),
            command(Move(Next), "next n", "[N]", "run one line, and any calls in it", ""),
            command(Move(Finish), "finish fin", "[N]", "run until this call returns", ""),
            command(Move(StepInstruction), "stepi si", "[N]", "run one instruction", ""),
            command(Move(Continue), "continue c run r", "[N]", "run to the next breakpoint or watch", ""),
            command(Move(Back), "back rs reverse-step", "[N]", "go back one line", ""),
            command(Move(BackInstruction), "backi rsi reverse-stepi", "[N]", "go back one instruction", ""),
            command(Move(ReverseContinue), "reverse-continue rc", "[N]", "go back to the last breakpoint or watch", ""),
            command(Break, "break b", "[PLACE] [if TEST]", "stop at a line, a function or a label", PLACES),
            command(Watch, "watch", "VARIABLE", "stop when it changes", WATCHES),
            command(Delete, "delete d", "[N...]", "remove these breakpoints and watches, or all", ""),
            command(Info, "info i", "[registers]", "list the breakpoints and watches", ""),
            command(Print, "print p", "EXPRESSION", "show a value", EXPRESSIONS),
            command(Locals, "locals", "", "show the arguments and locals", ""),
            command(Globals, "globals", "", "show the globals", ""),
            command(Stack, "stack", "[N]", "draw the globals and the last N frames", ""),
            command(Heap, "heap", "", "show the heap's blocks", ""),
            command(Backtrace, "backtrace bt where", "[N]", "show the calls, with their arguments", ""),
            command(Up, "up", "[N]", "look at the caller's variables", ""),
            command(Down, "down", "[N]", "look at the callee's again", ""),
            command(List, "list l", "[PLACE]", "show the source; again, show more", ""),
            command(Asm, "asm disassemble", "[PLACE]", "show the assembly of a function or a line", ""),
            command(Restart, "restart", "", "start again, with new input", ""),
            command(Help, "help h ?", "[WORD]", "explain a command or an instruction", ""),
            command(Quit, "quit q exit", "", "leave; so does Ctrl-D", ""),
        ],
        takes_prefixes: true,
        footnote: "An empty line repeats a command. Tab completes. Ctrl-C interrupts the program.",
    }
};

#[rustfmt::skip]
pub(super) const INSTRUCTION_PROMPT: Commands = {
    use Action::*;
    Commands {
        table: &[
            command(Undo, "undo u", "[N]", "take back the last line", ""),
            command(Stack, "stack", "[N]", "draw the globals and the last N frames", ""),
            command(Heap, "heap", "", "show the heap's blocks", ""),
            command(Print, "print p", "EXPRESSION", "show a value", EXPRESSIONS),
            command(List, "list l", "", "show the program so far", ""),
            command(Restart, "restart", "", "start again with nothing", ""),
            command(Help, "help h ?", "[WORD]", "explain a command or an instruction", ""),
            command(Quit, "quit q exit", "", "leave; so does Ctrl-D", ""),
        ],
        takes_prefixes: false,
        footnote: "\
Anything else is assembly, and runs at once: pushi 6 pushi 7 mul
A line that uses a label waits until the label is defined.
`help instructions` lists the instructions.",
    }
};

impl Command {
    pub fn name(&self) -> &'static str {
        self.names.split(' ').next().unwrap_or_default()
    }

    /// `step, s [N]`
    fn usage(&self) -> String {
        let short = self.names.split(' ').nth(1).filter(|short| short.len() <= 3);
        let short = short.map_or(String::new(), |short| format!(", {short}"));
        format!("{}{short} {}", self.name(), self.operands)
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
    pub fn names<'a>(self) -> impl Iterator<Item = &'a str> {
        self.table.iter().map(|command| -> &str { command.name() })
    }

    /// The command with this name or short form, or the only one that starts so.
    pub fn find(self, word: &str) -> Option<&'static Command> {
        let word = word.to_lowercase();
        let named = self.table.iter().find(|it| it.names.split(' ').any(|name| name == word));
        named.or_else(|| match self.starting_with(&word)[..] {
            [only] if self.takes_prefixes => Some(only),
            _ => None,
        })
    }

    pub fn starting_with(self, start: &str) -> Vec<&'static Command> {
        self.table.iter().filter(|command| command.name().starts_with(start)).collect()
    }

    pub fn help(self, topic: &str) -> Answer {
        let word = topic.to_lowercase();
        if word.is_empty() {
            let rows = self.table.iter().map(|it| format!("  {:29}{}\n", it.usage(), it.help));
            return Ok(rows.collect::<String>() + self.footnote + "\n");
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
