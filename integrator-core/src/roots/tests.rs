use rug::Float;

use super::Roots;
use crate::Integrand;
use crate::rational::RationalFn;

fn roots(text: &str, bits: u32) -> Roots {
    let f = RationalFn::new(&Integrand::parse(text).unwrap(), bits).unwrap();
    Roots::new(&f.numerator, bits).unwrap()
}

#[test]
fn realness_is_proved_however_close_the_call() {
    for (text, real, complex) in [
        ("(x-1)^2 + 1e-200", 0, 1),
        ("(x-1)^2 - 1e-200", 2, 0),
        ("x^20 - 2*(1000*x - 1)^2", 4, 8),
        ("x*(x - 1e-500)*(x^2 + 1e900)", 2, 1),
        ("x^144 + x - 2", 2, 71),
        ("(x - pi)^2 + exp(-900)", 0, 1),
    ] {
        let found = roots(text, 64);
        assert_eq!((found.real().len(), found.complex().len()), (real, complex), "{text}");
    }
}

#[test]
fn the_discs_hold_wilkinsons_roots() {
    let text: String = (1..=25).map(|k| format!("(x-{k})")).collect();
    let found = roots(&text, 100);
    assert_eq!(found.real().len(), 25);
    for (root, k) in found.real().iter().zip(1..) {
        assert!(root.lower() <= k && root.upper() >= k && root.accuracy() >= 100.0);
    }
}

#[test]
fn roots_refine_to_any_precision() {
    let mut found = roots("x^3 - 2", 64);
    found.refine(5000).unwrap();
    let (root, truth) = (&found.real()[0], Float::with_val(9000, 2).cbrt());
    assert!(root.lower() <= truth && truth <= root.upper() && root.accuracy() >= 5000.0);
}
