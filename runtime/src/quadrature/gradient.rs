//! An evaluator of any form, with the derivatives that a [`System`] of programs gives.

use super::kernel::gradient::entries::{differentiate, graver};
pub use super::kernel::gradient::system::{ABSENT, Guard, Level, Partial, System};
use super::{Ball, Program};
use crate::kernel::{check_gradient, check_jacobian, forward_kernel};
use crate::{Estimate, Inverse, Kernel, Status};

/// What a gradient adds to [`SOURCES`](super::SOURCES).
pub const SOURCES: &[&str] = sources! {
    "kernel/gradient/system.rs" "kernel/gradient/point.rs" "kernel/gradient/search.rs"
    "kernel/gradient/locate.rs" "kernel/gradient/leibniz.rs" "kernel/gradient/entries.rs"
};

impl Guard {
    pub const fn new(level: Level, value: usize, slope: usize, moves: u64) -> Guard {
        Guard { level, value, slope, moves }
    }

    /// The arguments of [`new`](Self::new).
    pub const fn parts(self) -> (Level, usize, usize, u64) {
        (self.level, self.value, self.slope, self.moves)
    }
}

impl Partial {
    pub const fn new(plain: usize, carried: usize) -> Partial {
        Partial { plain, carried }
    }

    /// The arguments of [`new`](Self::new).
    pub const fn parts(self) -> [usize; 2] {
        [self.plain, self.carried]
    }
}

impl<'a> System<'a> {
    pub const fn new(
        programs: &'a [Program<'a>],
        guards: &'a [Guard],
        partials: &'a [Partial],
    ) -> Self {
        System {
            programs,
            guards,
            partials,
            guard_count: guards.len(),
            param_count: partials.len(),
        }
    }
}

/// A system, and room to run it.
pub trait Source: Send + Sync {
    /// Lends two arrays, each with room for the slots of any of its programs.
    fn with<T>(&self, work: impl FnOnce(&System<'_>, &mut [Ball], &mut [Ball]) -> T) -> T;
}

/// A constant system, none of whose programs has more than `N` slots.
#[derive(Clone, Copy, Debug)]
pub struct Constant<const N: usize>(&'static System<'static>);

impl<const N: usize> Constant<N> {
    pub const fn new(system: &'static System<'static>) -> Self {
        Constant(system)
    }
}

impl<const N: usize> Source for Constant<N> {
    #[inline(never)]
    fn with<T>(&self, work: impl FnOnce(&System<'_>, &mut [Ball], &mut [Ball]) -> T) -> T {
        work(self.0, &mut [Ball::ZERO; N], &mut [Ball::ZERO; N])
    }
}

/// The kernel `K`, with its derivatives at the parameters `P`.
#[derive(Clone, Debug)]
pub struct Differentiated<K, S, P> {
    kernel: K,
    source: S,
    params: P,
}

impl<K: Kernel, S: Source, P: AsRef<[f64]>> Differentiated<K, S, P> {
    #[inline]
    pub const fn new(kernel: K, source: S, params: P) -> Self {
        Differentiated { kernel, source, params }
    }

    /// The integral, and in `out` its derivatives, with those in the limits if `limits`.
    fn one_by_one(&self, a: f64, b: f64, limits: bool, out: &mut [f64]) -> Estimate {
        let (Estimate { value, error, status }, params) =
            (self.kernel.checked(a, b), self.params.as_ref());
        let status = self.source.with(|system, kept, slots| {
            differentiate(system, params, kept, slots, a, b, value, status, limits, out)
        });
        Estimate::new(value, error, status)
    }
}

impl<K: Kernel, S: Source, P: AsRef<[f64]> + Send + Sync> Kernel for Differentiated<K, S, P> {
    forward_kernel!(integrals of self => self.kernel);

    #[track_caller]
    fn gradient(&self, a: f64, b: f64, gradient: &mut [f64]) -> Estimate {
        check_gradient(self.params.as_ref().len(), gradient);
        self.one_by_one(a, b, true, gradient)
    }

    #[track_caller]
    fn bins_gradient(&self, edges: &[f64], out: &mut [f64], jacobian: &mut [f64]) -> Status {
        out.fill(f64::NAN);
        self.finish_bins_gradient(edges, out, jacobian)
    }

    #[track_caller]
    fn finish_bins_gradient(&self, edges: &[f64], out: &mut [f64], jacobian: &mut [f64]) -> Status {
        let count = self.params.as_ref().len();
        check_jacobian(count, edges, out, jacobian);
        let mut worst = Status::Ok;
        for (i, out) in out.iter_mut().enumerate().filter(|(_, out)| out.is_nan()) {
            let found = self.one_by_one(edges[i], edges[i + 1], false, &mut jacobian[count * i..]);
            (*out, worst) = (found.value, graver(worst, found.status));
        }
        worst
    }
}

impl<K: Inverse, S: Source, P: AsRef<[f64]> + Send + Sync> Inverse for Differentiated<K, S, P> {
    forward_kernel! { self => self.kernel;
        inverse(a: f64, y: f64) -> f64;
        inverse_batch(a: &[f64], y: &[f64], out: &mut [f64]) -> ();
    }
}

/// The kernel behind a pointer, such as a box.
#[derive(Clone, Debug)]
pub struct Boxed<B>(pub B);

impl<B: core::ops::Deref<Target: Kernel> + Send + Sync> Kernel for Boxed<B> {
    forward_kernel!(self => self.0);
}

impl<B: core::ops::Deref<Target: Inverse> + Send + Sync> Inverse for Boxed<B> {
    forward_kernel! { self => self.0;
        inverse(a: f64, y: f64) -> f64;
        inverse_batch(a: &[f64], y: &[f64], out: &mut [f64]) -> ();
    }
}
