//! `exp(u) - 1` and `log(1 + u)` where u is small. Their steps stay as they are, but would lose
//! all of u beside 1, so each arithmetic takes a sharper result straight from u.

use std::cmp::Ordering;

use rug::Float;
use rug::float::Round;

use crate::number::{Ball, Disc, Interval, Mag};

/// Above 2^this, little is lost.
const SMALL: i64 = -16;

/// A step that is a rising function g of an earlier one, with g(u) = u exp(w) and |w| <= |u|.
#[derive(Clone, Copy)]
pub(super) struct Small {
    pub operand: usize,
    pub function: fn(&mut Float, Round) -> Ordering,
}

impl Small {
    pub fn value(self, values: &[Ball]) -> Option<Ball> {
        let u = &values[self.operand];
        (u.mag() < Mag::pow2(SMALL)).then(|| u.monotonic(self.function))
    }

    pub fn range(self, ranges: &[Option<Interval>]) -> Option<Interval> {
        ranges[self.operand].as_ref().filter(|u| u.lo > -0.5).map(|u| u.rising(self.function))
    }

    pub fn sharpen(self, disc: Disc, discs: &[Disc]) -> Disc {
        match &discs[self.operand] {
            u if u.bound() < Mag::pow2(-1) && u.centre.mag() < Mag::pow2(SMALL) => {
                Disc::new(disc.centre, disc.reach, disc.turn.min(u.turn + u.bound().mul_pow2(1)))
            }
            _ => disc,
        }
    }
}
