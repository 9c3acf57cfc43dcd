//! What other languages call the functions, and what to tell someone whose name is none of them.

use super::builtins;
use crate::Error;

/// In lower case, each with its standard name.
const SPELLINGS: [(&str, &str); 25] = [
    ("if ifelse iif", "where"),
    ("heavisidetheta", "heaviside"),
    ("gammaln loggamma lngamma log_gamma ln_gamma", "lgamma"),
    ("erfc_scaled", "erfcx"),
    ("datan2", "atan2"),
    ("clamp", "clip"),
    ("powi powf", "pow"),
    ("sq", "square"),
    ("reciprocal", "recip"),
    ("absolute dabs", "abs"),
    ("dexp expf", "exp"),
    ("dlog alog logf", "log"),
    ("dlog10 alog10", "log10"),
    ("dsqrt sqrtf", "sqrt"),
    ("dsin sinf", "sin"),
    ("dcos cosf", "cos"),
    ("dtan tanf", "tan"),
    ("datan", "atan"),
    ("ln_1p", "log1p"),
    ("exp_m1", "expm1"),
    ("jv jn cyl_bessel_j", "besselj"),
    ("yv yn cyl_neumann", "bessely"),
    ("iv cyl_bessel_i", "besseli"),
    ("kv kn cyl_bessel_k", "besselk"),
    ("expn expintegrale", "expint"),
];

pub(super) fn standard(lower: &str) -> Option<&'static str> {
    SPELLINGS.iter().find(|(others, _)| others.split(' ').any(|n| n == lower)).map(|pair| pair.1)
}

pub(super) fn unknown_function(name: &str) -> Error {
    let lower = name.to_lowercase();
    let others = SPELLINGS.iter().flat_map(|(others, _)| others.split(' '));
    let nearest = builtins::standard_names()
        .chain(others.filter(|other| builtins::function(other).is_some()))
        .map(|known| (strsim::damerau_levenshtein(&lower, known), known))
        .filter(|(distance, _)| *distance <= (lower.len() / 3).min(2))
        .min_by_key(|(distance, _)| *distance);
    let help = match nearest {
        Some((_, known)) => format!("did you mean `{known}`?"),
        None => {
            let mut all: Vec<&str> = builtins::standard_names().collect();
            all.sort_unstable();
            format!("the functions are {}", all.join(", "))
        }
    };
    Error::input(format!("unknown function `{name}`")).with_help(help)
}
