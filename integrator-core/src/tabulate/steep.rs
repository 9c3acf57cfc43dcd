//! Replaces the far part of an exponential tail by a few pieces, each an exponential times a
//! polynomial. An ordinary piece spans about a binade of f, so a tail takes a thousand of them.
//!
//! On a piece, f = exp(q) g with q the first three terms of log f, so g is near 1. Then exp(q) P is
//! an antiderivative if P' + q' P = g, which is solved by iterating P = (g - P')/q'. A piece is good
//! if the bound on what that equation misses, with P as it is stored, is below 2^-54 of g.

use std::ops::Range;

use rug::Float;

use super::fit::{economise, simplest};
use super::piece::{BITS, Steep};
use super::terms::split;
use super::{Piece, Shape, Source};
use crate::number::Mag;

/// Ordinary pieces are faster, so they stay for this many binades of f from where limits are likely.
const DEPTH: f64 = 160.0;
/// A steep piece takes the place of at least this many.
const FEWEST: usize = 8;
/// Terms of P, and the iterations that find it.
const TERMS: usize = 11;
const ITERATIONS: usize = 24;
/// What the equation may miss: as P is stored, and as it is used for the mass.
const FIT: f64 = f64::EPSILON / 4.0;
const TRUNCATION: f64 = f64::EPSILON / 40.0;
/// What `runtime/src/table/steep.rs` assumes, at the ends of the piece: of the linear term of q,
/// of its square term as a share of that, and of P - 1.
const RISE: Range<f64> = 2.0..300.0;
const BEND: f64 = 0.125;
const VARIATION: f64 = 0.125;

/// log2 of the mean of |f|, if the piece is ordinary and not negligible.
fn level(piece: &Piece) -> Option<f64> {
    let is_plain = matches!(piece.shape, Shape::Ordinary(_)) && !piece.is_negligible();
    is_plain.then(|| Mag::above(&piece.weight).log2() - (piece.end - piece.start).log2())
}

/// The ranges of pieces that lie far from the top of their slope and from 0.
fn remote(pieces: &[Piece]) -> Vec<Range<usize>> {
    let levels: Vec<Option<f64>> = pieces.iter().map(level).collect();
    let rises = |k: usize| {
        let is_joined = pieces[k].start * pieces[k + 1].end > 0.0;
        Some(levels[k + 1]? > levels[k]?).filter(|_| is_joined)
    };
    let steps: Vec<Option<bool>> = (0..pieces.len().saturating_sub(1)).map(rises).collect();
    let (mut ranges, mut first) = (Vec::new(), 0);
    for slope in steps.chunk_by(|a, b| a == b) {
        let (start, last) = (first, first + slope.len());
        first = last;
        let Some(rising) = slope[0] else { continue };
        let is_likely = |&k: &usize| {
            let around = &pieces[k.saturating_sub(1)..pieces.len().min(k + 2)];
            let is_top = (k == last) == rising && !around.iter().any(|p| p.overflows.any());
            is_top || around.iter().any(|piece| piece.start * piece.end <= 0.0)
        };
        let likely: Vec<f64> =
            [start, last].into_iter().filter(is_likely).filter_map(|k| levels[k]).collect();
        let is_remote = |&k: &usize| {
            let is_far = |level: f64| likely.iter().all(|other| (level - other).abs() > DEPTH);
            !likely.is_empty() && levels[k].is_some_and(is_far)
        };
        let mut remote = (start..last).filter(is_remote);
        ranges.extend(remote.next().zip(remote.next_back()).map(|(from, to)| from..to + 1));
    }
    ranges
}

/// The same pieces, with steep ones for as many remote ones as they can replace.
pub(super) fn thin(source: &mut dyn Source, mut pieces: Vec<Piece>) -> Vec<Piece> {
    for Range { start: first, mut end } in remote(&pieces).into_iter().rev() {
        let mut count = end - first;
        while count >= FEWEST {
            // An edge with few bits keeps the index short.
            let edges = &pieces[end - count..=end - count + count / 8];
            let plainest = |(_, piece): &(usize, &Piece)| piece.start.to_bits().trailing_zeros();
            let skipped = edges.iter().enumerate().rev().max_by_key(plainest).map_or(0, |e| e.0);
            let from = end - count + if count == end - first { 0 } else { skipped };
            match fit(source, &pieces[from..end]) {
                Some(piece) => {
                    pieces.splice(from..end, [piece]);
                    (count, end) = ((count + count / 4).min(from - first), from);
                }
                None => count = count * 2 / 3,
            }
        }
    }
    pieces
}

/// One piece in the place of these.
fn fit(source: &mut dyn Source, pieces: &[Piece]) -> Option<Piece> {
    let (start, end) = (pieces.first()?.start, pieces.last()?.end);
    let (middle, half) = (start.midpoint(end), 0.5 * (end - start));
    let centre = simplest(middle - half / 64.0, middle + half / 64.0);
    let radius = (centre - start).max(end - centre);
    // Then x - centre is exact, and so is the difference of any two limits.
    (0.5..=2.0).contains(&(end / start)).then_some(())?;
    let unit = radius.log2().ceil() as i32;
    let (scale, reach) = (f64::from(-unit).exp2(), radius * f64::from(-unit).exp2());
    let expansion = source.expand_log(centre, radius).filter(|_| scale.is_normal())?;
    let in_s = |(c, k): (Float, i32)| Float::with_val(BITS, c << (k * unit));
    let mut log: Vec<Float> = expansion.coefficients.into_iter().zip(0..).map(in_s).collect();
    let (level, q1, q2) = (log[0].clone(), log[1].to_f64(), log[2].to_f64());
    (RISE.contains(&(q1.abs() * reach)) && (q2 * reach).abs() <= BEND * q1.abs()).then_some(())?;
    log[0] -= &level;
    log[1] -= q1;
    log[2] -= q2;
    let (g, dropped) = exponential(&log, reach)?;
    let p = solve(&g, q1, q2);

    let mut terms: Vec<f64> = at_reach(&p, &p[0], reach).collect();
    terms[..TERMS].fill(0.0);
    economise(&mut terms, TERMS);
    // The change in the constant term goes into q0.
    let changed = |k: usize| p[k].clone() + p[0].clone() * (terms[k] / reach.powi(k as i32));
    let lead = changed(0);
    let factor: [f64; 10] = std::array::from_fn(|k| (changed(k + 1) / &lead).to_f64());
    let stored: Vec<Float> = [1.0].iter().chain(&factor).map(|&c| lead.clone() * c).collect();
    let size = |series: &[Float]| at_reach(series, &series[0], reach).skip(1).map(f64::abs).sum();
    let (wander, variation): (f64, f64) = (size(&g), size(&stored));
    let unknown = (1.0 + wander) * 1.01 * expansion.remainder.to_f64() + dropped;
    let holds = |p: &[Float], most| miss(p, &g, q1, q2, reach) + unknown <= most * (1.0 - wander);
    let change = p.iter().zip(0..).map(|(c, k)| stored.get(k).map_or(c.clone(), |s| c.clone() - s));
    let is_close = bound(&change.collect::<Vec<_>>(), &lead, reach) <= FIT;
    (variation <= VARIATION && is_close && holds(&p, TRUNCATION) && holds(&stored, FIT))
        .then_some(())?;

    let sign = if pieces[0].signs.negative { -1.0 } else { 1.0 };
    let at = |x: f64| {
        let s = Float::with_val(BITS, (x - centre) * scale);
        let sum = p.iter().rev().fold(Float::new(BITS), |sum, c| sum * &s + c);
        (((s.clone() * q2 + q1) * &s + &level).exp() * sum) << unit
    };
    let mass: Float = (at(end) - at(start)) * sign;
    mass.get_exp().is_some_and(|exponent| exponent < 1000).then_some(())?;
    let [q0, q0_low] = split((lead.abs() << unit).ln() + &level);
    // s is turned round, if need be, for q1 to have the sign of f.
    let way = (sign * q1).signum();
    let factor = std::array::from_fn(|k| factor[k] * if k % 2 == 0 { way } else { 1.0 });
    let (scale, exponent) = (way * scale, [q0, q0_low, way * q1, q2]);
    let steep = Steep {
        scale,
        offset: -centre * scale,
        exponent,
        factor,
        ends: [start, end].map(|x| at(x).abs()),
    };
    Some(Piece::new(start, end, &[mass], Shape::Steep(steep)))
}

/// Each term at s = `reach`, as a share of `whole`.
fn at_reach(series: &[Float], whole: &Float, reach: f64) -> impl Iterator<Item = f64> {
    series.iter().zip(0..).map(move |(c, k)| (c.clone() / whole).to_f64() * reach.powi(k))
}

/// The exponential of a polynomial with no constant term, to as many terms; and Cauchy's bound on
/// the rest, within `reach`.
fn exponential(log: &[Float], reach: f64) -> Option<(Vec<Float>, f64)> {
    let mut g = vec![Float::with_val(BITS, 1)];
    for n in 1..log.len() {
        let term = |k: usize| log[k].clone() * &g[n - k] * k as u32;
        g.push((1..=n).map(term).fold(Float::new(BITS), |sum, term| sum + term) / n as u32);
    }
    let rest = |ratio: f64| {
        let turn: f64 = at_reach(log, &g[0], ratio * reach).map(f64::abs).sum();
        1.01 * turn.exp_m1() * ratio.powi(-(log.len() as i32)) * ratio / (ratio - 1.0)
    };
    let dropped = [6.0, 8.0, 12.0, 24.0].map(rest).into_iter().reduce(f64::min)?;
    Some((g, dropped))
}

/// P, with as many terms as g.
fn solve(g: &[Float], q1: f64, q2: f64) -> Vec<Float> {
    let mut p = vec![Float::new(BITS); g.len() + 2];
    for _ in 0..ITERATIONS {
        // Term k is at k + 1, between two zeros.
        for k in 0..g.len() {
            let known = p[k + 2].clone() * (k as u32 + 1) + p[k].clone() * (2.0 * q2);
            p[k + 1] = (-known + &g[k]) / q1;
        }
    }
    p[1..=g.len()].to_vec()
}

/// A bound on P' + q' P - g within `reach`.
fn miss(p: &[Float], g: &[Float], q1: f64, q2: f64, reach: f64) -> f64 {
    let term = |series: &[Float], k: usize| series.get(k).cloned().unwrap_or(Float::new(BITS));
    let rest = |k: usize| {
        let slope = term(p, k + 1) * (k as u32 + 1);
        slope + term(p, k) * q1 + term(p, k.wrapping_sub(1)) * (2.0 * q2) - term(g, k)
    };
    bound(&(0..=g.len()).map(rest).collect::<Vec<_>>(), &g[0], reach)
}

/// The sum of a polynomial's Chebyshev coefficients within `reach`, as a share of `whole`.
fn bound(series: &[Float], whole: &Float, reach: f64) -> f64 {
    let mut terms: Vec<f64> = at_reach(series, whole, reach).collect();
    economise(&mut terms, 1) + terms[0].abs()
}
