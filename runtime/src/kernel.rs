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

/// The panic that [`batch_each`] promises.
#[track_caller]
pub fn check_batch_each(a: &[f64], b: &[f64], params: &[&[f64]], out: &[f64]) {
    check_batch(a, b, out);
    for values in params {
        let (values, out) = (values.len(), out.len());
        assert!(values == out, "{out} integrals need {out} values of each parameter, not {values}");
    }
}

/// Sets `out[i]` to `value` at element `i` of the limits and of each parameter.
///
/// # Panics
/// If the lengths differ.
#[inline]
#[track_caller]
pub fn batch_each<const P: usize>(
    a: &[f64],
    b: &[f64],
    params: [&[f64]; P],
    out: &mut [f64],
    value: impl Fn(f64, f64, [f64; P]) -> f64,
) {
    check_batch_each(a, b, &params, out);
    for (i, ((out, &a), &b)) in out.iter_mut().zip(a).zip(b).enumerate() {
        *out = value(a, b, params.map(|values| values[i]));
    }
}

/// The methods of [`Kernel`], for a type that leaves them all to another kernel:
/// `forward_kernel!(self => self.table)`.
macro_rules! forward_kernel {
    ($this:ident => $inner:expr) => {
        forward_kernel! { $this => $inner;
            value(a: f64, b: f64) -> f64;
            pv(a: f64, b: f64) -> f64;
            checked(a: f64, b: f64) -> $crate::Estimate;
            checked_pv(a: f64, b: f64) -> $crate::Estimate;
            batch(a: &[f64], b: &[f64], out: &mut [f64]) -> ();
            bins(edges: &[f64], out: &mut [f64]) -> ();
        }
    };
    ($this:ident => $inner:expr; $($job:ident($($name:ident: $kind:ty),*) -> $result:ty;)*) => {$(
        #[inline]
        fn $job(&$this, $($name: $kind),*) -> $result {
            $inner.$job($($name),*)
        }
    )*};
}
pub(crate) use forward_kernel;

impl<K: Kernel + ?Sized> Kernel for &K {
    forward_kernel!(self => **self);
}

impl<K: Inverse + ?Sized> Inverse for &K {
    forward_kernel! { self => **self;
        inverse(a: f64, y: f64) -> f64;
        inverse_batch(a: &[f64], y: &[f64], out: &mut [f64]) -> ();
    }
}
