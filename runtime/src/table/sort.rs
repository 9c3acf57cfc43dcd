//! Sorts a block of intervals by route, with no branch, into masks.

use core::array::from_fn;

use super::{Cell, Lattice, Table};

pub(super) const BLOCK: usize = u64::BITS as usize;
pub(super) type Block = [f64; BLOCK];

/// Places in a block.
pub(super) struct Mask(pub u64);

impl Mask {
    /// Takes the first N places; the first stands in for any that are missing.
    #[inline(always)]
    pub fn take<const N: usize>(&mut self) -> Option<[usize; N]> {
        if self.0 == 0 {
            return None;
        }
        let first = self.0;
        Some(from_fn(|_| {
            let left = if self.0 == 0 { first } else { self.0 };
            self.0 &= self.0.wrapping_sub(1);
            left.trailing_zeros() as usize % BLOCK
        }))
    }
}

/// The places that pass `test`, by way of bytes so that the tests are vectorised.
#[inline(always)]
pub(super) fn places(test: impl Fn(usize) -> bool) -> u64 {
    let mut bytes = [0; BLOCK];
    bytes.iter_mut().enumerate().for_each(|(n, byte)| *byte = u8::from(test(n)) * u8::MAX);
    bytes.as_chunks().0.iter().rev().fold(0, |mask, &bytes| (mask << 16) | top_bits(bytes))
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline(always)]
fn top_bits(bytes: [u8; 16]) -> u64 {
    use core::arch::x86_64::{_mm_loadu_si128, _mm_movemask_epi8};
    // SAFETY: the build targets SSE2, and the load reads the sixteen bytes.
    unsafe { _mm_movemask_epi8(_mm_loadu_si128(bytes.as_ptr().cast())) as u64 }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
#[inline(always)]
fn top_bits(bytes: [u8; 16]) -> u64 {
    let gather =
        |eight: u64| (eight & 0x0101_0101_0101_0101).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    let bits = u128::from_le_bytes(bytes);
    gather(bits as u64) | (gather((bits >> 64) as u64) << 8)
}

/// The lattice above 0 and the one below.
#[derive(Clone, Copy)]
pub(super) struct Lattices {
    sides: [Lattice; 2],
    /// Whether the far route leads from one to the other.
    join: bool,
}

impl Lattices {
    #[inline(always)]
    pub fn new(table: &Table<'_>, below: Lattice) -> Lattices {
        let sides = [table.lattice, below];
        let runs = sides.map(|side| Cell(table.pieces[side.piece as usize].cell).run());
        Lattices { sides, join: runs[0] == runs[1] }
    }

    /// The piece of `x`, and whether it is in each lattice.
    #[inline(always)]
    pub fn place(self, x: &f64) -> (u32, [bool; 2]) {
        // SAFETY: a double is as large and as well aligned as two words, and any bits are words.
        let words = unsafe { &*core::ptr::from_ref(x).cast::<[u32; 2]>() };
        // Read as words, the upper halves take fewer shuffles to gather.
        let top = words[usize::from(cfg!(target_endian = "little"))] >> (Lattice::SHIFT - 32);
        let [above, below] = self.sides;
        let (up, down) = (top.wrapping_sub(above.start), top.wrapping_sub(below.start));
        let inside = [up < above.count, down < below.count];
        let pieces = [above.piece.wrapping_add(up), below.piece.wrapping_sub(down)];
        (if inside[0] { pieces[0] } else { pieces[1] }, inside)
    }

    /// The pieces of the lower limits and of the upper, and the intervals that are shown to be far.
    #[inline(always)]
    pub fn sort(self, a: &Block, b: &Block) -> ([[u32; BLOCK]; 2], u64) {
        let (mut p, mut q, mut inside) = ([0; BLOCK], [0; BLOCK], [0u32; BLOCK]);
        for n in 0..BLOCK {
            let (u, v);
            ((p[n], u), (q[n], v)) = (self.place(&a[n]), self.place(&b[n]));
            let across = self.join & (u[0] | u[1]) & (v[0] | v[1]);
            inside[n] = u32::from((u[0] & v[0]) | (u[1] & v[1]) | across);
        }
        ([p, q], places(|n| (inside[n] != 0) & (p[n].wrapping_sub(q[n]).wrapping_add(1) > 2)))
    }
}
