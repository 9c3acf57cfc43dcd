//! The entry points that every form of evaluator has.

use crate::Estimate;

/// An evaluator as a value: F(a, b), the integral of one integrand from a to b, with its
/// parameters, if it has any, already bound. A method that is added later will have a default.
pub trait Kernel: Send + Sync {
    /// The integral from `a` to `b`. It is never finite where the integral diverges.
    #[inline]
    fn value(&self, a: f64, b: f64) -> f64 {
        self.checked(a, b).value
    }

    /// The Cauchy principal value, or NaN or an infinity where there is none.
    #[inline]
    fn pv(&self, a: f64, b: f64) -> f64 {
        self.checked_pv(a, b).value
    }

    /// The integral, with a bound on its error and a status.
    fn checked(&self, a: f64, b: f64) -> Estimate;

    /// The principal value, with a bound on its error and a status. A shared object gives no bound
    /// across a pole, so there the error is infinite.
    fn checked_pv(&self, a: f64, b: f64) -> Estimate;

    /// Sets `out[i]` to the integral from `a[i]` to `b[i]`.
    ///
    /// # Panics
    /// If the three lengths differ.
    #[track_caller]
    fn batch(&self, a: &[f64], b: &[f64], out: &mut [f64]) {
        check_batch(a, b, out);
        for ((out, &a), &b) in out.iter_mut().zip(a).zip(b) {
            *out = self.value(a, b);
        }
    }

    /// Sets `out[i]` to the integral from `edges[i]` to `edges[i + 1]`.
    ///
    /// # Panics
    /// Unless `edges` is one longer than `out`, or both are empty.
    #[track_caller]
    fn bins(&self, edges: &[f64], out: &mut [f64]) {
        check_bins(edges, out);
        if !out.is_empty() {
            self.batch(&edges[..out.len()], &edges[1..], out);
        }
    }
}

/// The inverse of an evaluator whose integrand keeps one sign.
pub trait Inverse: Kernel {
    /// The b with F(a, b) = y, or NaN where y is out of reach.
    fn inverse(&self, a: f64, y: f64) -> f64;

    /// Sets `out[i]` to `inverse(a[i], y[i])`.
    ///
    /// # Panics
    /// If the three lengths differ.
    #[track_caller]
    fn inverse_batch(&self, a: &[f64], y: &[f64], out: &mut [f64]) {
        check_batch(a, y, out);
        for ((out, &a), &y) in out.iter_mut().zip(a).zip(y) {
            *out = self.inverse(a, y);
        }
    }
}

/// The panic that [`Kernel::batch`] promises.
#[inline]
#[track_caller]
pub(crate) fn check_batch(a: &[f64], b: &[f64], out: &[f64]) {
    let (a, b, out) = (a.len(), b.len(), out.len());
    assert!(a == out && b == out, "a batch needs slices of one length, not {a}, {b} and {out}");
}

/// The panic that [`Kernel::bins`] promises.
#[inline]
#[track_caller]
pub(crate) fn check_bins(edges: &[f64], out: &[f64]) {
    let (edges, bins) = (edges.len(), out.len());
    assert!(edges.saturating_sub(1) == bins, "{bins} bins need {} edges, not {edges}", bins + 1);
}

impl<K: Kernel + ?Sized> Kernel for &K {
    #[inline]
    fn value(&self, a: f64, b: f64) -> f64 {
        (**self).value(a, b)
    }

    #[inline]
    fn pv(&self, a: f64, b: f64) -> f64 {
        (**self).pv(a, b)
    }

    #[inline]
    fn checked(&self, a: f64, b: f64) -> Estimate {
        (**self).checked(a, b)
    }

    #[inline]
    fn checked_pv(&self, a: f64, b: f64) -> Estimate {
        (**self).checked_pv(a, b)
    }

    #[inline]
    fn batch(&self, a: &[f64], b: &[f64], out: &mut [f64]) {
        (**self).batch(a, b, out);
    }

    #[inline]
    fn bins(&self, edges: &[f64], out: &mut [f64]) {
        (**self).bins(edges, out);
    }
}

impl<K: Inverse + ?Sized> Inverse for &K {
    #[inline]
    fn inverse(&self, a: f64, y: f64) -> f64 {
        (**self).inverse(a, y)
    }

    #[inline]
    fn inverse_batch(&self, a: &[f64], y: &[f64], out: &mut [f64]) {
        (**self).inverse_batch(a, y, out);
    }
}
