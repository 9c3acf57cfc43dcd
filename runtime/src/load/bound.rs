//! Safe calls into a loaded evaluator. Each handle keeps the library loaded, owns an array of the
//! length that its entry points read, and checks the lengths of slices before passing them on.

use std::fmt;
use std::sync::Arc;

use super::descriptor::{Batch, Entries, Loaded, Scalar};
use super::{Error, ErrorKind};
use crate::kernel::{
    check_batch, check_batch_each, check_bins, check_gradient, check_jacobian, forward_kernel,
};
use crate::{Estimate, Inverse, Kernel, Status};

/// A loaded evaluator with values for its parameters. Call it through [`Kernel`].
#[derive(Clone)]
pub struct Bound {
    library: Arc<Loaded>,
    entries: Entries,
    /// What `entries` read: the bound state, or the parameters themselves.
    state: Box<[f64]>,
    /// What the gradients read; empty if there are none.
    params: Box<[f64]>,
}

/// A failure that only a later version has a name for is still a failure.
fn status_of(code: i32) -> Status {
    Status::from_code(code).unwrap_or(Status::Inaccurate)
}

fn check_count(library: &Loaded, count: usize) -> Result<(), Error> {
    if count == library.params.len() {
        return Ok(());
    }
    let (name, params) = (&library.name, library.params.join(", "));
    let message =
        format!("`{name}` needs one value for each of the parameters [{params}], but got {count}");
    Err(Error::new(ErrorKind::Parameters, message))
}

/// See [`Library::batch_each`](super::Library::batch_each).
#[track_caller]
pub(super) fn batch_each(
    library: &Loaded,
    a: &[f64],
    b: &[f64],
    params: &[&[f64]],
    out: &mut [f64],
) -> Result<(), Error> {
    check_count(library, params.len())?;
    check_batch_each(a, b, params, out);
    if let Some(entry) = library.batch_each {
        let params: Vec<*const f64> = params.iter().map(|values| values.as_ptr()).collect();
        // SAFETY: there is a slice for each parameter, all have one length, and `out` overlaps none.
        unsafe { entry(out.len(), a.as_ptr(), b.as_ptr(), params.as_ptr(), out.as_mut_ptr()) };
        return Ok(());
    }
    let mut set = vec![0.0; params.len()];
    for (i, out) in out.iter_mut().enumerate() {
        set.iter_mut().zip(params).for_each(|(value, values)| *value = values[i]);
        // SAFETY: the library is loaded, and the set has a value for each parameter.
        *out = unsafe { (library.direct.value)(a[i], b[i], set.as_ptr()) };
    }
    Ok(())
}

impl Bound {
    pub(super) fn new(library: &Arc<Loaded>, values: &[f64]) -> Result<Bound, Error> {
        check_count(library, values.len())?;
        let (entries, state) = match &library.binder {
            None => (library.direct, values.into()),
            Some(binder) => {
                let mut state = vec![0.0; binder.state_doubles];
                // SAFETY: both arrays have the lengths that the descriptor states.
                unsafe { (binder.bind)(values.as_ptr(), state.as_mut_ptr()) };
                (binder.entries, state.into())
            }
        };
        let params = library.gradients.map(|_| values.into()).unwrap_or_default();
        Ok(Bound { library: Arc::clone(library), entries, state, params })
    }

    /// `entry` is one of this library's, and reads `self.state`.
    #[inline]
    fn scalar(&self, entry: Scalar, a: f64, b: f64) -> f64 {
        // SAFETY: the library is loaded, and the state has its length.
        unsafe { entry(a, b, self.state.as_ptr()) }
    }

    /// `entry` is one of this library's, and reads `self.state`.
    #[track_caller]
    fn many(&self, entry: Batch, a: &[f64], b: &[f64], out: &mut [f64]) {
        check_batch(a, b, out);
        // SAFETY: as in `scalar`; the three slices have one length, and `out` overlaps neither.
        unsafe { entry(out.len(), a.as_ptr(), b.as_ptr(), self.state.as_ptr(), out.as_mut_ptr()) }
    }
}

impl Kernel for Bound {
    #[inline]
    fn value(&self, a: f64, b: f64) -> f64 {
        self.scalar(self.entries.value, a, b)
    }

    #[inline]
    fn pv(&self, a: f64, b: f64) -> f64 {
        self.scalar(self.entries.pv, a, b)
    }

    fn checked(&self, a: f64, b: f64) -> Estimate {
        let (mut value, mut error) = (f64::NAN, f64::INFINITY);
        // SAFETY: as in `scalar`; the results go to two locals.
        let code =
            unsafe { (self.entries.checked)(a, b, self.state.as_ptr(), &mut value, &mut error) };
        Estimate::new(value, error, status_of(code))
    }

    fn checked_pv(&self, a: f64, b: f64) -> Estimate {
        let plain = self.checked(a, b);
        if plain.status != Status::Diverges {
            return plain;
        }
        let value = self.pv(a, b);
        let status = if value.is_finite() { Status::Ok } else { Status::NoPrincipalValue };
        Estimate::new(value, f64::INFINITY, status)
    }

    fn batch(&self, a: &[f64], b: &[f64], out: &mut [f64]) {
        self.many(self.entries.batch, a, b, out);
    }

    fn bins(&self, edges: &[f64], out: &mut [f64]) {
        check_bins(edges, out);
        if !out.is_empty() {
            let state = self.state.as_ptr();
            // SAFETY: as in `scalar`; `edges` is one longer than `out`, and they do not overlap.
            unsafe { (self.entries.bins)(out.len(), edges.as_ptr(), state, out.as_mut_ptr()) }
        }
    }

    #[track_caller]
    fn gradient(&self, a: f64, b: f64, gradient: &mut [f64]) -> Estimate {
        check_gradient(self.library.params.len(), gradient);
        let Some((entry, _)) = self.library.gradients else {
            gradient.fill(f64::NAN);
            return Estimate { status: Status::NoDerivative, ..self.checked(a, b) };
        };
        let (mut value, mut error, params) = (f64::NAN, f64::INFINITY, self.params.as_ptr());
        // SAFETY: the library is loaded, and both arrays have the lengths that it expects.
        let code = unsafe { entry(a, b, params, &mut value, &mut error, gradient.as_mut_ptr()) };
        Estimate::new(value, error, status_of(code))
    }

    #[track_caller]
    fn bins_gradient(&self, edges: &[f64], out: &mut [f64], jacobian: &mut [f64]) -> Status {
        check_jacobian(self.library.params.len(), edges, out, jacobian);
        let Some((_, entry)) = self.library.gradients else {
            self.bins(edges, out);
            jacobian.fill(f64::NAN);
            return Status::NoDerivative;
        };
        let (count, params) = (out.len(), self.params.as_ptr());
        // SAFETY: the same, for all four arrays, none of which overlaps one that is written.
        status_of(unsafe {
            entry(count, edges.as_ptr(), params, out.as_mut_ptr(), jacobian.as_mut_ptr())
        })
    }
}

impl fmt::Debug for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Bound").field(&self.library).finish()
    }
}

/// A loaded evaluator that has an inverse. Call it through [`Inverse`] and [`Kernel`].
#[derive(Clone, Debug)]
pub struct Invertible {
    forward: Bound,
    inverse: Scalar,
    inverse_batch: Batch,
}

impl Invertible {
    pub(super) fn new(library: &Arc<Loaded>) -> Option<Invertible> {
        // Only an evaluator with no parameters has an inverse, so its entries read no state.
        let (inverse, inverse_batch) = library.inverse?;
        Some(Invertible { forward: Bound::new(library, &[]).ok()?, inverse, inverse_batch })
    }
}

impl Kernel for Invertible {
    forward_kernel!(self => self.forward);
}

impl Inverse for Invertible {
    #[inline]
    fn inverse(&self, a: f64, y: f64) -> f64 {
        self.forward.scalar(self.inverse, a, y)
    }

    fn inverse_batch(&self, a: &[f64], y: &[f64], out: &mut [f64]) {
        self.forward.many(self.inverse_batch, a, y, out);
    }
}
