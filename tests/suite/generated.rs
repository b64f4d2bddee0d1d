//! Generated C- programs print the same on both engines and as C.
//!
//! C leaves the order of evaluation open, so a generated expression has no effects: functions
//! change only their own variables, and only `main` prints or writes to the globals.

use fastrand::Rng;

use crate::commands::{cmc, command, outcome, root};

const LENGTH: usize = 8;

/// Brings any index into range, and makes any divisor positive.
const HELPERS: &str = "\
int g[8]; int h;
int wrap(int n) { n = n - n / 8 * 8; if (n < 0) return n + 8; return n; }
int down(int n, int a[]) { if (n < 1) return a[0]; return a[n] - 3 * down(n - 1, a); }
";

struct Generator {
    random: Rng,
    /// How many functions are there to call.
    functions: usize,
    /// The scalars and arrays that may be assigned.
    targets: (&'static [&'static str], &'static [&'static str]),
    calls_left: usize,
}

impl Generator {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    fn index(&mut self, depth: usize) -> String {
        match self.random.bool() {
            true => self.random.usize(..LENGTH).to_string(),
            false => format!("wrap({})", self.expression(depth)),
        }
    }

    fn expression(&mut self, depth: usize) -> String {
        let Some(below) = depth.checked_sub(1) else {
            return self
                .pick(&["x", "y", "z", "h", "i", "0", "1", "2", "7", "1000003", "2147483647"])
                .into();
        };
        let array = self.pick(&["g", "p", "own"]);
        match self.random.usize(..12) {
            0 => self.expression(0),
            1 | 2 => format!("{array}[{}]", self.index(below)),
            3 => format!("({} / (1 + {}))", self.expression(below), self.index(below)),
            4 => format!("down({}, {array})", self.index(below)),
            5 if self.functions > 0 && self.calls_left > 0 => {
                self.calls_left -= 1;
                let callee = function_name(self.random.usize(..self.functions));
                format!("{callee}({}, {array}, {})", self.expression(below), self.expression(below))
            }
            _ => {
                let operator =
                    self.pick(&["+", "+", "-", "-", "*", "*", "<", "<=", ">", ">=", "==", "!="]);
                format!("({} {operator} {})", self.expression(below), self.expression(below))
            }
        }
    }

    fn statement(&mut self, depth: usize) -> String {
        match self.random.usize(..if depth == 0 { 4 } else { 7 }) {
            0..=2 => format!("{} = {};\n", self.pick(self.targets.0), self.expression(3)),
            3 => format!(
                "{}[{}] = {};\n",
                self.pick(self.targets.1),
                self.index(1),
                self.expression(2)
            ),
            4 => format!(
                "if ({}) {} else {}",
                self.expression(2),
                self.block(depth - 1),
                self.block(depth - 1)
            ),
            5 => format!("{{ int z; z = x + 1;\n{}y = y + z; }}\n", self.block(depth - 1)),
            _ => format!(
                "{{ int i; i = 0; while (i < 3) {{\n{}i = i + 1; }} }}\n",
                self.block(depth - 1)
            ),
        }
    }

    fn block(&mut self, depth: usize) -> String {
        let statements: String =
            (0..self.random.usize(1..4)).map(|_| self.statement(depth)).collect();
        format!("{{\n{statements}}}\n")
    }

    fn program(seed: u64) -> String {
        let targets: (&[&str], &[&str]) = (&["x", "y", "z"], &["own"]);
        let mut this =
            Generator { random: Rng::with_seed(seed), functions: 0, targets, calls_left: 0 };
        let locals =
            "int z; int i; int own[8];\nz = i = 0; while (i < 8) { own[i] = i; i = i + 1; }\n";
        let mut text = String::from(HELPERS);
        for number in 0..3 {
            this.calls_left = 1;
            let (name, body, result) = (function_name(number), this.block(1), this.expression(2));
            text += &format!(
                "int {name}(int x, int p[], int y) {{\n{locals}{body}return {result};\n}}\n"
            );
            this.functions += 1;
        }
        this.targets = (&["x", "y", "z", "h"], &["own", "g", "p"]);
        this.calls_left = 3;
        let body = this.block(2) + &this.block(2);
        text + &format!(
            "void main(void) {{\nint x; int y; int p[8]; int sum; {locals}x = y = sum = 1;
             while (i > 0) {{ i = i - 1; p[i] = 0 - i; }}
             while (i < 3000) {{\n{body}sum = sum * 31 + x + y + z + h + down(7, g) + down(7, p) + own[wrap(i)];
             i = i + 1; if (i / 500 * 500 == i) output(sum); }}\n}}\n"
        )
    }
}

fn function_name(number: usize) -> &'static str {
    ["first", "second", "third"][number]
}

fn programs() -> impl Iterator<Item = String> {
    let scale: u64 = std::env::var("CMC_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    (0..20 * scale).map(Generator::program)
}

fn run(program: &str, engine: &str) -> String {
    let outcome = cmc(&["run", "-", "--engine", engine], program);
    assert_eq!(
        (outcome.code, outcome.stdout.lines().count()),
        (Some(0), 6),
        "{}\n{program}",
        outcome.stderr
    );
    outcome.stdout
}

#[test]
fn the_engines_agree() {
    for program in programs() {
        let expected = run(&program, "interpreter");
        assert_eq!([run(&program, "auto"), run(&program, "native")], [&*expected; 2], "{program}");
    }
}

#[test]
#[ignore = "needs a C compiler"]
fn they_agree_with_c() {
    let folder = tempfile::tempdir().unwrap();
    let binary = folder.path().join("program");
    for program in programs() {
        let mut cc = command("cc");
        cc.args(["-w", "-fwrapv", "-x", "c", "-", "-include"])
            .arg(root().join("benches/programs/prelude.h"));
        let built = outcome(cc.arg("-o").arg(&binary).write_stdin(program.clone()));
        assert_eq!(built.code, Some(0), "{}", built.stderr);
        let expected = outcome(&mut command(binary.to_str().unwrap())).stdout;
        assert_eq!(
            [run(&program, "auto"), run(&program, "interpreter")],
            [&*expected; 2],
            "{program}"
        );
    }
}
