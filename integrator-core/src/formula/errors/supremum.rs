//! A proved bound on the size of an error, by branch and bound: the region with the largest
//! enclosure is halved until that enclosure is close to a value that the error takes.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::{Difference, Measure, Region};
use crate::number::Mag;
use crate::{Error, Result, limits};

/// How far above the true supremum a bound may be left, unless the work runs out first.
const SLACK: f64 = 1.25;

struct Piece(Mag, Region);

impl Ord for Piece {
    fn cmp(&self, other: &Piece) -> Ordering {
        self.0.partial_cmp(&other.0).unwrap_or(Ordering::Equal)
    }
}

impl PartialOrd for Piece {
    fn partial_cmp(&self, other: &Piece) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Piece {
    fn eq(&self, other: &Piece) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Piece {}

/// A bound that holds on all the regions; infinite if the error has none. It is not tightened
/// below what is `enough`.
pub(super) fn supremum(
    difference: &Difference,
    measure: Measure,
    regions: Vec<Region>,
    enough: Mag,
) -> Result<Mag> {
    let piece = |region: Region| Piece(difference.on(&region, measure).mag(), region);
    let mut heap: BinaryHeap<Piece> = regions.into_iter().map(piece).collect();
    let (mut reached, mut work) = (Mag::ZERO, 0);
    while let Some(Piece(bound, region)) = heap.pop() {
        work += 3 * difference.work();
        if work > limits::ERROR_WORK && !bound.is_finite() {
            return Err(Error::limit(format!(
                "bounding the error takes more than {} operations",
                limits::ERROR_WORK
            ))
            .with_help("ask for a shorter `--range`, or one clear of the poles"));
        }
        let is_loose =
            bound > enough.max(reached * Mag::from_f64(SLACK)) && work <= limits::ERROR_WORK;
        let Some((left, cut, right)) = region.halves().filter(|_| is_loose) else {
            return Ok(bound);
        };
        reached = reached.max(difference.on(&Region::point(&cut), measure).least());
        heap.extend([left, right].map(piece));
    }
    Ok(Mag::ZERO)
}
