//! One reading on eight spans: the piece of each, its values at the nodes, and a box that holds them.
//!
//! A span ends on doubles, so it may *overshoot* its piece by an ulp or so. It is integrated with that
//! piece's formula all the same, and the difference is bounded: see `block`.

use super::super::ball::{Ball, split_product};
use super::super::enclosure::{Enclosures, LANES, rectangle};
use super::super::lane::{self, FUNCTION_ERROR, TINY, U};
use super::super::sample::{BLOCK, Samples, points};
use super::super::vectorised::vectorised;
use super::model::{MARGIN_SHARE, ROW_COEFFICIENTS, ROW_JUMP, ROW_SLOPE, Reading};
use crate::dd::two_sum;
use crate::math::{least, most};

/// The ends of the spans.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct SpanEnds {
    pub from: [f64; LANES],
    pub to: [f64; LANES],
}

/// The argument a x + b of a reading, and the piece that was last used.
#[derive(Clone, Copy)]
pub struct Argument {
    pub a: Ball,
    pub b: Ball,
    pub piece: usize,
}

#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Pieces {
    /// The knots at both ends, in two parts each.
    knot: [f64; LANES],
    knot_rest: [f64; LANES],
    next: [f64; LANES],
    next_rest: [f64; LANES],
    jump: [f64; LANES],
    slope: [f64; LANES],
    c0: [f64; LANES],
    c1: [f64; LANES],
    c2: [f64; LANES],
    c3: [f64; LANES],
    /// u less the knot is `start + run t` for t from 0 to 1, give or take `slip`.
    start: [f64; LANES],
    run: [f64; LANES],
    slip: [f64; LANES],
    /// The length in x by which the span overshoots, and how far the data are from the formula there.
    /// The length is infinite unless that is known.
    overshoot: [f64; LANES],
    gap: [f64; LANES],
    /// The same length, where it leaves the data altogether.
    pub beyond: [f64; LANES],
    /// The overshoot costs at most this times a bound on |f| over the last box.
    pub cost: [f64; LANES],
}

impl Pieces {
    pub const BLANK: Pieces = Pieces {
        knot: [0.0; LANES],
        knot_rest: [0.0; LANES],
        next: [0.0; LANES],
        next_rest: [0.0; LANES],
        jump: [0.0; LANES],
        slope: [0.0; LANES],
        c0: [0.0; LANES],
        c1: [0.0; LANES],
        c2: [0.0; LANES],
        c3: [0.0; LANES],
        start: [0.0; LANES],
        run: [0.0; LANES],
        slip: [0.0; LANES],
        overshoot: [0.0; LANES],
        gap: [0.0; LANES],
        beyond: [0.0; LANES],
        cost: [0.0; LANES],
    };

    /// Whether the span lies on its piece, but for an overshoot that is allowed for.
    #[inline(always)]
    pub fn holds(&self, i: usize) -> bool {
        self.overshoot[i] < f64::INFINITY
    }

    /// Bounds the polynomial, and its slope, where |u - knot| is at most t.
    #[inline(always)]
    fn size_within(&self, i: usize, t: f64) -> f64 {
        self.c0[i].abs() + t * (self.c1[i].abs() + t * (self.c2[i].abs() + t * self.c3[i].abs()))
    }

    #[inline(always)]
    fn slope_within(&self, i: usize, t: f64) -> f64 {
        self.c1[i].abs() + t * (2.0 * self.c2[i].abs() + 3.0 * t * self.c3[i].abs())
    }

    #[inline(always)]
    fn polynomial(&self, i: usize, t: f64) -> f64 {
        self.c0[i] + t * (self.c1[i] + t * (self.c2[i] + t * self.c3[i]))
    }

    /// Sets the box within `radius` of `centre`, and some more. If that is `room`, then by Cauchy's
    /// bound f changes by at most M gap/(room - gap) as the reading does by `gap`.
    #[inline(always)]
    fn set_box(&mut self, out: &mut Enclosures, i: usize, centre: f64, radius: f64, im: f64) {
        let room = 0.125 * radius + centre.abs() / 64.0 + 4.0 * self.gap[i] + TINY;
        let reach = 1.001 * (radius + room);
        let known = reach + centre.abs() < 1e300;
        let (middle, half) = (if known { centre } else { 0.0 }, if known { reach } else { 0.0 });
        let flaw = if known { 0.0 } else { 1.0 };
        out.set(i, rectangle(middle - half, middle + half, im * half, flaw));
        let cost = 1.34 * self.overshoot[i] * (self.gap[i] / room) + 2.0 * self.beyond[i];
        self.cost[i] = if known { cost } else { f64::INFINITY };
    }
}

/// a x + b less a knot. Its error is a rounding of the result, and 32 u^2 of the terms.
#[inline(always)]
fn past_knot(a: Ball, b: Ball, x: f64, knot: f64, rest: f64) -> f64 {
    let product = split_product(a.hi, x);
    let sum = two_sum(product.hi, b.hi);
    let whole = two_sum(sum.hi, -knot);
    whole.hi + ((whole.lo + sum.lo) + ((product.lo + a.lo * x) + (b.lo - rest)))
}

vectorised! {
    /// `first` and `last` are the ends of the data; `rigid` is 1 for a power law, and else infinite.
    fn place_spans(p: &mut Pieces, ends: &SpanEnds, a: Ball, b: Ball, first: f64, last: f64, rigid: f64) {
        let inverse = 1.001 / a.hi.abs();
        for i in 0..LANES {
            let (from, to, knot, next) = (ends.from[i], ends.to[i], p.knot[i], p.next[i]);
            let (low, high) = (if a.hi > 0.0 { from } else { to }, if a.hi > 0.0 { to } else { from });
            let far = most(from.abs(), to.abs());
            let terms = a.hi.abs() * far + b.hi.abs() + knot.abs() + next.abs();
            let slip = 1.001 * (a.rad * far + b.rad) + 40.0 * U * U * terms + 1e-290;
            let under = most(slip - past_knot(a, b, low, knot, p.knot_rest[i]), 0.0);
            let over = most(slip + past_knot(a, b, high, next, p.next_rest[i]), 0.0);
            let width = (next - knot) + (p.next_rest[i] - p.knot_rest[i]);
            let margin = 0.99 * MARGIN_SHARE * least(rigid * knot.abs(), width);
            let gap = p.jump[i] + 1.001 * p.slope[i] * most(under, over);
            let known = (under + over < margin) & (far < 1e150) & (terms < 1e290) & (gap < 1e290);
            p.start[i] = past_knot(a, b, from, knot, p.knot_rest[i]);
            p.run[i] = a.hi * (to - from);
            p.slip[i] = slip + 2.01 * U * p.start[i].abs();
            p.overshoot[i] = if known { (under + over) * inverse } else { f64::INFINITY };
            p.gap[i] = if known & (under + over > 0.0) { gap } else { 0.0 };
            let outside = (if knot == first { under } else { 0.0 }) + (if next == last { over } else { 0.0 });
            p.beyond[i] = outside * inverse;
        }
    }

    /// `rounding` is that of Horner's rule and of the coefficients.
    fn sample_polynomials(out: &mut Samples, p: &Pieces, nodes: &[f64], rounding: f64, blocks: usize) {
        for k in 0..points(blocks) / BLOCK {
            let node = nodes[k];
            for i in 0..LANES {
                let step = p.run[i] * node;
                let (t, slip) = (p.start[i] + step, p.slip[i] + 6.01 * U * step.abs());
                let far = t.abs() + slip;
                let lost = TINY * (1.0 + far * far * far);
                out.value[BLOCK * k + i] = p.polynomial(i, t);
                out.error[BLOCK * k + i] =
                    slip * p.slope_within(i, far) + rounding * p.size_within(i, far) + lost;
            }
        }
    }

    /// c exp(p log(1 + z)), where z = (u - knot)/knot is not below -1/1024.
    fn sample_powers(out: &mut Samples, p: &Pieces, nodes: &[f64], blocks: usize) {
        for k in 0..points(blocks) / BLOCK {
            let node = nodes[k];
            for i in 0..LANES {
                let (step, inverse) = (p.run[i] * node, 1.0 / p.knot[i]);
                let z = (p.start[i] + step) * inverse;
                let slip = (p.slip[i] + 6.01 * U * step.abs()) * inverse + 3.01 * U * z.abs();
                let power = p.c1[i] * lane::log1p(least(most(z, -0.5), 1e300));
                let drift = 1.02 * p.c1[i].abs() * slip / (1.0 + z)
                    + (FUNCTION_ERROR + 2.1 * U) * power.abs();
                let value = p.c0[i] * lane::exp(least(most(power, -700.0), 700.0));
                let error = value.abs() * (1.01 * drift + FUNCTION_ERROR + 2.1 * U) + TINY;
                let known = (power.abs() < 700.0) & (drift < 1e-3) & (slip < 1e-3) & (p.c0[i].abs() > 1e-290);
                out.value[BLOCK * k + i] = value;
                out.error[BLOCK * k + i] = if known { error } else { f64::INFINITY };
            }
        }
    }

    /// The box for the disc that reaches so many widths beyond the span, by Taylor's formula. With `im`
    /// at 0 it is real.
    fn box_polynomials(out: &mut Enclosures, p: &mut Pieces, reach: f64, im: f64) {
        for i in 0..LANES {
            let t = p.start[i] + 0.5 * p.run[i];
            let r = 1.001 * (reach + 0.5) * p.run[i].abs() + p.slip[i];
            let first = p.c1[i] + t * (2.0 * p.c2[i] + 3.0 * t * p.c3[i]);
            let second = p.c2[i] + 3.0 * t * p.c3[i];
            let far = t.abs() + r;
            let rounding = 16.0 * U * p.size_within(i, far) + TINY * (1.0 + far * far * far);
            let radius = r * (first.abs() + r * (second.abs() + r * p.c3[i].abs())) + rounding;
            let centre = p.polynomial(i, t);
            p.set_box(out, i, centre, radius, im);
        }
    }

    /// Within q |u| of u, the logarithm moves by at most -log(1 - q).
    fn box_powers(out: &mut Enclosures, p: &mut Pieces, reach: f64, im: f64) {
        for i in 0..LANES {
            let t = p.start[i] + 0.5 * p.run[i];
            let q = (1.001 * (reach + 0.5) * p.run[i].abs() + p.slip[i]) / (p.knot[i] + t);
            let power = p.c1[i] * lane::log1p(least(most(t / p.knot[i], -0.5), 1e300));
            let swing = -p.c1[i].abs() * lane::log1p(-least(most(q, 0.0), 0.9));
            let centre = p.c0[i] * lane::exp(least(most(power, -700.0), 700.0));
            let radius = centre.abs() * (1.001 * lane::expm1(least(swing, 700.0)) + 1e-9);
            let known = (q < 0.9) & (power.abs() < 700.0) & (swing < 700.0);
            p.set_box(out, i, centre, if known { radius } else { f64::INFINITY }, im);
        }
    }
}

/// Finds the piece at the middle of each span.
pub fn load_pieces(p: &mut Pieces, reading: &Reading, argument: &mut Argument, ends: &SpanEnds) {
    let (a, b, rows) = (argument.a, argument.b, reading.rows);
    let (mut piece, last) = (argument.piece, reading.pieces - 1);
    for i in 0..LANES {
        let u = a.hi * (0.5 * ends.from[i] + 0.5 * ends.to[i]) + b.hi;
        if u >= reading.knot(piece + 1) && piece < last {
            piece += 1;
        } else if u < reading.knot(piece) && piece > 0 {
            piece -= 1;
        }
        if u < reading.knot(piece) || u >= reading.knot(piece + 1) {
            piece = reading.knots_up_to(u).max(1).min(last + 1) - 1;
        }
        let (row, next) = (reading.row(piece), reading.row(piece + 1));
        p.knot[i] = rows[row];
        p.knot_rest[i] = rows[row + 1];
        p.next[i] = rows[next];
        p.next_rest[i] = rows[next + 1];
        p.jump[i] = rows[row + ROW_JUMP];
        p.slope[i] = rows[row + ROW_SLOPE];
        p.c0[i] = rows[row + ROW_COEFFICIENTS];
        p.c1[i] = rows[row + ROW_COEFFICIENTS + 2];
        p.c2[i] = if reading.terms > 2 { rows[row + ROW_COEFFICIENTS + 4] } else { 0.0 };
        p.c3[i] = if reading.terms > 2 { rows[row + ROW_COEFFICIENTS + 6] } else { 0.0 };
    }
    argument.piece = piece;
    let rigid = if reading.is_power { 1.0 } else { f64::INFINITY };
    place_spans(p, ends, a, b, reading.knot(0), reading.knot(last + 1), rigid);
}

/// The reading at the first `blocks` of these nodes, a block for each.
pub fn sample_pieces(
    out: &mut Samples,
    p: &Pieces,
    reading: &Reading,
    nodes: &[f64],
    blocks: usize,
) {
    if reading.is_power {
        sample_powers(out, p, nodes, blocks);
    } else {
        sample_polynomials(out, p, nodes, (2 * reading.terms) as f64 * U, blocks);
    }
}

/// The reading on the ellipses that reach so many widths beyond the spans; at 0, on the spans.
pub fn box_pieces(out: &mut Enclosures, p: &mut Pieces, reading: &Reading, reach: f64) {
    let im = if reach > 0.0 { 1.0 } else { 0.0 };
    if reading.is_power {
        box_powers(out, p, reach, im);
    } else {
        box_polynomials(out, p, reach, im);
    }
}
