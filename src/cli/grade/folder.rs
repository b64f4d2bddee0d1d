//! The fresh folder in which a student's compiler is given one program.

use std::collections::{BTreeSet, VecDeque};
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::process::lock;

/// The folders that an interruption must remove.
static TEMPORARY: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// An empty folder. Unless it is kept, it is removed when this is dropped.
pub(super) struct Folder(PathBuf);

impl Folder {
    pub fn temporary() -> io::Result<Folder> {
        let mut all = lock(&TEMPORARY);
        // Many compilers take the first dot in a path for the start of its extension.
        let path = std::path::absolute(tempfile::Builder::new().prefix("cmc-").tempdir()?.keep())?;
        all.insert(path.clone());
        Ok(Folder(path))
    }

    /// A folder in `parent` that stays. If `name` is taken, it gets a number.
    pub fn kept(parent: &Path, name: &str) -> io::Result<Folder> {
        fs::create_dir_all(parent)?;
        let (mut path, mut number) = (parent.join(name), 1);
        loop {
            match fs::create_dir(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
                made => return made.and_then(|()| std::path::absolute(path)).map(Folder),
            }
            path = parent.join(format!("{name}-{number}"));
        }
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let mut all = lock(&TEMPORARY);
        if all.remove(&self.0) {
            _ = fs::remove_dir_all(&self.0);
        }
    }
}

/// Removes every temporary folder, and lets no other be made. The caller is about to exit.
pub(super) fn remove_all() {
    let all = lock(&TEMPORARY);
    for path in all.iter() {
        _ = fs::remove_dir_all(path);
    }
    std::mem::forget(all);
}

/// All that is in a folder and below it, each folder before its contents. Links are not followed,
/// and the search ends once it has found the `most` that are wanted.
pub(super) fn contents(folder: &Path, most: usize) -> Vec<(PathBuf, fs::Metadata)> {
    let mut found = Vec::new();
    let mut waiting = VecDeque::from([folder.to_owned()]);
    while let Some(folder) = waiting.pop_front().filter(|_| found.len() < most) {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let Ok(metadata) = entry.metadata() else { continue };
            if entry.file_name() == ".git" {
                continue;
            } else if metadata.is_dir() {
                waiting.push_back(entry.path());
            }
            found.push((entry.path(), metadata));
        }
    }
    found.sort_by(|one, other| one.0.cmp(&other.0));
    found
}

/// The bytes of all the files in a folder and below it.
pub(super) fn size(folder: &Path) -> u64 {
    contents(folder, usize::MAX).iter().filter(|(_, it)| it.is_file()).map(|(_, it)| it.len()).sum()
}

/// Copies a file, or a folder with its files, to the path `to`, without what is in `except`.
pub(super) fn copy(from: &Path, to: &Path, except: &Path) -> io::Result<()> {
    fs::create_dir_all(to.parent().unwrap_or(to))?;
    if !from.is_dir() {
        return fs::copy(from, to).map(drop);
    }
    fs::create_dir_all(to)?;
    for (path, metadata) in contents(from, usize::MAX) {
        let target = to.join(path.strip_prefix(from).expect("it is in that folder"));
        if path.starts_with(except) {
            continue;
        } else if metadata.is_dir() {
            fs::create_dir_all(target)?;
        } else if path.is_file() {
            fs::copy(path, target)?;
        }
    }
    Ok(())
}
