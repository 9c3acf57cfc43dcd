//! The option for a tabulated function:
//!
//! ```text
//! option = "data" "(" name "=" (path | "(" array "," array ")") {"," key "=" string} ")"
//! key    = "interpolate" | "columns" | "separator" | "decimal" | "encoding"
//! ```

use std::path::PathBuf;

use fpint_codegen::Data;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Error, Lit, LitStr, Result, Token, bracketed, parenthesized};

use crate::mistake::at;

/// Reads what follows `data`, and then the rows.
pub fn read(outer: ParseStream) -> Result<(String, Data)> {
    if !outer.peek(syn::token::Paren) {
        return Err(
            outer.error("expected `data(S = \"file.csv\")` or `data(S = ([x...], [y...]))`")
        );
    }
    let input;
    parenthesized!(input in outer);
    let name = Ident::parse_any(&input)?.unraw().to_string();
    input.parse::<Token![=]>()?;
    let span = input.span();
    let mut data = if input.peek(LitStr) {
        let folder = std::env::var_os("CARGO_MANIFEST_DIR").map_or_else(PathBuf::new, Into::into);
        Data::file(folder.join(input.parse::<LitStr>()?.value()))
    } else {
        let pair;
        parenthesized!(pair in input);
        let x = array(&pair)?;
        pair.parse::<Token![,]>()?;
        let y = array(&pair)?;
        pair.parse::<Option<Token![,]>>()?;
        Data::decimals(x, y)
    };
    while input.parse::<Option<Token![,]>>()?.is_some() && !input.is_empty() {
        let key = input.parse::<Ident>()?;
        input.parse::<Token![=]>()?;
        let value = input.parse::<LitStr>()?;
        let changed = data.with(&key.to_string(), &value.value());
        data = changed.map_err(|error| at(&error, value.span()))?;
    }
    let data = data.load(&name, &mut drop).map_err(|error| at(&error, span))?;
    Ok((name, data))
}

fn array(outer: ParseStream) -> Result<Vec<String>> {
    let input;
    bracketed!(input in outer);
    let number = |input: ParseStream| match input.parse::<Lit>() {
        Ok(Lit::Float(number)) => Ok(number.base10_digits().to_owned()),
        Ok(Lit::Int(number)) => Ok(number.base10_digits().to_owned()),
        Ok(other) => Err(Error::new(other.span(), "expected a number")),
        Err(error) => Err(Error::new(error.span(), "expected a number")),
    };
    Ok(input.parse_terminated(number, Token![,])?.into_iter().collect())
}

/// Items that make the compiler run again when a file changes.
pub fn dependencies(all: &[(String, Data)]) -> TokenStream {
    let paths = all.iter().filter_map(|(_, data)| std::path::absolute(data.path()?).ok());
    let paths = paths.map(|path| path.display().to_string());
    quote!(#(const _: &[u8] = include_bytes!(#paths);)*)
}
