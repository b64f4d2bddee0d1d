//! Going back reaches the very state that going forwards did.

use super::{debug, transcript};

/// Shows the count of steps, the registers and every cell.
const STATE: &str = "info registers; stack 99";

/// Checks that each pair of commands, from the start, leads to one state.
fn all_agree(program: &str, pairs: &[[String; 2]]) {
    let runs: Vec<String> =
        pairs.iter().flatten().map(|it| format!("restart; {it}; {STATE}")).collect();
    let printed = debug(program, &runs.join(";"));
    let states = printed.split("(cmc) info registers").skip(1);
    let states: Vec<&str> = states.map(|it| it.split("(cmc) restart").next().unwrap()).collect();
    assert_eq!(states.len(), 2 * pairs.len());
    for (pair, states) in pairs.iter().zip(states.chunks(2)) {
        assert_eq!(states[0], states[1], "{program}: {pair:?}");
    }
}

/// How many times a command moves before the program ends.
fn length(program: &str, command: &str) -> usize {
    let printed = debug(program, &vec![command; 1000].join(";"));
    printed.split("The program has ended").next().unwrap().matches("(cmc)").count()
}

#[test]
fn n_forwards_and_k_back_is_n_minus_k_forwards() {
    let mut random = fastrand::Rng::with_seed(5);
    for program in
        ["wander.cm", "wander.cm --sanitize", "grid.at", "halve.mpa", "board.cj", "words.lcc"]
    {
        for (forwards, backwards, stride) in [("step", "back", 1), ("stepi", "backi", 9)] {
            // All the moves that are sure to fit in the run.
            let most = (length(program, &format!("{forwards} {stride}")) - 1) * stride + 1;
            let pair = |_| {
                let n = random.usize(2..=most);
                let k = random.usize(1..n);
                [format!("{forwards} {n}; {backwards} {k}"), format!("{forwards} {}", n - k)]
            };
            all_agree(program, &(0..30).map(pair).collect::<Vec<_>>());
        }
    }
}

#[test]
fn reverse_next_undoes_next_within_a_call() {
    let pair =
        |(n, k): (usize, usize)| [format!("next {n}; reverse-next {k}"), format!("next {}", n - k)];
    all_agree("wander.cm", &[(2, 1), (9, 8), (60, 1), (200, 37), (300, 299)].map(pair));
    all_agree("halve.mpa", &[(2, 1), (5, 3)].map(pair));
}

#[test]
fn reverse_continue_visits_the_stops_of_continue() {
    let stops = "delete; break fib if n == 2; watch seen; watch j";
    let pair = |(n, k): (usize, usize)| {
        [format!("{stops}; continue {n}; rc {k}"), format!("{stops}; continue {}", n - k)]
    };
    all_agree("wander.cm", &[(2, 1), (30, 1), (31, 2), (200, 1), (300, 299), (300, 77)].map(pair));
}

#[test]
fn input_is_read_once_and_output_is_printed_once() {
    let printed = debug("wander.cm", "step 100; back 70; continue; rc; continue; print seen");
    let output: Vec<i32> = printed.lines().filter_map(|line| line.parse().ok()).collect();
    assert_eq!(output, [29, 10, 39, 10, 50, 115, 19, 62]);
    assert!(printed.ends_with("seen = [29, 10, 39, 10, 50, 115, 19, 62]\n"), "{printed}");
}

#[test]
fn going_back_crosses_checkpoints() {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("endless.in");
    std::fs::write(&input, "21").unwrap();
    let command_line = format!("cmc debug tests/debugger/ask.cm --input {}", input.display());
    // The loop begins 8 instructions after the first stop, and each turn takes 9.
    let commands = "stepi 9000008; print counter; back; print counter; backi 4500000; \
        print counter; break 10 if counter == 7; reverse-continue; print counter";
    let printed = transcript(&command_line, commands);
    let counts = printed.lines().filter_map(|line| line.strip_prefix("counter = "));
    assert_eq!(counts.collect::<Vec<_>>(), ["1000000", "999999", "499999", "7"]);

    let timed = transcript(&format!("{command_line} --timeout 0.05"), "continue; print answer");
    assert!(
        timed.contains("the time limit of 0.05 s was reached") && timed.ends_with("answer = 21\n")
    );
}
