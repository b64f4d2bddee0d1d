//! Checks docs/vm.md and docs/strict.md against the VM: the tables and the examples.

use cmvm::{
    AssemblyError, Dialect, Fault, Limits, Machine, Program, assemble, assemble_strict,
    instruction_set,
};

const MANUAL: &str = include_str!("../../../docs/vm.md");
const STRICT: &str = include_str!("../../../docs/strict.md");

/// The rows of the table under a heading, without the table's own head.
fn rows(heading: &str) -> Vec<&'static str> {
    let lines = MANUAL.lines().chain(STRICT.lines()).skip_while(|line| !line.starts_with(heading));
    let table = lines.skip_while(|line| !line.starts_with('|'));
    table.take_while(|line| line.starts_with('|')).skip(2).collect()
}

fn cells(row: &str) -> Vec<&str> {
    row.split('|').map(str::trim).collect()
}

fn execute(program: &Program, limits: Limits, input: &str) -> (String, Option<Fault>) {
    let mut output = Vec::new();
    let fault = Machine::new(program, limits).run(&mut input.as_bytes(), &mut output).err();
    (String::from_utf8(output).unwrap(), fault)
}

/// A program's output, and the codes of its errors, or of its warnings and its fault.
fn run(assembled: Result<Program, Vec<AssemblyError>>) -> (String, Vec<&'static str>) {
    match assembled {
        Ok(program) => {
            let (output, fault) = execute(&program, Limits::default(), "");
            let warnings = program.warnings().iter().map(|warning| warning.code);
            (output, warnings.chain(fault.map(|fault| fault.code())).collect())
        }
        Err(errors) => (String::new(), errors.iter().map(|error| error.code).collect()),
    }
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
fn the_function_example_works_in_every_dialect() {
    let example = MANUAL.split("```").find_map(|block| block.strip_prefix("text")).unwrap();
    for &dialect in Dialect::ALL {
        assert_eq!(run(assemble(example, dialect)), ("120".to_owned(), vec![]));
    }
}

#[test]
fn each_leniency_is_as_listed() {
    let tables = ["### Syntax", "### Running", "### Where EWVM is the lenient one"].map(rows);
    assert!(tables.iter().all(|table| table.len() > 5));
    for row in tables.concat() {
        let cells = cells(row);
        let example = cells[2].trim_matches('`');
        let endings = [assemble(example, Dialect::Ewvm), assemble_strict(example)].map(run).map(
            |(output, codes)| {
                if codes.is_empty() { format!("`{output}`") } else { codes.join(" ") }
            },
        );
        assert_eq!(endings, cells[3..5], "{row}");
    }
}

#[test]
fn each_usual_mistake_gets_its_remedy() {
    let table = rows("The message names the remedy");
    assert!(table.len() > 5);
    let limits = Limits { memory: 1 << 16, ..Limits::default() };
    for row in table {
        let cells = cells(row);
        let example = cells[2].trim_matches('`');
        for program in [assemble(example, Dialect::Ewvm), assemble_strict(example)] {
            let fault = execute(&program.unwrap(), limits, "5").1.expect(row);
            assert!(fault.hint().is_some_and(|hint| hint.contains(cells[3])), "{row}: {fault:?}");
        }
    }
}
