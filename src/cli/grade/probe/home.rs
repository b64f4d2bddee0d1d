//! The compiler's own folder. The user's command works from where they stand, but a toolchain's
//! runs in a fresh folder, so each path in it must be tied to `{dir}`.

use std::fs;
use std::path::{Path, PathBuf};

use crate::cli::grade::folder;

/// A folder with more files or bytes than these is too large to search, or to copy for each case.
const MOST_FILES: usize = 2000;
const MOST_BYTES: u64 = 32 << 20;

pub(super) struct Home {
    pub path: PathBuf,
    /// What it holds, by paths from it.
    contents: Vec<(PathBuf, fs::Metadata)>,
}

impl Home {
    /// `path` has no links and no `..` in it.
    pub fn new(path: PathBuf) -> Home {
        let mut contents = folder::contents(&path, MOST_FILES);
        for (file, _) in &mut contents {
            *file = file.strip_prefix(&path).unwrap_or(file).to_owned();
        }
        Home { path, contents }
    }

    pub fn can_be_copied(&self) -> bool {
        let bytes: u64 = self.contents.iter().map(|(_, metadata)| metadata.len()).sum();
        self.contents.len() < MOST_FILES && bytes <= MOST_BYTES
    }

    /// Its folders, near the top. A compiler may count on one of them for its output.
    pub fn folders(&self) -> Vec<PathBuf> {
        let near =
            self.contents.iter().filter(|(path, it)| it.is_dir() && path.iter().count() <= 2);
        near.map(|(path, _)| path.clone()).take(100).collect()
    }

    /// Its files that may hold the functions for input and output that the code calls.
    pub fn libraries(&self) -> Vec<String> {
        let mut libraries = Vec::new();
        for (path, metadata) in &self.contents {
            let text = || fs::read_to_string(self.path.join(path)).unwrap_or_default();
            let is_library = match path.extension().and_then(|it| it.to_str()) {
                Some("so" | "dylib") => true,
                Some("c" | "ll" | "s") if metadata.is_file() && metadata.len() < 8000 => {
                    text().contains("input") && !text().contains("main")
                }
                _ => false,
            };
            if is_library && libraries.len() < 4 {
                libraries.push(format!("{{dir}}/{}", with_slashes(path)));
            }
        }
        libraries
    }

    /// The command with each path in it made to work from any folder.
    pub fn anchor(&self, command: &[String]) -> Vec<String> {
        let is_class_path = |word: &str| matches!(word, "-cp" | "-classpath" | "--class-path");
        let separator = if cfg!(windows) { ";" } else { ":" };
        let mut anchored = Vec::new();
        for (index, word) in command.iter().enumerate() {
            let previous = if index == 0 { "" } else { &command[index - 1] };
            let looks_like_a_path = word.contains(['/', std::path::MAIN_SEPARATOR]) || word == ".";
            anchored.push(if word == "{}" {
                "{source}".to_owned()
            } else if word.contains('{') || previous == "-o" {
                word.replace("{}", "{source}")
            } else if is_class_path(previous) {
                let entries = word.split(separator).map(|entry| self.anchor_path(entry));
                entries.collect::<Vec<String>>().join(separator)
            } else if let Some((option, value)) = word.split_once('=')
                && Path::new(value).exists()
            {
                format!("{option}={}", self.anchor_path(value))
            } else if looks_like_a_path && (index == 0 || Path::new(word).exists())
                || index > 0 && Path::new(word).is_file()
            {
                self.anchor_path(word)
            } else {
                word.clone()
            });
        }
        // Java and Python look for their modules in the working folder.
        let program = Path::new(&command[0]).file_stem().unwrap_or_default().to_string_lossy();
        let has_own_path = command.iter().any(|word| is_class_path(word) || word == "-jar");
        if program == "java" && !has_own_path && std::env::var_os("CLASSPATH").is_none() {
            anchored.splice(1..1, ["-cp".to_owned(), self.anchor_path(".")]);
        } else if cfg!(unix)
            && program.starts_with("python")
            && command.get(1).is_some_and(|it| it == "-m")
        {
            anchored
                .splice(..0, ["env".to_owned(), format!("PYTHONPATH={}", self.anchor_path("."))]);
        }
        anchored
    }

    fn anchor_path(&self, path: &str) -> String {
        let path = Path::new(".").join(path);
        // The file itself may be a link that must keep its name, as a virtual environment's Python.
        let real = match (path.parent(), path.file_name()) {
            (Some(folder), Some(name)) if !path.is_dir() => {
                real_path(folder).map(|it| it.join(name))
            }
            _ => real_path(&path),
        };
        let real = real.unwrap_or(path);
        match real.strip_prefix(&self.path) {
            Ok(inner) if inner.as_os_str().is_empty() => "{dir}".to_owned(),
            Ok(inner) => format!("{{dir}}/{}", with_slashes(inner)),
            Err(_) => real.display().to_string(),
        }
    }
}

/// A path with no links and no `..`. On Windows that of `canonicalize` is one that few programs take.
pub(super) fn real_path(path: &Path) -> std::io::Result<PathBuf> {
    if cfg!(windows) { std::path::absolute(path) } else { fs::canonicalize(path) }
}

/// A path as a toolchain file has it, on any system.
pub(super) fn with_slashes(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}
