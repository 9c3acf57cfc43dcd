use proptest::prelude::*;

use crate::algebra::multivariate::{Fraction, MultiPoly, X, work};
use crate::symbolic::logic::Logic;
use crate::symbolic::read::Reader;
use crate::{ErrorKind, Integrand};

fn fraction(text: &str) -> Fraction {
    let f = Integrand::parse_with(text, Some("x"), &["a", "b", "c", "d"]).unwrap();
    Reader::new(&Logic::default(), &f, &[]).read(f.expr()).unwrap()
}

fn poly(text: &str) -> MultiPoly {
    fraction(text).numerator().unwrap()
}

#[test]
fn expanded_products_split_into_their_irreducible_factors() {
    for factors in [
        &[("x^2 + 2*a*x + 2*a^2", 1), ("x^2 - 2*a*x + 2*a^2", 1)][..],
        &[("x - a", 1), ("x + a", 1), ("x^2 + a*x + a^2", 1), ("x^2 - a*x + a^2", 1)],
        &[("a*x + b", 3), ("c*x^2 + d", 2), ("a*d - b*c", 1), ("x", 2)],
        &[("a*b*x^2 + c^2*x + d^2*a", 1), ("c*d*x^3 + a^2*b^2 + 1", 1)],
        // The images of this one split at most points.
        &[("x^2 - a^2*b^2 + (a^3 - a)*(a^2 - 4)*(a^2 - 9)", 1)],
        &[("x^4 + a^2", 1), ("x^4 + 1", 2)],
    ] {
        let mut expected: Vec<_> = factors.iter().map(|&(f, n)| (poly(f), n)).collect();
        let times = |p: MultiPoly, (f, n): &(MultiPoly, u32)| p.times(&f.pow(*n).unwrap()).unwrap();
        let (unit, mut found) =
            expected.iter().fold(MultiPoly::number(-6), times).factor().unwrap();
        found.sort();
        expected.sort();
        assert_eq!((unit, found), ((-6).into(), expected));
    }
}

#[test]
fn resultants_are_the_classical_ones() {
    for (f, modulus, resultant) in [
        ("3*x^2 + a", "x^3 + a*x + b", "4*a^3 + 27*b^2"),
        ("5*x^4 + a", "x^5 + a*x + b", "256*a^5 + 3125*b^4"),
        ("x^2 + a", "x^6 + b", "(a^3 - b)^2"),
    ] {
        let found = poly(f).norm(&poly(modulus), X).unwrap();
        assert!(found == poly(resultant) || -found == poly(resultant), "{f}");
    }
    assert!(poly("x^2 - a^2").norm(&poly("x^3 - a^3"), X).unwrap().is_zero());
}

#[test]
fn sums_come_out_in_lowest_terms() {
    let sum = fraction("a/(a - b) + b/(b - a) + (x^2 - c^2)/(x - c) - x");
    assert_eq!(sum.factored().unwrap(), fraction("c + 1").factored().unwrap());
}

#[test]
fn runaway_products_stop_at_the_limit() {
    work::start();
    let error = poly("x + a + b + c + d + 1").pow(200).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}

fn small_poly() -> impl Strategy<Value = MultiPoly> {
    let term = (-3..4, 0..3_u32, 0..3_u32, 0..2_u32);
    let text = |(c, i, j, k)| format!(" + ({c})*x^{i}*a^{j}*b^{k}");
    let sum = move |terms: Vec<_>| poly(&terms.into_iter().map(text).collect::<String>());
    prop::collection::vec(term, 2..4).prop_map(sum).prop_filter("zero", |p| !p.is_zero())
}

proptest! {
    #![proptest_config(crate::seeded(40))]

    #[test]
    fn factors_of_a_product_are_those_of_its_parts(f in small_poly(), g in small_poly()) {
        work::start();
        let factored = |p: MultiPoly| Fraction::from(p).factored().unwrap();
        let whole = factored(f.times(&g)?);
        prop_assert_eq!(whole.numerator()?, f.times(&g)?);
        prop_assert_eq!(whole, factored(f).times(&factored(g))?);
    }

    /// Long operands are packed; a product taken term by term is not.
    #[test]
    fn long_products_and_quotients(f in small_poly(), g in small_poly()) {
        work::start();
        let (f, g) = (f.times(&poly("(x/2 - 3*a + c)^3"))?, g.times(&poly("(2*x/3 + b - 5)^2"))?);
        let mut expected = MultiPoly::zero();
        for (m, c) in g.terms() {
            expected = expected + &f.times(&MultiPoly::term(m.clone(), c))?;
        }
        prop_assert_eq!(&f.times(&g)?, &expected);
        prop_assert_eq!(expected.over(&g)?, Some(f));
        prop_assert_eq!((expected + &poly("x*a^2")).over(&g)?, None);
    }

    #[test]
    fn a_common_factor_joins_the_gcd(f in small_poly(), g in small_poly(), h in small_poly()) {
        work::start();
        let expected = f.gcd(&g)?.times(&h)?.normalized().1;
        prop_assert_eq!(f.times(&h)?.gcd(&g.times(&h)?)?, expected);
    }

    #[test]
    fn inverses_multiply_to_one(f in small_poly()) {
        work::start();
        let (f, modulus) = (Fraction::from(f), poly("c*x^3 + a*x + d"));
        let product = f.inverse_modulo(&modulus, X)?.unwrap().times(&f)?.modulo(&modulus, X)?;
        prop_assert!(product.minus(&Fraction::number(1))?.is_zero());
    }
}
