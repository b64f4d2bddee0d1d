//! A file that a command writes has its old contents or its new ones, whatever goes wrong.

use std::fs;
#[cfg(unix)]
use std::process::Command;

#[cfg(unix)]
use crate::commands::CMC;
use crate::commands::{cmc, cmvm};
#[cfg(target_os = "linux")]
use crate::commands::{command, outcome};

#[test]
fn an_output_file_is_replaced_only_by_a_whole_result() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name).to_str().unwrap().to_owned();
    let (source, output) = (path("a.cm"), path("a.vm"));
    fs::write(&source, "void main(void) { output(7); }").unwrap();
    fs::write(&output, "old").unwrap();

    assert_eq!(cmc(&["asm", "-", "-o", &output], "void main(").code, Some(1));
    assert_eq!(fs::read_to_string(&output).unwrap(), "old");
    assert_eq!(cmc(&["asm", &source, "-o", &path("./a.cm")], "").code, Some(2));
    assert_eq!(cmc(&["asm", &source, "-o", &path("missing/a.vm")], "").code, Some(2));
    assert_eq!(cmc(&["asm", &source, "-o", &output], "").code, Some(0));
    assert_eq!(cmvm(&[&output], "").stdout, "7\n");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_and_leaves_no_partial_file() {
    for arguments in [["run", "programs/sum.cm"], ["asm", "programs/sum.cm"]] {
        let full = fs::File::options().write(true).open("/dev/full").unwrap();
        let output = Command::new(CMC).args(arguments).stdout(full).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains("No space left"));
    }
    // A limit on the size of files stands in for a disk that fills half way through.
    let folder = tempfile::tempdir().unwrap();
    let script = r#"ulimit -f 1; exec "$0" asm programs/merge_sort.cm -o "$1/out.vm""#;
    assert_eq!(outcome(command("sh").args(["-c", script, CMC]).arg(folder.path())).code, Some(2));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[cfg(target_os = "linux")]
#[test]
fn no_input_is_written_over() {
    let folder = tempfile::tempdir().unwrap();
    let files = [("a.cm", "void main(void) { output(7); }"), ("a.out", "7\n"), ("a.in", "1")];
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    for arguments in [
        "asm - -o a.cm < a.cm",
        "explore a.cm --input - -o a.in < a.in",
        "test . --junit a.cm",
        "test . --junit a.out",
    ] {
        let script = format!(r#"exec "$0" {arguments}"#);
        let outcome = outcome(command("sh").args(["-c", &script, CMC]).current_dir(&folder));
        assert!(outcome.stderr.contains("will not write over the input"), "{arguments}");
        assert_eq!(outcome.code, Some(2));
    }
    for (name, text) in files {
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), text);
    }
}

#[cfg(unix)]
#[test]
fn a_link_is_written_through() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    let write = |name| cmc(&["asm", "programs/sum.cm", "-o", path(name).to_str().unwrap()], "");
    fs::create_dir(path("inner")).unwrap();
    let links = [("first", "inner/second"), ("inner/second", "../new.vm"), ("cycle", "cycle")];
    for (link, target) in links {
        std::os::unix::fs::symlink(target, path(link)).unwrap();
    }

    assert_eq!(write("first").code, Some(0));
    let assembly = cmc(&["asm", "programs/sum.cm"], "").stdout;
    assert_eq!(fs::read_to_string(path("new.vm")).unwrap(), assembly);
    assert_eq!(write("cycle").code, Some(2));
    assert!(links.iter().all(|(link, _)| path(link).is_symlink()));
}

#[cfg(target_os = "linux")]
#[test]
fn a_redirected_stream_keeps_what_else_goes_to_it() {
    let assembly = cmc(&["asm", "programs/sum.cm"], "").stdout;
    for (stream, number) in [("/dev/stdout", 1), ("/dev/stderr", 2), ("/dev/fd/1", 1)] {
        let log = tempfile::NamedTempFile::new().unwrap();
        let script = format!(
            r#"exec {number}>"$1"; echo a >&{number}
            "$0" asm programs/sum.cm -o {stream}; echo b >&{number}"#
        );
        outcome(command("sh").args(["-c", &script, CMC]).arg(log.path()));
        assert_eq!(fs::read_to_string(log).unwrap(), format!("a\n{assembly}b\n"), "{stream}");
    }
}

/// Each signal is sent as soon as the folder shows that the writing has begun.
#[cfg(unix)]
#[test]
fn an_interruption_leaves_a_whole_file_or_none() {
    use nix::sys::signal::{Signal, kill};

    let source = tempfile::NamedTempFile::new().unwrap();
    let sum = format!("program p(output); begin writeln({}1) end.", "1 + ".repeat(5000));
    fs::write(&source, sum).unwrap();
    for signal in [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP] {
        let folder = tempfile::tempdir().unwrap();
        let (mut tree, output) = (Command::new(CMC), folder.path().join("tree"));
        tree.args(["tree", "--lang", "pascal", "--format", "course"]).arg(source.path());
        let mut child = tree.arg("-o").arg(&output).spawn().unwrap();
        let files = || fs::read_dir(&folder).unwrap().count();
        while files() == 0 {
            assert!(child.try_wait().unwrap().is_none_or(|status| status.success()));
        }
        _ = kill(nix::unistd::Pid::from_raw(child.id() as i32), signal);
        child.wait().unwrap();
        assert_eq!(files(), 1);
        assert!(fs::read_to_string(output).unwrap().ends_with("\n......IntLit(1)\n"), "{signal}");
    }
}
