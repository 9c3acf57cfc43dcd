//! The radiance of a black body in a band of wavelengths: `cargo run --example planck_band`.
//! In x = hc/(λkT), one evaluator serves every band and every temperature.

const H: f64 = 6.626_070_15e-34;
const C: f64 = 299_792_458.0;
const K: f64 = 1.380_649e-23;

fpint::integrate! {
    #[fpint(domain = "0..inf")]
    fn planck(x) = x^3 / (exp(x) - 1);
}

/// In W/(m² sr), between two wavelengths in metres.
fn radiance(integral: fn(f64, f64) -> f64, [short, long]: [f64; 2], kelvin: f64) -> f64 {
    let x = |wavelength: f64| H * C / (wavelength * K * kelvin);
    2.0 * (K * kelvin).powi(4) / (H.powi(3) * C * C) * integral(x(long), x(short))
}

/// The same integral by the series in exp(-nx).
fn series(a: f64, b: f64) -> f64 {
    let term = |y: f64, n: f64| (-y).exp() * (((y + 3.0) * y + 6.0) * y + 6.0) / n.powi(4);
    (1..60).map(f64::from).map(|n| term(n * a, n) - term(n * b, n)).sum()
}

fn main() {
    let cases = [
        ("thermal camera, 8 to 14 µm", [8e-6, 14e-6], 300.0),
        ("visible, 380 to 750 nm", [380e-9, 750e-9], 5772.0),
        ("visible, 380 to 750 nm", [380e-9, 750e-9], 300.0),
    ];
    for (name, band, kelvin) in cases {
        let found = radiance(planck, band, kelvin);
        println!("{name:<27} at {kelvin:>4} K: {found:.6e} W/(m² sr)");
        assert!((found / radiance(series, band, kelvin) - 1.0).abs() < 1e-14);
    }

    // Over all wavelengths, the law of Stefan and Boltzmann.
    let exitance = std::f64::consts::PI * radiance(planck, [0.0, f64::INFINITY], 1.0);
    assert!((exitance / 5.670_374_419e-8 - 1.0).abs() < 1e-10);
}
