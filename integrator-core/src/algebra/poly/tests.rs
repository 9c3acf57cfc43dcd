use proptest::prelude::*;
use rug::Rational;

use super::{Poly, hermite};

fn poly(terms: std::ops::Range<usize>) -> impl Strategy<Value = Poly<Rational>> {
    let coefficient = (-99_999i64..99_999, 1i64..5).prop_map(Rational::from);
    prop::collection::vec(coefficient, terms).prop_map(Poly::new)
}

proptest! {
    #![proptest_config(crate::seeded(30))]

    #[test]
    fn the_fast_product_is_the_schoolbook_one(a in poly(1..30), b in poly(1..30)) {
        prop_assert_eq!(&a * &b, a.schoolbook(&b));
    }

    #[test]
    fn the_modular_gcd_is_euclids(a in poly(1..6), b in poly(1..6), common in poly(1..5)) {
        let (a, b) = (&a * &common.pow(2), &b * &common.pow(3));
        prop_assert_eq!(a.gcd(&b), a.euclid(&b));
    }

    #[test]
    fn hermite_reduction_differentiates_back(a in poly(1..6), u in poly(2..4), v in poly(2..4)) {
        let d = (&(&u.pow(2) * &v.pow(4)) * &Poly::from_i64(&[1, 1])).monic();
        let r = hermite(&a, &d.square_free());
        let (c, e) = (&r.numerator, &r.denominator);
        let slope = &(&c.derivative() * e) - &(c * &e.derivative());
        let top = &(&slope * &r.log_denominator) + &(&r.log_numerator * &e.pow(2));
        prop_assert_eq!(&top * &d, &a * &(&e.pow(2) * &r.log_denominator));
        prop_assert!(r.log_numerator.degree() < r.log_denominator.degree());
    }
}
