//! Finds the longest stretch of pieces on each side of 0 that a batch can reach by arithmetic alone.

use fpint_core::tabulate::{self, Shape};
use fpint_runtime::v1::table::{Cell, Lattice, Piece, Row};

/// A shorter stretch would seldom hold a whole block of limits.
const SHORTEST: usize = 64;

const _: () = assert!(52 - fpint_core::tabulate::LATTICE_BITS == Lattice::SHIFT);

/// Whether a piece with these ends, the one nearer 0 first, is one step of a lattice.
fn is_step(inner: f64, outer: f64) -> bool {
    let step = 1 << Lattice::SHIFT;
    inner.to_bits().is_multiple_of(step) && outer.to_bits().wrapping_sub(inner.to_bits()) == step
}

/// Turns s round on the steps below 0, so that there too it rises with the bits of x.
pub(super) fn orient(pieces: &mut [tabulate::Piece]) {
    for piece in pieces.iter_mut().filter(|piece| is_step(piece.end, piece.start)) {
        if let Shape::Ordinary(p) = &mut piece.shape {
            let odd = p.coefficients.iter_mut().step_by(2);
            odd.chain([&mut p.scale, &mut p.offset]).for_each(|c| *c = 0.0 - *c);
        }
    }
}

/// The lattice above 0, and the one below.
pub(super) fn longest(pieces: &[Piece], rows: &[Row]) -> [Lattice; 2] {
    [0, 1].map(|below| {
        let ends = |k: usize| [pieces[k + below].start, pieces[k + 1 - below].start];
        // The run of each piece that is one step and needs the least clearance.
        let run = |k: usize| {
            let (cell, [inner, outer]) = (Cell(pieces[k].cell), ends(k));
            let plain = cell == Cell::new(k as u32, cell.run(), false, 1);
            let s = [inner, outer].map(|x| x * rows[k].0[0] + rows[k].0[1]);
            (plain && s == [-1.0, 1.0] && is_step(inner, outer)).then_some(cell.run())
        };
        let runs: Vec<Option<u32>> = (0..rows.len()).map(run).collect();
        let (mut best, mut first) = (Lattice::NONE, 0);
        for stretch in runs.chunk_by(|a, b| a == b) {
            if stretch[0].is_some() && stretch.len() >= SHORTEST.max(best.count as usize) {
                let piece = first + below * (stretch.len() - 1);
                let start = (ends(piece)[0].to_bits() >> Lattice::SHIFT) as u32;
                best = Lattice { start, count: stretch.len() as u32, piece: piece as u32 };
            }
            first += stretch.len();
        }
        best
    })
}
