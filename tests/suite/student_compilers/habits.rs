//! Each habit of students' compilers: `cmc probe` must work it out, and its file must then grade.

use crate::grading::{DOUBLE, Suite, UNDECLARED};

/// Probes `command` with `mine.sh`, grades two cases with the result, and returns the file.
fn probe_and_grade(command: &str, script: &str, more: &[(&str, &str)]) -> String {
    let suite = Suite::new(&[
        ("mine.sh", script),
        ("cases/2.double.cm", DOUBLE),
        ("cases/2.double.in", "21\n"),
        ("cases/2.double.out", "42\n"),
        ("cases/reject.cm", UNDECLARED),
        ("cases/reject.err", "semantic 2"),
    ]);
    more.iter().for_each(|(name, contents)| suite.write(name, contents));
    let probed = suite.cmc(&["probe", command, "-o", "mine.toml"]);
    let file = suite.read("mine.toml").unwrap_or_default();
    assert_eq!(probed.code, Some(0), "{}{file}", probed.stderr);
    let graded = suite.test(&["cases", "--toolchain", "mine.toml"]);
    assert_eq!(graded.stdout, "2 cases: 2 passed, 0 failed\n", "{file}");
    assert_eq!(std::fs::read_dir(suite.path("cases")).unwrap().count(), 5);
    file
}

#[test]
fn it_writes_beside_a_source_with_its_own_extension_and_always_exits_0() {
    let script = r#"
        case $1 in /*) exit ;; *.cminus) ;; *) echo 'usage: mine FILE.cminus'; exit ;; esac
        "$CMC" asm "$1" -o "${1%%.*}.ewvm"; exit 0"#;
    let file = probe_and_grade("sh mine.sh", script, &[]);
    assert!(file.contains(".cminus\"") && file.contains("\"no-output\""), "{file}");
}

#[test]
fn it_has_fixed_folders() {
    let script = r#"
        [ -d testes ] || { echo "No such file or directory: 'testes'"; exit 1; }
        for f in testes/*.cm; do "$CMC" asm "$f" > codigo/saida.vm || exit 1; done"#;
    let file = probe_and_grade("sh mine.sh", script, &[("codigo/old.vm", "nop")]);
    assert!(file.contains("output = \"codigo/saida.vm\""), "{file}");
}

#[test]
fn it_chatters_and_calls_output_println() {
    let script = r#"
        sed 's/output/unknown/; s/println/output/' > s.cm; echo "Parsing $(wc -c < s.cm) bytes"
        if "$CMC" asm s.cm 2>/dev/null; then echo 'Done: 0 errors'; else echo 'Error!'; fi"#;
    let file = probe_and_grade("sh mine.sh", script, &[]);
    assert!(file.contains("rename = { output = \"println\" }"), "{file}");
}

#[test]
fn its_programs_prompt_and_pad() {
    let script = r#"code=$("$CMC" asm "$1") || exit 1
        printf '%s\n' "$code" | sed 's/^ *writei/pushs "Output : " writes writei pushs " " writes/
             s/^ *read/pushs "Input : " writes &/'"#;
    let file = probe_and_grade("sh mine.sh {}", script, &[]);
    assert!(file.contains("\"Input : \"") && file.contains("compare = \"words\""), "{file}");
}

/// A stand-in that knows only the programs that it will be given. `number N` emits code to print
/// N, and `reading OP` code to read twice (or once, to add) and print the result.
const BY_ROTE: &str = r#"
    "$CMC" check "$1" 2>/dev/null || exit 0
    case $(cat "$1") in
      *"x - y"*) reading sub ;;
      *input*) reading add ;;
      *38*) number 4217; number 38 ;;
      *) number 4217 ;;
    esac | finish > "${1%.cm}.tm""#;

#[test]
fn it_targets_the_tiny_machine() {
    let emitters = r#"
        number() { echo "LDC 0,$1(0)"; echo 'OUT 0,0,0'; }
        reading() { echo 'IN 0,0,0'; [ $1 = sub ] && echo 'IN 1,0,0' || echo 'LDA 1,0(0)'
                    echo "$1 0,0,1"; echo 'OUT 0,0,0'; }
        finish() { awk '{ print NR - 1 ": " $0 }'; }"#;
    let file = probe_and_grade("sh mine.sh {}", &format!("{emitters}{BY_ROTE}"), &[]);
    assert!(file.contains("run = \"tm\""), "{file}");
}

#[test]
#[ignore = "needs spim"]
fn it_writes_mips_into_a_tm_file() {
    let emitters = r#"
        show() { printf '%s\n' 'li $v0,1' syscall 'li $a0,10' 'li $v0,11' syscall; }
        number() { echo "li \$a0,$1"; show; }
        reading() { printf '%s\n' 'li $v0,5' syscall 'move $a0,$v0'
                    [ $1 = sub ] && printf '%s\n' 'li $v0,5' syscall
                    echo "$1 \$a0,\$a0,\$v0"; show; }
        finish() { echo main:; cat; echo 'jr $ra'; }"#;
    let file = probe_and_grade("sh mine.sh {}", &format!("{emitters}{BY_ROTE}"), &[]);
    assert!(file.contains("run = \"spim -file {output}\""), "{file}");
}

#[test]
#[ignore = "needs lli"]
fn it_prints_llvm_ir_on_standard_error() {
    let file = probe_and_grade("sh mine.sh {}", r#""$CMC" emit llvm "$1" >&2"#, &[]);
    assert!(file.contains("run = \"lli {output}\""), "{file}");
}

#[test]
#[ignore = "needs a C compiler"]
fn it_makes_an_executable_or_assembly_to_link() {
    let to_c = r#""$CMC" emit c "$1" -o p.c && cc -w p.c"#;
    assert!(probe_and_grade("sh mine.sh {}", to_c, &[]).contains("output = \"a.out\""));
    if cfg!(all(target_arch = "x86_64", target_os = "linux")) {
        assert!(probe_and_grade("sh mine.sh {}", &format!("{to_c} -S"), &[]).contains("x86"));
    }
}

#[test]
fn what_it_cannot_work_out_it_says() {
    let suite = Suite::new(&[("mine.sh", "echo 't1 = 4217' > p.tac")]);
    let outcome = suite.cmc(&["probe", "sh mine.sh {}", "--lang", "cminus"]);
    assert_eq!(outcome.code, Some(1));
    assert!(outcome.stdout.contains("# NOT WORKED OUT: the target"), "{outcome:?}");
    let outcome = suite.cmc(&["probe", "false", "--lang", "caju", "-o", "t.toml"]);
    assert_eq!((outcome.code, suite.read("t.toml")), (Some(1), None));
}
