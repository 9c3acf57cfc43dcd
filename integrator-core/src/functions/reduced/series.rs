//! Generalised series, where the argument tends to 0, to another limit or to infinity.

use super::super::cos::Cos;
use super::super::exp::Exp;
use super::super::log::Log;
use super::super::prelude::*;
use super::super::sin::Sin;
use super::{Reduced, rounded_up};
use crate::algebra::poly::Field;
use crate::expr::Family;

impl Reduced {
    pub(super) fn expansion(&self, zone: &Zone<'_>, u: &Series) -> Outcome {
        match u.limit(zone.prec) {
            _ if u.is_zero() => {
                let value = Some(self.at(&Ball::zero(zone.prec))).filter(Ball::is_finite);
                value.map(Series::constant).ok_or(NOT_REAL)
            }
            Some((limit, _)) if limit.is_zero() => self.near_series(zone, u),
            Some((limit, _)) if limit.is_negative() && !self.is_entire() => Err(NOT_REAL),
            _ => {
                let reach = |limit: &Ball| {
                    let share = limit.to_f64() / (4.0 + self.steepness());
                    Some(match self.family {
                        Family::J => 2.0,
                        Family::Y => share.min(2.0),
                        Family::I => share.max(1.0),
                        Family::K | Family::E => share,
                    })
                };
                self.compose(zone, u, reach, || self.far_series(zone, u))
            }
        }
    }

    fn near_series(&self, zone: &Zone<'_>, u: &Series) -> Outcome {
        let most = zone.most(u);
        if !self.is_entire() && zone.sign(u)? < 0 {
            return Err(NOT_REAL);
        }
        if most > Mag::ONE {
            return Err(Fail::Wide);
        }
        let (v, count) = (zone.powi(u, self.stride() as i32)?, self.count(most, 32) + zone.order);
        let mut sum = Series::default();
        for part in self.parts(count, rounded_up(zone.prec)).iter() {
            let size = most.powi(self.stride() as u64);
            let coefficients =
                |n: usize| (part.coefficients[..n].to_vec(), part.tail(n, count, size));
            let mut term = zone.power_series(&v, coefficients, Some(1))?;
            if !part.power.is_zero() {
                term = zone.mul(&term, &zone.pow(u, &part.power)?)?;
            }
            if part.has_log {
                term = zone.mul(&term, &Log.series(zone, u)?)?;
            }
            sum = zone.add(&sum, &term)?;
        }
        match self.rate() {
            0 => Ok(sum),
            rate => zone.mul(&sum, &Exp.series(zone, &u.signed(rate as i32))?),
        }
    }

    fn far_series(&self, zone: &Zone<'_>, u: &Series) -> Outcome {
        if zone.sign(u)? < 0 {
            let (v, prec) = (u.neg(), zone.prec);
            return match self.family {
                Family::J => self.far_series(zone, &v),
                Family::I => {
                    let growth = Exp.series(zone, &zone.scaled(&v, Ball::from_i64(2, prec))?)?;
                    zone.mul(&self.far_series(zone, &v)?, &growth)
                }
                _ => Err(NOT_REAL),
            };
        }
        let inverse = zone.powi(u, -1)?;
        let least = (Mag::ONE / zone.most(&inverse)).less(Mag::pow2(-8)) * Mag::from_f64(0.999);
        let spread = if self.family == Family::E { self.nu.abs() } else { self.nu * self.nu / 2.0 };
        if least < Mag::from_f64(4.0 + spread) {
            return Err(Fail::Wide);
        }
        let one = Ball::from_i64(1, zone.prec);
        let terms = self.far_terms(&one, zone.order + 1);
        // With these weights on the even terms and the odd ones.
        let sum = |weights: [&Ball; 2]| {
            let coefficients = |n: usize| {
                let (factor, hidden) = self.far_slack(n, least);
                let weighted = terms[..n].iter().zip(weights.iter().cycle()).map(|(c, w)| c * *w);
                (weighted.collect(), factor * terms[n].mag() + hidden)
            };
            zone.power_series(&inverse, coefficients, None)
        };
        let sum = if self.is_wave() {
            let (cosine, sine) = (self.phase(zone.prec).cos(), self.phase(zone.prec).sin());
            let along = zone.mul(&sum([&cosine, &-&sine])?, &Cos.series(zone, u)?)?;
            zone.add(&along, &zone.mul(&sum([&sine, &cosine])?, &Sin.series(zone, u)?)?)?
        } else {
            sum([&one, &one])?
        };
        zone.scaled(&zone.mul(&sum, &zone.pow(u, &self.decay().neg())?)?, self.amplitude(zone.prec))
    }
}
