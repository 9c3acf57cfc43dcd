//! Time and worst error of a call, side by side: fpint in Rust and in C, and its peers.
//!
//! Every contender fills one array of results from the same seeded intervals. They take turns, so
//! that a change in the machine's load falls on all alike, and each keeps its best round. The
//! errors are those of the very results that were timed, against multiprecision.

mod compiled;
mod formula;
pub mod workloads;

use std::hint::black_box;
use std::time::{Duration, Instant};

use fpint_core::{Ball, Constant, Integral, Integrand, Limit};
use fpint_runtime::cpu::{self, Path};

use compiled::Compiled;
use workloads::{Draw, Workload};

/// Intervals in a column: too many for the branch predictor to learn.
const INTERVALS: usize = 4096;

/// One in so many is checked against multiprecision.
const CHECK_EVERY: usize = 8;

/// How long the contenders take turns on one column.
const SPELL: Duration = Duration::from_millis(1500);

/// What a contender is given.
#[derive(Clone, Copy, PartialEq)]
enum Job {
    /// The lower and the upper limits.
    Integrals,
    /// The edges, one more than the results.
    Bins,
    /// The lower limits and the integrals, from which it finds the upper limits.
    Inverse,
}

type Loop = Box<dyn Fn(&[f64], &[f64], &mut [f64])>;

struct Contender {
    name: &'static str,
    job: Job,
    run: Loop,
}

/// One line of the table. Only fpint has paths.
struct Line<'a> {
    language: &'static str,
    path: Option<Path>,
    contender: &'a Contender,
}

struct Column {
    /// With `edges`, this holds the last upper limit too.
    a: Vec<f64>,
    b: Vec<f64>,
    edges: bool,
    /// The integrals, as the inverse is given them.
    y: Vec<f64>,
    /// Every `CHECK_EVERY`th of them, in multiprecision.
    truth: Vec<Ball>,
}

fn run(workload: Workload) {
    let compiled = Compiled::new(&workload);
    let (in_c, peers) = (compiled.evaluator(), compiled.peers());
    let mut paths = Vec::new();
    cpu::each_path(|path| paths.insert(0, path));
    let mut lines = Vec::new();
    for &path in &paths {
        for (language, contenders) in [("Rust", &workload.in_rust), ("C", &in_c)] {
            let line = |contender| Line { language, path: Some(path), contender };
            lines.extend(contenders.iter().map(line));
        }
    }
    lines.extend(peers.iter().map(|contender| Line { language: "", path: None, contender }));

    let values = workload.params.iter().map(|(name, value)| format!(", {name} = {value}"));
    println!("{}{}: {}", workload.f, values.collect::<String>(), compiled.description);
    println!("Nanoseconds a result, and the worst error in eps\n");
    let titles = workload.columns.iter().map(|draw| format!("{:>23}", draw.to_string()));
    println!("{:<34}{}", "", titles.collect::<String>());
    let race = |draw| race(&lines, &Column::new(&workload, draw), &compiled);
    let cells: Vec<Vec<String>> = workload.columns.iter().map(race).collect();
    for (index, Line { language, path, contender }) in lines.iter().enumerate() {
        let label = match path {
            Some(path) => format!("{:<9}{language:<5}{}", format!("{path:?}"), contender.name),
            None => contender.name.into(),
        };
        let row: String = cells.iter().map(|column| format!("{:>23}", column[index])).collect();
        println!("{label:<34}{row}");
    }
    println!();
}

/// The cell of each line in one column.
fn race(lines: &[Line], column: &Column, compiled: &Compiled) -> Vec<String> {
    let mut results = vec![(Duration::MAX, vec![0.0; INTERVALS]); lines.len()];
    let began = Instant::now();
    while began.elapsed() < SPELL {
        cpu::each_path(|path| {
            compiled.set_path(path);
            for (line, (best, out)) in lines.iter().zip(&mut results) {
                let Some((u, v)) = column.arguments(line.contender.job) else { continue };
                // The second run finds its data in the cache, as a caller's loop would.
                for _ in 0..2 * usize::from(line.path.unwrap_or(Path::Portable) == path) {
                    let start = Instant::now();
                    (line.contender.run)(black_box(u), black_box(v), black_box(out));
                    *best = (*best).min(start.elapsed());
                }
            }
        });
    }
    let cell = |(line, (best, out)): (&Line, &(Duration, Vec<f64>))| {
        let error = match line.contender.job {
            _ if *best == Duration::MAX => return String::new(),
            Job::Inverse => column.worst_inverse(out, |x| compiled.integrand(x)),
            Job::Integrals | Job::Bins => column.worst(out),
        };
        let error = if error < 1e3 { format!("{error:.1}") } else { format!("{error:.0e}") };
        format!("{:.1}{error:>8}", best.as_secs_f64() * 1e9 / INTERVALS as f64)
    };
    lines.iter().zip(&results).map(cell).collect()
}

impl Column {
    fn new(workload: &Workload, draw: &Draw) -> Column {
        let (a, b) = draw.limits(INTERVALS);
        let mut y = vec![0.0; INTERVALS];
        (workload.in_rust[0].run)(&a[..INTERVALS], &b, &mut y);
        let f = workload.integrand();
        let truth = a.iter().zip(&b).step_by(CHECK_EVERY).map(|(&a, &b)| {
            let [a, b] = [a, b].map(|x| Limit::from_f64(x).expect("a number"));
            Integral::new(&f, a, b).digits(20).evaluate().expect("a finite integral").ball().clone()
        });
        Column { truth: truth.collect(), edges: a.len() > INTERVALS, a, b, y }
    }

    fn arguments(&self, job: Job) -> Option<(&[f64], &[f64])> {
        match job {
            Job::Integrals => Some((&self.a[..INTERVALS], &self.b)),
            Job::Bins => self.edges.then_some((&self.a, &self.b)),
            Job::Inverse => Some((&self.a[..INTERVALS], &self.y)),
        }
    }

    /// Every workload keeps one sign on its columns, so the contract's error is the relative one.
    fn worst(&self, out: &[f64]) -> f64 {
        let error = |(&got, truth): (&f64, &Ball)| match got.is_finite() {
            true => (&(&Ball::from_f64(got, 128) - truth) / truth).to_f64(),
            false => f64::INFINITY,
        };
        worst_in_eps(out.iter().step_by(CHECK_EVERY).zip(&self.truth).map(error))
    }

    /// The error of b, over what rounding b and y would cause: |b| + |y / f(b)|.
    fn worst_inverse(&self, out: &[f64], f: impl Fn(f64) -> f64) -> f64 {
        let error = |((got, &b), y): ((&f64, &f64), &f64)| (got - b) / (b.abs() + (y / f(b)).abs());
        worst_in_eps(out.iter().zip(&self.b).zip(&self.y).map(error))
    }
}

fn worst_in_eps(errors: impl Iterator<Item = f64>) -> f64 {
    errors.map(f64::abs).max_by(f64::total_cmp).unwrap_or(0.0) / f64::EPSILON
}

impl Workload {
    /// With the parameters at exactly the doubles that the evaluators are given.
    fn integrand(&self) -> Integrand {
        let exact = |&(name, value)| (name, Constant::from_f64(value).expect("a finite value"));
        let values: Vec<(&str, Constant)> = self.params.iter().map(exact).collect();
        let f = Integrand::parse_symbolic(self.f, None).and_then(|f| f.bind(&values));
        f.expect("a valid integrand")
    }
}
