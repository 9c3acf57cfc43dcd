//! The thermal average of a tabulated cross section: `cargo run --example reaction_rate`.
//! Such tables span many decades, and are read as a power law between each two rows.

use std::f64::consts::FRAC_2_SQRT_PI;

/// The energy of a neutron at 2200 m/s, in eV.
const THERMAL: f64 = 0.0253;

fpint::integrate! {
    #[fpint(data(sigma = "examples/data/capture.csv", interpolate = "loglog"))]
    fn weighted(E; kT) = sigma(E) * E * exp(-E / kT);
}

/// The mean of the cross section times the speed, in barn m/s, from that integral.
fn rate(integral: f64, kt: f64) -> f64 {
    FRAC_2_SQRT_PI * 2200.0 * (kt / THERMAL).sqrt() * integral / (kt * kt)
}

/// The same integral, with exp(-E/kT) as its series on each power law. That cancels unless kT is high.
fn series(kt: f64) -> f64 {
    let row =
        |line: &str| line.split_once(',').and_then(|(e, s)| e.parse().ok().zip(s.parse().ok()));
    let rows: Vec<(f64, f64)> = include_str!("data/capture.csv").lines().filter_map(row).collect();
    let between = |pair: &[(f64, f64)]| {
        let ((low, first), (high, last)) = (pair[0], pair[1]);
        let span = (high / low).ln();
        let (mut factor, mut sum) = (first * low * low, 0.0);
        for n in (0..40).map(f64::from) {
            let power = (last / first).ln() / span + 2.0 + n;
            sum += factor * (power * span).exp_m1() / power;
            factor *= -low / kt / (n + 1.0);
        }
        sum
    };
    rows.windows(2).map(between).sum()
}

fn main() {
    for kt in [THERMAL, 0.5, 3.0, 30.0, 3000.0] {
        println!("kT = {kt:>6} eV: {:.6e} barn m/s", rate(weighted(1e-6, 1e4, kt), kt));
    }
    assert!((weighted(1e-6, 1e4, 3000.0) / series(3000.0) - 1.0).abs() < 1e-12);

    // Where the cross section goes as 1/v, the rate is the same at every temperature. The table has
    // six digits.
    assert!((rate(weighted(1e-6, 1e4, THERMAL), THERMAL) / (100.0 * 2200.0) - 1.0).abs() < 1e-5);
}
