//! Checks docs/vm.md against the VM: its instruction table, its codes and its example.

use cmvm::{Dialect, Limits, Machine, assemble, instruction_set};

const MANUAL: &str = include_str!("../docs/vm.md");

/// The rows of the table under a heading, without the table's own head.
fn rows(heading: &str) -> Vec<&'static str> {
    let lines = MANUAL.lines().skip_while(|line| *line != heading);
    let table = lines.skip_while(|line| !line.starts_with('|'));
    table.take_while(|line| line.starts_with('|')).skip(2).collect()
}

/// A program's output, and the codes of its errors, or of its warnings and its fault.
fn run(text: &str, dialect: Dialect) -> (Vec<u8>, Vec<&'static str>) {
    let mut output = Vec::new();
    let codes = match assemble(text, dialect) {
        Ok(program) => {
            let result = Machine::new(&program, Limits::default()).run(&mut &b""[..], &mut output);
            let warnings = program.warnings().iter().map(|warning| warning.code);
            warnings.chain(result.err().map(|fault| fault.code())).collect()
        }
        Err(errors) => errors.iter().map(|error| error.code).collect(),
    };
    (output, codes)
}

#[test]
fn the_table_of_instructions_is_the_instruction_set() {
    let documented = rows("## Instructions");
    for (index, row) in instruction_set().iter().enumerate() {
        let written = format!("{} {}", row.mnemonic, row.operands);
        let only_in = if row.cmc_only { " `cmc`" } else { "" };
        let expected =
            format!("| `{}` | `{}` | {} |{only_in} |", written.trim_end(), row.effect, row.help);
        assert_eq!(documented.get(index), Some(&expected.as_str()));
    }
    assert_eq!(documented.len(), instruction_set().len());
}

#[test]
fn each_example_gives_its_code() {
    let mut without_example = Vec::new();
    for row in [rows("## Assembly errors"), rows("## Faults")].concat() {
        let cells: Vec<_> = row.split('|').map(str::trim).collect();
        let (code, example) = (cells[1], cells[3].trim_matches('`'));
        if example.is_empty() {
            without_example.push(code);
        } else {
            let gives_code = |&dialect| run(example, dialect).1.last() == Some(&code);
            assert!(Dialect::ALL.iter().any(gives_code), "{row}");
        }
    }
    assert_eq!(without_example, ["E0411", "R0016"]);
}

#[test]
fn the_function_example_works_in_every_dialect() {
    let example = MANUAL.split("```").find_map(|block| block.strip_prefix("text")).unwrap();
    for &dialect in Dialect::ALL {
        assert_eq!(run(example, dialect), (b"120".to_vec(), vec![]));
    }
}
