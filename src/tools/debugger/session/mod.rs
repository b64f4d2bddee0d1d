//! The debugger's loop: read a command, obey it, and say what came of it.

mod inspect;
mod report;

use std::io;

use cmvm::instruction_set;

use super::command::{Action, Command, DEBUGGER, Motion, split, suggestion};
use super::completion::Vocabulary;
use super::data::{REGISTERS, Scope};
use super::draw::{self, Style, Viewer};
use super::lines::{Lines, Place};
use super::terminal::Typed;
use super::time::{Arrival, Mover, Stops, Tape, Timeline, Watch};
use super::{Answer, Setup, Terminal};
use crate::compiler::diagnostic::{list, quote};
use crate::compiler::executable::Executable;
use crate::tools::inspect::frames::{Frame, Frames};

/// A machine larger than this is not copied just to say what a command changes.
const MOST_BYTES_COMPARED: u64 = 128 << 20;

struct Session<'a, 't> {
    executable: &'a Executable<'a>,
    lines: Lines<'a>,
    timeline: Timeline<'a, 't>,
    stops: Stops,
    /// The step at which the first line is reached.
    origin: u64,
    /// How many frames `up` has climbed.
    height: usize,
    /// The line at which another `list` goes on.
    next_listed: Option<usize>,
    /// What to do if the program faults for the input that it has, or lacks.
    input_advice: Option<&'static str>,
    style: Style,
}

/// Debugs a program until the user leaves.
pub(crate) fn debug(
    executable: &Executable,
    setup: Setup,
    mut terminal: Terminal,
) -> io::Result<()> {
    let (style, is_interactive) = (terminal.style(), terminal.is_interactive);
    let lacks_input = setup.input.is_none() && !is_interactive;
    let input_advice = setup.input.is_none().then_some(match is_interactive {
        true => "`restart` asks for the input again",
        false => "give the program its input with `--input FILE`",
    });
    let input = if lacks_input { Some(Box::new(io::empty()) as _) } else { setup.input };
    if is_interactive {
        terminal.say("`step` runs a line, `back` undoes it, and `help` lists the commands.\n")?;
    }
    let mut tape = Tape::new(terminal, input);
    let mut session = Session {
        executable,
        lines: Lines::new(executable),
        timeline: Timeline::new(executable, &mut tape, setup.limits, setup.arguments),
        stops: Stops::default(),
        origin: 0,
        height: 0,
        next_listed: None,
        input_advice,
        style,
    };
    let first_stop = session.restart();
    session.timeline.tape.terminal.say(&first_stop)?;
    session.converse()
}

impl Session<'_, '_> {
    fn converse(&mut self) -> io::Result<()> {
        let prompt = if self.executable.compilation.is_some() { "(cmc) " } else { "(cmvm) " };
        let mut repeated = String::new();
        loop {
            let vocabulary = self.timeline.tape.terminal.completes().then(|| self.vocabulary());
            let line = match self.timeline.tape.terminal.command(prompt, vocabulary)? {
                Typed::Line(line) if line.trim().is_empty() => repeated.clone(),
                Typed::Line(line) => line,
                Typed::Cancelled => continue,
                Typed::End => return Ok(()),
            };
            let (word, operands) = split(&line);
            self.style = self.timeline.tape.terminal.style();
            let answer = match DEBUGGER.find(word) {
                _ if word.is_empty() || word.starts_with('#') => continue,
                None => Err(self.unknown(word)),
                Some(command) if command.action == Action::Quit => return Ok(()),
                Some(command) => self.obey(command, operands).inspect(|_| {
                    repeated = match command.action {
                        Action::Break | Action::Watch | Action::Delete | Action::Restart => "",
                        Action::List => "list",
                        _ => &line,
                    }
                    .to_owned();
                }),
            };
            let text = answer.unwrap_or_else(|message| self.style.error(&message));
            self.timeline.tape.terminal.say(&text)?;
        }
    }

    fn obey(&mut self, command: &Command, operands: &str) -> Answer {
        command.check(operands)?;
        let (frames, style) = (self.timeline.frames(), self.style);
        let count = || command.count(operands);
        match command.action {
            Action::Move(motion) => Ok(self.go(motion, count()?.unwrap_or(1))),
            Action::Restart => Ok(self.restart()),
            Action::Break => self.set_breakpoint(operands),
            Action::Watch => {
                let watch = Watch::new(operands, self.scope(), frames, self.frame())?;
                Ok(self.stops.add_watch(watch))
            }
            Action::Delete => self.stops.delete(operands),
            Action::Info => self.info(operands),
            Action::Print => draw::print(operands, self.scope(), frames, self.frame(), style),
            Action::Locals => Ok(self.locals()),
            Action::Globals => Ok(self.globals()),
            Action::Stack => Ok(draw::stack(frames, count()?, style)),
            Action::Heap => Ok(draw::heap(frames, style)),
            Action::Backtrace => Ok(self.backtrace(count()?)),
            Action::Up => self.climb(self.height.checked_add(count()?.unwrap_or(1))),
            Action::Down => self.climb(self.height.checked_sub(count()?.unwrap_or(1))),
            Action::List => self.list(operands),
            Action::Asm => self.assembly(operands),
            Action::Help => DEBUGGER.help(operands),
            Action::Undo | Action::Quit => unreachable!("neither is the debugger's to obey"),
        }
    }

    fn go(&mut self, motion: Motion, count: usize) -> String {
        let machine = self.timeline.machine();
        let before = (machine.peak_memory() <= MOST_BYTES_COMPARED).then(|| machine.clone());
        let frames = self.timeline.frames();
        let left = frames.at((frames.depth() + 1).saturating_sub(count).max(1).min(frames.depth()));
        self.timeline.begin_command();
        let Session { timeline, lines, stops, origin, .. } = self;
        let arrival = Mover { timeline, lines, stops, origin: *origin }.go(motion, count).err();
        (self.height, self.next_listed) = (0, None);

        let has_returned = motion == Motion::Finish && arrival.is_none();
        let result = has_returned.then(|| self.result_of(left)).flatten().unwrap_or_default();
        let before = before.as_ref().map(|machine| Frames::new(self.executable, machine));
        let by_instruction = matches!(motion, Motion::StepInstruction | Motion::BackInstruction);
        result + &self.report(before, arrival, by_instruction)
    }

    /// Runs a new machine up to the first line.
    fn restart(&mut self) -> String {
        self.timeline.restart();
        self.timeline.begin_command();
        let halt = match self.lines.is_stop(0) {
            true => None,
            false => self.timeline.run(&self.lines.stops, u64::MAX).err(),
        };
        (self.origin, self.height, self.next_listed) = (self.timeline.steps(), 0, None);
        self.report(None, halt.map(Arrival::Halted), false)
    }

    fn set_breakpoint(&mut self, operands: &str) -> Answer {
        let is_if = |text: &str| {
            text.strip_prefix("if").is_some_and(|rest| {
                rest.is_empty() || rest.starts_with(|c: char| c.is_whitespace() || c == '(')
            })
        };
        let (place, rest) = if is_if(operands) { ("", operands) } else { split(operands) };
        if !rest.is_empty() && !is_if(rest) {
            return Err(format!("expected `if` after the place, but found {}", quote(rest)));
        }
        let place = match place {
            "" => Place::Instruction(self.frame().pc),
            _ => self.lines.find(place)?,
        };
        let condition = rest.strip_prefix("if").map(str::trim);
        self.stops.add_breakpoint(self.executable, &self.lines, place, condition)
    }

    /// What to say of a word that is no command.
    fn unknown(&self, word: &str) -> String {
        let begun: Vec<String> =
            DEBUGGER.starting_with(word).iter().map(|it| quote(it.name())).collect();
        if !begun.is_empty() {
            return format!("{} could be {}", quote(word), list(&begun, "or"));
        }
        let advice = match suggestion(word, DEBUGGER.names()) {
            _ if self.scope().find(word).is_some() => format!("; did you mean `print {word}`?"),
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
            places: self.lines.names().map(|it| it.0.to_owned()).collect(),
        }
    }

    /// The frame that the user is looking at.
    fn frame(&self) -> Frame {
        let frames = self.timeline.frames();
        frames.at(frames.depth() - self.height)
    }

    fn scope(&self) -> Scope<'_> {
        let pc = self.frame().pc;
        Scope::at(self.executable, pc, self.lines.at(pc).span)
    }

    fn viewer(&self) -> Viewer<'_> {
        Viewer { executable: self.executable, lines: &self.lines, style: self.style }
    }
}
