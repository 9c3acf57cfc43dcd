//! Runs other programs, and times them as whole processes.

use std::process::{Command, Stdio, exit};
use std::time::{Duration, Instant};

use libloading::Library;

/// Runs `command` to its end and returns its standard error. A failure ends the benchmark.
pub fn finish(command: &mut Command) -> String {
    let complaint = match command.stdout(Stdio::null()).output() {
        Ok(done) if done.status.success() => return String::from_utf8_lossy(&done.stderr).into(),
        Ok(done) => String::from_utf8_lossy(&done.stderr).into(),
        Err(error) => error.to_string(),
    };
    eprintln!("error: {command:?} failed: {}", complaint.trim_end());
    eprintln!("  help: scripts/bench installs and builds all that the benchmark needs");
    exit(1)
}

/// Writes `files` and runs the C compiler with each of `steps`, which must leave `loops.so`. That
/// is never unloaded, so that its functions can be kept.
pub fn shared_library(files: &[(&str, String)], steps: &[&str]) -> &'static Library {
    let folder = tempfile::tempdir().expect("a temporary folder");
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).expect("room for a file");
    }
    let compiler = std::env::var_os("CC").unwrap_or_else(|| "cc".into());
    for step in steps {
        finish(Command::new(&compiler).arg("-fPIC").args(step.split(' ')).current_dir(&folder));
    }
    // SAFETY: the library was just compiled from this project's own sources.
    let library = unsafe { Library::new(folder.path().join("loops.so")) }.expect("a library");
    Box::leak(Box::new(library))
}

/// The seconds of the best of as many runs as start within a second.
pub fn best_time(mut work: impl FnMut()) -> f64 {
    let (began, mut best) = (Instant::now(), Duration::MAX);
    while best == Duration::MAX || began.elapsed() < Duration::from_secs(1) {
        let start = Instant::now();
        work();
        best = best.min(start.elapsed());
    }
    best.as_secs_f64()
}

pub fn seconds(command: &mut Command) -> f64 {
    best_time(|| drop(finish(command)))
}

/// The peak resident memory in MiB. GNU time measures it, since a child of this process would
/// start from this one's peak.
pub fn mebibytes(command: &Command) -> f64 {
    let mut timed = Command::new("time");
    let report = finish(timed.arg("-f%M").arg(command.get_program()).args(command.get_args()));
    report.lines().last().and_then(|line| line.parse().ok()).unwrap_or(f64::NAN) / 1024.0
}

/// The `fpint` command that was built beside the benchmark, or that named by `FPINT`.
pub fn fpint(arguments: &[&str]) -> Command {
    let beside = || std::env::current_exe().expect("a path").with_file_name("fpint").into();
    let mut command = Command::new(std::env::var_os("FPINT").unwrap_or_else(beside));
    command.args(arguments);
    command
}
