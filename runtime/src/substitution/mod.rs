//! The evaluator for a sum of terms c(p) g(u) u'(x), in which the parameters p only shift, scale or
//! weight. A term's integral is c times that of g from u(a) to u(b), which a fixed table gives.
//!
//! Every number on the way carries a bound on its error ([`enclosure`], [`term`], [`profile`]), and
//! a result is given only if the bounds prove it ([`integral`]). Every other call goes to a second
//! evaluator, the fallback, which also gives every status but `Ok`.
//!
//! `codegen/kernels/substitution/` holds the C twin of each file, operation for operation.

#![allow(missing_docs, reason = "only generated source names these types")]

mod block;
mod enclosure;
mod gradient;
mod integral;
mod profile;
mod term;

use core::marker::PhantomData;
use core::ops::Range;

use crate::cpu::with_fma;
use crate::kernel::{check_batch, check_bins};
use crate::{Estimate, Kernel, Status};
pub use enclosure::Enclosure;
pub use gradient::{Basis, Rate, Rates};
use integral::Bound;
pub use integral::MOST_TERMS;
use profile::Sum;
pub use profile::{DROPPED, FIRST_PIECE, Profile, Row};
pub use term::{BLUR, Term};

/// The limits for which the terms stand for the integrand, and the tolerance.
#[derive(Clone, Copy, Debug)]
pub struct Scope {
    domain: [f64; 2],
    /// An error within this share of a result is within the tolerance of the result less the error.
    share: f64,
}

impl Scope {
    pub const fn new(domain: [f64; 2], tolerance: f64) -> Scope {
        Scope { domain, share: tolerance / (enclosure::SLACK + tolerance) }
    }
}

/// A kernel that is not made until it is needed.
pub trait Fallback: Send + Sync {
    fn with<T>(&self, work: impl FnOnce(&dyn Kernel) -> T) -> T;
}

/// Makes it anew each time, so there is no state.
impl<F: Fn() -> K + Send + Sync, K: Kernel> Fallback for F {
    #[cold]
    #[inline(never)]
    fn with<T>(&self, work: impl FnOnce(&dyn Kernel) -> T) -> T {
        work(&self())
    }
}

/// The terms at given values of the parameters.
pub trait Terms: Send + Sync {
    /// `None` if the parameters do not meet the conditions of the substitution. Call it where FMA
    /// is enabled.
    fn with<T>(&self, work: impl FnOnce(&[Term<'_>]) -> T) -> Option<T>;
}

/// Terms that are found once, and kept.
#[derive(Clone, Debug)]
pub struct Kept<'a, T>(Option<T>, PhantomData<Term<'a>>);

impl<'a, T: AsRef<[Term<'a>]> + Send + Sync> Terms for Kept<'a, T> {
    #[inline(always)]
    fn with<R>(&self, work: impl FnOnce(&[Term<'_>]) -> R) -> Option<R> {
        Some(work(self.0.as_ref()?.as_ref()))
    }
}

/// Terms that are found within each call, where the compiler sees their tables and their curves.
impl<F: Fn() -> Option<[Term<'static>; N]> + Send + Sync, const N: usize> Terms for F {
    #[inline(always)]
    fn with<R>(&self, work: impl FnOnce(&[Term<'_>]) -> R) -> Option<R> {
        Some(work(self().as_ref()?))
    }
}

/// The terms with their fallback. Mark `terms`, and all that it calls, `#[inline(always)]`.
#[derive(Clone, Debug)]
pub struct Substituted<'a, T, F> {
    scope: &'a Scope,
    terms: T,
    fallback: F,
}

impl<'a, T, F> Substituted<'a, Kept<'a, T>, F> {
    /// For many calls.
    #[inline(always)]
    pub fn new(scope: &'a Scope, terms: impl FnOnce() -> Option<T>, fallback: F) -> Self {
        Substituted { scope, terms: Kept(with_fma(terms), PhantomData), fallback }
    }
}

impl<'a, F> Substituted<'a, Kept<'a, &'a [Term<'a>]>, F> {
    /// For terms that the caller holds.
    #[inline(always)]
    pub const fn given(scope: &'a Scope, terms: &'a [Term<'a>], fallback: F) -> Self {
        Substituted { scope, terms: Kept(Some(terms), PhantomData), fallback }
    }
}

impl<'a, T: Terms, F: Fallback> Substituted<'a, T, F> {
    /// For one call.
    #[inline(always)]
    pub const fn unbound(scope: &'a Scope, terms: T, fallback: F) -> Self {
        Substituted { scope, terms, fallback }
    }

    #[inline(always)]
    fn proved(&self, a: f64, b: f64) -> Option<Estimate> {
        let sum = self.sum(a, b);
        (!sum.value.is_nan()).then_some(Estimate::new(sum.value, sum.error, Status::Ok))
    }

    fn sum(&self, a: f64, b: f64) -> Sum {
        with_fma(
            #[inline(always)]
            || {
                let sum = self.terms.with(
                    #[inline(always)]
                    |terms| Bound { scope: self.scope, terms }.integral(a, b),
                );
                sum.unwrap_or(Sum::UNKNOWN)
            },
        )
    }

    /// What `tabled` leaves as NaN goes to `rest`, a run at a time.
    fn many(
        &self,
        out: &mut [f64],
        tabled: impl FnOnce(Bound<'_>, &mut [f64]) -> bool,
        rest: impl Fn(&dyn Kernel, Range<usize>, &mut [f64]),
    ) {
        let proved = with_fma(
            #[inline(always)]
            || self.terms.with(|terms| tabled(Bound { scope: self.scope, terms }, out)),
        );
        match proved {
            Some(true) => return,
            Some(false) => {}
            None => out.fill(f64::NAN),
        }
        self.fallback.with(|kernel| {
            let mut start = 0;
            while start < out.len() {
                let end = start + out[start..].iter().take_while(|value| value.is_nan()).count();
                if end > start {
                    rest(kernel, start..end, &mut out[start..end]);
                }
                start = end + 1;
            }
        });
    }
}

impl<T: Terms, F: Fallback> Kernel for Substituted<'_, T, F> {
    #[inline]
    fn value(&self, a: f64, b: f64) -> f64 {
        let unproved = || self.fallback.with(|kernel| kernel.value(a, b));
        self.proved(a, b).map_or_else(unproved, |proved| proved.value)
    }

    fn pv(&self, a: f64, b: f64) -> f64 {
        let unproved = || self.fallback.with(|kernel| kernel.pv(a, b));
        self.proved(a, b).map_or_else(unproved, |proved| proved.value)
    }

    fn checked(&self, a: f64, b: f64) -> Estimate {
        self.proved(a, b).unwrap_or_else(|| self.fallback.with(|kernel| kernel.checked(a, b)))
    }

    fn checked_pv(&self, a: f64, b: f64) -> Estimate {
        self.proved(a, b).unwrap_or_else(|| self.fallback.with(|kernel| kernel.checked_pv(a, b)))
    }

    #[track_caller]
    fn batch(&self, a: &[f64], b: &[f64], out: &mut [f64]) {
        check_batch(a, b, out);
        self.many(
            out,
            |bound, out| bound.many(a, b, false, out),
            |kernel, run, out| {
                kernel.batch(&a[run.clone()], &b[run], out);
            },
        );
    }

    #[track_caller]
    fn bins(&self, edges: &[f64], out: &mut [f64]) {
        check_bins(edges, out);
        self.many(
            out,
            |bound, out| bound.many(edges, edges.get(1..).unwrap_or(&[]), true, out),
            |kernel, run, out| {
                kernel.bins(&edges[run.start..=run.end], out);
            },
        );
    }

    fn gradient(&self, a: f64, b: f64, gradient: &mut [f64]) -> Estimate {
        self.fallback.with(|kernel| kernel.gradient(a, b, gradient))
    }

    fn bins_gradient(&self, edges: &[f64], out: &mut [f64], jacobian: &mut [f64]) -> Status {
        self.fallback.with(|kernel| kernel.bins_gradient(edges, out, jacobian))
    }
}
