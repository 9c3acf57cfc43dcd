//! A limit less a whole number of periods, as three doubles that are right to 2^-150 of the period.

use super::Table;
use super::extended::{ROUNDER, pow2};
use crate::cpu::with_fma;
use crate::dd::{two_prod, two_sum};
use crate::math::fma;

/// Up to 2^48 periods are taken off in doubles.
const FEW: f64 = 281_474_976_710_656.0;
/// log2 of the share of a period within which a reduced limit is taken to be *at* a point. A
/// rational period can bring a double exactly onto a pole, and nothing else comes so close.
const BLUR: i32 = -135;

/// The length P of a period.
#[derive(Clone, Copy, Debug)]
pub struct Period<'a> {
    pub(super) length: [f64; 4],
    pub(super) top: [f64; 3],
    frequency: f64,
    first_digit: i32,
    digits: &'a [u32],
}

#[derive(Clone, Copy, Default)]
pub(super) struct Phase {
    pub hi: f64,
    pub mid: f64,
    pub lo: f64,
    /// The periods taken off; NaN if they are too many to count.
    pub count: f64,
    pub blur: f64,
    pub piece: usize,
}

impl Phase {
    #[inline(always)]
    fn add(&mut self, x: f64) {
        let first = two_sum(self.hi, x);
        let second = two_sum(self.mid, first.lo);
        (self.hi, self.mid, self.lo) = (first.hi, second.hi, self.lo + second.lo);
    }

    #[inline(always)]
    fn tidied(self) -> Phase {
        let top = two_sum(self.hi, self.mid);
        let rest = two_sum(top.lo, self.lo);
        Phase { hi: top.hi, mid: rest.hi, lo: rest.lo, ..self }
    }
}

impl<'a> Period<'a> {
    /// `length` and `top` are sums of doubles. The table starts a little above -P/2, and `top` is P
    /// past that. `digits` are those of 2^`first_digit` / P, in base 2^32.
    pub const fn new(length: [f64; 4], top: [f64; 3], first_digit: i32, digits: &'a [u32]) -> Self {
        Period { length, top, frequency: 1.0 / length[0], first_digit, digits }
    }

    /// -1 before the `start` of the table, 1 at its top or beyond, else 0.
    #[inline(always)]
    fn stray(&self, start: f64, r: Phase) -> f64 {
        match (r.hi - start) + r.mid < 0.0 {
            true => -1.0,
            false => u8::from((r.hi - self.top[0]) + (r.mid - self.top[1]) >= 0.0).into(),
        }
    }

    /// x - n P (Cody and Waite). Only at n = -1 can the first step be inexact, and then the second
    /// is exact.
    #[inline(always)]
    fn less_few(&self, x: f64, n: f64) -> Phase {
        let p = self.length;
        let (rest, second, third) = (fma(-n, p[0], x), two_prod(-n, p[1]), two_prod(-n, p[2]));
        let top = two_sum(rest, second.hi);
        let middle = two_sum(top.lo, second.lo + (x - fma(n, p[0], rest)));
        let low = two_sum(middle.hi, third.hi);
        let lo = (middle.lo + low.lo) + fma(-n, p[3], third.lo);
        Phase { hi: top.hi, mid: low.hi, lo, count: n, ..Phase::default() }.tidied()
    }

    /// Any larger x, from the digits of 1/P that its exponent picks (Payne and Hanek).
    #[inline(always)]
    fn less_many(&self, start: f64, x: f64) -> Phase {
        const MASK: u64 = u32::MAX as u64;
        let bits = x.abs().to_bits();
        let (low, high) = (bits & MASK, ((bits >> 32) & 0xf_ffff) | 0x10_0000);
        let place = ((bits >> 52) as i32 - 1075 - self.first_digit) as usize;
        let digit = |i: usize| u64::from(self.digits[place / 32 + i]);
        let (mut r, mut carry, mut next) = (Phase { count: f64::NAN, ..Phase::default() }, 0, 0);
        for i in (0..9).rev() {
            let word = ((digit(i) << 32) | digit(i + 1)) << (place % 32) >> 32;
            let sum = ((word * low) & MASK) + next * high + carry;
            let share = (f64::from(sum as u32) * pow2(-32 * (i as i32 + 1))).copysign(x);
            (carry, next) = ((sum >> 32) + ((word * low) >> 32), word);
            for &length in self.length.iter().rev().filter(|_| i < 6) {
                let part = two_prod(share, length);
                r.add(part.lo);
                r.add(part.hi);
            }
            r = r.tidied();
        }
        let stray = self.stray(start, r);
        self.length.iter().for_each(|length| r.add(-stray * length));
        r.tidied().tidied()
    }

    #[inline(never)]
    fn less_many_apart(&self, start: f64, x: f64) -> Phase {
        with_fma(
            #[inline(always)]
            || self.less_many(start, x),
        )
    }

    /// About how many periods `x` is past a table that begins at `start`.
    #[inline(always)]
    pub(super) fn turns(&self, start: f64, x: f64) -> f64 {
        (fma(x, self.frequency, -0.5 - start * self.frequency) + ROUNDER) - ROUNDER
    }

    /// The place of a finite `x` in the table of one period.
    #[inline(always)]
    pub(super) fn reduce(&self, table: &Table<'_>, x: f64) -> Phase {
        let start = table.pieces[0].start;
        let n = self.turns(start, x);
        let mut r =
            if n.abs() < FEW { self.less_few(x, n) } else { self.less_many_apart(start, x) };
        if n.abs() < FEW && self.stray(start, r) != 0.0 {
            r = self.less_few(x, n + self.stray(start, r));
        }
        r.blur = if r.count == 0.0 { 0.0 } else { self.length[0] * pow2(BLUR) };
        r.piece = table.locate(r.hi, table.cell(r.hi));
        // The lower parts may carry it over an edge.
        for (upper, way, last) in [(0, -1, 0), (1, 1, table.rows.len() - 1)] {
            let edge = table.pieces[r.piece + upper].start;
            let past = (r.hi - edge) + r.mid;
            if past * way as f64 >= -r.blur {
                if past.abs() <= r.blur {
                    (r.hi, r.mid, r.lo) = (edge, 0.0, 0.0);
                } else if r.piece != last {
                    r.piece = r.piece.wrapping_add_signed(way);
                }
                break;
            }
        }
        r
    }
}
