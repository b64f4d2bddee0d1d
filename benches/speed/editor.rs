//! How long `cmc lsp` takes to answer, on 2,000 lines.

use anyhow::Result;
use serde_json::{Value, json};

use super::measure::{Job, race};
use super::{Bench, ROUNDS, generated};

const URI: &str = "file:///long.cm";

/// How many times one run of the server is sent the same messages.
const REPEATS: usize = 20;

impl Bench {
    pub(super) fn editor(&mut self) -> Result<()> {
        let whole = generated::long_program(2000);
        // The cursor is on `sum`, in the last statement of a function half way down.
        let cursor = whole[..whole.len() / 2].rfind("return sum;").expect("there is one") + 7;
        let half_written = format!("{}sum + fNb(i, {}", &whole[..cursor], &whole[cursor + 4..]);
        let line = whole[..cursor].matches('\n').count();
        for (what, text) in [("correct", &whole), ("half-written", &half_written)] {
            let mut slowest = 0.0;
            for (method, column, marker) in [
                ("completion", 22, "A parameter of"),
                ("hover", 10, "fp+1"),
                ("references", 10, r#""result":[{"uri""#),
                ("rename", 10, r#""newText":"total""#),
                ("documentSymbol", 0, r#""name":"main""#),
                ("semanticTokens/full", 0, r#""data":[0,0,3"#),
            ] {
                let params = json!({
                    "textDocument": {"uri": URI},
                    "position": {"line": line, "character": column},
                    "context": {"includeDeclaration": true},
                    "newName": "total",
                });
                let session = self.write("session", &session(text, method, params))?;
                let job = Job::new("cmc lsp", &[]).reading(&session);
                let [cost] = race([job.printing_among_other_things(marker)], "", ROUNDS)?;
                slowest = f64::max(slowest, cost.seconds * 1e3 / REPEATS as f64);
            }
            let what = format!("a change to 2,000 {what} lines and the slowest request, in ms");
            self.record(&what, slowest);
        }
        Ok(())
    }
}

/// All that an editor sends: again and again a new text, and then a request about it.
fn session(text: &str, method: &str, params: Value) -> String {
    let empty = json!({"uri": URI, "languageId": "cminus", "version": 0, "text": ""});
    let mut messages = vec![
        json!({"id": "first", "method": "initialize", "params": {"capabilities": {}}}),
        json!({"method": "textDocument/didOpen", "params": {"textDocument": empty}}),
    ];
    for version in 1..=REPEATS {
        let file = json!({"uri": URI, "version": version});
        let change = json!({"textDocument": file, "contentChanges": [{"text": text}]});
        messages.push(json!({"method": "textDocument/didChange", "params": change}));
        let method = format!("textDocument/{method}");
        messages.push(json!({"id": version, "method": method, "params": params}));
    }
    messages.push(json!({"id": "last", "method": "shutdown"}));
    let mut stream = String::new();
    for mut message in messages {
        message["jsonrpc"] = json!("2.0");
        let body = message.to_string();
        stream += &format!("Content-Length: {}\r\n\r\n{body}", body.len());
    }
    stream
}
