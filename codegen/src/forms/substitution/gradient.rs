//! The rates from which the tables give a gradient, and their spellings.

use fpint_runtime::v2::substitution::{self as runtime, Basis, MOST_TERMS, Rate};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::algebra::{self, Change, Coefficient};
use super::graph::{FEW_STEPS, Graph, STEPS, Value};
use crate::targets::datum::Data;

pub(super) struct RatesPlan {
    params: usize,
    graph: Graph,
    /// The arguments of [`Rate::new`], in the order of the terms.
    rates: Vec<(usize, usize, Basis, Value)>,
}

impl RatesPlan {
    /// `None` if the algebra gives up, which leaves all gradients to the fallback.
    pub fn new(terms: &[(Coefficient, &Change)], params: usize) -> Option<RatesPlan> {
        let (mut graph, mut rates) = (Graph::default(), Vec::new());
        for (term, (weight, change)) in terms.iter().enumerate() {
            for param in 0..params {
                for (basis, coefficient) in algebra::rates(weight, change, param)? {
                    rates.push((param, term, basis, graph.value(&coefficient)?));
                }
            }
        }
        let count = |param: usize| rates.iter().filter(|rate| rate.0 == param).count();
        (0..params).all(|param| count(param) <= MOST_TERMS).then_some(RatesPlan {
            params,
            graph,
            rates,
        })
    }

    /// What `gradient.h` reads.
    pub fn c(&self) -> String {
        let (mut list, mut statements) = (String::new(), self.graph.c(self.params).0);
        for (r, (param, term, basis, value)) in self.rates.iter().enumerate() {
            let basis = format!("{basis:?}").replace("LogBent", "Log_Bent").to_uppercase();
            list += &format!(" \\\n  each({r}, {param}, {term}, FPINT_{basis})");
            statements += &format!("  rates[{r}] = {value};\n");
        }
        format!(
            "/* Each rate: its place, its parameter, its term and its basis function. */\n\
             #define FPINT_RATE_COUNT {}\n#define FPINT_RATES(each){list}\n\n\
             FPINT_INLINE void fpint_rates(const double *params, fpint_enclosure *rates) {{\n  \
             (void)params, (void)rates;\n{statements}}}\n",
            self.rates.len().max(1)
        )
    }

    /// The function `rates`, and what to write after a `Substituted` to give it those.
    pub fn rust(&self) -> (TokenStream, TokenStream) {
        let rates = self.rates.iter().map(|(param, term, basis, value)| {
            let (param, term) = (param.datum(), term.datum());
            let (basis, value) = (format_ident!("{basis:?}"), value.ident());
            quote!(Rate::new(#param, #term, Basis::#basis, #value))
        });
        let (statements, params, count) =
            (self.graph.rust(self.params).0, self.params.datum(), self.rates.len().datum());
        let function = quote! {
            #[inline(always)]
            fn rates(params: [f64; #params]) -> [Rate; #count] {
                let _ = params;
                #statements
                [#(#rates),*]
            }
        };
        (
            function,
            quote!(.with_rates::<_, #params>(#params, #[inline(always)] move || self::rates(params))),
        )
    }

    pub fn at(&self, params: Vec<f64>) -> Bound<'_> {
        Bound { plan: self, params }
    }
}

/// The rates in this process, which are worked out for each gradient.
pub(super) struct Bound<'a> {
    plan: &'a RatesPlan,
    params: Vec<f64>,
}

impl runtime::Rates for Bound<'_> {
    #[inline(always)]
    fn with<T>(&self, work: impl FnOnce(&[Rate]) -> T) -> Option<T> {
        let (RatesPlan { graph, rates, .. }, params) = (self.plan, &self.params);
        let read = |value: &dyn Fn(Value) -> _| -> Vec<Rate> {
            rates
                .iter()
                .map(|&(param, term, basis, of)| Rate::new(param, term, basis, value(of)))
                .collect()
        };
        let rates = match graph.len() <= FEW_STEPS {
            true => graph.run::<FEW_STEPS, _>(params, read),
            false => graph.run::<STEPS, _>(params, read),
        };
        Some(work(&rates?))
    }
}
