//! `integrate!` in both its forms, and its mistakes.
#![forbid(unsafe_code)]

use std::f64::consts::{FRAC_PI_4, LN_2, PI};

use fpint::build::Builder;
use fpint::{Kernel, Status, integrate};

use crate::{QUINTIC, assert_close};

const INF: f64 = f64::INFINITY;

integrate! {
    /// A doc comment.
    #[must_use]
    pub(crate) fn quintic(x) = 1 / (x^5 + x + 3);

    #[fpint(domain = "0..inf", form = "closed")]
    #[inline(never)]
    fn hyperbola(t) = 1 / (t - 1);

    #[cfg(not(test))]
    fn hyperbola(x) = x;
}

/// Of each form, and mostly unused. An `allow` of one of these lints would be an error.
mod strict {
    #![forbid(dead_code, non_snake_case, unreachable_pub, unused_imports, unused_qualifications)]
    #![forbid(unused_variables)]

    fpint::integrate! {
        #[fpint(domain = "1..2")]
        pub fn Unused(x) = x;
        #[fpint(form = "closed")]
        fn closed(x) = 2x;
        fn rational(x; T) = 1 / (x^3 + T);
        fn general(x; p) = sin(p * x^2) * x;
    }

    #[test]
    fn the_macro_suits_a_crate_that_forbids_lints() {
        assert_eq!(closed(0.0, 3.0), 9.0);
        crate::assert_close(fpint::integrate!(|x; k| k * x)(0.0, 3.0, 2.0), 9.0, 256.0);
    }
}

#[test]
fn an_expression_is_a_plain_function() {
    let f: fn(f64, f64) -> f64 = integrate!(|x| 1 / (x ^ 5 + x + 3));
    assert_close(f(0.0, 1.0), QUINTIC[0], 4.0);
    assert_close(f(INF, 0.0), -QUINTIC[1], 4.0);
}

#[test]
fn an_item_has_every_entry_point() {
    assert_close(quintic(0.0, 1.0), QUINTIC[0], 4.0);
    let checked = quintic::checked(0.0, INF).ok().unwrap();
    assert!((checked.value - QUINTIC[1]).abs() <= checked.error && checked.error < 1e-13);

    let (mut batch, mut bins) = ([0.0; 2], [0.0; 2]);
    quintic::batch(&[0.0, 1.0], &[1.0, INF], &mut batch);
    quintic::bins(&[0.0, 1.0, INF], &mut bins);
    for got in [batch, bins] {
        assert_close(got[0], QUINTIC[0], 4.0);
        assert_close(got[0] + got[1], QUINTIC[1], 5.0);
    }

    assert_close(hyperbola::pv(0.0, 3.0), LN_2, 256.0);
    assert_eq!(hyperbola(1.0, 3.0), INF);
    assert_eq!(hyperbola::checked(0.0, 3.0).status, Status::Diverges);
    assert_eq!(hyperbola::checked(-1.0, 0.5).ok(), Err(Status::OutsideDomain));
}

#[test]
fn the_source_holds_the_plan_bit_for_bit() {
    let evaluator = Builder::new("1/(x^5+x+3)").generate().unwrap();
    let kernel = evaluator.bind(&[]).unwrap();
    for step in -200..200 {
        let a = 1.1f64.powi(step) - 1.13;
        assert_eq!(quintic::checked(a, 2.5), kernel.checked(a, 2.5));
    }
}

#[test]
fn tokens_read_as_mathematics() {
    assert_close(integrate!(|x| -x ^ 2 + 1)(0.0, 1.0), 2.0 / 3.0, 4.0);
    assert_close(integrate!(|x| 2x + 3(x + 1) + x * *2 + 1e-1)(0.0, 3.0), 40.8, 4.0);
    assert_close(integrate!(|r#in| np.pi / (r#in + Sqrt[4]) ^ 2)(0.0, INF), PI / 2.0, 4.0);
}

#[test]
fn strings_hold_what_rust_cannot_split() {
    assert_close(integrate!(|x| "1/(1 + x²)")(0.0, 1.0), FRAC_PI_4, 4.0);
    assert_close(integrate!(|x| r#"π·x"#)(0.0, 2.0), 2.0 * PI, 4.0);
    let escaped = integrate!(
        #[fpint(form = "closed")]
        |x| "\x33\tx\u{b2} \
             + 1"
    );
    assert_eq!(escaped(0.0, 2.0), 10.0);
}

#[test]
fn fragments_of_other_macros_bind_as_one() {
    macro_rules! squared {
        ($(#[$meta:meta])* $vis:vis $name:ident, $var:ident, $base:expr, $form:literal) => {
            integrate! { $(#[$meta])* #[fpint(form = $form)] $vis fn $name($var) = $base^2; }
        };
    }
    squared!(
        #[must_use]
        shifted,
        y,
        y + 1,
        "closed"
    );
    assert_eq!(shifted(-1.0, 2.0), 9.0);
}

#[test]
fn parallel_batches_match_serial_ones() {
    let edges: Vec<f64> = (0..20_002).map(|i| f64::from(i) / 1000.0).collect();
    let (a, b) = (&edges[..edges.len() - 1], &edges[1..]);
    let (mut serial, mut parallel) = (vec![0.0; a.len()], vec![0.0; a.len()]);
    let kernel = quintic::kernel();
    kernel.batch(a, b, &mut serial);
    fpint::parallel::batch(&kernel, a, b, &mut parallel);
    assert!(serial == parallel);
    kernel.bins(&edges, &mut serial);
    parallel.fill(0.0);
    fpint::parallel::bins(&kernel, &edges, &mut parallel);
    assert!(serial == parallel);
}

#[test]
#[should_panic(expected = "2 bins need 3 edges, not 2")]
fn slices_of_the_wrong_length_panic() {
    quintic::bins(&[0.0, 1.0], &mut [0.0; 2]);
}

#[test]
fn each_mistake_is_one_error_at_its_token() {
    trybuild::TestCases::new().compile_fail("tests/mistakes/*.rs");
}

#[test]
fn a_general_integrand_has_an_inverse() {
    integrate! {
        #[fpint(domain = "0..inf")]
        fn decay(t) = exp(-t);
    }
    assert_close(decay(0.0, INF), 1.0, 4.0);
    assert_close(decay::inverse(0.0, 0.5), LN_2, 16.0);

    let (mut found, kernel) = ([0.0; 2], decay::kernel());
    fpint::parallel::inverse_batch(&kernel, &[0.0; 2], &[0.75, 2.0], &mut found);
    assert_close(found[0], 2.0 * LN_2, 16.0);
    assert!(found[1].is_nan());
}
