//! The two levels that lead from the bits of a double to its piece.
//!
//! Each binade is cut into equal cells, as finely as the edges in it need, up to a few cells for
//! each piece. A cell that still holds an edge, as on a very narrow peak, calls for a search.

use fpint_runtime::v1::table::{Cell, Piece};

const MANTISSA: u32 = 52;
const CELLS_PER_EDGE: usize = 16;
/// The most bits of a mantissa that pick a cell; and where even those would not do.
const DEEPEST: u32 = 12;
const DEEPEST_IN_VAIN: u32 = 9;

/// The entries for all signs and exponents, and the cells that they point into.
pub(super) fn build(pieces: &[Piece]) -> (Box<[[u32; 64]; 64]>, Vec<u32>) {
    let edges: Vec<f64> = pieces.iter().map(|piece| piece.start).collect();
    // The piece that holds every double with bits from `first` to `last`.
    let cell = |first: u64, last: u64| {
        let (a, b) = (f64::from_bits(first), f64::from_bits(last));
        let after = edges.partition_point(|&edge| edge <= a.min(b));
        match edges.get(after) {
            Some(&end) if after > 0 && a.max(b) <= end && b.is_finite() => pieces[after - 1].cell,
            _ => Cell::SEARCH.0,
        }
    };
    let mut mantissas = vec![Vec::new(); 4096];
    for edge in &edges {
        mantissas[(edge.to_bits() >> MANTISSA) as usize].push(edge.to_bits() % (1 << MANTISSA));
    }
    let (mut binades, mut cells) = (Box::new([[0; 64]; 64]), Vec::new());
    for ((entry, inside), top) in binades.as_flattened_mut().iter_mut().zip(&mantissas).zip(0u64..)
    {
        let needed = inside.iter().map(|m| MANTISSA.saturating_sub(m.trailing_zeros())).max();
        let affordable = (CELLS_PER_EDGE * inside.len()).next_power_of_two().ilog2().min(DEEPEST);
        let depth = match needed.unwrap_or(0) {
            needed if needed <= affordable + 2 && needed <= DEEPEST => needed,
            _ => affordable.min(DEEPEST_IN_VAIN),
        };
        let shift = MANTISSA - depth;
        let bits = |n: u64| {
            (
                (top << MANTISSA) + (n << shift),
                (top << MANTISSA) + (n << shift) + ((1 << shift) - 1),
            )
        };
        let own: Vec<u32> =
            (0..1 << depth).map(bits).map(|(first, last)| cell(first, last)).collect();
        if depth > 0 || cells.last() != own.last() {
            cells.extend(&own);
        }
        // Whole binades shift out all but the sign, so that long runs of them have one entry.
        let shift = if depth == 0 { 63 } else { shift };
        let offset = Cell::BIAS + cells.len() - own.len() - ((top << MANTISSA) >> shift) as usize;
        *entry = ((offset as u32) << 6) | shift;
    }
    (binades, cells)
}
