//! The rows of a profile's table, and the bounds that they carry.
//!
//! The error of G at a limit is made of the fit and the rounding of its polynomial; the error of
//! the masses between it and its origin; and what its neighbours add, since the true limit is known
//! only to a blur and may lie in one of them. All is in u = 2^-53.

use fpint_core::tabulate::Polynomial;
use fpint_runtime::v2::substitution::{DROPPED, FIRST_PIECE, Profile, Row};
use rug::Float;

use super::origins::{Level, MASS_ERROR, Origins};
use super::pieces::{Kind, Piece, blur};
use super::rounded_up;
use crate::forms::table::index::{self, Index};

const U: f64 = f64::EPSILON / 2.0;
/// The width of a sliver, in blurs.
const SLIVER: f64 = 2.0;
const NONE: f64 = f64::INFINITY;

/// The arrays that the runtime's [`Profile`] borrows.
pub(super) struct Table {
    pub index: Index,
    pub rows: Vec<Row>,
    pub gaps: Vec<[f64; 2]>,
}

/// A piece's bounds before its neighbours are counted, and g at its two ends.
#[derive(Clone, Copy, Default)]
struct Bounds {
    error: f64,
    slope: f64,
    mean_error: f64,
    bend: f64,
    ends: [f64; 2],
}

impl Bounds {
    fn new(piece: &Piece) -> Bounds {
        match &piece.kind {
            Kind::Polynomial(polynomial) => Bounds::of_polynomial(polynomial, piece),
            Kind::Dropped => Bounds::default(),
            Kind::Blunt => Bounds { error: piece.weight, mean_error: NONE, ..Bounds::default() },
            Kind::Barred { .. } => Bounds { error: NONE, mean_error: NONE, ..Bounds::default() },
        }
    }

    /// The term in s^(k+1) meets 2k + 4 roundings in G and 3 more in a difference. In a mean it is
    /// k + 1 products, each with at most 2k + 10, those of the width and of its coefficient
    /// included.
    fn of_polynomial(p: &Polynomial, piece: &Piece) -> Bounds {
        let mut bounds = Bounds::default();
        let (mut k, mut power, fit) = (0.0, 1.0, p.error * f64::EPSILON);
        let (ends, mut at_ends) =
            ([piece.start, piece.end].map(|u| u * p.scale + p.offset), [1.0; 2]);
        for c in p.coefficients {
            let size = c.abs() * power;
            bounds.error += (2.0 * k + 7.0) * size;
            bounds.slope += (k + 1.0) * size;
            bounds.mean_error += (k + 1.0) * (2.0 * k + 10.0) * size;
            bounds.bend += (k + 1.0) * k * size;
            for side in 0..2 {
                bounds.ends[side] += (k + 1.0) * c * at_ends[side] * p.scale;
                at_ends[side] *= ends[side];
            }
            (k, power) = (k + 1.0, power * p.reach);
        }
        let mean_error = (U * bounds.mean_error + fit / p.reach) * p.scale;
        Bounds {
            error: U * bounds.error * p.reach + fit,
            slope: bounds.slope * p.scale + mean_error,
            mean_error,
            bend: bounds.bend / p.reach * p.scale * p.scale,
            ends: bounds.ends,
        }
    }
}

/// The bounds of piece `k` beside its neighbours' polynomials; and for each end, the error that
/// neighbours with none add to a limit that is a blur away from it.
fn among_neighbours(pieces: &[Piece], all: &[Bounds], k: usize) -> (Bounds, [f64; 2]) {
    let (own, mut bounds, mut at_ends) = (all[k], all[k], [0.0; 2]);
    let edges = [pieces[k].start, pieces[k].end];
    for (side, edge) in edges.into_iter().enumerate().filter(|(_, edge)| edge.is_finite()) {
        let outwards: &mut dyn Iterator<Item = usize> =
            if side == 0 { &mut (0..k).rev() } else { &mut (k + 1..pieces.len()) };
        let distance = |j: usize| ([pieces[j].end, pieces[j].start][side] - edge).abs();
        let near: Vec<usize> = outwards.take_while(|&j| distance(j) <= blur(edge)).collect();
        let slope = near.iter().fold(own.slope, |slope, &j| slope.max(all[j].slope));
        let blunt = near.iter().filter(|&&j| all[j].mean_error == NONE);
        bounds.slope = bounds.slope.max(slope);
        at_ends[side] = blunt.map(|&j| all[j].error).sum();
        // The low part of u can carry it just past the edge, where this polynomial stands for the
        // next.
        let past = U * edge.abs();
        let jump = match near[..] {
            [j] if own.mean_error + all[j].mean_error < NONE => {
                let next = all[j];
                let unsure =
                    2.0 * (own.mean_error + next.mean_error) + past * (own.bend + next.bend);
                (own.ends[side] - next.ends[1 - side]).abs() + unsure
            }
            _ => 2.0 * slope,
        };
        match at_ends[side] > 0.0 {
            true => at_ends[side] += past * jump,
            false => bounds.error += past * jump,
        }
    }
    (bounds, at_ends)
}

/// The starts of the rows of a piece, and the errors that each has from `at_ends`. A wide piece
/// gives those to slivers, so that the rest of it is spared.
fn slivers(piece: &Piece, at_ends: [f64; 2]) -> Vec<(f64, f64)> {
    let Piece { start, end, .. } = *piece;
    let first = if at_ends[0] > 0.0 { start + SLIVER * blur(start) } else { start };
    let last = if at_ends[1] > 0.0 { end - SLIVER * blur(end) } else { end };
    if first >= last {
        return vec![(start, at_ends[0] + at_ends[1])];
    }
    let rows = [(start, first, at_ends[0]), (first, last, 0.0), (last, end, at_ends[1])];
    rows.into_iter()
        .filter(|(from, to, _)| from < to)
        .map(|(from, _, error)| (from, error))
        .collect()
}

fn split(value: &Float) -> [f64; 2] {
    let hi = value.to_f64();
    [hi, Float::with_val(53, value - hi).to_f64()]
}

fn constant_row(start: f64, sum: [f64; 2], error: f64, segment: usize) -> Row {
    Row::new([0.0, 0.0, start], sum, [0.0; 12], [error, 0.0, NONE, 0.0], segment as u64)
}

/// The row for exactly `u`, which is where piece `k` starts or the one before it ends.
fn point(pieces: &[Piece], levels: &[Level], k: usize, u: f64) -> Row {
    let is_open = |(k, _): &(usize, usize)| pieces.get(*k).is_some_and(|piece| !piece.is_barrier());
    let Some((k, side)) = [(k, 0), (k.wrapping_sub(1), 1)].into_iter().find(is_open) else {
        return constant_row(u, [0.0; 2], NONE, 0);
    };
    let Level { sum, distances, segment } = &levels[k];
    let sum = split(&(pieces[k].mass.clone() * side as u32 + sum));
    constant_row(u, sum, rounded_up(MASS_ERROR * distances[side] + DROPPED), *segment)
}

impl Table {
    pub fn new(pieces: &[Piece]) -> Option<Table> {
        let Origins { levels, gaps } = Origins::new(pieces)?;
        let own: Vec<Bounds> = pieces.iter().map(Bounds::new).collect();
        let zero = pieces.partition_point(|piece| piece.start < 0.0);
        let points = [(0, f64::NEG_INFINITY), (zero, 0.0), (pieces.len(), f64::INFINITY)];
        let (mut rows, mut edges) = (vec![constant_row(0.0, [0.0; 2], NONE, 0)], Vec::new());
        rows.extend(points.map(|(k, u)| point(pieces, &levels, k, u)));
        for (k, (piece, level)) in pieces.iter().zip(&levels).enumerate() {
            let (Bounds { error, slope, mean_error, bend, .. }, at_ends) =
                among_neighbours(pieces, &own, k);
            let error = error + MASS_ERROR * level.distances[0].max(level.distances[1]) + DROPPED;
            let (scale, offset, sum, coefficients) = match &piece.kind {
                Kind::Polynomial(p) => {
                    (p.scale, p.offset, split(&(level.sum.clone() + &p.before)), p.coefficients)
                }
                _ => (0.0, 0.0, split(&level.sum), [0.0; 12]),
            };
            for (start, more) in slivers(piece, at_ends) {
                let bounds = [error + more, slope, mean_error, bend].map(rounded_up);
                let segment = level.segment as u64;
                rows.push(Row::new([scale, offset, start], sum, coefficients, bounds, segment));
                edges.push(start);
            }
        }
        rows.push(constant_row(f64::INFINITY, [0.0; 2], NONE, 0));
        edges.push(f64::INFINITY);
        let index = index::build(&edges, |piece| piece.map_or(0, |k| (k + FIRST_PIECE) as u32));
        Some(Table { index, rows, gaps })
    }

    pub fn profile(&self) -> Profile<'_> {
        Profile::new(&self.index.binades, &self.index.cells, &self.rows, &self.gaps)
    }

    pub fn pieces(&self) -> usize {
        self.rows.len() - FIRST_PIECE - 1
    }

    pub fn bytes(&self) -> usize {
        self.index.bytes() + size_of_val(&self.rows[..]) + size_of_val(&self.gaps[..])
    }
}
