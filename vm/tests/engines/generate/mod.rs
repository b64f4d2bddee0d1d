//! Writes random assembly: hot loops and calls, salted with what no compiler would emit.
//!
//! The globals and every frame have the same layout, so that most of a program is well typed and
//! runs for long. A [`Hazard`] then breaks one of the native engine's assumptions, most often
//! late in a loop, when the code has long been compiled.

/// Appends a line. Its arguments may themselves use the writer.
macro_rules! emit {
    ($writer:ident, $($format:tt)*) => {{
        let line = format!($($format)*);
        $writer.text.push_str(&line);
        $writer.text.push('\n');
    }};
}

mod hazards;
pub mod numbers;

use std::collections::BTreeSet;

use cmvm::Dialect;
use fastrand::Rng;

pub use hazards::{HAZARDS, Hazard};

/// Slots 0 and 1 count the turns of loops, and the rest of these hold integers.
const INTEGERS: i32 = 6;
const REAL: i32 = 6;
/// A slot that may hold anything.
const WILD: i32 = 7;
const BLOCK: i32 = 8;
const ARRAY: i32 = 9;

/// A program, in which each hazard comes after a label `hazardK_N`, K being its place in `HAZARDS`.
pub fn program(random: &mut Rng, dialect: Dialect) -> String {
    let hazards = HAZARDS.into_iter().filter(|_| random.u8(..5) == 0).collect();
    let functions = (0..random.usize(..4)).map(|_| Function::new(random)).collect();
    let array_length = [4, 8, 40, 150][random.usize(..4)];
    let mut writer = Writer {
        random,
        dialect,
        hazards,
        functions,
        array_length,
        text: String::new(),
        labels: 0,
        current: None,
        loops: 0,
    };
    writer.program();
    writer.text
}

/// A function takes a result slot, how much deeper it may recurse, a value and an address.
#[derive(Clone, Copy)]
struct Function {
    /// Without a frame of its own it is small enough to be inlined.
    has_frame: bool,
    /// Whether it leaves its result on top, as code for EWVM often does.
    leaves_a_cell: bool,
}

impl Function {
    fn new(random: &mut Rng) -> Function {
        Function { has_frame: random.bool(), leaves_a_cell: random.u8(..5) == 0 }
    }
}

struct Writer<'r> {
    random: &'r mut Rng,
    dialect: Dialect,
    hazards: BTreeSet<Hazard>,
    functions: Vec<Function>,
    array_length: i32,
    text: String,
    labels: usize,
    /// The function being written.
    current: Option<usize>,
    /// How many loops are open.
    loops: i32,
}

impl Writer<'_> {
    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    /// One of the mnemonics, or of the others too in the `cmc` dialect.
    fn mnemonic(&mut self, common: &[&'static str], ours: &[&'static str]) -> &'static str {
        let ours = if self.dialect == Dialect::Cmc { ours } else { &[] };
        self.one_of(&[common, ours].concat())
    }

    fn label(&mut self) -> String {
        self.labels += 1;
        format!("l{}", self.labels)
    }

    fn has_frame(&self) -> bool {
        self.current.is_none_or(|function| self.functions[function].has_frame)
    }

    fn program(&mut self) {
        let start = self.random.u8(..8);
        if start == 0 {
            emit!(self, "start");
        }
        self.frame("g");
        match start {
            // The globals are the frame too.
            0 | 1 => {}
            2 | 3 => emit!(self, "start"),
            _ => emit!(self, "start pusha main call stop\nmain:"),
        }
        if start > 1 {
            self.frame("l");
        }
        let turns = self.one_of(&[20, 60, 200, 2500]);
        self.repeat(turns, |writer| writer.statements(6, 3));
        for slot in 0..INTEGERS {
            emit!(self, "pushl {slot} writei pushg {slot} writei writeln");
        }
        emit!(self, "stop");
        (0..self.functions.len()).for_each(|number| self.function(number));
    }

    fn frame(&mut self, scope: &str) {
        let length = self.array_length;
        if self.random.bool() {
            emit!(self, "pushn {}", ARRAY + length);
        } else {
            emit!(self, "pushi 0 pushn {} pushf 0.5 pushn 2 pushn {length}", INTEGERS - 1);
        }
        if self.dialect == Dialect::Cmc {
            emit!(self, "pushi 4 pushi 7 array 1");
        } else {
            emit!(self, "alloc 4");
            (0..4).for_each(|index| emit!(self, "dup 1 pushi {index} store {index}"));
        }
        emit!(self, "store{scope} {BLOCK}");
    }

    fn function(&mut self, number: usize) {
        let Function { has_frame, leaves_a_cell } = self.functions[number];
        self.current = Some(number);
        emit!(self, "f{number}:");
        if has_frame {
            self.frame("l");
            self.statements(3, 2);
        } else if self.random.bool() {
            self.statement(0);
        }
        let done = self.label();
        if self.random.bool() {
            emit!(self, "pushl -3 jz {done}");
            let callee = self.random.usize(..self.functions.len());
            self.call(callee, "pushl -3 pushi 1 sub", 0);
            emit!(self, "storel -2");
        }
        emit!(self, "{done}:");
        self.integer(1);
        emit!(self, "storel -4");
        if has_frame && (self.dialect != Dialect::Vms || self.random.bool()) {
            emit!(self, "pop {}", ARRAY + self.array_length);
        }
        emit!(self, "{} return", if leaves_a_cell { "pushl -2" } else { "" });
    }

    fn call(&mut self, callee: usize, recursion: &str, depth: u32) {
        emit!(self, "pushi {} {recursion}", self.one_of(&[0, 0, 0, 0, 0, 0, 0, 3]));
        self.integer(depth);
        self.address();
        let left = self.functions[callee].leaves_a_cell && self.dialect != Dialect::Vms;
        match self.random.u8(..12) {
            0 => emit!(self, "pusha f{callee} nop call pop {}", 3 + i32::from(left)),
            1 | 2 => emit!(self, "pusha f{callee} call pop 1 pop {}", 2 + i32::from(left)),
            _ => emit!(self, "pusha f{callee} call pop {}", 3 + i32::from(left)),
        }
    }

    /// A loop, tested at the top, at the bottom, or through a flag.
    fn repeat(&mut self, turns: i32, body: impl FnOnce(&mut Self)) {
        let (counter, [top, test, end]) = (self.loops, [(); 3].map(|()| self.label()));
        let count = format!("pushl {counter} pushi 1 add storel {counter}");
        let is_over = format!("pushl {counter} pushi {turns} supeq");
        let [before, after] = match self.random.u8(..4) {
            0 => [format!("jump {test} {top}:"), format!("{count} {test}: {is_over} jz {top}")],
            1 => [
                format!("pushi 1 storel 5 {top}: pushl 5 jz {end}"),
                format!(
                    "{count} pushi 1 storel 5 {is_over} jz {test} pushi 0 storel 5 {test}: jump {top}"
                ),
            ],
            _ => [format!("{top}: {is_over} not jz {end}"), format!("{count} jump {top}")],
        };
        emit!(self, "pushi 0 storel {counter} {before}");
        self.loops += 1;
        body(self);
        self.loops -= 1;
        emit!(self, "{after} {end}:");
    }

    fn statements(&mut self, most: u32, depth: u32) {
        (0..self.random.u32(1..=most)).for_each(|_| self.statement(depth));
    }

    fn statement(&mut self, depth: u32) {
        if let Some(hazard) =
            self.random.choice(self.hazards.clone()).filter(|_| self.random.u8(..4) == 0)
        {
            return self.hazard(hazard);
        }
        match self.random.u8(..if depth == 0 { 8 } else { 12 }) {
            0..=2 => {
                self.integer(depth);
                emit!(self, "store{}", self.variable(2));
            }
            3 => {
                self.real(depth);
                emit!(self, "store{} {REAL}", self.scope());
            }
            4 | 5 => {
                self.element(depth);
                let (before, after) = self.one_of(&[
                    ("", "storen"),
                    ("padd", "store 0"),
                    ("padd dup 1", "store 0 load 0 pop 1"),
                ]);
                emit!(self, "{before}");
                self.integer(depth);
                emit!(self, "{after}");
            }
            6 => {
                self.integer(depth);
                let uses = ["writei", "stri writes", "stri dup 1 concat strlen writei", "writechr"];
                emit!(self, "{}", self.mnemonic(&uses, &["stri chars text writes", "writeutf"]));
            }
            7 => {
                self.real(depth);
                emit!(
                    self,
                    "{}",
                    self.mnemonic(&["writef", "strf atof writef"], &["strexp writes"])
                );
            }
            8 if self.loops < 2 && self.has_frame() => {
                let turns = self.random.i32(0..9);
                self.repeat(turns, |writer| writer.statements(3, depth - 1));
            }
            _ => self.choose(depth - 1, |writer| writer.statements(2, depth - 1)),
        }
    }

    fn choose(&mut self, depth: u32, branch: impl Fn(&mut Self)) {
        let [otherwise, end] = [(); 2].map(|()| self.label());
        self.integer(depth);
        emit!(self, "{} jz {otherwise}", self.one_of(&["", "pushi 2 mod", "pushi 3 sup", "not"]));
        branch(self);
        emit!(self, "jump {end} {otherwise}:");
        branch(self);
        emit!(self, "{end}:");
    }

    fn scope(&mut self) -> &'static str {
        if self.has_frame() && self.random.u8(..4) > 0 { "l" } else { "g" }
    }

    /// The end of a mnemonic, and the operand, that name an integer at or after slot `first`.
    fn variable(&mut self, first: i32) -> String {
        if self.current.is_some() && self.random.u8(..3) == 0 {
            return "l -2".to_owned();
        }
        format!("{} {}", self.scope(), self.random.i32(first..INTEGERS))
    }

    /// The address of four integers.
    fn address(&mut self) {
        match self.random.u8(..6) {
            0 => emit!(self, "push{} {BLOCK}", self.scope()),
            1 | 2 if self.current.is_some() => emit!(self, "pushl -1"),
            3 | 4 if self.has_frame() => emit!(self, "pushfp pushi {ARRAY} padd"),
            _ => emit!(self, "pushgp pushi {ARRAY} padd"),
        }
    }

    fn element(&mut self, depth: u32) {
        self.address();
        if self.random.u8(..3) == 0 {
            emit!(self, "pushi {}", self.random.i32(0..4));
        } else {
            self.integer(depth.saturating_sub(1));
            emit!(self, "pushi 4 mod pushi 4 add pushi 4 mod");
        }
        emit!(self, "{}", self.one_of(&["", "check 0, 3", "check 0, 2147483647", "check -2, 9"]));
    }

    fn integer(&mut self, depth: u32) {
        match self.random.u8(..if depth == 0 { 3 } else { 14 }) {
            0 => emit!(self, "pushi {}", self.random.i32(-3..12)),
            1 | 2 => emit!(self, "push{}", self.variable(0)),
            3..=5 => {
                self.integer(depth - 1);
                self.integer(depth - 1);
                let common = [
                    "add",
                    "sub",
                    "swap sub",
                    "mul pushi 1009 mod",
                    "inf",
                    "infeq",
                    "sup",
                    "supeq",
                    "equal",
                    "equal not",
                    "and",
                    "or",
                    "pushi 5 mod pushi 7 add div",
                    "pushi 5 mod pushi 5 sub mod",
                    "copy 2 add add sub pushi 2 div",
                ];
                emit!(
                    self,
                    "{}",
                    self.mnemonic(
                        &common,
                        &["subc pushi 7 modpos", "addc pushi -3 divc", "mulc pushi 99 mod"]
                    )
                );
            }
            6 | 7 => {
                self.element(depth);
                emit!(self, "{}", self.one_of(&["loadn", "loadn", "padd load 0"]));
            }
            8 => {
                self.real(depth - 1);
                self.real(depth - 1);
                let common = [
                    "finf",
                    "finfeq",
                    "fsup",
                    "fsupeq",
                    "equal",
                    "and",
                    "fsub not",
                    "finf pushf 2.5 fmul ftoi",
                ];
                emit!(self, "{}", self.mnemonic(&common, &["fmul ftoisat pushi 50 mod"]));
            }
            9 if self.random.u8(..4) == 0 => {
                // The way that C- writes a remainder, but not always with the same operands.
                let [i, j] = [(); 2].map(|()| self.variable(0));
                let (again, end) = (self.one_of(&[&j, &j, &i]), self.label());
                emit!(
                    self,
                    "push{i} push{j} jz {end} push{i} push{j} div push{again} mul sub {end}:"
                );
            }
            9 => self.choose(depth - 1, |writer| writer.integer(depth - 1)),
            10 if self.random.u8(..4) == 0 => {
                let common = [
                    "read atoi",
                    "pushs \"a\u{e9}\u{1f600}\" pushi 2 charat",
                    "pushsp pushfp equal",
                ];
                emit!(
                    self,
                    "{}",
                    self.mnemonic(&common, &["eof", "readchr", "argc", "pushg 8 length"])
                );
            }
            _ => {
                // A function calls only later ones, except where it counts its recursion.
                let first = self.current.map_or(0, |current| current + 1);
                match self.random.choice(first..self.functions.len()) {
                    Some(callee) => {
                        let recursion = format!("pushi {}", self.one_of(&[0, 0, 1, 1, 2, 5]));
                        self.call(callee, &recursion, depth - 1);
                    }
                    None => self.integer(0),
                }
            }
        }
    }

    fn real(&mut self, depth: u32) {
        match self.random.u8(..if depth == 0 { 3 } else { 6 }) {
            0 => emit!(self, "pushf {}", self.one_of(&["0", "-0.0", "0.1", "2", "-7.25", "1e300"])),
            1 => emit!(self, "push{} {REAL}", self.scope()),
            2 => {
                self.integer(depth.saturating_sub(1));
                emit!(self, "{}", self.one_of(&["itof", ""]));
            }
            _ => {
                self.real(depth - 1);
                self.real(depth - 1);
                emit!(
                    self,
                    "{}",
                    self.mnemonic(&["fadd", "fsub", "fmul", "fdiv", "fadd fsin"], &["fdiv ftrunc"])
                );
            }
        }
    }
}
