//! The pieces of a profile g(u) over the whole line, as far as the core can lay them.
//!
//! Each half of the line is laid alone. So 0 is always an edge, g need be real on one side only,
//! and an even or odd g takes half the time.

use fpint_core::expr::Expr;
use fpint_core::tabulate::{self, Polynomial, Shape};
use fpint_core::{Constant, Integrand, Limit};
use fpint_runtime::v2::substitution::{BLUR, DROPPED};
use rug::{Float, Integer};

use super::algebra::Profile;

/// A table holds g times 2 to this, so that a large weight does not lift a tail that the table has
/// dropped back into the range that the contract covers.
pub(super) const LIFT: u32 = 64;

/// The precision of masses and their sums.
pub(super) const BITS: u32 = 128;

/// A piece that is heavier than this, or lighter, has no row of its own.
const HEAVIEST: f64 = 1e170;
const LIGHTEST: f64 = DROPPED / 1_048_576.0;

/// The ranges of |u| to try in turn: all; as far as a wave is likely to matter; and either side of
/// 1, which is where a root or a logarithm of a sum most often stops being real.
const RANGES: [(u8, Option<u8>); 4] = [(0, None), (0, Some(64)), (0, Some(1)), (1, None)];

#[derive(Clone)]
pub(super) enum Kind {
    Polynomial(Polynomial),
    /// It is taken to be zero, and all such pieces together weigh less than [`DROPPED`].
    Dropped,
    /// Only its whole mass is known, so its weight is an error of any limit inside.
    Blunt,
    /// No limit may fall in it. If `crossable`, its mass is known all the same.
    Barred {
        crossable: bool,
    },
}

#[derive(Clone)]
pub(super) struct Piece {
    pub start: f64,
    pub end: f64,
    /// The integrals of g and of |g|.
    pub mass: Float,
    pub weight: f64,
    pub kind: Kind,
}

/// Twice as far as a limit at `u` can be from its true place.
pub(super) fn blur(u: f64) -> f64 {
    2.0 * BLUR * (1.0 + u.abs())
}

impl Piece {
    fn barrier(start: f64, end: f64) -> Piece {
        let kind = Kind::Barred { crossable: false };
        Piece { start, end, mass: Float::new(BITS), weight: 0.0, kind }
    }

    pub fn is_barrier(&self) -> bool {
        matches!(self.kind, Kind::Barred { crossable: false })
    }

    fn new(piece: tabulate::Piece) -> Piece {
        let tabulate::Piece { start, end, mass, .. } = piece;
        let weight = piece.weight.to_f64();
        if piece.diverges.any() || piece.overflows.any() || weight > HEAVIEST {
            return Piece::barrier(start, end);
        }
        let kind = match piece.shape {
            _ if weight < LIGHTEST => {
                let mass = Float::new(BITS);
                return Piece { start, end, mass, weight: 0.0, kind: Kind::Dropped };
            }
            // The sign of g is not known in a piece that holds no double, so neither is its weight.
            Shape::Whole => Kind::Barred { crossable: true },
            Shape::Ordinary(p) | Shape::Zone(_, Some(p)) if end - start > blur(end) => {
                Kind::Polynomial(p)
            }
            _ => Kind::Blunt,
        };
        Piece { start, end, mass, weight, kind }
    }

    /// The piece of `sign * g(-u)`.
    fn mirrored(&self, sign: i32) -> Piece {
        let mut kind = self.kind.clone();
        if let Kind::Polynomial(p) = &mut kind {
            p.offset = 0.0 - p.offset;
            p.before = Float::with_val(BITS, &self.mass - &p.before) * sign;
            for (k, c) in p.coefficients.iter_mut().enumerate() {
                *c = if (k % 2 == 0) == (sign > 0) { *c } else { 0.0 - *c };
            }
        }
        let (start, end) = (0.0 - self.end, 0.0 - self.start);
        Piece { start, end, mass: self.mass.clone() * sign, weight: self.weight, kind }
    }

    /// Takes in the next piece, unless a limit would lose by it.
    fn absorb(&mut self, next: &Piece) -> bool {
        use Kind::{Barred, Blunt, Dropped};
        let is_narrow = |piece: &Piece| piece.end - piece.start <= blur(piece.start);
        self.kind = match (&self.kind, &next.kind) {
            (Dropped, Dropped) => Dropped,
            _ if self.is_barrier() != next.is_barrier() => return false,
            _ if self.is_barrier() => self.kind.clone(),
            _ if !is_narrow(next) => return false,
            (Blunt | Dropped, Blunt | Dropped) if is_narrow(self) => Blunt,
            (Barred { .. }, _) | (Blunt, Barred { .. }) => Barred { crossable: true },
            _ => return false,
        };
        self.mass += &next.mass;
        (self.end, self.weight) = (next.end, self.weight + next.weight);
        true
    }
}

/// From -inf to inf, or `None` if either half is too much work or neither can be laid.
pub(super) fn lay(profile: &Profile, work: &mut u64) -> Option<Vec<Piece>> {
    let right = half(&profile.g, work)?;
    let (left, sign) = match profile.parity {
        _ if profile.half_line => (vec![Piece::barrier(0.0, f64::INFINITY)], 1),
        Some(sign) => (right.clone(), sign),
        None => (half(&profile.g.at(&-Expr::var()), work)?, 1),
    };
    let pieces: Vec<Piece> = left.iter().rev().map(|p| p.mirrored(sign)).chain(right).collect();
    pieces.iter().any(|piece| matches!(piece.kind, Kind::Polynomial(_))).then_some(pieces)
}

/// From 0 to inf.
fn half(g: &Expr, work: &mut u64) -> Option<Vec<Piece>> {
    let lifted = Expr::number(Integer::from(1) << LIFT) * g.clone();
    let g = Integrand::parse_with(&lifted.to_string(), Some("x"), &[]).ok()?;
    let limit = |n: u8| Limit::Finite(Constant::from(n));
    let mut laid = Vec::new();
    for (from, to) in RANGES {
        let pieces = tabulate::graded(&g, (&limit(from), &to.map_or(Limit::PosInf, limit)), work);
        if let Ok(pieces) = pieces {
            laid = pieces;
            break;
        }
        (*work > 0).then_some(())?;
    }
    let (start, end) = (laid.first().map_or(0.0, |p| p.start), laid.last().map_or(0.0, |p| p.end));
    let all = [Piece::barrier(0.0, start)].into_iter().chain(laid.into_iter().map(Piece::new));
    let mut pieces: Vec<Piece> = Vec::new();
    for piece in all.chain([Piece::barrier(end, f64::INFINITY)]).filter(|p| p.start < p.end) {
        if !pieces.last_mut().is_some_and(|last| last.absorb(&piece)) {
            pieces.push(piece);
        }
    }
    Some(pieces)
}
