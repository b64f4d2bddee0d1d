//! What the assembler accepts, and what it makes of it.

use cmvm::Dialect::{self, Cmc, Ewvm, Vms};
use cmvm::{Instruction, assemble, instruction_set};

use crate::program;

#[track_caller]
fn reads_in(dialect: Dialect, text: &str, expected: &str) {
    let program = program(text, dialect);
    let shown: Vec<_> = (0..program.instructions().len()).map(|pc| program.show(pc)).collect();
    assert_eq!(shown.join("; "), expected, "{text:?} in {dialect}");
}

#[track_caller]
fn reads(text: &str, expected: &str) {
    for &dialect in Dialect::ALL {
        reads_in(dialect, text, expected);
    }
}

fn targets(text: &str, dialect: Dialect) -> Vec<usize> {
    let program = program(text, dialect);
    let target = |instruction: &Instruction| match instruction {
        Instruction::Jump(label) => Some(label.index()),
        _ => None,
    };
    program.instructions().iter().filter_map(target).collect()
}

#[test]
fn the_table_has_the_78_minho_instructions_and_each_assembles() {
    assert_eq!(instruction_set().iter().filter(|row| !row.cmc_only).count(), 78);
    for row in instruction_set() {
        let operands = row.operands.replace(['N', 'M', 'X'], "1").replace('S', "\"s\"");
        let written = format!("{} {operands}", row.mnemonic);
        reads_in(Cmc, &format!("L: {written}"), written.trim_end());
        let variant = format!("{:?}", program(&format!("L: {written}"), Cmc).instructions()[0]);
        assert_eq!(variant.split('(').next().unwrap().to_lowercase(), row.mnemonic);
        for dialect in [Ewvm, Vms] {
            let code =
                assemble(&format!("L: {written}"), dialect).err().map(|errors| errors[0].code);
            assert_eq!(code, row.cmc_only.then_some("E0402"), "{written}");
        }
    }
}

#[test]
fn a_program_may_be_empty() {
    for text in ["", " \t\r\n", "// nothing", "\u{feff}", "only:"] {
        reads(text, "");
    }
}

#[test]
fn layout_and_letter_case_are_free() {
    reads("\u{feff}PushI\t1 ADD\r\npushi\n\n2", "pushi 1; add; pushi 2");
    reads("nop // stop\nnop # stop\npushi // one\n1#", "nop; nop; pushi 1");
    reads("nop // ends here\rstop", "nop; stop");
    reads(
        "check 1, 5 check 1 5 check -1,+5 check 1\n,\n5",
        "check 1, 5; check 1, 5; check -1, 5; check 1, 5",
    );
}

#[test]
fn no_gaps_are_needed() {
    reads("pushl 5loadn pushi5 addwritei", "pushl 5; loadn; pushi 5; add; writei");
    reads("pushs\"a\"writes pushi-1 x:jumpx", "pushs \"a\"; writes; pushi -1; jump x");
    reads("pushf 1equal pushf 1e1equal", "pushf 1; equal; pushf 10; equal");
}

#[test]
fn the_longest_mnemonic_of_the_dialect_wins() {
    reads("infeq popn popst", "infeq; popn; popst");
    reads_in(Ewvm, "addcall", "add; call");
    reads_in(Cmc, "addcadd", "addc; add");
}

#[test]
fn numbers_are_decimal() {
    reads(
        "pushi 010 pushi +7 pushi -0 pushi -2147483648",
        "pushi 10; pushi 7; pushi 0; pushi -2147483648",
    );
    reads("pushi 0000000000000000000000000012", "pushi 12");
    reads(
        "pushf 2 pushf -2.5 pushf 1E3 pushf +1.5e-05",
        "pushf 2; pushf -2.5; pushf 1000; pushf 0.000015",
    );
}

#[test]
fn a_wide_literal_is_exact_in_ewvm_and_wraps_elsewhere() {
    let text = "pushi 2147483648 pushi 100000000000000000001";
    reads_in(Ewvm, text, "pushf 2147483648; pushf 100000000000000000000");
    reads_in(Vms, text, "pushi -2147483648; pushi 1661992961");
    reads_in(Cmc, text, "pushi -2147483648; pushi 1661992961");
}

#[test]
fn a_wide_count_stays_large_except_in_vms() {
    let text = "pushn 4294967297 storeg -4294967297";
    reads_in(Ewvm, text, "pushn 2147483647; storeg -2147483648");
    reads_in(Cmc, text, "pushn 2147483647; storeg -2147483648");
    reads_in(Vms, text, "pushn 1; storeg -1");
}

#[test]
fn a_label_is_any_run_of_letters_digits_and_underscores() {
    let text =
        "10: nop add: nop _a_ \t: nop pushi5: jump 10 jump add jump _A_ jump pushi5 jump end end:";
    for &dialect in Dialect::ALL {
        assert_eq!(targets(text, dialect), [0, 1, 2, 3, 8]);
    }
}

#[test]
fn the_last_of_two_labels_wins() {
    let text = "jump a a: nop A: jump a";
    assert_eq!(targets(text, Ewvm), [2, 2]);
    assert_eq!(program(text, Ewvm).labels().collect::<Vec<_>>(), [("A", 2)]);
}

#[test]
fn an_undefined_vms_label_lies_beyond_the_end() {
    assert_eq!(targets("jump nowhere", Vms), [2]);
    reads_in(Vms, "jump nowhere", "jump nowhere");
}

#[test]
fn a_program_knows_its_source() {
    let text = "// head\nfirst: second: pushs \"a\nb\" jz\n  second\nlast:\n\n";
    let program = program(text, Ewvm);
    assert_eq!(&text[program.span(0)], "pushs \"a\nb\"");
    assert_eq!(&text[program.span(1)], "jz\n  second");
    assert_eq!([0, 1, 2, 9].map(|pc| program.line(pc)), [2, 3, 5, 5]);
    assert_eq!([0, 1, 2].map(|pc| program.label_at(pc)), [Some("first"), None, Some("last")]);
    assert_eq!([1, 2].map(|pc| program.show(pc)), ["jz second", ""]);
}

#[test]
fn the_first_line_may_declare_a_dialect() {
    for (text, expected) in [
        ("// dialect: vms\nstop", Some(Vms)),
        ("\u{feff} //Dialect:CMC \r\n", Some(Cmc)),
        ("\n// dialect: vms", None),
        ("// dialect: java", None),
        ("// author: vms", None),
        ("", None),
    ] {
        assert_eq!(Dialect::declared_in(text), expected, "{text:?}");
    }
    for &dialect in Dialect::ALL {
        assert_eq!(dialect.to_string().parse(), Ok(dialect));
    }
}

/// Each of these takes hours if some step is quadratic.
#[test]
fn long_programs_assemble() {
    let labels: String = (0..200_000).map(|n| format!("l{n}: jump l{n}\n")).collect();
    assert_eq!(program(&labels, Ewvm).labels().count(), 200_000);
    assert_eq!(program(&"add".repeat(500_000), Ewvm).instructions().len(), 500_000);
    assert_eq!(program(&"a: ".repeat(200_000), Ewvm).warnings().len(), 1000);
}

#[test]
fn an_editor_gets_the_pieces_of_a_text_with_errors() {
    let text = "top : pushl 5loadn é check 1, // c\n 2 pop jz top pushs \"a#\" # d";
    let mut found = Vec::new();
    for (piece, span) in cmvm::pieces(text, cmvm::Dialect::Ewvm) {
        found.push(match piece {
            cmvm::Piece::Mnemonic(description) => description.mnemonic.to_owned(),
            _ => format!("{piece:?}({})", &text[span]),
        });
    }
    let expected = "LabelDefinition(top) pushl Number(5) loadn check Number(1) Comment(// c) \
        Number(2) pop jz LabelUse(top) pushs Text(\"a#\") Comment(# d)";
    assert_eq!(found.join(" "), expected);
}
