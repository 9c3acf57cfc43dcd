//! An integrand becomes a Rust function as the program is compiled: `cargo run --example macro`.

fpint::integrate! {
    /// Has a real pole near -1.133.
    fn quintic(x) = 1 / (x^5 + x + 3);
}

fn main() {
    println!("quintic(0, 1)      = {}", quintic(0.0, 1.0));
    println!("quintic(0, inf)    = {}", quintic(0.0, f64::INFINITY));

    let across_the_pole = quintic::checked(-2.0, 0.0);
    println!("quintic(-2, 0)     = {}: {}", across_the_pole.value, across_the_pole.status);
    println!("quintic::pv(-2, 0) = {}", quintic::pv(-2.0, 0.0));

    let mut bins = [0.0; 3];
    quintic::bins(&[0.0, 1.0, 2.0, 3.0], &mut bins);
    println!("three unit bins    = {bins:?}");

    let lorentz = fpint::integrate!(|x| 1 / (1 + x ^ 2));
    println!("pi                 = {}", lorentz(f64::NEG_INFINITY, f64::INFINITY));
}
