//! The debug adapter. tests/adapter has more, with Microsoft's own client.

mod editor;

use editor::Editor;
use serde_json::{Value, json};

fn break_on(editor: &mut Editor, name: &str, breakpoints: Value) -> Value {
    let source = json!({"path": format!("tests/debugger/{name}")});
    editor.ask("setBreakpoints", json!({"source": source, "breakpoints": breakpoints}))["breakpoints"].take()
}

fn scope(editor: &mut Editor, name: &str) -> Value {
    let frame = editor.frame();
    let scopes = editor.ask("scopes", json!({"frameId": frame["id"]}));
    scopes["scopes"].as_array().unwrap().iter().find(|it| it["name"] == name).unwrap().clone()
}

/// The entries of a scope or a variable.
fn open(editor: &mut Editor, parent: &Value) -> Vec<Value> {
    editor.ask("variables", parent.clone())["variables"].as_array().unwrap().clone()
}

fn shown(variables: &[Value]) -> String {
    let line = |it: &Value| {
        format!("{} = {}", it["name"].as_str().unwrap(), it["value"].as_str().unwrap())
    };
    variables.iter().map(line).collect::<Vec<_>>().join("; ")
}

#[test]
fn breakpoints_may_come_before_the_launch_and_lines_may_count_from_zero() {
    let mut editor = Editor::start();
    editor.ask(
        "initialize",
        json!({"adapterID": "cmc", "linesStartAt1": false, "columnsStartAt1": false}),
    );
    editor.event("initialized");
    let early = break_on(&mut editor, "ask.cm", json!([{"line": 4}]));
    assert_eq!(early[0]["verified"], false);
    editor.ask("configurationDone", Value::Null);
    editor.ask("launch", json!({"program": "tests/debugger/ask.cm"}));

    // It moves down to the first line with code, and is hit though the program starts there.
    let id = &early[0]["id"];
    assert_eq!(
        editor.event("breakpoint")["breakpoint"],
        json!({"id": id, "verified": true, "line": 6})
    );
    assert_eq!(editor.event("stopped")["hitBreakpointIds"], json!([id]));
    let frame = editor.frame();
    assert_eq!((&frame["line"], &frame["column"]), (&json!(6), &json!(4)));
    editor.leave();
}

#[test]
fn each_kind_of_breakpoint_stops_with_its_own_reason() {
    let mut editor = Editor::enter("multiples.cm", "7");
    let wrong = break_on(
        &mut editor,
        "multiples.cm",
        json!([{"line": 99}, {"line": 10, "condition": "x"}]),
    );
    assert_eq!(wrong[0]["message"], "there is no code on line 99 or after it");
    assert_eq!(wrong[1]["message"], "there is no variable `x`");
    assert_eq!(break_on(&mut editor, "ask.cm", json!([{"line": 20}]))[0]["verified"], false);

    let globals = scope(&mut editor, "Globals");
    let table = open(&mut editor, &globals).remove(1);
    let info = editor.ask(
        "dataBreakpointInfo",
        json!({"variablesReference": table["variablesReference"], "name": "[2]"}),
    );
    editor.ask("setDataBreakpoints", json!({"breakpoints": [{"dataId": info["dataId"]}]}));
    editor.ask("setFunctionBreakpoints", json!({"breakpoints": [{"name": "sum"}]}));
    assert_eq!(editor.go("continue"), "data breakpoint 23");
    assert!(editor.console.contains("table[2] = 14 (was 0), set on line 22"));
    assert_eq!(editor.go("continue"), "function breakpoint 8");

    let here = editor.frame()["instructionPointerReference"].take();
    editor.ask(
        "setInstructionBreakpoints",
        json!({"breakpoints": [{"instructionReference": here, "offset": 4}]}),
    );
    assert_eq!(editor.go("continue"), "instruction breakpoint 9");
    editor.ask("setFunctionBreakpoints", json!({"breakpoints": []}));
    assert_eq!(editor.go("reverseContinue"), "data breakpoint 23");
}

#[test]
fn a_matrix_opens_by_rows_and_a_value_that_is_set_agrees_with_going_back() {
    let mut editor = Editor::enter("words.lcc", "");
    break_on(&mut editor, "words.lcc", json!([{"line": 6}]));
    assert_eq!(editor.go("continue"), "breakpoint 6");
    let locals = scope(&mut editor, "Locals");
    let locals = open(&mut editor, &locals);
    assert_eq!(shown(&locals), "m = [[1, 0], [0, 2]]; n = 2; i = 2");
    let row = open(&mut editor, &locals[0]).remove(1);
    let page = json!({"variablesReference": row["variablesReference"], "filter": "indexed", "start": 1, "count": 5});
    assert_eq!(shown(&open(&mut editor, &page)), "[1] = 2");

    let set = |value| json!({"variablesReference": row["variablesReference"], "name": "[0]", "value": value});
    assert_eq!(
        editor.refusal("setVariable", set("0.5")),
        "expected a 32-bit integer, but found 0.5"
    );
    assert_eq!(editor.ask("setVariable", set("n * 4"))["value"], "8");
    editor.go("stepBack");
    assert_eq!(editor.value("m[1]"), "[0, 2]");
    editor.go("next");
    assert_eq!(editor.value("m[1]"), "[8, 2]");

    editor.ask("setExpression", json!({"expression": "name", "value": "\"olá 😀\""}));
    editor.ask("continue", json!({"threadId": 1}));
    assert_eq!(editor.event("exited")["exitCode"], 0);
    editor.event("terminated");
    assert!(editor.output.starts_with("olá 😀"), "{}", editor.output);
    editor.leave();
}

#[test]
fn the_console_takes_input_and_assignments_and_a_typo_is_typed_again() {
    let mut editor = Editor::launch("ask.cm", json!({}));
    editor.event("inputNeeded");
    editor.ask("evaluate", json!({"expression": "2l", "context": "repl"}));
    assert_eq!(editor.event("stopped")["text"], "expected a 32-bit integer, but found \"2l\"");
    assert_eq!(
        editor.refusal("input", json!({"line": "1"})),
        "the program is not waiting for input"
    );
    editor.ask("continue", json!({"threadId": 1}));
    editor.event("inputNeeded");
    assert_eq!(editor.go("pause"), "pause 7");
    editor.ask("next", json!({"threadId": 1}));
    editor.event("inputNeeded");
    editor.ask("input", json!({"line": "20"}));
    editor.event("stopped");

    let frame = editor.frame();
    let typed = |text| json!({"expression": text, "context": "repl", "frameId": frame["id"]});
    assert_eq!(editor.ask("evaluate", typed("answer = 21"))["result"], "0");
    assert_eq!(editor.ask("evaluate", typed("answer := 21"))["result"], "answer = 21 (was 20)");
    editor.event("invalidated");
    assert!(editor.console.contains("`=` compares"));

    // The program now loops for ever, which must not keep the adapter alive.
    editor.ask("continue", json!({"threadId": 1}));
    assert_eq!(editor.refusal("next", json!({"threadId": 1})), "the program is not stopped");
    assert_eq!(editor.output, "42\n");
    editor.vanish();
}

#[test]
fn a_fault_stops_once_and_then_ends_the_program() {
    let mut editor = Editor::launch("deep.cm", json!({}));
    assert_eq!(editor.event("stopped")["reason"], "exception");
    assert!(editor.console.contains("error[R0001]: division by zero"));
    let last = editor.ask("stackTrace", json!({"threadId": 1, "startFrame": 1001, "levels": 20}));
    assert_eq!(
        (&last["totalFrames"], &last["stackFrames"][0]["name"]),
        (&json!(1002), &json!("main"))
    );
    assert_eq!(editor.go("next"), "exception 4");
    editor.ask("continue", json!({"threadId": 1}));
    assert_eq!(editor.event("exited")["exitCode"], 3);

    let mut editor = Editor::launch("deep.cm", json!({"noDebug": true, "stopOnEntry": true}));
    assert_eq!(editor.event("exited")["exitCode"], 3);
}

#[test]
fn a_disassembly_has_exactly_as_many_instructions_as_are_asked_for() {
    let mut editor = Editor::enter("square.vm", "");
    let wanted = json!({"memoryReference": "0x1", "instructionOffset": -3, "instructionCount": 30});
    let all = editor.ask("disassemble", wanted)["instructions"].take();
    let real: Vec<bool> =
        all.as_array().unwrap().iter().map(|it| it["presentationHint"] != "invalid").collect();
    assert_eq!(real, [&[false; 2][..], &[true; 20], &[false; 8]].concat());
    assert_eq!((&all[17]["symbol"], &all[17]["line"]), (&json!("square"), &json!(13)));
}

#[test]
fn a_launch_that_fails_says_why_and_may_be_tried_again() {
    let mut editor = Editor::start();
    let program = "tests/debugger/square.vm";
    for (arguments, reason) in [
        (json!({}), "missing field `program`"),
        (json!({"program": "tests"}), "it is a folder"),
        (json!({"program": program, "lang": "cobol"}), "`lang` must be"),
        (json!({"program": program, "dialect": "x86"}), "`dialect` is wrong"),
        (json!({"program": program, "input": "missing.in"}), "cannot read missing.in"),
        (json!({"program": program, "input": program, "inputText": ""}), "not both"),
        (json!({"program": program, "lang": "cminus"}), "square.vm:1: "),
    ] {
        let message = editor.refusal("launch", arguments);
        assert!(message.contains(reason), "{message}");
    }
    assert!(editor.console.contains("error[E"));
    editor.ask("launch", json!({"program": program, "lang": "", "dialect": "", "input": ""}));
    editor.leave();
}

#[test]
fn no_message_ends_the_adapter() {
    let mut editor = Editor::enter("multiples.cm", "7");
    editor.send_bytes(b"Content-Length: many\r\n\r\n{}");
    for body in [
        "",
        "{",
        "7",
        "[]",
        r#"{"type": "response"}"#,
        r#"{"type": "request", "command": "disconnect"}"#,
    ] {
        editor.send(body);
    }
    assert!(editor.refusal("frobnicate", json!({})).contains("`frobnicate` is unknown"));
    assert_eq!(editor.console.matches("is ignored").count(), 7);

    let commands = "setBreakpoints setFunctionBreakpoints setInstructionBreakpoints setDataBreakpoints \
        dataBreakpointInfo stackTrace scopes variables evaluate setVariable setExpression \
        disassemble exceptionInfo input launch attach";
    let numbers = "frameId variablesReference startFrame levels start count line offset \
        instructionOffset instructionCount";
    let texts = "name value expression memoryReference instructionReference dataId condition";
    for number in
        [json!(0), json!(1), json!(3), json!(-1), json!(i64::MAX), json!(u64::MAX), json!("x")]
    {
        for text in ["", "0", "é[", "9:i", "$gp[-1]", "9223372036854775807"] {
            let mut arguments = json!({"source": {"path": "tests/debugger/multiples.cm"}});
            numbers.split_whitespace().for_each(|field| arguments[field] = number.clone());
            texts.split_whitespace().for_each(|field| arguments[field] = json!(text));
            arguments["breakpoints"] = json!([arguments.clone()]);
            for command in commands.split_whitespace() {
                editor.request(command, arguments.clone());
            }
        }
    }
    assert_eq!(editor.go("next"), "step 20");
    editor.leave();
}
