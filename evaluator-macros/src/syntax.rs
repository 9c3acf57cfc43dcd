//! What surrounds an integrand:
//!
//! ```text
//! input = attributes "|" names "|" integrand
//!       | {attributes [visibility] "fn" name "(" names ")" "=" integrand ";"}
//! names = variable [";" parameter {"," parameter}]
//! ```
//!
//! A definition with a mistake keeps whatever was read before it, for the sake of its stand-in.

use fpint_codegen::{Builder, Data, Form, RustParts};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::parse::{ParseStream, Parser, Peek};
use syn::{Attribute, Error, Lit, LitBool, LitStr, Result, Token, Visibility};

use crate::data;
use crate::mistake::at;

const SHAPES: &str = "write `|x| integrand`, or `fn name(x) = integrand;`";

#[derive(Default)]
pub struct Definition {
    pub is_expression: bool,
    /// All but `#[fpint]`.
    pub attributes: Vec<Attribute>,
    pub visibility: Option<Visibility>,
    pub name: Option<Ident>,
    pub var: String,
    pub params: Vec<String>,
    pub data: Vec<(String, Data)>,
    pub domain: Option<String>,
    pub form: Option<Form>,
    pub tolerance: Option<f64>,
    pub gradient: Option<bool>,
    pub integrand: TokenStream,
    /// The first one.
    pub mistake: Option<Error>,
}

pub fn definitions(input: ParseStream) -> Result<Vec<Definition>> {
    let mut all = Vec::new();
    while all.is_empty() || !input.is_empty() {
        let mut definition = Definition::default();
        if let Err(mistake) = definition.read(input, all.is_empty()) {
            definition.note(Err(mistake));
            // Only a named item is known to end at the next semicolon.
            if definition.name.is_some() {
                through(input, Token![;])?;
            } else {
                input.parse::<TokenStream>()?;
            }
        }
        all.push(definition);
    }
    Ok(all)
}

impl Definition {
    fn read(&mut self, input: ParseStream, is_first: bool) -> Result<()> {
        for attribute in input.call(Attribute::parse_outer)? {
            if attribute.path().is_ident("fpint") {
                let read = attribute.parse_nested_meta(|option| self.option(&option));
                self.note(read);
            } else {
                self.attributes.push(attribute);
            }
        }
        let last;
        if is_first && input.peek(Token![|]) {
            self.is_expression = true;
            let opening = input.parse::<Token![|]>()?.span;
            let (names, closing) = through(input, Token![|])?;
            last = closing.unwrap_or(opening);
            (|names: ParseStream| self.names(names, last)).parse2(names)?;
            self.integrand = input.parse()?;
        } else {
            let equals = self.signature(input)?;
            let (integrand, semicolon) = through(input, Token![;])?;
            (self.integrand, last) = (integrand, semicolon.unwrap_or(equals));
        }
        if self.integrand.is_empty() {
            self.note(Err(Error::new(last, format!("the integrand is missing: {SHAPES}"))));
        }
        Ok(())
    }

    /// Keeps a mistake that does not hide the shape of what follows.
    fn note(&mut self, read: Result<()>) {
        self.mistake = self.mistake.take().or(read.err());
    }

    /// Reads up to the integrand, and returns the place of the `=`.
    fn signature(&mut self, input: ParseStream) -> Result<Span> {
        self.visibility = Some(input.parse()?);
        let either = format!("`|` or `fn`: {SHAPES}");
        let keyword = input.parse::<Option<Token![fn]>>()?;
        let keyword = keyword.ok_or_else(|| expected(input, Span::call_site(), &either))?;
        let name = ident(input, keyword.span, "the name of the function")?;
        RustParts::check_name(&name.to_string()).map_err(|e| at(&e, name.span()))?;
        let unbracketed = expected(input, name.span(), "the variable in brackets, as in `(x)`");
        self.name = Some(name);
        let (names, brackets) = input.step(|cursor| {
            let (names, span, rest) = cursor.group(Delimiter::Parenthesis).ok_or(unbracketed)?;
            Ok(((names.token_stream(), span.join()), rest))
        })?;
        (|names: ParseStream| self.names(names, brackets)).parse2(names)?;
        let equals = input.parse::<Option<Token![=]>>()?.map(|equals| equals.span);
        equals.ok_or_else(|| expected(input, brackets, "`=` and the integrand"))
    }

    /// `end` is where to point if the names stop too soon.
    fn names(&mut self, input: ParseStream, end: Span) -> Result<()> {
        self.var = ident(input, end, "the name of the variable")?.unraw().to_string();
        if !input.is_empty() && input.parse::<Option<Token![;]>>()?.is_none() {
            self.note(Err(expected(input, end, "`;` before any parameters, as in `x; p, q`")));
            if input.parse::<Option<Token![,]>>()?.is_none() {
                return input.parse::<TokenStream>().map(drop);
            }
        }
        while !input.is_empty() {
            let name = ident(input, end, "the name of a parameter")?;
            let param = name.unraw().to_string();
            if param == self.var || self.params.contains(&param) {
                let message = format!("the name `{param}` is declared twice");
                self.note(Err(Error::new(name.span(), message)));
            }
            self.params.push(param);
            if !input.is_empty() && !input.peek(Token![,]) {
                let comma = "`,`: parameters are all `f64`, and take no type";
                self.note(Err(expected(input, end, comma)));
            }
            through(input, Token![,])?;
        }
        Ok(())
    }

    fn option(&mut self, option: &ParseNestedMeta) -> Result<()> {
        let key = option.path.require_ident()?;
        let string = || {
            let shape = format!("a string: `{key} = \"...\"`");
            let value = option.value().ok().filter(|value| value.peek(LitStr));
            value.ok_or_else(|| expected(option.input, key.span(), &shape))?.parse::<LitStr>()
        };
        let repeated = match key.to_string().as_str() {
            "data" => {
                self.data.push(data::read(option.input)?);
                false
            }
            "form" => {
                let form = string()?;
                self.form.replace(form.value().parse().map_err(|e| at(&e, form.span()))?).is_some()
            }
            "domain" => {
                let domain = string()?;
                Builder::check_domain(&domain.value()).map_err(|e| at(&e, domain.span()))?;
                self.domain.replace(domain.value()).is_some()
            }
            "tolerance" => {
                let (text, span) = match option.value().and_then(|value| value.parse()) {
                    Ok(Lit::Str(text)) => (text.value(), text.span()),
                    Ok(Lit::Float(number)) => (number.base10_digits().into(), number.span()),
                    Ok(Lit::Int(number)) => (number.base10_digits().into(), number.span()),
                    _ => {
                        return Err(Error::new(
                            key.span(),
                            "expected a number: `tolerance = 1e-9`",
                        ));
                    }
                };
                let tolerance = Builder::parse_tolerance(&text).map_err(|e| at(&e, span))?;
                self.tolerance.replace(tolerance).is_some()
            }
            "gradient" => {
                let mistake =
                    |_| Error::new(key.span(), "expected `gradient`, or `gradient = true`");
                let value = option.value().ok().map(|value| value.parse::<LitBool>());
                let wanted = value.transpose().map_err(mistake)?.is_none_or(|truth| truth.value);
                self.gradient.replace(wanted).is_some()
            }
            _ => {
                return Err(Error::new(
                    key.span(),
                    "expected the option `data`, `domain`, `form`, `gradient` or `tolerance`",
                ));
            }
        };
        if repeated {
            return Err(Error::new(key.span(), format!("the option `{key}` is given twice")));
        }
        Ok(())
    }
}

/// Any identifier, even a keyword.
fn ident(input: ParseStream, end: Span, what: &str) -> Result<Ident> {
    Ident::parse_any(input).map_err(|_| expected(input, end, what))
}

/// Takes all up to and including `mark`, or to the end. Returns what came before it, and its place.
fn through(input: ParseStream, mark: impl Peek) -> Result<(TokenStream, Option<Span>)> {
    let mut before = TokenStream::new();
    while !input.is_empty() {
        let (found, token) = (input.peek(mark), input.parse::<TokenTree>()?);
        if found {
            return Ok((before, Some(token.span())));
        }
        before.extend([token]);
    }
    Ok((before, None))
}

/// An error at the next token, or at `end` if there is none.
fn expected(input: ParseStream, end: Span, what: &str) -> Error {
    let span = input.cursor().token_tree().map_or(end, |(token, _)| token.span());
    Error::new(span, format!("expected {what}"))
}
