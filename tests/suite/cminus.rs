//! What C- does beyond the cases in `tests/cminus`: its warnings, its course format, and its
//! answer to each extension.

use crate::commands::{Case, cmc, cmvm};

#[test]
fn warnings() {
    let shown: String =
        Case::all("tests/cminus/warnings").iter().map(|case| case.run().stderr + "\n").collect();
    insta::assert_snapshot!(shown);
}

#[test]
fn run_shows_only_the_warnings_that_point_to_a_bug() {
    let program = "void main(void) { int spare; int unset; output(unset); return; output(2); }";
    let codes = |command| {
        let stderr = cmc(&[command, "-"], program).stderr;
        ["W0201", "W0205", "W0206"].map(|code| stderr.contains(code))
    };
    assert_eq!(codes("check"), [true, true, true]);
    assert_eq!(codes("run"), [true, false, false]);
    assert_eq!(cmc(&["run", "-"], program).stdout, "0\n");
}

#[test]
fn strict_c_minus_names_each_extension_and_the_flag() {
    let mut first_errors = String::new();
    for case in Case::all("tests/cminus/extended") {
        let outcome = cmc(&["check", case.name()], "");
        let first = outcome.stderr.split("\n\n").next().unwrap().trim_end();
        assert_eq!(outcome.code, Some(1), "{}", case.name());
        assert!(first.contains("`--extended`"), "{first}");
        first_errors += &format!("{first}\n\n");
    }
    insta::assert_snapshot!(first_errors);
}

#[test]
fn course_format_goes_to_standard_output() {
    let examples = [
        ("int x;\n$", "ERRO LÉXICO: $ LINHA: 2\n"),
        ("int x\nint y;", "ERRO SINTÁTICO: int LINHA: 2\n"),
        ("int x\n\n", "ERRO SINTÁTICO: EOF LINHA: 1\n"),
        (
            "void main(void) {\ny = 1;\noutput(1, 2); }",
            "ERRO SEMÂNTICO: y LINHA: 2\nERRO SEMÂNTICO: output LINHA: 3\n",
        ),
    ];
    for (program, expected) in examples {
        let outcome = cmc(&["check", "--format", "course", "-"], program);
        assert_eq!((outcome.code, &*outcome.stdout, &*outcome.stderr), (Some(1), expected, ""));
    }
}

#[test]
fn a_no_break_space_is_named() {
    let stderr = cmc(&["check", "-"], "int\u{a0}x;").stderr;
    assert!(stderr.starts_with("error[E0005]: this is a no-break space (U+00A0)"), "{stderr}");
}

#[test]
fn the_assembly_is_fit_for_the_web_vm() {
    let cases = [
        "programs",
        "tests/cminus/calls",
        "tests/cminus/arrays",
        "tests/cminus/names",
        "tests/cminus/extended",
    ];
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("out.vm");
    for case in cases.into_iter().flat_map(Case::all).filter(|case| case.name().ends_with(".cm")) {
        let Some(expected) = case.file("out") else { continue };
        let flags = if case.name().contains("extended") { &["--extended"][..] } else { &[] };
        let assembly = cmc(&[&["asm", case.name()], flags].concat(), "").stdout;
        let mut code = assembly.lines().filter(|line| !line.trim_start().starts_with("//"));
        assert!(code.all(|line| !line.contains('_')), "{}", case.name());
        std::fs::write(&file, assembly).unwrap();
        let outcome = cmvm(&["--dialect", "ewvm", file.to_str().unwrap()], case.input());
        assert_eq!((outcome.stdout, &*outcome.stderr), (expected, ""), "{}", case.name());
    }
}
