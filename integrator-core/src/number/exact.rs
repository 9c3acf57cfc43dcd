//! Exact numbers: the fraction that a ball stands for, and the part of a root that is rational.

use rug::ops::Pow;
use rug::{Float, Integer, Rational};

use super::{Ball, Mag};

impl Ball {
    /// The fraction in this ball, if it is not zero and its denominator is too small for it to be
    /// there by chance.
    pub(crate) fn fraction(&self) -> Option<Rational> {
        // No fraction that its bits could show is as large or as small as some balls.
        self.mid().get_exp().filter(|exp| exp.unsigned_abs() < self.prec())?;
        let guess = convergent(&self.mid().to_rational()?, self.rad());
        let chance = Mag::pow2(2 * i64::from(guess.denom().significant_bits())) * self.rad();
        (chance < Mag::pow2(-24) && guess != 0).then_some(guess)
    }
}

/// The first convergent of the continued fraction of `value` that is `within` so much of it.
pub(crate) fn convergent(value: &Rational, within: Mag) -> Rational {
    let size = |n: &Integer| Mag::above(&Float::with_val(53, n));
    let (mut a, mut b) = (value.numer().clone(), value.denom().clone());
    let (mut older, mut last) = ([0, 1].map(Integer::from), [1, 0].map(Integer::from));
    loop {
        // The remainder is the error of the convergent, times both denominators.
        let (quotient, rest) = a.div_rem_floor(b.clone());
        older.iter_mut().zip(&last).for_each(|(old, new)| *old += &quotient * new);
        std::mem::swap(&mut older, &mut last);
        if rest == 0 || size(&rest) <= within * size(value.denom()) * size(&last[1]) {
            let [top, bottom] = last;
            return (top, bottom).into();
        }
        (a, b) = (b, rest);
    }
}

/// The pair `(r, d)` with `value = r^n d`, for a value that is not negative. Powers are found by
/// trial division, so `d` can keep that of a large prime; it is 1 if the value is an nth power.
pub(crate) fn split_power(value: &Rational, n: u32) -> (Rational, Integer) {
    const LARGEST_DIVISOR: u32 = 10_000;
    let split = |mut rest: Integer| {
        let (mut outside, mut inside) = (Integer::from(1), Integer::from(1));
        let mut divisors = 2..LARGEST_DIVISOR;
        while rest.clone().root(n).pow(n) != rest {
            let Some(p) = divisors.find(|&p| rest.is_divisible_u(p)).map(Integer::from) else {
                return (outside, inside * rest);
            };
            let count = rest.remove_factor_mut(&p);
            outside *= p.clone().pow(count / n);
            inside *= p.pow(count % n);
        }
        (outside * rest.root(n), inside)
    };
    let ((above, upper), (below, lower)) =
        (split(value.numer().clone()), split(value.denom().clone()));
    let (cleared, lowered) = split(lower.clone().pow(n - 1));
    (Rational::from((above * cleared, below * lower)), upper * lowered)
}
