//! The editor at the other end: its requests, and the responses and events that it is sent.

use std::io::{self, Write};
use std::sync::mpsc::{Receiver, TryRecvError};

use serde::Deserialize;

use super::protocol::{Body, ErrorMessage, Event, InitializeArguments, Message, Request};
use crate::cli::lsp::transport::{self, Incoming};
use crate::tools::debugger::Answer;

/// The program's output is sent at the end of each slice, or when there is this much of it.
const MOST_OUTPUT_HELD: usize = 1 << 20;

pub(super) struct Client {
    incoming: Receiver<Incoming>,
    outgoing: Box<dyn Write>,
    /// How many messages have been sent.
    sent: u64,
    /// The events that are not yet sent. Those that a request causes must follow its response.
    events: Vec<Event>,
    /// What the program has printed that is not yet an event.
    output: Vec<u8>,
    /// What the client has said of itself.
    pub traits: InitializeArguments,
}

pub(super) enum Next {
    Request(Request),
    /// No request has come.
    Nothing,
    Gone,
}

impl Client {
    pub fn new(incoming: Receiver<Incoming>, outgoing: Box<dyn Write>) -> Client {
        let traits = InitializeArguments::default();
        Client { incoming, outgoing, sent: 0, events: Vec::new(), output: Vec::new(), traits }
    }

    /// Sends the events so far, and takes the next message. It `waits` for one, or else only looks.
    pub fn next(&mut self, waits: bool) -> io::Result<Next> {
        self.send_events()?;
        let incoming = match self.incoming.try_recv() {
            Err(TryRecvError::Empty) if !waits => return Ok(Next::Nothing),
            Ok(incoming) => incoming,
            Err(_) => self.incoming.recv().unwrap_or(Incoming::End),
        };
        let problem = match incoming {
            Incoming::End => return Ok(Next::Gone),
            Incoming::Malformed(problem) => problem,
            Incoming::Message(message) if message["type"] != "request" => {
                "it is no request".to_owned()
            }
            Incoming::Message(message) => match Request::deserialize(message) {
                Ok(request) => return Ok(Next::Request(request)),
                Err(error) => error.to_string(),
            },
        };
        self.say(&format!("A message from the editor is ignored: {problem}"));
        Ok(Next::Nothing)
    }

    pub fn respond(&mut self, request: &Request, answer: Answer<Body>) -> io::Result<()> {
        let (message, body) = match answer {
            Ok(body) => (None, body),
            Err(text) => {
                let error = ErrorMessage::new(text.clone(), request.command == "launch");
                (Some(text), Body::Error { error })
            }
        };
        self.sent += 1;
        let (seq, request_seq, command) = (self.sent, request.seq, request.command.as_str());
        let success = message.is_none();
        let response = Message::Response { seq, request_seq, command, success, message, body };
        transport::write(&mut self.outgoing, &response)
    }

    pub fn notify(&mut self, event: Event) {
        self.release_output();
        self.events.push(event);
    }

    /// Shows a line of the debugger's own in the editor's console.
    pub fn say(&mut self, line: &str) {
        self.notify(Event::Output { category: "console", output: format!("{line}\n") });
    }

    /// Shows an error or a warning about the program there.
    pub fn complain(&mut self, output: String) {
        self.notify(Event::Output { category: "stderr", output });
    }

    pub fn send_events(&mut self) -> io::Result<()> {
        self.release_output();
        for event in std::mem::take(&mut self.events) {
            self.sent += 1;
            transport::write(&mut self.outgoing, &Message::Event { seq: self.sent, event })?;
        }
        Ok(())
    }

    /// Makes an event of the program's output, up to its last whole character.
    fn release_output(&mut self) {
        let whole = match str::from_utf8(&self.output) {
            Err(error) if error.error_len().is_none() => error.valid_up_to(),
            _ => self.output.len(),
        };
        if whole > 0 {
            let output = String::from_utf8_lossy(&self.output[..whole]).into_owned();
            self.output.drain(..whole);
            self.events.push(Event::Output { category: "stdout", output });
        }
    }

    /// The number that the client gives to a file's first line.
    pub fn first_line(&self) -> usize {
        usize::from(self.traits.lines_start_at1 != Some(false))
    }

    /// A line's number as the client counts it.
    pub fn line(&self, line: usize) -> usize {
        line - 1 + self.first_line()
    }

    /// The column after this text, as the client counts it.
    pub fn column_after(&self, text: &str) -> usize {
        text.encode_utf16().count() + usize::from(self.traits.columns_start_at1 != Some(false))
    }
}

/// Takes the program's output.
impl Write for Client {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.output.extend_from_slice(bytes);
        if self.output.len() > MOST_OUTPUT_HELD {
            self.send_events()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
