//! `cmc dap`: the debugger for editors, through the Debug Adapter Protocol.
//!
//! One thread only reads messages. The other answers them, and while the program runs it takes
//! turns between a slice of the motion and a look for a message, so `pause` is always heard.

mod breakpoints;
mod client;
mod code;
mod launch;
mod protocol;
mod session;
mod variables;

use std::io;
use std::sync::mpsc;

use anyhow::{Context, Result};

use super::refuse_optimising;
use crate::cli::console::{Console, Status};
use crate::cli::lsp::transport::{self, Incoming};
use crate::compiler::diagnostic::quote;
use crate::compiler::options::Options;
use crate::compiler::stack_room;
use crate::tools::debugger::{Answer, Debugger};
use breakpoints::Breakpoints;
use client::{Client, Next};
use launch::Launch;
use protocol::{Body, CAPABILITIES, Event, InitializeArguments, Request, THREAD, Thread};
use session::Session;

/// The messages that may wait for their answers before reading pauses.
const MOST_WAITING: usize = 64;

pub(super) fn serve(options: Options, console: &mut Console) -> Result<Status> {
    refuse_optimising(options)?;
    let (sender, receiver) = mpsc::sync_channel(MOST_WAITING);
    let answering = std::thread::Builder::new()
        .stack_size(stack_room::FOR_COMPILING)
        .spawn(move || Adapter::new(Client::new(receiver, Box::new(io::stdout()))).serve(options))
        .context("cannot start a thread")?;
    loop {
        let incoming = transport::read(console.input).context("cannot read a message")?;
        let is_last = match &incoming {
            Incoming::Message(message) => is_disconnect(message),
            Incoming::Malformed(_) => false,
            Incoming::End => true,
        };
        if sender.send(incoming).is_err() || is_last {
            break;
        }
    }
    drop(sender);
    let outcome = answering.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    outcome.context("cannot write a message")?;
    Ok(Status::Success)
}

fn is_disconnect(message: &serde_json::Value) -> bool {
    message["type"] == "request" && message["command"] == "disconnect" && message["seq"].is_i64()
}

/// What there is before a program is launched, and stays afterwards.
struct Adapter {
    client: Client,
    breakpoints: Breakpoints,
    /// Whether the client has sent all its breakpoints, so that the program may start.
    is_configured: bool,
}

impl Adapter {
    fn new(client: Client) -> Adapter {
        Adapter { client, breakpoints: Breakpoints::default(), is_configured: false }
    }

    /// Answers requests until one launches a program, whose session then takes over.
    fn serve(mut self, options: Options) -> io::Result<()> {
        loop {
            let request = match self.client.next(true)? {
                Next::Request(request) => request,
                Next::Nothing => continue,
                Next::Gone => return Ok(()),
            };
            let answer = match request.command.as_str() {
                "launch" => match self.launch(&request, options) {
                    Ok(ending) => return ending,
                    Err(message) => Err(message),
                },
                _ => self.answer(&request, None),
            };
            self.client.respond(&request, answer)?;
        }
    }

    /// Gives how the session ended, or why there is none.
    fn launch(&mut self, request: &Request, options: Options) -> Answer<io::Result<()>> {
        let (source, launch) = Launch::prepare(request.arguments()?, options)?;
        let executable = launch.compile(&source, &mut self.client);
        // A client closes its console when the launch fails, so the errors go first.
        if let Err(error) = self.client.send_events() {
            return Ok(Err(error));
        }
        let executable = executable?;
        let responded = self.client.respond(request, Ok(Body::Empty {}));
        Ok(responded.and_then(|()| Session::new(self, &executable, launch).serve()))
    }

    /// Answers the requests that need no program. `debugger` takes the breakpoints, if there is one.
    fn answer(&mut self, request: &Request, debugger: Option<&mut Debugger>) -> Answer<Body> {
        match request.command.as_str() {
            "initialize" => return self.initialize(request.arguments()?),
            "threads" => {
                return Ok(Body::Threads { threads: vec![Thread { id: THREAD, name: "program" }] });
            }
            "setBreakpoints"
            | "setFunctionBreakpoints"
            | "setInstructionBreakpoints"
            | "setDataBreakpoints" => {
                return self.breakpoints.replace(request, debugger, &self.client);
            }
            "configurationDone" => self.is_configured = true,
            "terminate" => self.client.notify(Event::Terminated),
            // A fault always stops the program. And after `disconnect` nothing more is read.
            "setExceptionBreakpoints" | "disconnect" => {}
            "attach" => return Err("there is nothing to attach to; launch the program".to_owned()),
            other => return Err(format!("{} is unknown, or no program is running", quote(other))),
        }
        Ok(Body::Empty {})
    }

    fn initialize(&mut self, traits: InitializeArguments) -> Answer<Body> {
        if traits.path_format.as_ref().is_some_and(|format| format != "path") {
            return Err("the only `pathFormat` that is understood is `path`".to_owned());
        }
        self.client.traits = traits;
        self.client.notify(Event::Initialized);
        Ok(Body::Capabilities(CAPABILITIES))
    }
}
