//! The edges of EWVM's rules. The manual's tables, which are tested too, have one case of each.

use cmvm::{Limits, Machine, assemble_strict};

/// The output and then the codes of the warnings and of the fault, or the codes of the errors.
fn ending(text: &str, input: &str) -> String {
    let program = match assemble_strict(text) {
        Ok(program) => program,
        Err(errors) => return errors.iter().map(|error| error.code).collect(),
    };
    let mut output = Vec::new();
    let fault =
        Machine::new(&program, Limits::default()).run(&mut input.as_bytes(), &mut output).err();
    let codes = program.warnings().iter().map(|it| it.code).chain(fault.map(|it| it.code()));
    String::from_utf8(output).unwrap() + &codes.collect::<String>()
}

#[track_caller]
fn each_ends(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(ending(text, ""), *expected, "{text}");
    }
}

#[test]
fn the_syntax_is_ewvms() {
    each_ends(&[
        ("pushf 1e3 writef pushf -2.5 writef pushf 1E-05 writef", "1000-2.50.00001"),
        ("10: add: pushi5pushi\n2addwritei pushi 1 check 0\n,\n9 // # _", "7"),
        ("pushi // one\n1", "E0412"),
        ("jump a_b A_B: jump a_b", "E0412"),
        ("pushs \"É\nB\" writes pushs \"C\\N\" writes\npushs \"D\" WRITES", "é\nbc\nDW0406W0406"),
        ("pushs \"a\nb\" WRITES pushs \"c\"", "E0412"),
    ]);
}

#[test]
fn each_rule_has_its_exact_edge() {
    each_ends(&[
        ("pushn 2 pushg 2 start pushl 0 pushl -9 pushi 1 writei", "1"),
        ("pushn 2 start pushl 1", "R0017"),
        ("pushi 1 pushi 2 dup 2 pushi 4 copyn dup 0 writei", "2"),
        ("pushi 1 start pushi 1 dupn", "R0017"),
        ("alloc 3 pushi 2 padd pushi -2 padd pushi 1 writei pushi -1 padd", "1R0017"),
        ("alloc 1 pushi 0 pushs \"a\" storen alloc 1 pushgp store 0 pushi 1 writei", "1"),
        ("l: pushgp pushi 0 pusha l storen", "R0017"),
        ("pushf 4294967296 allocn", "R0017"),
        ("pushst -1 load 0", "R0011"),
    ]);
}

#[test]
fn minus_zero_comes_and_goes_as_in_javascript() {
    for (zero, sign) in [
        ("pushi -0", "-"),
        ("pushi -4 pushi 2 mod", "-"),
        ("pushi -0 pushi 0 sub", "-"),
        ("pushs \"-0\" atoi", "-"),
        ("pushf -0.5 ftoi", "-"),
        ("pushi -0 pushi 0 add", ""),
        ("pushi -1 pushi 2 div", ""),
        ("pushi -0 itof", ""),
        ("pushi -0 ftoi", ""),
    ] {
        let text = format!("pushi 1 {zero} dup 1 writei fdiv writef");
        assert_eq!(ending(&text, ""), format!("0{sign}Infinity"), "{zero}");
    }
}

#[test]
fn atoi_is_parse_int() {
    each_ends(&[
        ("pushs \"\u{a0}-0XfFg\" atoi writei", "-255"),
        ("pushs \"0x20000000000001000000001\" atoi writei", "6.189700196426903e+26"),
        ("pushs \"3.9e2\" atoi writei", "3"),
        ("pushs \"0x\" atoi", "R0007"),
    ]);
}

#[test]
fn the_ten_thousandth_step_since_a_read_is_too_many() {
    let steps = |count: usize| "nop ".repeat(count);
    assert_eq!(ending(&steps(9999), ""), "");
    assert_eq!(ending(&(steps(9999) + "stop"), ""), "L0001");
    assert_eq!(ending(&(steps(9998) + "read " + &steps(9999)), "a"), "");
    assert_eq!(ending(&(steps(9998) + "read " + &steps(10_000)), "a"), "L0001");
}

#[test]
fn strings_are_cut_wherever_they_are_made() {
    let (start, line) = ("é".repeat(99), "x".repeat(150));
    let text = format!("pushs \"{start}😀\" dup 1 writes strlen writei");
    assert_eq!(ending(&text, ""), format!("{start}\u{fffd}100W0405"));
    assert_eq!(
        ending("read read strlen writei writes", &format!("{line}\nab")),
        format!("2{}", &line[..100])
    );
}

#[test]
fn a_cell_outside_a_block_lives_as_long_as_the_block() {
    each_ends(&[
        ("pushi 2000000000 allocn dup 1 pushi 7 store 1999999999 load 1999999999 writei", "7"),
        ("alloc 2000000000 load 2000000000", "R0003"),
        ("alloc 1 pushi 7 store -1 alloc 1 load -1 writei", "R0009"),
        ("alloc 1 pushi 7 store -1 popst alloc 1 load -1 writei", "R0009"),
        ("alloc 1 pushi 7 store -1 alloc 1 popst pushst 0 load -1 writei", "7"),
    ]);
}
