//! Bins and their derivatives by generated routines: one Gauss panel for each, or beside a pole the
//! closed form. What neither proves goes to another kernel. The C twin is `gradient/jacobian.h`.

use crate::cpu::{with_fma, with_vectors};
use crate::kernel::{check_jacobian, forward_kernel};
use crate::{Estimate, Kernel, Status};

/// Bins that are taken at once.
pub const BINS_AT_ONCE: usize = 16;

type Lanes<T = f64> = [T; BINS_AT_ONCE];

/// The generated code of one integrand.
pub trait JacobianRoutines: Send + Sync {
    /// What depends only on the parameters.
    type State: Clone;

    /// The state, and whether it is to be used.
    fn bind(&self, params: &[f64]) -> (Self::State, bool);

    /// Sets `out` to the integral and its derivatives, by a panel or by the closed form. Returns
    /// whether all are proved.
    fn run<const PANEL: bool>(&self, state: &Self::State, a: f64, b: f64, out: &mut [f64]) -> bool;

    /// The same on each lane, with a row of `out` for each result, and NaN in the first where it
    /// fails. `N` is the count of results, or more if this method is replaced.
    #[inline(always)]
    fn lanes<const PANEL: bool, const N: usize>(
        &self,
        state: &Self::State,
        [a, b]: [&Lanes; 2],
        out: &mut [Lanes; N],
    ) {
        with_vectors(
            #[inline(always)]
            move || {
                let state = state.clone();
                for i in 0..BINS_AT_ONCE {
                    let mut found = [0.0; N];
                    let holds = self.run::<PANEL>(&state, a[i], b[i], &mut found);
                    for k in 0..N {
                        out[k][i] = if holds || k > 0 { found[k] } else { f64::NAN };
                    }
                }
            },
        );
    }
}

/// The kernel `K`, with routines for its bins at the parameters `P`. They give `N` results at most.
#[derive(Clone, Debug)]
pub struct ClosedJacobian<K, R, P, const N: usize> {
    kernel: K,
    routines: R,
    params: P,
}

impl<K: Kernel, R: JacobianRoutines, P: AsRef<[f64]>, const N: usize> ClosedJacobian<K, R, P, N> {
    #[inline(always)]
    pub const fn new(kernel: K, routines: R, params: P) -> Self {
        ClosedJacobian { kernel, routines, params }
    }

    /// At most [`BINS_AT_ONCE`] bins, with NaN in `out` for those that are not proved.
    #[inline(never)]
    fn block(&self, state: &R::State, edges: &[f64], out: &mut [f64], jacobian: &mut [f64]) {
        let (count, params) = (out.len(), self.params.as_ref().len());
        let [a, b]: [Lanes; 2] =
            [0, 1].map(|end| core::array::from_fn(|i| edges[i.min(count - 1) + end]));
        let mut found = [[0.0; BINS_AT_ONCE]; N];
        self.routines.lanes::<true, N>(state, [&a, &b], &mut found);
        if found[0].iter().any(|value| value.is_nan()) {
            let mut closed = [[0.0; BINS_AT_ONCE]; N];
            self.routines.lanes::<false, N>(state, [&a, &b], &mut closed);
            for i in 0..count {
                if found[0][i].is_nan() {
                    (0..=params).for_each(|k| found[k][i] = closed[k][i]);
                }
            }
        }
        out.copy_from_slice(&found[0][..count]);
        for (i, row) in jacobian.chunks_mut(params).enumerate() {
            row.iter_mut().zip(&found[1..]).for_each(|(out, lanes)| *out = 0.0 + lanes[i]);
        }
    }
}

impl<K: Kernel, R: JacobianRoutines, P: AsRef<[f64]> + Send + Sync, const N: usize> Kernel
    for ClosedJacobian<K, R, P, N>
{
    forward_kernel!(integrals of self => self.kernel);
    forward_kernel! { self => self.kernel;
        gradient(a: f64, b: f64, gradient: &mut [f64]) -> Estimate;
    }

    #[track_caller]
    fn bins_gradient(&self, edges: &[f64], out: &mut [f64], jacobian: &mut [f64]) -> Status {
        let params = self.params.as_ref();
        check_jacobian(params.len(), edges, out, jacobian);
        let (state, usable) = with_fma(
            #[inline(always)]
            || self.routines.bind(params),
        );
        if !usable {
            return self.kernel.bins_gradient(edges, out, jacobian);
        }
        let rows = jacobian.chunks_mut(BINS_AT_ONCE * params.len());
        for (i, (out, rows)) in out.chunks_mut(BINS_AT_ONCE).zip(rows).enumerate() {
            self.block(&state, &edges[BINS_AT_ONCE * i..], out, rows);
        }
        match out.iter().any(|value| value.is_nan()) {
            true => self.kernel.finish_bins_gradient(edges, out, jacobian),
            false => Status::Ok,
        }
    }
}
