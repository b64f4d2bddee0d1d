//! One test for each point on which the dialects differ.

use cmvm::Dialect::{Cmc, Ewvm, Vms};

use crate::Expected::{Leaves, Prints};
use crate::*;

/// What is expected in `ewvm`, in `vms` and in `cmc`.
#[track_caller]
fn differs(text: &str, expected: [Expected; 3]) {
    for (dialect, expected) in [Ewvm, Vms, Cmc].into_iter().zip(expected) {
        check(dialect, text, expected);
    }
}

#[track_caller]
fn only_vms_differs(text: &str, others: Expected, vms: Expected) {
    differs(text, [others, vms, others]);
}

#[track_caller]
fn only_ewvm_differs(text: &str, ewvm: Expected, others: Expected) {
    differs(text, [ewvm, others, others]);
}

#[test]
fn undefined_labels() {
    assert!(assemble("jump nowhere", Ewvm).is_err() && assemble("jump nowhere", Cmc).is_err());
    check(Vms, "pushi 1 jz nowhere stop jump nowhere", Leaves(""));
    for text in ["jump nowhere", "pushi 0 jz nowhere", "pusha nowhere"] {
        check(Vms, text, UNDEFINED_LABEL);
    }
}

#[test]
fn escapes() {
    differs(
        r#"pushs "\n\t\\n\q\r\0\u{e9}" writes"#,
        [
            Prints("\n\\t\\\n\\q\\r\\0\\u{e9}"),
            Prints("\n\t\\n\\q\\r\\0\\u{e9}"),
            Prints("\n\t\\n\\q\r\0é"),
        ],
    );
    check(Ewvm, r#"pushs "\" writes"#, Prints("\\"));
    check(Vms, r#"pushs "\"" writes"#, Prints("\""));
    check(Cmc, r#"pushs "\"" writes"#, Prints("\""));
}

#[test]
fn what_return_leaves() {
    only_vms_differs("pushi 1 pusha f call stop f: pushi 2 return", Leaves("1 2"), Leaves("1"));
    let after_start = "pusha f call stop f: pushi 1 start pushi 2 return";
    only_vms_differs(after_start, Leaves("1 2"), Leaves("1"));
}

#[test]
fn what_dup_repeats() {
    for text in
        ["pushi 1 pushi 2 dup 2", "pushi 1 pushi 2 pushi 2 dupn", "pushi 1 pushi 2 start dup 2"]
    {
        only_vms_differs(text, Leaves("1 2 2 2"), Leaves("1 2 1 2"));
    }
    only_vms_differs("pushi 1 dup 2", Leaves("1 1 1"), UNDERFLOW);
}

#[test]
fn where_pushsp_points() {
    only_vms_differs("pushi 7 pushsp", Leaves("7 stack[0]"), Leaves("7 stack[1]"));
    only_vms_differs("pushsp", Leaves("stack[-1]"), Leaves("stack[0]"));
}

#[test]
fn integer_width() {
    for (text, exact, wrapped) in [
        ("pushi 2147483647 pushi 1 add", "2147483648", "-2147483648"),
        ("pushi -2147483648 pushi 1 sub", "-2147483649", "2147483647"),
        ("pushi 100000 pushi 100000 mul", "10000000000", "1410065408"),
        ("pushi 2147483647 dup 1 mul", "4611686014132420600", "1"),
        ("pushi 9007199254740992 pushi 1 add", "9007199254740992", "1"),
        ("pushi 10000000000 pushi 7 mod", "4", "3"),
        ("pushi 4294967296 pushi 1 sup", "1", "0"),
        ("pushi 1000000000000000000000", "1e+21", "-559939584"),
    ] {
        only_ewvm_differs(&format!("{text} writei"), Prints(exact), Prints(wrapped));
    }
    check(Ewvm, "pushi 10000000000 pushi 2 div", Leaves("705032704"));
    check(Ewvm, "pushf 10000000000.5 ftoi stri writes", Prints("10000000000"));
}

#[test]
fn real_width() {
    only_vms_differs("pushf 16777217 ftoi", Leaves("16777217"), Leaves("16777216"));
    only_vms_differs("pushi 16777217 itof ftoi", Leaves("16777217"), Leaves("16777216"));
    only_vms_differs("pushf 16777216 pushf 1 fadd ftoi", Leaves("16777217"), Leaves("16777216"));
    only_vms_differs("pushs \"16777217\" atof ftoi", Leaves("16777217"), Leaves("16777216"));
    only_vms_differs("pushf 1e30 dup 1 fmul pushf 1e999 equal", Leaves("0"), Leaves("1"));
}

#[test]
fn real_text() {
    for (text, shortest, fixed) in [
        ("pushi 3", "3", "3.000000"),
        ("pushf 0.1 pushf 0.2 fadd", "0.30000000000000004", "0.300000"),
        ("pushf 0.0078125", "0.0078125", "0.007812"),
        ("pushf 0.000001", "0.000001", "0.000001"),
        ("pushf -1.5e-7", "-1.5e-7", "-0.000000"),
        ("pushf 1e20", "100000000000000000000", "100000002004087734272.000000"),
        ("pushf 1e21", "1e+21", "1000000020040877342720.000000"),
        ("pushf -0", "0", "-0.000000"),
        ("pushi -1 pushi 0 fdiv", "-Infinity", "-inf"),
        ("pushi 0 pushi 0 fdiv", "NaN", "-nan"),
    ] {
        only_vms_differs(&format!("{text} writef"), Prints(shortest), Prints(fixed));
        only_vms_differs(&format!("{text} strf writes"), Prints(shortest), Prints(fixed));
    }
}

#[test]
fn of_two_shortest_texts_the_even_one_is_printed() {
    check(Ewvm, "pushf 93107578169.453125 writef", Prints("93107578169.45312"));
    check(Ewvm, "pushf 1353868316369734.75 writef", Prints("1353868316369734.8"));
    check(Ewvm, "pushi 1 pushi 33554432 fdiv writef", Prints("2.9802322387695312e-8"));
}

#[test]
fn what_err_does() {
    only_vms_differs("err \"oh\" pushi 1 writei", RAISED, Prints("oh1"));
}

#[test]
fn what_atoi_accepts() {
    for (text, value) in [(" \t12abc", "12"), ("-3.9", "-3"), ("0x1F", "0"), ("1 2", "1")] {
        differs(&format!("pushs \"{text}\" atoi"), [Leaves(value), Leaves(value), BAD_INPUT]);
    }
    differs("pushs \"2147483648\" atoi", [Leaves("2147483648"), Leaves("-2147483648"), BAD_INPUT]);
    differs(
        "pushs \"18446744073709551617\" atoi",
        [Leaves("18446744073709552000"), Leaves("1"), BAD_INPUT],
    );
    check_everywhere("pushs \"-2147483648\" atoi", Leaves("-2147483648"));
}

#[test]
fn what_read_takes() {
    for (dialect, stack) in [(Ewvm, r#"" a b" """#), (Vms, r#"" a b" """#), (Cmc, r#""a" "b""#)] {
        check_with_input(dialect, "read read", b" a b\n\nc", Leaves(stack));
    }
}
