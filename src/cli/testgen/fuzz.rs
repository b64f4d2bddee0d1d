//! `cmc fuzz`: tries generated programs on a compiler until one fails, shrinks that one, switches
//! off the feature that it needs, and goes on. So each finding is a different fault.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use clap::Args;
use serde::Serialize;

use super::cases::{BESIDE, Case, prepare_folder};
use super::finding::Finding;
use super::selection::Without;
use super::subject::{Failure, Subject, SubjectOptions, Tried, Watch};
use crate::cli::console::{Console, Status, json_line};
use crate::cli::grade::{Outcome, Progress, parallel};
use crate::cli::options::seconds;
use crate::compiler::diagnostic::{Phase, count};
use crate::compiler::options::Options;
use crate::tools::testgen::{self, Due, Entry, Feature, Features, Judge, Rule, Schedule, Specimen};
use crate::tools::view::Format;

const USUAL_TIME: Duration = Duration::from_secs(60);
/// How long a shrinking that has begun may go on after the time is up.
const GRACE: Duration = Duration::from_secs(10);
/// How many programs are planned at once. It is fixed, so that the jobs do not change the search.
const ROUND: usize = 256;

#[derive(Args, Debug)]
pub(crate) struct Fuzz {
    /// The folder in which each finding is saved as a case for `cmc test`
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,

    /// Which programs; the same seed tries the same ones
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    /// Stop looking after so long [default: 60, unless there is a --count]
    #[arg(long, value_name = "N", value_parser = seconds)]
    seconds: Option<Duration>,

    /// Stop looking after so many programs
    #[arg(long, value_name = "N")]
    count: Option<usize>,

    #[command(flatten)]
    without: Without,

    #[command(flatten)]
    subject: SubjectOptions,
}

/// What `--format json` prints.
#[derive(Default, Serialize)]
struct Report {
    programs: usize,
    too_big: usize,
    /// Programs that failed once, and not when they were tried again.
    unconfirmed: usize,
    interrupted: bool,
    findings: Vec<Finding>,
    notes: Vec<String>,
}

/// A program that has failed once.
struct Suspect {
    entry: Entry,
    specimen: Specimen,
    failure: Failure,
}

/// What a finding comes from.
enum Cause {
    Rule(&'static Rule),
    Feature(Feature),
    /// No feature: any program may meet the fault.
    Everything,
    Unknown,
}

struct Search<'a> {
    job: &'a Fuzz,
    subject: &'a Subject,
    schedule: Schedule,
    progress: Progress,
    deadline: Option<Instant>,
    report: Report,
    /// The phase of each wrong program that was tried, and whether it was refused.
    wrong_programs: Vec<(Phase, bool)>,
    /// Whether it has met a fault that no program avoids.
    is_stuck: bool,
}

pub(super) fn run(job: Fuzz, options: Options, console: &mut Console) -> Result<Status> {
    let selection = job.without.select(options)?;
    let subject = Subject::new(&job.subject, options, "p.cm".into(), Vec::new())?;
    prepare_folder(&job.output, options)?;
    let time = job.seconds.or(job.count.is_none().then_some(USUAL_TIME));
    let mut search = Search {
        job: &job,
        subject: &subject,
        schedule: Schedule::new(job.seed, selection.features, selection.rules),
        progress: Progress::new(None),
        deadline: time.and_then(|time| Instant::now().checked_add(time)),
        report: Report::default(),
        wrong_programs: Vec::new(),
        is_stuck: false,
    };
    // The first program runs alone. If it fails, so would all the others.
    let mut round = vec![(search.schedule.plainest(), search.schedule.clone())];
    while !search.is_over() {
        if let Some(suspect) = search.try_round(&round)? {
            search.follow_up(suspect, console)?;
        }
        let mut ahead = search.schedule.clone();
        round = (0..ROUND).map(|_| (ahead.next_entry(), ahead.clone())).collect();
    }
    let Search { mut report, progress, .. } = search;
    drop(progress);
    report.interrupted = subject.is_interrupted();
    match console.format {
        Format::Json => console.print(&json_line(&report))?,
        _ => console.print(&summary(&report, &job))?,
    }
    Ok(if report.findings.is_empty() { Status::Success } else { Status::Rejected })
}

impl Search<'_> {
    fn is_over(&self) -> bool {
        self.is_stuck
            || self.subject.is_interrupted()
            || self.deadline.is_some_and(|deadline| Instant::now() > deadline)
            || self.job.count.is_some_and(|count| self.report.programs >= count)
    }

    /// Tries programs up to the first that fails, and gives that one. Beside each entry stands the
    /// schedule as it is after that entry, from which the search goes on.
    fn try_round(&mut self, round: &[(Entry, Schedule)]) -> Result<Option<Suspect>> {
        let (subject, mut failing) = (self.subject, None);
        let work = |index: usize| try_entry(subject, round[index].0);
        parallel::in_order(round.len(), subject.jobs, work, |index, result| {
            let entry = round[index].0;
            self.schedule.clone_from(&round[index].1);
            let Some((specimen, tried)) = result else { return Ok(ControlFlow::Continue(())) };
            self.report.programs += 1;
            let found = count(self.report.findings.len(), "finding");
            self.progress.show(subject.runs() as usize, &format!("looking, {found} so far"));
            if let Some(failure) = tried.failure {
                failing = Some(Suspect { entry, specimen, failure });
                return Ok(ControlFlow::Break(()));
            }
            if let Some(rule) = entry.rule {
                self.wrong_programs.push((rule.code.phase(), true));
            } else if tried.trial.outcome == Outcome::TooBig {
                self.report.too_big += 1;
                self.schedule.too_big(entry.plan.size);
                return Ok(ControlFlow::Break(()));
            }
            Ok(if self.is_over() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        Ok(failing)
    }

    /// Confirms a failure, shrinks it, sees that it is not met again, and saves and shows it.
    fn follow_up(&mut self, suspect: Suspect, console: &mut Console) -> Result<()> {
        let (subject, Suspect { entry, mut specimen, failure: first }) = (self.subject, suspect);
        let Tried { mut trial, failure: Some(failure) } = subject.try_patiently(&specimen)? else {
            // A hang that goes with more time was only our impatience.
            self.report.unconfirmed += usize::from(!first.is_hang() && !subject.is_interrupted());
            return Ok(());
        };
        if failure == Failure::Accepted
            && self.report.findings.iter().all(|it| it.kind != failure)
            && subject.is_for_c()?
        {
            self.report
                .notes
                .push("this is a C compiler, so it is not asked to refuse what C- forbids".into());
            self.schedule.rules.clear();
            return Ok(());
        }
        let deadline = self.deadline.and_then(|deadline| deadline.checked_add(GRACE));
        let progress = &self.progress;
        let mut watch =
            Watch { subject, failure, deadline, has_time: false, progress, error: None };
        let shrunk =
            testgen::shrink(&subject.reference, specimen.clone(), entry.plan.features, &mut watch);
        if let Some(confirmed) = watch.confirm(&shrunk)? {
            (specimen, trial) = (shrunk, confirmed);
        }
        let cause = match entry.rule {
            Some(rule) => Cause::Rule(rule),
            None => {
                let blamed = testgen::blame(
                    &subject.reference,
                    &specimen,
                    self.schedule.features,
                    &mut watch,
                );
                // What is left of a program that was only half shrunk says nothing about the fault.
                if watch.is_over() {
                    Cause::Unknown
                } else {
                    blamed.map_or(Cause::Everything, Cause::Feature)
                }
            }
        };
        let mut finding = Finding::new(subject, &specimen, failure, trial);
        let cause = self.avoid(cause, &mut finding);
        let path = self.free_path(&finding);
        Case::of(&specimen, &subject.reference).write(&path)?;
        finding.file = Some(path.display().to_string());
        if console.format != Format::Json {
            let (phrase, listing) = (failure.name_and_phrase().1, finding.program_listing());
            let text = format!(
                "FAIL {}: {phrase}\n{listing}{}  {cause}\n\n",
                path.display(),
                finding.evidence()
            );
            self.progress.suspend(|| console.print(&text))?;
        }
        self.report.findings.push(finding);
        Ok(())
    }

    /// Sees that a fault is not met again, and gives the sentence that says so.
    fn avoid(&mut self, cause: Cause, finding: &mut Finding) -> String {
        match cause {
            Cause::Rule(rule) => {
                finding.feature = Some(rule.name);
                self.drop_rule(rule);
                format!("It {}.", rule.description)
            }
            Cause::Feature(feature) => {
                finding.feature = Some(feature.name());
                self.schedule.features = self.schedule.features - Features::of(&[feature]);
                format!(
                    "It needs {}, so `{}` is now left out.",
                    feature.description(),
                    feature.name()
                )
            }
            Cause::Everything => {
                self.is_stuck = true;
                if self.report.programs == 1 {
                    let advice = "even the simplest program fails; if the compiler is being run in \
                                  the wrong way, `cmc probe 'COMMAND'` works out its toolchain file";
                    self.report.notes.push(advice.into());
                }
                "It needs nothing that could be left out, so the search ends here.".into()
            }
            Cause::Unknown => {
                "The search ended before it was fully shrunk; `cmc reduce` can go on.".into()
            }
        }
    }

    /// Stops breaking a rule that the compiler does not enforce. A compiler that has enforced none
    /// of a phase's first few has no such phase, and that is one fault and not twenty.
    fn drop_rule(&mut self, rule: &Rule) {
        const ENOUGH: usize = 3;
        let phase = rule.code.phase();
        self.wrong_programs.push((phase, false));
        let refusals: Vec<bool> =
            self.wrong_programs.iter().filter(|it| it.0 == phase).map(|it| it.1).collect();
        let rules = &mut self.schedule.rules;
        rules.retain(|other| other.name != rule.name);
        if self.wrong_programs.len() == 1 && phase == Phase::Syntax {
            rules.clear();
            let note = "not even a syntax error was refused, so no more wrong programs were tried; if the \
                        compiler has its own way to refuse, give that as `rejects` in a toolchain file";
            self.report.notes.push(note.into());
        } else if refusals == [false; ENOUGH] {
            rules.retain(|other| other.code.phase() != phase);
            self.report
                .notes
                .push(format!("no {} error was refused, so no more were tried", phase.name()));
        }
    }

    /// A name in the folder that no file has, so that the findings of an earlier search are kept.
    fn free_path(&self, finding: &Finding) -> PathBuf {
        let mut stem = finding.kind.name_and_phrase().0.to_owned();
        if let Some(feature) = finding.feature {
            stem = format!("{stem}-{feature}");
        }
        let mut path = self.job.output.join(format!("{stem}.cm"));
        let mut number = 1;
        while path.exists() || BESIDE.iter().any(|it| path.with_extension(it).exists()) {
            number += 1;
            path.set_file_name(format!("{stem}-{number}.cm"));
        }
        path
    }
}

/// Generates a program and gives it to the compiler, unless there is no such program.
fn try_entry(subject: &Subject, entry: Entry) -> Result<Option<(Specimen, Tried)>> {
    let Some(program) = entry.generate() else { return Ok(None) };
    let specimen = match subject.reference.examine(program.text.clone(), program.input) {
        Ok(specimen) => specimen,
        Err(unfit) => {
            bail!("cmc cannot run its own program: {}\n{}", unfit.error.message, program.text)
        }
    };
    // Nobody is blamed for a program on which the generator and our compiler disagree.
    let is_rejected = matches!(specimen.due, Due::Rejection(_));
    if is_rejected != program.mistake.is_some() || specimen.output != program.output {
        bail!(
            "cmc disagrees with itself about this program, which is a bug in cmc:\n{}",
            program.text
        );
    }
    let tried = subject.try_quickly(&specimen)?;
    Ok(Some((specimen, tried)))
}

fn summary(report: &Report, job: &Fuzz) -> String {
    let mut text = String::new();
    for note in &report.notes {
        text += &format!("note: {note}\n");
    }
    if report.too_big > 0 {
        let programs = count(report.too_big, "program");
        text += &format!("note: {programs} did not fit the target's memory, which is no finding\n");
    }
    if report.unconfirmed > 0 {
        let programs = count(report.unconfirmed, "program");
        text += &format!(
            "note: {programs} failed once, but not alone and with more time; if the compiler keeps \
             its work in a file with a fixed name, use --jobs 1\n"
        );
    }
    let ending = if report.interrupted { ", until interrupted" } else { "" };
    let findings = if report.findings.is_empty() {
        "no finding".into()
    } else {
        count(report.findings.len(), "finding")
    };
    text += &format!("{}: {findings}{ending}\n", count(report.programs, "program"));
    if !report.findings.is_empty() {
        let folder = job.output.display().to_string();
        let folder = shlex::try_quote(&folder).unwrap_or_default();
        text +=
            &format!("Try them again with: cmc test {folder} {}\n", job.subject.compiler.as_flag());
    }
    text
}
