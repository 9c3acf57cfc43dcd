//! The noise bandwidth of a low-pass filter is the integral of its power gain over all
//! frequencies: `cargo run --example noise_bandwidth`.

use std::f64::consts::PI;

fpint::integrate! {
    /// A fifth-order Butterworth filter, with frequency in units of its corner.
    #[fpint(domain = "0..inf")]
    fn butterworth(f) = 1 / (1 + f^10);
}

fn main() {
    let corner = 20e3;
    let bandwidth = butterworth(0.0, f64::INFINITY);
    println!("noise bandwidth:          {:.3} Hz", corner * bandwidth);
    println!(
        "99% of the noise is below {:.3} Hz",
        corner * butterworth::inverse(0.0, 0.99 * bandwidth)
    );

    // What a converter at 2 MHz folds back. A difference of antiderivatives would be all rounding.
    let aliased = butterworth(50.0, f64::INFINITY);
    println!("share above 1 MHz:        {:.6e}", aliased / bandwidth);

    // The textbook formula, and the first term of the tail's series.
    assert!((bandwidth / (PI / 10.0 / (PI / 10.0).sin()) - 1.0).abs() < 2e-15);
    assert!((aliased * 9.0 * 50f64.powi(9) - 1.0).abs() < 2e-15);
}
