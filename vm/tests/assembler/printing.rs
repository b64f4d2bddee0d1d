//! Printed programs and listings assemble to what was printed.

use cmvm::Dialect::{self, Cmc, Ewvm, Vms};
use cmvm::{Instruction, Listing, instruction_set};
use fastrand::Rng;

use crate::program;

const AWKWARD_REALS: [f64; 10] = [
    0.0,
    -0.0,
    0.1,
    1e21,
    1e-7,
    5e-324,
    f64::MAX,
    f64::INFINITY,
    f64::NEG_INFINITY,
    9007199254740993.0,
];

fn real(random: &mut Rng) -> f64 {
    match f64::from_bits(random.u64(..)) {
        any if !any.is_nan() && random.bool() => any,
        _ => random.choice(AWKWARD_REALS).unwrap(),
    }
}

fn integer(random: &mut Rng) -> String {
    (random.i64(..) >> random.u32(..64)).to_string()
}

/// A literal as someone might write it. A backslash always has a second character with it, so the
/// last quote closes the string in every dialect.
fn string(random: &mut Rng, dialect: Dialect) -> String {
    let mut pieces =
        vec!["n", "t", "u", "{", " ", "//", "#", ":", "é", "😀", "\n", "\r", "\t", "\0", "\u{7f}"];
    pieces.extend([r"\n", r"\t", r"\r", r"\0", r"\\", r"\q", r"\u{1F600}", "\\\n", "\\\t"]);
    if dialect != Ewvm {
        pieces.push("\\\"");
    }
    let content: String =
        (0..random.usize(..8)).map(|_| *random.choice(&pieces).unwrap()).collect();
    format!("\"{content}\"")
}

fn generated_text(random: &mut Rng, dialect: Dialect) -> String {
    let labels = ["a", "A", "add", "10", "_", "e5", "pushi1"];
    let rows: Vec<_> =
        instruction_set().iter().filter(|row| !row.cmc_only || dialect == Cmc).collect();
    let mut items = Vec::new();
    for _ in 0..random.usize(..60) {
        let row = random.choice(&rows).unwrap();
        let operands = match row.operands {
            "" => String::new(),
            _ if row.mnemonic == "array" => random.u8(1..).to_string(),
            "N" => integer(random),
            "N, M" => format!("{} {}", integer(random), integer(random)),
            "X" => format!("{:e}", real(random)).replace("inf", "1e400"),
            "S" => string(random, dialect),
            _ => random.choice(labels).unwrap().to_owned(),
        };
        items.push(format!("{} {operands}", row.mnemonic));
    }
    items.extend((0..3).map(|_| format!("pushs {}", string(random, dialect))));
    let defined = labels.iter().filter(|_| dialect != Vms || random.bool());
    items.extend(defined.map(|label| format!("{label}:")));
    random.shuffle(&mut items);
    items.join(random.choice([" ", "\n", " // \"\r\n"]).unwrap())
}

#[test]
fn a_printed_program_assembles_to_the_same_program() {
    let mut random = Rng::with_seed(3);
    for _ in 0..1000 {
        for &dialect in Dialect::ALL {
            let text = generated_text(&mut random, dialect);
            let first = program(&text, dialect);
            let printed = first.to_string();
            let second = program(&printed, Dialect::declared_in(&printed).unwrap());
            assert_eq!(first, second, "{text:?}");
            assert_eq!(printed, second.to_string(), "{text:?}");
        }
    }
}

#[test]
fn programs_are_equal_if_only_their_layout_differs() {
    let first = program("a: pushs \"x\" jz a", Ewvm);
    assert_eq!(first, program("// the same\na:\nPUSHS\"x\"\njz a", Ewvm));
    assert_ne!(first, program("a: pushs \"x\" jz a", Vms));
    for other in [
        "a: pushs \"y\" jz a",
        "pushs \"x\" a: jz a",
        "b: pushs \"x\" jz b",
        "a: pushs \"x\" jump a",
    ] {
        assert_ne!(first, program(other, Ewvm), "{other}");
    }
}

#[test]
fn a_real_reads_back_bit_for_bit() {
    let mut random = Rng::with_seed(4);
    for _ in 0..2000 {
        let value = real(&mut random);
        let mut listing = Listing::new(Cmc);
        listing.emit(Instruction::Pushf(value));
        let read = program(&listing.finish(), Cmc).instructions()[0];
        assert!(
            matches!(read, Instruction::Pushf(read) if read.to_bits() == value.to_bits()),
            "{value:e}"
        );
    }
}

#[test]
fn a_listing_looks_written_by_hand() {
    let mut listing = Listing::new(Cmc);
    let (done, text) = (listing.label("done"), listing.text("say \"é\"\n\\d\\n\u{1b}"));
    listing.comment("one\nstop\u{2028}two\r\n");
    listing.emit(Instruction::Pushs(text));
    listing.emit(Instruction::Check(-1, 9));
    listing.emit(Instruction::Pushf(f64::NAN));
    listing.emit(Instruction::Jz(done));
    listing.blank_line();
    listing.place(done);
    let expected = r#"// dialect: cmc
    // one stop two
    pushs "say \"é\"\n\d\\n\u{1b}"
    check -1, 9
    pushf 0 pushf 0 fdiv
    jz done

done:
"#;
    assert_eq!(listing.finish(), expected);
}

#[test]
fn what_ewvm_cannot_write_stays_inside_the_string() {
    let mut listing = Listing::new(Ewvm);
    let text = listing.text(r#"" stop \n"#);
    listing.emit(Instruction::Pushs(text));
    assert_eq!(listing.finish(), "// dialect: ewvm\n    pushs \"＂ stop ＼n\"\n");
}
