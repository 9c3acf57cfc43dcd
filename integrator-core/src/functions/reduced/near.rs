//! The series at 0 (DLMF 10.2, 10.8, 10.25, 10.31 and 8.19): an exponential times a few parts,
//! each a power of u, perhaps log u, and an entire series in u^2, or for E in u.

use rug::float::Constant;

use super::super::prelude::*;
use super::Reduced;
use crate::algebra::poly::Field;
use crate::expr::Family;
use crate::series::power;

pub(crate) struct Part {
    pub power: Scalar,
    pub has_log: bool,
    pub coefficients: Vec<Ball>,
}

impl Part {
    /// Bounds the terms from the `first` on, over v^`first`, where |v| is at most `most`. `count`
    /// must be the [`count`](Reduced::count) for that size.
    pub fn tail(&self, first: usize, count: usize, most: Mag) -> Mag {
        let last = self.coefficients[count].mag().mul_pow2(1);
        self.coefficients[first..count].iter().rev().fold(last, |sum, c| sum * most + c.mag())
    }
}

impl Reduced {
    /// The series are in this power of u.
    pub fn stride(&self) -> usize {
        if self.family == Family::E { 1 } else { 2 }
    }

    /// The parts are multiplied by exp of this times u.
    pub fn rate(&self) -> i64 {
        match self.family {
            Family::J | Family::Y => 0,
            Family::I => -1,
            Family::K | Family::E => 1,
        }
    }

    /// How many terms give `prec` bits where |u| is at most `most`. Each later one is at most half
    /// the one before.
    pub fn count(&self, most: Mag, prec: u32) -> usize {
        let (mut degree, mut bits) = (0, 0.0);
        while bits > -f64::from(prec) {
            degree += 1;
            bits += most.log2() - (degree as f64).log2();
        }
        degree / self.stride()
            + 3
            + if self.is_entire() { 0 } else { self.nu.abs().ceil() as usize }
    }

    /// The parts, with more than `count` coefficients each.
    pub fn parts(&self, count: usize, prec: u32) -> Rc<Vec<Part>> {
        let mut known = self.parts.borrow_mut();
        let kept = known.get(&prec).filter(|parts| parts[0].coefficients.len() > count).cloned();
        kept.unwrap_or_else(|| {
            let length = count + count / 2 + 8;
            let parts = Rc::new(match self.family {
                Family::J | Family::I => {
                    vec![part(Scalar::zero(), self.terms(1, Ball::from_i64(1, prec), length))]
                }
                Family::Y | Family::K => self.second_kind(length, prec),
                Family::E => self.exponential_integral(length, prec),
            });
            known.insert(prec, parts.clone());
            parts
        })
    }

    fn whole_order(&self) -> Option<i64> {
        self.order.exact().filter(|n| n.is_integer())?.numer().to_i64()
    }

    /// `first` times the coefficients (±1/4)^k / (k! (1 + sign ν)_k), as far as they are finite.
    fn terms(&self, sign: i64, first: Ball, length: usize) -> Vec<Ball> {
        let (prec, four) = (first.prec(), if self.is_wave() { -4 } else { 4 });
        let mut terms = vec![first];
        for k in 1..length as i64 {
            let (last, divisor) = (&terms[terms.len() - 1], self.linear(sign, k));
            terms.push(match divisor.is_zero() || last.is_zero() {
                true => Ball::zero(prec),
                false => (last / &divisor.to_ball(prec)).div_i64(four * k),
            });
        }
        terms
    }

    fn second_kind(&self, length: usize, prec: u32) -> Vec<Part> {
        let (pi, two) = (Ball::pi(prec), Ball::from_i64(2, prec));
        let factor = if self.is_wave() { -&pi.recip() } else { two.recip() };
        let first = |sign: i64| {
            let order = self.linear(sign, 0);
            &(&factor * &order.to_ball(prec).apply(Func::Gamma)) * &power(&two, &order)
        };
        let singular = || part(self.order.neg(), self.terms(-1, first(1), length));
        let Some(n) = self.whole_order() else {
            let is_half = self.linear(2, 0).exact().is_some_and(Rational::is_integer);
            let first = match self.family {
                Family::Y if is_half => return vec![singular()],
                Family::Y => &first(-1) * &(&self.order.to_ball(prec) * &pi).cos(),
                _ => first(-1),
            };
            return vec![singular(), part(self.order.clone(), self.terms(1, first, length))];
        };
        let sign = if self.family == Family::K && n % 2 == 1 { -1 } else { 1 };
        let first = (1..=n).fold(factor.mul_i64(sign), |first, k| first.div_i64(2 * k));
        let regular = self.terms(1, first, length);
        // ψ(k + 1) + ψ(n + k + 1) + 2 log 2.
        let mut weight = &(&digamma(1, prec) + &digamma(n + 1, prec)) + &two.log().mul_pow2(1);
        let weighted = regular.iter().zip(1..).map(|(c, k)| {
            let product = c * &weight;
            weight = &weight + &Ball::from_i64(n + 2 * k, prec).div_i64(k).div_i64(n + k);
            product
        });
        let weighted = part(self.order.clone(), weighted.collect());
        let logarithmic = part(self.order.clone(), regular.iter().map(|c| c.mul_i64(-2)).collect());
        let others = [weighted, Part { has_log: true, ..logarithmic }];
        (n > 0).then(singular).into_iter().chain(others).collect()
    }

    fn exponential_integral(&self, length: usize, prec: u32) -> Vec<Part> {
        let (mut term, mut regular) = (Ball::from_i64(-1, prec), Vec::new());
        let mut logarithmic = None;
        for k in 1..=length as i64 {
            let divisor = self.linear(-1, k);
            regular.push(match divisor.is_zero() {
                true => -&(&*logarithmic.insert(term.clone()) * &digamma(k, prec)),
                false => &term / &divisor.to_ball(prec),
            });
            term = term.div_i64(-k);
        }
        let has_log = logarithmic.is_some();
        let mut single = vec![Ball::zero(prec); length];
        single[0] =
            logarithmic.unwrap_or_else(|| self.linear(-1, 1).to_ball(prec).apply(Func::Gamma));
        vec![part(Scalar::zero(), regular), Part { has_log, ..part(self.linear(1, -1), single) }]
    }

    /// The value at u > 0, as far as it is left by working at `prec` bits.
    pub(super) fn near_value(&self, u: &Float, prec: u32) -> Ball {
        let u = Ball::exact(u.clone()).with_prec(prec);
        let (v, count) = (u.powi(self.stride() as i64), self.count(u.mag(), prec));
        let value = |part: &Part| {
            let rest = Ball::zero(prec).widened(part.tail(count, count, v.mag()));
            let sum = part.coefficients[..count]
                .iter()
                .rev()
                .fold(rest, |sum, c| if sum.is_zero() { c.clone() } else { &(&sum * &v) + c });
            let sum = &sum * &power(&u, &part.power);
            if part.has_log { &sum * &u.log() } else { sum }
        };
        let parts = self.parts(count, prec);
        let sum = parts.iter().fold(Ball::zero(prec), |sum, part| &sum + &value(part));
        &sum * &u.mul_i64(self.rate()).exp()
    }
}

fn part(power: Scalar, coefficients: Vec<Ball>) -> Part {
    Part { power, has_log: false, coefficients }
}

fn digamma(n: i64, prec: u32) -> Ball {
    let at_one = -&Ball::rounded(prec, Constant::Euler, Mag::ZERO);
    (1..n).fold(at_one, |sum, k| &sum + &Ball::from_i64(k, prec).recip())
}
