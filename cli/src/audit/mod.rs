//! Tries an evaluator against multiprecision on hard intervals, and times it.
//!
//! Three promises are held to: the scalar and the batch call are within the stated multiple of
//! eps times the integral of |f|; the checked call's bound is never below its error; and an
//! integral that does not exist is never a finite number.

mod intervals;

use std::fmt;
use std::hint::black_box;
use std::time::{Duration, Instant};

use fpint_codegen::{Kernel, Status};
use fpint_core::{Error, Result, limits};

use crate::subject::{Subject, Truth, error};
use intervals::{Intervals, KINDS};

/// Intervals that are timed, and for how long.
const TIMED: usize = 4096;
const TIMING: Duration = Duration::from_millis(100);

/// The findings. They print as a report.
pub struct Audit {
    heading: String,
    promise: Option<f64>,
    kinds: Vec<Findings>,
    /// Nanoseconds for a call, and for one integral of a batch.
    times: [f64; 2],
}

/// What was found on one kind of interval.
#[derive(Default)]
struct Findings {
    name: &'static str,
    finite: usize,
    divergent: usize,
    /// With no reference, or outside the sizes for which accuracy is promised.
    unjudged: usize,
    /// The evaluator said that it could not reach its accuracy.
    declined: usize,
    /// In eps, and where.
    worst: Option<(f64, (f64, f64))>,
    /// The first status or bound that was false.
    falsehood: Option<String>,
}

impl Audit {
    pub fn new(subject: &Subject, count: usize, seed: u64) -> Result<Audit> {
        if !(1..=limits::CHECK_INTERVALS).contains(&count) {
            let most = limits::CHECK_INTERVALS;
            return Err(Error::limit(format!("--count must be between 1 and {most}")));
        }
        let (evaluator, kernel) = (&subject.evaluator, subject.kernel()?);
        let mut intervals = Intervals::new(&subject.survey, evaluator.domain(), seed);
        let mut draw = |kind, count| (0..count).map(|_| intervals.draw(kind)).unzip();
        let kinds = KINDS.iter().map(|&(name, kind)| {
            let (a, b): (Vec<f64>, Vec<f64>) = draw(kind, count);
            Findings::new(name, subject, &*kernel, &a, &b)
        });
        let kinds = kinds.collect();
        let (a, b) = draw(KINDS[0].1, TIMED);
        let (low, high) = evaluator.domain();
        let heading = format!(
            "{} on [{low:?}, {high:?}]\nform: {}, with {:.1} KiB of data",
            subject.title(),
            evaluator.form_name(),
            evaluator.data_bytes() as f64 / 1024.0
        );
        Ok(Audit { heading, promise: subject.promise(), kinds, times: times(&*kernel, &a, &b) })
    }

    fn worst(&self) -> Option<(f64, (f64, f64))> {
        self.kinds.iter().filter_map(|kind| kind.worst).max_by(|u, v| u.0.total_cmp(&v.0))
    }

    /// An error if a promise was broken, or if nothing could be judged.
    pub fn verdict(&self) -> Result<()> {
        if let Some(falsehood) = self.kinds.iter().find_map(|kind| kind.falsehood.as_ref()) {
            return Err(Error::accuracy(falsehood));
        }
        match (self.worst(), self.promise) {
            (Some((worst, (a, b))), Some(promise)) if worst > promise => Err(Error::accuracy(
                format!("F({a:?}, {b:?}) is off by {} eps; the promise is {promise}", eps(worst)),
            )),
            (None, _) => Err(Error::accuracy("no interval could be judged").with_help(
                "choose a --domain on which the integrals are between 1e-290 and 1e290",
            )),
            _ => Ok(()),
        }
    }
}

impl Findings {
    fn new(
        name: &'static str,
        subject: &Subject,
        kernel: &dyn Kernel,
        a: &[f64],
        b: &[f64],
    ) -> Self {
        let mut found = Findings { name, ..Findings::default() };
        let mut batch = vec![0.0; a.len()];
        kernel.batch(a, b, &mut batch);
        for ((&a, &b), batched) in a.iter().zip(b).zip(batch) {
            let (values, checked) = ([kernel.value(a, b), batched], kernel.checked(a, b));
            let fault = match subject.truth(kernel, a, b) {
                Truth::Unknown => {
                    found.unjudged += 1;
                    None
                }
                _ if checked.status == Status::Inaccurate => {
                    found.declined += 1;
                    None
                }
                Truth::None => {
                    found.divergent += 1;
                    let claimed = values.iter().any(|v| v.is_finite()) || checked.ok().is_ok();
                    claimed.then(|| "is given a value, but has none".to_owned())
                }
                // Where its terms overflow, a form with no promise of accuracy may say so.
                Truth::Finite(..)
                    if checked.status == Status::Overflow && subject.promise().is_none() =>
                {
                    found.declined += 1;
                    None
                }
                Truth::Finite(truth, scale) => {
                    found.finite += 1;
                    let off = values.map(|value| error(value, &truth).abs() / scale / f64::EPSILON);
                    if found.worst.is_none_or(|(worst, _)| off[0].max(off[1]) > worst) {
                        found.worst = Some((off[0].max(off[1]), (a, b)));
                    }
                    // The reference's own radius is not held against the bound.
                    let off = error(checked.value, &truth).abs() - truth.radius().to_f64();
                    match checked.status {
                        Status::Ok if off <= checked.error => None,
                        Status::Ok => {
                            Some(format!("is off by {off:e}, but its bound is {:e}", checked.error))
                        }
                        status => Some(format!("exists, but its status is `{}`", status.name())),
                    }
                }
            };
            let fault = fault.map(|fault| format!("F({a:?}, {b:?}) {fault}"));
            found.falsehood = found.falsehood.or(fault);
        }
        found
    }
}

/// The best of several rounds, on those of the intervals that have an integral.
fn times(kernel: &dyn Kernel, a: &[f64], b: &[f64]) -> [f64; 2] {
    let began = Instant::now();
    let pairs = a.iter().zip(b).take_while(|_| began.elapsed() < TIMING);
    let (a, b): (Vec<f64>, Vec<f64>) =
        pairs.filter(|(a, b)| kernel.value(**a, **b).is_finite()).unzip();
    let mut out = vec![0.0; a.len()];
    let scalar = |out: &mut [f64]| {
        for ((out, &a), &b) in out.iter_mut().zip(&a).zip(&b) {
            *out = kernel.value(a, b);
        }
    };
    let mut time = |call: &dyn Fn(&mut [f64])| {
        let (began, mut best) = (Instant::now(), Duration::MAX);
        while best == Duration::MAX || began.elapsed() < TIMING {
            let start = Instant::now();
            call(black_box(&mut out));
            best = best.min(start.elapsed());
        }
        best.as_secs_f64() * 1e9 / a.len() as f64
    };
    [time(&scalar), time(&|out| kernel.batch(&a, &b, out))]
}

fn eps(error: f64) -> String {
    if error < 1e4 { format!("{error:.2}") } else { format!("{error:.1e}") }
}

impl fmt::Display for Audit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n", self.heading)?;
        writeln!(
            f,
            "intervals                finite  divergent  declined  not judged  worst, eps"
        )?;
        for Findings { name, finite, divergent, unjudged, declined, worst, .. } in &self.kinds {
            let worst = worst.map_or("-".into(), |(worst, _)| eps(worst));
            writeln!(
                f,
                "{name:<23}{finite:>8}{divergent:>11}{declined:>10}{unjudged:>12}{worst:>12}"
            )?;
        }
        writeln!(f)?;
        if let Some((worst, (a, b))) = self.worst() {
            writeln!(f, "worst error: {} eps, on [{a:?}, {b:?}]", eps(worst))?;
        }
        match self.promise {
            Some(promise) => write!(f, "promised:    {promise} eps, times the integral of |f|")?,
            None => write!(f, "promised:    only the error bound of the checked call")?,
        }
        match self.times {
            [call, batch] if call.is_finite() => {
                write!(f, "\ntime:        {call:.1} ns a call, {batch:.1} ns in a batch")
            }
            _ => Ok(()),
        }
    }
}
