//! The `fpint` command, run as a user runs it.

mod data;
#[cfg(unix)]
mod files;
mod formula;
mod frame;
mod generate;
mod languages;
mod limits;
mod model;
mod notes;
mod symbolic;
mod table;
mod trial;

use std::path::Path;
use std::process::{Command, Output};

const FPINT: &str = env!("CARGO_BIN_EXE_fpint");

fn fpint(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(FPINT);
    command.args(arguments).current_dir(folder);
    command
}

/// What a command that must succeed prints.
#[track_caller]
fn printed(command: &mut Command) -> String {
    let done = command.output().unwrap();
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
    String::from_utf8(done.stdout).unwrap()
}

/// Asserts the exit status and some words of the message.
#[track_caller]
fn assert_failed(done: &Output, code: i32, words: &str) {
    let message = String::from_utf8_lossy(&done.stderr);
    assert!(
        done.status.code() == Some(code) && message.contains(words),
        "{}: {message}",
        done.status
    );
}
