//! Each pass on its own, the listings of `-O`, and what it saves.

use serde_json::Value;

use super::{PASSES, printed, run};
use crate::commands::{Case, cmc};

#[test]
fn each_pass_changes_one_function_and_leaves_another() {
    for pass in PASSES {
        let text =
            printed(&["opt", "--passes", pass, &format!("tests/optimiser/passes/{pass}.cm")], "");
        assert!(text.contains("function changes(") && !text.contains("function stays"), "{text}");
        insta::assert_snapshot!(pass, text);
    }
}

#[test]
fn the_passes_are_those_that_the_help_lists() {
    let refusal = cmc(&["opt", "--passes", "jumps,faster", "programs/sum.cm"], "");
    assert_eq!(refusal.code, Some(2));
    assert!(
        refusal.stderr.contains(&format!("[possible values: {}]", PASSES.join(", "))),
        "{}",
        refusal.stderr
    );
}

#[test]
fn passes_run_in_the_order_given() {
    let names = |order: &str| {
        let json = printed(
            &["opt", "--format", "json", "--passes", order, "-"],
            "void main(void) { output(2 * 3); }",
        );
        let walk: Value = serde_json::from_str(&json).unwrap();
        walk["passes"]
            .as_array()
            .unwrap()
            .iter()
            .map(|pass| pass["name"].to_string())
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(names("constants,dead-code"), r#""constants" "dead-code""#);
    assert_eq!(names("dead-code,constants"), r#""constants""#);
}

#[test]
fn the_walk_as_json() {
    let program = "void main(void) { output(input() * 1); }";
    insta::assert_snapshot!(printed(&["opt", "--format", "json", "-"], program));
}

#[test]
fn the_listings_under_the_flag() {
    for view in ["tac", "asm"] {
        insta::assert_snapshot!(view, printed(&[view, "-O", "programs/selection_sort.cm"], ""));
    }
    let assembly = printed(&["asm", "-O", "programs/gcd.cm"], "");
    assert_eq!(printed(&["opt", "--asm", "programs/gcd.cm"], ""), assembly);
    assert!(!printed(&["cfg", "-O", "programs/gcd.cm"], "").contains(" / "));
}

#[test]
fn what_cannot_be_optimised_says_so() {
    for command in [&["emit", "c"][..], &["symbols"], &["report"]] {
        let outcome = cmc(&[command, &["-O", "programs/sum.cm"]].concat(), "");
        assert!(outcome.code == Some(2) && outcome.stderr.contains("`-O`"), "{outcome:?}");
    }
}

#[test]
fn the_examples_take_a_fifth_fewer_steps_and_none_takes_more() {
    let mut logarithms = Vec::new();
    for case in Case::all("programs").into_iter().filter(|case| case.arguments().is_empty()) {
        let steps = |command: &[&str]| {
            run(&printed(&[command, &[case.name()]].concat(), ""), &case.input()).1
        };
        let (plain, optimised) = (steps(&["asm"]), steps(&["asm", "-O"]));
        assert!(optimised < plain, "{}: {optimised} steps, and {plain} without -O", case.name());
        logarithms.push((optimised as f64 / plain as f64).ln());
    }
    let mean = (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp();
    assert!(mean < 0.8, "{mean}");
}

#[test]
fn tail_recursion_takes_no_memory_but_endless_recursion_still_ends() {
    let run = |function: &str| {
        let program =
            format!("int f(int n) {{ {function} }} void main(void) {{ output(f(200000)); }}");
        cmc(&["run", "-O", "--max-memory", "64K", "--max-steps", "9000000", "-"], program)
    };
    assert_eq!(run("if (n == 0) return 7; return f(n - 1);").stdout, "7\n");
    assert!(run("return f(n - 1);").stderr.contains("L0003"));
}

#[test]
fn a_function_with_more_live_variables_than_are_followed() {
    let name = |number: u32| -> String {
        number.to_string().bytes().map(|digit| char::from(digit + 49)).collect()
    };
    let each = |line: &dyn Fn(u32) -> String| (100..500).map(line).collect::<String>();
    let program = format!(
        "void main(void) {{ int turn; int sum; {} while (turn < 3) {{ {} turn = turn + 1; }} {} output(sum); }}",
        each(&|number| format!("int {};", name(number))),
        each(&|number| format!("if (turn < {number}) {0} = {0} + {number};", name(number))),
        each(&|number| format!("sum = sum + {};", name(number))),
    );
    let expected = format!("{}\n", 3 * (100..500).sum::<u32>());
    assert_eq!(printed(&["run", "-O", "-"], &program), expected);
}
