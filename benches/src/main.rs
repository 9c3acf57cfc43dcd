//! The benchmark. `cargo run --release -p fpint-bench -- [SECTION]...` runs the sections named,
//! or all of them.

mod formulas;

use std::process::ExitCode;

const SECTIONS: &[(&str, fn())] =
    &[("formulas", formulas::run), ("formula-errors", formulas::errors)];

fn main() -> ExitCode {
    let asked: Vec<String> = std::env::args().skip(1).collect();
    let names: Vec<&str> = SECTIONS.iter().map(|(name, _)| *name).collect();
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
