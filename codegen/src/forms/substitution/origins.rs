//! The points from which a profile's antiderivative is measured.
//!
//! The masses are right to [`MASS_ERROR`] of their weights, so the weight between a piece and its
//! origin is an error of every limit in it. One origin cannot serve both tails of a peak. Origins
//! are added where that weight is largest beside the piece's own, and each piece takes the nearest.

use rug::Float;

use super::pieces::{BITS, Piece};

/// 2^-56: twice what the core allows to the series of a piece or of a zone.
pub(super) const MASS_ERROR: f64 = f64::EPSILON / 16.0;

/// log2 of the weight that may lie between a piece and its origin, in units of its own.
const FARTHEST: f64 = 8.0;
/// The most origins between two barriers, and in all.
const PER_STRETCH: usize = 12;
const SEGMENTS: usize = 64;

/// The antiderivative at the start of a piece.
#[derive(Clone)]
pub(super) struct Level {
    pub sum: Float,
    /// The weight between the origin and each end of the piece.
    pub distances: [f64; 2],
    pub segment: usize,
}

pub(super) struct Origins {
    /// One for each piece.
    pub levels: Vec<Level>,
    /// As the runtime's `Profile` has them.
    pub gaps: Vec<[f64; 2]>,
}

/// For each piece, the nearest of `origins`, which are places between pieces, and the weight up to
/// it.
fn nearest(pieces: &[Piece], origins: &[usize]) -> Vec<(usize, f64)> {
    let mut best = vec![(0, f64::INFINITY); pieces.len()];
    for &origin in origins {
        let sides: [&mut dyn Iterator<Item = usize>; 2] =
            [&mut (origin..pieces.len()), &mut (0..origin).rev()];
        for side in sides {
            let mut distance = 0.0;
            for k in side {
                if distance >= best[k].1 {
                    break;
                }
                best[k] = (origin, distance);
                distance += pieces[k].weight;
            }
        }
    }
    best
}

/// The origin of each piece of a stretch with no barrier.
fn choose(pieces: &[Piece]) -> Vec<usize> {
    let mut origins = Vec::new();
    while origins.len() < PER_STRETCH {
        let near = nearest(pieces, &origins);
        let ratio = |k: usize| near[k].1.min(f64::MAX).log2() - pieces[k].weight.log2();
        let weighty = (0..pieces.len()).filter(|&k| pieces[k].weight > 0.0);
        let worst = weighty.map(|k| (ratio(k), k)).max_by(|x, y| x.0.total_cmp(&y.0));
        let Some((_, k)) = worst.filter(|worst| worst.0 > FARTHEST) else { break };
        let beside = |k: usize| pieces.get(k).map_or(0.0, |piece| piece.weight);
        origins.push(k + usize::from(beside(k + 1) < beside(k.wrapping_sub(1))));
    }
    nearest(pieces, &origins).into_iter().map(|(origin, _)| origin).collect()
}

impl Origins {
    /// `None` if there would be too many.
    pub fn new(pieces: &[Piece]) -> Option<Origins> {
        let mut levels: Vec<Level> = Vec::new();
        // From each segment's origin to that of the next: the integral, and the weight.
        let mut links: Vec<(Float, f64)> = Vec::new();
        for stretch in pieces.chunk_by(|x, y| !x.is_barrier() && !y.is_barrier()) {
            let origins = choose(stretch);
            let mut first = 0;
            for run in origins.chunk_by(usize::eq) {
                let own = measured(stretch, run[0], first..first + run.len(), links.len());
                if let Some((link, last)) = links.last_mut().zip(levels.last()) {
                    *link = match first {
                        0 => (Float::new(BITS), f64::INFINITY),
                        _ => (
                            last.sum.clone() + &stretch[first - 1].mass - &own[0].sum,
                            last.distances[1] + own[0].distances[0],
                        ),
                    };
                }
                links.push((Float::new(BITS), 0.0));
                levels.extend(own);
                first += run.len();
            }
        }
        let count = Some(links.len()).filter(|&count| count <= SEGMENTS)?;
        // A gap is rounded once, and is in the difference of the high parts when that is rounded.
        let gap = |from: usize, to: usize| {
            let between = &links[from.min(to)..from.max(to)];
            let sum = between.iter().fold(Float::new(BITS), |sum, link| sum + &link.0).to_f64();
            let weight = between.iter().fold(0.0, |weight, link| weight + link.1);
            let error = super::rounded_up(f64::EPSILON * sum.abs() + MASS_ERROR * weight);
            [if from <= to { sum } else { 0.0 - sum }, error]
        };
        Some(Origins {
            levels,
            gaps: (0..count * count).map(|k| gap(k / count, k % count)).collect(),
        })
    }
}

/// The levels of the pieces in `range`, summed outwards from `origin`.
fn measured(
    pieces: &[Piece],
    origin: usize,
    range: std::ops::Range<usize>,
    segment: usize,
) -> Vec<Level> {
    let (mut sum, mut distance, mut levels) = (Float::new(BITS), 0.0, Vec::new());
    for piece in pieces[range.start.min(origin)..origin].iter().rev() {
        sum -= &piece.mass;
        let distances = [distance + piece.weight, distance];
        levels.push(Level { sum: sum.clone(), distances, segment });
        distance += piece.weight;
    }
    levels.reverse();
    (sum, distance) = (Float::new(BITS), 0.0);
    for piece in &pieces[origin..range.end.max(origin)] {
        let distances = [distance, distance + piece.weight];
        levels.push(Level { sum: sum.clone(), distances, segment });
        sum += &piece.mass;
        distance += piece.weight;
    }
    levels.into_iter().skip(range.start.saturating_sub(origin)).take(range.len()).collect()
}
