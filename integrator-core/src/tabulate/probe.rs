//! Tells from a few trial pieces that a stretch needs more of them than a table may have.

use super::Source;
use super::fit::{Fit, Trial};
use crate::{Error, Result, limits};

const PROBES: u32 = 8;
/// The pieces tried are as wide as this many times the limit would be.
const MARGIN: f64 = 1.25;
/// Where |f| is past 2^this or its reciprocal, pieces may be laid on bounds alone.
const EXTREME: f64 = 900.0;

/// An error if, all over the stretch, even the narrowest pieces that the limits allow do not fit.
/// The work that is left is thought to pay for `affordable` pieces; the trials check that.
pub(super) fn check_fineness(
    source: &mut dyn Source,
    fit: Fit,
    from: f64,
    to: f64,
    affordable: f64,
) -> Result<()> {
    let (pieces, left) = (limits::TABLE_PIECES as f64, source.work_left());
    let width = (to - from) / (MARGIN * pieces.min(affordable));
    if !width.is_normal() || width < 4.0 * f64::EPSILON * from.abs().max(to.abs()) {
        return Ok(());
    }
    for probe in 1..=PROBES {
        // Multiples of the golden ratio spread evenly, and keep in step with no period.
        let centre = from + (to - from) * (f64::from(probe) * 0.618_033_988_749_895).fract();
        let radius = width / 2.0;
        let (least, most) = source.range(centre - radius, centre + radius)?;
        if least > EXTREME || most < -EXTREME {
            return Ok(());
        }
        let trial =
            source.expand(centre, radius)?.map(|series| Trial::new(centre, radius, series, fit));
        if trial.is_some_and(|trial| trial.growth() >= 1.0) {
            return Ok(());
        }
    }
    let reason = match (left - source.work_left()) / f64::from(PROBES) {
        _ if affordable >= pieces => format!("it needs more than {pieces} pieces"),
        cost if cost * affordable * MARGIN > left => "its pieces would pass the work limit".into(),
        _ => return Ok(()),
    };
    Err(Error::limit(format!("the table would be too large: {reason} from {from:.3e} to {to:.3e}"))
        .with_help("give a narrower --domain; if parts of the integrand cancel there, rewrite it"))
}
