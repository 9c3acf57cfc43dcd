//! Small-angle scattering from cylinders in all orientations, as a fit to X-ray or neutron data
//! needs it: `cargo run --example cylinder_scattering`.

use std::f64::consts::FRAC_PI_2;

fpint::integrate! {
    /// The form factor, over the angle between the axis and the scattering vector q.
    fn oriented(angle; q, radius, length) = {
        let across = q * radius * sin(angle);
        let along = q * length * cos(angle) / 2;
        (2 * besselj(1, across) / across * sin(along) / along)^2 * sin(angle)
    };
}

/// The intensity, over that at q = 0.
fn intensity(q: f64, radius: f64, length: f64) -> f64 {
    oriented(0.0, FRAC_PI_2, q, radius, length)
}

fn main() {
    // In angstroms. The known values are from Arb's integration in ball arithmetic.
    let (radius, length) = (20.0, 400.0);
    let known = [0.667_177_270_710_903, 0.026_290_489_790_129_82, 2.681_233_043_654_033e-6];
    for (q, known) in [0.01, 0.1, 0.5].into_iter().zip(known) {
        let found = intensity(q, radius, length);
        println!("q = {q:<4} has the intensity {found:.9e}");
        assert!((found / known - 1.0).abs() < 1e-12);
    }

    // Guinier's law: at small q the intensity is exp(-(q Rg)^2 / 3).
    let gyration = (-3.0 * intensity(1e-5, radius, length).ln()).sqrt() / 1e-5;
    println!("the radius of gyration is {gyration:.3}");
    assert!(
        (gyration / (radius * radius / 2.0 + length * length / 12.0).sqrt() - 1.0).abs() < 1e-6
    );

    // A disc has 2 (1 - J1(2qR)/(qR))/(qR)^2, and so 2/(qR)^2 where 2qR is a zero of J1.
    let size = 3.831_705_970_207_512_4 / 2.0;
    assert!((intensity(size / radius, radius, 0.0) * size * size / 2.0 - 1.0).abs() < 1e-12);
}
