//! What other languages call the functions, and what to tell someone whose name is none of them.

use super::builtins;
use crate::Error;

/// In lower case, each with its standard name.
const SPELLINGS: &[(&str, &str)] = &[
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
    ("jv jn cyl_bessel_j bessel_jn besjn gsl_sf_bessel_jn gsl_sf_bessel_jnu", "besselj"),
    ("yv yn cyl_neumann bessel_yn besyn gsl_sf_bessel_yn gsl_sf_bessel_ynu", "bessely"),
    ("iv cyl_bessel_i gsl_sf_bessel_in gsl_sf_bessel_inu", "besseli"),
    ("kv kn cyl_bessel_k gsl_sf_bessel_kn gsl_sf_bessel_knu", "besselk"),
    ("expn expintegrale gsl_sf_expint_en", "expint"),
    ("e1 gsl_sf_expint_e1", "exp1"),
    ("besselix gsl_sf_bessel_in_scaled gsl_sf_bessel_inu_scaled", "ive"),
    ("besselkx gsl_sf_bessel_kn_scaled gsl_sf_bessel_knu_scaled", "kve"),
    ("besselj0 bessel_j0 besj0 gsl_sf_bessel_j0", "j0"),
    ("besselj1 bessel_j1 besj1 gsl_sf_bessel_j1", "j1"),
    ("bessely0 bessel_y0 besy0 gsl_sf_bessel_y0", "y0"),
    ("bessely1 bessel_y1 besy1 gsl_sf_bessel_y1", "y1"),
    ("besseli0 modified_bessel_i0 gsl_sf_bessel_i0", "i0"),
    ("besseli1 modified_bessel_i1 gsl_sf_bessel_i1", "i1"),
    ("besselk0 modified_bessel_k0 gsl_sf_bessel_k0", "k0"),
    ("besselk1 modified_bessel_k1 gsl_sf_bessel_k1", "k1"),
    ("gsl_sf_bessel_i0_scaled", "i0e"),
    ("gsl_sf_bessel_i1_scaled", "i1e"),
    ("gsl_sf_bessel_k0_scaled", "k0e"),
    ("gsl_sf_bessel_k1_scaled", "k1e"),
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
    let is_spherical = lower.starts_with("sph")
        || name.starts_with("gsl_sf_bessel_")
        || name.starts_with("sympy.");
    let help = match nearest {
        _ if is_spherical => {
            "the spherical Bessel function j of order n is `sqrt(pi/(2*x))*besselj(n + 1/2, x)`"
                .into()
        }
        Some((_, known)) => format!("did you mean `{known}`?"),
        None => {
            let mut all: Vec<&str> = builtins::standard_names().collect();
            all.sort_unstable();
            format!("the functions are {}", all.join(", "))
        }
    };
    Error::input(format!("unknown function `{name}`")).with_help(help)
}
