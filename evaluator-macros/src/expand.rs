//! A definition becomes a function and a module of the same name. After a mistake they are
//! stand-ins beside the one error, so that their uses raise no more.

use fpint_codegen::{Builder, RustParts};
use proc_macro::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

use crate::mistake::Mistake;
use crate::syntax::Definition;
use crate::text::Text;

pub fn expand(mut definition: Definition, facade: &TokenStream) -> TokenStream {
    let generated = definition.mistake.take().map_or_else(|| generate(&definition), Err);
    let (parts, error) = match generated {
        Ok(parts) => (parts, TokenStream::new()),
        Err(mistake) => (RustParts::stand_in(&definition.params), mistake.tokens()),
    };
    if definition.is_expression {
        let name = Ident::new("integral", Span::call_site());
        let items = items(&definition, &name, &parts, facade);
        return braces([error, items, TokenTree::from(name).into()]);
    }
    match &definition.name {
        Some(name) => joined([error, items(&definition, name, &parts, facade)]),
        None => error,
    }
}

fn generate(definition: &Definition) -> Result<RustParts, Mistake> {
    let integrand = Text::new(&definition.integrand);
    let mut builder = Builder::new(&integrand.text)
        .var(&definition.var)
        .params(&definition.params)
        .form(definition.form.unwrap_or_default());
    if let Some(domain) = &definition.domain {
        builder = builder.domain(domain);
    }
    builder.generate().map(|made| made.rust_parts()).map_err(|error| integrand.mistake(&error))
}

fn items(
    definition: &Definition,
    name: &Ident,
    parts: &RustParts,
    facade: &TokenStream,
) -> TokenStream {
    let RustParts { docs, attributes, arguments, call, module } = parts;
    let name = TokenStream::from(TokenTree::from(name.clone()));
    let given = |wanted: fn(&str) -> bool| -> TokenStream {
        let chosen = definition.attributes.iter().filter(|(name, _)| wanted(name));
        chosen.map(|(_, tokens)| tokens.clone()).collect()
    };
    let decides_inlining = given(|name| matches!(name, "inline" | "unsafe" | "no_mangle" | "cold"));
    let inline = if decides_inlining.is_empty() { "#[inline]" } else { "" };
    joined([
        code(attributes),
        given(|_| true),
        code(&format!("///\n{docs}{inline}")),
        definition.visibility.clone(),
        code("fn"),
        name.clone(),
        code(&format!("({arguments}) -> f64")),
        braces([name.clone(), code(&format!("::{call}"))]),
        given(|name| name == "cfg"),
        code(&format!("/// The other entry points of the function `{name}`.\n{attributes}")),
        definition.visibility.clone(),
        code("mod"),
        name,
        braces([code("use"), facade.clone(), code("::v1 as rt;"), code(module)]),
    ])
}

fn code(source: &str) -> TokenStream {
    source.parse().unwrap_or_else(|error| {
        let message = format!("fpint generated malformed Rust, which is a bug in fpint: {error}");
        Mistake::new(message, Span::call_site()).tokens()
    })
}

fn joined<const N: usize>(pieces: [TokenStream; N]) -> TokenStream {
    pieces.into_iter().collect()
}

fn braces<const N: usize>(pieces: [TokenStream; N]) -> TokenStream {
    TokenTree::from(Group::new(Delimiter::Brace, joined(pieces))).into()
}
