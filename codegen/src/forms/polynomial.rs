//! The polynomial form: the coefficients of the antiderivative, and the roots of f.

use fpint_core::poly::Scalar;
use fpint_core::tabulate::{Factored, factored, split};
use fpint_core::{Ball, Result};
use fpint_runtime::v2::Polynomial;
use fpint_runtime::{Inverse, Kernel};
use quote::quote;

use super::fixed::{FULL_ACCURACY, FULL_TOLERANCE, Fixed, defines};
use super::parts::{joined, kernel};
use crate::emit::{CBody, Emit, RustBody, Summary};
use crate::request::Request;
use crate::targets::array::Array;
use crate::targets::c::pasted;
use crate::targets::datum::Data;

/// The precision of the shift to the centre, and the bits that each coefficient must keep.
const BITS: u32 = 512;
const LEAST_BITS: f64 = 110.0;
/// Every coefficient and root is 0 or of these sizes, so that its lower parts do not underflow.
const SIZES: std::ops::Range<f64> = 1e-240..1e240;
/// A step of Horner's rule takes 4 operations, and 8 more if it has a coefficient to add. Past this
/// many, as at degree 11, a table is much faster.
const MOST_OPERATIONS: usize = 130;

const FORMULA: &str = "G(b) - G(a) by Horner's rule in twice the precision, and where even that \
    would cancel, a product over the roots of f.";

pub(crate) struct PolynomialPlan {
    fixed: Fixed,
    centre: f64,
    coefficients: Vec<[f64; 2]>,
    lead: [f64; 2],
    roots: Vec<f64>,
}

/// The mean of the roots to a few bits, if they huddle about it; else 0.
fn centre(roots: &[[f64; 5]]) -> f64 {
    let mean = roots.iter().map(|root| root[0]).sum::<f64>() / roots.len() as f64;
    let is_near = |root: &[f64; 5]| (root[0] - mean).hypot(root[3]) < 0.25 * mean.abs();
    let centre = f64::from_bits(mean.to_bits() >> 20 << 20);
    if roots.iter().all(is_near) && SIZES.contains(&mean.abs()) { centre } else { 0.0 }
}

/// The antiderivative in x - `centre`, from the highest term, unless the shift loses one.
fn antiderivative(terms: &[Scalar], centre: f64) -> Option<Vec<[f64; 2]>> {
    let mut terms: Vec<Ball> = terms.iter().rev().map(|c| c.to_ball(BITS)).collect();
    let shift = Ball::from_f64(centre, BITS);
    for end in (1..terms.len()).rev().filter(|_| centre != 0.0) {
        (0..end).for_each(|k| terms[k + 1] = &terms[k + 1] + &(&terms[k] * &shift));
    }
    let integral = |(c, power): (&Ball, i64)| {
        let is_tame = c.accuracy() >= LEAST_BITS && SIZES.contains(&c.to_f64().abs());
        (is_tame || c.mag().is_zero()).then(|| split(c.div_i64(power).into_mid()))
    };
    let powers = (1..=terms.len() as i64).rev();
    terms.iter().zip(powers).map(integral).chain([Some([0.0; 2])]).collect()
}

impl PolynomialPlan {
    /// `None` unless f is a polynomial that this form serves about as fast as a table.
    pub fn new(request: &Request) -> Result<Option<PolynomialPlan>> {
        let factored = factored(&request.integrand, Polynomial::MOST_DEGREE)?;
        Ok(factored.and_then(|factored| PolynomialPlan::of(&factored, request.domain().doubles())))
    }

    fn of(Factored { poly, roots }: &Factored, domain: [f64; 2]) -> Option<PolynomialPlan> {
        let is_tame = |x: &rug::Float| x.is_zero() || SIZES.contains(&x.to_f64().abs());
        let parts = |root: &fpint_core::CBall| {
            let (re, im) = root.mid();
            let ([a, b, c], [d, e]) = (split(re.clone()), split(im.clone().abs()));
            (is_tame(im) && (is_tame(re) || re.to_f64().abs() < d)).then_some([a, b, c, d, e])
        };
        let doubles: Vec<[f64; 5]> = roots.iter().map(parts).collect::<Option<_>>()?;
        let zero = [Scalar::Exact(0.into())];
        let terms = if poly.coefficients().is_empty() { &zero } else { poly.coefficients() };
        let about = |centre: f64| Some((centre, antiderivative(terms, centre)?));
        let (centre, coefficients) = about(centre(&doubles)).or_else(|| about(0.0))?;
        let operations = coefficients[1..].iter().map(|c| if c[0] == 0.0 { 4 } else { 12 });
        (operations.sum::<usize>() <= MOST_OPERATIONS).then_some(())?;

        let lead: [f64; 2] = split(terms.last()?.to_ball(BITS).into_mid());
        let real = || roots.iter().map(|root| root.mid()).filter(|(_, im)| im.is_zero());
        let is_odd = |z: &rug::Float| real().filter(|(other, _)| *other == z).count() % 2 == 1;
        let changes = real().any(|(z, _)| *z > domain[0] && *z < domain[1] && is_odd(z));
        let above = real().filter(|(z, _)| **z > domain[0]).count();
        let sign = lead[0].signum() * if above % 2 == 0 { 1.0 } else { -1.0 };
        let sign = (lead[0] != 0.0 && !changes).then_some(sign);
        let fixed = Fixed { domain, tolerance: FULL_TOLERANCE, sign };
        Some(PolynomialPlan { fixed, centre, coefficients, lead, roots: doubles.concat() })
    }

    fn polynomial(&self) -> Polynomial<'_> {
        Polynomial::new(self.fixed.domain, self.centre, &self.coefficients, self.lead, &self.roots)
    }

    fn roots(&self) -> Array<'_> {
        Array::new("roots", ["double", "f64"], &self.roots)
    }

    fn coefficients(&self) -> Array<'_> {
        Array::new("coefficients", ["fpint_coefficient", "[f64; 2]"], &self.coefficients)
    }
}

impl Emit for PolynomialPlan {
    fn summary(&self) -> Summary {
        Summary {
            form: "polynomial",
            domain: self.fixed.domain,
            bytes: size_of_val(&self.coefficients[..]) + size_of_val(&self.roots[..]),
            notes: vec![("Formula", FORMULA.into()), ("Accuracy", FULL_ACCURACY.into())],
        }
    }

    fn c(&self) -> CBody {
        let data = format!(
            "#define FPINT_DEGREE {}\n{}\n\
             /* The first coefficient of f; those of G in x - centre, from the highest; and for each root\n   \
             or pair, three doubles for its real part and two for its imaginary part. */\n\
             typedef double fpint_coefficient[2];\nstatic const fpint_coefficient fpint_lead = {};\n{}{}",
            self.coefficients.len() - 2,
            defines(&[("CENTRE", self.centre)]),
            self.lead.datum().c(),
            self.coefficients().c(),
            self.roots().c(),
        );
        let kernel = pasted(kernel!("polynomial.h"));
        let code = joined([self.fixed.c_opening(), data, kernel, self.fixed.c_closing()]);
        CBody { kernels: vec![kernel!("dd.h")], code }
    }

    fn rust(&self) -> RustBody {
        let (domain, centre, lead) =
            (self.fixed.domain.datum(), self.centre.datum(), self.lead.datum());
        let kernel = quote!(rt::Polynomial::new(#domain, #centre, &COEFFICIENTS, #lead, &ROOTS));
        let arrays = [self.coefficients(), self.roots()].map(|array| array.rust(false));
        self.fixed.rust(quote!(rt::Polynomial<'static>), kernel, quote!(#(#arrays)*))
    }

    fn kernel(&self, _: &[f64]) -> Box<dyn Kernel + '_> {
        Box::new(self.polynomial())
    }

    fn inverse(&self) -> Option<Box<dyn Inverse + '_>> {
        self.fixed.inverse(self.polynomial())
    }
}
