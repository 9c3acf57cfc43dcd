//! The two levels that lead from the bits of a double to its piece.
//!
//! Each binade is cut into equal cells, as finely as the edges in it need, up to a few cells for
//! each piece. A cell that still holds an edge, as on a very narrow peak, calls for a search.

use fpint_runtime::v1::table::Cell;
use proc_macro2::TokenStream;
use quote::quote;

use crate::targets::array::{Array, static_name};
use crate::targets::datum::Datum;
use crate::targets::literal;

const MANTISSA: u32 = 52;
const CELLS_PER_EDGE: usize = 16;
/// The most bits of a mantissa that pick a cell; and where even those would not do.
const DEEPEST: u32 = 12;
const DEEPEST_IN_VAIN: u32 = 9;

/// The entries for all signs and exponents, and the cells that they point into.
pub(crate) struct Index {
    pub binades: Box<[[u32; 64]; 64]>,
    pub cells: Vec<u32>,
}

/// Most blocks of 64 binades lead to one cell.
fn is_uniform(block: &[u32; 64]) -> bool {
    *block == [block[0]; 64]
}

impl Index {
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.binades) + size_of_val(&self.cells[..])
    }

    fn cell_array(&self, suffix: &str) -> Array<'_> {
        let cells = Array::long(&format!("cells{suffix}"), ["uint32_t", "u32"], &self.cells);
        cells.spelt(|i| Datum::Bits(self.cells[i]))
    }

    /// The arrays `binades` and `cells`, with `suffix` after each name. They need `table/repeat.h`.
    pub fn c(&self, suffix: &str) -> String {
        let block = |block: &[u32; 64]| match is_uniform(block) {
            true => format!("FPINT_64({:#x})", block[0]),
            false => block.map(|entry| format!("{entry:#x}")).join(", "),
        };
        let blocks = literal::lines(self.binades.iter().map(block), 2);
        format!("\nstatic const uint32_t fpint_binades{suffix}[] = {{\n{blocks}}};\n")
            + &self.cell_array(suffix).c()
    }

    /// The same in Rust.
    pub fn rust(&self, suffix: &str, packed: bool) -> TokenStream {
        let blocks = self.binades.iter().map(|block| {
            let (first, all) = (Datum::Bits(block[0]), block.iter().copied().map(Datum::Bits));
            if is_uniform(block) { quote!([#first; 64]) } else { quote!([#(#all),*]) }
        });
        let name = static_name(&format!("binades{suffix}"));
        let cells = self.cell_array(suffix).rust(packed);
        quote!(static #name: [[u32; 64]; 64] = [#(#blocks),*]; #cells)
    }
}

/// `word` gives the cell that leads to the piece from one of the `edges` to the next, or to a
/// search.
pub(crate) fn build(edges: &[f64], word: impl Fn(Option<usize>) -> u32) -> Index {
    // The piece that holds every double with bits from `first` to `last`.
    let cell = |first: u64, last: u64| {
        let (a, b) = (f64::from_bits(first), f64::from_bits(last));
        let after = edges.partition_point(|&edge| edge <= a.min(b));
        let holds = |&end: &f64| after > 0 && a.max(b) <= end && b.is_finite();
        word(edges.get(after).is_some_and(holds).then(|| after - 1))
    };
    let mut mantissas = vec![Vec::new(); 4096];
    for edge in edges {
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
    Index { binades, cells }
}
