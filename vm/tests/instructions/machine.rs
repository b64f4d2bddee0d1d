//! The rules that are the same in every dialect, though the Minho VMs do not agree on them.

use crate::Expected::{Leaves, Prints};
use crate::*;

#[test]
fn there_is_one_kind_of_number() {
    check_everywhere("pushf 7 pushf 2 div pushf 7 pushi 2 mod", Leaves("3 1"));
    check_everywhere("pushi 1 pushf 1.0 equal pushi 0 pushf -0 equal", Leaves("1 1"));
    check_everywhere("pushi 5 pushgp pushf 0 loadn", Leaves("5 5"));
    check_everywhere("pushi 1 pushf -0 div", DIVISION_BY_ZERO);
    check_everywhere("pushf 1 pushf 2 fsup jz end pushi 1 end:", Leaves(""));
}

#[test]
fn nan_is_unlike_everything() {
    for comparison in ["equal", "finf", "finfeq", "fsup", "fsupeq"] {
        check_everywhere(&format!("pushi 0 pushi 0 fdiv dup 1 {comparison}"), Leaves("0"));
    }
}

#[test]
fn a_string_equals_only_itself() {
    check_everywhere(r#"pushs "a" pushs "a" equal pushs "a" dup 1 equal"#, Leaves("0 1"));
    check_everywhere("pushi 1 stri pushi 1 stri equal", Leaves("0"));
    check_everywhere(r#"pushs "a" dup 1 pushs "" concat equal"#, Leaves("0"));
    let twice =
        r#"pushn 1 pusha f call pushn 1 pusha f call equal stop f: pushs "a" storel -1 return"#;
    check_everywhere(twice, Leaves("0"));
}

#[test]
fn addresses_are_equal_by_place() {
    check_everywhere("pushgp pushfp equal", Leaves("1"));
    check_everywhere(
        "alloc 1 dup 1 pushi 2000000000 padd pushi -2000000000 padd equal",
        Leaves("1"),
    );
    check_everywhere("alloc 0 alloc 0 equal", Leaves("0"));
    check_everywhere("a: b: pusha a pusha b equal", Leaves("1"));
    check_everywhere(
        "a: pusha a pushgp equal pushi 0 pushgp equal alloc 1 pushgp equal",
        Leaves("0 0 0"),
    );
}

#[test]
fn an_undefined_value_may_be_moved_compared_and_tested() {
    check_everywhere("pushg 9 pushg 8 equal pushg 9 pushi 0 equal", Leaves("1 0"));
    check_everywhere("pushg 9 dup 1 swap storeg 0", Leaves("undefined"));
}

#[test]
fn jz_jumps_only_on_the_number_zero() {
    for value in ["pushf 0.5", "pushs \"\"", "pushgp", "pushg 9", "pushi 0 pushi 0 fdiv"] {
        check_everywhere(&format!("{value} jz end pushi 1 end:"), Leaves("1"));
    }
    check_everywhere("pushf -0 jz end pushi 1 end:", Leaves(""));
}

#[test]
fn a_popped_value_never_comes_back() {
    check_everywhere("pushi 7 pop 1 pushg 0", Leaves("undefined"));
    check_everywhere("pushi 7 pushi 8 pushi 9 pop 3 pushgp load 2", Leaves("undefined"));
    check_everywhere("pushgp load 0", Leaves("undefined"));
    check_everywhere("pushgp pushi 1 loadn", Leaves("undefined"));
}

#[test]
fn a_store_above_the_top_grows_the_stack() {
    check_everywhere("pushi 7 storeg 0", Leaves("7"));
    check_everywhere("pushi 1 pushi 2 pushi 3 pop 2 storel 2", Leaves("undefined undefined 1"));
    check_everywhere("pushgp pushi 2 pushi 7 storen", Leaves("undefined undefined 7"));
    check_everywhere("pushgp pushi 7 store 1", Leaves("undefined 7"));
}

#[test]
fn negative_cells_sit_apart() {
    check_everywhere("pushl -1 pushi 7 storeg -1 pushgp load -1", Leaves("undefined 7"));
}

#[test]
fn an_address_may_be_stored_anywhere() {
    check_everywhere("alloc 1 dup 1 pushi 0 pushgp storen load 0", Leaves("stack[0]"));
}

#[test]
fn a_removed_block_cannot_be_used() {
    check_everywhere("alloc 1 popst load 0", NO_BLOCK);
    check_everywhere("alloc 1 popst pushi 1 store 0", NO_BLOCK);
}

#[test]
fn a_string_has_any_length_and_may_span_lines() {
    check_everywhere(&format!("pushs \"{}\" dup 1 concat strlen", "x".repeat(500)), Leaves("1000"));
    check_everywhere("pushs \"A\r\nB // #\" writes", Prints("A\r\nB // #"));
}

#[test]
fn output_survives_a_fault() {
    assert_eq!(run(Dialect::Ewvm, "pushi 1 writei add", b"").output, "1");
}

#[test]
fn a_run_starts_at_the_top_and_has_no_step_limit() {
    let text = "pushi 20000 start again: pushg 0 pushi 1 sub dup 1 storeg 0 not jz again";
    check_everywhere(text, Leaves("0"));
}

#[test]
fn a_debugger_can_store_in_the_cells_that_exist() {
    use cmvm::Value::{self, Code, Heap, Integer, Real, Stack};
    let text = "pushi 1 alloc 2 pushg 0 writef load 1 writes";
    let program = assemble(text, Dialect::Cmc).unwrap();
    let mut machine = Machine::new(&program, Limits::default());
    let mut output = Vec::new();
    machine.run_until(&[], 2, &mut "".as_bytes(), &mut output).unwrap();

    assert!(machine.store(&Stack(0), &Real(2.5)));
    assert!(machine.store(&Heap { block: 0, offset: 1 }, &Value::String("!".into())));
    for nowhere in
        [Stack(2), Heap { block: 0, offset: 2 }, Heap { block: 1, offset: 0 }, Integer(0)]
    {
        assert!(!machine.store(&nowhere, &Integer(7)), "{nowhere}");
    }
    for impossible in [Heap { block: 1, offset: 0 }, Code(7)] {
        assert!(!machine.store(&Stack(0), &impossible), "{impossible}");
    }
    assert_eq!(machine.steps(), 2);
    machine.run(&mut "".as_bytes(), &mut output).unwrap();
    assert_eq!(output, b"2.5!");
}
