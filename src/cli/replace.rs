//! Gives a file new contents, so that whatever goes wrong it has all of the old or all of the new.
//!
//! The usual way is to write a new file beside the old one and rename it. Where that is not
//! allowed, or would give the file another owner, the old file is rewritten in place.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::signals;

pub(super) fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    // A cycle of links fails here, which `behind_links` relies on.
    let old = match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(_) if is_windows_device(path) => return fs::write(path, contents),
        found => Some(found?),
    };
    let Some(old) = old else {
        let _uninterrupted = signals::hold_off();
        return write_and_rename(path, contents, None);
    };
    if !old.is_file() || is_windows_device(path) {
        return fs::write(path, contents);
    }
    // Renaming would get round the file's own protection, so first see that it may be written.
    let file = File::options().write(true).open(path)?;
    let _uninterrupted = signals::hold_off();
    match write_and_rename(path, contents, Some(&old)) {
        Err(error) if is_forbidden(&error) => rewrite_in_place(file, contents),
        outcome => outcome,
    }
}

/// `NUL` and `CON` are Windows's `/dev/null` and `/dev/tty`, but do not say so when asked.
fn is_windows_device(path: &Path) -> bool {
    cfg!(windows) && ["NUL", "CON"].iter().any(|name| path.as_os_str().eq_ignore_ascii_case(name))
}

/// A folder may be read-only, a file may be a mount point, and only root may give a file away.
fn is_forbidden(error: &io::Error) -> bool {
    use ErrorKind::{PermissionDenied, ReadOnlyFilesystem, ResourceBusy};
    matches!(error.kind(), PermissionDenied | ReadOnlyFilesystem | ResourceBusy)
}

fn write_and_rename(path: &Path, contents: &[u8], old: Option<&Metadata>) -> io::Result<()> {
    let target = behind_links(path);
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    let create = |path: &Path| create_like(path, old);
    let mut file = tempfile::Builder::new().make_in(folder.unwrap_or(Path::new(".")), create)?;
    if let Some(old) = old {
        give_same_owner(file.as_file(), old)?;
    }
    file.as_file_mut().write_all(contents)?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.persist(target)?;
    Ok(())
}

/// Creates a file. One that will replace an `old` file is private until it gets that file's
/// permissions.
#[cfg(unix)]
fn create_like(path: &Path, old: Option<&Metadata>) -> io::Result<File> {
    use std::os::unix::fs::OpenOptionsExt;

    let mode = if old.is_some() { 0o600 } else { 0o666 };
    File::options().write(true).create_new(true).mode(mode).open(path)
}

#[cfg(not(unix))]
fn create_like(path: &Path, _old: Option<&Metadata>) -> io::Result<File> {
    File::create_new(path)
}

#[cfg(unix)]
fn give_same_owner(file: &File, old: &Metadata) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};

    let new = file.metadata()?;
    if (new.uid(), new.gid()) == (old.uid(), old.gid()) {
        return Ok(());
    }
    // Whatever the system's reason is, this way of replacing the file is closed.
    fchown(file, Some(old.uid()), Some(old.gid())).map_err(|_| ErrorKind::PermissionDenied.into())
}

#[cfg(not(unix))]
fn give_same_owner(_file: &File, _old: &Metadata) -> io::Result<()> {
    Ok(())
}

/// The part that makes the file longer is written first. If the disk is full, that is what fails,
/// and it is taken off again before any of the old contents has been touched.
fn rewrite_in_place(mut file: File, contents: &[u8]) -> io::Result<()> {
    let old_length = file.seek(SeekFrom::End(0))?;
    let (start, growth) = contents.split_at(old_length.min(contents.len() as u64) as usize);
    if let Err(error) = file.write_all(growth) {
        file.set_len(old_length)?;
        return Err(error);
    }
    file.rewind()?;
    file.write_all(start)?;
    file.set_len(contents.len() as u64)
}

/// The file that `path` leads to, which need not exist yet. The links must form no cycle.
fn behind_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    while let Ok(next) = fs::read_link(&path) {
        path.set_file_name(next);
    }
    path
}
