//! Compile an integrand f(x) into a fast, accurate definite integral F(a, b).
//!
//! The algebra is done once, when your program is built; what is left takes nanoseconds.
//!
//! ```
//! # #[cfg(feature = "macro")] {
//! let f = fpint::integrate!(|x| 1 / (x^5 + x + 3));
//! assert!((f(0.0, 1.0) - 0.277_740_984_551_697).abs() < 1e-15);
//! # }
//! ```
//!
//! | Feature | Adds | Links GMP |
//! |---|---|---|
//! | `macro` (default) | `integrate!` | Only into the compiler |
//! | `std` (default) | Vector paths chosen at run time. Without it the crate is `no_std`. | No |
//! | `load` | `load`: shared objects made by `fpint build` | No |
//! | `rayon` | `parallel`: batches on many threads | No |
//! | `build` | `build`: evaluators from `build.rs`, or from a running program | Yes |
//! | `algebra` | `algebra`: integrals to any number of digits, antiderivatives, formulas | Yes |
#![no_std]

#[cfg(feature = "macro")]
#[doc(hidden)]
pub use fpint_macros::integrate as __integrate;
#[cfg(feature = "load")]
#[doc(inline)]
pub use fpint_runtime::load;
#[cfg(feature = "rayon")]
#[doc(inline)]
pub use fpint_runtime::parallel;
#[doc(inline)]
pub use fpint_runtime::{Estimate, Inverse, Kernel, Status};
#[doc(hidden)]
pub use fpint_runtime::{v1, v2};

/// Evaluators from `build.rs`, or from a running program.
///
/// A [`Builder`](build::Builder) takes the integrand and its options, and does the algebra once. The
/// [`Evaluator`](build::Evaluator) that it returns can be printed, compiled, or called where it stands.
///
/// ```
/// let evaluator = fpint::build::Builder::new("1/(1+x^2)").name("lorentz").generate()?;
/// assert!(evaluator.c_header()?.contains("double lorentz(double a, double b);"));
///
/// let half_turn = evaluator.bind(&[])?.value(f64::NEG_INFINITY, f64::INFINITY);
/// assert!((half_turn - std::f64::consts::PI).abs() < 3e-15);
/// # Ok::<(), fpint::build::Error>(())
/// ```
#[cfg(feature = "build")]
pub mod build {
    #[doc(inline)]
    pub use fpint_codegen::{
        Builder, Data, Error, ErrorKind, Evaluator, Form, Interpolation, Result, Span,
    };
}

/// Integrals to any number of digits, antiderivatives and formulas.
///
/// Each starts from an [`Integrand`](algebra::Integrand). Numbers of any precision are those of `rug` 1.
#[cfg(feature = "algebra")]
pub mod algebra {
    #[doc(inline)]
    pub use fpint_core::{
        Antiderivative, Ball, CBall, Constant, Data, Error, ErrorKind, Integral, Integrand,
        Interpolation, Limit, Result, Span, Value, formula, limits, symbolic,
    };
}

/// Turns an integrand into a function that gives its integral from `a` to `b`.
///
/// The integrand is read as mathematics, so `^` is a power and `0.1` is exactly a tenth. What Rust
/// cannot split into tokens, such as `x²` or `2e^x`, goes in a string.
///
/// As an expression, the macro gives a plain function:
///
/// ```
/// let f = fpint::integrate!(|t| "1/(1 + t²)");
/// assert!((f(0.0, f64::INFINITY) - std::f64::consts::FRAC_PI_2).abs() < 2e-15);
/// ```
///
/// As an item, it gives a function and a module of the same name. Doc comments and attributes
/// pass through to the function, and `#[fpint(...)]` sets the options `domain`, `form`, `gradient`
/// and `tolerance`. The integrand may be a block of `let`s that ends in an expression.
///
/// ```
/// fpint::integrate! {
///     /// Has a pole at 1.
///     #[fpint(domain = "0..inf")]
///     pub fn hyperbola(x) = 1 / (x - 1);
/// }
///
/// assert!((hyperbola(2.0, 3.0) - 2f64.ln()).abs() < 1e-15);
/// assert!((hyperbola::pv(0.0, 3.0) - 2f64.ln()).abs() < 1e-13);
/// assert_eq!(hyperbola::checked(0.0, 3.0).status, fpint::Status::Diverges);
///
/// let mut bins = [0.0; 2];
/// hyperbola::bins(&[2.0, 3.0, 5.0], &mut bins);
/// assert!((bins[0] - bins[1]).abs() < 2e-15);
/// ```
///
/// | In the module | Gives |
/// |---|---|
/// | `checked(a, b)` | An [`Estimate`]: the value, a bound on its error, a [`Status`] |
/// | `pv(a, b)` | The Cauchy principal value |
/// | `batch(a, b, out)`, `bins(edges, out)` | Many integrals, vectorised |
/// | `inverse(a, y)`, `inverse_batch(a, y, out)` | The `b` with F(a, b) = y, if the integrand keeps one sign |
/// | `gradient(a, b, out)`, `bins_gradient(edges, out, jacobian)` | Derivatives in the limits and parameters, with `#[fpint(gradient)]` |
/// | `kernel()` | The evaluator as a [`Kernel`] |
///
/// The option `data` gives a tabulated function: arrays, or a file whose path starts from the crate's
/// root, as in `data(S = "filter.csv", columns = "nm,T")`. The crate is rebuilt when the file changes.
///
/// ```
/// fpint::integrate! {
///     #[fpint(data(S = ([1, 2, 4], [1, 4, 16]), interpolate = "loglog"))]
///     fn squares(x) = S(x) / x;
/// }
///
/// assert!((squares(1.0, 3.0) - 4.0).abs() < 4e-15);
/// ```
///
/// Run-time parameters are declared after the variable, as in `fn peak(x; m, w)` or `|x; m, w|`.
/// Every call then takes them right after the limits, and `bind(m, w)` stands in the place of
/// `kernel()`: it does once the work that depends only on them. `batch_each(a, b, m, w, out)`
/// takes a slice of each parameter, with a value for each integral.
#[cfg(feature = "macro")]
#[macro_export]
macro_rules! integrate {
    ($($input:tt)*) => {
        $crate::__integrate! { $crate $($input)* }
    };
}
