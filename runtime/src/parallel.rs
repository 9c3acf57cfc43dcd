//! Batches on all of rayon's threads. The results do not depend on the number of threads. They are
//! those of the serial calls bit for bit, except that an integrand with run-time parameters may
//! differ within its tolerance, as any two of its batches may.

use rayon::prelude::*;

use crate::kernel::{check_batch, check_bins};
use crate::{Inverse, Kernel};

/// Integrals in one task: tens of microseconds, far above the cost of handing it to a thread.
const CHUNK: usize = 8192;

/// [`Kernel::batch`], in parallel.
///
/// # Panics
/// If the three lengths differ.
#[track_caller]
pub fn batch(kernel: &(impl Kernel + ?Sized), a: &[f64], b: &[f64], out: &mut [f64]) {
    check_batch(a, b, out);
    in_chunks(out, |i, n, out| kernel.batch(&a[i..][..n], &b[i..][..n], out));
}

/// [`Kernel::bins`], in parallel.
///
/// # Panics
/// Unless `edges` is one longer than `out`, or both are empty.
#[track_caller]
pub fn bins(kernel: &(impl Kernel + ?Sized), edges: &[f64], out: &mut [f64]) {
    check_bins(edges, out);
    in_chunks(out, |i, n, out| kernel.bins(&edges[i..][..=n], out));
}

/// [`Inverse::inverse_batch`], in parallel.
///
/// # Panics
/// If the three lengths differ.
#[track_caller]
pub fn inverse_batch(kernel: &(impl Inverse + ?Sized), a: &[f64], y: &[f64], out: &mut [f64]) {
    check_batch(a, y, out);
    in_chunks(out, |i, n, out| kernel.inverse_batch(&a[i..][..n], &y[i..][..n], out));
}

/// Calls `work(start, length, chunk)` for each chunk of `out`.
fn in_chunks(out: &mut [f64], work: impl Fn(usize, usize, &mut [f64]) + Sync) {
    let chunks = out.par_chunks_mut(CHUNK).enumerate();
    chunks.for_each(|(index, chunk)| work(index * CHUNK, chunk.len(), chunk));
}
