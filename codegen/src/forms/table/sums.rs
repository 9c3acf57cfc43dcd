//! Running sums of the tiles' masses, in double-doubles that no difference can exhaust.
//!
//! A tail can be 1e-200 of the whole, so one origin cannot serve. The tiles are cut into segments,
//! each as long as it can be while some anchor lies within 2^45 times the weight of every tile in
//! it, measured in weight. A difference of two sums is then right to 2^-60 of any tile between.

use fpint_core::tabulate::Piece as Tile;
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
    pub fn new(tiles: &[Tile]) -> Sums {
        let mut sums = Sums::default();
        while sums.rows.len() < tiles.len() {
            let rest = &tiles[sums.rows.len()..];
            let (count, anchor) = longest_segment(rest);
            sums.add_segment(&rest[..count], anchor);
        }
        sums.add_beyond(tiles, 0);
        sums.add_beyond(tiles, 1);
        let end = tiles.last().map_or(0.0, |tile| tile.end);
        sums.pieces.push(Piece::new(end, [0.0; 2], 0.0, Cell::SEARCH.0, 0, Piece::WHOLE));
        sums
    }

    /// Sets what lies before each segment (`side` 0), or after it (1).
    fn add_beyond(&mut self, tiles: &[Tile], side: usize) {
        let mut segments: Vec<&mut Segment> = self.segments.iter_mut().collect();
        if side == 1 {
            segments.reverse();
        }
        let mut sum = Float::new(BITS);
        for segment in segments {
            segment.beyond[side] = sum.to_f64();
            tiles[segment.first as usize..segment.end as usize]
                .iter()
                .for_each(|tile| sum += &tile.mass);
            if segment.flags != 0 || sum.to_f64().abs() > LARGEST {
                sum += f64::NAN;
            }
        }
    }

    /// `anchor` is the weight that lies before the origin of the sums.
    fn add_segment(&mut self, tiles: &[Tile], anchor: Float) {
        let (mut sum, mut left) = (Float::new(BITS), anchor.clone());
        for tile in tiles.iter().filter(|tile| !tile.weight.is_zero()) {
            if left < tile.weight {
                sum -= left * &tile.mass / &tile.weight;
                break;
            }
            sum -= &tile.mass;
            left -= &tile.weight;
        }
        let (first, mut weight) = (self.rows.len() as u32, -anchor);
        for tile in tiles {
            let (Dd { hi, lo }, segment) = (split(&sum), self.segments.len() as u16);
            self.pieces.push(Piece::new(tile.start, [hi, lo], weight.to_f64(), 0, segment, 0));
            let mut row = [0.0; 16];
            if let Some(polynomial) = polynomial(tile) {
                let centre = split(&Float::with_val(128, &sum + &polynomial.before));
                row[..4].copy_from_slice(&[
                    polynomial.scale,
                    polynomial.offset,
                    centre.lo,
                    centre.hi,
                ]);
                row[4..].copy_from_slice(&polynomial.coefficients);
            }
            self.rows.push(Row(row));
            sum += &tile.mass;
            weight += &tile.weight;
        }
        let (end, flags) = (self.rows.len() as u32, flags(&tiles[0]));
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

fn flags(tile: &Tile) -> u32 {
    divergence_flags(tile.diverges, tile.principal_value)
        | (u32::from(tile.overflows.positive) * flag::OVERFLOWS_UP)
        | (u32::from(tile.overflows.negative) * flag::OVERFLOWS_DOWN)
}

fn split(value: &Float) -> Dd {
    let hi = value.to_f64();
    Dd::new(hi, Float::with_val(53, value - hi).to_f64())
}

/// How many of the first tiles can share an anchor, and that anchor: as near the lightest of
/// them as the others allow.
fn longest_segment(tiles: &[Tile]) -> (usize, Float) {
    let (mut low, mut high) = (Float::new(BITS), Float::with_val(BITS, f64::MAX));
    let (mut before, mut wanted) = (Float::new(BITS), Float::new(BITS));
    let (mut count, mut lightest) = (0, f64::INFINITY);
    for tile in tiles.iter().take_while(|tile| flags(tile) == 0) {
        // The sums at the two ends of an empty tile are the same, so they cancel exactly.
        if !tile.weight.is_zero() {
            let weight = tile.weight.to_f64();
            let reach =
                (weight.max(f64::MIN_POSITIVE / 256.0) * 2f64.powi(CANCELLATION)).min(LARGEST);
            let after = before.clone() + &tile.weight;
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
