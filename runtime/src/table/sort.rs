//! Sorts a block of intervals by route, with no branch, into masks.

use core::array::from_fn;

use super::Lattice;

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

/// The places of the lower limits in the lattice and of the upper, and the intervals that it shows
/// to be far.
#[inline(always)]
pub(super) fn in_lattice(lattice: Lattice, a: &Block, b: &Block) -> ([[u32; BLOCK]; 2], u64) {
    let (mut p, mut q) = ([0; BLOCK], [0; BLOCK]);
    // Read as words, the upper halves take fewer shuffles to gather.
    let upper = |x: &f64| {
        // SAFETY: a double is as large and as well aligned as two words, and any bits are words.
        let words = unsafe { &*core::ptr::from_ref(x).cast::<[u32; 2]>() };
        words[usize::from(cfg!(target_endian = "little"))]
    };
    let place = |x| (upper(x) >> (Lattice::SHIFT - 32)).wrapping_sub(lattice.start);
    for n in 0..BLOCK {
        (p[n], q[n]) = (place(&a[n]), place(&b[n]));
    }
    let far = places(|n| {
        (p[n].max(q[n]) < lattice.count) & (p[n].wrapping_sub(q[n]).wrapping_add(1) > 2)
    });
    ([p, q], far)
}
