//! Where a table spends pieces on speed: at the sizes that limits are likely to have.
//!
//! Those follow the *unit*, a power of two near the integrand's own scale, so that a table in metres
//! or hertz is laid as one in natural units is. The unit is the size of x at which a binade weighs
//! most. Where the weight only rises or only falls, it is where that trend bends.

use std::ops::Range;

use super::{Landmark, Place, Source};
use crate::Result;

/// f is probed at this times each power of two, up to 2^±`BINADES`.
const PROBE: f64 = 1.37;
const BINADES: i32 = 140;
/// Probing stops once log2 of the weight is past this and moving away.
const EXTREME: f64 = 1100.0;
/// A change of slope below this, in binades, is rounding.
const LEAST_BEND: f64 = 0.01;

/// In units. Limits in the same or adjacent pieces take a slower route, so here pieces are kept
/// narrow.
const BUSY: Range<f64> = 0.5..128.0;
/// Here, as far as f allows, pieces are regular, so that a batch finds them by arithmetic alone.
const LATTICE: Range<f64> = 0.0625..64.0;
/// With a lattice on each side, both ranges end this many times sooner.
const SHARED: f64 = 4.0;
/// Both reach further down in a domain that ends within this many units.
const SHORT_DOMAIN: f64 = 8.0;
/// A complex zero or pole within this share of its distance from 0 makes a narrow peak or dip. Limits
/// gather there, where no lattice can be, so that side of 0 has none.
const NARROW: f64 = 0.0625;
/// A side has a lattice only if that has this many binades, or all that the domain leaves it; and
/// this share of those of the other.
const FEWEST_BINADES: f64 = 3.0;
const LEAST_SHARE: f64 = 0.75;

/// The ranges are of |x|.
pub(super) struct Focus {
    pub unit: f64,
    pub busy: Range<f64>,
    /// Above 0, and below.
    pub lattices: [Range<f64>; 2],
}

impl Focus {
    /// For a variable that is known to be of the order of 1.
    pub const NATURAL: Focus = Focus { unit: 1.0, busy: BUSY, lattices: [LATTICE, 0.0..0.0] };

    /// With no piece narrower than it must be.
    pub const fn sparing(unit: f64) -> Focus {
        Focus { unit, busy: 0.0..0.0, lattices: [0.0..0.0, 0.0..0.0] }
    }

    /// `roots` are the complex zeros and poles that are known.
    pub fn new(
        unit: f64,
        landmarks: &[Landmark],
        roots: &[[f64; 2]],
        low: f64,
        high: f64,
    ) -> Focus {
        let furthest = low.abs().max(high.abs());
        let bottom = unit.min((furthest / SHORT_DOMAIN).log2().floor().exp2());
        let places = landmarks.iter().filter_map(|landmark| match &landmark.place {
            Place::At(z) => Some(z.to_f64()),
            _ => None,
        });
        let breaks: Vec<f64> = places.collect();
        let longest = |way: f64, top: f64| {
            let (first, last) = if way > 0.0 { (low, high) } else { (-high, -low) };
            let window = (LATTICE.start * bottom).max(first)..(LATTICE.end * top).min(last);
            let is_peak = |[re, im]: &[f64; 2]| {
                *im != 0.0 && im.abs() < NARROW * re.abs() && window.contains(&(re * way))
            };
            if roots.iter().any(is_peak) {
                return 1.0..1.0;
            }
            let inside = breaks.iter().map(|z| z * way).filter(|z| window.contains(z));
            let mut cuts: Vec<f64> =
                inside.chain([window.start, window.end.max(window.start)]).collect();
            cuts.sort_by(f64::total_cmp);
            let stretches = cuts.windows(2).map(|ends| ends[0]..ends[1]);
            let best = stretches.max_by(|a, b| binades(a).total_cmp(&binades(b)));
            best.filter(|best| binades(best) >= FEWEST_BINADES || *best == window)
                .unwrap_or(1.0..1.0)
        };
        let sides = [longest(1.0, unit), longest(-1.0, unit)];
        let least = LEAST_SHARE * binades(&sides[0]).max(binades(&sides[1]));
        let (top, lattices) =
            match sides.map(|side| Some(side).filter(|side| binades(side) > least)) {
                [Some(_), Some(_)] => {
                    (unit / SHARED, [1.0, -1.0].map(|way| longest(way, unit / SHARED)))
                }
                sides => (unit, sides.map(Option::unwrap_or_default)),
            };
        let lattices = lattices.map(|side| if side.is_empty() { 0.0..0.0 } else { side });
        Focus { unit, busy: BUSY.start * bottom..BUSY.end * top, lattices }
    }
}

fn binades(range: &Range<f64>) -> f64 {
    (range.end / range.start).log2()
}

/// The unit of f on a domain.
pub(super) fn unit(source: &mut dyn Source, low: f64, high: f64) -> Result<f64> {
    let (nearest, furthest) = (low.max(-high).max(0.0), low.abs().max(high.abs()));
    let binade = |x: f64| (x.log2().floor() as i32).clamp(-1000, 1000);
    let (least, most) = (binade(nearest), binade(furthest));
    let start = 0.clamp(least, most);
    let mut weights = probed(source, low, high, (least.max(start - BINADES)..=start).rev())?;
    weights.reverse();
    weights.extend(probed(source, low, high, start + 1..=most.min(start + BINADES))?);
    let best =
        |scores: &mut dyn Iterator<Item = (i32, f64)>| scores.max_by(|a, b| a.1.total_cmp(&b.1));
    // An end counts as a peak only if the domain stops there.
    let stands_out = |&(_, peak): &(i32, f64)| {
        let is_lower = |end: Option<&(i32, f64)>| end.is_some_and(|end| end.1 < peak - 1.0);
        let (below, above) = (is_lower(weights.first()), is_lower(weights.last()));
        peak < EXTREME && (below || nearest > 0.0) && (above || (below && furthest.is_finite()))
    };
    let mut bends = weights.windows(3).filter(|w| w[2].0 - w[0].0 == 2).map(|w| {
        let bend = (w[0].1 - 2.0 * w[1].1 + w[2].1).abs();
        (w[1].0, bend.min(1.0 / bend))
    });
    let bend = best(&mut bends).filter(|&(_, bend)| bend > LEAST_BEND);
    let peak = best(&mut weights.iter().copied()).filter(stands_out);
    // A weight that still rises at the end of the domain says nothing of where f changes.
    let chosen = match (peak, bend) {
        (Some((k, _)), Some(bend)) if k >= most - 1 => Some(bend),
        _ => peak.or(bend),
    };
    let otherwise = if furthest.is_finite() { (most - 3).max(least) } else { start };
    Ok(f64::from(chosen.map_or(otherwise, |(k, _)| k)).exp2())
}

/// log2 |x f(x)| on the heavier side, in each of these binades where it is known.
fn probed(
    source: &mut dyn Source,
    low: f64,
    high: f64,
    binades: impl Iterator<Item = i32>,
) -> Result<Vec<(i32, f64)>> {
    let mut weights: Vec<(i32, f64)> = Vec::new();
    for k in binades {
        let (size, mut weight) = (PROBE * f64::from(k).exp2(), f64::NEG_INFINITY);
        for x in [size, -size].into_iter().filter(|x| (low..=high).contains(x)) {
            let (least, most) = source.range(x, x)?;
            if most - least < 3.0 {
                weight = weight.max(least.midpoint(most) + f64::from(k));
            }
        }
        if weight.is_finite() {
            let is_leaving = weights.last().is_some_and(|last| weight.abs() > last.1.abs());
            weights.push((k, weight));
            if is_leaving && weight.abs() > EXTREME {
                break;
            }
        }
    }
    Ok(weights)
}
