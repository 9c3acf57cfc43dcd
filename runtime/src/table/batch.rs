//! Many integrals at once. A block of limits is first sorted, with no branch, into lists by route,
//! and each list then runs through its formula at full width. So a mixture of short and long
//! intervals costs no mispredictions, and every result has the bits of the scalar call.

use core::array::from_fn;

use super::pairs::Pairs;
use super::{Cell, Shortcut, Table};
use crate::Kernel;

const BLOCK: usize = 256;

/// Places in a block.
struct List {
    places: [u8; BLOCK],
    length: usize,
}

impl List {
    const EMPTY: List = List { places: [0; BLOCK], length: 0 };

    #[inline(always)]
    fn push_if(&mut self, wanted: bool, place: usize) {
        self.places[self.length % BLOCK] = place as u8;
        self.length += usize::from(wanted);
    }

    /// Entry `n`; past the end, the last, which fills the final vector.
    #[inline(always)]
    fn get(&self, n: usize) -> usize {
        self.places[n.min(self.length - 1) % BLOCK].into()
    }
}

/// `chained` says that each upper limit is the next lower one, so it is looked up once.
pub(super) fn run(table: &Table<'_>, a: &[f64], b: &[f64], out: &mut [f64], chained: bool) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    {
        use super::pairs::x86::{Avx2, Avx512};
        use crate::cpu::{Path, path};

        #[target_feature(enable = "avx2,fma,bmi2")]
        fn avx2(table: &Table<'_>, a: &[f64], b: &[f64], out: &mut [f64], chained: bool) {
            blocks::<Avx2, 2>(table, a, b, out, chained);
        }

        #[target_feature(enable = "avx2,fma,bmi2,avx512f,avx512dq,avx512vl")]
        fn avx512(table: &Table<'_>, a: &[f64], b: &[f64], out: &mut [f64], chained: bool) {
            blocks::<Avx512, 4>(table, a, b, out, chained);
        }

        match path() {
            // SAFETY: only a path that the CPU has is ever chosen.
            Path::Avx512 => return unsafe { avx512(table, a, b, out, chained) },
            // SAFETY: likewise.
            Path::Avx2 => return unsafe { avx2(table, a, b, out, chained) },
            Path::Portable => {}
        }
    }
    blocks::<[f64; 2], 1>(table, a, b, out, chained);
}

#[inline(always)]
fn blocks<V: Pairs<K>, const K: usize>(
    table: &Table<'_>,
    a: &[f64],
    b: &[f64],
    out: &mut [f64],
    chained: bool,
) {
    let table = *table;
    let mut cells = [(Cell::SEARCH, Cell::SEARCH); BLOCK];
    let [mut far, mut rest, mut near, mut within] = [List::EMPTY; 4];
    for ((a, b), out) in a.chunks(BLOCK).zip(b.chunks(BLOCK)).zip(out.chunks_mut(BLOCK)) {
        let done = match table.shortcut(a[0], table.cell(a[0])) {
            Some(shortcut) => sweep::<V, K>(&table, shortcut, a, b, out, &mut rest),
            None => 0,
        };
        if done == out.len() {
            continue;
        }
        let (a, b, out) = (&a[done..out.len()], &b[done..out.len()], &mut out[done..]);
        (far.length, rest.length, near.length, within.length) = (0, 0, 0, 0);
        let mut j = table.cell(a[0]);
        for (n, cells) in cells.iter_mut().enumerate().take(out.len()) {
            let i = if chained { j } else { table.cell(a[n]) };
            j = table.cell(b[n]);
            *cells = (i, j);
            far.push_if(Cell::are_far(i, j), n);
            rest.push_if(!Cell::are_far(i, j), n);
        }
        for n in (0..rest.length).map(|n| rest.get(n)) {
            let (i, j) = cells[n];
            if Cell::are_near(i, j) {
                within.push_if(i == j, n);
                near.push_if(i != j, n);
            } else {
                out[n] = table.rare(a[n], b[n], i, j);
            }
        }
        for start in (0..far.length).step_by(K) {
            let at: [usize; K] = from_fn(|k| far.get(start + k));
            let sums =
                table.far::<V, K>(from_fn(|k| (a[at[k]], b[at[k]])), from_fn(|k| cells[at[k]]));
            (0..K).for_each(|k| out[at[k]] = sums[k]);
        }
        for start in (0..near.length).step_by(K) {
            let at: [usize; K] = from_fn(|k| near.get(start + k));
            let sums =
                table.near::<V, K>(from_fn(|k| (a[at[k]], b[at[k]])), from_fn(|k| cells[at[k]]));
            (0..K).for_each(|k| out[at[k]] = sums[k]);
        }
        for start in (0..within.length).step_by(2 * K) {
            let at: [[usize; 2]; K] = from_fn(|k| from_fn(|n| within.get(start + 2 * k + n)));
            let limits = from_fn(|k| from_fn(|n| (a[at[k][n]], b[at[k][n]])));
            let sums = table.within::<V, K>(limits, from_fn(|k| from_fn(|n| cells[at[k][n]].0)));
            (0..K).for_each(|k| (0..2).for_each(|n| out[at[k][n]] = sums[k][n]));
        }
    }
}

/// Where most of a block lies in one side of a zone, as in a far tail, runs all of it through that
/// shortcut and then mends the rest. Returns how many it has done.
#[inline(always)]
fn sweep<V: Pairs<K>, const K: usize>(
    table: &Table<'_>,
    shortcut: &Shortcut,
    a: &[f64],
    b: &[f64],
    out: &mut [f64],
    missed: &mut List,
) -> usize {
    let count = out.len() - out.len() % (2 * K);
    missed.length = 0;
    for (n, (&a, &b)) in a.iter().zip(b).enumerate().take(count) {
        missed.push_if(!shortcut.serves(a, b), n);
    }
    if missed.length > count / 2 {
        return 0;
    }
    for ((a, b), out) in
        a.chunks_exact(2 * K).zip(b.chunks_exact(2 * K)).zip(out.chunks_exact_mut(2 * K))
    {
        let limits = from_fn(|k| from_fn(|n| (a[2 * k + n], b[2 * k + n])));
        out.copy_from_slice(shortcut.integrals::<V, K>(limits).as_flattened());
    }
    for n in (0..missed.length).map(|n| missed.get(n)) {
        out[n] = table.value(a[n], b[n]);
    }
    count
}
