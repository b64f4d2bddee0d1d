//! Five roads lead from a source to its output: the interpreter, native code, the assembly's text,
//! C and LLVM IR. Every runnable program must give the same by each.

use std::path::Path;
use std::sync::Mutex;

use fastrand::Rng;

use crate::commands::{CMC, CMVM, Case, Outcome, command, outcome, root};
use crate::emit::extreme_programs;
use crate::generated;

const STRICT: &str = "-std=c99 -Wall -Werror";
const SANITIZED: &str = "-fsanitize=address,undefined -fno-sanitize-recover=all";
const FAULT: i32 = 3;

#[derive(Clone, Copy, Debug)]
enum Road {
    Engine(&'static str),
    Assembly,
    /// By this compiler, with this option.
    C(&'static str, &'static str),
    Lli,
    Clang,
}

const FIVE_ROADS: [Road; 5] = [
    Road::Engine("interpreter"),
    Road::Engine("native"),
    Road::Assembly,
    Road::C("gcc", SANITIZED),
    Road::Lli,
];

/// A program, and what it should do.
struct Trip {
    path: String,
    is_extended: bool,
    arguments: Vec<String>,
    input: Vec<u8>,
    /// Without one, it is what the first road prints.
    output: Option<String>,
    /// What its `.err` file says after `run`: a line, or nothing.
    fault: Option<String>,
}

impl Trip {
    /// Assembly has no back end, and `--sanitize` and the limits belong to the VM.
    fn from_case(case: &Case) -> Option<Trip> {
        let words = case.command();
        let is_plain = words.iter().all(|word| word == "run" || word == "--extended");
        let fault = match case.file("err") {
            Some(error) => Some(error.strip_prefix("run")?.trim().to_owned()),
            None => case.file("out").map(|_| None)?,
        };
        (is_plain && !case.name().ends_with(".vm") && !case.name().ends_with(".tm")).then(|| Trip {
            path: case.name().to_owned(),
            is_extended: words.len() > 1,
            arguments: case.arguments(),
            input: std::fs::read(root().join(&case.path).with_extension("in")).unwrap_or_default(),
            output: case.file("out"),
            fault,
        })
    }

    fn from_text(path: &Path, text: &str, output: Option<String>) -> Trip {
        std::fs::write(path, text).unwrap();
        let (path, arguments, input) = (path.to_str().unwrap().to_owned(), Vec::new(), Vec::new());
        Trip { path, is_extended: true, arguments, input, output, fault: None }
    }

    /// The outcome of the run, or of the step before it that failed.
    fn travel(&self, road: Road, folder: &Path) -> Result<Outcome, Outcome> {
        let file = |name: &str| folder.join(name).to_str().unwrap().to_owned();
        let (assembly, c, module, built) = (file("p.vm"), file("p.c"), file("p.ll"), file("p"));
        let extended = self.is_extended.then_some("--extended");
        let step = |program: &str, words: &[&str], options: &str| {
            let outcome = outcome(command(program).args(words).args(options.split_whitespace()));
            if outcome.code == Some(0) { Ok(()) } else { Err(outcome) }
        };
        let translate = |how, output| {
            step(CMC, &[how, &[&self.path, "-o", output][..]].concat(), extended.unwrap_or(""))
        };
        let run: Vec<&str> = match road {
            Road::Engine(engine) => [CMC, "run", "--engine", engine]
                .into_iter()
                .chain(extended)
                .chain([&*self.path])
                .collect(),
            Road::Assembly => translate(&["asm"], &assembly).map(|()| vec![CMVM, &assembly])?,
            Road::C(compiler, option) => {
                translate(&["emit", "c"], &c)?;
                step(compiler, &[&c, "-o", &built], &format!("{STRICT} {option}"))?;
                vec![&built]
            }
            Road::Lli => translate(&["emit", "llvm"], &module).map(|()| vec!["lli", &module])?,
            Road::Clang => {
                translate(&["emit", "llvm"], &module)?;
                step("clang", &[&module, "-o", &built], "").map(|()| vec![&*built])?
            }
        };
        let mut command = command(run[0]);
        command.args(&run[1..]).args(&self.arguments).env("ASAN_OPTIONS", "detect_leaks=0");
        Ok(outcome(command.write_stdin(&self.input[..])))
    }

    fn problems(&self, roads: &[Road]) -> Vec<String> {
        let (folder, mut expected) = (tempfile::tempdir().unwrap(), self.output.clone());
        let problem = |&road: &Road| {
            let judged = self.travel(road, folder.path()).and_then(|run| {
                let is_same = *expected.get_or_insert_with(|| run.stdout.clone()) == run.stdout;
                if is_same && self.ends_well(road, &run) { Ok(()) } else { Err(run) }
            });
            let Outcome { code, stdout, stderr } = judged.err()?;
            Some(format!("{} by {road:?}: exit {code:?}\n{stdout:.300}\n{stderr:.1000}", self.path))
        };
        roads.iter().filter_map(problem).collect()
    }

    fn ends_well(&self, road: Road, run: &Outcome) -> bool {
        match (&self.fault, road) {
            (None, _) => run.code == Some(0),
            (Some(_), Road::Engine(_) | Road::Assembly) => run.code == Some(FAULT),
            (Some(line), _) => {
                let start =
                    if line.is_empty() { "error".into() } else { format!("error on line {line}:") };
                run.code == Some(FAULT) && run.stderr.starts_with(&start)
            }
        }
    }
}

fn trips(folder: &str) -> Vec<Trip> {
    let trips: Vec<Trip> = Case::all(folder).iter().filter_map(Trip::from_case).collect();
    assert!(!trips.is_empty(), "{folder} has no program to run");
    trips
}

fn assert_all_agree(trips: Vec<Trip>, roads: &[Road]) {
    let (waiting, problems) = (Mutex::new(trips.iter()), Mutex::new(Vec::new()));
    let next = || waiting.lock().unwrap().next();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().unwrap().get() {
            scope.spawn(|| {
                while let Some(trip) = next() {
                    let found = trip.problems(roads);
                    problems.lock().unwrap().extend(found);
                }
            });
        }
    });
    let problems = problems.into_inner().unwrap();
    println!("{} programs by {} roads", trips.len(), roads.len());
    assert!(problems.is_empty(), "{} failed:\n{}", problems.len(), problems.join("\n"));
}

#[test]
#[ignore = "needs gcc, lli and the corpus"]
fn every_program_gives_one_output_by_five_roads() {
    let corpus =
        ["cminus/run", "cminus/extended", "atomic/run", "mili-pascal/run", "caju/run", "lcc/run"];
    let folders = corpus.map(|folder| format!("../shared/corpus/{folder}"));
    let folders = ["tests", "programs"].into_iter().chain(folders.iter().map(String::as_str));
    assert_all_agree(folders.flat_map(trips).collect(), &FIVE_ROADS);
}

#[test]
#[ignore = "needs gcc and clang"]
fn awkward_programs_build_cleanly_with_each_compiler() {
    let languages = ["cminus", "atomic", "pascal", "caju", "lcc"];
    let all = languages.iter().flat_map(|language| trips(&format!("tests/{language}/backends")));
    let c = [Road::C("gcc", "-O2"), Road::C("clang", "-O0"), Road::C("clang", "-O2")];
    let others = [Road::C("gcc", "-std=gnu17"), Road::Clang];
    assert_all_agree(all.collect(), &[&FIVE_ROADS[..1], &c, &others].concat());
}

#[test]
#[ignore = "needs gcc, clang and lli"]
fn the_deepest_and_longest_programs_build() {
    let folder = tempfile::tempdir().unwrap();
    let trip = |(number, (text, output)): (usize, (String, String))| {
        Trip::from_text(&folder.path().join(format!("{number}.cm")), &text, Some(output))
    };
    let trips = extreme_programs(900, 9000).into_iter().enumerate().map(trip).collect();
    assert_all_agree(
        trips,
        &[FIVE_ROADS[0], Road::C("gcc", ""), Road::C("clang", ""), Road::Clang],
    );
}

#[test]
#[ignore = "needs gcc and lli"]
fn generated_programs_give_one_output_by_five_roads() {
    let folders = [&["--size", "150"][..], &["--size", "150", "--extended"]];
    let folders = folders.map(|options| generated::cases(15, options));
    let all = folders.iter().flat_map(|folder| trips(folder.path().to_str().unwrap()));
    assert_all_agree(all.collect(), &FIVE_ROADS);
}

/// An expression that is dense with assignments, and with calls that print or change things. It
/// depends on our order of evaluation and overflows, which no program of `cmc gen` does.
fn tangle(random: &mut Rng, depth: usize) -> String {
    let variable = random.choice(["x", "y", "g", "a[0]", "a[x > y]", "own[1]"]).unwrap();
    let Some(below) = depth.checked_sub(1) else {
        return random.choice([variable, variable, "3", "2147483647"]).unwrap().into();
    };
    let operators = ["+", "-", "*", "<", "==", "&&", "||"];
    let (kind, operator) = (random.usize(..12), random.choice(operators).unwrap());
    let [first, second] = [below, random.usize(..depth)].map(|depth| tangle(random, depth));
    match kind {
        0 => format!("({variable} = {first})"),
        1 => format!("({variable} += {first})"),
        2 => format!("({variable}++)"),
        3 => format!("(a[!{first}] = {second})"),
        4 => format!("own[!{first}]"),
        5 => format!("shown({first}, {second})"),
        6 => format!("changed({first}, own)"),
        7 => format!("({first} / (!{second} - 2))"),
        _ => format!("({first} {operator} {second})"),
    }
}

#[test]
#[ignore = "needs gcc, clang and lli"]
fn generated_side_effects_keep_their_order() {
    const START: &str = "int g; int a[2];
        int shown(int m, int n) { output(m); return n; }
        int changed(int n, int v[]) { g += n; v[1] -= g; a[0]++; return g; }
        void main(void) { int x = 1, y = 2, own[2] = {3, 4};\n";
    let folder = tempfile::tempdir().unwrap();
    let trip = |seed: u64| {
        let mut random = Rng::with_seed(seed);
        let statement = |_| {
            let [a, b, c] = [4, 3, 2].map(|depth| tangle(&mut random, depth));
            format!(
                "output({a}); for (int i = 0; i < 2 && {b}; i++, {c}) if (x < y) continue; else x--;\n"
            )
        };
        let text = format!("{START}{}}}", (0..60).map(statement).collect::<String>());
        Trip::from_text(&folder.path().join(format!("{seed}.cm")), &text, None)
    };
    let roads = [FIVE_ROADS[0], Road::C("gcc", ""), Road::C("clang", ""), Road::Lli];
    assert_all_agree((0..8).map(trip).collect(), &roads);
}
