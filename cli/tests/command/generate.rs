//! `fpint emit` and `fpint build`: what they write, and that a failure writes nothing.

use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::tempdir;

use crate::{FPINT, assert_failed, fpint, printed};

fn listing(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

fn shell(folder: &Path, line: &str) -> Command {
    let mut command = Command::new("sh");
    command
        .args(["-c", &format!("fpint() {{ \"$0\" \"$@\"; }}; {line}"), FPINT])
        .current_dir(folder);
    command
}

#[test]
fn a_c_program_calls_the_shared_object() {
    let folder = tempdir().unwrap();
    let main = "#include <stdio.h>\n#include \"quintic.h\"\n\
        int main(void) { printf(\"%.15f\", quintic(0, 1)); }";
    fs::write(folder.path().join("main.c"), main).unwrap();
    let line = "fpint build '1/(x^5+x+3)' --name quintic --header quintic.h && \
        cc main.c -L. -lquintic -Wl,-rpath,. && ./a.out";
    assert_eq!(printed(&mut shell(folder.path(), line)), "0.277740984551697");
}

#[test]
fn the_command_in_a_source_makes_it_again() {
    let folder = tempdir().unwrap();
    for language in ["c", "rust"] {
        let options = ["--domain", "-pi/2..inf", "--form", "closed", "--var", "t"];
        let mut emit = fpint(folder.path(), &["emit", "-t**2 / (1 + t²)", "--lang", language]);
        let source = printed(emit.args(options));
        let line = source.lines().find(|line| line.contains("fpint emit")).unwrap();
        assert_eq!(
            printed(&mut shell(folder.path(), line.trim_start_matches([' ', '*', '/']))),
            source
        );
    }
}

#[test]
fn a_hyphen_is_standard_output_for_every_file() {
    let folder = tempdir().unwrap();
    let line = "fpint emit x --lang c --form closed -o F.c --header -";
    assert!(printed(&mut shell(folder.path(), line)).contains("#ifndef FPINT_HEADER_integral"));
    assert_eq!(listing(folder.path()), ["F.c"]);
}

#[test]
fn bad_input_says_what_and_where_and_writes_nothing() {
    let folder = tempdir().unwrap();
    let cases: [(&[&str], &str); 9] = [
        (&["1/(x^2+*3)"], "1/(x^2+*3)\n  |        ^"),
        (&["x + q"], "unknown name `q`"),
        (&["1/(x-x)"], "zero"),
        (&["x", "--name", "2fast"], "`2fast` is not an identifier"),
        (&["x", "--name", "f(){} int g"], "not an identifier"),
        (&["x", "--name", "double"], "`double` is reserved"),
        (&["x", "--name", "log"], "`log` is reserved"),
        (&["x", "--domain", "1..0"], "lower end first"),
        (&["p x", "--params", "p,*/"], "is not a name"),
    ];
    for (arguments, words) in cases {
        for start in [&["build"][..], &["emit", "--lang", "c"]] {
            let mut command = fpint(folder.path(), start);
            let done =
                command.args(arguments).args(["-o", "out", "--header", "h"]).output().unwrap();
            assert_failed(&done, 2, words);
        }
    }
    let done =
        fpint(folder.path(), &["emit", "x", "--lang", "rust", "--name", "fn", "-o", "f"]).output();
    assert_failed(&done.unwrap(), 2, "reserved in Rust");
    assert_eq!(listing(folder.path()), [""; 0]);
}

#[test]
fn a_failure_of_the_system_leaves_the_old_file() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("out"), "old").unwrap();
    let cases = [
        ("export CC=./absent; fpint build x --form closed -o out", "cannot run the C compiler"),
        ("export CC=false; fpint build x --form closed -o out", "the C compiler `false` failed"),
        ("export CFLAGS=-ffast-math; fpint build x --form closed -o out", "-fno-fast-math"),
        ("fpint emit x --lang c -o out --header absent/h", "cannot write absent/h"),
        // To the program, a limit on file size is a disk that fills in the middle of a write.
        ("trap '' XFSZ; ulimit -f 2; fpint emit x --lang c -o out", "cannot write out"),
        ("trap '' XFSZ; ulimit -f 2; fpint build x -o out", "cannot write"),
    ];
    for (line, words) in cases {
        let done = shell(folder.path(), line).env("TMPDIR", folder.path()).output().unwrap();
        assert_failed(&done, 1, words);
        assert_eq!(listing(folder.path()), ["out"], "{line}");
        assert_eq!(fs::read_to_string(folder.path().join("out")).unwrap(), "old");
    }
}
