//! The printed formula less the true one, term by term.
//!
//! Each difference is rewritten so that the small changes in the weight and in the argument are
//! factors of it. To first order these are the terms of section 4 of Corless et al.; here they are
//! exact, and they cover the last rounding too.

use super::region::{PREC, Region};
use crate::algebra::poly::{Field, Poly, Scalar};
use crate::formula::group::Kind;
use crate::formula::numeric::Solution;
use crate::formula::rounding::Rounding;
use crate::number::Ball;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Measure {
    /// The error of the formula.
    Forward,
    /// The error of its slope.
    Backward,
}

/// A logarithm or arctangent whose numbers were rounded.
struct Change {
    is_log: bool,
    /// The weight as printed.
    weight: Ball,
    /// That less the true weight.
    excess: Ball,
    /// The true argument.
    argument: Poly<Scalar>,
    /// The printed argument less the true one.
    shift: Poly<Scalar>,
}

pub(crate) struct Difference {
    changes: Vec<Change>,
    /// The differences of the polynomial and rational parts, as numerator and denominator.
    quotients: Vec<(Poly<Scalar>, Poly<Scalar>)>,
    /// The multiple of log|x| that the forward error tends to.
    growth: Scalar,
}

impl Difference {
    pub fn new(solution: &Solution, rounding: Rounding) -> Difference {
        let printed = |poly: &Poly<Scalar>| poly.map(|c| rounding.printed(c));
        let reduced = &solution.reduced;
        // The true weights, times the degrees, add up to the sum of all residues.
        let mut growth = reduced
            .g
            .coefficient(reduced.h.degree().saturating_sub(1))
            .div(&reduced.h.leading())
            .neg();
        let mut changes = Vec::new();
        for part in &solution.parts {
            let (weight, is_log) = (rounding.printed(&part.weight), part.kind != Kind::Atan);
            if is_log {
                growth = growth.add(&weight.mul(&Scalar::from_i64(part.argument.degree() as i64)));
            }
            let (excess, shift) =
                (weight.sub(&part.weight), &printed(&part.argument) - &part.argument);
            if !(excess.is_zero() && shift.is_zero()) {
                let (weight, excess) = (weight.to_ball(PREC), excess.to_ball(PREC));
                changes.push(Change {
                    is_log,
                    weight,
                    excess,
                    argument: part.argument.clone(),
                    shift,
                });
            }
        }
        let mut quotients =
            vec![(&printed(&reduced.polynomial) - &reduced.polynomial, Poly::one())];
        if reduced.accuracy().is_finite() {
            let exact = &solution.algebra.reduction.denominator;
            let rounded =
                reduced.powers.iter().fold(Poly::one(), |d, (v, m)| &d * &printed(v).pow(*m));
            let top = &(&printed(&reduced.numerator) * exact) - &(&reduced.numerator * &rounded);
            quotients.push((top, exact * &rounded));
        }
        quotients.retain(|(top, _)| !top.is_zero());
        Difference { changes, quotients, growth }
    }

    /// Takes `g log(1 + x^2)` off the forward error, with the `g` that leaves the logarithms
    /// bounded at infinity, and gives that `g`. Tails can be enclosed only after this.
    pub(super) fn remove_growth(&mut self) -> Ball {
        let g = std::mem::replace(&mut self.growth, Scalar::zero()).to_ball(PREC).mul_pow2(-1);
        let (weight, argument, shift) =
            (Ball::zero(PREC), Poly::from_i64(&[1, 0, 1]), Poly::zero());
        if !g.is_zero() {
            self.changes.push(Change { is_log: true, weight, excess: -&g, argument, shift });
        }
        g
    }

    /// The work in one enclosure, in operations on balls.
    pub(super) fn work(&self) -> u64 {
        let degrees = self.changes.iter().map(|change| change.argument.degree());
        let degrees = degrees.chain(self.quotients.iter().map(|(n, d)| n.degree().max(d.degree())));
        degrees.map(|n| 50 + 2 * (n * n) as u64).sum()
    }

    /// A ball that holds the signed error at every point of the region.
    pub fn on(&self, region: &Region, measure: Measure) -> Ball {
        let quotients = self.quotients.iter().map(|(top, bottom)| {
            let ((n, n_slope), (d, d_slope)) = (region.enclose(top), region.enclose(bottom));
            match measure {
                Measure::Forward => n.div(&d).range(),
                Measure::Backward => n_slope.sub(&n.div(&d).mul(&d_slope)).div(&d).range(),
            }
        });
        let changes = self.changes.iter().map(|change| change.on(region, measure));
        changes.chain(quotients).fold(Ball::zero(PREC), |sum, error| &sum + &error)
    }
}

impl Change {
    /// The true function, which the excess multiplies, and the change in it, which the weight does.
    fn on(&self, region: &Region, measure: Measure) -> Ball {
        let ((u, u_slope), (d, d_slope)) =
            (region.enclose(&self.argument), region.enclose(&self.shift));
        let unit = Ball::from_i64(1, PREC);
        let (one, v) = (region.constant(&unit), u.add(&d));
        let (function, change) = match (self.is_log, measure) {
            // log(1 + r) lies between r and r/(1 + r). On a tail the powers of x are left out of
            // the logarithms, where they add up to nothing.
            (true, Measure::Forward) => {
                let r = d.div(&u).range();
                (u.ball.abs().log(), &r / &unit.union(&(&unit + &r)))
            }
            (true, Measure::Backward) => {
                let slope = u_slope.div(&u);
                (slope.range(), d_slope.sub(&slope.mul(&d)).div(&v).range())
            }
            (false, Measure::Forward) => {
                let cosine = one.add(&u.mul(&v));
                let angle = if cosine.ball.is_positive() {
                    d.div(&cosine).atan()
                } else {
                    &v.atan() - &u.atan()
                };
                (u.atan(), angle)
            }
            (false, Measure::Backward) => {
                let slope = u_slope.div(&one.add(&u.mul(&u)));
                let top = d_slope.sub(&slope.mul(&d).mul(&u.add(&v)));
                (slope.range(), top.div(&one.add(&v.mul(&v))).range())
            }
        };
        &(&self.excess * &function) + &(&self.weight * &change)
    }
}
