//! A definition becomes a function and a module of the same name. After a mistake they are
//! stand-ins beside the one error, so that their uses raise no more.

use fpint_codegen::{Builder, RustFrame, RustParts};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{Attribute, Result};

use crate::data;
use crate::syntax::Definition;
use crate::text::Text;

pub fn expand(mut definition: Definition, facade: &TokenStream) -> TokenStream {
    let generated = definition.mistake.take().map_or_else(|| generate(&definition), Err);
    let (parts, beside) = match generated {
        Ok(parts) => (parts, data::dependencies(&definition.data)),
        Err(mistake) => (RustParts::stand_in(&definition.params), mistake.into_compile_error()),
    };
    if definition.is_expression {
        let name = format_ident!("integral");
        let items = parts.items(&frame(&definition, &name, facade));
        return quote!({ #beside #items #name });
    }
    let items = definition.name.as_ref().map(|name| parts.items(&frame(&definition, name, facade)));
    quote!(#beside #items)
}

fn generate(definition: &Definition) -> Result<RustParts> {
    let integrand = Text::new(&definition.integrand);
    let mut builder = Builder::new(&integrand.text)
        .var(&definition.var)
        .params(&definition.params)
        .gradient(definition.gradient.unwrap_or_default())
        .form(definition.form.unwrap_or_default());
    if let Some(domain) = &definition.domain {
        builder = builder.domain(domain);
    }
    for (name, data) in &definition.data {
        builder = builder.data(name, data.clone());
    }
    builder = definition.tolerance.into_iter().fold(builder, Builder::tolerance);
    builder.generate().map(|made| made.rust_parts()).map_err(|error| integrand.mistake(&error))
}

fn frame(definition: &Definition, name: &Ident, facade: &TokenStream) -> RustFrame {
    let is = |attribute: &Attribute, names: &[&str]| {
        names.iter().any(|name| attribute.path().is_ident(name))
    };
    let given = || definition.attributes.iter();
    let (docs, others): (Vec<_>, Vec<_>) = given().partition(|attribute| is(attribute, &["doc"]));
    let conditions = given().filter(|attribute| is(attribute, &["cfg"]));
    let decided = given().any(|given| is(given, &["inline", "unsafe", "no_mangle", "cold"]));
    let inline = (!decided).then(|| quote!(#[inline]));
    // The compiler spares another crate's macro most lints, once the name too is that macro's.
    // To `allow` them instead would be an error in a crate that forbids one.
    let mut name = name.clone();
    name.set_span(Span::call_site().located_at(name.span()));
    RustFrame {
        name,
        visibility: definition.visibility.to_token_stream(),
        runtime: facade.clone(),
        docs: quote!(#(#docs)* #[doc = ""]),
        on_function: quote!(#(#others)* #inline),
        on_module: quote!(#(#conditions)*),
    }
}
