//! The series of a whole program beside a point, or towards infinity.
//!
//! A step that has no series may still have a finite range on the zone, by interval arithmetic.
//! That is enough where something else makes it small, as in exp(-x) / (2 + |sin x|).

use super::functions::NOT_REAL;
use super::{Fail, Monomial, Outcome, Series, Zone};
use crate::general::interval::Interval;
use crate::general::program::Step;
use crate::general::side::Side;
use crate::number::Ball;

impl Zone<'_> {
    /// The series of f on one `side`.
    pub fn expand(&self, side: &Side) -> Outcome {
        let mut ranges = None;
        let mut done: Vec<Option<Series>> = Vec::with_capacity(self.program.steps.len());
        for (i, &step) in self.program.steps.iter().enumerate() {
            done.push(match self.step(step, side, &done) {
                Ok(series) => Some(series),
                Err(Fail::Unknown) => {
                    let ranges =
                        ranges.get_or_insert_with(|| self.program.ranges(&side.range(self.start)));
                    self.by_range(i, ranges, &done)
                }
                Err(NOT_REAL) => return Err(Fail::NotReal(i)),
                Err(fail) => return Err(fail),
            });
        }
        done.pop().flatten().ok_or(Fail::Unknown)
    }

    fn by_range(
        &self,
        i: usize,
        ranges: &[Option<Interval>],
        done: &[Option<Series>],
    ) -> Option<Series> {
        let range = ranges[i].as_ref()?;
        // That the power has a range shows that its base is not negative.
        if let Step::Pow(u, c) = self.program.steps[i]
            && let Some(base) = &done[u]
            && let Ok(series) = self.rough_pow(base, &self.program.constants[c].scalar)
        {
            return Some(series);
        }
        Series::rough(Monomial::one(), range).ok()
    }

    fn step(&self, step: Step, side: &Side, done: &[Option<Series>]) -> Outcome {
        let get = |u: usize| done[u].as_ref().ok_or(Fail::Unknown);
        match step {
            Step::Var => {
                let direction = Ball::from_i64(side.direction.into(), self.program.prec);
                match &side.point {
                    Some(point) => self.add(
                        &Series::constant(point.clone()),
                        &Series::term(direction, Monomial::x_to(-1)),
                    ),
                    None => Ok(Series::term(direction, Monomial::x_to(1))),
                }
            }
            Step::Const(c) => Ok(Series::constant(self.program.constants[c].ball.clone())),
            Step::Neg(u) => Ok(get(u)?.neg()),
            Step::Add(u, v) => self.add(get(u)?, get(v)?),
            Step::Mul(u, v) => self.mul(get(u)?, get(v)?),
            Step::Powi(u, n) => self.powi(get(u)?, n),
            Step::Pow(u, c) => self.pow(get(u)?, &self.program.constants[c].scalar),
            Step::Call(function, u) => self.apply(function, get(u)?),
            Step::Abs(u) => self.abs(get(u)?),
            Step::Sign(u) => Ok(self.number(self.sign(get(u)?)?.into())),
            Step::Floor(u) => self.floor(get(u)?),
            Step::Max { left, right, gap } => match self.sign(get(gap)?) {
                Err(Fail::Unknown) => {
                    let twice =
                        self.add(&self.add(get(left)?, get(right)?)?, &self.abs(get(gap)?)?)?;
                    self.scaled(&twice, Ball::from_f64(0.5, 8))
                }
                sign => get(if sign? < 0 { right } else { left }).cloned(),
            },
        }
    }
}
