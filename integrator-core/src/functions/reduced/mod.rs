//! What is left of a Bessel function or an exponential integral when its power at 0 and its
//! exponential are taken out. With ν the order, which is not negative but for E:
//!
//! | Family | Reduced function | Real on | Shape |
//! |---|---|---|---|
//! | J | Γ(ν + 1) (2/u)^ν J(u) | The whole line | Even, and a wave past ν + 1 |
//! | Y | Y(u) | u > 0 | Rises, and is a wave past ν + 1 |
//! | I | Γ(ν + 1) (2/u)^ν exp(-u) I(u) | The whole line | Falls |
//! | K | exp(u) K(u) | u > 0 | Falls |
//! | E | exp(u) E(u) | u > 0 | Falls |
//!
//! Values come from the series [`near`] 0 and those [`far`] out, and Taylor coefficients from the
//! differential equation, in [`jet`]. All else rests on the [`bounds`] off the real line.

mod bounds;
mod far;
mod jet;
mod near;
mod series;

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::f64::consts::{LOG2_E, PI};
use std::fmt;

use super::prelude::*;
use crate::algebra::poly::Field;
use crate::expr::Family;
use near::Part;

pub(crate) struct Reduced {
    pub family: Family,
    pub order: Scalar,
    /// The order, roughly.
    nu: f64,
    /// The series at 0 and the factor of that at infinity, by their precision.
    parts: RefCell<HashMap<u32, Rc<Vec<Part>>>>,
    amplitudes: RefCell<HashMap<u32, Ball>>,
    /// That of the next order.
    next: OnceCell<Box<Reduced>>,
}

impl fmt::Debug for Reduced {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?}({:?})", self.family, self.order)
    }
}

/// A precision of at least `prec`, of which there are few, so that what is kept for it is reused.
fn rounded_up(prec: u32) -> u32 {
    prec.next_multiple_of((prec.next_power_of_two() / 8).max(64))
}

impl Reduced {
    /// An order that is not exact needs about three times the precision of the values.
    pub fn new(family: Family, order: Scalar) -> Reduced {
        let (nu, next) = (order.to_f64(), OnceCell::new());
        Reduced {
            family,
            order,
            nu,
            parts: RefCell::default(),
            amplitudes: RefCell::default(),
            next,
        }
    }

    pub fn is_entire(&self) -> bool {
        matches!(self.family, Family::J | Family::I)
    }

    pub fn is_wave(&self) -> bool {
        matches!(self.family, Family::J | Family::Y)
    }

    /// a ν + b.
    fn linear(&self, a: i64, b: impl Into<Rational>) -> Scalar {
        self.order.mul(&Scalar::from_i64(a)).add(&Scalar::Exact(b.into()))
    }

    /// The value at an exact point, with about `prec` right bits, or of a wave's height.
    fn value(&self, u: &Float, prec: u32) -> Ball {
        if *u < 0 {
            let mirror = || self.value(&-u.clone(), prec);
            return match self.family {
                Family::J => mirror(),
                Family::I => &mirror() * &Ball::exact(-u.clone() << 1).with_prec(prec + 64).exp(),
                _ => Ball::unknown(prec),
            };
        }
        if u.is_zero() {
            return match self.family {
                Family::J | Family::I => Ball::from_i64(1, prec),
                Family::E if self.linear(1, -1).sign().is_some_and(|sign| sign.is_gt()) => {
                    self.linear(1, -1).to_ball(prec).recip()
                }
                _ => Ball::unknown(prec),
            };
        }
        let x = u.to_f64();
        let height = match self.is_wave() && x > self.nu {
            true => self.wave_height(Mag::above(u)).mul_pow2(-8),
            false => Mag::ZERO,
        };
        // The terms at 0 rise to exp(u), and cancel to 1 or to exp(-u).
        let lost = match self.family {
            Family::I => 0.0,
            Family::J | Family::Y => x * LOG2_E,
            Family::K | Family::E => 2.0 * x * LOG2_E,
        };
        let mut extra = 16;
        loop {
            let value = self.far_value(u, prec + extra).unwrap_or_else(|| {
                self.near_value(u, rounded_up(prec + extra + lost.min(1e7) as u32))
            });
            let missing = f64::from(prec) + (value.rad() / value.least().max(height)).log2();
            if missing <= 0.0 || !value.is_finite() || extra > 2 * prec + 4 * self.nu.abs() as u32 {
                return value.with_prec(prec);
            }
            extra = 2 * extra + missing.min(f64::from(prec)) as u32;
        }
    }
}

impl Analytic for Reduced {
    fn outline(&self) -> Outline {
        Outline {
            singular: if self.is_entire() { Singular::Nowhere } else { Singular::BranchAtZero },
            odd: false,
            half_period: self.is_wave().then_some(PI),
            cost: 200.0 + 4.0 * self.nu.abs(),
        }
    }

    fn ball(&self, u: &Ball) -> Ball {
        if u.rad() > u.mag().min(Mag::ONE).mul_pow2(-16) && !self.is_entire() {
            let range = self.interval(&Interval::of(u, u.prec()));
            return range.map_or_else(|| Ball::unknown(u.prec()), |range| range.ball());
        }
        let value = self.value(u.mid(), u.prec());
        match u.rad().is_zero() {
            true => value,
            false => value.clone().widened(self.reach(&Disc::of(u), &value)),
        }
    }

    fn interval(&self, u: &Interval) -> Option<Interval> {
        self.range(u)
    }

    fn disc(&self, u: &Disc, value: &Ball) -> (Mag, Mag) {
        (self.reach(u, value), Mag::INFINITY)
    }

    fn jet(&self, u: &Jet, value: Ball, n: usize) -> Jet {
        let mut coefficients = self.coefficients(&u.0[0], n);
        let mut jet = match &u.0[1..] {
            [slope] if *slope == Ball::from_i64(1, slope.prec()) => Jet(coefficients),
            _ => u.substituted(coefficients.split_off(1), value.prec(), n),
        };
        jet.0[0] = value;
        jet
    }

    fn series(&self, zone: &Zone<'_>, u: &Series) -> Outcome {
        self.expansion(zone, u)
    }

    fn jet_cost(&self, _: u32) -> f64 {
        3.0 * self.outline().cost
    }
}
