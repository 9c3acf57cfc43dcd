//! Running sums of the pieces' masses, in double-doubles that no difference can exhaust.
//!
//! A tail can be 1e-200 of the whole, so one origin cannot serve. The pieces are cut into segments,
//! each as long as it can be while some anchor lies within 2^45 times the weight of every piece in
//! it, measured in weight. A difference of two sums is then right to 2^-60 of any piece between.

use fpint_core::tabulate;
use fpint_runtime::v1::dd::Dd;
use fpint_runtime::v1::table::{Cell, Piece, Row, Segment, flag};
use rug::Float;

use super::{divergence_flags, polynomial};

/// Enough to add masses from 2^-1100 to 2^1024 with nothing lost that matters.
const BITS: u32 = 2304;
const CANCELLATION: i32 = 45;
/// No sum may be further than this from its anchor, so that differences do not overflow.
const LARGEST: f64 = 3.5e307;

#[derive(Default)]
pub(super) struct Sums {
    pub rows: Vec<Row>,
    /// With their cells and zones still to be set.
    pub pieces: Vec<Piece>,
    pub segments: Vec<Segment>,
}

impl Sums {
    pub fn new(pieces: &[tabulate::Piece]) -> Sums {
        let mut sums = Sums::default();
        while sums.rows.len() < pieces.len() {
            let rest = &pieces[sums.rows.len()..];
            let (count, anchor) = longest_segment(rest);
            sums.add_segment(&rest[..count], anchor);
        }
        sums.add_beyond(pieces, 0);
        sums.add_beyond(pieces, 1);
        let end = pieces.last().map_or(0.0, |piece| piece.end);
        sums.pieces.push(Piece::new(end, [0.0; 2], 0.0, Cell::SEARCH.0, 0, Piece::WHOLE));
        sums
    }

    /// Sets what lies before each segment (`side` 0), or after it (1).
    fn add_beyond(&mut self, pieces: &[tabulate::Piece], side: usize) {
        let mut segments: Vec<&mut Segment> = self.segments.iter_mut().collect();
        if side == 1 {
            segments.reverse();
        }
        let mut sum = Float::new(BITS);
        for segment in segments {
            segment.beyond[side] = sum.to_f64();
            pieces[segment.first as usize..segment.end as usize]
                .iter()
                .for_each(|piece| sum += &piece.mass);
            if segment.flags != 0 || sum.to_f64().abs() > LARGEST {
                sum += f64::NAN;
            }
        }
    }

    /// `anchor` is the weight that lies before the origin of the sums.
    fn add_segment(&mut self, pieces: &[tabulate::Piece], anchor: Float) {
        let (mut sum, mut left) = (Float::new(BITS), anchor.clone());
        for piece in pieces.iter().filter(|piece| !piece.weight.is_zero()) {
            if left < piece.weight {
                sum -= left * &piece.mass / &piece.weight;
                break;
            }
            sum -= &piece.mass;
            left -= &piece.weight;
        }
        let (first, mut weight) = (self.rows.len() as u32, -anchor);
        for piece in pieces {
            let (Dd { hi, lo }, segment) = (split(&sum), self.segments.len() as u16);
            self.pieces.push(Piece::new(piece.start, [hi, lo], weight.to_f64(), 0, segment, 0));
            let mut row = [0.0; 16];
            if let Some(polynomial) = polynomial(piece) {
                let centre = split(&Float::with_val(128, &sum + &polynomial.before));
                row[..4].copy_from_slice(&[
                    polynomial.scale,
                    polynomial.offset,
                    centre.lo,
                    centre.hi,
                ]);
                row[4..].copy_from_slice(&polynomial.coefficients);
            }
            if let tabulate::Shape::Steep(steep) = &piece.shape {
                row[..2].copy_from_slice(&[steep.scale, steep.offset]);
                row[2..6].copy_from_slice(&steep.exponent);
                row[6..].copy_from_slice(&steep.factor);
            }
            self.rows.push(Row(row));
            sum += &piece.mass;
            weight += &piece.weight;
        }
        let (end, flags) = (self.rows.len() as u32, flags(&pieces[0]));
        self.segments.push(Segment {
            first,
            end,
            sum: split(&sum),
            weight: weight.to_f64(),
            beyond: [0.0; 2],
            flags,
        });
    }
}

fn flags(piece: &tabulate::Piece) -> u32 {
    divergence_flags(piece.diverges, piece.principal_value)
        | (u32::from(piece.overflows.positive) * flag::OVERFLOWS_UP)
        | (u32::from(piece.overflows.negative) * flag::OVERFLOWS_DOWN)
}

fn split(value: &Float) -> Dd {
    let hi = value.to_f64();
    Dd::new(hi, Float::with_val(53, value - hi).to_f64())
}

/// How many of the first pieces can share an anchor, and that anchor: as near the lightest of
/// them as the others allow.
fn longest_segment(pieces: &[tabulate::Piece]) -> (usize, Float) {
    let (mut low, mut high) = (Float::new(BITS), Float::with_val(BITS, f64::MAX));
    let (mut before, mut wanted) = (Float::new(BITS), Float::new(BITS));
    let (mut count, mut lightest) = (0, f64::INFINITY);
    for piece in pieces.iter().take_while(|piece| flags(piece) == 0) {
        // The sums at the two ends of an empty piece are the same, so they cancel exactly.
        if !piece.weight.is_zero() {
            let weight = piece.weight.to_f64();
            let reach =
                (weight.max(f64::MIN_POSITIVE / 256.0) * 2f64.powi(CANCELLATION)).min(LARGEST);
            let after = before.clone() + &piece.weight;
            let (least, most) = (after.clone() - reach, before.clone() + reach);
            if count > 0 && (least > high || most < low) {
                break;
            }
            (low, high) = (low.max(&least), high.min(&most));
            if weight < lightest {
                lightest = weight;
                wanted = if before.is_zero() { before } else { after.clone() };
            }
            before = after;
        }
        count += 1;
    }
    (count.max(1), wanted.max(&low).min(&high))
}
