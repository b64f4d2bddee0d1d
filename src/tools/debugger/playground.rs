//! The prompt at which instructions run as they are typed.
//!
//! The lines so far are a program, which runs until it passes its last instruction. For each new
//! line the whole is assembled and run again, silently up to where it had got. So labels, jumps
//! and calls mean just what they do in a file, and a line is undone by forgetting it.

use std::io;

use cmvm::{Dialect, Instruction, Limit, Limits, instruction_set};

use super::command::{Action, Command, PLAYGROUND, split};
use super::completion::Vocabulary;
use super::data::{REGISTERS, Scope};
use super::draw::{self, Style};
use super::terminal::Typed;
use super::time::{Halt, Position, Tape, Timeline};
use super::{Answer, Setup, Terminal};
use crate::compiler::diagnostic::{Diagnostic, count, list, nearest, quote};
use crate::compiler::executable::Executable;
use crate::compiler::options::Options;
use crate::compiler::source::{Source, Span};
use crate::compiler::text::visible;
use crate::tools::inspect::frames::Frames;
use crate::tools::inspect::{explain, trace};

/// Small enough that an endless loop ends at once, and that running everything again is quick.
pub(crate) const PLAYGROUND_LIMITS: Limits =
    Limits { steps: Some(10_000_000), time: None, memory: 1 << 30, output: Some(64 << 10) };

/// A line that runs more instructions than this is not traced.
const MOST_TRACED: usize = 16;
/// The assembler's codes for a label that is not defined, and for one that is defined again.
const UNDEFINED_LABEL: [&str; 2] = ["E0410", "W0402"];
const DUPLICATE_LABEL: &str = "W0401";

struct Playground<'t> {
    options: Options,
    limits: Limits,
    tape: Tape<'t>,
    lines: Vec<Line>,
    style: Style,
}

struct Line {
    text: String,
    /// How far the program has got with it. A line that waits for a label adds nothing.
    progress: Progress,
}

#[derive(Clone, Copy, Default)]
struct Progress {
    /// How many lines have run.
    lines: usize,
    steps: u64,
    position: Position,
    has_stopped: bool,
}

/// Takes instructions until the user leaves. `options` are those for assembly.
pub(crate) fn play(options: Options, setup: Setup, mut terminal: Terminal) -> io::Result<()> {
    if terminal.is_interactive {
        terminal
            .say("Type instructions, such as `pushi 6 pushi 7 mul`, or `help`. Ctrl-D leaves.\n")?;
    }
    let (style, tape) = (terminal.style(), Tape::new(terminal, setup.input));
    let mut playground =
        Playground { options, limits: setup.limits, tape, lines: Vec::new(), style };
    playground.converse()
}

impl Playground<'_> {
    fn converse(&mut self) -> io::Result<()> {
        loop {
            let prompt = if self.progress().lines < self.lines.len() { "... " } else { "vm> " };
            let vocabulary = self.tape.terminal.completes().then(|| self.vocabulary());
            let line = match self.tape.terminal.command(prompt, vocabulary)? {
                Typed::Line(line) => line,
                // Ctrl-C gives up waiting for a label.
                Typed::Cancelled => {
                    self.lines.truncate(self.progress().lines);
                    continue;
                }
                Typed::End => return Ok(()),
            };
            self.style = self.tape.terminal.style();
            let (word, operands) = split(&line);
            let text = match PLAYGROUND.find(word) {
                _ if word.is_empty() => continue,
                Some(command) if command.action == Action::Quit => return Ok(()),
                Some(command) => {
                    self.obey(command, operands).unwrap_or_else(|it| self.style.error(&it))
                }
                None => self.enter(&line),
            };
            self.tape.terminal.say(&text)?;
        }
    }

    fn obey(&mut self, command: &Command, operands: &str) -> Answer {
        command.check(operands)?;
        let style = self.style;
        match command.action {
            Action::Undo if self.lines.is_empty() => Err("there is nothing to undo".to_owned()),
            Action::Undo => self.take_back(command.count(operands)?.unwrap_or(1)),
            Action::Restart => {
                self.take_back(self.lines.len()).and(Ok("The stack is empty again.\n".into()))
            }
            Action::Stack => {
                self.look(|frames| Ok(draw::stack(frames, command.count(operands)?, style)))
            }
            Action::Heap => self.look(|frames| Ok(draw::heap(frames, style))),
            Action::Print => self.look(|frames| {
                let scope = Scope::at(frames.executable, 0, Span::default());
                draw::print(operands, scope, frames, frames.innermost(), style)
            }),
            Action::List => Ok(self.lines.iter().map(|it| visible(&it.text) + "\n").collect()),
            _ => PLAYGROUND.help(operands),
        }
    }

    fn take_back(&mut self, count: usize) -> Answer {
        let undone = self.lines.drain(self.lines.len().saturating_sub(count)..);
        let undone: String =
            undone.rev().map(|it| format!("Undone: {}\n", visible(&it.text))).collect();
        self.tape.erase_from(self.progress().position);
        let style = self.style;
        self.look(|frames| Ok(undone + &draw::stack(frames, None, style)))
    }

    fn progress(&self) -> Progress {
        self.lines.last().map(|line| line.progress).unwrap_or_default()
    }

    fn source<'a>(lines: impl Iterator<Item = &'a str>) -> Source {
        Source::from_text("<typed>".to_owned(), lines.flat_map(|line| [line, "\n"]).collect())
    }

    /// The lines that have run.
    fn source_run(&self) -> Source {
        Self::source(self.lines[..self.progress().lines].iter().map(|it| &*it.text))
    }

    /// Shows `view` the machine as the lines that have run left it.
    fn look(&mut self, view: impl FnOnce(Frames) -> Answer) -> Answer {
        let (source, progress) = (self.source_run(), self.progress());
        let executable = Executable::new(&source, self.options).expect("these lines have run");
        let mut timeline = Timeline::new(&executable, &mut self.tape, self.limits, Vec::new());
        timeline.travel(progress.steps).map_err(|_| "interrupted")?;
        view(timeline.frames())
    }

    /// Takes a line of assembly, and keeps it unless it is wrong or faults.
    fn enter(&mut self, text: &str) -> String {
        let source = Self::source(self.lines.iter().map(|it| &*it.text).chain([text]));
        let assembled = Executable::new(&source, self.options);
        let remarks = assembled.as_ref().map_or_else(|errors| errors, |it| &it.warnings);
        let (missing, others): (Vec<_>, Vec<_>) =
            remarks.iter().partition(|it| UNDEFINED_LABEL.contains(&it.code));
        // A second definition would change what the earlier lines have done.
        if let Some(mistake) = others.iter().find(|it| it.is_error() || it.code == DUPLICATE_LABEL)
        {
            return self.mistake(mistake, &source, text);
        }
        let before = self.progress();
        let (progress, answer) = match &assembled {
            _ if before.has_stopped => {
                return self
                    .style
                    .error("the program has run `stop`; `undo` or `restart` to go on");
            }
            Ok(executable) if missing.is_empty() => match self.run(executable, before) {
                Ok(outcome) => outcome,
                Err(message) => {
                    self.tape.erase_from(before.position);
                    return message;
                }
            },
            _ if before.lines < self.lines.len() => (before, String::new()),
            _ => {
                let labels: Vec<String> = missing
                    .iter()
                    .map(|it| quote(&format!("{}:", source.slice(it.span))))
                    .collect();
                (
                    before,
                    format!(
                        "Nothing runs until you type {}; `undo` gives up.\n",
                        list(&labels, "and")
                    ),
                )
            }
        };
        self.lines.push(Line { text: text.to_owned(), progress });
        answer
    }

    fn mistake(&self, mistake: &Diagnostic, source: &Source, text: &str) -> String {
        if mistake.code == DUPLICATE_LABEL {
            return self.style.error(&format!("{}; choose another name", mistake.message));
        }
        let command =
            nearest(split(text).0, PLAYGROUND.names()).filter(|_| mistake.position(source).1 == 1);
        let help = command.map(|name| format!("did you mean the command `{name}`?"));
        self.style.fault(
            mistake.code,
            &mistake.message,
            help.as_deref().or(mistake.help.as_deref()),
        )
    }

    /// Runs what is new in the program. Either way, it gives what to say.
    fn run(&mut self, executable: &Executable, before: Progress) -> Answer<(Progress, String)> {
        let (program, style) = (&executable.program, self.style);
        let stops: Vec<bool> =
            program.instructions().iter().map(|it| *it == Instruction::Stop).collect();
        let mut timeline = Timeline::new(executable, &mut self.tape, self.limits, Vec::new());
        let (mut traced, mut has_stopped) = (Vec::new(), false);
        let mut outcome = timeline.travel(before.steps);
        while outcome.is_ok() && !timeline.machine().is_finished() {
            let (pc, is_traced) = (timeline.machine().pc(), traced.len() <= MOST_TRACED);
            has_stopped = stops[pc];
            outcome = timeline.run(&stops, if is_traced { timeline.steps() + 1 } else { u64::MAX });
            if is_traced && outcome.is_ok() {
                let stack = trace::stack_top(timeline.machine());
                traced.push(
                    style.faint(&format!("  {:16} {stack}", visible(&program.show(pc)))) + "\n",
                );
            }
        }
        let steps = timeline.steps().saturating_sub(before.steps) as usize;
        let trace = match steps {
            1 if outcome.is_ok() => String::new(),
            0..=MOST_TRACED => traced.concat(),
            _ => format!("Ran {}.\n", count(steps, "instruction")),
        };
        if let Err(halt) = outcome {
            return Err(trace + &failure(halt, timeline.frames(), style) + "The line is undone.\n");
        }
        let progress = Progress {
            lines: self.lines.len() + 1,
            steps: timeline.steps(),
            position: timeline.position(),
            has_stopped,
        };
        let stack =
            if steps > 0 { draw::stack(timeline.frames(), None, style) } else { String::new() };
        Ok((progress, trace + &stack))
    }

    fn vocabulary(&self) -> Vocabulary {
        let source = self.source_run();
        let program = Executable::new(&source, self.options).expect("these lines have run").program;
        let is_ours = program.dialect() == Dialect::Cmc;
        let instructions = instruction_set().iter().filter(|it| is_ours || !it.cmc_only);
        Vocabulary {
            commands: PLAYGROUND,
            takes_instructions: true,
            mnemonics: instructions.map(|it| it.mnemonic).collect(),
            variables: REGISTERS.iter().map(|it| it.0.to_owned()).collect(),
            places: program.labels().map(|it| it.0.to_owned()).collect(),
        }
    }
}

fn failure(halt: Halt, frames: Frames, style: Style) -> String {
    match halt {
        Halt::Fault(fault) => {
            let error = explain(frames.executable, frames.machine, &fault);
            style.fault(error.code, &error.message, error.help.as_deref())
        }
        Halt::TimedOut(time) => style.error(&Limit::Time(time).to_string()),
        Halt::Interrupted | Halt::Ended => "Interrupted.\n".to_owned(),
    }
}
