//! The entry points that every form of evaluator has.

use crate::{Estimate, Status};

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

    /// The integral, with its derivatives in `gradient`: in `a`, in `b`, and then in each parameter.
    /// The status is `Ok` only if the integral and all of them are within the tolerance. One that
    /// does not exist is NaN, and the others are still given.
    ///
    /// An evaluator that was made without a gradient gives NaN for all, and
    /// [`Status::NoDerivative`].
    ///
    /// # Panics
    /// Unless `gradient` has two more places than there are parameters.
    fn gradient(&self, a: f64, b: f64, gradient: &mut [f64]) -> Estimate {
        gradient.fill(f64::NAN);
        Estimate { status: Status::NoDerivative, ..self.checked(a, b) }
    }

    /// As [`bins`](Self::bins), with the derivatives in the parameters: `jacobian` gets a row for
    /// each bin. The status is `Ok` only if it would be so for every bin.
    ///
    /// # Panics
    /// As `bins` does, and unless `jacobian` has a place for each bin and parameter.
    #[track_caller]
    fn bins_gradient(&self, edges: &[f64], out: &mut [f64], jacobian: &mut [f64]) -> Status {
        self.bins(edges, out);
        jacobian.fill(f64::NAN);
        Status::NoDerivative
    }

    /// The same, where only those bins need be done for which `out` is NaN. It lets one kernel take
    /// over from another.
    #[doc(hidden)]
    fn finish_bins_gradient(&self, edges: &[f64], out: &mut [f64], jacobian: &mut [f64]) -> Status {
        self.bins_gradient(edges, out, jacobian)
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

/// The panic that [`Kernel::gradient`] promises.
#[inline]
#[track_caller]
pub(crate) fn check_gradient(params: usize, gradient: &[f64]) {
    let (needed, given) = (params + 2, gradient.len());
    assert!(
        needed == given,
        "a gradient in a, b and {params} parameters has {needed} places, not {given}"
    );
}

/// The panic that [`Kernel::bins_gradient`] promises.
#[inline]
#[track_caller]
pub(crate) fn check_jacobian(params: usize, edges: &[f64], out: &[f64], jacobian: &[f64]) {
    check_bins(edges, out);
    let (bins, given) = (out.len(), jacobian.len());
    let needed = bins * params;
    assert!(
        needed == given,
        "the jacobian of {bins} bins in {params} parameters has {needed} places, not {given}"
    );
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
/// `forward_kernel!(self => self.table)`. With `integrals of` first, it keeps the gradients.
macro_rules! forward_kernel {
    ($this:ident => $inner:expr) => {
        forward_kernel!(integrals of $this => $inner);
        forward_kernel! { $this => $inner;
            gradient(a: f64, b: f64, gradient: &mut [f64]) -> $crate::Estimate;
            bins_gradient(edges: &[f64], out: &mut [f64], jacobian: &mut [f64]) -> $crate::Status;
        }
    };
    (integrals of $this:ident => $inner:expr) => {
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
