//! A table with a lattice below 0, beside its own above.

use super::{InvertibleTable, Lattice, Table, batch};
use crate::kernel::forward_kernel;
use crate::{Estimate, Inverse, Kernel};

/// `T` is a [`Table`] or an [`InvertibleTable`].
#[derive(Clone, Copy, Debug)]
pub struct TwoSided<T> {
    inner: T,
    below: Lattice,
}

impl<T> TwoSided<T> {
    /// The pieces of `below` descend from its first, and s runs the other way on them.
    pub const fn new(inner: T, below: Lattice) -> Self {
        TwoSided { inner, below }
    }
}

macro_rules! two_sided {
    ($inner:ty, $this:ident => $table:expr) => {
        impl Kernel for TwoSided<$inner> {
            forward_kernel! { $this => $table;
                value(a: f64, b: f64) -> f64;
                pv(a: f64, b: f64) -> f64;
                checked(a: f64, b: f64) -> Estimate;
                checked_pv(a: f64, b: f64) -> Estimate;
                bins(edges: &[f64], out: &mut [f64]) -> ();
            }

            #[track_caller]
            fn batch(&$this, a: &[f64], b: &[f64], out: &mut [f64]) {
                batch::batch(&$table, $this.below, a, b, out);
            }
        }
    };
}

two_sided!(Table<'_>, self => self.inner);
two_sided!(InvertibleTable<'_>, self => self.inner.table);

impl Inverse for TwoSided<InvertibleTable<'_>> {
    forward_kernel! { self => self.inner;
        inverse(a: f64, y: f64) -> f64;
    }
}
