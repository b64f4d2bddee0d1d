//! The engines agree with the defining interpreter, taken one step at a time, on random assembly.
//!
//! `CMC_TEST_SCALE=100` runs a hundred times as many programs.

use std::collections::BTreeSet;

use cmvm::{Dialect, Engine, Fault, Limits, Machine, Program, assemble};
use fastrand::Rng;

use crate::generate::{self, HAZARDS};

const PROGRAMS: u64 = 150;

/// All that can be seen of a machine that has stopped.
#[derive(Debug, PartialEq)]
struct Ending {
    fault: Option<(&'static str, String, usize)>,
    registers: [usize; 3],
    steps: Option<u64>,
    calls: Vec<cmvm::Call>,
    cells: Vec<String>,
    blocks: Vec<(usize, String)>,
    output: String,
    unread: usize,
}

impl Ending {
    fn of(
        machine: &Machine,
        program: &Program,
        result: Result<(), Fault>,
        input: &[u8],
        output: &[u8],
    ) -> Ending {
        let cells = (machine.sp() as i64 - 2000).max(-10)..machine.sp() as i64;
        let blocks = machine
            .blocks()
            .map(|it| (it.number(), format!("{:?}", Vec::from_iter(it.cells().take(9)))));
        Ending {
            fault: result.err().map(|it| (it.code(), it.to_string(), program.line(it.pc()))),
            registers: [machine.pc(), machine.fp(), machine.sp()],
            steps: Some(machine.steps()),
            calls: machine.calls().to_vec(),
            cells: cells.map(|index| format!("{:?}", machine.cell(index))).collect(),
            blocks: blocks.take(100).collect(),
            output: String::from_utf8_lossy(output).into_owned(),
            unread: input.len(),
        }
    }
}

struct Case {
    seed: u64,
    text: String,
    program: Program,
    limits: Limits,
    input: String,
}

impl Case {
    fn new(seed: u64) -> Case {
        let random = &mut Rng::with_seed(seed);
        let dialect = Dialect::ALL[random.usize(..Dialect::ALL.len())];
        Case::of(seed, generate::program(random, dialect), dialect, random)
    }

    fn of(seed: u64, text: String, dialect: Dialect, random: &mut Rng) -> Case {
        let program =
            assemble(&text, dialect).unwrap_or_else(|errors| panic!("{errors:?}\n{text}"));
        let most_steps = [3000, 30_000, 30_000, 400_000][random.usize(..4)];
        let limits = Limits {
            steps: Some(random.u64(most_steps * 2 / 3..most_steps)),
            memory: if random.u8(..6) == 0 { random.u64(10_000..90_000) } else { 8 << 20 },
            output: (random.u8(..10) == 0).then(|| random.u64(..3000)),
            time: None,
        };
        let input =
            (0..random.usize(..2000)).map(|_| format!("{}\n", random.i32(-9..99))).collect();
        Case { seed, text, program, limits, input }
    }

    /// The ending by single steps, and how often each instruction was reached.
    fn by_steps(&self) -> (Ending, Vec<u32>) {
        let mut machine = Machine::new(&self.program, self.limits);
        let (mut input, mut output, mut result) = (self.input.as_bytes(), Vec::new(), Ok(()));
        let mut visits = vec![0; self.program.instructions().len() + 1];
        while result.is_ok() && !machine.is_finished() {
            visits[machine.pc()] += 1;
            result = machine.step(&mut input, &mut output);
        }
        (Ending::of(&machine, &self.program, result, input, &output), visits)
    }

    /// Checks one engine, and returns the steps that it took in native code.
    fn check(&self, engine: Engine, limits: Limits, expected: &Ending) -> u64 {
        let mut machine = Machine::new(&self.program, limits).with_engine(engine);
        let (mut input, mut output) = (self.input.as_bytes(), Vec::new());
        let result = machine.run(&mut input, &mut output);
        let mut ending = Ending::of(&machine, &self.program, result, input, &output);
        if limits.steps.is_none() {
            ending.steps = expected.steps;
        }
        let (seed, dialect, text) = (self.seed, self.program.dialect(), &self.text);
        assert_eq!(&ending, expected, "seed {seed}, {engine:?}, {dialect}, {limits:?}:\n{text}");
        machine.native_steps()
    }
}

fn seeds() -> std::ops::Range<u64> {
    let scale = std::env::var("CMC_TEST_SCALE").map_or(1, |scale| scale.parse().expect("a number"));
    0..PROGRAMS * scale
}

#[test]
fn engines_agree_on_generated_assembly() {
    let (mut steps, mut native_steps, mut automatic_steps) = (0, 0, 0);
    let (mut hazards, mut endings) = (BTreeSet::new(), BTreeSet::new());
    for case in seeds().map(Case::new) {
        let (expected, visits) = case.by_steps();
        case.check(Engine::Interpreter, case.limits, &expected);
        automatic_steps += case.check(Engine::Auto, case.limits, &expected);
        let native = case.check(Engine::Native, case.limits, &expected);
        let ending = expected.fault.as_ref().map_or("end", |fault| fault.0);
        if ending != "L0001" {
            // Without a limit on steps, native code is compiled not to count them.
            case.check(Engine::Native, Limits { steps: None, ..case.limits }, &expected);
        }
        steps += expected.steps.unwrap();
        native_steps += native;
        if native > 1000 {
            endings.insert(ending);
            let reached = case.program.labels().filter(|(_, pc)| visits[*pc] > 0);
            let names =
                reached.filter_map(|(label, _)| label.strip_prefix("hazard")?.split_once('_'));
            hazards.extend(names.map(|(number, _)| HAZARDS[number.parse::<usize>().unwrap()]));
        }
    }
    println!(
        "{steps} steps, of which {native_steps} native and {automatic_steps} under auto; {endings:?}"
    );
    if cfg!(feature = "native") {
        assert!(native_steps > steps / 2, "{native_steps} of {steps} steps were native");
        assert!(automatic_steps > 0);
        assert_eq!(hazards, BTreeSet::from(HAZARDS));
        for ending in ["end", "R0001", "R0003", "R0009", "L0001", "L0003", "L0004"] {
            assert!(endings.contains(ending), "no native run ended with {ending}");
        }
    }
}

#[test]
fn engines_agree_on_numbers_at_the_edges() {
    let (mut steps, mut native_steps, mut wide) = (0, 0, 0);
    for seed in seeds() {
        let random = &mut Rng::with_seed(seed);
        let dialect = if seed % 4 == 0 { Dialect::Cmc } else { Dialect::Ewvm };
        let mut case = Case::of(seed, generate::numbers::program(random), dialect, random);
        case.limits = Limits { steps: Some(u64::MAX), ..Limits::default() };
        let (expected, _) = case.by_steps();
        case.check(Engine::Interpreter, case.limits, &expected);
        case.check(Engine::Native, Limits::default(), &expected);
        native_steps += case.check(Engine::Native, case.limits, &expected);
        steps += expected.steps.unwrap();
        let is_wide = |cell: &String| cell.starts_with("Real") && cell.len() > 17;
        wide += u64::from(expected.cells.iter().any(is_wide));
    }
    assert!(wide > seeds().end / 10, "only {wide} programs left a large number");
    assert!(!cfg!(feature = "native") || native_steps > steps / 2, "{native_steps} of {steps}");
}

#[test]
fn breakpoints_and_checkpoints_change_nothing() {
    for case in seeds().step_by(3).map(Case::new) {
        let (expected, visits) = case.by_steps();
        let random = &mut Rng::with_seed(case.seed);
        let stops: Vec<_> =
            (0..visits.len() - 1).map(|pc| pc > 0 && random.u8(..40) == 0).collect();
        let mut machine = Machine::new(&case.program, case.limits);
        let (mut input, mut output, mut result) = (case.input.as_bytes(), Vec::new(), Ok(()));
        let mut hits = 0;
        while result.is_ok() && !machine.is_finished() {
            let (before, most) = (machine.steps(), random.u64(1..500));
            result = machine.run_until(&stops, most, &mut input, &mut output);
            let is_at_stop = stops.get(machine.pc()) == Some(&true);
            hits += u32::from(result.is_ok() && is_at_stop);
            assert!(machine.steps() - before <= most);
            assert!(
                result.is_err()
                    || machine.is_finished()
                    || is_at_stop
                    || machine.steps() - before == most
            );
            if random.u8(..20) == 0 {
                machine = machine.clone();
            }
        }
        let due: u32 =
            visits.iter().zip(&stops).filter(|(_, stop)| **stop).map(|(count, _)| count).sum();
        assert_eq!(hits, due, "seed {}", case.seed);
        assert_eq!(
            Ending::of(&machine, &case.program, result, input, &output),
            expected,
            "seed {}",
            case.seed
        );
    }
}
