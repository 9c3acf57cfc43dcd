//! The benchmark. `scripts/bench [SECTION]...` runs the sections named, or all of them.

mod bailey;
mod calls;
mod fits;
mod formulas;
mod generation;
mod gradients;
mod package;
mod process;

use std::process::ExitCode;

const SECTIONS: &[(&str, fn())] = &[
    ("quintic", calls::workloads::run_quintic),
    ("rational", calls::workloads::run_rational),
    ("general", calls::workloads::run_general),
    ("scales", calls::workloads::run_scales),
    ("small", calls::workloads::run_small),
    ("parameters", calls::workloads::run_parameters),
    ("fits", fits::run),
    ("gradients", gradients::run),
    ("python", package::run),
    ("generation", generation::run),
    ("macro", generation::macro_uses),
    ("formulas", formulas::run),
    ("formula-errors", formulas::errors),
    ("bailey", bailey::run),
];

fn main() -> ExitCode {
    let asked: Vec<String> = std::env::args().skip(1).collect();
    let names: Vec<&str> = SECTIONS.iter().map(|(name, _)| *name).collect();
    if asked.iter().any(|word| word == "--help") {
        println!("Usage: scripts/bench [SECTION]...\nSections: {}", names.join(", "));
        return ExitCode::SUCCESS;
    }
    if let Some(unknown) = asked.iter().find(|word| !names.contains(&word.as_str())) {
        eprintln!("error: no section is named `{unknown}`; there are {}", names.join(", "));
        return ExitCode::from(2);
    }
    for (name, run) in SECTIONS {
        if asked.is_empty() || asked.iter().any(|word| word == name) {
            run();
        }
    }
    ExitCode::SUCCESS
}
