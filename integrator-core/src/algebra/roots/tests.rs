use rug::Float;

use super::Roots;
use crate::rational::RationalFn;
use crate::{ErrorKind, Integrand};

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
fn tight_clusters_are_parted() {
    let gap = Float::with_val(40_000, Float::parse("1e-3000").unwrap());
    for (text, pairs) in [("(x-1)^4 - 1e-12000", 1), ("((x-1)^2 - 1e-6000)*(x^3 - 3)", 1)] {
        let found = roots(text, 11_000);
        assert_eq!(found.complex().len(), pairs, "{text}");
        for (root, truth) in found.real().iter().zip([1 - gap.clone(), 1 + gap.clone()]) {
            assert!(root.lower() <= truth && truth <= root.upper(), "{text}");
        }
    }
}

#[test]
fn a_long_descent_is_foreseen() {
    let f = RationalFn::new(&Integrand::parse("(x+1)^1000 + 1").unwrap(), 64).unwrap();
    let search = super::Search::new(super::start::approximations(&f.numerator));
    assert_eq!(search.foresee(&f.numerator).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn roots_refine_to_any_precision() {
    let mut found = roots("x^3 - 2", 64);
    found.refine(5000).unwrap();
    let (root, truth) = (&found.real()[0], Float::with_val(9000, 2).cbrt());
    assert!(root.lower() <= truth && truth <= root.upper() && root.accuracy() >= 5000.0);
}
