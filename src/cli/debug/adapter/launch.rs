//! Turns the arguments of `launch` into a program that is ready to debug.

use std::io::{self, BufRead, Cursor};

use super::client::Client;
use super::protocol::LaunchArguments;
use crate::cli::debug::open;
use crate::cli::files;
use crate::compiler::diagnostic::{Diagnostic, list, quote};
use crate::compiler::executable::Executable;
use crate::compiler::lang::{LANGUAGES, Language};
use crate::compiler::options::Options;
use crate::compiler::source::Source;
use crate::tools::debugger::Answer;

/// The most errors and warnings that the console is shown.
const MOST_SHOWN: usize = 25;

pub(super) struct Launch {
    options: Options,
    pub arguments: Vec<String>,
    /// The program's input, or `None` if it is to be asked for.
    pub input: Option<Box<dyn BufRead>>,
    pub stops_on_entry: bool,
    /// If not, the program only runs: it has no breakpoints, and a fault ends it.
    pub is_debugging: bool,
}

impl Launch {
    /// Reads the source, whose name is its absolute path. `defaults` come from the command line.
    pub fn prepare(given: LaunchArguments, defaults: Options) -> Answer<(Source, Launch)> {
        let describe = |error: anyhow::Error| format!("{error:#}");
        let mut options = Options {
            extended: given.extended.unwrap_or(defaults.extended),
            sanitize: given.sanitize.unwrap_or(defaults.sanitize),
            strict: given.strict.unwrap_or(defaults.strict),
            ..defaults
        };
        // An editor's settings give an empty string where nothing is chosen.
        if let Some(name) = given.lang.filter(|name| !name.is_empty()) {
            options.language = Some(language(&name)?);
        }
        if let Some(name) = given.dialect.filter(|name| !name.is_empty()) {
            options.dialect =
                Some(name.parse().map_err(|error| format!("`dialect` is wrong: {error}"))?);
        }

        let folder = given.cwd.unwrap_or_default();
        let program = std::path::absolute(folder.join(given.program))
            .map_err(|error| format!("`program` must name a file: {error}"))?;
        let source = files::read_source(&program, &mut io::empty()).map_err(describe)?;
        let input =
            match (given.input.filter(|path| !path.as_os_str().is_empty()), given.input_text) {
                (Some(_), Some(_)) => {
                    return Err("give `input` or `inputText`, not both".to_owned());
                }
                (Some(path), None) => Some(open(&folder.join(path)).map_err(describe)?),
                (None, Some(text)) => Some(Box::new(Cursor::new(text)) as Box<dyn BufRead>),
                (None, None) => None,
            };
        let is_debugging = given.no_debug != Some(true);
        let stops_on_entry = is_debugging && given.stop_on_entry == Some(true);
        let arguments = given.args.unwrap_or_default();
        Ok((source, Launch { options, arguments, input, stops_on_entry, is_debugging }))
    }

    /// Errors, and the warnings that point to a likely bug, go to the client's console.
    pub fn compile<'s>(&self, source: &'s Source, client: &mut Client) -> Answer<Executable<'s>> {
        let compiled = Executable::new(source, self.options);
        let remarks: Vec<&Diagnostic> = match &compiled {
            Ok(executable) => {
                executable.warnings.iter().filter(|it| it.points_to_a_bug()).collect()
            }
            Err(errors) => errors.iter().collect(),
        };
        for remark in remarks.iter().take(MOST_SHOWN) {
            client.complain(remark.render(source) + "\n");
        }
        compiled.map_err(|errors| match errors.iter().find(|it| it.is_error()) {
            Some(first) => {
                format!("{}:{}: {}", source.name(), first.position(source).0, first.message)
            }
            None => format!("{} has errors", source.name()),
        })
    }
}

fn language(name: &str) -> Answer<Language> {
    match LANGUAGES.iter().find(|row| row.1 == name) {
        Some(row) => Ok(row.0),
        None => {
            let names: Vec<String> = LANGUAGES.iter().map(|row| quote(row.1)).collect();
            Err(format!("`lang` must be {}, not {}", list(&names, "or"), quote(name)))
        }
    }
}
