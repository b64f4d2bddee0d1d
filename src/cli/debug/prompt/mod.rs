//! The debugger's prompt: it reads a command, has the debugger obey it, and draws what came of it.

mod breakpoints;
mod inspect;
mod report;
mod values;

use std::io;
use std::ops::Range;

use cmvm::instruction_set;

use super::Setup;
use super::command::{Action, Command, split_command};
use super::completion::Vocabulary;
use super::draw::{self, Style, Viewer};
use super::driver::Driver;
use super::table::DEBUGGER;
use super::terminal::{Terminal, Typed};
use crate::compiler::diagnostic::{list, quote};
use crate::compiler::executable::Executable;
use crate::tools::debugger::{Answer, Debugger, Motion, REGISTERS, Scope, suggestion};
use crate::tools::inspect::frames::Frame;
use values::Displays;

struct Prompt<'a, 't> {
    executable: &'a Executable<'a>,
    debugger: Debugger<'a>,
    driver: Driver<'t>,
    /// How many frames `up` has climbed.
    height: usize,
    /// The lines that `list` has just shown, after which another `list` goes on.
    listed: Option<Range<usize>>,
    displays: Displays,
    /// What to do if the program faults for the input that it has, or lacks.
    input_advice: Option<&'static str>,
    style: Style,
}

/// Debugs a program until the user leaves.
pub(super) fn converse(
    executable: &Executable,
    setup: Setup,
    mut terminal: Terminal,
) -> io::Result<()> {
    let mut debugger = Debugger::new(executable, setup.limits, setup.arguments);
    let input_advice = match setup.input {
        Some(_) => None,
        None if terminal.is_interactive => Some("`restart` asks for the input again"),
        None => {
            // Standard input carries the script.
            debugger.end_input();
            Some("give the program its input with `--input FILE`")
        }
    };
    if terminal.is_interactive {
        terminal.say("`step` runs a line, `back` undoes it, and `help` lists the commands.\n")?;
    }
    let style = terminal.style();
    let driver = Driver::new(terminal, setup.input, setup.limits.time);
    let mut prompt = Prompt {
        executable,
        debugger,
        driver,
        height: 0,
        listed: None,
        displays: Displays::default(),
        input_advice,
        style,
    };
    let first_stop = prompt.go(Motion::Restart, 1);
    prompt.driver.terminal.say(&first_stop)?;
    prompt.converse()
}

impl Prompt<'_, '_> {
    fn converse(&mut self) -> io::Result<()> {
        let prompt = if self.executable.compilation.is_some() { "(cmc) " } else { "(cmvm) " };
        let mut repeated = String::new();
        loop {
            let vocabulary = self.driver.terminal.completes().then(|| self.vocabulary());
            let line = match self.driver.terminal.command(prompt, vocabulary)? {
                Typed::Line(line) if line.trim().is_empty() => repeated.clone(),
                Typed::Line(line) => line,
                Typed::Cancelled => continue,
                Typed::End => return Ok(()),
            };
            let (word, operands) = split_command(&line);
            self.style = self.driver.terminal.style();
            let answer = match DEBUGGER.find(word) {
                _ if word.is_empty() || word.starts_with('#') => continue,
                None => Err(self.unknown(word)),
                Some(command) if command.action == Action::Quit => return Ok(()),
                Some(command) => {
                    let answer = self.obey(command, operands);
                    if answer.is_ok() {
                        repeated = repetition(command.action, &line).to_owned();
                    }
                    answer
                }
            };
            let text = answer.unwrap_or_else(|message| self.style.error(&message));
            self.driver.terminal.say(&text)?;
        }
    }

    fn obey(&mut self, command: &Command, operands: &str) -> Answer {
        command.check(operands)?;
        let (frames, style) = (self.debugger.frames(), self.style);
        let count = || command.count(operands);
        match command.action {
            // As in gdb, these two concern the frame that the user is looking at.
            Action::Move(motion @ (Motion::Finish | Motion::ReverseFinish)) => {
                Ok(self.go(motion, self.height.saturating_add(count()?.unwrap_or(1))))
            }
            Action::Move(motion) => Ok(self.go(motion, count()?.unwrap_or(1))),
            Action::Until if operands.is_empty() => Ok(self.go(Motion::Until, 1)),
            Action::Until => {
                Ok(self.go(Motion::UntilPlace(self.debugger.lines().find(operands)?), 1))
            }
            Action::Retype => self.retype(),
            Action::Restart => Ok(self.go(Motion::Restart, 1)),
            Action::Break => self.set_breakpoint(operands, false),
            Action::BreakOnce => self.set_breakpoint(operands, true),
            Action::Watch => self.set_watch(operands),
            Action::Condition => self.set_condition(operands),
            Action::Disable => self.enable(operands, false),
            Action::Enable => self.enable(operands, true),
            Action::Delete => self.delete(operands),
            Action::Clear => self.clear(operands),
            Action::Info => self.info(operands),
            Action::Print => self.print(operands),
            Action::Display => self.display(operands),
            Action::Undisplay => self.undisplay(operands),
            Action::Set => self.set(operands),
            Action::Locals => Ok(self.locals()),
            Action::Globals => Ok(self.globals()),
            Action::Stack => Ok(draw::stack(frames, count()?, style)),
            Action::Heap => Ok(draw::heap(frames, style)),
            Action::Backtrace => Ok(self.backtrace(count()?)),
            Action::Up => self.climb(self.height.checked_add(count()?.unwrap_or(1))),
            Action::Down => self.climb(self.height.checked_sub(count()?.unwrap_or(1))),
            Action::Frame if operands.is_empty() => self.climb(Some(self.height)),
            Action::Frame => self.climb(operands.parse().ok()),
            Action::List => self.list(operands),
            Action::Asm => self.assembly(operands),
            Action::Help => DEBUGGER.help(operands),
            Action::Undo | Action::Quit => unreachable!("neither is the debugger's to obey"),
        }
    }

    fn go(&mut self, motion: Motion, count: usize) -> String {
        self.debugger.start(motion, count);
        self.driver.reset_clock();
        let stop = self.driver.run(&mut self.debugger);
        (self.height, self.listed) = (0, None);
        let by_instruction = matches!(
            motion,
            Motion::StepInstruction | Motion::NextInstruction | Motion::BackInstruction
        );
        self.report(&stop, by_instruction) + &self.displays_in_scope()
    }

    fn retype(&mut self) -> Answer {
        if !self.debugger.tape().has_typed_lines() {
            return Err("no input has been typed".to_owned());
        }
        Ok(self.go(Motion::Retype, 1) + "Go on, and the input is asked for again.\n")
    }

    /// What to say of a word that is no command.
    fn unknown(&self, word: &str) -> String {
        let begun: Vec<String> = DEBUGGER
            .starting_with(word)
            .iter()
            .filter_map(|it| it.name_starting(word))
            .map(quote)
            .collect();
        if !begun.is_empty() && self.scope().find(word).is_none() {
            return format!("{} could be {}", quote(word), list(&begun, "or"));
        }
        let advice = match suggestion(word, DEBUGGER.names()) {
            _ if self.scope().find(word).is_some() => format!("; did you mean `print {word}`?"),
            _ if word == "x" => "; `stack` and `heap` draw the memory".to_owned(),
            none if none.is_empty() => "; `help` lists them".to_owned(),
            near => near,
        };
        format!("{} is not a command{advice}", quote(word))
    }

    fn vocabulary(&self) -> Vocabulary {
        let variables = self.scope().variables().map(|it| it.0);
        let registers =
            REGISTERS.iter().map(|it| it.0).filter(|_| self.executable.compilation.is_none());
        Vocabulary {
            commands: DEBUGGER,
            takes_instructions: false,
            mnemonics: instruction_set().iter().map(|it| it.mnemonic).collect(),
            variables: variables.chain(registers).map(String::from).collect(),
            places: self.debugger.lines().names().iter().map(|it| it.0.to_owned()).collect(),
        }
    }

    /// The frame that the user is looking at.
    fn frame(&self) -> Frame {
        let frames = self.debugger.frames();
        frames.at(frames.depth() - self.height)
    }

    fn scope(&self) -> Scope<'_> {
        self.debugger.lines().scope(self.frame().pc)
    }

    fn viewer(&self) -> Viewer<'_> {
        Viewer { executable: self.executable, lines: self.debugger.lines(), style: self.style }
    }
}

/// What an empty line stands for after this one.
fn repetition(action: Action, line: &str) -> &str {
    use Action::*;
    match action {
        Move(Motion::Run) => "continue",
        List if line.trim_end().ends_with('-') => line,
        List => "list",
        Restart | Retype | Break | BreakOnce | Watch | Condition | Disable | Enable | Delete
        | Clear | Display | Undisplay | Set => "",
        _ => line,
    }
}
