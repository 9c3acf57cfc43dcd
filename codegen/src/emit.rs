//! What a form hands to the targets: its data and its kernel, spelt in C and in Rust. Forms and
//! targets meet only here.

use fpint_runtime::{Inverse, Kernel};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

/// What a form hands to the shells. `params` is always in the order of the declaration.
pub(crate) trait Emit {
    fn summary(&self) -> Summary;

    /// The tolerance that it keeps to, if that is looser than the least that may be asked for.
    fn tolerance(&self) -> Option<f64> {
        None
    }

    fn c(&self) -> CBody;

    fn rust(&self) -> RustBody;

    /// The same for the macro, where only the compiler reads it.
    fn packed_rust(&self) -> RustBody {
        self.rust()
    }

    /// The Rust kernel over this plan's own data. `params` has the right length.
    fn kernel(&self, params: &[f64]) -> Box<dyn Kernel + '_>;

    /// Integrals that each have their own parameters, where the form can do better than to bind a
    /// kernel for each; and NaN for the rest. They have the kernel's bits.
    fn rows(&self, _a: &[f64], _b: &[f64], _params: &[&[f64]], out: &mut [f64]) {
        out.fill(f64::NAN);
    }

    /// The same kernel, if it has an inverse. The shells then export that too.
    fn inverse(&self) -> Option<Box<dyn Inverse + '_>> {
        None
    }

    /// Whether its kernels have gradients. The shells then export those too.
    fn has_gradient(&self) -> bool {
        false
    }

    /// How many doubles hold the state of the C kernel once its parameters are bound, if it can
    /// bind them. The shell then exports that too.
    fn c_state_doubles(&self) -> Option<usize> {
        None
    }
}

pub(crate) struct Summary {
    /// One lower-case word.
    pub form: &'static str,
    /// The least and the greatest double in the domain.
    pub domain: [f64; 2],
    /// The size of the data.
    pub bytes: usize,
    /// Lines for the opening comment, as label and text: `("Accuracy", ...)` at least. The shell
    /// wraps them and makes them safe.
    pub notes: Vec<(&'static str, String)>,
}

/// A form's C. Every name at file scope is static and starts with `fpint_` or `FPINT_`. Between
/// them, `kernels` and `code` define these, best as `FPINT_INLINE`; `params` is null where there
/// are none:
///
/// ```c
/// double fpint_value(double a, double b, const double *params);
/// double fpint_pv(double a, double b, const double *params);
/// int fpint_checked(double a, double b, const double *params, double *value, double *error);
/// void fpint_batch(size_t n, const double *a, const double *b, const double *params, double *out);
/// void fpint_bins(size_t n, const double *edges, const double *params, double *out);
///
/// /* With an inverse: */
/// double fpint_inverse(double a, double y, const double *params);
/// void fpint_inverse_batch(size_t n, const double *a, const double *y, const double *params, double *out);
///
/// /* With a gradient: */
/// int fpint_gradient(double a, double b, const double *params, double *value, double *error, double *gradient);
/// int fpint_bins_gradient(size_t n, const double *edges, const double *params, double *out, double *jacobian);
///
/// /* With parameters, if the form can do better than a loop over fpint_value. Parameter k of
///    integral i is params[k][i]. */
/// #define FPINT_HAS_BATCH_EACH
/// void fpint_batch_each(size_t n, const double *a, const double *b, const double *const *params, double *out);
///
/// /* With a state: this, and the first five again as fpint_bound_value and so on, each taking the
///    state for `params`. A state may be copied or moved, so it holds no pointer into itself. */
/// void fpint_bind(const double *params, double *state);
/// ```
///
/// `value` and `error` are never null. One form can hold another: see [`CBody::nested`].
pub(crate) struct CBody {
    /// Files of `kernels/`, in order; `base.h` is already there. Their lines `#include "..."` are
    /// dropped, so list what they include. They must name nothing that `code` defines.
    pub kernels: Vec<&'static str>,
    /// What follows them: the data, and the functions that pass it to the kernel.
    pub code: String,
}

/// A form's Rust, for a module in which `rt` names `fpint_runtime::v2`. It must suit `no_std` and
/// `forbid(unsafe_code)` crates of any edition from 2018.
pub(crate) struct RustBody {
    /// Private items, such as `static KERNEL: rt::Closed<'static> = ...;`. Name no function
    /// `value`, `pv`, `checked`, `batch`, `batch_each`, `bins`, `inverse`, `inverse_batch`, `kernel`,
    /// `gradient`, `bins_gradient` or `bind`.
    pub items: TokenStream,
    /// An expression for a `Kernel`, such as `&KERNEL`. With parameters it may use, and borrow,
    /// `params: [f64; N]`. It is evaluated on every call. The parameters are in scope under their
    /// own names, so write a function of `items` as `self::name`.
    pub kernel: TokenStream,
    /// The same for a kernel that the caller keeps, so it cannot borrow `params`; if it differs.
    pub bound: Option<TokenStream>,
}

impl RustBody {
    /// The body as a private module `name`, for the `items` of a form that holds this one. Its
    /// `name::bind(params: [f64; N])` gives the kernel, where N is `params`.
    pub fn nested(self, name: &str, params: usize) -> TokenStream {
        let RustBody { items, kernel, bound } = self;
        let (name, count) = (format_ident!("{name}"), Literal::usize_unsuffixed(params));
        let argument = if params == 0 { quote!(_) } else { quote!(params) };
        let kernel = bound.unwrap_or(kernel);
        quote! {
            mod #name {
                use super::rt;

                #[inline]
                pub(super) fn bind(#argument: [f64; #count]) -> impl rt::Kernel {
                    #kernel
                }

                #items
            }
        }
    }
}
