//! The manual cannot drift: its commands print what it shows, and its links lead somewhere.
//!
//! In a `console` block, a line that starts with `$ ` is run by `sh` beside a copy of `programs/`.
//! The lines after it are its output, both streams together, and `...` stands for any lines. A
//! `shell-session` block is the same, but needs tools besides ours.

use std::fs;
use std::path::PathBuf;

#[cfg(unix)]
use crate::commands::{CMC, command, outcome};
use crate::commands::{Case, read, root};

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|found| found == extension)).collect()
}

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let paths = files("docs", "md").into_iter().chain([root().join("README.md")]);
    paths.map(|path| (path.clone(), read(path).unwrap()))
}

#[cfg(unix)]
fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..])),
        [line, rest @ ..] => {
            printed.first().is_some_and(|first| first.trim_end() == *line)
                && fits(rest, &printed[1..])
        }
    }
}

#[cfg(unix)]
#[test]
fn each_command_prints_what_the_manual_shows() {
    assert!(check_blocks("```console") > 20);
}

#[cfg(unix)]
#[test]
#[ignore = "needs a C compiler and lli"]
fn so_does_each_that_needs_other_tools() {
    assert!(check_blocks("```shell-session") > 1);
}

/// Runs the blocks that start with `fence`, and returns the number of commands.
#[cfg(unix)]
fn check_blocks(fence: &str) -> usize {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(
        outcome(command("cp").args(["-R", "programs", "tests"]).arg(folder.path())).code,
        Some(0)
    );
    let path = format!(
        "{}:{}",
        PathBuf::from(CMC).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut checked = 0;
    for (page, text) in pages() {
        let blocks = text.split(fence).skip(1).map(|block| block.split("\n```").next().unwrap());
        for example in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let lines: Vec<&str> = example.lines().map(str::trim_end).collect();
            let script = format!("exec 2>&1; {}", lines[0]);
            let printed = outcome(
                command("sh").args(["-c", &script]).env("PATH", &path).current_dir(&folder),
            )
            .stdout;
            let is_shown = fits(&lines[1..], &printed.lines().collect::<Vec<_>>());
            assert!(is_shown, "{}: $ {example}\nbut it prints\n{printed}", page.display());
            checked += 1;
        }
    }
    checked
}

#[test]
fn each_link_leads_to_a_file() {
    for (page, text) in pages() {
        let targets = text.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap());
        for target in targets.filter(|target| !target.contains("://") && !target.contains(' ')) {
            assert!(page.parent().unwrap().join(target).exists(), "{}: {target}", page.display());
        }
    }
}

#[test]
fn each_error_code_is_in_a_snapshot() {
    let read = |path: PathBuf| read(path).unwrap();
    let snapshots: String = files("tests/suite/snapshots", "snap").into_iter().map(read).collect();
    let table = read("src/compiler/diagnostic/code.rs".into());
    for code in table.split(" = \"").skip(1).map(|rest| &rest[..5]) {
        assert!(snapshots.contains(code), "{code} has no snapshot");
    }
}

/// The tour names each function as "`name` in [`file`](path)".
#[test]
fn each_function_of_the_tour_is_where_it_is_said_to_be() {
    let tour = read("docs/tour.md").unwrap().replace('\n', " ");
    let pieces: Vec<&str> = tour.split("` in [`").collect();
    assert!(pieces.len() > 10);
    for pair in pieces.windows(2) {
        let name = pair[0].rsplit('`').next().unwrap();
        let path = pair[1].split(['(', ')']).nth(1).unwrap();
        let source = read(format!("docs/{path}")).unwrap();
        assert!(["(", "<"].iter().any(|it| source.contains(&format!("fn {name}{it}"))), "{name}");
    }
}

/// Each step of the exercise is a link to a file and then a diff, whose old lines must be there.
#[test]
fn each_step_of_the_exercise_applies() {
    let tour = read("docs/tour.md").unwrap();
    let pieces: Vec<&str> = tour.split("```diff\n").collect();
    assert!(pieces.len() > 5);
    for pair in pieces.windows(2) {
        let path = pair[0].rsplit("](").next().unwrap().split(')').next().unwrap();
        let source = read(format!("docs/{path}")).unwrap();
        for hunk in pair[1].split("```").next().unwrap().split("@@\n") {
            let old = hunk.lines().filter(|line| !line.starts_with('+'));
            let old: String = old.flat_map(|line| [&line[1..], "\n"]).collect();
            assert_eq!(source.matches(&old).count(), 1, "{path} should have once:\n{old}");
        }
    }
}

#[test]
fn each_example_has_its_expected_output() {
    for case in Case::all("programs") {
        assert!(case.file("out").is_some(), "{}", case.name());
    }
}
