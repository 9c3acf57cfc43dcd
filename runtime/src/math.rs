//! The C library's functions under their C names. With `std` they are the platform's, so that a
//! Rust kernel gives the same bits as its C twin; without, they come from the `libm` crate.

/// Functions for which `std` calls the platform's C library, or uses one instruction.
macro_rules! from_std {
    ($($name:ident($x:ident $(, $rest:ident)*) = $method:ident;)*) => {$(
        #[inline(always)]
        pub fn $name($x: f64 $(, $rest: f64)*) -> f64 {
            #[cfg(feature = "std")]
            return $x.$method($($rest),*);
            #[cfg(not(feature = "std"))]
            return libm::$name($x $(, $rest)*);
        }
    )*};
}

from_std! {
    sqrt(x) = sqrt;
    cbrt(x) = cbrt;
    hypot(x, y) = hypot;
    floor(x) = floor;
    ceil(x) = ceil;
    rint(x) = round_ties_even;
    exp(x) = exp;
    exp2(x) = exp2;
    expm1(x) = exp_m1;
    log(x) = ln;
    log2(x) = log2;
    log1p(x) = ln_1p;
    pow(x, y) = powf;
    sin(x) = sin;
    cos(x) = cos;
    tan(x) = tan;
    asin(x) = asin;
    acos(x) = acos;
    atan(x) = atan;
    atan2(y, x) = atan2;
    sinh(x) = sinh;
    cosh(x) = cosh;
    tanh(x) = tanh;
}

/// Functions that `std` lacks, or computes in its own way.
macro_rules! from_c {
    ($($name:ident),*) => {
        #[cfg(all(feature = "std", unix))]
        // SAFETY: these are C99's signatures, each function is defined for every double, and
        // `std` links the C library's libm on Unix.
        unsafe extern "C" {
            $(pub safe fn $name(x: f64) -> f64;)*
        }
        #[cfg(not(all(feature = "std", unix)))]
        pub use libm::{$($name),*};
    };
}

from_c!(asinh, acosh, atanh, erf, erfc, tgamma);

// Exact operations, so the same everywhere.
pub use crate::fma::{fma, fma_pair};
pub use libm::{frexp, ilogb, ldexp};

/// The lesser of the two, or `y` if either is NaN: one instruction, unlike `f64::min`.
#[inline(always)]
pub fn least(x: f64, y: f64) -> f64 {
    if x < y { x } else { y }
}

/// The greater, likewise.
#[inline(always)]
pub fn most(x: f64, y: f64) -> f64 {
    if x > y { x } else { y }
}
