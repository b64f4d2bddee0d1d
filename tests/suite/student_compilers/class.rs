//! `cmc grade`: the marks of a class, and the files for them.

use serde_json::{Value, json};

use crate::grading::Suite;

/// The cases are assembly with another extension, so `cat` is a compiler that refuses nothing.
fn class() -> Suite {
    let right = "compile = ['sh', '-c', 'grep -v wrong']";
    Suite::new(&[
        ("cases/a.x", "pushi 1 writei"),
        ("cases/a.out", "1"),
        ("cases/secret/cmc-grade.toml", "weight = 2.5\nhidden = true"),
        ("cases/secret/deep/b.x", "wrong"),
        ("cases/secret/deep/b.err", "syntax"),
        ("José/cmc-toolchain.toml", right),
        ("=1+1/cmc-toolchain.toml", "compile = 'cat'"),
        ("nothing/cmc-toolchain.toml", "compile = 'sh nosuch.sh'"),
        ("unbuilt/cmc-toolchain.toml", "build = 'false'\ncompile = 'cat'"),
        ("mistaken/cmc-toolchain.toml", "compil = 'cat'"),
        ("empty/README", ""),
        ("teacher.toml", right),
    ])
}

#[test]
fn a_broken_submission_costs_no_other() {
    let suite = class();
    let students = ["José", "=1+1", "nothing", "unbuilt", "mistaken", "empty/", "absent"];
    let outcome = suite.cmc(&[&["grade", "cases", "--csv", "marks.csv"], &students[..]].concat());
    assert_eq!(outcome.code, Some(0), "{outcome:?}");
    insta::assert_snapshot!(outcome.stdout);
    let start = "\u{feff}submission,marks,out of,percent,passed,steps,remark,a.x,secret/deep/b.x\r\n\
                 José,3.5,3.5,100,2,2,,1,2.5\r\n'=1+1,1,3.5,28.5,1,2,,1,0\r\nnothing,0,";
    let csv = suite.read("marks.csv").unwrap();
    assert!(csv.starts_with(start), "{csv}");
}

#[test]
fn the_teachers_toolchain_wins_and_gradescope_hides_cases() {
    let suite = class();
    suite.cmc(&["grade", "cases", "=1+1", "--toolchain", "teacher.toml", "--gradescope", "r.json"]);
    let results: Value = serde_json::from_str(&suite.read("r.json").unwrap()).unwrap();
    assert_eq!(results["score"], 3.5);
    let hidden = json!({"name": "secret/deep/b.x", "score": 2.5, "max_score": 2.5,
                        "status": "passed", "output": "", "visibility": "hidden"});
    assert_eq!(results["tests"][1], hidden);
    assert_eq!(results["leaderboard"], json!([{"name": "Steps", "value": 2, "order": "asc"}]));
}

#[test]
fn the_teachers_own_mistakes_stop_it_before_it_starts() {
    let suite = class();
    for more in [
        &["nothing", "--gradescope", "r.json"][..],
        &["--csv", "cases/a.out"],
        &["--html", "no/such/page.html"],
        &["--toolchain", "mistaken/cmc-toolchain.toml"],
    ] {
        let outcome = suite.cmc(&[&["grade", "cases", "José"], more].concat());
        assert_eq!((outcome.code, outcome.stdout.as_str()), (Some(2), ""), "{more:?}");
    }
}
