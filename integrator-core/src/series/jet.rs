//! Truncated Taylor series with ball coefficients.
//!
//! Each function follows from its differential equation, one coefficient at a time. Only field
//! operations and [`Disc`] bounds are used, so a wide ball for the point gives bounds that hold on
//! the complex disc of the same radius.

use super::power;
use crate::algebra::poly::Scalar;
use crate::number::{Ball, Disc};

/// The coefficients from the constant one up. Those left out at the end are zero.
#[derive(Clone, Debug)]
pub(crate) struct Jet(pub Vec<Ball>);

/// The sum over j >= `from` of a[j] b[k - j].
pub(crate) fn convolve(a: &[Ball], b: &[Ball], k: usize, from: usize) -> Ball {
    let range = from.max((k + 1).saturating_sub(b.len()))..a.len().min(k + 1);
    let products = range.filter(|&j| !a[j].is_zero()).map(|j| &a[j] * &b[k - j]);
    products.reduce(|sum, product| &sum + &product).unwrap_or_else(|| Ball::zero(b[0].prec()))
}

impl Jet {
    pub fn variable(at: Ball) -> Jet {
        let one = Ball::from_i64(1, at.prec());
        Jet(vec![at, one])
    }

    pub fn get(&self, k: usize) -> Ball {
        self.0.get(k).cloned().unwrap_or_else(|| Ball::zero(self.0[0].prec()))
    }

    pub fn map(&self, f: impl Fn(&Ball) -> Ball) -> Jet {
        Jet(self.0.iter().map(f).collect())
    }

    pub fn add(&self, other: &Jet) -> Jet {
        let (short, long) =
            if self.0.len() < other.0.len() { (self, other) } else { (other, self) };
        let sum = |(k, c): (usize, &Ball)| short.0.get(k).map_or_else(|| c.clone(), |d| c + d);
        Jet(long.0.iter().enumerate().map(sum).collect())
    }

    pub fn mul(&self, other: &Jet, n: usize) -> Jet {
        let length = n.min(self.0.len() + other.0.len() - 1);
        Jet((0..length).map(|k| convolve(&self.0, &other.0, k, 0)).collect())
    }

    /// The series that starts at `first` and goes on by `next`.
    fn recurrence(first: Ball, n: usize, mut next: impl FnMut(&[Ball], usize) -> Ball) -> Jet {
        let mut y = vec![first];
        for k in 1..n {
            y.push(next(&y, k));
        }
        Jet(y)
    }

    /// k times the kth coefficient.
    fn rates(&self) -> Vec<Ball> {
        self.0.iter().zip(0..).map(|(c, k)| c.mul_i64(k)).collect()
    }

    pub fn recip(&self, n: usize) -> Jet {
        let factor = -&self.0[0].recip();
        Jet::recurrence(-&factor, n, |y, k| &convolve(&self.0, y, k, 1) * &factor)
    }

    pub fn powi(&self, exponent: u32, n: usize) -> Jet {
        (0..exponent.ilog2()).rev().fold(self.clone(), |power, bit| {
            let square = power.mul(&power, n);
            if (exponent >> bit) & 1 == 1 { square.mul(self, n) } else { square }
        })
    }

    /// From u y' = a u' y.
    pub fn pow(&self, exponent: &Scalar, n: usize) -> Jet {
        let (base, a) = (Disc::of(&self.0[0]), exponent.to_ball(self.0[0].prec()));
        let first = base.pow(a.mag(), power(&base.centre, exponent)).ball();
        let (rates, inverse, next) = (self.rates(), self.0[0].recip(), &a + &Ball::from_i64(1, 8));
        Jet::recurrence(first, n, |y, k| {
            let factor = |j: usize| &(&rates[j] * &next).div_i64(k as i64) - &self.0[j];
            let terms = (1..rates.len().min(k + 1)).map(|j| &factor(j) * &y[k - j]);
            &terms.fold(Ball::zero(a.prec()), |sum, term| &sum + &term) * &inverse
        })
    }

    /// The power series with these `coefficients`, from the linear one up, at this series less its
    /// constant term.
    pub fn substituted(&self, coefficients: Vec<Ball>, prec: u32, n: usize) -> Jet {
        let mut shift = self.clone();
        shift.0[0] = Ball::zero(prec);
        let horner = |sum: Jet, c: Ball| shift.mul(&sum.add(&Jet(vec![c])), n);
        coefficients.into_iter().rev().fold(Jet(vec![Ball::zero(prec)]), horner)
    }

    /// The function y of this series u that starts at `value`, from y' = s u'. `slope` gives
    /// coefficient k of s, from those of y up to k.
    pub fn solve(
        &self,
        value: Ball,
        n: usize,
        mut slope: impl FnMut(&[Ball], usize) -> Ball,
    ) -> Jet {
        let (rates, mut slopes) = (self.rates(), Vec::new());
        Jet::recurrence(value, n, |y, k| {
            slopes.push(slope(y, k - 1));
            convolve(&rates, &slopes, k, 1).div_i64(k as i64)
        })
    }

    /// The same, where the `slope` is known in advance.
    pub fn integral(&self, value: Ball, slope: &Jet, n: usize) -> Jet {
        self.solve(value, n, |_, k| slope.get(k))
    }

    /// The function with y'' = `sign` y, this `value` and this `slope`.
    pub fn harmonic(&self, value: Ball, slope: Ball, sign: i64, n: usize) -> Jet {
        let rates = self.rates();
        self.solve(value, n, |y, k| match k {
            0 => slope.clone(),
            _ => convolve(&rates, y, k, 1).div_i64(sign * k as i64),
        })
    }

    /// 1 + u^2
    pub fn square_plus_one(&self, n: usize) -> Jet {
        self.mul(self, n).add(&Jet(vec![Ball::from_i64(1, self.0[0].prec())]))
    }
}
