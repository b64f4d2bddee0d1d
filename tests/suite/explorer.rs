//! `cmc explore` and the playground: the data behind the pages, which tests/browser/ tests.

use serde_json::{Value, json};

use crate::commands::{Case, cmc};
use crate::grading::{DOUBLE, Suite, UNDECLARED};

fn data_of(page: &str) -> Value {
    let (_, rest) = page.split_once(r#"id="data">"#).expect("the page has data");
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

#[test]
fn every_example_has_every_phase_and_its_own_output() {
    for case in Case::all("programs") {
        let mut arguments = vec!["explore", case.name(), "--input", "-"];
        let own = case.arguments();
        arguments.extend(own.iter().map(String::as_str));
        let data = data_of(&cmc(&arguments, case.input()).stdout);
        for phase in ["tokens", "tree", "symbols", "tac", "graphs", "assembly"] {
            let has_rows = data[phase]["rows"].as_array().is_some_and(|rows| !rows.is_empty());
            let is_due = phase == "tokens" || data["isAssembly"] == false;
            assert_eq!(has_rows, is_due, "{phase} of {}", case.name());
        }
        let (recorded, expected) =
            (data["run"]["output"].as_str().unwrap(), case.file("out").unwrap());
        match data["run"]["isCut"] == true {
            true => assert!(expected.starts_with(recorded), "{}", case.name()),
            false => assert_eq!(recorded, expected, "{}", case.name()),
        }
    }
}

#[test]
fn a_program_with_errors_gets_a_page_and_exit_code_1() {
    for (program, has_tree) in [(UNDECLARED, true), ("void main(", false), ("", false)] {
        let outcome = cmc(&["explore", "-"], program);
        let data = data_of(&outcome.stdout);
        assert_eq!(outcome.code, Some(1));
        let (message, pointer) = outcome.stderr.split_once("For an explanation").unwrap();
        let explained = cmc(&["explain", pointer.split([' ', '`']).nth_back(1).unwrap()], "");
        assert_eq!(data["problems"][0]["text"], message);
        assert_eq!(data["problems"][0]["explanation"], explained.stdout);
        assert!(data["tokens"].is_object() && data["run"].is_null());
        assert_eq!(data["tree"].is_object(), has_tree);
    }
}

#[test]
fn spans_count_as_javascript_does() {
    let data = data_of(&cmc(&["explore", "-"], "/*é😀*/void main(void) { }").stdout);
    assert_eq!(data["tokens"]["rows"][0][0], json!([7, 11]));
}

#[test]
fn a_run_that_lacks_input_says_so() {
    let outcome = cmc(&["explore", "-"], DOUBLE);
    assert_eq!(outcome.code, Some(0));
    assert!(outcome.stderr.contains("`--input FILE`"));
}

#[test]
fn the_page_replaces_neither_the_program_nor_its_input() {
    let files = Suite::new(&[("a.cm", DOUBLE), ("a.in", "1")]);
    let [program, input] = ["a.cm", "a.in"].map(|name| files.path(name).display().to_string());
    for page in [&program, &input] {
        assert_eq!(cmc(&["explore", &program, "--input", &input, "-o", page], "").code, Some(2));
    }
    assert_eq!(
        (files.read("a.cm").unwrap(), files.read("a.in").unwrap()),
        (DOUBLE.into(), "1".into())
    );
}

#[test]
fn the_page_names_the_file_and_not_its_folders() {
    let files = Suite::new(&[("private/a.cm", UNDECLARED)]);
    let outcome = cmc(&["explore", &files.path("private/a.cm").display().to_string()], "");
    assert_eq!(data_of(&outcome.stdout)["name"], "a.cm");
    assert!(outcome.stderr.contains("private") && !outcome.stdout.contains("private"));
}

#[test]
fn each_step_is_told_with_its_values() {
    let program = "pushi 7 start pushg 0 pushi 9 sup jz on on: alloc 1 dup 1 pushs \"hi\" store 0
        load 0 strlen pusha f call stop f: pushl -1 writei return";
    let run = &data_of(&cmc(&["explore", "--lang", "vm", "-"], program).stdout)["run"];
    let sentence = |step: &Value| run["sentences"][step[3].as_u64().unwrap() as usize].clone();
    let told: Vec<Value> = run["steps"].as_array().unwrap().iter().map(sentence).collect();
    let expected = [
        "push 7",
        "set fp to 1, above the globals",
        "push gp+0, which is 7",
        "push 9",
        "7 > 9 gives 0",
        "0, so go to on",
        "make a block of 1 cell, at &block 0 [0]",
        "push &block 0 [0] again",
        "push \"hi\"",
        "set block 0 [0] to \"hi\"",
        "push block 0 [0], which is \"hi\"",
        "take \"hi\", and push 2",
        "push the address of f",
        "call f, with fp at cell 2",
        "push fp-1, which is 2",
        "print 2",
        "go back to the call on line 2",
        "end the program",
        "",
    ];
    assert_eq!(told, expected);
}

#[test]
fn a_flood_of_output_cuts_the_recording() {
    let program = format!("again: pushs \"{}\" writes jump again", "x".repeat(1000));
    let run = &data_of(&cmc(&["explore", "--lang", "vm", "-"], program).stdout)["run"];
    assert_eq!((&run["isCut"], &run["fault"]), (&json!(true), &Value::Null));
    assert_eq!(run["output"].as_str().unwrap().len(), 1_048_000);
}

#[test]
fn a_huge_array_and_a_deep_recursion_make_a_small_page() {
    let program =
        "int a[5000000]; void f(int n) { a[n * 99] = n; f(n + 1); } void main(void) { f(0); }";
    let page = cmc(&["explore", "-"], program).stdout;
    let run = &data_of(&page)["run"];
    assert_eq!((run["steps"].as_array().unwrap().len(), &run["isCut"]), (20_001, &json!(true)));
    assert!(page.len() < 1_500_000, "{}", page.len());
}

#[test]
fn the_playground_runs_in_slices_asks_for_input_and_steps_back() {
    let mut playground = cmc::Playground::default();
    let mut request = |request: Value| -> Value {
        serde_json::from_str(&playground.answer(&request.to_string()).unwrap()).unwrap()
    };
    let source = "void main(void) { int n; n = input();\nwhile (n) n = n - 1;\noutput(6 * 7); }";
    assert_eq!(request(json!({"start": {"name": "a.cm", "source": source}})), true);

    // Gives the number of slices that a command takes, and the moment after it.
    let mut obey = |command: Value| {
        let (mut state, mut slices) = (request(json!({"run": command})), 0);
        while state == "running" {
            (state, slices) = (request(json!({"run": "advance"})), slices + 1);
        }
        (slices, request(json!({"run": {"ask": "moment"}})))
    };
    let go = |motion: &str| json!({"go": {"motion": motion, "breakpoints": [3]}});
    assert_eq!(obey(go("run")).1["state"], "asking");
    let (slices, moment) = obey(json!({"type": "50000"}));
    assert!(slices > 1);
    assert_eq!((&moment["sentence"], &moment["input"]["read"]), (&json!("push 6"), &json!(5)));
    assert_eq!(obey(go("last")).1["output"]["text"], "42\n");
    assert_eq!(obey(go("first")).1["output"]["text"], "");
    assert_eq!(obey(go("back")).1["sentence"], "0, so go to endwhile1");
}
