//! Snapshots of what users read: for each language, the message of every case that has an error.

use crate::commands::Case;

fn messages(language: &str) -> String {
    let failing = Case::all(format!("tests/{language}"))
        .into_iter()
        .filter(|case| case.file("err").is_some());
    failing.map(|case| case.run().stderr + "\n").collect()
}

#[test]
fn cminus() {
    insta::assert_snapshot!(messages("cminus"));
}

#[test]
fn atomic() {
    insta::assert_snapshot!(messages("atomic"));
}

#[test]
fn caju() {
    insta::assert_snapshot!(messages("caju"));
}

#[test]
fn pascal() {
    insta::assert_snapshot!(messages("pascal"));
}

#[test]
fn lcc() {
    insta::assert_snapshot!(messages("lcc"));
}
