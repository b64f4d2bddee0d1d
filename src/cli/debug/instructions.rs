//! The prompt at which instructions run as they are typed.
//!
//! The lines so far are a program, which runs until it passes its last instruction. For each new
//! line the whole is assembled and run again, silently up to where it had got. So labels, jumps
//! and calls mean just what they do in a file, and a line is undone by forgetting it.

use std::io;

use cmvm::{Dialect, Instruction, Limits, instruction_set};

use super::Setup;
use super::command::{Action, Command, split, split_command};
use super::completion::Vocabulary;
use super::draw::{self, Style};
use super::driver::Driver;
use super::table::INSTRUCTION_PROMPT;
use super::terminal::{Terminal, Typed};
use crate::compiler::diagnostic::{Diagnostic, count, list, nearest, quote};
use crate::compiler::executable::Executable;
use crate::compiler::options::Options;
use crate::compiler::source::Source;
use crate::compiler::text::visible;
use crate::tools::debugger::{
    Answer, Debugger, Motion, Place, Position, REGISTERS, Reason, Stop, Tape,
};
use crate::tools::inspect::{explain, trace};

/// Small enough that an endless loop ends at once, and that running everything again is quick.
pub(super) const DEFAULT_LIMITS: Limits =
    Limits { steps: Some(10_000_000), time: None, memory: 1 << 30, output: Some(64 << 10) };

/// A line that runs more instructions than this is not traced.
const MOST_TRACED: usize = 16;
/// The assembler's codes for a label that is not defined, and for one that is defined again.
const UNDEFINED_LABEL: [&str; 2] = ["E0410", "W0402"];
const DUPLICATE_LABEL: &str = "W0401";

struct InstructionPrompt<'t> {
    options: Options,
    limits: Limits,
    driver: Driver<'t>,
    /// The input and output of the lines so far, which each new run of them takes over.
    tape: Tape,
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
    /// Whether the program has run `stop`, after which no line can run.
    has_stopped: bool,
}

/// Takes instructions until the user leaves. `options` are those for assembly.
pub(super) fn converse(options: Options, setup: Setup, mut terminal: Terminal) -> io::Result<()> {
    if terminal.is_interactive {
        terminal
            .say("Type instructions, such as `pushi 6 pushi 7 mul`, or `help`. Ctrl-D leaves.\n")?;
    }
    let (style, limits) = (terminal.style(), setup.limits);
    let driver = Driver::new(terminal, setup.input, limits.time);
    InstructionPrompt { options, limits, driver, tape: Tape::default(), lines: Vec::new(), style }
        .converse()
}

impl InstructionPrompt<'_> {
    fn converse(&mut self) -> io::Result<()> {
        loop {
            let prompt = if self.progress().lines < self.lines.len() { "... " } else { "vm> " };
            let vocabulary = self.driver.terminal.completes().then(|| self.vocabulary());
            let line = match self.driver.terminal.command(prompt, vocabulary)? {
                Typed::Line(line) => line,
                // Ctrl-C gives up waiting for a label.
                Typed::Cancelled => {
                    self.lines.truncate(self.progress().lines);
                    continue;
                }
                Typed::End => return Ok(()),
            };
            self.style = self.driver.terminal.style();
            let (word, operands) = split_command(&line);
            let text = match INSTRUCTION_PROMPT.find(word) {
                _ if word.is_empty() => continue,
                Some(command) if command.action == Action::Quit => return Ok(()),
                Some(command) => {
                    self.obey(command, operands).unwrap_or_else(|it| self.style.error(&it))
                }
                None => self.enter(&line),
            };
            self.driver.terminal.say(&text)?;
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
                let most = command.count(operands)?;
                self.look(|debugger| Ok(draw::stack(debugger.frames(), most, style)))
            }
            Action::Heap => self.look(|debugger| Ok(draw::heap(debugger.frames(), style))),
            Action::Print => self.look(|debugger| {
                draw::print(operands, debugger, debugger.frames().innermost(), style)
            }),
            Action::List => Ok(self.lines.iter().map(|it| visible(&it.text) + "\n").collect()),
            _ => INSTRUCTION_PROMPT.help(operands),
        }
    }

    fn take_back(&mut self, count: usize) -> Answer {
        let undone = self.lines.drain(self.lines.len().saturating_sub(count)..);
        let undone: String =
            undone.rev().map(|it| format!("Undone: {}\n", visible(&it.text))).collect();
        self.forget_future();
        let style = self.style;
        self.look(|debugger| Ok(undone + &draw::stack(debugger.frames(), None, style)))
    }

    /// Forgets what was typed and printed after the last line that is kept.
    fn forget_future(&mut self) {
        let Progress { steps, mut position, .. } = self.progress();
        self.tape.forget_future(steps, &mut position);
    }

    fn progress(&self) -> Progress {
        self.lines.last().map(|line| line.progress).unwrap_or_default()
    }

    /// The lines as one program.
    fn source<'a>(lines: impl Iterator<Item = &'a str>) -> Source {
        Source::from_text("<typed>".to_owned(), lines.flat_map(|line| [line, "\n"]).collect())
    }

    /// The lines that have run.
    fn source_run(&self) -> Source {
        Self::source(self.lines[..self.progress().lines].iter().map(|it| &*it.text))
    }

    /// Shows `view` the machine as the lines that have run left it.
    fn look(&mut self, view: impl FnOnce(&Debugger) -> Answer) -> Answer {
        let source = self.source_run();
        let executable = Executable::new(&source, self.options).expect("these lines have run");
        let mut debugger = self.debugger(&executable);
        match self.go(&mut debugger, Motion::ToStep(self.progress().steps)).reason {
            Reason::Interrupted => Err("interrupted".to_owned()),
            _ => view(&debugger),
        }
    }

    fn debugger<'a>(&mut self, executable: &'a Executable<'a>) -> Debugger<'a> {
        self.driver.reset_clock();
        let mut debugger = Debugger::new(executable, self.limits, Vec::new());
        debugger.lists_changes = false;
        debugger
    }

    /// Makes one motion, for which the debugger is lent the tape.
    fn go(&mut self, debugger: &mut Debugger, motion: Motion) -> Stop {
        std::mem::swap(debugger.tape(), &mut self.tape);
        debugger.start(motion, 1);
        let stop = self.driver.run(debugger);
        std::mem::swap(debugger.tape(), &mut self.tape);
        stop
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
                    self.forget_future();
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

    /// An error in a line. A wrong first word may be a slip for a command.
    fn mistake(&self, mistake: &Diagnostic, source: &Source, text: &str) -> String {
        if mistake.code == DUPLICATE_LABEL {
            return self.style.error(&format!("{}; choose another name", mistake.message));
        }
        let command = nearest(split(text).0, INSTRUCTION_PROMPT.names())
            .filter(|_| mistake.position(source).1 == 1);
        let help = command.map(|name| format!("did you mean the command `{name}`?"));
        self.style.fault(
            mistake.code,
            &mistake.message,
            help.as_deref().or(mistake.help.as_deref()),
        )
    }

    /// Runs what is new in the program. Both the result and the error have the text to show.
    fn run(&mut self, executable: &Executable, before: Progress) -> Answer<(Progress, String)> {
        let (program, style) = (&executable.program, self.style);
        let mut debugger = self.debugger(executable);
        // Running `stop` and passing the last instruction both end a program. A breakpoint on each
        // `stop` tells them apart.
        for (pc, instruction) in program.instructions().iter().enumerate() {
            if *instruction == Instruction::Stop {
                debugger.add_breakpoint(Place::Instruction(pc), None)?;
            }
        }
        let (mut traced, mut warnings, mut has_stopped) = (Vec::new(), String::new(), false);
        let mut reason = self.go(&mut debugger, Motion::ToStep(before.steps)).reason;
        while let Reason::Arrived | Reason::Hit(_) = reason
            && !debugger.machine().is_finished()
        {
            let (pc, is_traced) = (debugger.machine().pc(), traced.len() <= MOST_TRACED);
            has_stopped = program.instructions()[pc] == Instruction::Stop;
            let motion = if is_traced { Motion::StepInstruction } else { Motion::Continue };
            let stop = self.go(&mut debugger, motion);
            if let Some(warning) = &stop.warning {
                warnings += &style.warning(warning, executable.source);
            }
            reason = stop.reason;
            if is_traced && !matches!(reason, Reason::Fault(_) | Reason::Interrupted) {
                let (instruction, stack) =
                    (visible(&program.show(pc)), trace::stack_top(debugger.machine()));
                traced.push(style.faint(&format!("  {instruction:16} {stack}")) + "\n");
            }
        }

        let failure = self.failure(&reason, &debugger);
        let steps = debugger.machine().steps().saturating_sub(before.steps) as usize;
        let trace = match steps {
            1 if failure.is_none() => String::new(),
            0..=MOST_TRACED => traced.concat(),
            _ => format!("Ran {}.\n", count(steps, "instruction")),
        };
        if let Some(failure) = failure {
            return Err(trace + &failure + "The line is undone.\n");
        }
        let progress = Progress {
            lines: self.lines.len() + 1,
            steps: debugger.machine().steps(),
            position: debugger.position(),
            has_stopped,
        };
        let stack =
            if steps > 0 { draw::stack(debugger.frames(), None, style) } else { String::new() };
        Ok((progress, trace + &warnings + &stack))
    }

    /// What to say if a run has stopped before its end.
    fn failure(&self, reason: &Reason, debugger: &Debugger) -> Option<String> {
        match (reason, &self.driver.trouble) {
            (Reason::Fault(fault), _) => {
                let error = explain(debugger.executable, debugger.machine(), fault);
                Some(self.style.fault(error.code, &error.message, error.help.as_deref()))
            }
            (Reason::Interrupted, Some(trouble)) => Some(self.style.error(trouble)),
            (Reason::Interrupted, None) => Some("Interrupted.\n".to_owned()),
            _ => None,
        }
    }

    fn vocabulary(&self) -> Vocabulary {
        let source = self.source_run();
        let program = Executable::new(&source, self.options).expect("these lines have run").program;
        let is_ours = program.dialect() == Dialect::Cmc;
        let instructions = instruction_set().iter().filter(|it| is_ours || !it.cmc_only);
        Vocabulary {
            commands: INSTRUCTION_PROMPT,
            takes_instructions: true,
            mnemonics: instructions.map(|it| it.mnemonic).collect(),
            variables: REGISTERS.iter().map(|it| it.0.to_owned()).collect(),
            places: program.labels().map(|it| it.0.to_owned()).collect(),
        }
    }
}
