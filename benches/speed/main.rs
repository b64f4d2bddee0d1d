//! Measures cmc beside its peers, and prints the tables of docs/performance.md.
//!
//! `cargo bench` runs every section, and `cargo bench --bench speed -- NAME...` the named ones.
//! That page says what it needs. Every output is checked.

mod editor;
mod generated;
mod measure;
mod optimiser;
mod playground;
mod repairs;
mod testgen;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use tempfile::TempDir;

use measure::{Job, geometric_mean, race};

type Section = fn(&mut Bench) -> Result<()>;

const SECTIONS: &[(&str, Section)] = &[
    ("core", Bench::core),
    ("more", Bench::more),
    ("dialects", Bench::dialects),
    ("interpreter", Bench::interpreter),
    ("languages", Bench::languages),
    ("startup", Bench::startup),
    ("compiler", Bench::compiler),
    ("numbers", Bench::numbers),
    ("warm", Bench::warm),
    ("debugger", Bench::debugger),
    ("repairs", Bench::repairs),
    ("optimiser", Bench::optimiser),
    ("testgen", Bench::testgen),
    ("editor", Bench::editor),
    ("playground", Bench::playground),
];

/// Rounds for jobs of a tenth of a second, and for those of seconds.
const ROUNDS: usize = 7;
const FEW_ROUNDS: usize = 3;

struct Bench {
    scratch: TempDir,
    /// The rows of the closing table.
    summary: Vec<String>,
}

fn main() -> Result<()> {
    let (flags, names): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|it| it.starts_with('-'));
    // `cargo test --all-targets` runs this too, without the flag and on an unoptimised cmc.
    if !flags.iter().any(|flag| flag == "--bench") {
        return Ok(());
    }
    let known: Vec<&str> = SECTIONS.iter().map(|&(name, _)| name).collect();
    for name in &names {
        ensure!(known.contains(&name.as_str()), "`{name}` is not one of {}", known.join(", "));
    }
    let mut bench = Bench { scratch: TempDir::new()?, summary: Vec::new() };
    for &(name, section) in SECTIONS {
        if names.is_empty() || names.iter().any(|wanted| wanted == name) {
            section(&mut bench)?;
        }
    }
    heading(&["what", "measured"]);
    bench.summary.iter().for_each(|row| println!("{row}"));
    Ok(())
}

fn programs() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs")
}

/// The programs in these folders of `programs`, each with its output.
fn cases(folders: &[&str]) -> Result<Vec<(PathBuf, String)>> {
    let mut cases = Vec::new();
    for folder in folders {
        for entry in fs::read_dir(programs().join(folder))? {
            let path = entry?.path();
            if !matches!(path.extension().and_then(|it| it.to_str()), Some("in" | "out" | "lua")) {
                let expected = fs::read_to_string(path.with_extension("out"))?;
                cases.push((path, expected));
            }
        }
    }
    cases.sort();
    Ok(cases)
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().display().to_string()
}

fn heading(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}

fn row(name: &str, ratios: &[f64]) {
    let cells: Vec<_> = ratios.iter().map(|ratio| format!("{ratio:.2}")).collect();
    println!("| {name} | {} |", cells.join(" | "));
}

impl Bench {
    /// Adds a figure to the closing table.
    fn record(&mut self, what: &str, measured: f64) {
        self.summary.push(format!("| {what} | {measured:.2} |"));
    }

    fn write(&self, name: &str, text: &str) -> Result<PathBuf> {
        let path = self.scratch.path().join(name);
        fs::write(&path, text)?;
        Ok(path)
    }

    /// A C- program as a C program.
    fn as_c(&self, source: &Path) -> Result<PathBuf> {
        let prelude = fs::read_to_string(programs().join("prelude.h"))?;
        // C- does not say what `main` returns, and C would make an exit code of it.
        let text = fs::read_to_string(source)?.replace("void main(void)", "int main(void)");
        self.write(&format!("{}.c", name(source)), &(prelude + &text))
    }

    /// Compiles C with gcc, and returns the job that runs the result.
    fn gcc(&self, level: &str, c: &Path) -> Result<Job> {
        let binary = c.with_extension(level);
        Job::new(&format!("gcc -{level} -w -fwrapv {{}} -o {{}} -lm"), &[c, &binary]).run("")?;
        Ok(Job::new("{}", &[&binary]))
    }

    /// Prints the folders' times over those of `gcc -O2`. Returns cmc's, without and with limits.
    fn beside_compilers(&self, folders: &[&str]) -> Result<[Vec<f64>; 2]> {
        heading(&["over `gcc -O2`", "`cmc run`", "with limits", "`gcc -O0`", "`tcc -run`"]);
        let mut columns = [const { Vec::new() }; 4];
        for (source, expected) in cases(folders)? {
            let c = self.as_c(&source)?;
            let jobs = [
                self.gcc("O2", &c)?,
                Job::new("cmc run {}", &[&source]),
                Job::new("cmc run --max-steps 1000000000000 --timeout 600 {}", &[&source]),
                self.gcc("O0", &c)?,
                Job::new("tcc -w -run {}", &[&c]),
            ];
            let jobs = jobs.map(|job| job.reading(&source.with_extension("in")));
            let [best, others @ ..] = race(jobs, &expected, ROUNDS)?;
            let ratios = others.map(|cost| cost.seconds / best.seconds);
            row(&format!("{} ({:.0} ms)", name(&source), best.seconds * 1e3), &ratios);
            columns.iter_mut().zip(ratios).for_each(|(column, ratio)| column.push(ratio));
        }
        row("geometric mean", &columns.each_ref().map(|column| geometric_mean(column)));
        let [free, limited, ..] = columns;
        Ok([free, limited])
    }

    fn core(&mut self) -> Result<()> {
        let [free, limited] = self.beside_compilers(&["core", "helpers"])?;
        let mean = geometric_mean(&free);
        self.record("`cmc run` over `gcc -O2`, core programs", mean);
        self.record("the slowest of those", free.into_iter().fold(0.0, f64::max));
        self.record(
            "with `--max-steps` and `--timeout`, over without",
            geometric_mean(&limited) / mean,
        );
        Ok(())
    }

    fn more(&mut self) -> Result<()> {
        let [free, _] = self.beside_compilers(&["more"])?;
        self.record("`cmc run` over `gcc -O2`, further programs", geometric_mean(&free));
        Ok(())
    }

    /// The same assembly as `ewvm`, which is what a student's compiler gets, and as `cmc`.
    fn dialects(&mut self) -> Result<()> {
        heading(&["the same assembly", "`ewvm` over `cmc`"]);
        for (folders, what) in
            [(&["core", "helpers"][..], "core programs"), (&["wide"], "values past 32 bits")]
        {
            let mut worst = 0.0_f64;
            for (source, expected) in cases(folders)? {
                let assembly = self.scratch.path().join("dialects.vm");
                Job::new("cmc asm {} -o {}", &[&source, &assembly]).run("")?;
                // `ewvm` reads a line where `cmc` reads a word.
                let input = fs::read_to_string(source.with_extension("in"))?.replace(' ', "\n");
                let input = self.write("dialects.in", &input)?;
                let jobs = ["ewvm", "cmc"].map(|dialect| {
                    Job::new(&format!("cmc run --dialect={dialect} {{}}"), &[&assembly])
                        .reading(&input)
                });
                let [ewvm, cmc] = race(jobs, &expected, ROUNDS)?;
                row(&name(&source), &[ewvm.seconds / cmc.seconds]);
                worst = worst.max(ewvm.seconds / cmc.seconds);
            }
            self.record(&format!("the `ewvm` dialect over `cmc`, {what}, at worst"), worst);
        }
        Ok(())
    }

    fn interpreter(&mut self) -> Result<()> {
        heading(&["`--engine interpreter`", "over Lua 5.4", "Lua over `gcc -O2`"]);
        let mut columns = [const { Vec::new() }; 2];
        for (source, expected) in cases(&["core"])? {
            let jobs = [
                Job::new("cmc run --engine interpreter {}", &[&source]),
                Job::new("lua5.4 {}", &[&source.with_extension("lua")]),
                self.gcc("O2", &self.as_c(&source)?)?,
            ];
            let jobs = jobs.map(|job| job.reading(&source.with_extension("in")));
            let [ours, lua, gcc] = race(jobs, &expected, FEW_ROUNDS)?;
            let ratios = [ours.seconds / lua.seconds, lua.seconds / gcc.seconds];
            row(&name(&source), &ratios);
            columns.iter_mut().zip(ratios).for_each(|(column, ratio)| column.push(ratio));
        }
        let means = columns.map(|column| geometric_mean(&column));
        row("geometric mean", &means);
        self.record("`--engine interpreter` over Lua 5.4", means[0]);
        Ok(())
    }

    fn languages(&mut self) -> Result<()> {
        for (source, expected) in cases(&["languages"])? {
            let c = self.scratch.path().join(name(&source)).with_extension("c");
            Job::new("cmc emit c {} -o {}", &[&source, &c]).run("")?;
            let jobs = [Job::new("cmc run {}", &[&source]), self.gcc("O2", &c)?];
            let [ours, gcc] = race(jobs, &expected, ROUNDS)?;
            let what = format!("{} over `gcc -O2` on `cmc emit c`", name(&source));
            self.record(&what, ours.seconds / gcc.seconds);
        }
        Ok(())
    }

    fn startup(&mut self) -> Result<()> {
        let source = programs().join("../../programs/selection_sort.cm");
        let jobs = [
            Job::new("cmc run {}", &[&source]),
            Job::new("tcc -w -run {}", &[&self.as_c(&source)?]),
        ];
        let jobs = jobs.map(|job| job.reading(&source.with_extension("in")));
        let [ours, tcc] = race(jobs, &fs::read_to_string(source.with_extension("out"))?, 200)?;
        let what = format!("a short program ({:.1} ms) over `tcc -run`", ours.seconds * 1e3);
        self.record(&what, ours.seconds / tcc.seconds);
        Ok(())
    }

    fn compiler(&mut self) -> Result<()> {
        let output = self.scratch.path().join("long.out");
        let source =
            |lines: usize| self.write(&format!("{lines}.cm"), &generated::long_program(lines));
        let sources = [source(10_000)?, source(100_000)?, source(1_000_000)?];
        let jobs = [(0, 100), (1, 10), (2, 1)].map(|(size, runs)| {
            Job::new("cmc asm {} -o {}", &[&sources[size], &output]).averaged_over(runs)
        });
        let [short, middle, long] = race(jobs, "", 3)?;
        let gcc =
            Job::new("gcc -O0 -S -w {} -o {}", &[&self.as_c(&sources[1])?, &output]).run("")?;
        let what =
            format!("`cmc asm` on 100,000 lines ({:.2} s) over `gcc -O0 -S`", middle.seconds);
        self.record(&what, middle.seconds / gcc.seconds);
        self.record("its peak memory, in MB", middle.peak_bytes as f64 / 1e6);
        self.record("100,000 lines over 10,000", middle.seconds / short.seconds);
        self.record("1,000,000 lines over 100,000", long.seconds / middle.seconds);
        Ok(())
    }

    fn numbers(&mut self) -> Result<()> {
        let mut random = fastrand::Rng::with_seed(1);
        let numbers: String =
            (0..1_000_000).map(|_| format!("{}\n", random.i32(..) >> random.u32(..24))).collect();
        let input = self.write("numbers.in", &format!("1000000\n{numbers}"))?;
        let source = self.write("echo.cm", generated::ECHO)?;
        let jobs = [Job::new("cmc run {}", &[&source]), self.gcc("O2", &self.as_c(&source)?)?];
        let [ours, gcc] = race(jobs.map(|job| job.reading(&input)), &numbers, ROUNDS)?;
        self.record(
            "a million numbers read and printed, over `gcc -O2`",
            ours.seconds / gcc.seconds,
        );
        Ok(())
    }

    /// Programs that get just hot enough to tempt the native engine.
    fn warm(&mut self) -> Result<()> {
        for (what, text) in [
            ("a function of 300 lines", generated::huge_function(300, 3000)),
            ("a function of 3,000 lines", generated::huge_function(3000, 600)),
            ("300 warm functions", generated::warm_functions(300, 100)),
            ("3,000 warm functions", generated::warm_functions(3000, 60)),
        ] {
            let source = self.write("warm.cm", &text)?;
            let expected = std::process::Command::new("tcc")
                .args(["-w", "-run"])
                .arg(self.as_c(&source)?)
                .output()?;
            let jobs = ["auto", "interpreter"]
                .map(|engine| Job::new(&format!("cmc run --engine {engine} {{}}"), &[&source]));
            let [auto, interpreter] = race(jobs, str::from_utf8(&expected.stdout)?, ROUNDS)?;
            self.record(
                &format!("{what}: `auto` over the interpreter"),
                auto.seconds / interpreter.seconds,
            );
        }
        Ok(())
    }

    fn debugger(&mut self) -> Result<()> {
        let source = programs().join("core/queens.cm");
        let (input, expected) =
            (source.with_extension("in"), fs::read_to_string(source.with_extension("out"))?);
        // The breakpoint is on the last line, so the whole run is watched and then stops there.
        let last_line = fs::read_to_string(&source)?.lines().count();
        let script = self.write("script", &format!("break {last_line}\ncontinue\nquit\n"))?;
        let debugging = Job::new("cmc debug {} --input {}", &[&source, &input]).reading(&script);
        let jobs = [
            debugging.printing_among_other_things(&expected),
            Job::new("cmc run --engine interpreter {}", &[&source]).reading(&input),
        ];
        let [debugger, plain] = race(jobs, &expected, 3)?;
        self.record(
            "`continue` with a breakpoint set, over the interpreter",
            debugger.seconds / plain.seconds,
        );
        Ok(())
    }
}
