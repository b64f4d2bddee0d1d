//! The breakpoints that the client has asked for.
//!
//! A client may send them before it launches a program, and wants an id even for one that cannot
//! be set. So they have ids of their own here, and each is set in the debugger once there is one.

use super::client::Client;
use super::code::address;
use super::protocol::{
    self, Body, BreakpointList, DataBreakpoint, Event, FunctionBreakpoint, InstructionBreakpoint,
    Request, SetBreakpointsArguments,
};
use crate::tools::debugger::{Answer, Debugger, Place};

#[derive(Default)]
pub(super) struct Breakpoints {
    all: Vec<Breakpoint>,
    /// How many there have been, so that no id is used twice.
    made: usize,
}

struct Breakpoint {
    id: usize,
    group: Group,
    wish: Wish,
    /// Its id in the debugger and its line, or why it is not set.
    outcome: Answer<(usize, Option<usize>)>,
}

/// The breakpoints that one request replaces.
#[derive(Clone, PartialEq)]
enum Group {
    /// Those on the lines of the file with this path.
    File(String),
    Functions,
    Instructions,
    Data,
}

#[derive(PartialEq)]
struct Wish {
    target: Target,
    condition: Option<String>,
}

#[derive(PartialEq)]
enum Target {
    Line(usize),
    /// A function or a label.
    Name(String),
    Instruction {
        reference: String,
        offset: i64,
    },
    /// What [`data_id`] makes.
    Data(String),
}

/// The name by which a client asks to watch an expression, as the frame at `depth` sees it.
pub(super) fn data_id(expression: &str, depth: usize) -> String {
    format!("{depth}:{expression}")
}

impl Breakpoints {
    /// Answers one of the four requests that replace a group of breakpoints.
    pub fn replace(
        &mut self,
        request: &Request,
        mut debugger: Option<&mut Debugger>,
        client: &Client,
    ) -> Answer<Body> {
        let (group, wishes) = wishes(request, client)?;
        let mut old: Vec<Breakpoint> = self.all.extract_if(.., |it| it.group == group).collect();
        let mut breakpoints = Vec::new();
        for wish in wishes {
            // One that is asked for again stays as it is, since a watch's frame may be gone by now.
            let mut breakpoint = match old.iter().position(|it| it.wish == wish) {
                Some(index) => old.remove(index),
                None => {
                    self.made += 1;
                    let outcome = Err("no program is being debugged".to_owned());
                    Breakpoint { id: self.made, group: group.clone(), wish, outcome }
                }
            };
            if breakpoint.outcome.is_err()
                && let Some(debugger) = debugger.as_deref_mut()
            {
                breakpoint.outcome = breakpoint.set_in(debugger);
            }
            breakpoints.push(breakpoint.describe(client));
            self.all.push(breakpoint);
        }
        for breakpoint in old {
            if let (Ok((id, _)), Some(debugger)) = (breakpoint.outcome, debugger.as_deref_mut()) {
                debugger.remove_breakpoint(id);
            }
        }
        Ok(Body::Breakpoints { breakpoints })
    }

    /// Sets those that came before the launch, and tells the client what became of them.
    pub fn set_all(&mut self, debugger: &mut Debugger, client: &mut Client) {
        for breakpoint in &mut self.all {
            breakpoint.outcome = breakpoint.set_in(debugger);
            let breakpoint = breakpoint.describe(client);
            client.notify(Event::Breakpoint { reason: "changed", breakpoint });
        }
    }

    /// For one of the debugger's ids, the client's, and the protocol's reason for a stop there.
    pub fn find(&self, id: usize) -> Option<(usize, &'static str)> {
        let breakpoint =
            self.all.iter().find(|it| matches!(it.outcome, Ok((own, _)) if own == id))?;
        let reason = match breakpoint.group {
            Group::File(_) => "breakpoint",
            Group::Functions => "function breakpoint",
            Group::Instructions => "instruction breakpoint",
            Group::Data => "data breakpoint",
        };
        Some((breakpoint.id, reason))
    }
}

impl Breakpoint {
    fn set_in(&self, debugger: &mut Debugger) -> Answer<(usize, Option<usize>)> {
        // Two paths that differ may lead to one file. The program's own may have been deleted since.
        let program = debugger.executable.source.name();
        if let Group::File(path) = &self.group
            && path != program
            && !same_file::is_same_file(path, program).unwrap_or(false)
        {
            return Err("this file is not the program that is being debugged".to_owned());
        }
        let condition = self.wish.condition.as_deref().filter(|text| !text.trim().is_empty());
        let place = match &self.wish.target {
            Target::Line(line) => debugger.lines().find_line(*line)?,
            Target::Name(name) => debugger.lines().find(name)?,
            Target::Instruction { reference, offset } => {
                let pc = address(reference)?.saturating_add(*offset);
                Place::Instruction(pc.try_into().unwrap_or(usize::MAX))
            }
            Target::Data(id) => {
                let (depth, expression) = id.split_once(':').unwrap_or_default();
                let depth = depth.parse().ok().filter(|&depth| depth <= debugger.frames().depth());
                let frame = debugger.frames().at(depth.ok_or("that variable's call has returned")?);
                return Ok((debugger.add_watch(expression, condition, frame)?.id, None));
            }
        };
        let breakpoint = debugger.add_breakpoint(place, condition)?;
        Ok((breakpoint.id, breakpoint.line()))
    }

    fn describe(&self, client: &Client) -> protocol::Breakpoint {
        let (line, message) = match &self.outcome {
            Ok((_, line)) => (line.map(|line| client.line(line)), None),
            Err(message) => (None, Some(message.clone())),
        };
        protocol::Breakpoint { id: self.id, verified: message.is_none(), line, message }
    }
}

fn wishes(request: &Request, client: &Client) -> Answer<(Group, Vec<Wish>)> {
    let mut wishes = Vec::new();
    let mut add = |target, condition| wishes.push(Wish { target, condition });
    let group = match request.command.as_str() {
        "setFunctionBreakpoints" => {
            for it in request.arguments::<BreakpointList<FunctionBreakpoint>>()?.breakpoints {
                add(Target::Name(it.name), it.condition);
            }
            Group::Functions
        }
        "setInstructionBreakpoints" => {
            for it in request.arguments::<BreakpointList<InstructionBreakpoint>>()?.breakpoints {
                let (reference, offset) = (it.instruction_reference, it.offset.unwrap_or(0));
                add(Target::Instruction { reference, offset }, it.condition);
            }
            Group::Instructions
        }
        "setDataBreakpoints" => {
            for it in request.arguments::<BreakpointList<DataBreakpoint>>()?.breakpoints {
                add(Target::Data(it.data_id), it.condition);
            }
            Group::Data
        }
        _ => {
            let arguments: SetBreakpointsArguments = request.arguments()?;
            for it in arguments.breakpoints {
                add(Target::Line(it.line.saturating_add(1 - client.first_line())), it.condition);
            }
            Group::File(arguments.source.path.unwrap_or_default())
        }
    };
    Ok((group, wishes))
}
