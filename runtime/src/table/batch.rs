//! Many integrals at once. A block of limits is first sorted by route, with no branch, into masks,
//! and each route then runs over its mask. So a mixture of short and long intervals costs no
//! mispredictions, and every result has the bits of the scalar call. Where most take the far route,
//! all do, and the rest are then mended.
//!
//! `P` is one pair, and `V` the full width.

use core::array::from_fn;

use super::dense::all_far;
use super::pairs::Pairs;
use super::sort::{BLOCK, Block, Lattices, Mask, places};
use super::{Cell, Lattice, Shortcut, Table};
use crate::Kernel;
use crate::kernel::{check_batch, check_bins};

/// So many intervals of a block must be far for all of it to take that route: in the lattice, where
/// each of the rest costs a scalar call, and elsewhere.
const MOST_IN_LATTICE: u32 = 54;
const MOST: u32 = 36;

/// Blocks that do not try the lattices, after one that they have failed.
const PAUSE: usize = 15;

/// `below` is the lattice below 0.
#[track_caller]
pub(super) fn batch(table: &Table<'_>, below: Lattice, a: &[f64], b: &[f64], out: &mut [f64]) {
    check_batch(a, b, out);
    run(table, Some(Lattices::new(table, below)), a, b, out);
}

#[track_caller]
pub(super) fn bins(table: &Table<'_>, edges: &[f64], out: &mut [f64]) {
    check_bins(edges, out);
    if !out.is_empty() {
        run(table, None, &edges[..out.len()], &edges[1..], out);
    }
}

/// With no `lattices`, each upper limit is the next lower one, so it is looked up once.
fn run(table: &Table<'_>, lattices: Option<Lattices>, a: &[f64], b: &[f64], out: &mut [f64]) {
    let ((a, a_rest), (b, b_rest), (out, out_rest)) =
        (a.as_chunks(), b.as_chunks(), out.as_chunks_mut());
    dispatch(table, lattices, [a, b], out);
    for ((out, &a), &b) in out_rest.iter_mut().zip(a_rest).zip(b_rest) {
        *out = table.value(a, b);
    }
}

fn dispatch(
    table: &Table<'_>,
    lattices: Option<Lattices>,
    limits: [&[Block]; 2],
    out: &mut [Block],
) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if crate::cpu::path() >= crate::cpu::Path::Avx2 {
        use super::pairs::x86::{Avx2, Sse};

        #[target_feature(enable = "avx2,fma,bmi1,bmi2")]
        fn avx2(table: &Table<'_>, on: Option<Lattices>, limits: [&[Block]; 2], out: &mut [Block]) {
            blocks::<Sse, Avx2, 2>(table, on, limits, out);
        }

        // SAFETY: only a path that the CPU has is ever chosen.
        return unsafe { avx2(table, lattices, limits, out) };
    }
    blocks::<[f64; 2], [f64; 2], 1>(table, lattices, limits, out);
}

#[inline(always)]
fn blocks<P: Pairs<1>, V: Pairs<K>, const K: usize>(
    table: &Table<'_>,
    lattices: Option<Lattices>,
    [a, b]: [&[Block]; 2],
    out: &mut [Block],
) {
    let (table, chained, mut resume) = (*table, lattices.is_none(), 0);
    let (mut i, mut j) = ([Cell::SEARCH; BLOCK], [Cell::SEARCH; BLOCK]);
    for (count, ((a, b), out)) in a.iter().zip(b).zip(out).enumerate() {
        if let Some(lattices) = lattices
            && count >= resume
            && lattices.place(&a[0]).1 != [false; 2]
        {
            let (index, far) = lattices.sort(a, b);
            if far.count_ones() >= MOST_IN_LATTICE {
                all_far::<P, V, K, true>(table.rows, |end, n| index[end][n], [a, b], out);
                mend(&table, Mask(!far), a, b, out);
                continue;
            }
            resume = count + 1 + PAUSE;
        }
        i[0] = table.cell(a[0]);
        if let Some(shortcut) = table.shortcut(a[0], b[0], i[0])
            && sweep::<V, K>(&table, shortcut, a, b, out)
        {
            continue;
        }
        if chained {
            j.iter_mut().zip(b).for_each(|(cell, &x)| *cell = table.cell(x));
            i[1..].copy_from_slice(&j[..BLOCK - 1]);
        } else {
            for n in (0..BLOCK).step_by(4) {
                (0..4).for_each(|k| {
                    (i[n + k], j[n + k]) = (table.cell(a[n + k]), table.cell(b[n + k]))
                });
            }
        }
        let far = places(|n| Cell::are_far(i[n], j[n]));
        let near = places(|n| Cell::are_near(i[n], j[n])) & !far;
        let same = places(|n| i[n] == j[n]);
        let [mut far, mut within, mut near, mut rare] =
            [far, near & same, near & !same, !(far | near)].map(Mask);
        if far.0.count_ones() >= MOST {
            all_far::<P, V, K, false>(
                table.rows,
                |end, n| [i[n], j[n]][end].piece() as u32,
                [a, b],
                out,
            );
            (far.0, within.0, near.0) = (0, 0, near.0 | within.0);
        }
        while let Some([n]) = far.take() {
            out[n] = table.far::<P>(a[n], b[n], i[n], j[n]);
        }
        while let Some(at) = near.take::<K>() {
            let sums = table
                .near::<V, K>(from_fn(|k| (a[at[k]], b[at[k]])), from_fn(|k| (i[at[k]], j[at[k]])));
            (0..K).for_each(|k| out[at[k]] = sums[k]);
        }
        while let Some(first) = within.take::<K>() {
            let second = within.take().unwrap_or(first);
            let at: [[usize; 2]; K] = from_fn(|k| [first[k], second[k]]);
            let limits = from_fn(|k| from_fn(|n| (a[at[k][n]], b[at[k][n]])));
            let sums = table.within::<V, K>(limits, from_fn(|k| from_fn(|n| i[at[k][n]])));
            (0..K).for_each(|k| (0..2).for_each(|n| out[at[k][n]] = sums[k][n]));
        }
        while let Some([n]) = rare.take() {
            out[n] = table.rare(a[n], b[n], i[n], j[n]);
        }
    }
}

/// If most of a block lies in one side of a zone, as in a far tail, runs all of it through that
/// shortcut and then mends the rest.
#[inline(always)]
fn sweep<V: Pairs<K>, const K: usize>(
    table: &Table<'_>,
    shortcut: &Shortcut,
    a: &Block,
    b: &Block,
    out: &mut Block,
) -> bool {
    let missed = Mask(!places(|n| shortcut.serves(a[n], b[n])));
    if missed.0.count_ones() > u64::BITS / 2 {
        return false;
    }
    for ((a, b), out) in
        a.chunks_exact(2 * K).zip(b.chunks_exact(2 * K)).zip(out.chunks_exact_mut(2 * K))
    {
        let limits = from_fn(|k| from_fn(|n| (a[2 * k + n], b[2 * k + n])));
        out.copy_from_slice(shortcut.integrals::<V, K>(limits).as_flattened());
    }
    mend(table, missed, a, b, out);
    true
}

/// The scalar call, for the places in a mask.
#[inline(always)]
fn mend(table: &Table<'_>, mut mask: Mask, a: &Block, b: &Block, out: &mut Block) {
    while let Some([n]) = mask.take() {
        out[n] = table.value(a[n], b[n]);
    }
}
