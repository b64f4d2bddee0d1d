//! A small editor: it starts the server, holds one file, and sends one message at a time.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

use crate::commands::CMC;

pub struct Editor {
    server: Child,
    replies: BufReader<ChildStdout>,
    last_id: u32,
    pub uri: String,
    pub text: String,
    pub cursor: usize,
    /// The server's capabilities.
    pub offer: Value,
    /// As they were last published.
    pub diagnostics: Vec<Value>,
}

impl Editor {
    pub fn uninitialized(flags: &[&str]) -> Editor {
        let mut command = Command::new(CMC);
        command.arg("lsp").args(flags).env_remove("CMC_EXTENDED").env_remove("CMVM_DIALECT");
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Editor {
            replies: BufReader::new(server.stdout.take().unwrap()),
            server,
            last_id: 0,
            uri: String::new(),
            text: String::new(),
            cursor: 0,
            offer: Value::Null,
            diagnostics: Vec::new(),
        }
    }

    pub fn initialized(flags: &[&str], params: Value) -> Editor {
        let mut editor = Editor::uninitialized(flags);
        editor.offer = editor.request("initialize", params).unwrap()["capabilities"].take();
        editor.notify("initialized", json!({}));
        editor
    }

    /// An editor that has the optional parts of the protocol.
    pub fn new(flags: &[&str]) -> Editor {
        let parameters = json!({"parameterInformation": {"labelOffsetSupport": true}});
        let can = json!({
            "hover": {"contentFormat": ["markdown"]},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
            "rename": {"prepareSupport": true},
            "signatureHelp": {"signatureInformation": parameters},
        });
        Editor::initialized(flags, json!({"capabilities": {"textDocument": can}}))
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn receive(&mut self) -> Value {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            let read = self.replies.read_line(&mut header).unwrap();
            assert!(
                read > 0,
                "the server ended, with the cursor at {}:\n{}",
                self.cursor,
                self.text
            );
        }
        let length = header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap();
        let mut body = vec![0; length];
        self.replies.read_exact(&mut body).unwrap();
        let message: Value = serde_json::from_slice(&body).unwrap();
        assert_eq!(message["jsonrpc"], "2.0");
        message
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// Sends a notification to which the server answers with diagnostics.
    pub fn tell(&mut self, method: &str, params: Value) {
        self.notify(method, params);
        let message = self.receive();
        assert_eq!(message["method"], "textDocument/publishDiagnostics", "{message}");
        assert_eq!(message["params"]["uri"], self.uri);
        self.diagnostics = message["params"]["diagnostics"].as_array().unwrap().clone();
    }

    /// The result or the error.
    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        self.last_id += 1;
        let id = self.last_id;
        let request = json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params});
        self.send(&request.to_string());
        let response = self.receive();
        assert_eq!(response["id"], id, "{response}");
        match (response.get("result"), response.get("error")) {
            (Some(result), None) => Ok(result.clone()),
            (None, Some(error)) => Err(error.clone()),
            _ => panic!("{response}"),
        }
    }

    pub fn exit_code(&mut self) -> Option<i32> {
        self.server.wait().unwrap().code()
    }

    /// Opens a file with this extension.
    pub fn open(&mut self, extension: &str, marked: &str) -> &mut Editor {
        self.open_as(&format!("file:///a%20b/p.{extension}"), "", &marked.replacen('$', "", 1));
        self.cursor = marked.find('$').unwrap_or(0);
        self
    }

    pub fn open_as(&mut self, uri: &str, language: &str, text: &str) -> &mut Editor {
        (self.uri, self.text, self.cursor) = (uri.to_owned(), text.to_owned(), 0);
        let item = json!({"uri": uri, "languageId": language, "version": 1, "text": text});
        self.tell("textDocument/didOpen", json!({"textDocument": item}));
        self
    }

    pub fn codes(&self) -> Vec<&str> {
        self.diagnostics.iter().map(|diagnostic| diagnostic["code"].as_str().unwrap()).collect()
    }

    /// Asks about the cursor. The parameters are those of all such requests together.
    pub fn try_ask(&mut self, what: &str, new_name: &str) -> Result<Value, Value> {
        let position = self.position(self.cursor);
        let params = json!({
            "textDocument": {"uri": self.uri},
            "position": position,
            "range": {"start": position, "end": position},
            "context": {"includeDeclaration": true, "diagnostics": []},
            "newName": new_name,
        });
        self.request(&format!("textDocument/{what}"), params)
    }

    pub fn ask(&mut self, what: &str) -> Value {
        self.try_ask(what, "").unwrap()
    }

    pub fn completions(&mut self) -> Vec<String> {
        list(&self.ask("completion")).iter().map(|item| text(&item["label"])).collect()
    }

    /// The signature, with the active parameter between `«` and `»`.
    pub fn signature(&mut self) -> String {
        let help = self.ask("signatureHelp");
        let signature = &help["signatures"][0];
        let mut label = signature["label"].as_str().unwrap_or_default().to_owned();
        let active = help["activeParameter"].as_u64().unwrap_or_default();
        if let Some(ends) = signature["parameters"][active as usize]["label"].as_array() {
            label.insert(number(&ends[1]), '»');
            label.insert(number(&ends[0]), '«');
        }
        label
    }

    /// The renamed text, or the reason for a refusal.
    pub fn rename(&mut self, new_name: &str) -> Result<String, String> {
        match self.try_ask("rename", new_name) {
            Ok(edit) => Ok(self.edited(&edit)),
            Err(error) => Err(text(&error["message"])),
        }
    }

    pub fn edited(&self, edit: &Value) -> String {
        self.replaced(list(&edit["changes"][&self.uri]), |edit, _| text(&edit["newText"]))
    }

    /// The text with the `range` of each of these between `«` and `»`.
    pub fn marked(&self, places: &Value) -> String {
        let places = places.as_array().map_or(std::slice::from_ref(places), Vec::as_slice);
        self.replaced(places, |_, old| format!("«{old}»"))
    }

    fn replaced(&self, places: &[Value], new: impl Fn(&Value, &str) -> String) -> String {
        let mut result = self.text.clone();
        for place in places.iter().rev() {
            let range = self.offset(&place["range"]["start"])..self.offset(&place["range"]["end"]);
            result.replace_range(range.clone(), &new(place, &self.text[range]));
        }
        result
    }

    /// Each coloured piece: its offset, its text, and its type followed by its modifiers.
    pub fn colours(&mut self) -> Vec<(usize, String, String)> {
        let data = self.ask("semanticTokens/full")["data"].take();
        let legend = &self.offer["semanticTokensProvider"]["legend"];
        let (mut line, mut column, mut pieces) = (0, 0, Vec::new());
        for token in list(&data).chunks(5) {
            let [down, right, length, kind, modifiers] =
                [0, 1, 2, 3, 4].map(|at| number(&token[at]));
            (line, column) = (line + down, if down == 0 { column + right } else { right });
            let [start, end] = [column, column + length]
                .map(|character| self.offset(&json!({"line": line, "character": character})));
            let mut colour = text(&legend["tokenTypes"][kind]);
            for (bit, modifier) in list(&legend["tokenModifiers"]).iter().enumerate() {
                if modifiers >> bit & 1 == 1 {
                    colour += &format!(" {}", text(modifier));
                }
            }
            pieces.push((start, self.text[start..end].to_owned(), colour));
        }
        pieces
    }

    pub fn position(&self, offset: usize) -> Value {
        let before = self.text[..offset].replace("\r\n", "\n").replace('\r', "\n");
        let last_line = before.rsplit('\n').next().unwrap();
        json!({"line": before.matches('\n').count(), "character": last_line.encode_utf16().count()})
    }

    /// Panics at a position that is not exactly in the text.
    fn offset(&self, position: &Value) -> usize {
        let wanted = (number(&position["line"]), number(&position["character"]));
        let mut here = (0, 0);
        for (offset, character) in self.text.char_indices() {
            if here == wanted {
                return offset;
            }
            here = match character {
                '\r' if self.text[offset..].starts_with("\r\n") => here,
                '\r' | '\n' => (here.0 + 1, 0),
                _ => (here.0, here.1 + character.len_utf16()),
            };
        }
        assert_eq!(here, wanted, "not in {:?}", self.text);
        self.text.len()
    }
}

impl Drop for Editor {
    /// Waiting closes the server's input, and so ends it.
    fn drop(&mut self) {
        _ = self.server.wait();
    }
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is no list"))
}

pub fn text(value: &Value) -> String {
    value.as_str().unwrap_or_else(|| panic!("{value} is no text")).to_owned()
}

fn number(value: &Value) -> usize {
    value.as_u64().unwrap_or_else(|| panic!("{value} is no number")) as usize
}
