//! What must hold for any bytes at all. The fuzz targets and the suite's mutation test share it.

pub mod tools;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use cmc::cmvm::{Engine, Limits, Machine, Program};
use cmc::{Compiled, Language, Options, Source};

const INPUT: &str = "3\n-1\n0\n7\n2.5\nword\n";

/// Each takes a source, and accepts any that compiles.
const COMMANDS: &[&str] = &[
    "tokens",
    "tokens --format json",
    "tokens --format course",
    "tree",
    "tree --format json",
    "tree --format dot",
    "tree --format course",
    "symbols",
    "symbols --format json",
    "symbols --format course",
    "tac",
    "tac --format json",
    "cfg",
    "cfg --format dot",
    "cfg --show reaching",
    "cfg --show loops",
    "opt",
    "check --format course",
    "check --format json",
    "report",
    "emit c",
    "emit llvm",
    "explore",
];

const DEBUGGING: &str = "step 3\nlocals\nstack\nnext\nback\nstepi 9\nbt\nglobals\nheap\nlist\nasm
finish\ncontinue\nstack\nlocals\nheap\nreverse-continue\nrestart\n";

/// Compiles the bytes and draws every message. Their length picks the options, so that a fuzzer
/// comes to try them all.
pub fn compile(language: Language, bytes: &[u8]) -> Option<Compiled> {
    let source = Source::new("fuzz", bytes).ok()?;
    let mut options = Options::default();
    options.language = Some(language);
    options.extended = is_extended(bytes);
    options.sanitize = bytes.len() & 6 == 6;
    let result = cmc::compile(&source, options);
    let diagnostics = result.as_ref().map_or_else(Vec::as_slice, Compiled::warnings);
    assert!(result.is_ok() || !diagnostics.is_empty(), "a rejection has a reason");
    for diagnostic in diagnostics.iter().take(25) {
        assert!(diagnostic.render(&source).contains(diagnostic.code()));
    }
    result.ok()
}

fn is_extended(bytes: &[u8]) -> bool {
    bytes.len() & 1 == 1
}

/// What can be observed of a short run: the output, the fault and its place, and the steps.
fn run(program: &Program, engine: Engine) -> (Vec<u8>, Option<(usize, String)>, u64) {
    let limits = Limits { steps: Some(20_000), memory: 1 << 20, output: Some(1 << 16), time: None };
    let mut machine = Machine::new(program, limits).with_engine(engine);
    let mut output = Vec::new();
    let fault = machine.run(&mut INPUT.as_bytes(), &mut output).err();
    (output, fault.map(|fault| (fault.pc(), fault.to_string())), machine.steps())
}

pub fn engines_agree(program: &Program) {
    assert_eq!(run(program, Engine::Interpreter), run(program, Engine::Native));
}

/// Compiles and runs the bytes, and puts them through one more command, which their hash picks.
/// What compiles is debugged too.
pub fn use_in_every_way(language: Language, bytes: &[u8]) -> Option<Compiled> {
    let name = match language {
        Language::Assembly => "vm".to_owned(),
        _ => format!("{language:?}").to_lowercase(),
    };
    let compiled = compile(language, bytes);
    let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(bytes) as usize;
    let command = if name == "vm" { "explore" } else { COMMANDS[hash % COMMANDS.len()] };
    let mut options = vec!["--lang", &name];
    options.extend(is_extended(bytes).then_some("--extended"));
    let words: Vec<&str> = command.split(' ').chain(["-"]).chain(options.clone()).collect();
    let code = cmc::cli::cmc_in_memory(&words, bytes);
    assert!(code == 0 || code == 1 && compiled.is_none(), "`cmc {command}` exits with {code}");
    compiled.inspect(|compiled| {
        run(compiled.program(), Engine::Interpreter);
        debug(bytes, &options);
    })
}

fn file_with(contents: &[u8]) -> tempfile::NamedTempFile {
    let file = tempfile::NamedTempFile::new().expect("a temporary file");
    std::fs::write(&file, contents).expect("room for it");
    file
}

fn debug(bytes: &[u8], options: &[&str]) {
    let [program, input] = [bytes, INPUT.as_bytes()].map(file_with);
    let [program, input] = [&program, &input].map(|it| it.path().to_str().expect("a UTF-8 path"));
    let words = ["debug", program, "--input", input, "--max-steps", "5000", "--max-memory", "1M"];
    let code = cmc::cli::cmc_in_memory(&[&words, options].concat(), DEBUGGING.as_bytes());
    assert_eq!(code, 0, "the debugger failed");
}
