//! `-o` through links, into pipes, and when the command is interrupted.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::tempdir;

use crate::{FPINT, assert_failed, fpint, printed};

const EMIT: [&str; 6] = ["emit", "x", "--form", "closed", "--lang", "c"];

fn names(folder: &Path) -> Vec<String> {
    let name = |entry: std::io::Result<fs::DirEntry>| entry.unwrap().file_name().into_string();
    let mut names: Vec<String> = fs::read_dir(folder).unwrap().flat_map(name).collect();
    names.sort();
    names
}

/// Runs a script in which `$0` is the command.
fn shell(folder: &Path, script: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", script, FPINT]).current_dir(folder);
    command
}

#[test]
fn a_link_to_a_descriptor_is_written_through() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    symlink("/dev/fd/1", folder.join("link")).unwrap();
    let source = printed(&mut fpint(folder, &EMIT));
    let emit = format!("\"$0\" {} -o link", EMIT.join(" "));
    printed(&mut shell(folder, &format!("{emit} >> log; {emit} >> log")));
    assert!(fs::read_to_string(folder.join("log")).unwrap() == source.repeat(2));
    printed(&mut shell(folder, &format!("{{ echo before; {emit}; echo after; }} > log")));
    assert!(fs::read_to_string(folder.join("log")).unwrap() == format!("before\n{source}after\n"));

    printed(&mut shell(folder, "\"$0\" emit x --form closed --lang fortran -o link > log"));
    assert_eq!(names(folder), ["link", "log"]);
}

#[test]
fn a_link_stays_a_link() {
    let folder = tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    let emit =
        |options: &[&str]| fpint(folder.path(), &[&EMIT, options].concat()).output().unwrap();
    fs::create_dir(at("sub")).unwrap();
    for (link, target) in [("first", "sub/second"), ("sub/second", "f.c"), ("loop", "loop")] {
        symlink(target, at(link)).unwrap();
    }
    assert!(emit(&["-o", "first"]).status.success());
    assert!(at("first").is_symlink() && at("sub/second").is_symlink() && at("sub/f.c").is_file());

    fs::set_permissions(at("sub/f.c"), fs::Permissions::from_mode(0o640)).unwrap();
    assert!(emit(&["-o", "first", "--name", "other"]).status.success());
    assert!(fs::read_to_string(at("sub/f.c")).unwrap().contains("other("));
    assert_eq!(fs::metadata(at("sub/f.c")).unwrap().permissions().mode() & 0o777, 0o640);

    assert_failed(&emit(&["-o", "first", "--header", "sub/../sub/f.c"]), 2, "two outputs");
    assert_failed(&emit(&["-o", "loop"]), 1, "form a loop");
    assert_failed(&emit(&["-o", "sub"]), 1, "inside that folder");
    assert_eq!(names(&at("sub")), ["f.c", "second"]);
}

#[test]
fn a_named_pipe_is_written_in_place() {
    let folder = tempdir().unwrap();
    let script = format!("mkfifo pipe; \"$0\" {} -o pipe & cat pipe; wait $!", EMIT.join(" "));
    assert!(printed(&mut shell(folder.path(), &script)).contains("double integral("));
    assert!(!folder.path().join("pipe").is_file());
}

#[test]
fn a_closed_pipe_ends_the_command_in_silence() {
    let folder = tempdir().unwrap();
    symlink("/dev/fd/1", folder.path().join("link")).unwrap();
    fs::write(folder.path().join("in"), "0,1\n").unwrap();
    let through_link = [&EMIT[..], &["-o", "link"]].concat();
    for arguments in [&EMIT[..], &through_link, &["eval", "x", "--input", "in"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        // A child that another test is starting may hold the reader for a moment.
        drop(reader);
        wait_for(|| (&writer).write(b"?").is_err());
        let done = fpint(folder.path(), arguments).stdout(writer).output().unwrap();
        assert_eq!((done.status.code(), &done.stderr[..]), (Some(1), &b""[..]));
    }
}

fn wait_for(condition: impl Fn() -> bool) {
    let began = Instant::now();
    while !condition() {
        assert!(began.elapsed() < Duration::from_secs(120));
        std::thread::sleep(Duration::from_millis(5));
    }
}

fn signal(child: &Child, name: &str) {
    printed(&mut shell(Path::new("."), &format!("kill -s {name} {}", child.id())));
}

#[test]
fn a_signal_leaves_the_old_file_and_no_other() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("out"), "old").unwrap();
    let script = "trap '' HUP; exec \"$0\" eval x --domain 0..1 --input - --columns 1,2 -o out";
    let mut child = shell(folder.path(), script).stdin(Stdio::piped()).spawn().unwrap();
    // More than the reader takes in before it starts. The pipe then stays open.
    let (mut input, row) = (child.stdin.take().unwrap(), format!("0,1,{}\n", "x".repeat(9999)));
    input.write_all(row.repeat(215).as_bytes()).unwrap();
    wait_for(|| names(folder.path()).len() == 2);
    signal(&child, "HUP");
    signal(&child, "TERM");
    assert_eq!(child.wait().unwrap().signal(), Some(15));
    assert_eq!(names(folder.path()), ["out"]);
    assert_eq!(fs::read(folder.path().join("out")).unwrap(), b"old");
}

#[test]
fn a_signal_removes_the_compilers_folder() {
    let (folder, scratch) = (tempdir().unwrap(), tempdir().unwrap());
    let compiler = "case \"$*\" in *-shared*) ;; *) exec cc \"$@\";; esac\n\
        kill -s TERM $PPID; while kill -0 $PPID; do sleep 0.1; done";
    fs::write(folder.path().join("stalls"), compiler).unwrap();
    let mut build = fpint(folder.path(), &["build", "x", "--form", "closed"]);
    build.env("CC", "sh stalls").env("TMPDIR", scratch.path());
    build.stderr(File::create(folder.path().join("errors")).unwrap());
    assert_eq!(build.status().unwrap().signal(), Some(15));
    assert!(names(scratch.path()).is_empty());
}
