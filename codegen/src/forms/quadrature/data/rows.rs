//! The rows that the kernel reads: each piece's constants as double-doubles, and how far its formula
//! may be from the data just outside it.

use fpint_core::expr::{Expr, Lookup};
use fpint_core::{Ball, Error, Interpolation, Result, constant};
use fpint_runtime::quadrature::data::{MARGIN_SHARE, ROW_COEFFICIENTS, ROW_JUMP, ROW_SLOPE};
use rug::Float;

/// Enough for nearly every constant; the others get the precision that decides.
const PRECISION: u32 = 256;

pub(super) struct Rows {
    pub lookup: Lookup,
    pub terms: usize,
    pub is_power: bool,
    pub numbers: Vec<f64>,
}

/// One piece, roughly.
struct Outline {
    width: f64,
    margin: f64,
    /// Bounds the slope, margins included.
    slope: f64,
    /// The size of the jump at its first knot.
    jump: f64,
}

/// The second double is zero only if the first is exact.
fn split(expr: &Expr) -> Result<[f64; 2]> {
    let parts = |value: &Ball| {
        let hi = value.mid().to_f64();
        let rest = Float::with_val(PRECISION, value.mid() - hi);
        let lo = rest.to_f64();
        [hi, if lo == 0.0 && !rest.is_zero() { f64::from_bits(1) } else { lo }]
    };
    let value = constant::enclose(expr, PRECISION)?;
    match parts(&value) {
        [hi, lo] if value.radius() <= lo.abs() * f64::EPSILON / 8.0 => Ok([hi, lo]),
        _ => Ok(parts(&constant::scalar(expr, constant::deciding_precision(expr))?.to_ball(4096))),
    }
}

impl Rows {
    pub fn new(lookup: &Lookup) -> Result<Rows> {
        let interpolant = &lookup.interpolant;
        let is_power = interpolant.interpolation == Interpolation::LogLog;
        let (terms, pieces) = (lookup.coefficients(0).len(), interpolant.pieces());
        let stride = ROW_COEFFICIENTS + 2 * terms;
        let mut numbers = vec![0.0; stride * (pieces + 1)];
        for (index, row) in numbers.chunks_mut(stride).enumerate() {
            row[..2].copy_from_slice(&split(&Expr::number(interpolant.knot(index)))?);
            let constants = if index < pieces { lookup.coefficients(index) } else { Vec::new() };
            for (pair, constant) in row[ROW_COEFFICIENTS..].chunks_mut(2).zip(constants) {
                pair.copy_from_slice(&split(&constant)?);
            }
            if !row.iter().all(|x| x.is_finite()) {
                let (name, knot) = (&interpolant.name, row[0]);
                return Err(Error::limit(format!("`{name}` is too steep for doubles at {knot:e}"))
                    .with_help("give the data in other units"));
            }
        }
        let mut rows = Rows { lookup: lookup.clone(), terms, is_power, numbers };
        let outlines: Vec<Outline> = (0..pieces).map(|piece| rows.outline(piece, stride)).collect();
        for (piece, own) in outlines.iter().enumerate() {
            let near = &outlines[piece.saturating_sub(1)..pieces.min(piece + 2)];
            let jump = own.jump.max(outlines.get(piece + 1).map_or(0.0, |next| next.jump));
            let is_clear = near.iter().all(|other| other.width > own.margin && other.slope < 1e300);
            let row = &mut rows.numbers[piece * stride..];
            row[ROW_JUMP] = if is_clear { rough(jump) } else { f64::MAX };
            row[ROW_SLOPE] =
                rough(2.0 * near.iter().fold(0.0, |most, other| other.slope.max(most)));
        }
        Ok(rows)
    }

    fn outline(&self, piece: usize, stride: usize) -> Outline {
        let (row, interpolant) = (&self.numbers[piece * stride..], &self.lookup.interpolant);
        let (knot, width) = (row[0], (row[stride] - row[0]) + (row[stride + 1] - row[1]));
        let size = |k: usize| row[ROW_COEFFICIENTS + 2 * k].abs();
        let margin = MARGIN_SHARE * if self.is_power { width.min(knot) } else { width };
        let slope = if self.is_power {
            let at = |t: f64| ((row[ROW_COEFFICIENTS + 2] - 1.0) * (t / knot).ln_1p()).exp();
            size(0) * at(-margin).max(at(width + margin)) * size(1) / knot
        } else {
            (1..self.terms).rev().fold(0.0, |sum, k| sum * (width + margin) + k as f64 * size(k))
        };
        let jump = piece.checked_sub(1).map_or(0.0, |before| {
            let x = Expr::number(interpolant.knot(piece));
            let is_smooth = self.lookup.order() == 0
                && interpolant.start(piece) == interpolant.start(before) + 1;
            let gap = || self.lookup.piece(piece, &x) - self.lookup.piece(before, &x);
            let size = |gap: Ball| gap.to_f64().abs() + gap.radius().to_f64();
            if is_smooth {
                0.0
            } else {
                constant::enclose(&gap(), PRECISION).map_or(f64::MAX, size)
            }
        });
        Outline { width, margin, slope: if slope.is_nan() { f64::MAX } else { slope }, jump }
    }
}

/// A power of two, or zero, that is safely above a bound. It is short to print, and does not show how
/// the platform rounded on the way.
fn rough(bound: f64) -> f64 {
    let above = (2.2 * bound).clamp(f64::MIN_POSITIVE, f64::MAX);
    if bound == 0.0 { 0.0 } else { f64::from_bits(above.to_bits() & f64::INFINITY.to_bits()) }
}
