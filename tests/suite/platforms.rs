//! The commands in tight surroundings: under `nohup`, in a read-only folder, as another user.
//! `.ci/platforms` tries the other systems.
#![cfg(unix)]

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, Output, Stdio};
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::{Pid, Uid};
use tempfile::TempDir;

use crate::commands::{CMC, cmc, root};

const NOBODY: u32 = 65534;

fn set_mode(path: impl AsRef<Path>, mode: u32) {
    fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}

/// Hangs up on `cmc test` while a compiler is at work, and then lets that compiler finish.
fn hang_up(trap: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.cm"), "void main(void) { }").unwrap();
    let compiler = "sh -c 'touch started; until [ -e go ]; do sleep 0.02; done; echo stop'";
    let script = format!(r#"{trap} exec "$0" test a.cm --timeout 200 --compiler "$1""#);
    let mut grader = Command::new("sh");
    grader.args(["-c", &script, CMC, compiler]).current_dir(&folder).stdout(Stdio::piped());
    let mut grader = grader.spawn().unwrap();
    while !folder.path().join("started").exists() {
        assert!(grader.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(10));
    }
    kill(Pid::from_raw(grader.id() as i32), Signal::SIGHUP).unwrap();
    if !trap.is_empty() {
        std::thread::sleep(Duration::from_millis(200));
        fs::write(folder.path().join("go"), "").unwrap();
    }
    grader.wait_with_output().unwrap()
}

#[test]
fn a_hang_up_that_is_to_be_ignored_is_ignored() {
    let output = hang_up("trap '' HUP;");
    assert_eq!(String::from_utf8_lossy(&output.stdout), "1 case: 1 passed, 0 failed\n");
}

#[test]
fn any_other_hang_up_ends_the_command() {
    // The tests may be running under `nohup` themselves.
    if !Command::new("sh").args(["-c", "kill -s HUP $$"]).status().unwrap().success() {
        assert_eq!(hang_up("").status.signal(), Some(Signal::SIGHUP as i32));
    }
}

/// A folder that anyone can enter, with `cmc`, a program, and an `out/old.vm` that anyone can write.
struct Lab(TempDir);

impl Lab {
    fn new(old: &str) -> Lab {
        let lab = Lab(tempfile::tempdir().unwrap());
        fs::copy(root().join("programs/merge_sort.cm"), lab.0.path().join("p.cm")).unwrap();
        // A copy made by this process could still be open in another test's child when it is run.
        assert!(Command::new("cp").arg(CMC).arg(lab.0.path()).status().unwrap().success());
        fs::create_dir(lab.0.path().join("out")).unwrap();
        fs::write(lab.output(), old).unwrap();
        for (name, mode) in [(".", 0o755), ("cmc", 0o755), ("p.cm", 0o644), ("out/old.vm", 0o666)] {
            set_mode(lab.0.path().join(name), mode);
        }
        lab
    }

    fn output(&self) -> std::path::PathBuf {
        self.0.path().join("out/old.vm")
    }

    /// Writes the assembly, in a folder of that mode, and never as root, whom no permission stops.
    fn translate(&self, folder_mode: u32, limit: &str) -> Option<i32> {
        set_mode(self.0.path().join("out"), folder_mode);
        let mut command = Command::new("sh");
        command.args(["-c", &format!("{limit} exec ./cmc asm p.cm -o out/old.vm")]);
        if Uid::effective().is_root() {
            command.uid(NOBODY).gid(NOBODY);
        }
        let code = command.current_dir(&self.0).output().unwrap().status.code();
        set_mode(self.0.path().join("out"), 0o755);
        code
    }
}

#[test]
fn a_file_in_a_read_only_folder_is_rewritten_wholly_or_not_at_all() {
    let lab = Lab::new("old");
    assert_eq!(lab.translate(0o555, "ulimit -f 1;"), Some(2));
    assert_eq!(fs::read_to_string(lab.output()).unwrap(), "old");

    let assembly = cmc(&["asm", "programs/merge_sort.cm"], "").stdout;
    let without_heading = |text: &str| text.replace("programs/merge_sort.cm", "p.cm");
    for old in ["old".to_owned(), "longer than the assembly\n".repeat(5000)] {
        fs::write(lab.output(), old).unwrap();
        assert_eq!(lab.translate(0o555, ""), Some(0));
        assert_eq!(fs::read_to_string(lab.output()).unwrap(), without_heading(&assembly));
    }
}

#[test]
fn a_replaced_file_keeps_its_owner_and_its_permissions() {
    let lab = Lab::new("old");
    let facts = || fs::metadata(lab.output()).map(|it| (it.uid(), it.gid(), it.mode())).unwrap();
    let before = facts();
    assert_eq!(lab.translate(0o777, ""), Some(0));
    assert_eq!(facts(), before);

    if Uid::effective().is_root() {
        chown(lab.output(), Some(NOBODY), Some(NOBODY)).unwrap();
    }
    set_mode(lab.output(), 0o640);
    let before = facts();
    let written = cmc(&["asm", "programs/sum.cm", "-o", lab.output().to_str().unwrap()], "");
    assert_eq!((written.code, facts()), (Some(0), before));
    assert_eq!(fs::read_dir(lab.0.path().join("out")).unwrap().count(), 1);
}
