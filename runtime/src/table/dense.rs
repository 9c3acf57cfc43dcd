//! The far route for all of a block, on the pairs of the scalar call: it is bound by loading its
//! rows, and wider vectors only add shuffles to that.

use core::array::from_fn;

use super::pairs::Pairs;
use super::rows::{columns, values};
use super::sort::{BLOCK, Block};
use super::{Lattice, Row};

/// On the lattice, s runs from -1 to 1 with the lower bits of x.
#[inline(always)]
fn on_lattice<V: Pairs<1>>(x: V) -> V {
    let steps = f64::from(1 << (53 - Lattice::SHIFT));
    x.bitwise(V::both(steps), |x, steps| (x % (1 << Lattice::SHIFT)) | steps)
        .sub(V::both(steps + 1.0))
}

/// `index` gives the row of each lower limit (0) and each upper one (1); the last row stands in for
/// any beyond it. `LATTICE` says that the rows are those of the lattice.
#[inline(always)]
pub(super) fn all_far<V: Pairs<1>, const LATTICE: bool>(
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
            s[m] = if LATTICE { on_lattice(x) } else { x.fma(p.firsts(q), p.seconds(q)) }.now();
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
