//! The table form: the antiderivative piece by piece, at a cost that does not depend on f.
//!
//! Each limit is looked up by its bits, and the two cells decide among three routes:
//!
//! - *far*, where enough lies between the limits to outweigh the errors at both: the difference
//!   of two values of the antiderivative ([`rows`]);
//! - *near*: widths times divided differences, so nothing cancels as b nears a ([`rows`]);
//! - *rare*, for singular points, infinities, NaN and crowded cells ([`shortcut`], [`summation`]),
//!   and for the far end of an exponential tail ([`steep`]).
//!
//! `codegen/kernels/table/` holds the C twin of each file, operation for operation.

#![allow(missing_docs, reason = "only generated source names these types")]

mod batch;
mod compact;
mod data;
mod dense;
mod extended;
mod inverse;
mod inverse_in_zone;
mod packed;
mod pairs;
mod periodic;
mod phase;
mod rows;
mod shortcut;
mod sort;
mod steep;
mod summation;
mod two_sided;
mod zone;

use crate::{Estimate, Kernel, cpu};
pub use compact::{Compact, Grid};
pub use data::{
    Cell, Guess, Guide, Lattice, Piece, Row, Segment, Shortcut, Side, Table, Term, Zone, flag,
};
pub use inverse::InvertibleTable;
pub(crate) use inverse_in_zone::halfway;
pub use packed::{Packed, pack, unpack};
use pairs::Pairs;
pub use periodic::Periodic;
pub use phase::Period;
pub use two_sided::TwoSided;

/// What a table keeps to, unless it is compact.
const TOLERANCE: f64 = 4.0 * f64::EPSILON;

impl Table<'_> {
    #[inline(always)]
    fn scalar<V: Pairs<1>>(&self, a: f64, b: f64) -> f64 {
        let (i, j) = (self.cell(a), self.cell(b));
        if i == j {
            if !i.is_rare() {
                return self.inside::<V>(a, b, i.piece(), 0.0);
            }
            if let Some(shortcut) = self.shortcut(a, b, i) {
                return shortcut.across(a, b);
            }
        } else if Cell::are_far(i, j) {
            return self.far::<V>(a, b, i, j);
        } else if Cell::are_near(i, j) {
            return self.near::<V, 1>([(a, b)], [(i, j)])[0];
        }
        self.rare(a, b, i, j)
    }

    #[inline(always)]
    fn rare(&self, a: f64, b: f64, i: Cell, j: Cell) -> f64 {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if cpu::known_fma() {
            #[target_feature(enable = "avx2,fma,bmi1,bmi2")]
            #[inline(never)]
            fn fused(table: &Table<'_>, a: f64, b: f64, i: Cell, j: Cell) -> f64 {
                table.rare_with::<pairs::x86::Sse>(a, b, i, j)
            }
            // SAFETY: the CPU has been found to have these features.
            return unsafe { fused(self, a, b, i, j) };
        }
        self.rare_portable(a, b, i, j)
    }

    #[inline(never)]
    fn rare_portable(&self, a: f64, b: f64, i: Cell, j: Cell) -> f64 {
        self.rare_with::<[f64; 2]>(a, b, i, j)
    }

    /// One limit may be on an ordinary piece. A search may still find both on ordinary pieces, as
    /// on a narrow peak, or both in one zone.
    #[inline(always)]
    fn rare_with<V: Pairs<1>>(&self, a: f64, b: f64, mut i: Cell, mut j: Cell) -> f64 {
        if let Some(value) = self.far_in_tail(a, b, i, j) {
            return value;
        }
        if i.is_rare() != j.is_rare() {
            let (x, k, y, cell) = if i.is_rare() { (b, j, a, i) } else { (a, i, b, j) };
            if let Some(value) = self.outwards::<V>(x, k.piece(), y, cell)
                && value.abs() <= summation::LARGEST
            {
                return rows::directed(value, a, b);
            }
        }
        let (mut m, mut n) = (i.piece(), j.piece());
        if i == Cell::SEARCH || j == Cell::SEARCH {
            if !(self.holds(a) && self.holds(b)) {
                return f64::NAN;
            }
            (m, n) = (self.locate(a, i), self.locate(b, j));
            (i, j) = (Cell(self.pieces[m].cell), Cell(self.pieces[n].cell));
            if Cell::are_near(i, j) {
                return self.near::<V, 1>([(a, b)], [(i, j)])[0];
            }
        }
        match self.shortcut(a, b, i) {
            Some(shortcut) => shortcut.across(a, b),
            None => self.summed(a, b, m, n).value(false),
        }
    }

    #[inline(never)]
    fn summed(&self, a: f64, b: f64, m: usize, n: usize) -> summation::Summation {
        cpu::with_fma(
            #[inline(always)]
            || self.summation(a, b, m, n),
        )
    }

    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    #[target_feature(enable = "avx2,fma,bmi1,bmi2")]
    #[inline]
    fn value_fused(&self, a: f64, b: f64) -> f64 {
        self.scalar::<pairs::x86::Sse>(a, b)
    }

    /// The first call on any CPU, and every call on one without FMA.
    #[cfg_attr(target_arch = "x86_64", cold, inline(never))]
    #[cfg_attr(not(target_arch = "x86_64"), inline)]
    fn value_portable(&self, a: f64, b: f64) -> f64 {
        #[cfg(target_arch = "x86_64")]
        cpu::path();
        self.scalar::<[f64; 2]>(a, b)
    }

    fn estimate(&self, a: f64, b: f64, principal: bool) -> Estimate {
        let total =
            || self.summed(a, b, self.locate(a, self.cell(a)), self.locate(b, self.cell(b)));
        let domain = [self.pieces[0].start, self.pieces[self.rows.len()].start];
        summation::estimate(self, domain, TOLERANCE, [a, b], principal, &total)
    }
}

impl Kernel for Table<'_> {
    #[inline]
    fn value(&self, a: f64, b: f64) -> f64 {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if cpu::known_fma() {
            // SAFETY: the CPU has been found to have these features.
            return unsafe { self.value_fused(a, b) };
        }
        self.value_portable(a, b)
    }

    fn pv(&self, a: f64, b: f64) -> f64 {
        let plain = self.value(a, b);
        if plain.is_finite() { plain } else { self.estimate(a, b, true).value }
    }

    fn checked(&self, a: f64, b: f64) -> Estimate {
        self.estimate(a, b, false)
    }

    fn checked_pv(&self, a: f64, b: f64) -> Estimate {
        self.estimate(a, b, true)
    }

    #[track_caller]
    fn batch(&self, a: &[f64], b: &[f64], out: &mut [f64]) {
        batch::batch(self, Lattice::NONE, a, b, out);
    }

    #[track_caller]
    fn bins(&self, edges: &[f64], out: &mut [f64]) {
        batch::bins(self, edges, out);
    }
}
