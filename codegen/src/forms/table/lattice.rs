//! Finds the longest stretch of pieces that a batch can reach by arithmetic alone.

use fpint_runtime::v1::table::{Cell, Lattice, Piece, Row};

/// A shorter stretch would seldom hold a whole block of limits.
const SHORTEST: usize = 64;

const _: () = assert!(52 - fpint_core::tabulate::LATTICE_BITS == Lattice::SHIFT);

pub(super) fn longest(pieces: &[Piece], rows: &[Row]) -> Lattice {
    // The run of each piece that is one step of the lattice and needs the least clearance.
    let runs: Vec<Option<u32>> = (0..rows.len())
        .map(|k| {
            let (start, end) = (pieces[k].start.to_bits(), pieces[k + 1].start.to_bits());
            let step = 1 << Lattice::SHIFT;
            let cell = Cell(pieces[k].cell);
            let plain = cell == Cell::new(k as u32, cell.run(), false, 1);
            let s = [k, k + 1].map(|n| pieces[n].start * rows[k].0[0] + rows[k].0[1]);
            (plain && s == [-1.0, 1.0] && start % step == 0 && end.wrapping_sub(start) == step)
                .then_some(cell.run())
        })
        .collect();
    let (mut best, mut first) = (Lattice::NONE, 0);
    for stretch in runs.chunk_by(|a, b| a == b) {
        if stretch[0].is_some() && stretch.len() >= SHORTEST.max(best.count as usize) {
            let start = (pieces[first].start.to_bits() >> Lattice::SHIFT) as u32;
            best = Lattice { start, count: stretch.len() as u32, piece: first as u32 };
        }
        first += stretch.len();
    }
    best
}
