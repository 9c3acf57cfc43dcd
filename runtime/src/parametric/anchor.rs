//! The search for a root, or the centre of a tight cluster of roots, that lies ahead.
//!
//! Steps that are limited by the distance to a root never arrive there. Schröder's iteration,
//! which is Newton's on P/P', does: it converges quadratically to a root of any multiplicity, and
//! to a cluster as long as that looks like one root. Once the value is lost in rounding it goes on
//! with the first derivative that is not. The C twin is `anchor.h`.

use super::Factor;
use super::local::{expand_towards, overtaken};
use super::program::Inputs;
use super::roots::{length, order};
use super::wide::Wide;

/// What the expansion of a factor at one point says about the roots nearby.
struct View {
    /// The multiplicity of the point itself as a root, and whether that is beyond doubt.
    order: usize,
    exact: bool,
    /// The logarithm of the distance to the other roots, roughly.
    clearance: f64,
    /// Schröder's step towards them.
    step: Wide,
    /// A ball, about the point, that holds the root there.
    offset: Wide,
}

impl View {
    fn new(c: &[Wide]) -> View {
        let k = order(c);
        let term = |i: usize, times: usize| match c.get(k + i) {
            Some(c) => c.midpoint() * Wide::exact(times as f64),
            None => Wide::ZERO,
        };
        let (value, slope, bend) = (term(0, 1), term(1, k + 1), term(2, (k + 1) * (k + 2)));
        let exact = c[..k].iter().all(|c| c.is_zero());
        View {
            order: k,
            exact,
            clearance: overtaken(c, k),
            step: (value * slope / (value * bend - slope * slope)).midpoint(),
            offset: if exact { Wide::ZERO } else { -c[k - 1] / term(0, k) },
        }
    }
}

/// A stretch of the axis from `start`, in `direction`, to `end` or to infinity.
#[derive(Clone, Copy)]
pub(crate) struct Ray {
    pub start: Wide,
    pub direction: f64,
    pub end: Option<Wide>,
}

impl Ray {
    /// `t`, turned to point along the ray.
    pub fn along(&self, t: Wide) -> Wide {
        if self.direction < 0.0 { -t } else { t }
    }

    /// Whether all of the ball `y` lies beyond `x`.
    pub fn precedes(&self, x: Wide, y: Wide) -> bool {
        let gap = self.along(y - x);
        gap.hi > 0.0 && !gap.vanishes()
    }
}

/// A point beyond the start of `ray` that is far nearer to roots of `factor`, whose expansion at
/// the start is `c`; and whether it lies before the end. If it is a root, its ball holds that root.
pub(crate) fn find(
    factor: &Factor,
    inputs: Inputs,
    c: &[Wide],
    ray: Ray,
    stack: &mut [Wide],
) -> Option<(Wide, bool)> {
    let (mut point, mut view, mut found) = (ray.start.midpoint(), View::new(c), None);
    for _ in 0..64 {
        if (view.order > 0 && view.exact) || view.step.hi.is_nan() {
            break;
        }
        let mut next = (point + ray.along(view.step)).midpoint();
        // A double that is as good as the step can tell may be the very centre of a cluster.
        if Wide::make(next.lo.into(), 0.0, next.exp).rough_log2() < view.step.rough_log2() - 50.0 {
            next.lo = 0.0;
        }
        let end = ray.end.filter(|&end| !ray.precedes(next, end));
        next = end.unwrap_or(next);
        if !ray.precedes(ray.start, next) {
            break;
        }
        expand_towards(factor, inputs, next, ray.direction, stack);
        let length = length(&stack[..factor.length]);
        if length == 0 {
            break;
        }
        let new = View::new(&stack[..length]);
        if new.order < view.order
            || (new.order == view.order && new.clearance > view.clearance - 2.0)
        {
            break;
        }
        (point, view, found) = (next, new, Some(end.is_none()));
    }
    if !found? {
        return Some((point, false));
    }
    let point = point + ray.along(view.offset);
    match ray.end.filter(|&end| !ray.precedes(point, end)) {
        Some(end) => Some((end, false)),
        None => Some((point, true)),
    }
}
