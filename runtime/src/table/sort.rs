//! Sorts a block of intervals by route, with no branch, into masks, and finds their rows.

use core::array::from_fn;

use super::pairs::Pairs;
use super::rows::{columns, values};
use super::{Lattice, Row};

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

/// The far route for all of a block. `index` gives the row of each lower limit (0) and each upper
/// one (1); the last row stands in for any beyond it.
#[inline(always)]
pub(super) fn all_far<V: Pairs<1>>(
    rows: &[Row],
    index: impl Fn(usize, usize) -> u32,
    limits: [&Block; 2],
    out: &mut Block,
) {
    let Some(last) = rows.len().checked_sub(1) else { return };
    let last = last.min(u16::MAX.into()) as u32;
    let mut bytes = [[0; BLOCK]; 2];
    for (end, bytes) in bytes.iter_mut().enumerate() {
        for (n, offset) in bytes.iter_mut().enumerate() {
            *offset = index(end, n).min(last) * size_of::<Row>() as u32;
        }
    }
    for (out, n) in out.as_chunks_mut::<4>().0.iter_mut().zip((0..BLOCK).step_by(4)) {
        // SAFETY: each offset is that of a row from 0 to `last`, which `rows` holds.
        let row = |m: usize, k: usize| unsafe {
            &*rows.as_ptr().byte_add(bytes[m % 2][n + m / 2 * 2 + k] as usize)
        };
        let rows: [[&Row; 2]; 4] = from_fn(|m| [row(m, 0), row(m, 1)]);
        let (mut s, mut squares) = ([V::both(0.0); 4], [[V::both(0.0); 2]; 4]);
        for m in 0..4 {
            let x = V::new(|_| from_fn(|k| limits[m % 2][n + m / 2 * 2 + k]));
            let [p, q] = columns::<V>(rows[m], 0);
            s[m] = x.fma(p.firsts(q), p.seconds(q)).now();
        }
        for m in 0..4 {
            let z = s[m].mul(s[m]);
            squares[m] = [z.firsts(z), z.seconds(z)];
        }
        let parts = values(rows, s, squares);
        for (out, [from, to]) in out.as_chunks_mut().0.iter_mut().zip(parts.as_chunks().0) {
            [*out] = to[0].sub(from[0]).add(to[1].sub(from[1])).pairs();
        }
    }
}
