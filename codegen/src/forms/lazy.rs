//! A kernel in this process that is bound only if it is used more than once.
//!
//! A fit binds new parameters for nearly every call, and a whole kernel takes longer to set up, with
//! its allocations and its fallbacks, than that call takes.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use fpint_core::limits::PARAMETERS;
use fpint_runtime::{Estimate, Kernel, Status};

/// A form with a shortcut for one call.
pub(super) trait Quick: Sync {
    fn bound(&self, params: &[f64]) -> Box<dyn Kernel + '_>;

    /// What the bound kernel would give, to the bit; or `None` if the call needs that kernel.
    fn once(&self, params: &[f64], a: f64, b: f64) -> Option<Estimate>;
}

/// Room for the parameters of most integrands, which is quicker to fill.
const FEW: usize = 6;

pub(super) fn lazy<'a, F: Quick>(form: &'a F, params: &[f64]) -> Box<dyn Kernel + 'a> {
    match params.len() <= FEW {
        true => Box::new(Lazy::<F, FEW>::new(form, params)),
        false => Box::new(Lazy::<F, PARAMETERS>::new(form, params)),
    }
}

struct Lazy<'a, F, const ROOM: usize> {
    form: &'a F,
    params: [f64; ROOM],
    count: usize,
    /// It only chooses between two ways to the same bits, so threads may race on it.
    is_used: AtomicBool,
    kernel: OnceLock<Box<dyn Kernel + 'a>>,
}

impl<'a, F: Quick, const ROOM: usize> Lazy<'a, F, ROOM> {
    #[inline]
    fn new(form: &'a F, values: &[f64]) -> Self {
        let params = std::array::from_fn(|i| values.get(i).copied().unwrap_or(0.0));
        Lazy { form, params, count: values.len(), is_used: false.into(), kernel: OnceLock::new() }
    }

    fn kernel(&self) -> &dyn Kernel {
        self.kernel.get_or_init(|| self.form.bound(&self.params[..self.count])).as_ref()
    }

    #[inline]
    fn first(&self, a: f64, b: f64) -> Option<Estimate> {
        if self.is_used.load(Relaxed) {
            return None;
        }
        self.is_used.store(true, Relaxed);
        self.form.once(&self.params[..self.count], a, b)
    }
}

impl<F: Quick, const ROOM: usize> Kernel for Lazy<'_, F, ROOM> {
    fn value(&self, a: f64, b: f64) -> f64 {
        self.first(a, b).map_or_else(|| self.kernel().value(a, b), |found| found.value)
    }

    fn checked(&self, a: f64, b: f64) -> Estimate {
        self.first(a, b).unwrap_or_else(|| self.kernel().checked(a, b))
    }

    fn pv(&self, a: f64, b: f64) -> f64 {
        self.kernel().pv(a, b)
    }

    fn checked_pv(&self, a: f64, b: f64) -> Estimate {
        self.kernel().checked_pv(a, b)
    }

    #[track_caller]
    fn batch(&self, a: &[f64], b: &[f64], out: &mut [f64]) {
        self.kernel().batch(a, b, out);
    }

    #[track_caller]
    fn bins(&self, edges: &[f64], out: &mut [f64]) {
        self.kernel().bins(edges, out);
    }

    #[track_caller]
    fn gradient(&self, a: f64, b: f64, gradient: &mut [f64]) -> Estimate {
        self.kernel().gradient(a, b, gradient)
    }

    #[track_caller]
    fn bins_gradient(&self, edges: &[f64], out: &mut [f64], jacobian: &mut [f64]) -> Status {
        self.kernel().bins_gradient(edges, out, jacobian)
    }
}

/// `L` elements of a column from `start`. A part of a block is filled with copies of the last.
#[inline(always)]
pub(super) fn block<const L: usize>(column: &[f64], start: usize) -> [f64; L] {
    match column[start..].first_chunk() {
        Some(whole) => *whole,
        None => std::array::from_fn(|i| column[(start + i).min(column.len() - 1)]),
    }
}

#[cfg(test)]
mod tests {
    use crate::Builder;

    /// The rows mix ordinary calls with those that only the bound kernel can answer.
    #[test]
    fn a_first_call_and_a_row_have_the_bits_of_the_bound_kernel() {
        let mut random = fastrand::Rng::with_seed(15);
        let mut column = |odd: &[f64]| -> Vec<f64> {
            let draw = |_| match odd.get(random.usize(..12 * odd.len())) {
                Some(&value) => value,
                None => 4.0 * random.f64() + 0.1,
            };
            (0..101).map(draw).collect()
        };
        let [a, b] = [(); 2].map(|()| column(&[0.0, -1.0, 1e9, f64::INFINITY, f64::NAN]));
        let [m, s] = [(); 2].map(|()| column(&[0.0, -2.0, 1e-200, f64::INFINITY]));
        for (text, form) in [
            ("s/((x-m)^2+s^2)", "parametric"),
            ("exp(-m)*x^2/((s^2-x^2)^2+m^2*x^2) + 1/(x+s)", "parametric"),
            ("exp(-x/s)/sqrt(m)", "substitution"),
            ("m*exp(-x/s) + exp(-x*m) + log(s)*exp(-2*x)", "substitution"),
        ] {
            let evaluator = Builder::new(text).params(["m", "s"]).generate().unwrap();
            assert_eq!(evaluator.form_name(), form);
            let (mut rows, mut quick) = (vec![0.0; a.len()], vec![0.0; a.len()]);
            evaluator.batch_each(&a, &b, &[&m, &s], &mut rows).unwrap();
            evaluator.plan.form().rows(&a, &b, &[&m, &s], &mut quick);
            let served = quick.iter().filter(|value| !value.is_nan()).count();
            assert!((40..a.len()).contains(&served), "{text}: {served}");
            for i in 0..a.len() {
                let kernel = evaluator.bind(&[m[i], s[i]]).unwrap();
                let [first, second] = [(); 2].map(|()| kernel.checked(a[i], b[i]));
                assert_eq!(format!("{first:?}"), format!("{second:?}"), "{text}, row {i}");
                assert_eq!(
                    format!("{:?}", rows[i]),
                    format!("{:?}", second.value),
                    "{text}, row {i}"
                );
            }
        }
    }
}
