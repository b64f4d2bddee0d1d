//! `cmc lsp`: a server of the Language Server Protocol, on standard input and output.
//!
//! It knows no language. It keeps the text of each open file, asks [`crate::tools::editor`] about
//! it, and turns the answers into the protocol's messages, one request at a time.

mod answers;
mod client;
mod colours;
mod diagnostics;
mod file;
mod message;
mod server;
pub(super) mod transport;

use anyhow::{Context, Result};
use clap::Subcommand;

use super::console::{Console, Status};
use crate::compiler::options::Options;
use message::{ErrorCode, Message, Outgoing};
use server::Server;
use transport::Incoming;

#[derive(Subcommand, Debug)]
pub(crate) enum Command {
    /// Be an editor's language server, on standard input and output
    Lsp {
        /// Some editors pass this to every server. It changes nothing
        #[arg(long, hide = true)]
        stdio: bool,
    },
}

impl Command {
    pub fn run(self, options: Options, console: &mut Console) -> Result<Status> {
        if console.is_keyboard {
            console.say("This is a language server, for an editor to start. Ctrl-C ends it.\n");
        }
        let mut server = Server::new(options);
        loop {
            let message = match transport::read(console.input).context("cannot read a message")? {
                Incoming::Message(json) => Message::from(json),
                Incoming::Malformed(reason) => Message::invalid(ErrorCode::Parse, reason),
                Incoming::End => break,
            };
            let replies: Vec<Outgoing> = match message {
                Message::Request { id, method, params } => {
                    vec![Outgoing::response(id, server.answer(&method, params))]
                }
                Message::Notification { method, .. } if method == "exit" => break,
                Message::Notification { method, params } => server.take_note(&method, params),
                Message::Invalid { id, failure } => vec![Outgoing::response(id, Err(failure))],
                Message::Response => Vec::new(),
            };
            for reply in &replies {
                transport::write(console.output, reply).context("cannot send a message")?;
            }
        }
        // The protocol asks for the exit code 1 if no `shutdown` came first.
        Ok(if server.is_shut_down() { Status::Success } else { Status::Rejected })
    }
}
