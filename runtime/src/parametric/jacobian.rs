//! Bins and their derivatives by generated routines: one Gauss panel for each, or beside a pole the
//! closed form, or else several panels. What those do not prove goes to another kernel. The C twin is
//! `gradient/jacobian.h`.

use crate::cpu::{with_fma, with_vectors};
use crate::kernel::{check_jacobian, forward_kernel};
use crate::{Estimate, Kernel, Status};

/// Bins that are taken at once.
pub const BINS_AT_ONCE: usize = 16;

/// The parts into which a panel is cut, and the most cuts for one bin.
const PARTS: usize = 8;
const MOST_CUTS: usize = 24;

/// The greatest error that is accepted, over the size. The contract is 256 eps, and a panel only
/// estimates its size.
const SHARE: f64 = 230.0 * f64::EPSILON;

type Lanes = [f64; BINS_AT_ONCE];

/// A result: its value, a bound on its error, and the integral of its modulus.
type Found<T = f64> = [T; 3];

/// The generated code of one integrand.
pub trait JacobianRoutines: Send + Sync {
    /// What depends only on the parameters.
    type State: Clone;

    /// The state, and whether it is to be used.
    fn bind(&self, params: &[f64]) -> (Self::State, bool);

    /// Sets three places of `out` for the integral and for each of its derivatives, by a panel or by
    /// the closed form. Returns whether they are to be used.
    fn run<const PANEL: bool>(&self, state: &Self::State, a: f64, b: f64, out: &mut [f64]) -> bool;

    /// The same on each lane, with NaN for the first value where it fails. `N` is the count of
    /// results, or more if this method is replaced.
    #[inline(always)]
    fn lanes<const PANEL: bool, const N: usize>(
        &self,
        state: &Self::State,
        [a, b]: [&Lanes; 2],
        out: &mut [Found<Lanes>; N],
    ) {
        with_vectors(
            #[inline(always)]
            move || {
                let (state, out) = (state.clone(), out.as_flattened_mut());
                for i in 0..BINS_AT_ONCE {
                    let mut found = [[0.0; 3]; N];
                    let found = found.as_flattened_mut();
                    let holds = self.run::<PANEL>(&state, a[i], b[i], found);
                    for k in 0..3 * N {
                        out[k][i] = if holds || k > 0 { found[k] } else { f64::NAN };
                    }
                }
            },
        );
    }
}

#[inline(always)]
fn lane<const N: usize>(found: &[Found<Lanes>; N], i: usize) -> [Found; N] {
    core::array::from_fn(|k| [found[k][0][i], found[k][1][i], found[k][2][i]])
}

#[inline(always)]
fn are_proved(results: &[Found]) -> bool {
    !results[0][0].is_nan()
        && results.iter().all(|&[_, error, size]| error <= SHARE * size && size < 1e300)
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

    /// The results on `count` bins, and on copies of the last.
    #[inline(never)]
    fn on_bins<const PANEL: bool>(
        &self,
        state: &R::State,
        edges: &[f64],
        count: usize,
    ) -> [Found<Lanes>; N] {
        let [a, b]: [Lanes; 2] =
            [0, 1].map(|end| core::array::from_fn(|i| edges[i.min(count - 1) + end]));
        let mut found = [[[0.0; BINS_AT_ONCE]; 3]; N];
        self.routines.lanes::<PANEL, N>(state, [&a, &b], &mut found);
        found
    }

    /// The sums over equal parts of a range. A part that is too near a pole is cut again.
    fn in_parts(&self, state: &R::State, a: f64, b: f64, cuts: &mut usize) -> Option<[Found; N]> {
        *cuts = cuts.checked_sub(1)?;
        let edge = |i: usize| if i == PARTS { b } else { a + (b - a) * (i as f64 / PARTS as f64) };
        let edges: [f64; PARTS + 1] = core::array::from_fn(edge);
        let (found, mut sums) = (self.on_bins::<true>(state, &edges, PARTS), [[0.0; 3]; N]);
        for i in 0..PARTS {
            let is_clear = !found[0][0][i].is_nan();
            let part = if is_clear {
                lane(&found, i)
            } else {
                self.in_parts(state, edges[i], edges[i + 1], cuts)?
            };
            for (sum, [value, error, size]) in sums.iter_mut().zip(part) {
                sum[0] += value;
                sum[1] += error + 0.5 * f64::EPSILON * sum[0].abs();
                sum[2] += size;
            }
        }
        Some(sums)
    }

    /// At most [`BINS_AT_ONCE`] bins, with NaN in `out` for those that are not proved.
    fn block(&self, state: &R::State, edges: &[f64], out: &mut [f64], jacobian: &mut [f64]) {
        let (count, params) = (out.len(), self.params.as_ref().len());
        let (panels, mut closed) = (self.on_bins::<true>(state, edges, count), None);
        for (i, (out, row)) in out.iter_mut().zip(jacobian.chunks_mut(params)).enumerate() {
            let proved = |found: [Found; N]| are_proved(&found[..=params]).then_some(found);
            let found = proved(lane(&panels, i))
                .or_else(|| {
                    proved(lane(
                        closed.get_or_insert_with(|| self.on_bins::<false>(state, edges, count)),
                        i,
                    ))
                })
                .or_else(|| {
                    proved(self.in_parts(state, edges[i], edges[i + 1], &mut { MOST_CUTS })?)
                })
                .unwrap_or([[f64::NAN; 3]; N]);
            *out = found[0][0];
            row.iter_mut().zip(&found[1..]).for_each(|(out, found)| *out = 0.0 + found[0]);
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
