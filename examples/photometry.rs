//! The colour of a redshifted star through two filters: `cargo run --example photometry`.
//! The filter curves are columns of a file, and are compiled into the evaluators.

/// hc/k, in nm K.
const C2: f64 = 1.438_776_877e7;

// The photons of a black body at t kelvin that pass a filter, up to a constant factor. x is the
// wavelength at the source, in nm.
fpint::integrate! {
    #[fpint(data(S = "examples/data/filters.csv", columns = "nm,blue"))]
    fn blue(x; t, z) = S(x * (1 + z)) / x^4 / (exp(1.438776877e7 / (x * t)) - 1);

    #[fpint(data(S = "examples/data/filters.csv", columns = "nm,red"))]
    fn red(x; t, z) = S(x * (1 + z)) / x^4 / (exp(1.438776877e7 / (x * t)) - 1);
}

/// The same for a column of the file, by Simpson's rule between each two of its rows.
fn simpson(column: usize, t: f64, z: f64) -> f64 {
    let numbers =
        |line: &str| line.split(',').map(|n| n.parse().ok()).collect::<Option<Vec<f64>>>();
    let rows: Vec<_> = include_str!("data/filters.csv").lines().filter_map(numbers).collect();
    let between = |pair: &[Vec<f64>]| {
        let at = |k: usize, share: f64| pair[0][k] + share * (pair[1][k] - pair[0][k]);
        let f = |share: f64| {
            let x = at(0, share) / (1.0 + z);
            at(column, share) / x.powi(4) / (C2 / (x * t)).exp_m1()
        };
        let step = |i: f64| f(i / 100.0) + 4.0 * f((i + 0.5) / 100.0) + f((i + 1.0) / 100.0);
        (0..100).map(f64::from).map(step).sum::<f64>() / 600.0 * (pair[1][0] - pair[0][0])
    };
    rows.windows(2).map(between).sum::<f64>() / (1.0 + z)
}

fn main() {
    for (t, z) in [(3500.0, 0.0), (5772.0, 0.0), (5772.0, 0.3), (20_000.0, 0.3)] {
        let (a, b) = (350.0 / (1.0 + z), 780.0 / (1.0 + z));
        let counts = [blue(a, b, t, z), red(a, b, t, z)];
        let colour = -2.5 * (counts[0] / counts[1]).log10();
        println!("{t:>5} K at z = {z:.1}: blue - red = {colour:+.4} mag");
        for (count, column) in counts.into_iter().zip(1..) {
            assert!((count / simpson(column, t, z) - 1.0).abs() < 1e-12);
        }
    }
}
