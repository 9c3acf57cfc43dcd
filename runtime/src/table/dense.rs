//! The far route for all of a block. Horner's rule runs on the pairs of the scalar call, `P`,
//! straight from each row; what comes before and after it has a limit in each lane of `V`.

use core::array::from_fn;

use super::pairs::Pairs;
use super::rows::column;
use super::sort::{BLOCK, Block};
use super::{Lattice, Row};

/// The rows of the first limit of each pair, and those of the second.
type Rows<'a, const K: usize> = [[&'a Row; K]; 2];

/// s at the limits `x`. On a lattice, it runs from -1 to 1 with their lower bits.
#[inline(always)]
fn local<V: Pairs<K>, const K: usize, const LATTICE: bool>(rows: &Rows<'_, K>, x: V) -> V {
    if !LATTICE {
        let (u, v): (V, V) = (column(&rows[0], 0), column(&rows[1], 0));
        return x.fma(u.firsts(v), u.seconds(v));
    }
    let steps = f64::from(1 << (53 - Lattice::SHIFT));
    x.bitwise(V::both(steps), |x, steps| (x % (1 << Lattice::SHIFT)) | steps)
        .sub(V::both(steps + 1.0))
}

/// The antiderivative at the points `s`, as a low and a high part.
#[inline(always)]
fn levels<P: Pairs<1>, V: Pairs<K>, const K: usize>(rows: &Rows<'_, K>, s: V) -> [V; 2] {
    let z = s.mul(s);
    let both = [z.firsts(z).pairs(), z.seconds(z).pairs()];
    let (mut squares, mut sums) = ([[P::both(0.0); K]; 2], [[P::both(0.0); K]; 2]);
    for k in 0..K {
        for m in 0..2 {
            (squares[m][k], sums[m][k]) = (P::new(|_| both[m][k]), column(&[rows[m][k]], 7));
        }
    }
    for n in (2..7).rev() {
        for k in 0..K {
            for m in 0..2 {
                sums[m][k] = sums[m][k].fma(squares[m][k], column(&[rows[m][k]], n)).now();
            }
        }
    }
    let (u, v) = (V::new(|k| sums[0][k].pairs()[0]), V::new(|k| sums[1][k].pairs()[0]));
    let (p, q): (V, V) = (column(&rows[0], 1), column(&rows[1], 1));
    [u.firsts(v).fma(s, u.seconds(v).fma(z, p.firsts(q))), p.seconds(q)]
}

/// `index` gives the row of each lower limit (0) and each upper one (1); the last row stands in for
/// any beyond it. `LATTICE` says that the rows are those of the lattices.
#[inline(always)]
pub(super) fn all_far<P: Pairs<1>, V: Pairs<K>, const K: usize, const LATTICE: bool>(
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
    for (out, n) in out.chunks_exact_mut(2 * K).zip((0..BLOCK).step_by(2 * K)) {
        // SAFETY: each offset is that of a row from 0 to `last`, which `rows` holds.
        let row = |end: usize, k: usize| unsafe {
            &*rows.as_ptr().byte_add(bytes[end][(n + k) % BLOCK] as usize)
        };
        let rows: [Rows<'_, K>; 2] =
            from_fn(|end| [from_fn(|k| row(end, 2 * k)), from_fn(|k| row(end, 2 * k + 1))]);
        let mut s = [V::both(0.0); 2];
        for end in 0..2 {
            let x = V::new(|k| from_fn(|m| limits[end][n + 2 * k + m]));
            s[end] = local::<V, K, LATTICE>(&rows[end], x);
        }
        let (from, to) = (levels::<P, V, K>(&rows[0], s[0]), levels::<P, V, K>(&rows[1], s[1]));
        out.copy_from_slice(to[0].sub(from[0]).add(to[1].sub(from[1])).pairs().as_flattened());
    }
}
