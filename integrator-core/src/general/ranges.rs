//! A program on intervals.

use rug::Float;

use super::program::{Program, Step};
use crate::number::Interval;

impl Program {
    /// The range of every step as the variable runs over `x`.
    pub fn ranges(&self, x: &Interval) -> Vec<Option<Interval>> {
        self.spend(2, x.prec());
        let mut ranges = Vec::with_capacity(self.steps.len());
        for (&step, small) in self.steps.iter().zip(&self.small) {
            let range = small
                .and_then(|small| small.range(&ranges))
                .or_else(|| self.range(step, x, &ranges));
            ranges.push(range.filter(|range| !range.lo.is_nan() && !range.hi.is_nan()));
        }
        ranges
    }

    /// The earliest step that equals `step` but for its sign, given the ranges so far, and whether
    /// the sign differs. That is how `x + abs(x)` is known to be zero to the left of 0.
    fn unwrapped(&self, mut step: usize, done: &[Option<Interval>]) -> (usize, bool) {
        let is_above = |u: usize| done[u].as_ref().is_some_and(|range| range.lo >= 0);
        let is_below = |u: usize| done[u].as_ref().is_some_and(|range| range.hi <= 0);
        let mut flips = false;
        loop {
            (step, flips) = match self.steps[step] {
                Step::Neg(u) => (u, !flips),
                Step::Abs(u) if is_above(u) => (u, flips),
                Step::Abs(u) if is_below(u) => (u, !flips),
                Step::Max { left, gap, .. } if is_above(gap) => (left, flips),
                Step::Max { right, gap, .. } if is_below(gap) => (right, flips),
                _ => return (step, flips),
            };
        }
    }

    fn range(&self, step: Step, x: &Interval, done: &[Option<Interval>]) -> Option<Interval> {
        let get = |i: usize| done[i].as_ref();
        let signum = |x: &Float| f64::from(i8::from(*x > 0) - i8::from(*x < 0));
        Some(match step {
            Step::Var => x.clone(),
            Step::Const(c) => Interval::of(&self.constants[c].ball, x.prec()),
            Step::Neg(u) => get(u)?.neg(),
            Step::Add(u, v) => {
                let (sum, (u, flips), (v, also)) =
                    (get(u)?.add(get(v)?), self.unwrapped(u, done), self.unwrapped(v, done));
                if u == v && flips != also { Interval::between(0.0, 0.0, x.prec()) } else { sum }
            }
            Step::Mul(u, v) => get(u)?.mul(get(v)?),
            Step::Powi(u, n) => get(u)?.powi(n)?,
            Step::Pow(u, c) => get(u)?.pow(&Interval::of(&self.constants[c].ball, x.prec()))?,
            Step::Call(function, u) => self.functions[function].interval(get(u)?)?,
            Step::Abs(u) => get(u)?.abs(),
            Step::Sign(u) => Interval::between(signum(&get(u)?.lo), signum(&get(u)?.hi), x.prec()),
            Step::Floor(u) => get(u)?.rising(|x, _| x.floor_mut()),
            Step::Select { guard, above, .. } if get(guard)?.lo > 0 => get(above)?.clone(),
            Step::Select { guard, below, .. } if get(guard)?.hi <= 0 => get(below)?.clone(),
            Step::Select { above, below, .. } => Interval {
                lo: get(above)?.lo.clone().min(&get(below)?.lo),
                hi: get(above)?.hi.clone().max(&get(below)?.hi),
            },
            Step::Max { left, right, .. } => Interval {
                lo: get(left)?.lo.clone().max(&get(right)?.lo),
                hi: get(left)?.hi.clone().max(&get(right)?.hi),
            },
        })
    }
}
