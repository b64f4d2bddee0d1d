//! What must hold for any bytes that are given to the optimiser, to the repair of syntax errors,
//! or to one of the readers that are not a compiler's.

use cmc::cli::cmc_captured;
use serde_json::{Value, json};

use super::{INPUT, file_with};

/// The first byte chooses one of these languages, and the rest is the program.
pub const LANGUAGES: [&str; 6] = ["cminus", "cminus --extended", "atomic", "pascal", "caju", "lcc"];

fn language_and_text(bytes: &[u8]) -> (&'static str, &[u8]) {
    let (first, text) = bytes.split_first().unwrap_or((&0, &[]));
    (LANGUAGES[usize::from(*first) % LANGUAGES.len()], text)
}

/// Runs `cmc` on some words and a file, and gives its exit code, its output and its JSON messages.
fn cmc(words: &str, file: &[u8], input: &[u8]) -> (u8, Vec<u8>, Vec<Value>) {
    let file = file_with(file);
    let last = [file.path().to_str().expect("a UTF-8 path"), "--format", "json"];
    let (code, output, errors) = cmc_captured(&Vec::from_iter(words.split(' ').chain(last)), input);
    let messages = serde_json::Deserializer::from_slice(&errors).into_iter();
    (code, output, messages.map(|message| message.expect("each message is JSON")).collect())
}

/// A program prints the same with `-O`, and faults in the same way on the same line. Returns
/// whether it got as far as running.
pub fn optimising_changes_nothing(bytes: &[u8]) -> bool {
    let (language, text) = language_and_text(bytes);
    let ending = |options: &str| {
        let words = format!("run --max-steps 20000 --max-memory 1M --lang {language}{options}");
        let (code, output, messages) = cmc(&words, text, INPUT.as_bytes());
        let fault = messages.into_iter().find(|message| message["phase"] == "run");
        (code, output, fault.map(|it| ["code", "message", "line"].map(|field| it[field].clone())))
    };
    // Without `--sanitize` a faulty C- program may be undefined, so that is compared only second.
    for options in [" --sanitize", ""] {
        let plain = ending(options);
        if plain.0 == 1 {
            return false;
        }
        let optimised = ending(&format!("{options} -O"));
        let has_met_a_limit = plain.0 == 4 || optimised.0 == 4;
        assert!(has_met_a_limit || plain == optimised, "{plain:?} became {optimised:?}");
        if plain.0 != 0 {
            break;
        }
    }
    true
}

/// The edits of each fix lie in the file, in order, and change it. Returns whether there is a fix.
pub fn fixes_apply(bytes: &[u8]) -> bool {
    let (language, text) = language_and_text(bytes);
    let Ok(source) = cmc::Source::new("fuzz", text) else { return false };
    let lines: Vec<Vec<char>> = source.text().split('\n').map(|it| it.chars().collect()).collect();
    let offset = |line: &Value, column: &Value| {
        let [line, column] = [line, column].map(|it| it.as_u64().expect("a number") as usize - 1);
        assert!(column <= lines[line].len(), "a column past the end of its line");
        lines[..line].iter().map(|line| line.len() + 1).sum::<usize>() + column
    };
    let original: Vec<char> = source.text().chars().collect();
    let (_, _, errors) = cmc(&format!("check --lang {language}"), text, b"");
    for edits in errors.iter().filter_map(|error| error["fix"].as_array()) {
        let (mut fixed, mut limit) = (original.clone(), original.len());
        for edit in edits.iter().rev() {
            let start = offset(&edit["line"], &edit["column"]);
            let end = offset(&edit["end_line"], &edit["end_column"]);
            assert!(start <= end && end <= limit, "edits out of order: {edits:?}");
            fixed.splice(start..end, edit["text"].as_str().expect("a string").chars());
            limit = start;
        }
        assert!(fixed != original, "a fix that changes nothing: {edits:?}");
    }
    // Drawing a fix is other code than writing it as JSON.
    let words = format!("check - --lang {language}");
    assert!(cmc_captured(&Vec::from_iter(words.split(' ')), text).0 <= 1);
    errors.iter().any(|error| error["fix"].is_array())
}

/// Tiny Machine code is refused, ends, faults or meets its limit. Returns whether it ran.
pub fn tiny_machine_ends(bytes: &[u8]) -> bool {
    let (code, _, errors) = cmc("run --lang tm --max-steps 5000", bytes, INPUT.as_bytes());
    assert!(code != 2 && (code == 0) == errors.is_empty(), "exit {code} with {errors:?}");
    code != 1
}

/// A toolchain file is read, or refused with one message. Returns whether it was read.
///
/// There is no folder of cases, so none of the file's commands is ever run.
pub fn toolchain_is_read(bytes: &[u8]) -> bool {
    let (code, _, errors) = cmc("test no-such-folder --toolchain", bytes, b"");
    assert!(code != 0 && errors.len() == 1, "exit {code} with {errors:?}");
    errors[0]["message"].as_str().expect("a message").contains("no-such-folder")
}

fn framed(body: &[u8]) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
}

/// The stream that opens a session and then has each line as a message. A line that starts with
/// `C` is sent with no header, so that it can be a damaged one.
fn session(opening: &[Value], lines: &[u8]) -> Vec<u8> {
    let mut stream: Vec<u8> =
        opening.iter().flat_map(|message| framed(message.to_string().as_bytes())).collect();
    for line in lines.split_inclusive(|byte| *byte == b'\n') {
        stream.extend(if line.starts_with(b"C") { line.to_vec() } else { framed(line) });
    }
    stream
}

/// After the language comes a document, a NUL, and the editor's messages about it. The server
/// never answers with an internal error.
pub fn language_server_goes_on(bytes: &[u8]) {
    let (language, rest) = language_and_text(bytes);
    let mut parts = rest.splitn(2, |byte| *byte == 0);
    let text = String::from_utf8_lossy(parts.next().unwrap_or_default());
    let (language, option) = language.split_once(' ').unwrap_or((language, "--stdio"));
    let language = if text.starts_with("// dialect") { "vm" } else { language };
    let document = json!({"uri": "file:///p", "languageId": language, "version": 1, "text": text});
    let opening = [
        json!({"jsonrpc": "2.0", "id": 0, "method": "initialize", "params": {"capabilities": {}}}),
        json!({"jsonrpc": "2.0", "method": "textDocument/didOpen", "params": {"textDocument": document}}),
    ];
    let stream = session(&opening, parts.next().unwrap_or_default());
    let (code, output, _) = cmc_captured(&["lsp", option], &stream);
    let output = String::from_utf8(output).expect("the answers are UTF-8");
    assert!(code <= 1 && output.contains("textDocument/publishDiagnostics"), "exit {code}");
    assert!(!output.contains(r#""error":{"code":-32603"#), "{output}");
}

/// The bytes are the editor's messages about one fixed program. It is launched first, so that no
/// message can name a file to be read.
pub fn debug_adapter_goes_on(bytes: &[u8]) {
    let program = file_with(include_bytes!("../../../programs/selection_sort.cm"));
    let launch = json!({"program": program.path(), "stopOnEntry": true});
    let opening = [("initialize", json!({})), ("launch", launch), ("configurationDone", json!({}))];
    let opening = opening.map(|(command, arguments)| {
        json!({"type": "request", "seq": 0, "command": command, "arguments": arguments})
    });
    let path = json!(program.path()).to_string();
    let lines = String::from_utf8_lossy(bytes).replace("\"@\"", &path);
    assert_eq!(cmc_captured(&["dap"], &session(&opening, lines.as_bytes())).0, 0);
}
