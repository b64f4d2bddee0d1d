//! What the assembler says about mistakes: one error for each, in the right place.

use cmvm::Dialect::{self, Cmc, Ewvm, Vms};
use cmvm::{AssemblyError, assemble};

use crate::program;

fn errors(text: &str, dialect: Dialect) -> Vec<AssemblyError> {
    assemble(text, dialect).expect_err(text)
}

fn summary(error: &AssemblyError) -> String {
    let help = error.help.as_deref().map_or(String::new(), |help| format!(" | {help}"));
    format!("{} {error}{help}", error.code)
}

/// Each text gives exactly one error, also with more of a program after it.
#[track_caller]
fn each_gives(dialect: Dialect, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        for rest in ["", "\npushi 1\nlater: stop\n"] {
            let found: Vec<_> =
                errors(&format!("{text}{rest}"), dialect).iter().map(summary).collect();
            assert_eq!(found, [*expected], "{text:?}");
        }
    }
}

#[test]
#[rustfmt::skip]
fn a_mistyped_mnemonic_gets_the_nearest_name() {
    each_gives(Ewvm, &[
        ("pushii 3", "E0401 1:1: unknown instruction `pushii` | did you mean `pushi`?"),
        ("PSUHI\n3", "E0401 1:1: unknown instruction `PSUHI` | did you mean `pushi`?"),
        ("writ", "E0401 1:1: unknown instruction `writ` | did you mean `writei`, `writef` or `writes`?"),
        ("pushi 1 addd", "E0401 1:9: unknown instruction `addd` | did you mean `add`?"),
        ("pushl 5loadx", "E0401 1:8: unknown instruction `loadx` | did you mean `load` or `loadn`?"),
        ("jumpz end", "E0401 1:1: unknown instruction `jumpz` | did you mean `jump`?"),
        ("jnz x", "E0401 1:1: unknown instruction `jnz` | to jump unless the value is 0, write `not` and then `jz`"),
        ("ret", "E0401 1:1: unknown instruction `ret` | did you mean `return`?"),
        ("DRAWCIRCLE", "E0401 1:1: unknown instruction `DRAWCIRCLE` | the Minho VMs have no graphics instructions"),
        ("pushi 1 frobnicate", "E0401 1:9: unknown instruction `frobnicate`"),
        ("nop\n5", "E0401 2:1: expected an instruction, but found `5`"),
        ("addc", "E0402 1:1: the `ewvm` dialect has no `addc` | it is in the `cmc` dialect: use the dialect `cmc`, or start with `// dialect: cmc`"),
    ]);
}

#[test]
#[rustfmt::skip]
fn operands_are_never_optional() {
    each_gives(Ewvm, &[
        ("pop", "E0403 1:1: `pop` needs an integer | for example, `pop 1`"),
        ("dup add", "E0403 1:1: `dup` needs an integer | for example, `dup 1`"),
        ("pop\n10: nop", "E0403 1:1: `pop` needs an integer | for example, `pop 1`"),
        ("check 1,", "E0403 1:1: `check` needs two integers | for example, `check 0, 9`"),
        ("jz", "E0403 1:1: `jz` needs a label | for example, `jz done`"),
        ("jz\nnext: nop", "E0403 1:1: `jz` needs a label | for example, `jz done`"),
        ("err", "E0403 1:1: `err` needs a string | for example, `err \"text\"`"),
    ]);
}

#[test]
#[rustfmt::skip]
fn an_operand_has_the_right_form() {
    each_gives(Ewvm, &[
        ("pushl 7.5", "E0404 1:7: `pushl` needs an integer, but found `7.5` | for example, `pushl 1`"),
        ("pushi 7.5", "E0404 1:7: `pushi` needs an integer, but found `7.5` | `pushf` pushes a real"),
        ("pushi \"a b\"", "E0404 1:7: `pushi` needs an integer, but found `\"a b\"` | `pushs` pushes a string"),
        ("pushi 0x1F", "E0404 1:7: `pushi` needs an integer, but found `0x1F` | for example, `pushi 1`"),
        ("pushg None", "E0404 1:7: `pushg` needs an integer, but found `None` | for example, `pushg 1`"),
        ("pushf .5", "E0404 1:7: `pushf` needs a real, but found `.5` | for example, `pushf 0.5`"),
        ("pushf 5.", "E0404 1:7: `pushf` needs a real, but found `5.` | for example, `pushf 0.5`"),
        ("pushs two words", "E0404 1:7: `pushs` needs a string, but found `two` | for example, `pushs \"text\"`"),
    ]);
    each_gives(Cmc, &[("array 0", "E0404 1:7: `array` needs at least one dimension")]);
}

#[test]
#[rustfmt::skip]
fn an_operand_too_many_is_explained() {
    each_gives(Ewvm, &[
        ("storen 0", "E0405 1:8: `storen` takes no operand, but `0` follows | `storen` takes its number from the stack; `store N` has a written one"),
        ("call f", "E0405 1:6: `call` takes no operand, but `f` follows | push the function's address first, as in `pusha f` and then `call`"),
        ("writei x", "E0405 1:8: `writei` takes no operand, but `x` follows | `writei` works on the stack (`i --`), so push the value first"),
        ("return 0", "E0405 1:8: `return` takes no operand, but `0` follows | write `return` alone"),
        ("pushi 1 2, 3", "E0405 1:9: `pushi` takes only an integer, but `2,` follows | for example, `pushi 1`"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_broken_string_is_blamed_where_it_starts() {
    each_gives(Ewvm, &[
        ("pushs \"abc", "E0406 1:7: this string is not closed | end it with a `\"`"),
        ("pushs \"abc\nwrites\npushs \"def\"", "E0406 1:7: this string is not closed | end it with a `\"`"),
        (r#"pushs "a\"b""#, "E0407 1:9: in the `ewvm` dialect, `\\\"` ends the string | a string can hold a `\"` with the dialect `vms` or the dialect `cmc`"),
    ]);
    each_gives(Vms, &[(r#"pushs "\""#, "E0406 1:7: this string is not closed | `\\\"` stands for a quote here; it ends a string only with the dialect `ewvm`")]);
    each_gives(Cmc, &[
        (r#"pushs "\u{d800}""#, r"E0407 1:8: `\u{d800}` names no character | write a code point in hexadecimal, as in `\u{e9}`"),
        (r#"pushs "\u{41""#, r"E0407 1:8: `\u{41` names no character | write a code point in hexadecimal, as in `\u{e9}`"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_stray_character_is_shown_safely() {
    each_gives(Ewvm, &[
        ("\u{feff}pushs \"é\" @", "E0408 1:11: unexpected `@`"),
        ("\u{1b}[2J", r"E0408 1:1: unexpected `\u{1b}`"),
        ("\u{a0}nop", r"E0408 1:1: unexpected `\u{a0}`"),
        ("pushi 1; the first", "E0408 1:8: unexpected `;` | a comment starts with `//`, and instructions need no separator"),
        ("/ call f", "E0408 1:1: unexpected `/` | a comment starts with `//`, and instructions need no separator"),
        ("/* two\nlines */", "E0408 1:1: unexpected `/*` | a comment starts with `//`, and instructions need no separator"),
    ]);
}

#[test]
#[rustfmt::skip]
fn mistakes_in_labels() {
    each_gives(Ewvm, &[
        ("end-if:", "E0409 1:1: `end-if` cannot be a label | a label consists of ASCII letters, digits and `_`"),
        ("jump não", "E0409 1:6: `não` cannot be a label | a label consists of ASCII letters, digits and `_`"),
        ("loop: jump lop", "E0410 1:12: the label `lop` is not defined | did you mean `loop`?"),
        ("pusha nowhere", "E0410 1:7: the label `nowhere` is not defined | define it; only the dialect `vms` runs a program that lacks a label"),
        ("jz\nstop", "E0410 2:1: the label `stop` is not defined | this is an instruction: is a label missing before it?"),
        ("again\nnop", "E0401 1:1: unknown instruction `again` | if this is a label, put a `:` after its name"),
        ("again\njump again jump again", "E0401 1:1: unknown instruction `again` | to define a label, put a `:` after its name"),
    ]);
}

#[test]
fn all_errors_come_in_one_run_in_order() {
    let text = "jump nowhere\npushii 3 writ\n\tpop\npushl 7.5 storen 0\n";
    let found: Vec<_> =
        errors(text, Ewvm).iter().map(|e| (e.line, e.column, &text[e.span.clone()])).collect();
    let expected = [
        (1, 6, "nowhere"),
        (2, 1, "pushii"),
        (2, 10, "writ"),
        (3, 2, "pop"),
        (4, 7, "7.5"),
        (4, 18, "0"),
    ];
    assert_eq!(found, expected);
}

#[test]
fn a_duplicate_label_is_a_warning_with_both_places() {
    let program = program("again: nop\n  Again: nop", Ewvm);
    let [warning] = program.warnings() else {
        panic!("{:?}", program.warnings());
    };
    assert_eq!((warning.code, warning.line, warning.column), ("W0401", 2, 3));
    assert_eq!(warning.related.as_ref().unwrap().0, 0..5);
}

#[test]
#[rustfmt::skip]
fn other_warnings() {
    for (dialect, text, expected) in [
        (Vms, "loop: jump lop", "W0402 1:12: the label `lop` is not defined | did you mean `loop`?"),
        (Ewvm, "pushn 9999999999", "W0403 1:7: this operand does not fit 32 bits, and is taken as 2147483647"),
        (Ewvm, "// dialect: vm", "W0404 1:13: `vm` is not a dialect, so this line is ignored | the dialects are `ewvm`, `vms` and `cmc`"),
    ] {
        let found: Vec<_> = program(text, dialect).warnings().iter().map(summary).collect();
        assert_eq!(found, [expected]);
    }
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let undefined: String = (0..50_000).map(|n| format!("a{n}: jump undefined{n}\n")).collect();
    for text in ["oops\n".repeat(500_000), undefined] {
        let errors = errors(&text, Ewvm);
        assert_eq!((errors.len(), errors[999].line, errors[1000].code), (1001, 1000, "E0411"));
    }
    assert!(errors(&"x".repeat(1_000_000), Ewvm)[0].message.len() < 80);
}

#[test]
fn any_text_gives_a_program_or_errors_that_point_into_it() {
    let pieces: Vec<_> = "pushi|pushs|pushf|jz|check|add|c|n|array|x|_|1|-|.|e|,|:|;|\"|\"|\\|u{|}|/|*|#| | |\n|\r|é|\u{feff}|\0"
        .split('|')
        .collect();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..30_000 {
        let text: String =
            (0..random.usize(..12)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let dialect = *random.choice(Dialect::ALL).unwrap();
        match assemble(&text, dialect) {
            Ok(assembled) => {
                assert_eq!(program(&assembled.to_string(), dialect), assembled, "{text:?}")
            }
            Err(errors) => {
                assert!((1..=text.len()).contains(&errors.len()), "{text:?}");
                for error in errors {
                    assert!(
                        text.get(error.span.clone()).is_some_and(|shown| !shown.is_empty()),
                        "{text:?}"
                    );
                    assert_eq!(error.line, 1 + text[..error.span.start].matches('\n').count());
                    assert!(!error.message.contains(char::is_control), "{text:?}");
                }
            }
        }
    }
}
