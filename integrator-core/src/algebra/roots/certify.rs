//! From n discs that each hold a root to the proof that they hold all n, and which are real.

use std::cmp::Ordering;

use super::aberth::{resolved, rough};
use crate::number::{Ball, CBall, Mag};

/// The real roots and those above the axis, in order; `None` if the discs prove too little.
pub(super) fn classify(discs: &[CBall]) -> Option<(Vec<Ball>, Vec<CBall>)> {
    // A disc that meets the axis is replaced by one around it that is centred on the axis.
    let centred = |disc: &CBall| match disc.im().contains_zero() {
        true => CBall::real(disc.re().widened(Mag::above(disc.mid().1))),
        false => disc.clone(),
    };
    let discs: Vec<CBall> = discs.iter().map(centred).collect();
    if !apart(&discs) {
        return None;
    }
    let mut real: Vec<Ball> = discs.iter().filter(|z| z.mid().1.is_zero()).map(CBall::re).collect();
    let mut upper: Vec<CBall> = discs.into_iter().filter(|z| *z.mid().1 > 0).collect();
    real.sort_by(|a, b| a.mid().total_cmp(b.mid()));
    upper.sort_by(|a, b| a.mid().0.total_cmp(b.mid().0));
    // Equal real parts differ by noise; ordering them by height keeps the order reproducible.
    for run in upper.chunk_by_mut(|a, b| (&a.re() - &b.re()).contains_zero()) {
        run.sort_by(|a, b| a.mid().1.partial_cmp(b.mid().1).unwrap_or(Ordering::Equal));
    }
    Some((real, upper))
}

fn apart(discs: &[CBall]) -> bool {
    let small = discs.iter().all(|disc| disc.accuracy() > 30.0);
    let sketch: Vec<_> = discs.iter().map(rough).collect();
    (0..discs.len()).all(|i| {
        (0..i).all(|j| {
            (small && resolved(sketch[i], sketch[j])) || !(&discs[i] - &discs[j]).contains_zero()
        })
    })
}
