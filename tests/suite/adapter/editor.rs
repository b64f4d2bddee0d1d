//! Stands in for an editor: it starts `cmc dap`, sends requests, and waits for what comes back.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::commands::{CMC, root};

pub struct Editor {
    adapter: Child,
    incoming: Receiver<Value>,
    sent: u64,
    received: u64,
    /// The events that have come and not been waited for, apart from output.
    events: VecDeque<Value>,
    /// What the program has printed, and what the adapter has.
    pub output: String,
    pub console: String,
}

impl Editor {
    pub fn start() -> Editor {
        let mut command = Command::new(CMC);
        command
            .arg("dap")
            .current_dir(root())
            .env_remove("CMC_EXTENDED")
            .env_remove("CMVM_DIALECT");
        let mut adapter = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut stream, (sender, incoming)) =
            (BufReader::new(adapter.stdout.take().unwrap()), channel());
        std::thread::spawn(
            move || while read(&mut stream).is_some_and(|it| sender.send(it).is_ok()) {},
        );
        let (output, console) = Default::default();
        Editor { adapter, incoming, sent: 0, received: 0, events: VecDeque::new(), output, console }
    }

    /// Launches a program of tests/debugger, with these arguments besides.
    pub fn launch(name: &str, mut arguments: Value) -> Editor {
        let mut editor = Editor::start();
        editor.ask("initialize", json!({"adapterID": "cmc", "supportsInvalidatedEvent": true}));
        editor.event("initialized");
        (arguments["program"], arguments["cwd"]) = (json!(name), json!("tests/debugger"));
        editor.ask("launch", arguments);
        editor.ask("configurationDone", json!({}));
        editor
    }

    /// The same, stopped at the first line.
    pub fn enter(name: &str, input: &str) -> Editor {
        let mut editor = Editor::launch(name, json!({"inputText": input, "stopOnEntry": true}));
        assert_eq!(editor.event("stopped")["reason"], "entry");
        editor
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.adapter.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn request(&mut self, command: &str, arguments: Value) -> Value {
        self.sent += 1;
        let seq = self.sent;
        self.send(
            &json!({"seq": seq, "type": "request", "command": command, "arguments": arguments})
                .to_string(),
        );
        loop {
            if let Some(response) = self.receive() {
                assert_eq!(
                    (&response["request_seq"], &response["command"]),
                    (&json!(seq), &json!(command))
                );
                return response;
            }
        }
    }

    /// The body of the response to a request that must succeed.
    #[track_caller]
    pub fn ask(&mut self, command: &str, arguments: Value) -> Value {
        let mut response = self.request(command, arguments);
        assert_eq!(response["success"], true, "{response}");
        response["body"].take()
    }

    /// The message of a request that must fail.
    #[track_caller]
    pub fn refusal(&mut self, command: &str, arguments: Value) -> String {
        let response = self.request(command, arguments);
        assert_eq!(response["success"], false, "{response}");
        response["message"].as_str().unwrap().to_owned()
    }

    /// The body of the next event, which must have this name.
    #[track_caller]
    pub fn event(&mut self, name: &str) -> Value {
        while self.events.is_empty() {
            assert_eq!(self.receive(), None);
        }
        let mut event = self.events.pop_front().unwrap();
        assert_eq!(event["event"], name, "{event}");
        event["body"].take()
    }

    /// Makes a motion, and gives its stop as `REASON LINE`.
    #[track_caller]
    pub fn go(&mut self, command: &str) -> String {
        self.ask(command, json!({"threadId": 1}));
        let stopped = self.event("stopped");
        format!("{} {}", stopped["reason"].as_str().unwrap(), self.frame()["line"])
    }

    pub fn frame(&mut self) -> Value {
        self.ask("stackTrace", json!({"threadId": 1, "levels": 1}))["stackFrames"][0].take()
    }

    pub fn value(&mut self, expression: &str) -> Value {
        let frame = self.frame();
        self.ask("evaluate", json!({"expression": expression, "frameId": frame["id"]}))["result"]
            .take()
    }

    /// Disconnects, which must end the adapter though its input stays open.
    pub fn leave(mut self) {
        self.ask("disconnect", json!({}));
        let _input = self.adapter.stdin.take();
        assert!(self.adapter.wait().unwrap().success());
    }

    /// Closes the adapter's input, which must end it.
    pub fn vanish(mut self) {
        assert!(self.adapter.wait().unwrap().success());
    }

    /// Takes one message, and gives it if it is a response.
    fn receive(&mut self) -> Option<Value> {
        let message = self.incoming.recv_timeout(Duration::from_secs(120)).unwrap();
        self.received += 1;
        assert_eq!(message["seq"], self.received);
        match message["body"]["output"].as_str() {
            Some(text) if message["body"]["category"] == "stdout" => self.output += text,
            Some(text) => self.console += text,
            None if message["type"] == "event" => self.events.push_back(message),
            None => return Some(message),
        }
        None
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.adapter.kill();
        _ = self.adapter.wait();
    }
}

fn read(stream: &mut BufReader<ChildStdout>) -> Option<Value> {
    let mut header = String::new();
    stream.read_line(&mut header).ok()?;
    stream.read_line(&mut header).ok()?;
    let length = header.strip_prefix("Content-Length: ")?.strip_suffix("\r\n\r\n")?;
    let mut body = vec![0; length.parse().ok()?];
    stream.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}
