//! The scale on which growth is measured as X tends to infinity.
//!
//! A monomial is X^a (log X)^b (log log X)^c ... exp(E), where E is a sum of multiples of monomials
//! that tend to infinity. Any two are ordered by the leading term of the logarithm of their ratio.
//! Derivatives are taken with respect to log X, and a zone is all X from 2^k on.

use std::cmp::Ordering;
use std::f64::consts::LN_2;
use std::rc::Rc;

use rug::Rational;

use super::power;
use crate::algebra::poly::{Field, Scalar};
use crate::number::{Ball, Mag, exp_above};

#[derive(Clone, Debug, Default)]
pub(crate) struct Monomial {
    /// The powers of X and of its iterated logarithms, with no zeros at the end.
    powers: Rc<[Scalar]>,
    exponent: Sum,
}

/// A linear combination of distinct monomials, largest first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sum(pub Vec<(Scalar, Monomial)>);

/// The sign of a coefficient or power; one that cannot be told from zero is zero.
fn sign(value: &Scalar) -> Ordering {
    value.sign().unwrap_or(Ordering::Equal)
}

fn compare(a: &Scalar, b: &Scalar) -> Ordering {
    a.exact().zip(b.exact()).map_or_else(|| sign(&a.sub(b)), |(a, b)| a.cmp(b))
}

impl Sum {
    pub fn new(items: impl IntoIterator<Item = (Scalar, Monomial)>) -> Sum {
        let mut items: Vec<_> = items.into_iter().collect();
        items.sort_by(|a, b| b.1.compare(&a.1));
        items.dedup_by(|next, kept| {
            let same = next.1.compare(&kept.1).is_eq();
            if same {
                kept.0 = kept.0.add(&next.0);
            }
            same
        });
        items.retain(|item| sign(&item.0).is_ne());
        Sum(items)
    }

    pub fn add(&self, other: &Sum) -> Sum {
        Sum::new(self.0.iter().chain(&other.0).cloned())
    }

    pub fn scaled(&self, factor: &Scalar) -> Sum {
        Sum::new(self.0.iter().map(|(c, m)| (c.mul(factor), m.clone())))
    }

    pub fn neg(&self) -> Sum {
        Sum(self.0.iter().map(|(c, m)| (c.neg(), m.clone())).collect())
    }

    /// The sign for large X.
    pub fn sign(&self) -> Ordering {
        self.0.first().map_or(Ordering::Equal, |(c, _)| sign(c))
    }

    pub fn coefficient(&self, monomial: &Monomial) -> Scalar {
        self.0
            .iter()
            .find(|(_, m)| m.compare(monomial).is_eq())
            .map_or(Scalar::zero(), |(c, _)| c.clone())
    }

    pub fn derivative(&self) -> Sum {
        let term = |(c, m): &(Scalar, Monomial)| {
            m.rate().0.iter().map(|(d, n)| (c.mul(d), m.mul(n))).collect::<Vec<_>>()
        };
        Sum::new(self.0.iter().flat_map(term))
    }

    pub fn at(&self, x: &Ball) -> Ball {
        let term = |(c, m): &(Scalar, Monomial)| &c.to_ball(x.prec()) * &m.at(x);
        self.0.iter().map(term).fold(Ball::zero(x.prec()), |sum, term| &sum + &term)
    }
}

impl Monomial {
    fn new(mut powers: Vec<Scalar>, exponent: Sum) -> Monomial {
        while powers.pop_if(|last| sign(last).is_eq()).is_some() {}
        Monomial { powers: powers.into(), exponent }
    }

    pub fn one() -> Monomial {
        Monomial::default()
    }

    /// A power of X after `depth` logarithms.
    pub fn logarithm(depth: usize, power: Scalar) -> Monomial {
        Monomial::new(
            std::iter::repeat_n(Scalar::zero(), depth).chain([power]).collect(),
            Sum::default(),
        )
    }

    pub fn x_to(power: i64) -> Monomial {
        Monomial::logarithm(0, Scalar::from_i64(power))
    }

    /// The derivative of the logarithm of the logarithm of this `depth`.
    fn logarithm_rate(depth: usize) -> Monomial {
        let powers = (0..=depth).map(|j| Scalar::from_i64(if j == 0 { 0 } else { -1 }));
        Monomial::new(powers.collect(), Sum::default())
    }

    /// The power of X after `depth` logarithms.
    pub fn power(&self, depth: usize) -> Scalar {
        self.powers.get(depth).cloned().unwrap_or_else(Scalar::zero)
    }

    /// One more than the deepest logarithm outside the exponent.
    pub fn depth(&self) -> usize {
        self.powers.len()
    }

    pub fn is_exponential(&self) -> bool {
        !self.exponent.0.is_empty()
    }

    /// Whether the derivative of the exponent has several terms, which multiply without end when
    /// this is integrated by parts.
    pub fn is_compound(&self) -> bool {
        self.exponent.derivative().0.len() > 1
    }

    /// The least n for which this is a whole power of X^(1/n).
    pub fn sheets(&self) -> Option<u32> {
        match &self.powers[..] {
            _ if self.is_exponential() => None,
            [] => Some(1),
            [power] => power.exact()?.denom().to_u32(),
            _ => None,
        }
    }

    pub fn mul(&self, other: &Monomial) -> Monomial {
        let sum = |j: usize| match (self.powers.get(j), other.powers.get(j)) {
            (Some(a), Some(b)) => a.add(b),
            (a, b) => a.or(b).cloned().unwrap_or_else(Scalar::zero),
        };
        Monomial::new(
            (0..self.depth().max(other.depth())).map(sum).collect(),
            self.exponent.add(&other.exponent),
        )
    }

    pub fn div(&self, other: &Monomial) -> Monomial {
        self.mul(&Monomial {
            powers: other.powers.iter().map(Field::neg).collect(),
            exponent: other.exponent.neg(),
        })
    }

    pub fn pow(&self, power: &Scalar) -> Monomial {
        Monomial::new(
            self.powers.iter().map(|p| p.mul(power)).collect(),
            self.exponent.scaled(power),
        )
    }

    pub fn log(&self) -> Sum {
        let logs = self
            .powers
            .iter()
            .zip(1..)
            .map(|(p, j)| (p.clone(), Monomial::logarithm(j, Scalar::one())));
        Sum::new(logs.chain(self.exponent.0.iter().cloned()))
    }

    /// The exponential of a sum of large monomials.
    pub fn exp(sum: &Sum) -> Monomial {
        sum.0.iter().fold(Monomial::one(), |product, (c, m)| {
            let depth = m.depth().saturating_sub(1);
            let is_logarithm =
                depth > 0 && m.compare(&Monomial::logarithm(depth, Scalar::one())).is_eq();
            product.mul(&match is_logarithm {
                true => Monomial::logarithm(depth - 1, c.clone()),
                false => Monomial::new(Vec::new(), Sum(vec![(c.clone(), m.clone())])),
            })
        })
    }

    /// The derivative of the logarithm.
    pub fn rate(&self) -> Sum {
        let logs =
            self.powers.iter().enumerate().map(|(j, p)| (p.clone(), Monomial::logarithm_rate(j)));
        Sum::new(logs.chain(self.exponent.derivative().0))
    }

    /// Which is the larger for large X.
    pub fn compare(&self, other: &Monomial) -> Ordering {
        let at = |j: usize| match (self.powers.get(j), other.powers.get(j)) {
            (Some(a), Some(b)) => compare(a, b),
            (Some(a), None) => sign(a),
            (None, b) => b.map_or(Ordering::Equal, sign).reverse(),
        };
        let first = (0..self.depth().max(other.depth()))
            .map(|j| (j, at(j)))
            .find(|(_, order)| order.is_ne());
        if !self.is_exponential() && !other.is_exponential() {
            return first.map_or(Ordering::Equal, |(_, order)| order);
        }
        let difference = self.exponent.add(&other.exponent.neg());
        let outweighs = |j: usize| {
            let log = Monomial::logarithm(j + 1, Scalar::one());
            difference.0.first().is_none_or(|(_, lead)| log.compare(lead).is_gt())
        };
        first.filter(|&(j, _)| outweighs(j)).map_or_else(|| difference.sign(), |(_, order)| order)
    }

    /// `Less` if this tends to zero, `Greater` if to infinity.
    pub fn trend(&self) -> Ordering {
        self.compare(&Monomial::one())
    }

    pub fn at(&self, x: &Ball) -> Ball {
        let (mut product, mut base) = (self.exponent.at(x).exp(), x.clone());
        for (j, exponent) in self.powers.iter().enumerate() {
            if j > 0 {
                base = base.log();
            }
            product = &product * &power(&base, exponent);
        }
        product
    }

    /// An upper bound on the logarithm at X = 2^k; NaN unless every logarithm in it is positive.
    pub fn log_at(&self, k: i64) -> f64 {
        let logs = std::iter::successors(Some(k as f64 * LN_2), |&l| {
            Some(if l > 0.0 { l.ln() } else { f64::NAN })
        });
        let powers = self.powers.iter().zip(logs).map(|(p, log)| p.to_f64() * log);
        // The terms of the exponent are scaled by the largest, which may be past any double.
        let sizes: Vec<_> = self
            .exponent
            .0
            .iter()
            .map(|(c, m)| (c.to_ball(53), m.log_at(k).clamp(-1e300, 1e300)))
            .collect();
        let size = |(c, log): &(Ball, f64)| c.mag().log2() * LN_2 + log;
        let top = sizes.iter().map(size).fold(0.0, f64::max);
        let share = |item: &(Ball, f64)| {
            (size(item) - top).exp() * if item.0.is_negative() { -1.0 + 1e-6 } else { 1.0 + 1e-6 }
        };
        powers.map(|part| part + 1e-12 * part.abs()).sum::<f64>()
            + sizes.iter().map(share).sum::<f64>() * top.exp()
    }

    /// An upper bound from X = 2^k on; infinite unless this can be shown to be bounded there.
    pub fn most(&self, k: i64) -> Mag {
        match (self.is_exponential(), &self.powers[..]) {
            (false, []) => return Mag::ONE,
            (false, [a]) if sign(a).is_lt() => return exp_above(self.log_at(k)),
            // X^a log^b X peaks where log X = -b/a.
            (false, [a, b]) if k > 0 && sign(a).is_lt() && sign(b).is_gt() => {
                let (a, b) = (a.to_f64(), b.to_f64());
                let log = (-b / a).max(k as f64 * LN_2);
                return exp_above(a * log + b * log.ln());
            }
            _ => {}
        }
        // It falls if the leading term of its rate outweighs all the positive ones.
        let rate = self.rate();
        let Some((lead, largest)) = rate.0.first().filter(|_| rate.sign().is_lt()) else {
            return Mag::INFINITY;
        };
        let rising = rate.0.iter().filter(|(c, _)| sign(c).is_gt());
        let against = rising
            .fold(Mag::ZERO, |sum, (c, m)| sum + c.to_ball(53).mag() * m.div(largest).most(k));
        if against <= lead.to_ball(53).least() { exp_above(self.log_at(k)) } else { Mag::INFINITY }
    }

    /// The first depth of logarithm in which, as the variable, this is not of the order of
    /// 1/variable; this with respect to the logarithm of that variable; and the power of it that
    /// this resembles, infinite if it is faster than any.
    fn as_power(&self) -> (usize, Monomial, f64) {
        let mut depth = 0;
        loop {
            let weighted = self.div(&Monomial::logarithm_rate(depth));
            let power = weighted.log().0.first().map_or(Some(0.0), |(c, lead)| {
                match lead.compare(&Monomial::logarithm(depth + 1, Scalar::one())) {
                    Ordering::Greater => Some(f64::INFINITY.copysign(c.to_f64())),
                    Ordering::Equal => Some(c.to_f64().abs().max(1e-300).copysign(c.to_f64())),
                    Ordering::Less => None,
                }
            });
            if let Some(power) = power {
                return (depth, weighted, power);
            }
            depth += 1;
        }
    }

    pub fn is_integrable(&self) -> bool {
        self.as_power().2 < 0.0
    }

    /// An upper bound on the integral over log X from X = 2^k on, by comparison with a power.
    pub fn integral_bound(&self, k: i64) -> Mag {
        let (depth, weighted, power) = self.as_power();
        if power >= 0.0 {
            return Mag::INFINITY;
        }
        let slower = (power / 2.0).max(-1.0);
        let majorant = Monomial::logarithm(
            depth,
            Scalar::Exact(Rational::from_f64(slower).unwrap_or_default()),
        );
        weighted.div(&majorant).most(k) * exp_above(majorant.log_at(k)) / Mag::from_f64(slower)
    }

    /// The monomial of an antiderivative that has no leading term of the usual kind: that of 1 is
    /// log X, that of 1/log X is log log X, and so on.
    pub fn logarithmic_primitive(&self) -> Option<Monomial> {
        let depth = self.depth().saturating_sub(1);
        self.compare(&Monomial::logarithm_rate(depth))
            .is_eq()
            .then(|| Monomial::logarithm(depth + 1, Scalar::one()))
    }
}
