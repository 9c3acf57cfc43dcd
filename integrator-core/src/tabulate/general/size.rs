//! Refuses a table that would be too large before it is made, from samples of its domain.

use std::rc::Rc;

use rug::float::Round;

use super::{GeneralSource, NEGLIGIBLE, PRECISION, too_large};
use crate::general::forecast::{ALLOWANCE, overrun};
use crate::general::program::Program;
use crate::number::{Ball, Mag};
use crate::tabulate::{self, Fit, Focus, Source};
use crate::{Result, limits};

/// With fewer pieces than this, those that the ends of the window cut count for too much.
const FEW_PIECES: usize = 8;

/// How many of the segments that wait get trial pieces.
const WIDEST: usize = 4;

fn source(program: &Rc<Program>, low: f64, high: f64) -> GeneralSource {
    let limits = [low, high].map(|x| Some(Ball::from_f64(x, program.prec)));
    GeneralSource { program: program.clone(), limits, explicit: true, prec: PRECISION }
}

/// An error if the pieces of the `pending` segments are sure to pass a limit. Waves are counted at
/// any time; trial pieces are laid only if the work has proved `slow`.
pub(super) fn foresee(program: &Rc<Program>, pending: &[(Ball, Ball)], slow: bool) -> Result<()> {
    let segments = pending.iter().map(|(lo, hi)| (lo, hi));
    let cost = |lo, hi| cost(program, &lo, &hi);
    if let Some(x) = overrun(program, segments, Mag::pow2(NEGLIGIBLE), cost) {
        let place = program.place(&x);
        return Err(too_large(&format!(
            "the integrand oscillates or jumps too often, as near {place}"
        )));
    }
    // Those that have waited longest are the widest.
    for (lo, hi) in pending.iter().take(if slow { WIDEST } else { 0 }) {
        let (low, high) = (lo.to_f64(), hi.to_f64());
        let probe = || {
            tabulate::check_fineness(
                &mut source(program, low, high),
                Fit::FULL,
                low,
                high,
                f64::INFINITY,
            )
        };
        program.meter.rehearse(1.0, probe).0?;
    }
    Ok(())
}

/// The share that a table from `lo` to `hi` takes of the limit on pieces or of that on work,
/// whichever is more; `None` if it is too small to tell.
fn cost(program: &Rc<Program>, lo: &Ball, hi: &Ball) -> Option<f64> {
    let (low, high) = (lo.mid().to_f64_round(Round::Down), hi.mid().to_f64_round(Round::Up));
    if !(high - low).is_finite() {
        return Some(0.0);
    }
    let mut source = source(program, low, high);
    let (pieces, work) = program.meter.rehearse(ALLOWANCE, || {
        let (landmarks, focus) = (source.landmarks()?, Focus::sparing(1.0));
        tabulate::cover_among(&mut source, &landmarks, &focus, Fit::FULL, low, high)
    });
    let asked = (hi - lo).to_f64() / (high - low);
    match pieces.map(|pieces| pieces.len()) {
        Ok(..FEW_PIECES) => None,
        Ok(pieces) => Some(work.max((pieces - 1) as f64 / limits::TABLE_PIECES as f64) * asked),
        // Any other fault is for the real work to report.
        Err(_) => Some(if work > ALLOWANCE { ALLOWANCE } else { 0.0 }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{ErrorKind, Integrand};

    fn forecast(text: &str, low: f64, high: f64) -> Result<()> {
        let program = Rc::new(Program::new(&Integrand::parse(text).unwrap(), 1800, 256).unwrap());
        foresee(&program, &[(Ball::from_f64(low, 1800), Ball::from_f64(high, 1800))], true)
    }

    #[test]
    fn what_is_too_large_is_foreseen() {
        for (text, low, high) in [
            ("sin(x)", 0.0, 3e4),
            ("sin(x^2)", -1e300, 1e300),
            ("sin(1/x)", 1e-7, 1.0),
            ("floor(x)", 0.0, 4e4),
            ("tan(x)", 0.0, 1e6),
            ("2 + sin(1e20*x)", 1.0, 2.0),
            ("exp(-x)*sin(1000*x)", 0.0, 1e6),
            ("cosh(x) - exp(x)/2", 50.0, 100.0),
        ] {
            assert_eq!(forecast(text, low, high).unwrap_err().kind(), ErrorKind::Limit, "{text}");
        }
    }

    /// The first three take over half of a limit. In the others, most waves do not matter.
    #[test]
    fn what_fits_is_let_through() {
        for (text, low, high) in [
            ("sin(x)", 0.0, 9e3),
            ("floor(x)", 0.0, 2e4),
            ("2 + sin(x)", 0.0, 2.5e4),
            ("exp(-x)*sin(x)", 0.0, 1e12),
            ("1 + exp(-x)*sin(x)", 0.0, 1e12),
            ("exp(x)*(2 + sin(x))", 0.0, 1e8),
            ("min(1, floor(x))", 0.0, 1e3),
            ("max(0, 10 - x)*sin(100*x)", 0.0, 1e9),
        ] {
            assert!(forecast(text, low, high).is_ok(), "{text}");
        }
    }
}
