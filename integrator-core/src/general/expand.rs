//! The series of a whole program beside a point, or towards infinity.
//!
//! A step that has no series may still have a finite range on the zone, by interval arithmetic.
//! That is enough where something else makes it small, as in exp(-x) / (2 + |sin x|).

use super::program::{Program, Step};
use super::side::Side;
use crate::functions::{Analytic, Exp, Log};
use crate::number::{Ball, Interval};
use crate::series::{Fail, Monomial, NOT_REAL, Outcome, Series, Zone};

impl Program {
    /// The series of f on one `side`.
    pub fn expand(&self, zone: &Zone<'_>, side: &Side) -> Outcome {
        let mut ranges = None;
        let mut done: Vec<Option<Series>> = Vec::with_capacity(self.steps.len());
        // For each step that has no series, that of its logarithm, if it is positive and has one.
        let mut logarithms: Vec<Option<Series>> = vec![None; self.steps.len()];
        for (i, &step) in self.steps.iter().enumerate() {
            done.push(match self.series(zone, step, side, &done) {
                Ok(series) => Some(series),
                Err(Fail::Unknown) => {
                    let ranges = ranges.get_or_insert_with(|| self.ranges(&side.range(zone.start)));
                    logarithms[i] = self.logarithm(zone, step, &done, &logarithms).ok();
                    let product = logarithms[i].as_ref().and_then(|log| Exp.series(zone, log).ok());
                    product.or_else(|| self.by_range(zone, i, ranges, &done))
                }
                Err(NOT_REAL) => return Err(Fail::NotReal(i)),
                Err(fail) => return Err(fail),
            });
        }
        done.pop().flatten().ok_or(Fail::Unknown)
    }

    /// That is how 1/gamma(floor(x)) is seen to fall, though no one monomial follows its divisor.
    fn logarithm(
        &self,
        zone: &Zone<'_>,
        step: Step,
        done: &[Option<Series>],
        logarithms: &[Option<Series>],
    ) -> Outcome {
        let known = |u: usize| logarithms[u].clone().ok_or(Fail::Unknown);
        let any = |u: usize| {
            known(u).or_else(|_| Log.series(zone, done[u].as_ref().ok_or(Fail::Unknown)?))
        };
        match step {
            Step::Call(function, u) => {
                self.functions[function].logarithm(zone, done[u].as_ref().ok_or(Fail::Unknown)?)
            }
            Step::Mul(u, v) if known(u).or(known(v)).is_ok() => zone.add(&any(u)?, &any(v)?),
            Step::Powi(u, n) => zone.scaled(&known(u)?, Ball::from_i64(n.into(), self.prec)),
            Step::Pow(u, c) => zone.scaled(&known(u)?, self.constants[c].ball.clone()),
            _ => Err(Fail::Unknown),
        }
    }

    fn by_range(
        &self,
        zone: &Zone<'_>,
        i: usize,
        ranges: &[Option<Interval>],
        done: &[Option<Series>],
    ) -> Option<Series> {
        let range = ranges[i].as_ref()?;
        // That the power has a range shows that its base is not negative.
        if let Step::Pow(u, c) = self.steps[i]
            && let Some(base) = &done[u]
            && let Ok(series) = zone.rough_pow(base, &self.constants[c].scalar)
        {
            return Some(series);
        }
        Series::rough(Monomial::one(), range).ok()
    }

    fn series(&self, zone: &Zone<'_>, step: Step, side: &Side, done: &[Option<Series>]) -> Outcome {
        let get = |u: usize| done[u].as_ref().ok_or(Fail::Unknown);
        match step {
            Step::Var => {
                let direction = Ball::from_i64(side.direction.into(), self.prec);
                match &side.point {
                    Some(point) => zone.add(
                        &Series::constant(point.clone()),
                        &Series::term(direction, Monomial::x_to(-1)),
                    ),
                    None => Ok(Series::term(direction, Monomial::x_to(1))),
                }
            }
            Step::Const(c) => Ok(Series::constant(self.constants[c].ball.clone())),
            Step::Neg(u) => Ok(get(u)?.neg()),
            Step::Add(u, v) => zone.add(get(u)?, get(v)?),
            Step::Mul(u, v) => zone.mul(get(u)?, get(v)?),
            Step::Powi(u, n) => zone.powi(get(u)?, n),
            Step::Pow(u, c) => zone.pow(get(u)?, &self.constants[c].scalar),
            Step::Call(function, u) => self.functions[function].series(zone, get(u)?),
            Step::Abs(u) => zone.abs(get(u)?),
            Step::Sign(u) => Ok(zone.number(zone.sign(get(u)?)?.into())),
            Step::Floor(u) => zone.floor(get(u)?),
            Step::Select { guard, above, below } => {
                get(if zone.sign(get(guard)?)? > 0 { above } else { below }).cloned()
            }
            Step::Max { left, right, gap } => match zone.sign(get(gap)?) {
                Err(Fail::Unknown) => {
                    let twice =
                        zone.add(&zone.add(get(left)?, get(right)?)?, &zone.abs(get(gap)?)?)?;
                    zone.scaled(&twice, Ball::from_f64(0.5, 8))
                }
                sign => get(if sign? < 0 { right } else { left }).cloned(),
            },
        }
    }
}
