//! A file that a command writes has its old contents or its new ones, whatever goes wrong.

use std::fs;
use std::process::Command;

use crate::commands::{CMC, cmc, cmvm, command, outcome};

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
