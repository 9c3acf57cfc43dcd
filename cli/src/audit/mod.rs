//! Tries an evaluator against multiprecision on hard intervals, and times it.

mod findings;
mod intervals;

use std::fmt;
use std::hint::black_box;
use std::time::{Duration, Instant};

use fastrand::Rng;
use fpint_codegen::Kernel;
use fpint_core::{Error, ErrorKind, Result, limits};

use crate::family::{Family, spelt};
use crate::subject::Subject;
use findings::{Findings, Place};
use intervals::{Intervals, KINDS};

/// Intervals that are timed, and for how long.
const TIMED: usize = 4096;
const TIMING: Duration = Duration::from_millis(100);

/// The findings. They print as a report.
pub struct Audit {
    heading: String,
    promise: Option<f64>,
    /// For each of [`KINDS`] that applies.
    kinds: Vec<Findings>,
    /// Nanoseconds for a call, and for one integral of a batch.
    times: [f64; 2],
}

impl Audit {
    /// Tries `count` intervals of each kind, shared among `sets` sets of the parameters if they vary.
    pub fn new(family: &Family, count: usize, sets: usize, seed: u64) -> Result<Audit> {
        let most = limits::CHECK_INTERVALS;
        for (option, number) in [("count", count), ("sets", sets)] {
            if !(1..=most).contains(&number) {
                return Err(Error::limit(format!("--{option} must be between 1 and {most}")));
            }
        }
        let (evaluator, mut random) = (&family.evaluator, Rng::with_seed(seed));
        let (low, high) = evaluator.domain();
        let applying = KINDS.len() - usize::from(evaluator.params().is_empty());
        let mut kinds: Vec<Findings> = (0..applying).map(|_| Findings::default()).collect();
        let sets = family.sets(sets, &mut random);
        let (mut undefined, mut timed) = (0, None);
        for values in &sets {
            let kernel = evaluator.bind(values)?;
            let subject = match Subject::new(family, values) {
                Ok(subject) => subject,
                Err(error) if family.varies() && is_undefined(&error) => {
                    undefined += 1;
                    let (value, at) = (kernel.value(low, high), family.at(values));
                    let fault = kinds[0].nonexistent([value; 2], kernel.checked(low, high));
                    kinds[0].note(fault.map(|fault| format!("F({low:?}, {high:?}){at} {fault}")));
                    continue;
                }
                Err(error) => return Err(error),
            };
            let mut intervals = Intervals::new(&subject, random.fork());
            let mut draw = |kind, count| -> (Vec<f64>, Vec<f64>) {
                (0..count).map(|_| intervals.draw(kind)).unzip()
            };
            for (findings, (_, kind)) in kinds.iter_mut().zip(KINDS) {
                let (a, b) = draw(kind, count.div_ceil(sets.len()));
                findings.judge(&subject, &*kernel, &a, &b);
            }
            timed = Some((kernel, draw(KINDS[0].1, TIMED)));
        }
        let mut heading = format!(
            "{} on [{low:?}, {high:?}]\nform: {}, with {:.1} KiB of data",
            family.title(),
            evaluator.form_name(),
            evaluator.data_bytes() as f64 / 1024.0
        );
        if family.varies() {
            heading += &format!(
                "\nparameters: {} set{}",
                sets.len(),
                if sets.len() > 1 { "s" } else { "" }
            );
        }
        if undefined > 0 {
            heading += &format!("; f is undefined at {undefined} of them");
        }
        let times = timed.map_or([f64::NAN; 2], |(kernel, (a, b))| times(&*kernel, &a, &b));
        Ok(Audit { heading, promise: family.promise(), kinds, times })
    }

    fn worst(&self) -> Option<&(f64, Place)> {
        self.kinds.iter().filter_map(|kind| kind.worst.as_ref()).max_by(|u, v| u.0.total_cmp(&v.0))
    }

    /// An error if a promise was broken, or if nothing could be judged.
    pub fn verdict(&self) -> Result<()> {
        if let Some(falsehood) = self.kinds.iter().find_map(|kind| kind.falsehood.as_ref()) {
            return Err(Error::accuracy(falsehood));
        }
        match (self.worst(), self.promise) {
            (Some((worst, Place(a, b, at))), Some(promise)) if *worst > promise => {
                let (worst, promise) = (eps(*worst), spelt(promise));
                Err(Error::accuracy(format!(
                    "F({a:?}, {b:?}){at} is off by {worst} eps; the promise is {promise}"
                )))
            }
            (None, _) => Err(Error::accuracy("no interval could be judged").with_help(
                "choose a --domain on which the integrals are between 1e-290 and 1e290",
            )),
            _ => Ok(()),
        }
    }
}

/// Whether values for the parameters were refused because they leave no function, as 1/p at 0 does.
fn is_undefined(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Input | ErrorKind::NotReal | ErrorKind::Diverges)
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
        for ((name, _), findings) in KINDS.iter().zip(&self.kinds) {
            let Findings { finite, divergent, unjudged, declined, worst, .. } = findings;
            let worst = worst.as_ref().map_or("-".into(), |(worst, _)| eps(*worst));
            writeln!(
                f,
                "{name:<23}{finite:>8}{divergent:>11}{declined:>10}{unjudged:>12}{worst:>12}"
            )?;
        }
        writeln!(f)?;
        if let Some((worst, Place(a, b, at))) = self.worst() {
            writeln!(f, "worst error: {} eps, on [{a:?}, {b:?}]{at}", eps(*worst))?;
        }
        match self.promise {
            Some(promise) => {
                write!(f, "promised:    {}, times the integral of |f|", spelt(promise))?
            }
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
