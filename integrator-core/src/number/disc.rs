//! Bounds on an analytic function over a complex disc with a real centre.
//!
//! A function is held by its value v at the centre and two radii: it stays within `reach` of v,
//! and it is v exp(w) with |w| at most `turn`. The first suits sums. The second suits products and
//! powers, and proves that e^x has no zero however large the disc. As a disc has no holes, a power
//! or logarithm of a function with no zero continues analytically, and branch cuts never arise.

use std::f64::consts::LOG2_E;

use super::{Ball, Mag};

#[derive(Clone, Debug)]
pub(crate) struct Disc {
    pub centre: Ball,
    pub reach: Mag,
    pub turn: Mag,
}

/// Outweighs the rounding of a few operations on doubles.
const SAFE: f64 = 1.0 + 1e-12;

/// An upper bound on e^x.
pub(crate) fn exp_above(x: f64) -> Mag {
    let bits = (x * LOG2_E + x.abs() * 1e-12).max(-1e17);
    if x.is_nan() || bits > 1e17 {
        return Mag::INFINITY;
    }
    Mag::from_f64((bits - bits.floor()).exp2() * SAFE).mul_pow2(bits.floor() as i64)
}

/// An upper bound on e^r - 1.
pub(crate) fn growth(r: Mag) -> Mag {
    match r.to_f64() {
        x if x < 1e-3 => r * Mag::from_f64(1.001),
        x if x < 40.0 => Mag::from_f64(x.exp_m1() * SAFE),
        x => exp_above(x),
    }
}

/// An upper bound on |log(1 + w)| for |w| at most `q`.
fn log_above(q: Mag) -> Mag {
    match q.to_f64() * SAFE {
        x if x < 1e-3 => q * Mag::from_f64(1.001),
        x if x < 1.0 => Mag::from_f64(-(-x).ln_1p() * SAFE),
        _ => Mag::INFINITY,
    }
}

impl Disc {
    /// Each radius is improved by what the other implies.
    pub fn new(centre: Ball, reach: Mag, turn: Mag) -> Disc {
        let reach = reach.min(centre.mag() * growth(turn));
        let turn =
            if reach.is_zero() { reach } else { turn.min(log_above(reach / centre.least())) };
        Disc { centre, reach, turn }
    }

    pub fn within(centre: Ball, reach: Mag) -> Disc {
        Disc::new(centre, reach, Mag::INFINITY)
    }

    pub fn constant(value: Ball) -> Disc {
        Disc { centre: value, reach: Mag::ZERO, turn: Mag::ZERO }
    }

    /// A ball, read as the complex disc of the same radius.
    pub fn of(ball: &Ball) -> Disc {
        Disc::within(Ball::exact(ball.mid().clone()), ball.rad())
    }

    /// The ball that, read as a complex disc, holds every value.
    pub fn ball(&self) -> Ball {
        self.centre.clone().widened(self.reach)
    }

    pub fn bound(&self) -> Mag {
        self.centre.mag() + self.reach
    }

    pub fn has_no_zero(&self) -> bool {
        self.turn.is_finite() && !self.centre.contains_zero()
    }

    /// The same radii about `value`: the function times a constant of modulus 1.
    pub fn about(&self, value: Ball) -> Disc {
        Disc { centre: value, ..*self }
    }

    // Each operation is given the `value` of its result at the centre.

    pub fn add(&self, other: &Disc, value: Ball) -> Disc {
        let (a, b) =
            if self.centre.mag() < other.centre.mag() { (other, self) } else { (self, other) };
        // a + b = a (1 + w), where |w| <= q.
        let q = b.bound() * (Mag::ONE + growth(a.turn)) / a.centre.least();
        let w = b.centre.mag() / a.centre.least();
        let mut turn = a.turn + (q + w).min(w * growth(a.turn + b.turn)) / Mag::ONE.less(q);
        // The image under exp of a disc of radius at most 1 is convex.
        let wider = a.turn.max(b.turn);
        if wider <= Mag::ONE && a.centre.sign().is_some() && a.centre.sign() == b.centre.sign() {
            turn = turn.min(wider);
        }
        Disc::new(value, a.reach + b.reach, if b.bound().is_zero() { a.turn } else { turn })
    }

    pub fn mul(&self, other: &Disc, value: Ball) -> Disc {
        let reach = self.centre.mag() * other.reach + other.bound() * self.reach;
        Disc::new(value, reach, self.turn + other.turn)
    }

    pub fn powi(&self, n: i32, value: Ball) -> Disc {
        let size = Mag::from_f64(n.into());
        match u64::try_from(n) {
            Ok(n @ 1..) => {
                Disc::new(value, size * self.reach * self.bound().powi(n - 1), size * self.turn)
            }
            _ => self.pow(size, value),
        }
    }

    /// Any power whose exponent is at most `size` in magnitude.
    pub fn pow(&self, size: Mag, value: Ball) -> Disc {
        Disc::new(value, Mag::INFINITY, size * self.turn)
    }

    pub fn times(&self, other: &Disc) -> Disc {
        self.mul(other, &self.centre * &other.centre)
    }

    pub fn square(&self) -> Disc {
        self.powi(2, self.centre.square())
    }

    pub fn recip(&self) -> Disc {
        self.powi(-1, self.centre.recip())
    }

    pub fn plus_one(&self) -> Disc {
        let one = Ball::from_i64(1, 8);
        self.add(&Disc::constant(one.clone()), &self.centre + &one)
    }

    /// The reach of a sine or cosine f, circular or hyperbolic, that has this `value`:
    /// |f(m + h) - f(m)| <= |f(m)| (cosh r - 1) + |f'(m)| sinh r, where |f'|^2 = |f^2 + `unit`|.
    pub fn addition_theorem(&self, value: &Ball, unit: i64) -> Mag {
        let slope = (&value.square() + &Ball::from_i64(unit, 8)).mag().sqrt();
        let sinh = |r: Mag| match r.to_f64() {
            x @ 1e-3..40.0 => Mag::from_f64(x.sinh() * SAFE),
            _ => growth(r),
        };
        value.mag() * sinh(self.reach.mul_pow2(-1)).powi(2).mul_pow2(1) + slope * sinh(self.reach)
    }

    /// How far log(1 +- exp(-2|u|)) moves.
    pub fn lesser_exponential(&self) -> Mag {
        let q = exp_above(-2.0 * self.centre.least().less(self.reach).to_f64());
        q * self.reach.mul_pow2(1).min(Mag::ONE) / Mag::ONE.less(q)
    }

    /// The reach of a function with this `slope`: the length of a path times the largest slope on
    /// it, for a path straight in u or in log u.
    pub fn by_slope(&self, slope: impl Fn(&Disc) -> Disc) -> Mag {
        let centre = self.centre.with_prec(64);
        let straight = self.reach * slope(&Disc::within(centre.clone(), self.reach)).bound();
        let spiral = Disc::new(centre, Mag::INFINITY, self.turn);
        straight.min(self.turn * slope(&spiral).times(&spiral).bound())
    }
}
