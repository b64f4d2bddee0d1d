//! The server's life, bad messages, changes, positions and settings.

use serde_json::{Value, json};

use super::client::{Editor, text};

const FOR_LOOP: &str = "void main(void) { int i; for (i = 0; i < 3; i++) output(i); }";

fn code(outcome: Result<Value, Value>) -> i64 {
    outcome.unwrap_err()["code"].as_i64().unwrap()
}

#[test]
fn it_serves_only_between_initialize_and_shutdown() {
    let mut editor = Editor::uninitialized(&["--stdio"]);
    let item = json!({"uri": "file:///p.cm", "languageId": "cminus", "version": 1, "text": "x"});
    editor.notify("textDocument/didOpen", json!({"textDocument": item}));
    assert_eq!(code(editor.request("shutdown", Value::Null)), -32002);
    let offer = editor.request("initialize", json!({"capabilities": {}})).unwrap();
    assert_eq!(offer["serverInfo"]["name"], "cmc");
    assert_eq!(code(editor.request("initialize", json!({"capabilities": {}}))), -32600);
    assert_eq!(editor.request("shutdown", Value::Null), Ok(Value::Null));
    assert_eq!(code(editor.try_ask("hover", "")), -32600);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.exit_code(), Some(0));

    let mut editor = Editor::new(&[]);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.exit_code(), Some(1));
}

#[test]
fn no_malformed_or_unknown_message_ends_it() {
    let mut editor = Editor::new(&[]);
    editor.open("cm", "int $x; void main(void) { x = 1; }");
    let too_deep = "[".repeat(100_000);
    for (body, id, error) in [
        ("{", Value::Null, -32700),
        (&too_deep, Value::Null, -32700),
        ("[]", Value::Null, -32600),
        ("{}", Value::Null, -32600),
        (r#"{"id": {}, "method": "shutdown"}"#, Value::Null, -32600),
        (r#"{"id": 7, "method": 1}"#, json!(7), -32600),
        (r#"{"id": "a", "method": "$/unknown"}"#, json!("a"), -32601),
        (r#"{"id": 0, "method": "textDocument/hover", "params": 3}"#, json!(0), -32602),
    ] {
        editor.send(body);
        let response = editor.receive();
        assert_eq!((&response["id"], &response["error"]["code"]), (&id, &json!(error)));
    }
    editor.send_bytes(b"Content-Length: lots\r\n\r\n{\"a\": \"\xff\"}");
    assert_eq!(editor.receive()["error"]["code"], -32700);
    editor.notify("textDocument/didChange", json!({"textDocument": 1}));
    assert_eq!(editor.receive()["method"], "window/logMessage");

    editor.send(r#"{"id": 1, "result": null}"#);
    editor.notify("$/cancelRequest", json!({"id": 1}));
    editor.notify("no/such", Value::Null);
    let far = json!({"line": u32::MAX, "character": u32::MAX});
    for uri in [editor.uri.clone(), "file:///not/open.cm".to_owned()] {
        let place = json!({"textDocument": {"uri": uri}, "position": far});
        assert_eq!(editor.request("textDocument/hover", place), Ok(Value::Null));
    }
    assert!(text(&editor.ask("hover")["contents"]["value"]).contains("x: int"));
}

#[test]
fn positions_count_utf_16_units_with_any_line_end() {
    let mut editor = Editor::new(&[]);
    for (start, end) in [("", "\n"), ("", "\r\n"), ("", "\r"), ("\u{feff}", "\r\n")] {
        let lines =
            ["/* ação 😀 */ int «n»;", "/* 😀", "😀é */ void main(void) { «n» = «n»; }", ""];
        let marked = format!("{start}{}", lines.join(end));
        editor.open("cm", &marked.replace("= «", "= $").replace(['«', '»'], ""));
        let references = editor.ask("references");
        assert_eq!(editor.marked(&references), marked);
        let mut colours = editor.colours();
        colours.retain(|(.., colour)| colour == "comment");
        let comments: Vec<&str> = colours.iter().map(|(_, text, _)| &**text).collect();
        assert_eq!(comments, ["/* ação 😀 */", "/* 😀", "😀é */"]);
    }
}

#[test]
fn a_change_is_a_whole_text_or_ranges_in_turn_and_closing_clears_the_errors() {
    let mut editor = Editor::new(&[]);
    editor.open("cm", "int n;\r\n/* 😀 */ void main(void) { m = 1; }");
    assert_eq!(editor.codes(), ["E0201"]);
    let file = json!({"uri": editor.uri, "version": 2});
    let change = |line: u32, start: u32, end: u32, text: &str| {
        let [start, end] = [start, end].map(|column| json!({"line": line, "character": column}));
        json!({"range": {"start": start, "end": end}, "text": text})
    };
    let changes = [change(0, 99, 99, "\r\n"), change(2, 27, 28, "n")];
    editor.tell("textDocument/didChange", json!({"textDocument": file, "contentChanges": changes}));
    assert!(editor.diagnostics.is_empty(), "{:?}", editor.diagnostics);
    let changes = [json!({"text": "\0".repeat(99)})];
    editor.tell("textDocument/didChange", json!({"textDocument": file, "contentChanges": changes}));
    assert!(text(&editor.diagnostics[0]["message"]).contains("binary"));
    editor.tell("textDocument/didClose", json!({"textDocument": file}));
    assert!(editor.diagnostics.is_empty());
}

#[test]
fn the_extension_or_else_the_editor_names_the_language() {
    let mut editor = Editor::new(&[]);
    let pascal = "program p(output); begin end.";
    for (uri, language, is_pascal) in [
        ("file:///c%3A/P.MPA", "plaintext", true),
        ("untitled:Untitled-1", "cmc-pascal", true),
        ("file:///p.pas", "pascal", true),
        ("file:///p.txt", "plaintext", false),
    ] {
        assert_eq!(
            editor.open_as(uri, language, pascal).diagnostics.is_empty(),
            is_pascal,
            "{uri}"
        );
    }
}

#[test]
fn extended_is_a_flag_or_a_setting() {
    assert!(Editor::new(&["--extended"]).open("cm", FOR_LOOP).diagnostics.is_empty());
    let start = json!({"capabilities": {}, "initializationOptions": {"extended": true}});
    let mut editor = Editor::initialized(&[], start);
    assert!(editor.open("cm", FOR_LOOP).diagnostics.is_empty());
    let settings = json!({"settings": {"cmc": {"extended": false, "path": ""}}});
    editor.tell("workspace/didChangeConfiguration", settings);
    assert!(text(&editor.diagnostics[0]["message"]).contains("is the setting `cmc.extended`\n"));
}

#[test]
fn the_dialect_is_a_setting_that_a_first_line_overrides() {
    let mut editor = Editor::new(&[]);
    assert_eq!(editor.open("vm", "argc").codes(), ["E0402"]);
    editor.tell("workspace/didChangeConfiguration", json!({"settings": {"dialect": "cmc"}}));
    assert!(editor.diagnostics.is_empty());
    editor.notify("workspace/didChangeConfiguration", json!({"settings": {"dialect": "jvm"}}));
    assert!(text(&editor.receive()["params"]["message"]).contains("`jvm` is not a dialect"));
    assert!(editor.open("vm", "argc").diagnostics.is_empty());
    assert_eq!(editor.open("vm", "// dialect: vms\nargc").codes(), ["E0402"]);
}

#[test]
fn an_editor_that_can_do_less_gets_the_plainer_forms() {
    let mut editor = Editor::initialized(&[], json!({"capabilities": {}}));
    assert_eq!(editor.offer["renameProvider"], true);
    editor.open("cm", "int f(int a) { return f($a); } void main(void) { }");
    let hover = json!({"kind": "plaintext", "value": "a: int\nA parameter of `f`, at `fp-1`."});
    assert_eq!(editor.ask("hover")["contents"], hover);
    assert_eq!(editor.ask("signatureHelp")["signatures"][0]["parameters"][0]["label"], "a: int");
    let symbols = editor.ask("documentSymbol");
    assert_eq!([&symbols[1]["name"], &symbols[1]["containerName"]], ["a", "f"]);
    assert_eq!(symbols[1]["location"]["uri"], editor.uri);
}
