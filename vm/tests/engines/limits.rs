//! Every way to use too much ends at a limit, at the same step on every engine, and what stays
//! within the limits works.

use std::io::{self, BufReader};
use std::time::Duration;

use cmvm::{Dialect, Engine, FaultKind, Limit, Limits, Machine, assemble};

const ENGINES: [Engine; 3] = [Engine::Interpreter, Engine::Auto, Engine::Native];
const MEMORY: u64 = 4 << 20;

#[derive(Debug, PartialEq)]
struct Run {
    fault: Option<FaultKind>,
    output: String,
    pc: usize,
    steps: u64,
}

fn limits() -> Limits {
    Limits { steps: Some(u64::MAX), memory: MEMORY, ..Limits::default() }
}

fn run(text: &str, limits: Limits, engine: Engine) -> (Run, u64) {
    let program = assemble(text, Dialect::Cmc).unwrap();
    let mut machine = Machine::new(&program, limits).with_engine(engine);
    // The input is one endless word.
    let (mut input, mut output) = (BufReader::new(io::repeat(b'7')), Vec::new());
    let fault = machine.run(&mut input, &mut output).err().map(|fault| fault.kind().clone());
    let output = String::from_utf8(output).unwrap();
    (Run { fault, output, pc: machine.pc(), steps: machine.steps() }, machine.peak_memory())
}

/// What all the engines agree on, and the highest of their peaks of memory.
fn agreed(text: &str, limits: Limits) -> (Run, u64) {
    let [first, second, third] = ENGINES.map(|engine| run(text, limits, engine));
    assert_eq!(first.0, second.0, "{text}");
    assert_eq!(first.0, third.0, "{text}");
    (first.0, first.1.max(second.1).max(third.1))
}

/// A loop that runs `body` that many times, with its counter in local 0.
fn repeated(turns: u32, body: &str) -> String {
    format!(
        "start pushi {turns} top: {body} pushl 0 pushi 1 sub dup 1 storel 0 jz end jump top end:"
    )
}

#[test]
fn the_step_limit_strikes_at_its_very_step() {
    let recursion = "f: pushi 1 pusha g call pop 1 jump f  g: pushl -1 jz h pushi 0 pusha g call pop 1 h: return";
    for text in ["l: jump l", "pushi 0 l: pushi 1 add jump l", recursion] {
        for steps in (0..4).chain(500_000..500_012) {
            let (run, _) = agreed(text, Limits { steps: Some(steps), ..limits() });
            assert_eq!(
                (run.fault, run.steps),
                (Some(FaultKind::Limit(Limit::Steps(steps))), steps)
            );
        }
    }
}

#[test]
fn a_program_may_use_its_last_step() {
    assert_eq!(agreed("pushi 1 writei", Limits { steps: Some(2), ..limits() }).0.fault, None);
}

#[test]
fn growth_of_every_kind_ends_at_the_memory_limit() {
    for text in [
        "f: pusha f call",
        "f: pushn 300 pushfp pop 1 pusha f call",
        "f: pushi 1 pushl 0 pusha f call",
        "l: pushi 1 jump l",
        "l: pushs \"a\" jump l",
        "pushs \"ab\" l: dup 1 concat jump l",
        "pushi 0 l: alloc 1 dup 1 pushg 0 store 0 storeg 0 jump l",
        "alloc 1 pushst 0 l: alloc 0 pop 1 jump l",
        "pushgp l: pushi -1 padd dup 1 pushi 0 store 0 jump l",
        "pushgp l: pushi 2147483647 padd dup 1 jump l",
        "read",
    ] {
        let (run, peak) = agreed(text, limits());
        assert_eq!(run.fault, Some(FaultKind::Limit(Limit::Memory(MEMORY))), "{text}");
        assert!(peak <= MEMORY, "{text}: {peak}");
    }
}

#[test]
fn one_huge_request_is_refused_before_it_takes_anything() {
    for text in [
        "pushn 2147483647",
        "alloc 2147483647",
        "pushf 1e300 allocn",
        "pushi 1 dup 2147483647",
        "pushi 1 pushf 1e300 dupn",
        "pushi 1 storeg 2147483647",
        "pushi 1 storel 2000000000",
        "pushgp pushf 1e300 pushi 1 storen",
        "pushi 70000 pushi 70000 pushi 70000 pushi 70000 pushi 70000 pushi 0 array 5",
        "pushi 2000000000 pushi 0 pushi 0 array 2",
    ] {
        let limits = Limits { memory: 1 << 30, ..limits() };
        let (run, peak) = agreed(text, limits);
        assert_eq!(run.fault, Some(FaultKind::Limit(Limit::Memory(1 << 30))), "{text}");
        assert!(peak < 100, "{text}: {peak}");
    }
}

#[test]
fn a_request_beyond_the_system_is_a_limit_too() {
    for text in ["pushf 1e17 allocn", "pushi 1 pushf 1e17 dupn", "pushgp pushf 1e17 pushi 1 storen"]
    {
        let (run, _) = agreed(text, Limits { memory: u64::MAX, ..limits() });
        assert_eq!(run.fault, Some(FaultKind::Limit(Limit::SystemMemory)), "{text}");
    }
}

#[test]
fn far_addresses_stay_exact() {
    let there_and_back = "pushi 2147483647 padd pushi 2147483647 padd pushf -4294967294 padd";
    let text = format!(
        "pushi 5 pushgp {there_and_back} load 0 writei  alloc 1 dup 1 {there_and_back} equal writei"
    );
    assert_eq!(agreed(&text, limits()).0.output, "51");
    let far_below = "pushgp pushf -1e15 pushi 8 storen pushgp pushf -1e15 loadn writei";
    assert_eq!(agreed(far_below, limits()).0.output, "8");
}

#[test]
fn the_time_limit_holds_even_when_single_instructions_are_slow() {
    let time = Duration::from_millis(30);
    let long_string = format!("pushs \"\u{e9}\" {}", "dup 1 concat ".repeat(22));
    for text in [
        "l: jump l".to_owned(),
        "l: pushn 5000000 pop 5000000 jump l".to_owned(),
        "l: pusha f call jump l  f: pushn 5000000 pop 5000000 return".to_owned(),
        "l: alloc 5000000 pop 1 jump l".to_owned(),
        "l: pushi 0 storeg 5000000 pop 5000001 jump l".to_owned(),
        "alloc 5000000 l: dup 1 dup 1 copyarray jump l".to_owned(),
        format!("{long_string} l: dup 1 dup 1 strcmp pop 1 jump l"),
        format!("{long_string} l: dup 1 pushi 4000000 charat pop 1 dup 1 chrcode pop 1 jump l"),
    ] {
        for engine in ENGINES {
            let (run, _) = run(&text, Limits { time: Some(time), ..Limits::default() }, engine);
            assert_eq!(run.fault, Some(FaultKind::Limit(Limit::Time(time))), "{text}");
        }
    }
}

#[test]
fn the_time_limit_holds_while_endless_blanks_are_skipped() {
    let (program, time) = (assemble("eof", Dialect::Cmc).unwrap(), Duration::from_millis(30));
    let mut machine = Machine::new(&program, Limits { time: Some(time), ..limits() });
    let fault = machine.run(&mut BufReader::new(io::repeat(b' ')), &mut io::sink()).unwrap_err();
    assert_eq!(fault.kind(), &FaultKind::Limit(Limit::Time(time)));
}

#[test]
fn output_is_cut_at_its_limit_between_characters() {
    let (run, _) =
        agreed("l: pushs \"a\u{e9}\" writes jump l", Limits { output: Some(300_002), ..limits() });
    assert_eq!(run.fault, Some(FaultKind::Limit(Limit::Output(300_002))));
    assert_eq!(run.output, "a\u{e9}".repeat(100_000) + "a");
}

#[test]
fn a_million_calls_nest() {
    let text = "start pushi 0 pushi 1000000 pusha depth call pop 1 writei stop
        depth: pushl -1 jz out pushi 0 pushl -1 pushi 1 sub pusha depth call pop 1 pushi 1 add storel -2
        out: return";
    let (run, peak) = agreed(text, Limits { memory: 1 << 30, ..limits() });
    assert_eq!((run.fault, run.output.as_str()), (None, "1000000"));
    assert!((23_000_000..25_000_000).contains(&peak), "{peak}");
}

#[test]
fn what_a_loop_drops_is_reclaimed() {
    for body in [
        "pushl 0 stri pushs \" bottles\" concat pop 1",
        "alloc 50 dup 1 dup 1 store 0 pop 1",
        "pushi 3 pushi 4 pushs \"x\" array 2 pop 1",
        "pushgp pushf 1e12 padd pop 1",
    ] {
        let (run, peak) = agreed(&repeated(100_000, body), limits());
        assert_eq!(run.fault, None);
        assert!(peak < 300_000, "{body}: {peak}");
    }
}

#[test]
fn what_can_be_reached_survives_collections() {
    let keep = "alloc 1 dup 1 alloc 1 dup 1 pushs \"deep\" store 0 store 0 pushf 1e12 padd  pushs \"below\" storeg -1";
    let churn = repeated(50_000, "pushl 0 stri chars pop 1");
    let text = format!("{keep} {churn} pushg 0 pushf -1e12 loadn load 0 writes pushg -1 writes");
    assert_eq!(agreed(&text, limits()).0.output, "deepbelow");
}

#[test]
fn an_array_that_contains_itself_cannot_be_copied_for_ever() {
    let (run, _) = agreed("alloc 1 dup 1 dup 1 store 0 dup 1 copyarray", limits());
    assert_eq!(run.fault, Some(FaultKind::TangledArray));
}

#[test]
fn machines_run_side_by_side_in_threads() {
    let program = assemble(
        &repeated(300_000, "pushl 0 pushi 100000 mod not jz on pushl 0 writei on:"),
        Dialect::Cmc,
    )
    .unwrap();
    std::thread::scope(|scope| {
        for engine in ENGINES.repeat(8) {
            let mut machine = Machine::new(&program, Limits::default()).with_engine(engine);
            scope.spawn(move || {
                let mut output = Vec::new();
                machine.run(&mut io::empty(), &mut output).unwrap();
                assert_eq!(output, b"300000200000100000");
            });
        }
    });
}

#[test]
fn a_new_string_survives_when_it_takes_the_last_of_the_memory() {
    let text = repeated(100, "pushs \"abc\" chrcode writechr");
    for memory in 200..300 {
        let (run, _) = agreed(&text, Limits { memory, ..limits() });
        assert_eq!((run.fault, run.output), (None, "a".repeat(100)), "{memory}");
    }
}
