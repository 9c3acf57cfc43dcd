//! The batch at the width of AVX-512, on any CPU.

use core::array::from_fn;

use super::batch::blocks;
use super::pairs::Pairs;
use super::sort::Block;
use super::{Cell, Lattice, Piece, Row, Segment, Shortcut, Side, Table, Zone};
use crate::Kernel;
use crate::dd::Dd;
use crate::math::fma;

#[derive(Clone, Copy)]
struct Four([[f64; 2]; 4]);

impl Pairs<4> for Four {
    fn new(pair: impl Fn(usize) -> [f64; 2]) -> Self {
        Four(from_fn(pair))
    }

    fn pairs(self) -> [[f64; 2]; 4] {
        self.0
    }

    fn add(self, y: Self) -> Self {
        self.each(y, |x, y| x + y)
    }

    fn sub(self, y: Self) -> Self {
        self.each(y, |x, y| x - y)
    }

    fn mul(self, y: Self) -> Self {
        self.each(y, |x, y| x * y)
    }

    fn div(self, y: Self) -> Self {
        self.each(y, |x, y| x / y)
    }

    fn fma(self, y: Self, z: Self) -> Self {
        Four::new(|k| from_fn(|n| fma(self.0[k][n], y.0[k][n], z.0[k][n])))
    }

    fn firsts(self, y: Self) -> Self {
        Four::new(|k| [self.0[k][0], y.0[k][0]])
    }

    fn seconds(self, y: Self) -> Self {
        Four::new(|k| [self.0[k][1], y.0[k][1]])
    }
}

/// The table is of no function: eight pieces on [1, 2], of which the first is a zone.
#[test]
fn four_pairs_give_the_bits_of_the_scalar_call() {
    let some = |n: usize| (n * 37 % 101 + 1) as f64 / 102.0;
    let cell = |k: usize| Cell::new(k as u32, 0, k == 0, 1 + 6 * u32::from(k == 0)).0;
    let mut binades = [[((Cell::BIAS as u32) << 6) | 63; 64]; 64];
    binades[15][63] = ((Cell::BIAS as u32 + 1 - (0x3ff << 3)) << 6) | 49;
    let piece = |k: usize| {
        let zone = if k == 0 { 0 } else { Piece::ROW };
        Piece::new(1.0 + k as f64 / 8.0, [k as f64, 1e-17], k as f64, cell(k), 0, zone)
    };
    let (anchor, sum) = ([1.0, 1e-17, 0.0], Dd::new(8.0, 1e-17));
    let (range, rest) = ([1.001, 1.124], from_fn(some));
    let shortcut =
        Shortcut { range, anchor, scale: 8.0, tail: false, power: -5, log: sum, lead: sum, rest };
    let sides = [Side { first: 0, end: 0, unit: 0, flags: 0 }; 2];
    let table = Table {
        binades: &binades,
        cells: &from_fn::<_, 9, _>(|n| if n == 0 { Cell::SEARCH.0 } else { cell(n - 1) }),
        rows: &from_fn::<_, 8, _>(|k| Row(from_fn(|n| some(16 * k + n)))),
        pieces: &from_fn::<_, 9, _>(piece),
        segments: &[Segment { first: 0, end: 8, sum, weight: 8.0, beyond: [0.0; 2], flags: 0 }],
        zones: &[Zone { anchor, tail: false, sides }],
        terms: &[],
        shortcuts: &[shortcut; 2],
        lattice: Lattice::NONE,
    };
    // A block in the zone, one of short intervals, and one of every length.
    let limits = |step: usize| -> [Block; 3] {
        let share = |n: usize| some(step * n + 7);
        [
            from_fn(|n| 1.0 + 0.13 * share(n)),
            from_fn(|n| 1.13 + 0.01 * n as f64 + 0.15 * share(n)),
            from_fn(|n| 1.0 + share(n)),
        ]
    };
    let (a, b, mut out) = (limits(1), limits(11), [[0.0; 64]; 3]);
    blocks::<[f64; 2], Four, 4>(&table, &a, &b, &mut out, false);
    for (n, out) in out.as_flattened().iter().enumerate() {
        let scalar = table.value(a.as_flattened()[n], b.as_flattened()[n]);
        assert!(out.is_finite() && out.to_bits() == scalar.to_bits(), "{out}, {scalar} at {n}");
    }
}
