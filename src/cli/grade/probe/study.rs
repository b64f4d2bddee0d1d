//! Once the compiler produces code, works out the rest: what runs the code, the names for printing
//! and reading, the text to ignore, how to compare, and how it refuses.

use std::collections::BTreeMap;

use anyhow::Result;

use super::draft::{self, Draft};
use super::home::with_slashes;
use super::refusal::{self, Reaction};
use super::samples::{DIFFERENCE, INPUT, PRINTED, Samples};
use super::search::{Finding, Place};
use super::target::Target;
use super::{Observation, Prober, chatter};
use crate::cli::grade::compare::Comparison;
use crate::cli::grade::toolchain::{pattern, without};
use crate::cli::grade::{Outcome, Trial};
use crate::compiler::text::shorten;

pub(super) struct Study<'a> {
    prober: &'a Prober,
    samples: &'a Samples,
    target: Option<Target>,
    /// The file with the code, if it is not on standard output.
    output: Option<String>,
    draft: Draft,
    /// What the compiler did with each right program that it accepted.
    accepted: Vec<Observation>,
    chatter: Vec<String>,
    ignored: Vec<String>,
    names: BTreeMap<&'a str, &'a str>,
}

impl<'a> Study<'a> {
    pub fn run(prober: &'a Prober, finding: Finding<'a>, mut draft: Draft) -> Result<Draft> {
        let Finding { mut call, place, target, .. } = finding;
        let output = match place {
            Place::File(name) => Some(with_slashes(&name)),
            Place::Output => None,
            Place::Errors => {
                let join_streams = ["sh", "-c", r#"exec "$0" "$@" 2>&1"#];
                call.compile.splice(..0, join_streams.map(String::from));
                None
            }
        };
        // If the compiler does not write to the very name that it is given, that name must stay.
        if output.as_deref() != Some("prog.code") {
            call.compile.iter_mut().for_each(|word| *word = word.replace("{output}", "prog.code"));
        }
        call.write(&mut draft);
        // Until it is known how it refuses, whatever code there is must run.
        draft.set("rejects", draft::string("no-output"), "");
        let mut study = Study {
            prober,
            samples: call.samples,
            target,
            output,
            draft,
            accepted: Vec::new(),
            chatter: Vec::new(),
            ignored: Vec::new(),
            names: BTreeMap::new(),
        };
        study.note_output();
        study.compiles(&call.samples.silent)?;
        match target {
            Some(target) => study.programs(target, &finding.code)?,
            None => study.draft.doubts.push(
                "the target: its code is not for the Minho VM, the Tiny Machine, MIPS, LLVM or x86.\n\
                 Give `run` the command of a simulator, such as \"{dir}/simulator {output}\"."
                    .to_owned(),
            ),
        }
        study.refusals()?;
        Ok(study.draft)
    }

    fn note_output(&mut self) {
        let Some(name) = &mut self.output else {
            return self.draft.remark("output", "It prints its code, so it needs no `output`.");
        };
        // Some name the file after the program, which in each `silent` sample has this name.
        if let Some(start) = name.to_ascii_lowercase().find("silent") {
            name.replace_range(start..start + "silent".len(), "*");
        }
        self.draft.set("output", draft::string(name), "It writes its code to this file.");
    }

    fn observe(&self, text: &str) -> Result<Observation> {
        self.prober.observe(&self.draft, text, &[])
    }

    /// Whether the compiler makes code of a right program. If so, its chatter is learnt.
    fn compiles(&mut self, text: &str) -> Result<bool> {
        let observation = self.observe(text)?;
        let is_code = match (&self.output, self.target) {
            (None, Some(_)) => Target::of(&observation.code) == self.target,
            _ => !observation.code.trim_ascii().is_empty(),
        };
        if !is_code {
            return Ok(false);
        }
        self.accepted.push(observation);
        if let (None, Some(target)) = (&self.output, self.target) {
            let texts: Vec<String> = self.accepted.iter().map(Observation::code_as_text).collect();
            self.chatter = chatter::around_code(&texts, target);
            if !self.chatter.is_empty() {
                let value = draft::strings(&self.chatter);
                self.draft.set("ignore-compiler", value, "It prints this among its code.");
            }
        }
        Ok(true)
    }

    fn programs(&mut self, target: Target, code: &str) -> Result<()> {
        let samples = self.samples;
        let runners = target.runners(code, &self.prober.home.libraries());
        let comment = format!("Its code is {}.", target.title());
        self.draft.set("run", runners[0].clone(), &comment);

        let prints = |trial: &Trial| PRINTED.iter().all(|number| trial.output.contains(number));
        let printing = self.first_that_works(&samples.print_names, &samples.prints, |study| {
            let mut first = None;
            for runner in &runners {
                study.draft.set("run", runner.clone(), &comment);
                let trial = study.prober.try_text(&study.draft, &samples.prints, "")?;
                if prints(&trial) {
                    return Ok((true, trial));
                }
                first.get_or_insert(trial);
            }
            study.draft.set("run", runners[0].clone(), &comment);
            Ok((false, first.unwrap_or_default()))
        })?;
        let printed = match printing {
            Ok(trial) => trial,
            Err(trial) => {
                self.doubt(
                    "how to run its code: a program that prints two numbers did not",
                    &trial,
                );
                return Ok(());
            }
        };
        if printed.outcome != Outcome::Ran {
            self.doubt("why a right program does not end well", &printed);
        }
        self.ignore(chatter::around_numbers(&printed.output, PRINTED));

        let mut results = vec![(PRINTED.join("\n") + "\n", printed.output)];
        let reading = self.first_that_works(&samples.read_names, &samples.reads, |study| {
            let trial = study.prober.try_text(&study.draft, &samples.reads, INPUT)?;
            Ok((trial.output.contains(DIFFERENCE), trial))
        })?;
        match reading {
            Ok(trial) => {
                self.ignore(Vec::from_iter(chatter::prompt(&trial.output, DIFFERENCE)));
                results.push((format!("{DIFFERENCE}\n"), trial.output));
            }
            Err(trial) => {
                self.doubt("how its programs read: one that reads two numbers failed", &trial)
            }
        }
        for (text, expected) in &samples.more {
            // A compiler may well get these wrong, and then they say nothing about its habits.
            if self.compiles(text)? {
                let output = self.prober.try_text(&self.draft, text, "")?.output;
                if Comparison::Numbers.agrees(expected, &output) {
                    results.push((expected.clone(), output));
                }
            }
        }
        self.choose_comparison(&results);
        Ok(())
    }

    /// Tries a sample with each of `names` in the place of the first, until `works` says that it
    /// does. The result is that trial, or as an error the one with no name changed.
    fn first_that_works(
        &mut self,
        names: &'a [String],
        sample: &str,
        works: impl Fn(&mut Self) -> Result<(bool, Trial)>,
    ) -> Result<Result<Trial, Trial>> {
        let mut first = None;
        for index in 0..names.len().max(1) {
            let before = (self.draft.clone(), self.names.clone(), self.accepted.len());
            if index > 0 {
                self.rename(&names[0], &names[index]);
            }
            self.compiles(sample)?;
            let (has_worked, trial) = works(self)?;
            if has_worked {
                return Ok(Ok(trial));
            }
            first.get_or_insert(trial);
            (self.draft, self.names) = (before.0, before.1);
            self.accepted.truncate(before.2);
        }
        Ok(Err(first.unwrap_or_default()))
    }

    fn rename(&mut self, old: &'a str, new: &'a str) {
        self.names.insert(old, new);
        let pairs = self.names.iter().map(|(old, new)| format!("{old} = {}", draft::string(new)));
        let value = format!("{{ {} }}", pairs.collect::<Vec<String>>().join(", "));
        self.draft.set("rename", value, "It has names of its own.");
    }

    fn ignore(&mut self, patterns: Vec<String>) {
        self.ignored.extend(patterns);
        if !self.ignored.is_empty() {
            let value = draft::strings(&self.ignored);
            self.draft.set("ignore", value, "Its programs print this besides their own output.");
        }
    }

    /// Chooses the strictest comparison under which each output is the expected one.
    fn choose_comparison(&mut self, results: &[(String, String)]) {
        let fits = |comparison: Comparison| {
            let agrees = |(expected, output): &(String, String)| {
                comparison.agrees(expected, &cleaned(&self.ignored, output))
            };
            results.iter().all(agrees)
        };
        let Some(&(name, comparison)) = Comparison::NAMES.iter().find(|(_, it)| fits(*it)) else {
            let outputs: Vec<&str> = results.iter().map(|(_, output)| output.as_str()).collect();
            let doubt = format!("what to `ignore` in its programs' output, such as {outputs:?}");
            return self.draft.doubts.push(doubt);
        };
        let comment = match comparison {
            Comparison::Exact => "Its programs print exactly what is expected.",
            Comparison::Words => "Its programs' spaces or line ends differ from the expected ones.",
            Comparison::Characters => {
                "Its programs run words together, so 1 23 will pass for 12 3."
            }
            Comparison::Numbers => {
                "Only the numbers that its programs print are the expected ones."
            }
        };
        self.draft.set("compare", draft::string(name), comment);
    }

    fn refusals(&mut self) -> Result<()> {
        let mut wrong = Vec::new();
        for (mistake, text) in &self.samples.wrong {
            let observation = self.observe(text)?;
            wrong.push((mistake.as_str(), self.reaction(observation)));
        }
        let accepted = std::mem::take(&mut self.accepted);
        let right: Vec<Reaction> = accepted.into_iter().map(|it| self.reaction(it)).collect();
        refusal::work_out(&mut self.draft, &right, &wrong, self.output.is_none());
        Ok(())
    }

    fn reaction(&self, observation: Observation) -> Reaction {
        let has_code = !cleaned(&self.chatter, &observation.code_as_text()).trim().is_empty();
        let printed = observation.finished.printed();
        Reaction { ending: observation.finished.ending, has_code, printed }
    }

    fn doubt(&mut self, what: &str, trial: &Trial) {
        let evidence = match trial.outcome {
            Outcome::Ran => format!("It printed {:?}.", shorten(&trial.output, 200)),
            _ => format!("{}\n{}", trial.reason, trial.details),
        };
        self.draft.doubts.push(format!("{what}\n{}", evidence.trim_end()));
    }
}

fn cleaned(patterns: &[String], text: &str) -> String {
    without(&patterns.iter().flat_map(|it| pattern(it)).collect::<Vec<_>>(), text)
}
