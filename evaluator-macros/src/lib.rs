//! The engine of `fpint::integrate!`, which is documented there.
//!
//! Tokens become a `syntax::Definition`, its integrand becomes text for the one grammar, and the
//! generator's source becomes tokens again. Only the compiler's own `proc_macro` is used: a table
//! holds thousands of numbers, and macros run unoptimised.

mod expand;
mod mistake;
mod syntax;
mod text;

use proc_macro::TokenStream;

/// Takes the path of the `fpint` crate as one token, then the user's input.
#[doc(hidden)]
#[proc_macro]
pub fn integrate(input: TokenStream) -> TokenStream {
    let mut tokens = input.into_iter();
    let facade: TokenStream = tokens.next().into_iter().collect();
    let definitions = syntax::definitions(tokens.collect());
    definitions.into_iter().map(|definition| expand::expand(definition, &facade)).collect()
}
