//! A launched program: the requests that move it, its input, and what the client is told of a stop.

use std::io;

use cmvm::{Fault, Limits};

use super::Adapter;
use super::client::Next;
use super::code::frame;
use super::launch::Launch;
use super::protocol::{
    Body, Children, EvaluateArguments, Event, InputArguments, Request, StepArguments, Stopped,
    THREAD,
};
use super::variables::Variables;
use crate::cli::console::Status;
use crate::cli::debug::driver::give_more;
use crate::compiler::diagnostic::Diagnostic;
use crate::compiler::executable::Executable;
use crate::tools::debugger::{Answer, Cause, Debugger, Hit, Motion, Progress, Reason, Stop};
use crate::tools::inspect::explain;

/// Typed in the console, this ends the program's input.
const END_OF_INPUT: &str = "^D";
const NOT_STOPPED: &str = "the program is not stopped";

pub(super) struct Session<'a> {
    pub adapter: &'a mut Adapter,
    pub debugger: Debugger<'a>,
    launch: Launch,
    state: State,
    /// The motion that is under way, or was last.
    motion: Motion,
    variables: Variables,
    /// The fault that the program has stopped at, and its step.
    fault: Option<(Diagnostic, u64)>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// The client is still sending its breakpoints.
    Configuring,
    Running,
    WaitingForInput,
    Stopped,
    Over,
}

impl<'a> Session<'a> {
    pub fn new(adapter: &'a mut Adapter, executable: &'a Executable<'a>, launch: Launch) -> Self {
        let mut debugger = Debugger::new(executable, Limits::default(), launch.arguments.clone());
        debugger.lists_changes = false;
        if launch.is_debugging {
            adapter.breakpoints.set_all(&mut debugger, &mut adapter.client);
        }
        let (state, motion) = (State::Configuring, Motion::Restart);
        Session {
            adapter,
            debugger,
            launch,
            state,
            motion,
            variables: Variables::default(),
            fault: None,
        }
    }

    /// Takes turns between the program and the client, until the client has gone.
    pub fn serve(mut self) -> io::Result<()> {
        loop {
            if self.state == State::Configuring && self.adapter.is_configured {
                self.state = State::Running;
            }
            if self.state == State::Running {
                self.advance();
            }
            match self.adapter.client.next(self.state != State::Running)? {
                Next::Request(request) => {
                    let answer = self.answer(&request);
                    self.adapter.client.respond(&request, answer)?;
                }
                Next::Nothing => {}
                Next::Gone => return Ok(()),
            }
        }
    }

    fn answer(&mut self, request: &Request) -> Answer<Body> {
        let step = |by_line, by_instruction| -> Answer<Motion> {
            let granularity = request.arguments::<StepArguments>()?.granularity;
            Ok(if granularity.as_deref() == Some("instruction") { by_instruction } else { by_line })
        };
        match request.command.as_str() {
            _ if self.state == State::Over => self.adapter.answer(request, None),
            "continue" => self.start(Motion::Continue),
            "next" => self.start(step(Motion::Next, Motion::NextInstruction)?),
            "stepIn" => self.start(step(Motion::Step, Motion::StepInstruction)?),
            "stepOut" => self.start(Motion::Finish),
            "stepBack" => self.start(step(Motion::ReverseNext, Motion::BackInstruction)?),
            "reverseContinue" => self.start(Motion::ReverseContinue),
            "pause" => self.pause(),
            "input" => self.type_line(request.arguments::<InputArguments>()?.line.as_deref()),
            "stackTrace" => Ok(self.stack_trace(request.arguments()?)),
            "disassemble" => self.disassemble(request.arguments()?),
            "exceptionInfo" => self.exception_info(),
            "scopes" | "setVariable" | "setExpression" if self.state != State::Stopped => {
                Err(NOT_STOPPED.to_owned())
            }
            "scopes" => self.variables.scopes(request.arguments()?, &self.debugger),
            "variables" => self.variables.list(request.arguments()?, &self.debugger),
            "evaluate" => self.evaluate(request.arguments()?),
            "setVariable" => self.variables.set_variable(request.arguments()?, &mut self.debugger),
            "setExpression" => {
                self.variables.set_expression(request.arguments()?, &mut self.debugger)
            }
            "dataBreakpointInfo" => {
                self.variables.data_breakpoint_info(request.arguments()?, &self.debugger)
            }
            "launch" => Err("a program has been launched already".to_owned()),
            other => {
                if other == "terminate" {
                    self.state = State::Over;
                }
                let debugger = self.launch.is_debugging.then_some(&mut self.debugger);
                self.adapter.answer(request, debugger)
            }
        }
    }

    fn start(&mut self, motion: Motion) -> Answer<Body> {
        if self.state != State::Stopped {
            return Err(NOT_STOPPED.to_owned());
        }
        self.begin(motion);
        Ok(match motion {
            Motion::Continue => Body::Continue { all_threads_continued: true },
            _ => Body::Empty {},
        })
    }

    fn begin(&mut self, motion: Motion) {
        self.debugger.start(motion, 1);
        (self.state, self.motion) = (State::Running, motion);
        self.variables = Variables::default();
    }

    fn pause(&mut self) -> Answer<Body> {
        if let State::Running | State::WaitingForInput = self.state {
            let stop = self.debugger.interrupt();
            self.report(stop);
        }
        Ok(Body::Empty {})
    }

    /// Runs one slice of the motion.
    fn advance(&mut self) {
        let client = &mut self.adapter.client;
        match (self.debugger.advance(client), &mut self.launch.input) {
            (Progress::Running, _) => {}
            (Progress::Stopped(stop), _) => self.report(stop),
            (Progress::NeedsInput, Some(input)) => {
                if let Err(error) = give_more(input, &mut self.debugger) {
                    client.complain(format!("error: cannot read the input: {error}\n"));
                    self.exit(Status::Trouble);
                }
            }
            (Progress::NeedsInput, None) => {
                client.say(&format!(
                    "The program waits for input: type a line here, or {END_OF_INPUT} for no more."
                ));
                client.notify(Event::InputNeeded {});
                self.state = State::WaitingForInput;
            }
        }
    }

    fn type_line(&mut self, line: Option<&str>) -> Answer<Body> {
        if self.state != State::WaitingForInput {
            return Err("the program is not waiting for input".to_owned());
        }
        self.debugger.type_line(line);
        self.state = State::Running;
        Ok(Body::Empty {})
    }

    /// What is typed in the console may be the program's input, or an assignment.
    fn evaluate(&mut self, arguments: EvaluateArguments) -> Answer<Body> {
        let (text, is_typed) =
            (arguments.expression.as_str(), arguments.context.as_deref() == Some("repl"));
        if is_typed && self.state == State::WaitingForInput {
            self.type_line(Some(text).filter(|text| text.trim() != END_OF_INPUT))?;
            return Ok(Body::Evaluate { result: String::new(), children: Children::default() });
        }
        if self.state != State::Stopped {
            return Err(NOT_STOPPED.to_owned());
        }
        let (client, frame) =
            (&mut self.adapter.client, frame(arguments.frame_id, &self.debugger)?);
        if is_typed && self.debugger.looks_like_assignment(text, frame) {
            client.say("Here `=` compares; to assign, write `:=`.");
        } else if is_typed && text.contains(":=") && self.debugger.parse(text, frame).is_err() {
            let result = self.debugger.assign(text, frame)?.to_string();
            if client.traits.supports_invalidated_event == Some(true) {
                client.notify(Event::Invalidated { areas: ["variables"] });
            }
            return Ok(Body::Evaluate { result, children: Children::default() });
        }
        let (result, children) = self.variables.evaluate(text, frame, &self.debugger)?;
        Ok(Body::Evaluate { result, children })
    }

    fn report(&mut self, stop: Stop) {
        self.state = State::Stopped;
        let earlier_fault = self.fault.take().map(|(_, step)| step);
        if let Some(warning) = stop.warning {
            self.adapter.client.complain(warning.render(self.debugger.executable.source));
        }
        if let Some((function, result)) = stop.returned {
            let result = result.show(self.debugger.frames(), 16);
            self.adapter.client.say(&format!("{function} returned {result}"));
        }
        let stopped = match stop.reason {
            Reason::Ended => return self.exit(Status::Success),
            Reason::Fault(fault) => return self.report_fault(&fault, earlier_fault),
            Reason::Arrived if self.motion != Motion::Restart => stopped("step"),
            Reason::Arrived if !self.launch.stops_on_entry => return self.begin(Motion::Run),
            Reason::Arrived | Reason::Start => stopped("entry"),
            Reason::Interrupted => stopped("pause"),
            Reason::Hit(hits) => self.stopped_at(&hits),
        };
        self.adapter.client.notify(Event::Stopped(stopped));
    }

    fn stopped_at(&mut self, hits: &[Hit]) -> Stopped {
        let mut stopped = stopped("breakpoint");
        for hit in hits {
            if let Some((id, reason)) = self.adapter.breakpoints.find(hit.id) {
                stopped.reason = reason;
                stopped.hit_breakpoint_ids.push(id);
            }
            if let Cause::Changed { change, pc } = &hit.cause {
                let line = self.debugger.lines().at(*pc).line;
                self.adapter.client.say(&format!("{change}, set on line {line}"));
            }
            if let Some(why) = &hit.bad_condition {
                self.adapter
                    .client
                    .say(&format!("The breakpoint's condition cannot be worked out: {why}"));
            }
        }
        stopped
    }

    /// A fault stops the program, so that the user can look around or go back. Continuing into the
    /// same fault again ends it. `earlier` is the step of the fault that the motion began at.
    fn report_fault(&mut self, fault: &Fault, earlier: Option<u64>) {
        let (executable, machine) = (self.debugger.executable, self.debugger.machine());
        let (error, step) = (explain(executable, machine, fault), machine.steps());
        let is_repeated = earlier == Some(step) && !self.debugger.will_ask_again();
        if !is_repeated {
            self.adapter.client.complain(error.render(executable.source));
        }
        if !self.launch.is_debugging || (is_repeated && self.motion == Motion::Continue) {
            return self.exit(error.phase.into());
        }
        if self.debugger.will_ask_again() {
            self.adapter.client.say("Go on to type that line anew.");
        }
        let message = Some(error.message.clone());
        let stopped =
            Stopped { description: message.clone(), text: message, ..stopped("exception") };
        self.adapter.client.notify(Event::Stopped(stopped));
        self.fault = Some((error, step));
    }

    fn exception_info(&self) -> Answer<Body> {
        let (error, _) = self.fault.as_ref().ok_or("the program has not faulted")?;
        let mut description = error.message.clone();
        if let Some(help) = &error.help {
            description += &format!("\nhelp: {help}");
        }
        Ok(Body::ExceptionInfo { exception_id: error.code, description, break_mode: "always" })
    }

    /// The exit code is the one that `cmc run` would give.
    fn exit(&mut self, status: Status) {
        self.state = State::Over;
        self.adapter.client.notify(Event::Exited { exit_code: status as u8 });
        self.adapter.client.notify(Event::Terminated);
    }
}

fn stopped(reason: &'static str) -> Stopped {
    Stopped {
        reason,
        thread_id: THREAD,
        all_threads_stopped: true,
        description: None,
        text: None,
        hit_breakpoint_ids: Vec::new(),
    }
}
