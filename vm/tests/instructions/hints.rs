//! The advice that comes with a fault fits the mistake, and is not given where it would mislead.

use cmvm::{Dialect, Limits, Machine, assemble};

fn hint(text: &str) -> String {
    let program = assemble(text, Dialect::Ewvm).unwrap();
    let mut machine = Machine::new(&program, Limits { memory: 1 << 14, ..Limits::default() });
    let fault = machine.run(&mut "5".as_bytes(), &mut Vec::new()).expect_err(text);
    fault.hint().unwrap_or_default()
}

#[test]
#[rustfmt::skip]
fn the_remedy_names_the_place() {
    for (text, expected) in [
        ("pushi 1 pusha f call pop 1 f: pushl -1 pushi 1 add pop 1 return", "the program runs on into the function `f`: put `stop` before `f:`"),
        ("jump f f: return", "end the main code with `stop`, and enter a function only by `pusha` and `call`"),
        ("pushi 0 pushgp pushi 7 storen", "the operands are in the wrong order: push the address, then the index, then the value"),
        ("pushi 7 pushgp store 0", "the operands are in the wrong order: push the address, then the value"),
        ("top: pusha f call jump top\nf: pushi 0 jz out return\nout: pushi 1 storel 2\nreturn", "the stack grows by 3 cells with each call of `f`: put `pop 3` before its `return` on line 4"),
        ("pusha main call stop\nmain: pushi 1 pusha f call jump main f: return", "the stack grows by 1 cell with each turn of the loop on line 2: `pop` each call's arguments and any unused result"),
    ] {
        assert_eq!(hint(text), expected, "{text}");
    }
}

#[test]
fn correct_code_is_not_blamed() {
    assert_eq!(hint("jump main f: return main: pusha f call pushi 1 add"), "");
    assert_eq!(hint("pushs \"1\" pushi 1 add"), "");
    assert_eq!(hint("pushn 500 f: pushi 1 pusha f call"), "look for endless recursion or growth");
}

#[test]
fn the_other_dialect_is_named_if_return_would_differ() {
    let advice = hint("pusha f call pushi 0 div stop f: pushi 1 return");
    assert!(advice.contains("with the dialect `vms`, `return` drops"), "{advice}");
}
