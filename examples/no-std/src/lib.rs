//! Integrals in firmware, with neither `std` nor an allocator:
//! `cargo test -p fpint-example-no-std`. GMP runs only inside the compiler.
#![no_std]
#![forbid(unsafe_code)]

fpint::integrate! {
    /// The time for a body to speed up from `a` to `b` as it falls through air. Speeds are shares
    /// of its terminal speed v, and the time is in units of v/g. The closed form keeps it small.
    #[fpint(domain = "0..1", form = "closed")]
    pub fn fall_time(u) = 1 / (1 - u^2);

    /// The noise that a second-order Butterworth filter passes between two frequencies, in units
    /// of its corner. The table form is right to 4 eps.
    #[fpint(domain = "0..inf")]
    pub fn noise(f) = 1 / (1 + f^4);
}

#[cfg(test)]
mod tests {
    use core::f64::consts::{LN_2, PI, SQRT_2};

    use super::*;

    #[test]
    fn both_forms_give_the_known_values() {
        assert!((fall_time(0.0, 0.6) - LN_2).abs() < 1e-15);
        assert_eq!(fall_time::checked(0.0, 1.0).status, fpint::Status::Diverges);
        assert!((noise(0.0, f64::INFINITY) - PI / (2.0 * SQRT_2)).abs() < 2e-15);
    }
}
