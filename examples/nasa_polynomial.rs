//! The enthalpy and entropy of nitrogen, from the NASA polynomial for its heat capacity in
//! GRI-Mech 3.0: `cargo run --example nasa_polynomial`.

/// The gas constant, in J/(mol K).
const R: f64 = 8.314_462_618_153_24;

fpint::integrate! {
    /// The change in H/R, in kelvin. Outside the range of the fit it is NaN.
    #[fpint(domain = "300..1000")]
    fn enthalpy(T) = 3.298677 + 1.4082404e-3*T - 3.963222e-6*T^2 + 5.641515e-9*T^3 - 2.444854e-12*T^4;

    /// The change in S/R at constant pressure.
    #[fpint(domain = "300..1000")]
    fn entropy(T) = 3.298677/T + 1.4082404e-3 - 3.963222e-6*T + 5.641515e-9*T^2 - 2.444854e-12*T^3;
}

fn main() {
    let (heat, disorder) = (enthalpy(300.0, 1000.0), entropy(300.0, 1000.0));
    println!("from 300 K to 1000 K: {:.2} J/mol and {:.4} J/(mol K)", R * heat, R * disorder);

    // Along an isentrope, S/R at constant pressure changes by the logarithm of the pressure ratio.
    let outlet = entropy::inverse(300.0, 10f64.ln());
    println!("compressed tenfold from 300 K, it reaches {outlet:.3} K");

    // The polynomial's usual forms, term by term.
    let a = [3.298677, 1.4082404e-3, -3.963222e-6, 5.641515e-9, -2.444854e-12];
    let powers = |t: f64, a: &[f64]| (1..).zip(a).map(|(k, a)| a * t.powi(k) / f64::from(k)).sum();
    let h = |t: f64| -> f64 { powers(t, &a) };
    let s = |t: f64| a[0] * t.ln() + powers(t, &a[1..]);
    assert!((heat / (h(1000.0) - h(300.0)) - 1.0).abs() < 1e-14);
    assert!((disorder / (s(1000.0) - s(300.0)) - 1.0).abs() < 1e-14);
    assert!((s(outlet) - s(300.0) - 10f64.ln()).abs() < 1e-13);
    assert!(enthalpy(300.0, 1500.0).is_nan());
}
