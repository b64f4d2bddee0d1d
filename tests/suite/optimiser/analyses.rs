//! `cmc cfg --show`, against answers that are worked out from the definitions.

use serde_json::Value;

use super::printed;
use crate::commands::cmc;

/// ```text
/// B1  t1 = a * b; x = t1
/// B2  L1: t2 = x < n; if_false t2 goto L2
/// B3  if_false a goto L3
/// B4  t3 = a * b; t4 = x + t3; x = t4; goto L4
/// B5  L3: b = 1
/// B6  L4: goto L1
/// B7  L2: return x
/// ```
const PROGRAM: &str = "\
int f(int a, int b, int n)
{ int x;
  x = a * b;
  while (x < n) if (a) x = x + a * b; else b = 1;
  return x;
}
void main(void) { }
";

/// A field of each block of the first function, as words.
fn found(program: &str, analysis: &str, field: &str) -> Vec<String> {
    let json = printed(&["cfg", "--show", analysis, "--format", "json", "-"], program);
    let functions: Value = serde_json::from_str(&json).unwrap();
    let words = |block: &Value| {
        let names = block[field].as_array().into_iter().flatten();
        names.map(|name| name.as_str().unwrap()).collect::<Vec<_>>().join(", ")
    };
    functions[0]["blocks"].as_array().unwrap().iter().map(words).collect()
}

#[test]
fn liveness() {
    let all = "a, b, n, x";
    assert_eq!(
        found(PROGRAM, "liveness", "live_in"),
        ["a, b, n", all, all, all, "a, n, x", all, "x"]
    );
    assert_eq!(found(PROGRAM, "liveness", "live_out"), [all, all, all, all, all, all, ""]);
}

#[test]
fn a_global_is_live_at_a_call_and_at_a_return() {
    let program =
        "int g; void f(int a) { if (a) { f(0); g = 1; } else g = 2; } void main(void) { }";
    assert_eq!(found(program, "liveness", "live_in"), ["a, g", "g", "", "g"]);
}

#[test]
fn reaching_definitions() {
    let all = "d1, d2, d3, d4, d5, d6, d7";
    let after_the_sum = "d1, d3, d4, d5, d6, d7";
    assert_eq!(
        found(PROGRAM, "reaching", "reaching_out"),
        ["d1, d2", all, all, after_the_sum, all, all, all]
    );
}

#[test]
fn available_expressions() {
    assert_eq!(
        found(PROGRAM, "available", "available_out"),
        ["a * b", "x < n", "x < n", "a * b", "x < n", "", "x < n"]
    );
    let both_arms =
        "int f(int a) { if (a) output(a + 1); else output(a + 1); return a; } void main(void) { }";
    assert_eq!(found(both_arms, "available", "available_in"), ["", "", "", "a + 1"]);
}

#[test]
fn dominators() {
    let expected = [
        "B1",
        "B1, B2",
        "B1, B2, B3",
        "B1, B2, B3, B4",
        "B1, B2, B3, B5",
        "B1, B2, B3, B6",
        "B1, B2, B7",
    ];
    assert_eq!(found(PROGRAM, "dominators", "dominators"), expected);
}

#[test]
fn nested_loops() {
    let program = "void f(int a) { while (a) { while (a > 5) a = 1; a = 0; } } void main(void) { }";
    assert_eq!(found(program, "loops", "loops"), ["B1", "B2, B1", "B2, B1", "B1", ""]);
    assert_eq!(found(program, "loops", "loop_blocks"), ["B1, B2, B3, B4", "B2, B3", "", "", ""]);
    assert_eq!(found(program, "loops", "back_edges_from"), ["B4", "B3", "", "", ""]);
}

#[test]
fn all_of_them_in_each_format() {
    let program = "void main(void) { int i; i = 3; while (i > 0) i = i - 1; }";
    for format in ["text", "json", "dot"] {
        let show = "liveness,reaching,available,dominators,loops";
        insta::assert_snapshot!(
            format,
            printed(&["cfg", "--show", show, "--format", format, "-"], program)
        );
    }
}

#[test]
fn a_function_that_is_too_large_to_list_is_refused() {
    let program = format!("void main(void) {{ int x; {} }}", "if (x) x = x + 1;".repeat(1500));
    let outcome = cmc(&["cfg", "--show", "reaching", "-"], program);
    assert!(
        outcome.code == Some(2) && outcome.stderr.contains("`main` has 4501 instructions"),
        "{outcome:?}"
    );
}
