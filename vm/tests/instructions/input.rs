//! Lines, words and characters, however the input is cut into pieces.

use std::cell::RefCell;
use std::io::{self, BufReader, Read, Write};

use cmvm::Dialect::{Cmc, Ewvm};

use crate::*;

const LINES: &str = "again: read writes pushs \"|\" writes jump again";
const CHARACTERS: &str = "again: readchr writeutf pushs \"|\" writes jump again";

/// What a program prints until its input ends, which must not depend on the reader's buffer.
#[track_caller]
fn echo(dialect: Dialect, text: &str, input: &[u8]) -> String {
    let whole = check_with_input(dialect, text, input, END_OF_INPUT).output;
    let program = assemble(text, dialect).unwrap();
    for capacity in 1..5 {
        let (mut reader, mut output) = (BufReader::with_capacity(capacity, input), Vec::new());
        let fault = Machine::new(&program, Limits::default()).run(&mut reader, &mut output);
        assert_eq!((fault.unwrap_err().code(), output), ("R0006", whole.clone().into_bytes()));
    }
    whole
}

#[test]
fn a_line_loses_only_its_line_end() {
    assert_eq!(echo(Ewvm, LINES, b" a \r\n\nb\rc\nlast"), " a ||b\rc|last|");
    assert_eq!(echo(Ewvm, LINES, b""), "");
}

#[test]
fn words_and_characters_lie_between_white_space() {
    let input = " \t ab\r\n\n\x0b\x0cé😀 \n".as_bytes();
    assert_eq!(echo(Cmc, LINES, input), "ab|é😀|");
    assert_eq!(echo(Cmc, CHARACTERS, input), "a|b|é|😀|");
}

#[test]
fn a_byte_order_mark_is_skipped_only_at_the_start() {
    let input = "\u{feff}a\n\u{feff}".as_bytes();
    for (dialect, text) in [(Ewvm, LINES), (Cmc, LINES), (Cmc, CHARACTERS)] {
        assert_eq!(echo(dialect, text, input), "a|\u{feff}|");
        // The first two bytes of this character are those of the mark.
        assert_eq!(echo(dialect, text, "\u{fefb}".as_bytes()), "\u{fefb}|");
    }
    check_with_input(Cmc, "eof", "\u{feff} \n".as_bytes(), Expected::Leaves("1"));
}

#[test]
fn bytes_that_are_not_utf8_become_replacement_characters() {
    assert_eq!(echo(Ewvm, LINES, b"n\xe3o\n\xff"), "n\u{fffd}o|\u{fffd}|");
    assert_eq!(echo(Cmc, CHARACTERS, b"\xef\xbbo\xff\xe3"), "\u{fffd}|o|\u{fffd}|\u{fffd}|");
}

#[test]
fn no_more_is_taken_than_is_used() {
    for (dialect, text, rest) in
        [(Ewvm, "read", "c"), (Cmc, "read", " b\nc"), (Cmc, "eof", "a b\nc")]
    {
        let (program, mut input) = (assemble(text, dialect).unwrap(), &b" a b\nc"[..]);
        Machine::new(&program, Limits::default()).run(&mut input, &mut io::sink()).unwrap();
        assert_eq!(input, rest.as_bytes());
    }
}

#[test]
fn an_endless_line_or_word_meets_the_memory_limit() {
    for dialect in [Ewvm, Cmc] {
        let program = assemble("read", dialect).unwrap();
        let mut machine = Machine::new(&program, Limits { memory: 1 << 20, ..Limits::default() });
        let fault = machine.run(&mut BufReader::new(io::repeat(b'x')), &mut io::sink());
        assert_eq!(fault.unwrap_err().code(), "L0003");
    }
}

/// Both ends of a terminal at which someone types `1 2`, again and again. It records the screen.
struct Terminal<'a>(&'a RefCell<String>);

impl Read for Terminal<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.borrow_mut().push_str("(wait)");
        (&b"1 2\n"[..]).read(buffer)
    }
}

impl Write for Terminal<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().push_str(&format!("[{}]", bytes.escape_ascii()));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn output_is_written_before_a_wait_and_not_before_other_reads() {
    let program = assemble(&"pushs \"?\" writes read atoi writei ".repeat(3), Cmc).unwrap();
    for engine in [Engine::Interpreter, Engine::Native] {
        let screen = RefCell::default();
        let mut machine = Machine::new(&program, Limits::default()).with_engine(engine);
        machine.run(&mut BufReader::new(Terminal(&screen)), &mut Terminal(&screen)).unwrap();
        assert_eq!(screen.into_inner(), "[?](wait)[1?2?](wait)[1]");
    }
}
