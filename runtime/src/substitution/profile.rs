//! The table of one function g(u): its antiderivative G piece by piece, with bounds on the error.
//!
//! The pieces and their index are those of the table form. Here each row carries its own bounds,
//! which the generator proves, and there are no series: beside a singular point the pieces are
//! graded, and what is left counts as error.

use super::Enclosure;
use super::enclosure::SLACK;
use crate::math::{fma, least, most};
use crate::table::{Cell, Packed};

/// A piece. With s = u * scale + offset, G is `high + low + c0 s + ... + c11 s^12`.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Row {
    scale: f64,
    offset: f64,
    start: f64,
    high: f64,
    low: f64,
    coefficients: [f64; 12],
    /// Of G as [`Row::at`] computes it, with this end's share in the roundings of a difference.
    error: f64,
    /// The most that |g| is, on the piece or a blur away from it.
    slope: f64,
    /// Of a mean of g as [`Row::mean`] computes it.
    mean_error: f64,
    /// The most that the polynomial's second derivative is.
    bend: f64,
    /// Rows of one segment measure G from one point.
    segment: u64,
}

// SAFETY: it is a `repr(C)` record of numbers of eight bytes.
unsafe impl Packed for Row {
    const WIDTHS: &'static [usize] = &[8];
}

/// The rows come in this order. The first is for cells that hold an edge, and its error is
/// infinite. The next three hold G at exactly -inf, 0 and inf. Then come the pieces, and a row for
/// their end.
const POINTS: usize = 1;
pub const FIRST_PIECE: usize = 4;

/// What the pieces that the generator drops hold together: 2^-1000. Every row's error has it.
pub const DROPPED: f64 = 9.332_636_185_032_189e-302;

/// A tabulated function of u.
#[derive(Clone, Copy, Debug)]
pub struct Profile<'a> {
    binades: &'a [[u32; 64]; 64],
    /// Indices of rows.
    cells: &'a [u32],
    rows: &'a [Row],
    /// For each pair of segments, the integral from the origin of one to that of the other, and a
    /// bound on what adding it costs. That is infinite across a pole.
    gaps: &'a [[f64; 2]],
    segments: usize,
}

/// G at one limit.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub high: f64,
    pub low: f64,
    pub error: f64,
    pub segment: usize,
}

/// A value, and a bound on its error.
#[derive(Clone, Copy)]
pub(super) struct Sum {
    pub value: f64,
    pub error: f64,
}

impl Edge {
    /// Whether the row that gave this serves at `u`. At 0 another may do better.
    #[inline(always)]
    pub fn is_ordinary(&self, u: Enclosure) -> bool {
        self.error < f64::INFINITY && u.hi.abs() > 0.0
    }
}

impl Sum {
    pub const UNKNOWN: Sum = Sum { value: f64::NAN, error: f64::NAN };

    /// G at `to` less G at `from`, given the gap between their segments.
    #[inline(always)]
    pub fn between(from: Edge, to: Edge, gap: [f64; 2]) -> Sum {
        let value = (gap[0] + (to.high - from.high)) + (to.low - from.low);
        Sum { value, error: (from.error + to.error) + gap[1] }
    }
}

impl Row {
    pub const fn new(
        [scale, offset, start]: [f64; 3],
        [high, low]: [f64; 2],
        coefficients: [f64; 12],
        [error, slope, mean_error, bend]: [f64; 4],
        segment: u64,
    ) -> Row {
        Row {
            scale,
            offset,
            start,
            high,
            low,
            coefficients,
            error,
            slope,
            mean_error,
            bend,
            segment,
        }
    }

    /// The arguments of [`Row::new`].
    pub const fn parts(&self) -> ([f64; 3], [f64; 2], [f64; 12], [f64; 4], u64) {
        let bounds = [self.error, self.slope, self.mean_error, self.bend];
        let place = [self.scale, self.offset, self.start];
        (place, [self.high, self.low], self.coefficients, bounds, self.segment)
    }

    /// The inner operation is exact, so s is rounded once however far the piece is from 0.
    #[inline(always)]
    pub(super) fn place(&self, u: Enclosure) -> f64 {
        fma(u.lo, self.scale, fma(u.hi, self.scale, self.offset))
    }

    /// Horner's rule in s^4 on every fourth coefficient, four at once.
    #[inline(always)]
    pub(super) fn quarters(&self, s: f64) -> [f64; 4] {
        let (z, c) = (s * s, &self.coefficients);
        let (w, mut quarters) = (z * z, [0.0; 4]);
        for i in 0..4 {
            quarters[i] = fma(fma(c[8 + i], w, c[4 + i]), w, c[i]);
        }
        quarters
    }

    /// And in s on those. The term in s^(k+1) meets at most 2k + 4 roundings, that of s included.
    #[inline(always)]
    pub(super) fn joined([q0, q1, q2, q3]: [f64; 4], s: f64, low: f64) -> f64 {
        fma(fma(fma(fma(q3, s, q2), s, q1), s, q0), s, low)
    }

    /// G at the centre of the piece, with the error of G at `u`.
    #[inline(always)]
    pub(super) fn centre(&self, u: Enclosure) -> Edge {
        let error = fma(u.radius, self.slope, self.error);
        Edge { high: self.high, low: self.low, error, segment: self.segment as usize }
    }

    #[inline(always)]
    pub(super) fn at(&self, u: Enclosure) -> Edge {
        let s = self.place(u);
        Edge { low: Row::joined(self.quarters(s), s, self.low), ..self.centre(u) }
    }

    /// g is the derivative of the polynomial, by quarters as that is. It meets fewer roundings than a
    /// mean does.
    #[inline(always)]
    pub(super) fn height_quarters(&self, s: f64) -> [f64; 4] {
        let (z, c) = (s * s, |k: usize| (k + 1) as f64 * self.coefficients[k]);
        let (w, mut quarters) = (z * z, [0.0; 4]);
        for (i, quarter) in quarters.iter_mut().enumerate() {
            *quarter = self.scale * fma(fma(c(8 + i), w, c(4 + i)), w, c(i));
        }
        quarters
    }

    #[inline(always)]
    pub(super) fn joined_height([q0, q1, q2, q3]: [f64; 4], s: f64) -> f64 {
        fma(fma(fma(q3, s, q2), s, q1), s, q0)
    }

    /// A piece that was dropped weighs less than [`DROPPED`], and is at least an ulp wide.
    #[inline(always)]
    pub(super) fn height_error(&self, u: Enclosure) -> f64 {
        if self.scale == 0.0 {
            return self.mean_error + (DROPPED * 2.0 / f64::EPSILON) / u.hi.abs();
        }
        fma(self.bend, u.radius, self.mean_error)
    }

    #[inline(always)]
    pub(super) fn height(&self, u: Enclosure) -> Sum {
        let s = self.place(u);
        Sum { value: Row::joined_height(self.height_quarters(s), s), error: self.height_error(u) }
    }

    /// The mean of g between two points, without a subtraction. Horner's rule at one yields the
    /// quotient by it, and a second rule evaluates that at the other.
    #[inline(always)]
    fn mean(&self, from: Enclosure, to: Enclosure) -> f64 {
        let (s, t) = (self.place(from), self.place(to));
        let (mut sum, mut slope) = (self.coefficients[11], self.coefficients[11]);
        for &c in self.coefficients[..11].iter().rev() {
            sum = fma(sum, t, c);
            slope = fma(slope, s, sum);
        }
        slope * self.scale
    }
}

/// How far the true `u` may be from its high part.
#[inline(always)]
fn margin_of(u: Enclosure) -> f64 {
    fma(u.hi.abs(), 2.0 * f64::EPSILON, 2.0 * u.radius) + f64::MIN_POSITIVE
}

#[inline(always)]
fn precedes(x: Enclosure, y: Enclosure) -> bool {
    x.hi < y.hi || (x.hi == y.hi && x.lo < y.lo)
}

impl<'a> Profile<'a> {
    pub const fn new(
        binades: &'a [[u32; 64]; 64],
        cells: &'a [u32],
        rows: &'a [Row],
        gaps: &'a [[f64; 2]],
    ) -> Self {
        Profile { binades, cells, rows, gaps, segments: gaps.len().isqrt() }
    }

    #[inline(always)]
    fn cell(&self, u: f64) -> usize {
        Cell::of(u, self.binades, self.cells).0 as usize
    }

    /// The row that the bits of `u` lead to.
    #[inline(always)]
    pub(super) fn row(&self, u: f64) -> &'a Row {
        &self.rows[self.cell(u)]
    }

    #[inline(always)]
    pub(super) fn gap(&self, from: usize, to: usize) -> [f64; 2] {
        self.gaps[from * self.segments + to]
    }

    /// The index of a piece that holds `u`, by a search if need be.
    #[inline(always)]
    fn locate(&self, u: f64) -> usize {
        let (mut first, mut count) = (self.cell(u), 1);
        if first < FIRST_PIECE {
            (first, count) = (FIRST_PIECE, self.rows.len() - FIRST_PIECE - 1);
        }
        while count > 1 {
            let half = count / 2;
            first += if self.rows[first + half].start <= u { half } else { 0 };
            count -= half;
        }
        first
    }

    /// G at any `u`, which may be an exact zero or infinity.
    #[inline(always)]
    pub(super) fn anywhere(&self, u: Enclosure) -> Edge {
        if u.is(0.0) || u.is(f64::INFINITY) || u.is(f64::NEG_INFINITY) {
            let point = POINTS + usize::from(u.hi >= 0.0) + usize::from(u.hi > 0.0);
            return self.rows[point].at(Enclosure::exact(0.0));
        }
        self.rows[self.locate(u.hi)].at(u)
    }

    /// The row that the bits of `u` lead to, and whether `u` is well inside its piece.
    #[inline(always)]
    pub(super) fn row_around(&self, u: Enclosure) -> (&'a Row, bool) {
        let (index, margin) = (self.cell(u.hi), margin_of(u));
        let (row, end) = (&self.rows[index], self.rows[index + 1].start);
        (row, (index >= FIRST_PIECE) & (row.start < u.hi - margin) & (u.hi + margin < end))
    }

    /// g at any finite `u`. On an edge it may jump, so there the pieces must agree.
    #[inline(always)]
    pub(super) fn height_anywhere(&self, u: Enclosure) -> Sum {
        let margin = margin_of(u);
        let (first, last) = (self.locate(u.hi - margin), self.locate(u.hi + margin));
        if !margin.is_finite() || last.wrapping_sub(first) > 1 {
            return Sum::UNKNOWN;
        }
        let (left, right) = (self.rows[first].height(u), self.rows[last].height(u));
        if first == last {
            return left;
        }
        Sum { error: (left.error + right.error) + (left.value - right.value).abs(), ..left }
    }

    /// The integral between points that are close, as widths times means. Inside one piece the
    /// width is the given one if that is sharper than the difference, so no digits are lost as it
    /// shrinks.
    #[inline(always)]
    pub(super) fn narrow(&self, u: Enclosure, v: Enclosure, width: Enclosure) -> Sum {
        let sign = if precedes(v, u) { -1.0 } else { 1.0 };
        let (low, high) = if sign < 0.0 { (v, u) } else { (u, v) };
        let blur = u.radius + v.radius;
        let margin = fma(most(u.hi.abs(), v.hi.abs()), 2.0 * f64::EPSILON, 2.0 * blur);
        let (first, last) = (self.locate(low.hi - margin), self.locate(high.hi + margin));
        if !margin.is_finite() || last.wrapping_sub(first) > 2 {
            return Sum::UNKNOWN;
        }
        let mut sum = Sum { value: 0.0, error: DROPPED };
        if first == last {
            let (row, plain) = (&self.rows[first], v.add(u.neg()));
            let width = if width.radius < plain.radius { width } else { plain };
            let (mean, spread) = (row.mean(u, v), fma(row.bend, blur, row.mean_error));
            sum.error += fma(width.hi.abs(), spread, width.radius * (mean.abs() + spread));
            return Sum { value: width.hi * mean, error: sum.error * SLACK };
        }
        for pair in self.rows[first..last + 2].windows(2) {
            let (row, [start, end]) = (&pair[0], [0, 1].map(|k| Enclosure::exact(pair[k].start)));
            let from = if precedes(start, low) { low } else { start };
            let to = if precedes(high, end) { high } else { end };
            let span = to.add(from.neg());
            if span.hi > 0.0 {
                sum.value = fma(sign * span.hi, row.mean(from, to), sum.value);
            }
            // A piece with no polynomial spoils the bound even if only the blur reaches it.
            let length = span.hi - least(span.hi, 0.0);
            sum.error += fma(length, row.mean_error, (span.radius + blur) * row.slope);
        }
        Sum { error: sum.error * SLACK, ..sum }
    }
}
