//! One test for each instruction, run in every dialect that has it.
//!
//! Underflow and operands of the wrong kind are in `effects`, for all instructions at once.

use cmvm::instruction_set;

use crate::Expected::{Leaves, Prints};
use crate::*;

/// Makes a test of each instruction's cases, and a list of the instructions that have some.
macro_rules! cases {
    ($($name:ident { $($text:literal => $expected:expr),+ $(,)? })*) => {
        const TESTED: &[&str] = &[$(stringify!($name)),*];
        $(#[test] fn $name() { check_instruction(stringify!($name), &[$(($text, $expected)),+]) })*
    };
}

fn check_instruction(name: &str, cases: &[(&str, Expected)]) {
    let mnemonic = name.trim_start_matches("r#");
    let row = instruction_set().iter().find(|row| row.mnemonic == mnemonic).unwrap();
    for &dialect in if row.cmc_only { &[Dialect::Cmc] } else { Dialect::ALL } {
        for &(text, expected) in cases {
            assert!(text.split(' ').any(|word| word == mnemonic), "{text:?} lacks {mnemonic}");
            let outcome = check_with_input(dialect, text, b"42\n", expected);
            assert!(outcome.fault.is_none_or(|(_, at)| at == mnemonic), "{text:?}: {outcome:?}");
        }
    }
}

#[test]
fn no_instruction_lacks_a_test() {
    let tested: Vec<_> = TESTED.iter().map(|name| name.trim_start_matches("r#")).collect();
    let all: Vec<_> = instruction_set().iter().map(|row| row.mnemonic).collect();
    assert_eq!(tested, all);
}

cases! {
    pushi { "pushi 7 pushi -2147483648" => Leaves("7 -2147483648") }
    pushf { "pushf 2.5 pushf -1e3" => Leaves("2.5 -1000") }
    pushs { r#"pushs "não" pushs """# => Leaves(r#""não" """#) }
    pushn {
        "pushi 1 pushn 2" => Leaves("1 0 0"),
        "pushn 0 pushn -3" => Leaves(""),
        "pushn 2147483647" => OUT_OF_MEMORY,
    }
    pushg { "pushi 5 pushi 6 start pushg 0 pushg 1" => Leaves("5 6 5 6") }
    pushl { "pushi 5 start pushi 6 pushl 0 pushl -1" => Leaves("5 6 6 5") }
    storeg {
        "pushn 2 start pushi 7 storeg 1" => Leaves("0 7"),
        "pushi 7 storeg 2147483647" => OUT_OF_MEMORY,
    }
    storel {
        "pushn 1 start pushn 1 pushi 7 storel 0 pushi 8 storel -1" => Leaves("8 7"),
        "pushn 9 start pushi 7 storel 2147483647" => OUT_OF_MEMORY,
    }

    pushgp { "pushn 1 start pushgp" => Leaves("0 stack[0]") }
    pushfp { "pushn 1 start pushfp" => Leaves("0 stack[1]") }
    pushsp { "pushi 5 pushi 5 pushsp load -1" => Leaves("5 5 5") }
    padd {
        "pushgp pushi 5 padd pushi -7 padd" => Leaves("stack[-2]"),
        "alloc 1 pushi 9 padd" => Leaves("block0[9]"),
    }
    load {
        "pushi 5 pushi 6 pushgp load 1" => Leaves("5 6 6"),
        "alloc 2 pushi 2 padd load -1" => Leaves("undefined"),
        "alloc 2 load 2" => OUT_OF_RANGE,
        "alloc 2 load -1" => OUT_OF_RANGE,
    }
    loadn {
        "pushi 5 pushi 6 pushgp pushi 1 loadn" => Leaves("5 6 6"),
        "alloc 2 pushi 2 loadn" => OUT_OF_RANGE,
    }
    store {
        "pushn 2 pushgp pushi 7 store 1" => Leaves("0 7"),
        "alloc 2 dup 1 pushi 7 store 1 load 1" => Leaves("7"),
        "alloc 2 pushi 7 store 2" => OUT_OF_RANGE,
    }
    storen {
        "pushn 2 pushgp pushi 1 pushi 7 storen" => Leaves("0 7"),
        "alloc 2 dup 1 pushi 1 pushi 7 storen load 1" => Leaves("7"),
        "alloc 2 pushi -1 pushi 7 storen" => OUT_OF_RANGE,
        "pushgp pushi 2000000000 pushi 7 storen" => OUT_OF_MEMORY,
    }

    pop {
        "pushi 1 pushi 2 pushi 3 pop 2 pop 0 pop -1" => Leaves("1"),
        "pushi 1 start pushi 2 pop 2" => UNDERFLOW,
    }
    popn {
        "pushi 1 pushi 2 pushi 3 pushi 2 popn pushi -1 popn" => Leaves("1"),
        "pushi 1 pushi 2 popn" => UNDERFLOW,
        "pushf 0.5 popn" => WRONG_KIND,
    }
    dup {
        "pushi 1 pushi 2 dup 1 dup 0 dup -1" => Leaves("1 2 2"),
        "pushi 1 start dup 1" => Leaves("1 1"),
        "dup 1" => UNDERFLOW,
    }
    dupn {
        "pushi 7 pushi 1 dupn pushi 0 dupn" => Leaves("7 7"),
        "pushi 1 dupn" => UNDERFLOW,
        "pushi 1 pushgp dupn" => WRONG_KIND,
    }
    copy {
        "pushi 1 pushi 2 start pushi 3 copy 2 copy 0" => Leaves("1 2 3 2 3"),
        "pushi 1 copy 2" => UNDERFLOW,
    }
    copyn {
        "pushi 1 pushi 2 pushi 2 copyn" => Leaves("1 2 1 2"),
        "pushi 1 pushi 2 copyn" => UNDERFLOW,
        "pushi 1 pushgp copyn" => WRONG_KIND,
    }
    swap { "pushi 1 pushgp swap" => Leaves("stack[0] 1") }

    add { "pushi 7 pushi -9 add" => Leaves("-2") }
    sub { "pushi 7 pushi 9 sub" => Leaves("-2") }
    mul { "pushi 7 pushi -9 mul" => Leaves("-63") }
    div {
        "pushi 7 pushi 2 div pushi -7 pushi 2 div pushi 7 pushi -2 div" => Leaves("3 -3 -3"),
        "pushi -2147483648 pushi -1 div" => Leaves("-2147483648"),
        "pushi 1 pushi 0 div" => DIVISION_BY_ZERO,
    }
    r#mod {
        "pushi -7 pushi 2 mod pushi 7 pushi -2 mod" => Leaves("-1 1"),
        "pushi -2147483648 pushi -1 mod" => Leaves("0"),
        "pushi 1 pushi 0 mod" => DIVISION_BY_ZERO,
    }
    inf { "pushi -1 pushi 2 inf pushi 2 pushi 2 inf pushi 3 pushi 2 inf" => Leaves("1 0 0") }
    infeq { "pushi -1 pushi 2 infeq pushi 2 pushi 2 infeq pushi 3 pushi 2 infeq" => Leaves("1 1 0") }
    sup { "pushi -1 pushi 2 sup pushi 2 pushi 2 sup pushi 3 pushi 2 sup" => Leaves("0 0 1") }
    supeq { "pushi -1 pushi 2 supeq pushi 2 pushi 2 supeq pushi 3 pushi 2 supeq" => Leaves("0 1 1") }
    equal { "pushi 2 pushi 2 equal pushi 2 pushi 3 equal" => Leaves("1 0") }
    not { "pushi 0 not pushi -5 not pushf 0.5 not pushf -0 not" => Leaves("1 0 0 1") }
    and { "pushi 2 pushf 0.5 and pushi 0 pushi 1 and pushi 1 pushi 0 and" => Leaves("1 0 0") }
    or { "pushi 0 pushi 0 or pushi 0 pushf 0.5 or pushi 4 pushi 0 or" => Leaves("0 1 1") }

    fadd { "pushf 1.5 pushi 2 fadd" => Leaves("3.5") }
    fsub { "pushf 1.5 pushi 2 fsub" => Leaves("-0.5") }
    fmul { "pushf 1.5 pushf -1.5 fmul" => Leaves("-2.25") }
    fdiv {
        "pushi 1 pushi 4 fdiv" => Leaves("0.25"),
        "pushi -1 pushi 0 fdiv pushi 0 pushi 0 fdiv" => Leaves("-Infinity NaN"),
    }
    finf { "pushf 1.5 pushi 2 finf pushf 2 pushi 2 finf pushf 2.5 pushi 2 finf" => Leaves("1 0 0") }
    finfeq { "pushf 1.5 pushi 2 finfeq pushf 2 pushi 2 finfeq pushf 2.5 pushi 2 finfeq" => Leaves("1 1 0") }
    fsup { "pushf 1.5 pushi 2 fsup pushf 2 pushi 2 fsup pushf 2.5 pushi 2 fsup" => Leaves("0 0 1") }
    fsupeq { "pushf 1.5 pushi 2 fsupeq pushf 2 pushi 2 fsupeq pushf 2.5 pushi 2 fsupeq" => Leaves("0 1 1") }
    fsin { "pushi 1 fsin pushi 10000 fmul ftoi" => Leaves("8414") }
    fcos { "pushi 1 fcos pushi 10000 fmul ftoi" => Leaves("5403") }
    ftan { "pushi 1 ftan pushi 10000 fmul ftoi" => Leaves("15574") }

    itof { "pushi -3 itof pushf 4 itof" => Leaves("-3 4") }
    ftoi { "pushf 3.9 ftoi pushf -3.9 ftoi pushf 0.0000005 ftoi pushi 2 ftoi" => Leaves("3 -3 0 2") }
    atoi {
        r#"pushs "-12" atoi pushs "+010" atoi"# => Leaves("-12 10"),
        r#"pushs "x1" atoi"# => BAD_INPUT,
        r#"pushs "" atoi"# => BAD_INPUT,
        r#"pushs "-" atoi"# => BAD_INPUT,
    }
    atof {
        r#"pushs " -2.5e1x" atof pushs ".5" atof pushs "5.e" atof"# => Leaves("-25 0.5 5"),
        r#"pushs "inf" atof pushs "." atof pushs "" atof"# => Leaves("NaN NaN NaN"),
    }
    stri { "pushi -2147483648 stri" => Leaves(r#""-2147483648""#) }
    strf { "pushf 0.015625 strf" => Leaves(r#""0.015625""#) }
    concat { r#"pushs "under" pushs "top" concat"# => Leaves(r#""topunder""#) }
    strlen { r#"pushs "não" strlen pushs "😀" strlen pushs "" strlen"# => Leaves("3 2 0") }
    charat {
        r#"pushs "não" pushi 2 charat pushs "😀" pushi 1 charat"# => Leaves("111 56832"),
        r#"pushs "não" pushi 3 charat"# => OUT_OF_RANGE,
        r#"pushs "abc" pushi -1 charat"# => OUT_OF_RANGE,
    }
    chrcode {
        r#"pushs "ão" chrcode pushs "😀" chrcode"# => Leaves("227 55357"),
        r#"pushs "" chrcode"# => OUT_OF_RANGE,
    }

    alloc {
        "alloc 0 alloc 1 dup 1 load 0" => Leaves("block0[0] block1[0] undefined"),
        "alloc -1" => NEGATIVE_SIZE,
        "alloc 2147483647" => OUT_OF_MEMORY,
    }
    allocn {
        "pushi 3 allocn load 2" => Leaves("undefined"),
        "pushi -1 allocn" => NEGATIVE_SIZE,
        "pushi 2147483647 allocn" => OUT_OF_MEMORY,
    }
    free {
        r#"alloc 1 dup 1 free load 0 pushs "s" free"# => Leaves("undefined"),
        "pushgp free" => WRONG_KIND,
    }
    pushst {
        "alloc 1 pop 1 alloc 1 pushi 7 store 0 pushst 1 load 0" => Leaves("7"),
        "alloc 1 pushst 1" => NO_BLOCK,
        "alloc 1 pushst -1" => NO_BLOCK,
    }
    popst {
        "alloc 1 popst alloc 2 pushi 7 store 1 load 1" => Leaves("7"),
        "alloc 1 popst popst" => NO_BLOCK,
    }

    writei { "pushi -12 writei pushi 0 writei pushf 3.0 writei" => Prints("-1203") }
    writef { "pushf -0.015625 writef" => Prints("-0.015625") }
    writes { r#"pushs "não\n" writes"# => Prints("não\n") }
    writeln { "writeln writeln" => Prints("\n\n") }
    writechr { "pushi 227 writechr pushi 65601 writechr pushi -65470 writechr" => Prints("ãAB") }
    read { "read" => Leaves(r#""42""#), "read read" => END_OF_INPUT }

    jump { "jump on pushi 1 on: pushi 2 jump end pushi 3 end:" => Leaves("2") }
    jz { "pushi 0 jz on pushi 1 on: pushi 5 jz end pushi 2 end:" => Leaves("2") }
    pusha { "nop here: pusha here" => Leaves("code[1]") }
    call { "pushi 5 pusha f call pushi 6 stop f: pushl -1 pushi 1 add storel -1 return" => Leaves("6 6") }
    r#return {
        "pushi 5 start pushi 6 pusha f call pushfp stop f: return" => Leaves("5 6 stack[1]"),
        "return" => NO_CALL,
    }
    start { "pushi 1 start pushfp start pushfp" => Leaves("1 stack[1] stack[2]") }
    stop { "pushi 1 stop pushi 2" => Leaves("1"), "pusha f call pushi 1 f: stop" => Leaves("") }
    nop { "pushi 1 nop" => Leaves("1") }
    check {
        "pushi 1 check 1, 5 pushi 5 check 1, 5 pushf 2.5 check 1, 5" => Leaves("1 5 2.5"),
        "pushi 0 check 1, 5" => OUT_OF_RANGE,
        "pushf 5.5 check 1, 5" => OUT_OF_RANGE,
        "pushi 0 pushi 0 fdiv check 0, 5" => OUT_OF_RANGE,
    }
    err { r#"pushi 0 jz on err "what it does is in `dialects`" on:"# => Leaves("") }

    pushundef { "pushundef" => Leaves("undefined") }
    checkset { r#"pushi 0 checkset "m""# => Leaves("0"), r#"pushundef checkset "m""# => UNSET }
    addc {
        "pushi 2147483646 pushi 1 addc" => Leaves("2147483647"),
        "pushi 2147483647 pushi 1 addc" => OVERFLOW,
    }
    subc {
        "pushi -1 pushi 2147483647 subc" => Leaves("-2147483648"),
        "pushi 0 pushi -2147483648 subc" => OVERFLOW,
    }
    mulc {
        "pushi -65536 pushi 32768 mulc" => Leaves("-2147483648"),
        "pushi 65536 pushi 32768 mulc" => OVERFLOW,
    }
    divc {
        "pushi -7 pushi 2 divc" => Leaves("-3"),
        "pushi -2147483648 pushi -1 divc" => OVERFLOW,
        "pushi 1 pushi 0 divc" => DIVISION_BY_ZERO,
    }
    modpos {
        "pushi -7 pushi 3 modpos pushi 7 pushi 3 modpos pushi -6 pushi 3 modpos" => Leaves("2 1 0"),
        "pushi 1 pushi 0 modpos" => DIVISION_BY_ZERO,
        "pushi 1 pushi -3 modpos" => NEGATIVE_MODULUS,
    }
    ftoisat {
        "pushf -3.9 ftoisat pushf 1e10 ftoisat pushf -1e999 ftoisat" => Leaves("-3 2147483647 -2147483648"),
        "pushi 0 pushi 0 fdiv ftoisat" => Leaves("0"),
    }
    ftrunc { "pushf -3.9 ftrunc pushf 10000000000.5 ftrunc" => Leaves("-3 10000000000") }

    array {
        "pushi 2 pushf 0.5 array 1 load 1" => Leaves("0.5"),
        "pushi 2 pushi 3 pushi 7 array 2 dup 1 load 0 pushi 8 store 2 load 1 load 2" => Leaves("7"),
        "pushi 0 pushi -1 pushi 7 array 2" => NEGATIVE_SIZE,
        "pushi 100000 pushi 100000 pushi 0 array 2" => OUT_OF_MEMORY,
        "pushi 1 pushi 0 array 2" => UNDERFLOW,
        "pushf 1.5 pushi 0 array 1" => WRONG_KIND,
    }
    length {
        "alloc 0 length pushi 2 pushi 3 pushi 0 array 2 load 1 length" => Leaves("0 3"),
        "pushgp length" => WRONG_KIND,
    }
    copyarray {
        "pushi 2 pushi 9 array 1 dup 1 pushi 1 pushi 7 array 1 copyarray dup 1 load 0 swap load 1" => Leaves("7 0"),
        "pushi 2 pushi 2 pushi 9 array 2 dup 1 pushi 1 pushi 1 pushi 7 array 2 copyarray \
         pushg 0 load 0 load 0 pushg 0 load 0 load 1 pushg 0 load 1 load 0 pushg 0 length storeg 0" => Leaves("2 7 0 0"),
        "alloc 1 alloc 2 copyarray" => DOES_NOT_FIT,
        "pushi 2 pushi 1 pushi 0 array 2 pushi 1 pushi 2 pushi 0 array 2 copyarray" => DOES_NOT_FIT,
    }
    chars { r#"pushs "a😀" chars dup 1 length swap load 1"# => Leaves("2 128512") }
    text {
        r#"pushs "é😀\0b" chars text pushs "ab" chars text"# => Leaves(r#""é😀" "ab""#),
        "alloc 1 text" => WRONG_KIND,
    }
    strcmp {
        r#"pushs "a" pushs "ab" strcmp pushs "a" pushs "a" strcmp pushs "a" pushs "Z" strcmp"# => Leaves("-1 0 1"),
        r#"pushs "\u{ffff}" pushs "😀" strcmp"# => Leaves("-1"),
    }

    writeutf { "pushi 128512 writeutf pushi -1 writeutf" => Prints("😀\u{fffd}") }
    strexp { "pushf 3.5 strexp writes" => Prints("3.500000000000E+00") }
    strcomma { "pushf -2.5 strcomma writes" => Prints("-2,5") }
    strpoint { "pushi 2 strpoint writes" => Prints("2.0") }
    atofcomma { r#"pushs "-2,5" atofcomma"# => Leaves("-2.5"), r#"pushs "2," atofcomma"# => BAD_INPUT }
    atofpoint { r#"pushs "2.5e1" atofpoint"# => Leaves("25"), r#"pushs "2,5" atofpoint"# => BAD_INPUT }
    eof { "eof read pop 1 eof" => Leaves("0 1") }
    readchr { "readchr readchr" => Leaves("52 50"), "read readchr" => END_OF_INPUT }
    argc { "argc" => Leaves("4") }
    argi {
        "pushi 1 argi pushi 2 argi pushi 3 argi pushi 4 argi" => Leaves("12 -7 0 2"),
        "pushi 0 argi pushi 5 argi pushi -1 argi" => Leaves("0 0 0"),
    }
}
