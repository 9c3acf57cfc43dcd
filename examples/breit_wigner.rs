//! Fits the mass and width of the Z boson to a histogram: `cargo run --example breit_wigner`.
//! The bins are nearly as wide as the peak, so the model has to be integrated over each.

fpint::integrate! {
    /// The relativistic Breit-Wigner line, of mass `m` and width `g`.
    fn line(x; m, g) = 1 / ((x^2 - m^2)^2 + m^2 * g^2);
}

const BINS: usize = 20;

/// The share of all events that each bin expects.
fn model(edges: &[f64], [m, g]: [f64; 2]) -> [f64; BINS] {
    let mut bins = [0.0; BINS];
    line::bins(edges, m, g, &mut bins);
    let total: f64 = bins.iter().sum();
    bins.map(|bin| bin / total)
}

/// One step of Gauss and Newton's method, with the weights of Poisson counts.
fn improved(edges: &[f64], seen: &[f64; BINS], [m, g]: [f64; 2]) -> [f64; 2] {
    const STEP: f64 = 1e-6;
    let [here, by_m, by_g] = [[m, g], [m + STEP, g], [m, g + STEP]].map(|p| model(edges, p));
    let dot = |u: &[f64; BINS], v: &[f64; BINS]| -> f64 {
        (0..BINS).map(|k| (u[k] - here[k]) * (v[k] - here[k]) / here[k]).sum()
    };
    let (mm, mg, gg) = (dot(&by_m, &by_m), dot(&by_m, &by_g), dot(&by_g, &by_g));
    let (rm, rg, scale) = (dot(&by_m, seen), dot(&by_g, seen), STEP / (mm * gg - mg * mg));
    [m + scale * (gg * rm - mg * rg), g + scale * (mm * rg - mg * rm)]
}

/// A histogram without noise, by the midpoint rule on a fine grid and so without fpint.
fn histogram(edges: &[f64], [m, g]: [f64; 2]) -> [f64; BINS] {
    let f = |x: f64| 1.0 / ((x * x - m * m).powi(2) + (m * g).powi(2));
    let at = |k: usize, i: i32| edges[k] + (edges[k + 1] - edges[k]) * (f64::from(i) + 0.5) / 1e4;
    let bins: [f64; BINS] = std::array::from_fn(|k| (0..10_000).map(|i| f(at(k, i))).sum());
    bins.map(|bin| bin / bins.iter().sum::<f64>())
}

fn main() {
    let edges: Vec<f64> = (0..=BINS).map(|k| 70.0 + 2.0 * k as f64).collect();
    let truth = [91.1876, 2.4952];
    let seen = histogram(&edges, truth);

    let [mass, width] = (0..10).fold([90.5, 3.0], |guess, _| improved(&edges, &seen, guess));
    println!("mass {mass:.6} GeV, width {width:.6} GeV");
    assert!((mass - truth[0]).abs() < 1e-7 && (width - truth[1]).abs() < 1e-7);
}
