//! The generator's errors as compile errors over a run of tokens.

use fpint_codegen::Error;
use proc_macro2::{Ident, Span};
use quote::quote;

/// `error`, over the tokens from `first` to `last`. With `excerpt` the message shows the place in
/// the text, for the compiler cannot point inside a string.
pub fn over(error: &Error, (first, last): (Span, Span), excerpt: bool) -> syn::Error {
    let whole = error.to_string();
    let shown = whole.split("\n  help: ").next().filter(|_| excerpt);
    let mut message = shown.unwrap_or(error.message()).to_owned();
    if let Some(help) = error.help() {
        message += &format!("\nhelp: {}", for_the_macro(help));
    }
    let ends = [first, last].map(|span| Ident::new("end", span));
    syn::Error::new_spanned(quote!(#(#ends)*), message)
}

/// `error`, at one token.
pub fn at(error: &Error, span: Span) -> syn::Error {
    over(error, (span, span), true)
}

/// Advice that names a flag of the command, put in the macro's terms.
fn for_the_macro(help: &str) -> String {
    if help.contains("--param") {
        "parameters are declared after the variable, as in `|x; p, q|` or `fn name(x; p, q)`".into()
    } else if help.contains("--domain") || help.contains("--form") {
        format!(
            "{help}\nhelp: here, options are written `#[fpint(domain = \"0..1\", form = \"auto\")]`"
        )
    } else {
        help.into()
    }
}
