//! Imports go only down: from `src/cli` to `src/tools`, to `src/compiler`, to `vm`.

use std::fs;
use std::path::{Path, PathBuf};

use crate::commands::root;

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(rust_files(&path));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            files.push(path);
        }
    }
    files
}

fn assert_never_says(folder: &str, words: &[&str]) {
    let files = rust_files(&root().join(folder));
    assert!(files.len() > 10, "{folder}");
    for file in files {
        let text = fs::read_to_string(&file).unwrap();
        for word in words {
            assert!(!text.contains(word), "{} says {word}", file.display());
        }
    }
}

#[test]
fn no_floor_imports_one_above_it() {
    assert_never_says("src/compiler", &["tools::", "cli::"]);
    assert_never_says("src/tools", &["cli::"]);
}

#[test]
fn the_vm_names_no_option_of_the_command_line() {
    let options = ["--dialect", "--engine", "--max-", "--strict", "--timeout", "CMVM_DIALECT"];
    assert_never_says("vm/src", &options);
}
