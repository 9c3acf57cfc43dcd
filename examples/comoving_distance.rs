//! Comoving distance from redshift in a flat universe of matter and dark energy, and redshift from
//! distance: `cargo run --example comoving_distance`.

/// c/H0 in megaparsecs, for H0 = 67.4 km/s/Mpc.
const HUBBLE_DISTANCE: f64 = 299_792.458 / 67.4;

fpint::integrate! {
    /// In Hubble distances.
    #[fpint(domain = "0..inf")]
    fn comoving(z) = 1 / sqrt(0.315 * (1 + z)^3 + 0.685);
}

fn main() {
    let redshifts = [0.01, 1.0, 1090.0];
    let mut distances = [0.0; 3];
    comoving::batch(&[0.0; 3], &redshifts, &mut distances);

    // From the antiderivative in terms of the hypergeometric function, by mpmath.
    let known = [44.374_308_862_347_39, 3_401.262_917_346_900_6, 13_932.331_511_834_94];
    for ((z, distance), known) in redshifts.into_iter().zip(distances).zip(known) {
        println!("z = {z:<6} is at {:>9.3} Mpc", HUBBLE_DISTANCE * distance);
        assert!((HUBBLE_DISTANCE * distance / known - 1.0).abs() < 2e-15);
        assert!((comoving::inverse(0.0, known / HUBBLE_DISTANCE) / z - 1.0).abs() < 1e-13);
    }
    println!("1000 Mpc is at z = {:.6}", comoving::inverse(0.0, 1000.0 / HUBBLE_DISTANCE));
    println!("the horizon is at {:.3} Mpc", HUBBLE_DISTANCE * comoving(0.0, f64::INFINITY));
}
