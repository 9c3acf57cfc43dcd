//! What the forms with no parameters share: their domain and tolerance, and for those with no inverse
//! of their own, one that is solved for.

use fpint_core::tabulate::Signs;
use fpint_runtime::v2::Solved;
use fpint_runtime::{Inverse, Kernel};
use proc_macro2::TokenStream;
use quote::quote;

use super::parts::{joined, kernel};
use crate::emit::RustBody;
use crate::targets::c::pasted;
use crate::targets::datum::Data;
use crate::targets::literal;

pub(super) const FULL_TOLERANCE: f64 = 4.0 * f64::EPSILON;

pub(super) const FULL_ACCURACY: &str = "Within 4 eps (eps = 2^-52) times the integral of |f| from a to \
    b, for all limits in the domain, where that is between 1e-290 and 1e290.";

#[derive(Clone, Copy)]
pub(super) struct Fixed {
    pub domain: [f64; 2],
    pub tolerance: f64,
    /// That of f, if it keeps one.
    pub sign: Option<f64>,
}

/// The sign of f, if it takes just one of these.
pub(super) fn sign(signs: impl Iterator<Item = Signs>) -> Option<f64> {
    let Signs { positive, negative } = signs.fold(Signs::default(), Signs::or);
    (positive != negative).then_some(if positive { 1.0 } else { -1.0 })
}

/// A `#define FPINT_NAME` for each double.
pub(super) fn defines(doubles: &[(&str, f64)]) -> String {
    doubles.iter().map(|(name, x)| format!("#define FPINT_{name} ({})\n", literal::c(*x))).collect()
}

impl Fixed {
    /// The start of a form's C.
    pub fn c_opening(&self) -> String {
        let [low, high] = self.domain;
        let mut doubles = vec![("LOW", low), ("HIGH", high), ("TOLERANCE", self.tolerance)];
        doubles.extend(self.sign.map(|sign| ("SIGN_OF_F", sign)));
        joined([defines(&doubles), pasted(kernel!("common.h"))])
    }

    /// Its end, where the inverse is solved for.
    pub fn c_closing(&self) -> String {
        let inverse = self.sign.map(|_| [kernel!("halfway.h"), kernel!("solve.h")]);
        joined([kernel!("fixed.h")].into_iter().chain(inverse.into_iter().flatten()).map(pasted))
    }

    /// The Rust of a form whose `kernel` is of this `kind`, and reads these `items`.
    pub fn rust(&self, kind: TokenStream, kernel: TokenStream, items: TokenStream) -> RustBody {
        let (domain, tolerance) = (self.domain.datum(), self.tolerance.datum());
        let kernel = match self.sign.map(|sign| sign.datum()) {
            None => quote!(static KERNEL: #kind = #kernel;),
            Some(sign) => quote! {
                static KERNEL: rt::Solved<#kind> = rt::Solved::new(#kernel, #domain, #sign, #tolerance);
            },
        };
        RustBody { items: quote!(#kernel #items), kernel: quote!(&KERNEL), bound: None }
    }

    pub fn inverse<'a>(&self, kernel: impl Kernel + 'a) -> Option<Box<dyn Inverse + 'a>> {
        Some(Box::new(Solved::new(kernel, self.domain, self.sign?, self.tolerance)))
    }
}
