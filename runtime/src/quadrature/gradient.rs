//! An evaluator of any form, with the derivatives that a [`System`] of programs gives.

pub use super::kernel::gradient::bundle::{Bundle, Output};
use super::kernel::gradient::entries::{differentiate, graver};
use super::kernel::gradient::shared::{gradient_together, jacobian_together};
pub use super::kernel::gradient::system::{ABSENT, Guard, Level, Partial, System};
use super::{Ball, Program};
use crate::kernel::{check_gradient, check_jacobian, forward_kernel};
use crate::{Estimate, Inverse, Kernel, Status};

/// What a gradient adds to [`SOURCES`](super::SOURCES).
pub const SOURCES: &[&str] = sources! {
    "kernel/gradient/system.rs" "kernel/gradient/point.rs" "kernel/gradient/search.rs"
    "kernel/gradient/locate.rs" "kernel/gradient/leibniz.rs" "kernel/gradient/entries.rs"
    "kernel/gradient/bundle.rs" "kernel/gradient/together.rs" "kernel/gradient/strip.rs"
    "kernel/gradient/shared.rs"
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

impl Output {
    pub const fn new(register: u16, factor: u16) -> Output {
        Output { register, factor }
    }

    /// The arguments of [`new`](Self::new).
    pub const fn parts(self) -> [u16; 2] {
        [self.register, self.factor]
    }
}

impl<'a> Bundle<'a> {
    pub const fn new(program: Program<'a>, outputs: &'a [Output]) -> Self {
        Bundle { program, outputs, count: program.param_count + 1, output_count: outputs.len() }
    }
}

/// A system, perhaps with a bundle, and room to run it.
pub trait Source: Send + Sync {
    /// Lends two arrays, each with room for the slots of any of its programs.
    fn with<T>(&self, work: impl FnOnce(&System<'_>, &mut [Ball], &mut [Ball]) -> T) -> T;

    /// The same for the bundle, if there is one.
    fn with_bundle<T>(&self, work: impl FnOnce(&Bundle<'_>, &mut [Ball]) -> T) -> Option<T>;
}

/// A constant system, none of whose programs has more than `N` slots, and a bundle with `M`.
#[derive(Clone, Copy, Debug)]
pub struct Constant<const N: usize, const M: usize> {
    system: &'static System<'static>,
    bundle: Option<&'static Bundle<'static>>,
}

impl<const N: usize, const M: usize> Constant<N, M> {
    pub const fn new(
        system: &'static System<'static>,
        bundle: Option<&'static Bundle<'static>>,
    ) -> Self {
        Constant { system, bundle }
    }
}

impl<const N: usize, const M: usize> Source for Constant<N, M> {
    #[inline(never)]
    fn with<T>(&self, work: impl FnOnce(&System<'_>, &mut [Ball], &mut [Ball]) -> T) -> T {
        work(self.system, &mut [Ball::ZERO; N], &mut [Ball::ZERO; N])
    }

    #[inline]
    fn with_bundle<T>(&self, work: impl FnOnce(&Bundle<'_>, &mut [Ball]) -> T) -> Option<T> {
        Some(work(self.bundle?, &mut [Ball::ZERO; M]))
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

    /// Gives `integral` those of its derivatives that are NaN in `out`; first in the limits, if `limits`.
    fn one_by_one(
        &self,
        a: f64,
        b: f64,
        integral: Estimate,
        limits: bool,
        out: &mut [f64],
    ) -> Estimate {
        let (Estimate { value, error, status }, params) = (integral, self.params.as_ref());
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
        let params = self.params.as_ref();
        let shared = self
            .source
            .with_bundle(|bundle, slots| gradient_together(bundle, params, slots, a, b, gradient));
        let integral = match shared.filter(|found| !found.value.is_nan()) {
            Some(found) if found.status == Status::Ok => {
                return Estimate::new(found.value, found.error, Status::Ok);
            }
            Some(found) => Estimate::new(found.value, found.error, Status::Ok),
            None => self.kernel.checked(a, b),
        };
        if shared.is_none() {
            gradient.fill(f64::NAN);
        }
        self.one_by_one(a, b, integral, true, gradient)
    }

    #[track_caller]
    fn bins_gradient(&self, edges: &[f64], out: &mut [f64], jacobian: &mut [f64]) -> Status {
        out.fill(f64::NAN);
        self.finish_bins_gradient(edges, out, jacobian)
    }

    #[track_caller]
    fn finish_bins_gradient(&self, edges: &[f64], out: &mut [f64], jacobian: &mut [f64]) -> Status {
        let (params, mut worst) = (self.params.as_ref(), Status::Ok);
        check_jacobian(params.len(), edges, out, jacobian);
        self.source.with_bundle(|bundle, slots| {
            jacobian_together(bundle, params, slots, out.len(), edges, out, jacobian)
        });
        for (i, out) in out.iter_mut().enumerate().filter(|(_, out)| out.is_nan()) {
            let (a, b, row) =
                (edges[i], edges[i + 1], &mut jacobian[params.len() * i..][..params.len()]);
            row.fill(f64::NAN);
            let found = self.one_by_one(a, b, self.kernel.checked(a, b), false, row);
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

/// A kernel that is made anew for each call on it, so that a gradient need not make it at all.
#[derive(Clone, Debug)]
pub struct Lazy<F>(F);

impl<F> Lazy<F> {
    #[inline]
    pub const fn new(make: F) -> Self {
        Lazy(make)
    }
}

impl<F: Fn() -> K + Send + Sync, K: Kernel> Kernel for Lazy<F> {
    forward_kernel!(integrals of self => self.0());
}
