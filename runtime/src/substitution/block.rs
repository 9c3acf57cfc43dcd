//! Many integrals at once, with the bits of the single call. The limits of a block go through each
//! term in stages, most of them in vectors. Each stage is a short chain of operations, so that the
//! processor can overlap many limits. An edge between two bins is looked up once.

use core::ops::Range;

use super::integral::Bound;
use super::profile::{Edge, Sum};
use super::term::Curve;
use super::{Enclosure, Row, Term};
use crate::cpu::{seldom, with_vectors};

/// Limits in a block. Loops run over whole groups, and may read that far past the last.
pub(super) const LIMITS: usize = 64;
const GROUP: usize = 8;
pub(super) const ROOM: usize = LIMITS + GROUP;

/// Fewer integrals than this do not pay for clearing the columns.
const FEWEST: usize = 6;

pub(super) type Column<T = f64> = [T; ROOM];

/// The places below `count`, rounded up to whole groups.
#[inline(always)]
pub(super) fn in_groups(count: usize) -> Range<usize> {
    0..count.next_multiple_of(GROUP).min(LIMITS)
}

/// What the stages hand on, for each limit and for each integral.
#[repr(align(64))]
pub(super) struct Columns {
    pub x: Column,
    pub u: [Column; 3],
    pub s: Column,
    pub quarters: Column<[f64; 4]>,
    pub high: Column,
    pub low: Column,
    pub error: Column,
    pub segment: Column<usize>,
    pub gaps: Column<[f64; 2]>,
    pub values: Column,
    pub errors: Column,
}

impl Columns {
    pub(super) const CLEAR: Columns = Columns {
        x: [0.0; ROOM],
        u: [[0.0; ROOM]; 3],
        s: [0.0; ROOM],
        quarters: [[0.0; 4]; ROOM],
        high: [0.0; ROOM],
        low: [0.0; ROOM],
        error: [0.0; ROOM],
        segment: [0; ROOM],
        gaps: [[0.0; 2]; ROOM],
        values: [0.0; ROOM],
        errors: [0.0; ROOM],
    };

    #[inline(always)]
    fn substitute(&mut self, limits: usize, term: Term<'_>, curve: Curve) {
        for i in in_groups(limits) {
            [self.u[0][i], self.u[1][i], self.u[2][i]] = term.along(curve, self.x[i]).parts();
        }
    }

    /// G of one term at each limit.
    #[inline(always)]
    pub(super) fn look_up(&mut self, limits: usize, term: &Term<'_>) {
        match term.curve {
            Curve::Line => self.substitute(limits, *term, Curve::Line),
            Curve::Logarithm => self.substitute(limits, *term, Curve::Logarithm),
            Curve::Power => self.substitute(limits, *term, Curve::Power),
        }
        let profile = term.profile;
        let mut rows = [profile.row(self.u[0][0]); LIMITS];
        let rows = &mut rows[..limits];
        for (row, &u) in rows.iter_mut().zip(&self.u[0]) {
            *row = profile.row(u);
        }
        for (i, row) in rows.iter().enumerate() {
            let u = Enclosure::new(self.u[0][i], self.u[1][i], self.u[2][i]);
            let (s, mut edge) = (row.place(u), row.centre(u));
            (self.s[i], self.quarters[i]) = (s, row.quarters(s));
            if !edge.is_ordinary(u) {
                seldom();
                (edge, self.s[i], self.quarters[i]) = (term.rare_edge(self.x[i]), 0.0, [0.0; 4]);
            }
            (self.high[i], self.low[i], self.error[i]) = (edge.high, edge.low, edge.error);
            self.segment[i] = edge.segment;
        }
        for i in in_groups(limits) {
            self.low[i] = Row::joined(self.quarters[i], self.s[i], self.low[i]);
        }
    }

    /// Adds that term to the integral from limit i to limit i + `step`, for i below `count`.
    #[inline(always)]
    pub(super) fn accumulate(&mut self, count: usize, step: usize, term: &Term<'_>) {
        let (profile, weight, groups) = (term.profile, term.weight, in_groups(count));
        let ends = self.segment.iter().zip(&self.segment[step..]);
        for (gap, (&from, &to)) in self.gaps[..count].iter_mut().zip(ends) {
            *gap = profile.gap(from, to);
        }
        let next = step..step + groups.end;
        let (high, low, error) =
            (&self.high[next.clone()], &self.low[next.clone()], &self.error[next]);
        for i in groups {
            let from =
                Edge { high: self.high[i], low: self.low[i], error: self.error[i], segment: 0 };
            let to = Edge { high: high[i], low: low[i], error: error[i], segment: 0 };
            let before = Sum { value: self.values[i], error: self.errors[i] };
            let sum = before.plus(weight, Sum::between(from, to, self.gaps[i]));
            (self.values[i], self.errors[i]) = (sum.value, sum.error);
        }
    }
}

impl Bound<'_> {
    /// Sets `out[i]` to the integral from limit i to limit i + `step`, or to NaN. Returns whether
    /// all were proved.
    #[inline(always)]
    fn block(self, c: &mut Columns, step: usize, out: &mut [f64]) -> bool {
        let (count, limits) = (out.len(), out.len() + step);
        let bound = Bound { scope: &{ *self.scope }, ..self };
        for i in in_groups(limits) {
            c.x[i] = bound.confined(c.x[i]);
            (c.values[i], c.errors[i]) = (Sum::EMPTY.value, Sum::EMPTY.error);
        }
        for term in self.terms {
            c.look_up(limits, term);
            c.accumulate(count, step, term);
        }
        for i in in_groups(count) {
            let sum = Sum { value: c.values[i], error: c.errors[i] };
            c.values[i] = if bound.passes(sum) { sum.value } else { f64::NAN };
        }
        out.copy_from_slice(&c.values[..count]);
        if !out.iter().fold(false, |any, value| any | value.is_nan()) {
            return true;
        }
        let mut proved = true;
        for (i, out) in out.iter_mut().enumerate().filter(|(_, out)| out.is_nan()) {
            *out = self.second_try(c.x[i], c.x[i + step]).value;
            proved &= !out.is_nan();
        }
        proved
    }

    #[inline(never)]
    fn widest_block(self, c: &mut Columns, step: usize, out: &mut [f64]) -> bool {
        with_vectors(
            #[inline(always)]
            || self.block(c, step, out),
        )
    }

    /// Sets `out[i]` to the integral from `a[i]` to `b[i]`, or to NaN, and returns whether all were
    /// proved. `chained` says that each upper limit is the next lower one.
    pub fn many(self, a: &[f64], b: &[f64], chained: bool, out: &mut [f64]) -> bool {
        let mut proved = true;
        if out.len() < FEWEST {
            for ((out, &a), &b) in out.iter_mut().zip(a).zip(b) {
                *out = self.single(a, b).value;
                proved &= !out.is_nan();
            }
            return proved;
        }
        let (mut c, size) = (Columns::CLEAR, if chained { LIMITS - 1 } else { LIMITS / 2 });
        for ((a, b), out) in a.chunks(size).zip(b.chunks(size)).zip(out.chunks_mut(size)) {
            let step = if chained { 1 } else { a.len() };
            c.x[..step].copy_from_slice(&a[..step]);
            c.x[step..][..b.len()].copy_from_slice(b);
            proved &= self.widest_block(&mut c, step, out);
        }
        proved
    }
}
