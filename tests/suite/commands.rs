//! Runs `cmc` and `cmvm` as a user would, from the project's root.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use assert_cmd::Command;

pub const CMC: &str = env!("CARGO_BIN_EXE_cmc");
pub const CMVM: &str = env!("CARGO_BIN_EXE_cmvm");

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// How many times their usual size the property tests are to be.
pub fn scale() -> usize {
    std::env::var("CMC_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

/// A file of the project, with LF for line ends however it was checked out.
pub fn read(path: impl AsRef<Path>) -> std::io::Result<String> {
    Ok(std::fs::read_to_string(root().join(path))?.replace("\r\n", "\n"))
}

#[derive(Debug, PartialEq)]
pub struct Outcome {
    /// `None` if a signal ended the process.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

pub fn command(program: &str) -> Command {
    let mut command = Command::new(program);
    command.current_dir(root()).env_remove("CMC_EXTENDED").env_remove("CMVM_DIALECT");
    command.timeout(Duration::from_secs(300));
    command
}

pub fn outcome(command: &mut Command) -> Outcome {
    let output = command.output().expect("the command starts");
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Outcome {
        code: output.status.code(),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

pub fn cmc(arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    outcome(command(CMC).args(arguments).write_stdin(input.as_ref()))
}

pub fn cmvm(arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    outcome(command(CMVM).args(arguments).write_stdin(input.as_ref()))
}

/// A program with its expected result beside it.
pub struct Case {
    pub path: PathBuf,
}

impl Case {
    /// The programs below a folder, which is relative to the root, in order.
    pub fn all(folder: impl AsRef<Path>) -> Vec<Case> {
        let entries = std::fs::read_dir(root().join(&folder)).expect("the folder exists");
        // Names show in snapshots, so they have `/` on every system.
        let inside =
            |name: OsString| format!("{}/{}", folder.as_ref().display(), name.display()).into();
        let mut paths: Vec<PathBuf> =
            entries.map(|entry| inside(entry.unwrap().file_name())).collect();
        paths.sort();
        let cases = |path: PathBuf| match cmc::Language::from_path(&path) {
            _ if root().join(&path).is_dir() => Case::all(path),
            Some(_) => vec![Case { path }],
            None => Vec::new(),
        };
        paths.into_iter().flat_map(cases).collect()
    }

    pub fn name(&self) -> &str {
        self.path.to_str().unwrap()
    }

    /// The file beside it with this extension.
    pub fn file(&self, extension: &str) -> Option<String> {
        read(self.path.with_extension(extension)).ok()
    }

    /// Its folder's command and options.
    pub fn command(&self) -> Vec<String> {
        let file = root().join(&self.path).with_file_name("cmc-test.args");
        words(&std::fs::read_to_string(file).unwrap_or("run".into()))
    }

    /// The program's own arguments.
    pub fn arguments(&self) -> Vec<String> {
        words(&self.file("args").unwrap_or_default())
    }

    pub fn input(&self) -> String {
        self.file("in").unwrap_or_default()
    }

    pub fn run(&self) -> Outcome {
        let mut command = command(CMC);
        outcome(
            command
                .args(self.command())
                .arg(&self.path)
                .args(self.arguments())
                .write_stdin(self.input()),
        )
    }
}

fn words(text: &str) -> Vec<String> {
    text.split_whitespace().map(String::from).collect()
}
