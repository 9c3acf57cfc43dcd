//! A gradient by partial fractions. A generated routine gives each part of it with a bound on its
//! error; what those do not prove goes to another kernel. The C twin is `gradient/closed.h`.

use crate::cpu::with_fma;
use crate::kernel::{check_gradient, forward_kernel};
use crate::math::most;
use crate::{Estimate, Kernel, Status};

/// An error within this share of a size is within 256 eps of that size less the error.
const SHARE: f64 = 255.0 * f64::EPSILON;

/// Where a range is cut, as shares of it, to find better bounds on the sizes.
const CUTS: [f64; 3] = [0.5, 0.25, 0.75];

/// `routine` sets pairs of a value and a bound on its error, for the integral from a to b and then
/// for each part of its gradient, and returns whether they are to be used. `N` is at least their count.
#[derive(Clone, Debug)]
pub struct ClosedGradient<K, R, const N: usize> {
    kernel: K,
    routine: R,
    params: usize,
}

#[inline(always)]
fn is_within(error: f64, size: f64) -> bool {
    (error <= SHARE * size) & (size < 1e300)
}

impl<K: Kernel, R: Fn(f64, f64, &mut [f64]) -> bool + Send + Sync, const N: usize>
    ClosedGradient<K, R, N>
{
    /// Mark `routine` `#[inline(always)]`.
    #[inline(always)]
    pub const fn new(kernel: K, params: usize, routine: R) -> Self {
        ClosedGradient { kernel, routine, params }
    }

    #[inline(never)]
    fn run(&self, a: f64, b: f64) -> Option<[[f64; 2]; N]> {
        let mut pairs = [[0.0; 2]; N];
        with_fma(
            #[inline(always)]
            || (self.routine)(a, b, pairs.as_flattened_mut()),
        )
        .then_some(pairs)
    }

    /// The sizes of an integral on two parts of its range bound that of its modulus from below.
    #[cold]
    fn passes_in_parts(&self, whole: &[[f64; 2]], a: f64, b: f64) -> bool {
        let mut sizes = [0.0; N];
        sizes.iter_mut().zip(whole).for_each(|(size, [value, _])| *size = value.abs());
        for share in CUTS {
            let cut = a + share * (b - a);
            if let (Some(left), Some(right)) = (self.run(a, cut), self.run(cut, b)) {
                for i in (0..whole.len()).filter(|&i| i == 0 || i > 2) {
                    let size = (left[i][0].abs() - left[i][1]) + (right[i][0].abs() - right[i][1]);
                    sizes[i] = most(size, sizes[i]);
                }
            }
            if whole.iter().zip(sizes).all(|(&[_, error], size)| is_within(error, size)) {
                return true;
            }
        }
        false
    }
}

impl<K: Kernel, R: Fn(f64, f64, &mut [f64]) -> bool + Send + Sync, const N: usize> Kernel
    for ClosedGradient<K, R, N>
{
    forward_kernel!(integrals of self => self.kernel);
    forward_kernel! { self => self.kernel;
        bins_gradient(edges: &[f64], out: &mut [f64], jacobian: &mut [f64]) -> Status;
    }

    #[inline]
    #[track_caller]
    fn gradient(&self, a: f64, b: f64, gradient: &mut [f64]) -> Estimate {
        check_gradient(self.params, gradient);
        if let Some(pairs) = self.run(a, b) {
            let pairs = &pairs[..self.params + 3];
            let pass = |pairs: &[[f64; 2]]| {
                pairs.iter().all(|&[value, error]| is_within(error, value.abs()))
            };
            gradient.iter_mut().zip(&pairs[1..]).for_each(|(out, [value, _])| *out = 0.0 + value);
            // Last, the derivatives in the parameters as those of one bin.
            if pass(pairs)
                || self.passes_in_parts(pairs, a, b)
                || (pass(&pairs[..3])
                    && self.bins_gradient(&[a, b], &mut [0.0], &mut gradient[2..]) == Status::Ok)
            {
                return Estimate::new(pairs[0][0], pairs[0][1], Status::Ok);
            }
        }
        self.kernel.gradient(a, b, gradient)
    }
}
