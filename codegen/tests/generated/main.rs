//! Generated evaluators: the closed form against multiprecision, and the C of every form against
//! its Rust twin.

mod closed;
mod compiling;
mod data;
mod double_double;
mod elementary;
mod fused;
mod general;
mod gradient;
mod inverse;
mod lean;
mod parametric;
mod pipeline;
mod platforms;
mod quadrature;
mod random_quadrature;
mod special;
mod substitution;
mod table;
mod twins;
mod weighted;

use std::path::Path;
use std::process::{Command, Output};

const INF: f64 = f64::INFINITY;

/// A seeded stream of numbers in [0, 1).
fn uniform(seed: u64) -> impl FnMut() -> f64 {
    let mut random = fastrand::Rng::with_seed(seed);
    move || random.f64()
}

/// Intervals that are ordinary, short, beside a landmark, of any size, and infinite.
fn intervals(landmarks: &[f64], rounds: usize) -> Vec<(f64, f64)> {
    let mut draw = uniform(2008);
    let mut signed =
        move |low: f64, high: f64| 10f64.powf(low + (high - low) * draw()).copysign(draw() - 0.5);
    let mut all = Vec::new();
    for round in 0..rounds {
        let (a, mark) = (signed(-1.0, 1.0), landmarks[round % landmarks.len()]);
        let far = signed(-300.0, 300.0);
        all.extend([
            (a, signed(-1.0, 1.0)),
            (a, a * (1.0 + signed(-16.0, -1.0))),
            (mark + signed(-16.0, 0.0), mark + signed(-16.0, 0.0)),
            (far, far * signed(-3.0, 3.0).abs()),
            (signed(-3.0, 9.0), INF.copysign(a)),
        ]);
    }
    all
}

/// Runs a command line, split at its spaces, in `folder`.
fn attempt(folder: &Path, line: &str) -> Output {
    let mut words = line.split_whitespace();
    let mut command = Command::new(words.next().unwrap());
    // The leak checker cannot run under a debugger or in some containers, and kernels allocate nothing.
    command.args(words).current_dir(folder).env("ASAN_OPTIONS", "detect_leaks=0");
    command.output().unwrap_or_else(|error| panic!("{line}: {error}"))
}

/// The output of a command line that must succeed in silence.
#[track_caller]
fn run(folder: &Path, line: &str) -> Vec<u8> {
    let done = attempt(folder, line);
    let complaint = String::from_utf8_lossy(&done.stderr);
    assert!(done.status.success() && complaint.is_empty(), "{line}: {}\n{complaint}", done.status);
    done.stdout
}
