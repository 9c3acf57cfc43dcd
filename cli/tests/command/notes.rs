//! What the command says on standard error beside a result.

use std::path::Path;
use std::process::Command;

use crate::{FPINT, fpint, printed};

#[test]
fn an_e_that_may_be_the_variable_gets_a_note() {
    let run = |arguments: &[&str]| {
        let done = fpint(Path::new("."), arguments).output().unwrap();
        assert!(done.status.success());
        [done.stdout, done.stderr].map(|bytes| String::from_utf8(bytes).unwrap())
    };
    let [value, note] = run(&["eval", "e^2", "0", "1", "--digits=5"]);
    assert!(value == "7.3891\n" && note.contains("--var e"), "{note}");
    assert!(run(&["eval", "E^2", "0", "1", "--var=x"])[1].contains("--var E"));
    assert!(run(&["formula", "e^2"])[1].contains("--var e"));
    assert!(run(&["emit", "e^2", "--lang=c", "--domain=0..1"])[1].contains("--var e"));
    assert_eq!(run(&["eval", "e^2", "0", "3", "--digits=2", "--var=e"]), ["9.0\n", ""]);
    for quiet in [&["e^x"][..], &["exp(1) + 1e3"], &["e^2", "--param=e=2"]] {
        assert_eq!(run(&[&["eval"], quiet, &["0", "1"]].concat())[1], "");
    }
}

/// The compiler here waits until progress has been seen, so no speed is assumed.
#[cfg(unix)]
#[test]
fn long_work_shows_its_progress_on_a_terminal() {
    const WATCH: &str = r#"
import os, pty, subprocess, sys
with open("slow-cc", "w") as script:
    script.write('#!/bin/sh\nfor i in $(seq 300); do [ -e "%s/seen" ] || sleep 0.1; done\nexit 1\n' % os.getcwd())
os.chmod("slow-cc", 0o755)
ours, theirs = pty.openpty()
command = [sys.argv[1], "build", "x", "--form=closed"]
child = subprocess.Popen(command, stderr=theirs, env={**os.environ, "CC": os.path.abspath("slow-cc")})
text = os.read(ours, 4096)
open("seen", "w").close()
child.wait()
sys.stdout.buffer.write(text + os.read(ours, 4096))
"#;
    let folder = tempfile::tempdir().unwrap();
    let shown = printed(Command::new("python3").args(["-c", WATCH, FPINT]).current_dir(&folder));
    assert!(shown.starts_with("working: ") && shown.contains("   \rerror: "), "{shown:?}");
}
