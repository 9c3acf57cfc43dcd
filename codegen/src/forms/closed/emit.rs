//! Spells the closed form's arrays in C and in Rust.

use fpint_runtime::Kernel;
use fpint_runtime::v1::{Closed, ClosedPole};
use quote::quote;

use super::ClosedPlan;
use crate::emit::{CBody, Emit, RustBody, Summary};
use crate::targets::datum::{Data, records};
use crate::targets::literal;

pub(super) const KERNELS: [&str; 2] =
    [include_str!("../../../kernels/complex.h"), include_str!("../../../kernels/closed/closed.h")];

const C_ENTRIES: &str = "
FPINT_INLINE double fpint_value(double a, double b, const double *params) {
  (void)params;
  return fpint_closed_value(&fpint_data, a, b, 0);
}

FPINT_INLINE double fpint_pv(double a, double b, const double *params) {
  (void)params;
  return fpint_closed_value(&fpint_data, a, b, 1);
}

FPINT_INLINE int fpint_checked(double a, double b, const double *params, double *value,
                               double *error) {
  (void)params;
  return fpint_closed_checked(&fpint_data, a, b, value, error);
}

FPINT_INLINE void fpint_batch(size_t n, const double *a, const double *b, const double *params,
                              double *out) {
  for (size_t i = 0; i < n; i++) out[i] = fpint_value(a[i], b[i], params);
}

FPINT_INLINE void fpint_bins(size_t n, const double *edges, const double *params, double *out) {
  for (size_t i = 0; i < n; i++) out[i] = fpint_value(edges[i], edges[i + 1], params);
}
";

const ACCURACY: &str = "This form does not promise 4 eps. Its terms can cancel one another, in far \
    tails and beside clustered roots, and then digits are lost. The checked call bounds the error; \
    the table form keeps 4 eps everywhere.";

const FORMULA: &str = "P(x) + the sum over the poles r of Re(c log(x - r) - Q(1/(x - r))), with \
    the polynomials P and Q, the r and the c in the arrays of the source.";

records!(ClosedPole as "rt::ClosedPole" { re, im, order });

pub(super) fn summary(domain: [f64; 2], bytes: usize) -> Summary {
    let notes = vec![("Formula", FORMULA.into()), ("Accuracy", ACCURACY.into())];
    Summary { form: "closed", domain, bytes, notes }
}

impl Emit for ClosedPlan {
    fn summary(&self) -> Summary {
        let doubles =
            5 + self.polynomial.len() + 4 * self.poles.len() + 2 * self.coefficients.len();
        summary(self.domain, 8 * doubles)
    }

    fn c(&self) -> CBody {
        let pair = |pair: &[f64; 2]| pair.datum().c();
        let pole = |pole: &ClosedPole| pole.datum().c();
        let mut code = String::new();
        // C has no empty arrays.
        let mut array = |element: &str, name: &'static str, items: Vec<String>| {
            if items.is_empty() {
                return "NULL";
            }
            let items = literal::lines(items, 2);
            code += &format!("static const {element} {name}[] = {{\n{items}}};\n\n");
            name
        };
        let polynomial = self.polynomial.iter().copied().map(literal::c).collect();
        let polynomial = array("double", "fpint_data_polynomial", polynomial);
        let poles = array("fpint_pole", "fpint_data_poles", self.poles.iter().map(pole).collect());
        let coefficients = self.coefficients.iter().map(pair).collect();
        let coefficients = array("fpint_complex", "fpint_data_coefficients", coefficients);
        code += &format!(
            "static const fpint_closed fpint_data = {{\n  {}, {}, {},\n  \
             {}, {polynomial}, {}, {poles}, {coefficients},\n}};\n{C_ENTRIES}",
            pair(&self.domain),
            pair(&self.tails),
            literal::c(self.radius),
            self.polynomial.len(),
            self.poles.len(),
        );
        CBody { kernels: KERNELS.into(), code }
    }

    fn rust(&self) -> RustBody {
        let (domain, tails, radius) =
            (self.domain.datum(), self.tails.datum(), self.radius.datum());
        let (polynomial, poles) = (self.polynomial.datum(), self.poles.datum());
        let coefficients = self.coefficients.datum();
        let items = quote! {
            static KERNEL: rt::Closed<'static> = rt::Closed {
                domain: #domain, tails: #tails, radius: #radius,
                polynomial: &#polynomial, poles: &#poles, coefficients: &#coefficients,
            };
        };
        RustBody { items, kernel: quote!(&KERNEL), bound: None }
    }

    fn kernel(&self, _: &[f64]) -> Box<dyn Kernel + '_> {
        Box::new(Closed {
            domain: self.domain,
            tails: self.tails,
            radius: self.radius,
            polynomial: &self.polynomial,
            poles: &self.poles,
            coefficients: &self.coefficients,
        })
    }
}
