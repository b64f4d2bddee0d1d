//! Searches for a way to call the compiler that makes it produce code.
//!
//! The unknowns are its language, the name and place of the source, its arguments, and whether it
//! needs its own files around it. The likeliest ways are tried first, and the names in the
//! compiler's own complaints, such as `cannot open testes/prog.pas`, add more.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use anyhow::Result;
use regex_lite::Regex;

use super::draft::{self, Draft};
use super::home::with_slashes;
use super::samples::{MARKER, Samples};
use super::target::Target;
use super::{Observation, Prober};
use crate::cli::grade::process::Ending;
use crate::cli::grade::toolchain::words::mentions;

/// The name of the source, without its extension. It is the same for every case, since many
/// compilers trip over a dot, a digit or a space in a name.
const STEM: &str = "prog";
const MOST_HINTS: usize = 8;
const MOST_HANGS: usize = 3;

/// One way to call the compiler.
#[derive(Clone)]
pub(super) struct Call<'s> {
    pub samples: &'s Samples,
    pub compile: Vec<String>,
    pub source: String,
    /// Whether it runs in a copy of its own folder.
    pub is_in_copy: bool,
}

#[derive(Clone, PartialEq)]
pub(super) enum Place {
    File(PathBuf),
    Output,
    Errors,
}

/// Code that a call has produced.
pub(super) struct Finding<'s> {
    pub call: Call<'s>,
    pub place: Place,
    pub target: Option<Target>,
    pub code: String,
    /// Whether the code has the number that is in the program.
    has_marker: bool,
}

impl Finding<'_> {
    /// A file is better than a stream, and an executable better than the assembly it was made of.
    fn rank(&self) -> impl Ord + use<> {
        (self.target.is_some(), self.has_marker, matches!(self.place, Place::File(_)), self.target)
    }
}

impl Call<'_> {
    pub fn write(&self, draft: &mut Draft) {
        let mut comment = format!("It compiles {}.", self.samples.title);
        if !mentions(&self.compile, "{source}") && !mentions(&self.compile, "{stem}") {
            comment += " The source is its standard input, and is also in the file below.";
        }
        draft.set("compile", draft::command(&self.compile), &comment);
        draft.set(
            "source",
            draft::string(&self.source),
            "Each case gets this name, which it takes.",
        );
        if self.is_in_copy {
            draft.set("copy", draft::strings(&[".".into()]), "It works only among its own files.");
        }
    }
}

pub(super) struct Search<'p, 's> {
    prober: &'p Prober,
    /// Names for the source that the compiler's messages suggest. `*` is the language's extension.
    hints: Vec<String>,
    /// Folders that it may need for its output.
    folders: Vec<PathBuf>,
    hangs: usize,
    pub best: Option<Finding<'s>>,
    /// How the first call ended, and what it printed.
    pub first_complaint: Option<String>,
}

impl<'p, 's> Search<'p, 's> {
    pub fn run(prober: &'p Prober, command: &[String], languages: &'s [Samples]) -> Result<Self> {
        let mut search = Search {
            prober,
            hints: Vec::new(),
            folders: Vec::new(),
            hangs: 0,
            best: None,
            first_complaint: None,
        };
        search.with_command(command, languages, false)?;
        if mentions(command, "{dir}") && prober.home.can_be_copied() {
            let inside: Vec<String> =
                command.iter().map(|word| word.replace("{dir}", ".")).collect();
            search.with_command(&inside, languages, true)?;
        }
        Ok(search)
    }

    fn is_over(&self) -> bool {
        let is_sure = |finding: &Finding| finding.target.is_some() && finding.has_marker;
        self.hangs >= MOST_HANGS || self.best.as_ref().is_some_and(is_sure)
    }

    fn with_command(
        &mut self,
        command: &[String],
        all: &'s [Samples],
        is_in_copy: bool,
    ) -> Result<()> {
        let (plain, extended) = variants(command);
        let try_all = |search: &mut Self, commands: &[Vec<String>], samples, name: &str| {
            for compile in commands {
                search.try_call(Call {
                    samples,
                    compile: compile.clone(),
                    source: name.into(),
                    is_in_copy,
                })?;
            }
            anyhow::Ok(())
        };
        let name = |extension: &str| format!("{STEM}.{extension}");
        for commands in [&plain, &extended] {
            for samples in all {
                try_all(self, commands, samples, &name(&samples.extensions[0]))?;
            }
            // Trying a hint may bring another.
            let mut tried = 0;
            while let Some(hint) = self.hints.get(tried).cloned() {
                for samples in all {
                    let source = hint.replace('*', &samples.extensions[0]);
                    try_all(self, commands, samples, &source)?;
                    // It may add the folder to the name by itself.
                    if let Some((_, bare)) = source.rsplit_once('/') {
                        let named = commands.last().into_iter().flatten();
                        let command = named.map(|word| word.replace("{source}", bare)).collect();
                        try_all(self, &[command], samples, &source)?;
                    }
                }
                tried += 1;
            }
        }
        for samples in all {
            for extension in &samples.extensions[1..] {
                try_all(self, &plain, samples, &name(extension))?;
            }
        }
        Ok(())
    }

    fn try_call(&mut self, call: Call<'s>) -> Result<()> {
        if self.is_over() {
            return Ok(());
        }
        let mut draft = Draft::default();
        call.write(&mut draft);
        let observation = self.prober.observe(&draft, &call.samples.silent, &self.folders)?;
        let ending = &observation.finished.ending;
        self.hangs += usize::from(matches!(ending, Ending::Stopped(_)));
        let printed = observation.finished.printed();
        self.first_complaint.get_or_insert_with(|| format!("{ending}\n{printed}"));
        let known_folders = self.folders.len();
        self.take_hints(&printed, &observation.folder, &call.source);
        // The first call has no folders, so that the compiler names those that it misses.
        for folder in self.prober.home.folders() {
            if !self.folders.contains(&folder) {
                self.folders.push(folder);
            }
        }
        for finding in findings(&call, observation) {
            if self.best.as_ref().is_none_or(|best| finding.rank() > best.rank()) {
                self.best = Some(finding);
            }
        }
        // It may have lacked only a folder for its output.
        if self.folders.len() > known_folders { self.try_call(call) } else { Ok(()) }
    }

    /// Notes the names of files and folders in those of the compiler's lines that are about files.
    fn take_hints(&mut self, printed: &str, folder: &Path, source: &str) {
        static ABOUT_FILES: LazyLock<Regex> = LazyLock::new(|| {
            let words = "no such|not ?found|open|exist|extens|usage|uso|must|expect|abrir|encontr";
            Regex::new(&format!("(?i){words}")).expect("it is valid")
        });
        static NAME: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r#"['"`]([\w-]+)/?['"`]|[\w./-]*[./][\w/-]+"#).expect("it is valid")
        });
        let here = format!("{}/", with_slashes(folder));
        for line in printed.lines().filter(|line| ABOUT_FILES.is_match(line)).take(10) {
            let line = line.replace('\\', "/").replace(&here, "");
            for found in NAME.captures_iter(&line) {
                let name = found.get(1).map_or(&found[0], |quoted| quoted.as_str());
                let name = name.trim_start_matches("./").trim_end_matches('/');
                if name != source {
                    self.take_hint(name);
                }
            }
        }
    }

    fn take_hint(&mut self, name: &str) {
        let inner = name.strip_prefix("../").unwrap_or(name);
        // A name with several dots is Java's or Python's, in the trace of an exception.
        let is_a_module =
            inner.matches('.').count() > 1 || name.ends_with(".java") || name.ends_with(".py");
        if inner.is_empty()
            || inner.starts_with('/')
            || is_a_module
            || self.hints.len() >= MOST_HINTS
        {
            return;
        }
        let (folder, hint) = match inner.split_once('.') {
            None => (Path::new(name), format!("{name}/{STEM}.*")),
            Some(("", extension)) => (Path::new(""), format!("{STEM}.{extension}")),
            Some(_) => (Path::new(name).parent().unwrap_or(Path::new("")), name.to_owned()),
        };
        if !folder.as_os_str().is_empty() && !self.folders.iter().any(|known| known == folder) {
            self.folders.push(folder.to_owned());
        }
        if !self.hints.contains(&hint) {
            self.hints.push(hint);
        }
    }
}

/// The command as it is and with the source's name, and then with other arguments that are common.
fn variants(command: &[String]) -> (Vec<Vec<String>>, Vec<Vec<String>>) {
    let with = |command: &[String], more: &[&str]| -> Vec<String> {
        command.iter().cloned().chain(more.iter().map(|word| word.to_string())).collect()
    };
    let mut plain = vec![command.to_vec()];
    if !mentions(command, "{source}") {
        plain.push(with(command, &["{source}"]));
    }
    let named = plain[plain.len() - 1].clone();
    let mut extended = Vec::new();
    if !mentions(command, "{output}") {
        extended.push(with(&named, &["{output}"]));
        extended.push(with(&named, &["-o", "{output}"]));
    }
    extended.push(with(&named, &["-c"]));
    extended.push(named.iter().map(|word| word.replace("{source}", "{stem}")).collect());
    (plain, extended)
}

/// All that the compiler has written or printed that may be code.
fn findings<'s>(call: &Call<'s>, observation: Observation) -> Vec<Finding<'s>> {
    let has_succeeded = matches!(observation.finished.ending, Ending::Exited(0));
    let mut places = vec![(Place::Output, observation.finished.output)];
    places.push((Place::Errors, observation.finished.errors));
    places.extend(observation.files.into_iter().map(|(name, bytes)| (Place::File(name), bytes)));
    let mut findings = Vec::new();
    for (place, bytes) in places {
        let (target, code) = (Target::of(&bytes), String::from_utf8_lossy(&bytes).into_owned());
        let is_binary = target.is_some() && bytes.contains(&0);
        let has_marker = is_binary || code.contains(MARKER) || code.contains("0x1079");
        // In a copy of its folder, it may have compiled its own examples.
        let is_known_code = target.is_some() && (has_marker || !call.is_in_copy);
        if is_known_code || has_marker && has_succeeded && place != Place::Errors {
            findings.push(Finding { call: call.clone(), place, target, code, has_marker });
        }
    }
    findings
}
