//! The engine of `fpint::integrate!`, which is documented there.
//!
//! syn reads the tokens into a `syntax::Definition`, whose integrand becomes text for the one
//! grammar; the generator answers with tokens.

mod data;
mod expand;
mod mistake;
mod syntax;
mod text;

use proc_macro2::TokenStream;
use syn::parse::Parser;

/// Takes the path of the `fpint` crate as one token, then the user's input.
#[doc(hidden)]
#[proc_macro]
pub fn integrate(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let mut tokens = TokenStream::from(input).into_iter();
    let facade: TokenStream = tokens.next().into_iter().collect();
    let expanded: TokenStream = match syntax::definitions.parse2(tokens.collect()) {
        Ok(all) => all.into_iter().map(|definition| expand::expand(definition, &facade)).collect(),
        Err(error) => error.into_compile_error(),
    };
    expanded.into()
}
