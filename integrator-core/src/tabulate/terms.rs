//! Integrates the series at one side of a landmark, and finds how far the form in doubles holds.
//!
//! The integral of y^(b-1) log(y)^k is y^b times a polynomial in log y, or log(y)^(k+1)/(k+1) if
//! b is 0. Monomials whose powers differ by integers, with the same logarithm, make one [`Term`].

use rug::Float;
use rug::ops::Pow;

use super::{Series, Term};
use crate::number::Mag;

/// A piece that is clipped to two adjacent doubles cancels 53 bits of its two values.
const BITS: u32 = 192;
/// Monomials in a term: its lead and the rest.
const LENGTH: usize = 13;
/// log2 of the shares of f that may be dropped, held in plain doubles, and cancelled among leads.
const SHARES: [f64; 3] = [-57.0, -2.0, 8.0];
/// A series that is not usable this many binades inside its own radius is given up.
const BINADES: usize = 100;

/// `coefficient * y^power * log(y)^logs`.
#[derive(Clone)]
struct Monomial {
    coefficient: Float,
    power: Float,
    logs: u32,
}

/// The monomials of one term, the dominant first, each with its distance from that one.
type Group = Vec<(usize, Monomial)>;

pub(super) struct Primitive {
    integrand: Vec<Monomial>,
    groups: Vec<Group>,
    tail: bool,
}

impl Monomial {
    /// log2 of the size at y = 2^at, and the sign.
    fn rough(&self, at: f64) -> (f64, f64) {
        let log = at * std::f64::consts::LN_2;
        let factor = log.powi(self.logs as i32) * if self.coefficient < 0 { -1.0 } else { 1.0 };
        let size = Mag::above(&self.coefficient).log2() + self.power.to_f64() * at;
        (size + factor.abs().log2(), factor.signum())
    }

    /// log2 of a bound on the derivative at y = 2^at.
    fn slope(&self, at: f64) -> f64 {
        let (power, logs, log) =
            (self.power.to_f64(), f64::from(self.logs), (0.7 * at.abs()).max(1.0));
        let factor = (power.abs() + logs / log).log2() + logs * log.log2();
        Mag::above(&self.coefficient).log2() + (power - 1.0) * at + factor
    }

    fn integral(&self) -> Vec<Monomial> {
        let power = Float::with_val(BITS, &self.power + 1u32);
        let mut coefficient = Float::with_val(BITS, &self.coefficient);
        if power.is_zero() {
            let logs = self.logs + 1;
            return vec![Monomial { coefficient: coefficient / logs, power, logs }];
        }
        let by_parts = |logs: u32| {
            coefficient /= &power;
            let monomial =
                Monomial { coefficient: coefficient.clone(), power: power.clone(), logs };
            coefficient *= -f64::from(logs);
            monomial
        };
        (0..=self.logs).rev().map(by_parts).collect()
    }
}

impl Primitive {
    pub fn new(series: &Series, tail: bool) -> Primitive {
        let step = if tail { -1 } else { 1 };
        let mut integrand = Vec::new();
        for term in &series.terms {
            for (c, j) in term.coefficients.iter().zip(0..).filter(|(c, _)| !c.is_zero()) {
                let power = Float::with_val(BITS, &term.power + step * j);
                integrand.push(Monomial { coefficient: c.clone(), power, logs: term.logs });
            }
        }
        let mut monomials: Vec<Monomial> = integrand.iter().flat_map(Monomial::integral).collect();
        monomials.sort_by(|a, b| {
            if tail { b.power.total_cmp(&a.power) } else { a.power.total_cmp(&b.power) }
        });
        let mut groups: Vec<Group> = Vec::new();
        for monomial in monomials {
            let distance = |lead: &Monomial| {
                let gap = Float::with_val(BITS, &monomial.power - &lead.power).abs();
                let whole = gap.to_f64().round();
                (lead.logs == monomial.logs && (gap - whole).abs() < 1e-28)
                    .then_some(whole as usize)
            };
            match groups.iter_mut().find_map(|group| Some((distance(&group[0].1)?, group))) {
                Some((distance, group)) => match group.last_mut() {
                    Some((last, same)) if *last == distance => {
                        same.coefficient += monomial.coefficient
                    }
                    _ => group.push((distance, monomial)),
                },
                None => groups.push(vec![(0, monomial)]),
            }
        }
        Primitive { integrand, groups, tail }
    }

    /// The power of y that f follows near the point.
    pub fn power(&self) -> f64 {
        self.groups.first().map_or(0.0, |group| group[0].1.power.to_f64() - 1.0)
    }

    /// log2 |f| at y = 2^at, and the sign of f.
    pub fn rough(&self, at: f64) -> (f64, f64) {
        let parts: Vec<(f64, f64)> = self.integrand.iter().map(|m| m.rough(at)).collect();
        let top = parts.iter().fold(f64::MIN, |top, part| top.max(part.0));
        let sum: f64 = parts.iter().map(|(size, sign)| sign * (size - top).exp2()).sum();
        (top + sum.abs().log2(), if sum == 0.0 { 0.0 } else { sum.signum() })
    }

    /// log2 of the distance, from 2^start towards the point, at which the terms become accurate.
    pub fn radius(&self, start: f64) -> Option<f64> {
        let step = if self.tail { 0.25 } else { -0.25 };
        (0..4 * BINADES).map(|n| start + step * n as f64).find(|&at| self.holds(at))
    }

    fn holds(&self, at: f64) -> bool {
        let (size, mut shares) = (self.rough(at).0, [0.0; 3]);
        for (distance, monomial) in self.groups.iter().flatten() {
            let class = match distance {
                0 => 2,
                1..LENGTH => 1,
                _ => 0,
            };
            shares[class] += (monomial.slope(at) - size).exp2();
        }
        shares.iter().zip(SHARES).all(|(share, most)| share.log2() <= most)
    }

    /// The antiderivative at a positive, finite y.
    pub fn at(&self, y: &Float) -> Float {
        let y = Float::with_val(BITS, y);
        let (log, t) = (y.clone().ln(), if self.tail { y.clone().recip() } else { y.clone() });
        let mut sum = Float::new(BITS);
        for group in &self.groups {
            let part = |(j, m): &(usize, Monomial)| t.clone().pow(*j as u32) * &m.coefficient;
            let series = group.iter().map(part).fold(Float::new(BITS), |sum, part| sum + part);
            let lead = &group[0].1;
            sum += series * y.clone().pow(&lead.power) * log.clone().pow(lead.logs);
        }
        sum
    }

    /// The terms, in t = y / 2^unit or its reciprocal, less those that are not felt even at
    /// the edge of the zone, y = 2^reach.
    pub fn terms(&self, unit: i32, reach: f64) -> Vec<Term> {
        let term = |group: &Group| {
            let step = if self.tail { -unit } else { unit };
            let scaled =
                |(j, m): &(usize, Monomial)| (*j, m.coefficient.clone() << (*j as i32 * step));
            let kept: Vec<(usize, Float)> =
                group.iter().filter(|(j, _)| *j < LENGTH).map(scaled).collect();
            let exponent = kept.iter().filter_map(|(_, c)| c.get_exp()).max().unwrap_or(0);
            let mut rest = [0.0; LENGTH - 1];
            kept[1..].iter().for_each(|(j, c)| rest[j - 1] = (c.clone() >> exponent).to_f64());
            let (lead, first) = (split(kept[0].1.clone() >> exponent), &group[0].1);
            Term { power: split(first.power.clone()), logs: first.logs, exponent, lead, rest }
        };
        let felt = self.rough(reach).0 - 66.0;
        let is_felt = |group: &&Group| group.iter().any(|(_, m)| m.slope(reach) > felt);
        self.groups.iter().filter(is_felt).map(term).collect()
    }
}

/// `value` as a sum of doubles.
pub fn split<const N: usize>(mut value: Float) -> [f64; N] {
    std::array::from_fn(|_| {
        let part = value.to_f64();
        value -= part;
        part
    })
}
