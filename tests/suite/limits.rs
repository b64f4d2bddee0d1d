//! The limits on nesting and length hold for every language and every command.

#[cfg(unix)]
use crate::commands::{CMC, command, outcome};
use crate::commands::{Outcome, cmc};

/// How to write the same things in one language. `@` stands for what goes inside.
struct Forms {
    language: &'static str,
    /// A program that prints `x`. It has `x`, and if the language allows, `a` and the identity `f`.
    program: &'static str,
    assignment: &'static str,
    brackets: &'static [&'static str],
    statements: &'static [&'static str],
    /// Links of a flat chain of statements.
    chains: &'static [&'static str],
}

const FORMS: &[Forms] = &[
    Forms {
        language: "cminus",
        program: "int a[2]; int x; int f(int n) { return n; } void main(void) { a[1] = 1; @ output(x); }",
        assignment: "x = @;",
        brackets: &["(@)", "a[@]", "f(@)"],
        statements: &["{ @ }", "if (1) @", "if (1) { @ }", "while (x < 1) @"],
        chains: &["if (x) ; else @", "x = @"],
    },
    Forms {
        language: "atomic",
        program: "start() { atom a[2], x; a[1] <- 1; @ print(x); }",
        assignment: "x <- @;",
        brackets: &["(@)", "a[@]"],
        statements: &["if (1) { @ }", "while (x < 1) { @ }"],
        chains: &[],
    },
    Forms {
        language: "pascal",
        program: "program p(output); var x: integer; function f(n: integer): integer; begin f := n end; begin @; writeln(x) end.",
        assignment: "x := @",
        brackets: &["(@)", "f(@)"],
        statements: &["begin @ end", "if true then @", "repeat @ until true"],
        chains: &["if false then x := 0 else @"],
    },
    Forms {
        language: "caju",
        program: "vetor numero[2] a. numero x. numero f(numero n) inicio retorne n. fim -> vazio p() inicio a[1] := 1. @ exibir(x). fim",
        assignment: "x := @.",
        brackets: &["(@)", "a[@]", "f(@)"],
        statements: &["inicio @ fim", "se (verdadeiro) @"],
        chains: &["se (falso) x := 0. senao @"],
    },
    Forms {
        language: "lcc",
        program: "int a[2]; int x; a[1] = 1; @ print x;",
        assignment: "x = @;",
        brackets: &["(@)", "a[@]"],
        statements: &["{ @ }", "if (1) @"],
        chains: &["if (x) ; else @"],
    },
];

fn nest(form: &str, times: usize, inside: &str) -> String {
    let (before, after) = form.split_once('@').unwrap();
    format!("{}{inside}{}", before.repeat(times), after.repeat(times))
}

impl Forms {
    /// Programs that print `value`, which is 1, from inside so deep a nest or so long a chain.
    fn programs(&self, depth: usize, length: usize, value: &str) -> Vec<String> {
        let assign = |value: &str| nest(self.assignment, 1, value);
        let brackets = self.brackets.iter().map(|form| assign(&nest(form, depth, value)));
        let statements = self.statements.iter().map(|form| nest(form, depth, &assign(value)));
        let chains = self.chains.iter().map(|form| nest(form, length, &assign(value)));
        let sum = assign(&nest("0 + @", length, value));
        let bodies = brackets.chain(statements).chain(chains).chain([sum]);
        bodies.map(|body| nest(self.program, 1, &body)).collect()
    }

    fn run(&self, command: &str, program: &str) -> Outcome {
        let words: Vec<&str> = command.split(' ').chain(["-", "--lang", self.language]).collect();
        cmc(&words, program)
    }
}

fn start_of(program: &str) -> &str {
    &program[..program.len().min(220)]
}

#[test]
fn deep_and_long_programs_run() {
    for forms in FORMS {
        for program in forms.programs(1000, 10_000, "1") {
            let outcome = forms.run("run", &program);
            assert_eq!(
                outcome.stdout.trim_end(),
                "1",
                "{}\n{}",
                outcome.stderr,
                start_of(&program)
            );
        }
    }
}

#[test]
#[ignore = "needs a few minutes"]
fn every_command_takes_deep_and_long_programs() {
    let commands = [
        "check",
        "asm",
        "tokens",
        "tree",
        "tree --format json",
        "tree --format dot",
        "symbols",
        "tac",
        "cfg",
        "cfg --format dot",
        "report",
        "emit c",
        "emit llvm",
        "explore -o -",
        "debug",
    ];
    for forms in FORMS {
        for program in forms.programs(900, 9000, "1") {
            // The debugger keeps standard input for its commands.
            let file = tempfile::NamedTempFile::new().unwrap();
            std::fs::write(&file, &program).unwrap();
            let source = [file.path().to_str().unwrap(), "--lang", forms.language];
            for command in commands {
                let outcome = cmc(&command.split(' ').chain(source).collect::<Vec<_>>(), "");
                assert_eq!(
                    outcome.code,
                    Some(0),
                    "{command}: {}\n{}",
                    outcome.stderr,
                    start_of(&program)
                );
            }
        }
    }
}

#[cfg(unix)]
#[test]
#[ignore = "needs a minute"]
fn far_deeper_programs_are_refused_in_a_few_lines_and_bounded_memory() {
    for forms in FORMS {
        for program in forms.programs(500_000, 500_000, "1") {
            let script = r#"ulimit -v 1500000; exec "$0" run - --lang "$1""#;
            let outcome = outcome(
                command("sh").args(["-c", script, CMC, forms.language]).write_stdin(&*program),
            );
            assert_eq!(outcome.code, Some(1), "{}\n{}", outcome.stderr, start_of(&program));
            assert!(
                outcome.stderr.starts_with("error[E0108]") && outcome.stderr.len() < 1000,
                "{}",
                outcome.stderr
            );
        }
    }
}

/// A grammar that backtracks over what it has nested would never finish these.
#[test]
fn an_error_at_the_bottom_of_deep_nesting_is_found() {
    for forms in FORMS {
        for program in forms.programs(200, 200, "1 * * 1") {
            let outcome = forms.run("check", &program);
            assert!(
                outcome.stderr.starts_with("error[E01"),
                "{}\n{}",
                outcome.stderr,
                start_of(&program)
            );
        }
    }
}

#[test]
fn a_hundred_thousand_errors_get_a_short_answer() {
    let name = |number: usize| {
        number.to_string().bytes().map(|digit| (digit + b'A' - b'0') as char).collect::<String>()
    };
    for forms in FORMS {
        let separator = if forms.language == "pascal" { ";\n" } else { "\n" };
        let body: Vec<String> = (0..100_000)
            .map(|number| nest(forms.assignment, 1, &format!("v{}", name(number))))
            .collect();
        let outcome = forms.run("check", &nest(forms.program, 1, &body.join(separator)));
        assert_eq!(outcome.code, Some(1));
        assert!(
            outcome.stderr.lines().nth_back(1) == Some("... and 99975 more errors"),
            "{}",
            start_of(&outcome.stderr)
        );
    }
}

#[test]
fn an_empty_file_is_a_short_error_or_an_empty_program() {
    for forms in FORMS {
        let outcome = forms.run("run", "");
        let is_a_program = matches!(forms.language, "caju" | "lcc");
        assert_eq!(outcome.code, Some(if is_a_program { 0 } else { 1 }), "{}", forms.language);
        assert!(outcome.stderr.lines().count() < 10);
    }
}

#[test]
fn a_long_line_is_cut_around_the_place() {
    let sum = "1 + ".repeat(2000);
    insta::assert_snapshot!(
        cmc(&["check", "-"], format!("void main(void) {{ output({sum}@ {sum}1); }}")).stderr
    );
    insta::assert_snapshot!(
        cmc(&["check", "-"], format!("void main(void) {{ {} }}", nest("(@)", 2000, "1") + ";"))
            .stderr
    );
}

#[test]
fn a_million_nested_calls_work_on_each_engine() {
    let program = "int depth(int n) { if (n == 0) return 0; return 1 + depth(n - 1); } void main(void) { output(depth(1000000)); }";
    for engine in ["auto", "interpreter", "native"] {
        assert_eq!(cmc(&["run", "-", "--engine", engine], program).stdout, "1000000\n");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn too_little_memory_to_start_is_a_limit() {
    let script = r#"ulimit -v "$1"; exec "$0" check programs/sum.cm"#;
    // An unoptimised build is larger, and asks for a larger stack.
    let kibibytes = if cfg!(debug_assertions) { "200000" } else { "60000" };
    let outcome = outcome(command("sh").args(["-c", script, CMC, kibibytes]));
    assert!(outcome.stderr.starts_with("error[L0003]: the system refused"), "{}", outcome.stderr);
    assert_eq!(outcome.code, Some(4));
}

#[test]
fn a_course_tree_is_exact_unless_it_would_be_huge() {
    let sums = |count| {
        let sum = format!("x := {};", nest("0 + @", 9000, "1"));
        FORMS[2].run("tree --format course", &nest(FORMS[2].program, 1, &sum.repeat(count))).stdout
    };
    assert!(sums(1).contains(&format!("\n{}IntLit(0)\n", "..".repeat(9003))));
    let huge = sums(4);
    assert!(huge.len() < 12 << 20 && huge.contains("..[9003] IntLit(0)\n"));
}
