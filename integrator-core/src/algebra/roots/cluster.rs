//! A fresh start inside a cluster of roots, towards which Aberth's iteration only crawls.
//!
//! A cluster of m roots has a simple root of the (m-1)th derivative near its mean, to which
//! Newton's iteration runs. The Newton polygon of p about that point then gives the circles on
//! which the roots lie, however small they are.

use num_complex::Complex64;

use super::aberth::{centre, resolved};
use super::start::{circles, point};
use crate::algebra::poly::{Poly, Scalar, shifted};
use crate::number::{Ball, CBall, Mag};

/// On a ring about an m-fold root, neighbours are 2 pi |p/p'| apart; twice that links them.
const LINK: f64 = 12.0;
/// A cluster is this many times further from any other point than it is wide.
const ISOLATION: f64 = 4.0;
/// A fresh start costs a few sweeps, so it must lower |p| by more bits than they would.
const WORTHWHILE: f64 = 16.0;

/// The groups of `moving` points that are linked by their `reaches`, which are |p/p'|.
pub(super) fn find(
    points: &[CBall],
    sketch: &[Complex64],
    reaches: &[Mag],
    mut moving: Vec<usize>,
) -> Vec<Vec<usize>> {
    let links: Vec<Mag> = reaches.iter().map(|&reach| reach * Mag::from_f64(LINK)).collect();
    let rough_links: Vec<f64> = links.iter().map(|link| link.to_f64()).collect();
    let linked = |i: usize, j: usize| match resolved(sketch[i], sketch[j]) {
        true => (sketch[i] - sketch[j]).l1_norm() < rough_links[i].min(rough_links[j]),
        false => (&points[i] - &points[j]).mag() < links[i].min(links[j]),
    };
    let mut groups = Vec::new();
    while let Some(first) = moving.pop() {
        let (mut group, mut next) = (vec![first], 0);
        while let Some(&i) = group.get(next) {
            group.extend(moving.extract_if(.., |j| linked(i, *j)));
            next += 1;
        }
        groups.extend((group.len() > 1).then_some(group));
    }
    groups
}

/// Moves the `members` of a group, if it is a cluster and that brings them much closer. Returns
/// how many Taylor series that took.
pub(super) fn restart(
    poly: &Poly<Scalar>,
    points: &mut [CBall],
    members: &[usize],
    prec: u32,
) -> u64 {
    let m = members.len();
    let share = Ball::from_i64(m as i64, prec).recip();
    let sum = members[1..].iter().fold(points[members[0]].clone(), |sum, &i| &sum + &points[i]);
    let mut middle = centre(&sum.scale(&share), prec);
    let distances: Vec<Mag> = points.iter().map(|z| (z - &middle).mag()).collect();
    let width = members.iter().map(|&i| distances[i]).fold(Mag::ZERO, Mag::max);
    if distances.iter().filter(|&&distance| distance <= width * Mag::from_f64(ISOLATION)).count()
        > m
    {
        return 0;
    }
    let coefficients: Vec<CBall> = poly.to_balls(prec).into_iter().map(CBall::real).collect();
    let mut last = width;
    for shifts in 1.. {
        let series = shifted::<CBall>(coefficients.clone(), &middle, m + 1);
        let step = (&series[m - 1] / &series[m]).scale(&share);
        let heights: Vec<(usize, f64)> = series
            .iter()
            .map(|c| c.mag().log2())
            .enumerate()
            .filter(|(_, h)| h.is_finite())
            .collect();
        let fresh = circles(&heights);
        if fresh.len() < m || step.mag() > last {
            return shifts;
        }
        // Seen from a step away, even a single point seems m steps wide.
        let radius = fresh.iter().map(|(_, size)| *size).fold(f64::MIN, f64::max);
        if step.contains_zero() || (step.mag() * Mag::from_f64(16.0 * m as f64)).log2() < radius {
            if m as f64 * (width.log2() - radius) > WORTHWHILE {
                for (&i, offset) in members.iter().zip(fresh) {
                    points[i] = centre(&(&middle + &point(offset)), prec);
                }
            }
            return shifts;
        }
        (middle, last) = (centre(&(&middle - &step), prec), step.mag().mul_pow2(-2));
    }
    unreachable!("the steps shrink until they are lost in rounding")
}
