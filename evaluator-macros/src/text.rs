//! An integrand's tokens as text for the grammar, and the way back from a place in that text to
//! the tokens. Tokens that touch in the source touch in the text, so `2x`, `**` and `np.exp` read
//! as they do in a string.

use std::ops::Range;

use fpint_codegen::Error;
use proc_macro2::{Delimiter, Spacing, Span, TokenStream, TokenTree};
use syn::LitStr;

use crate::mistake;

#[derive(Default)]
pub struct Text {
    pub text: String,
    /// The bytes of each token.
    places: Vec<(Range<usize>, Span)>,
    is_string: bool,
    /// Whether the last token was punctuation that no other touched.
    after_lone_punctuation: bool,
}

impl Text {
    pub fn new(tokens: &TokenStream) -> Text {
        let mut text = Text::default();
        if let Ok(string) = syn::parse2::<LitStr>(tokens.clone()) {
            let value = string.value();
            text.places.push((0..value.len(), string.span()));
            return Text { text: value, is_string: true, ..text };
        }
        tokens.clone().into_iter().for_each(|token| text.add(&token));
        text
    }

    fn add(&mut self, token: &TokenTree) {
        match token {
            TokenTree::Group(group) => {
                // An invisible group is a fragment from another macro, and binds as one.
                let [open, close] = match group.delimiter() {
                    Delimiter::Parenthesis | Delimiter::None => ["(", ")"],
                    Delimiter::Bracket => ["[", "]"],
                    Delimiter::Brace => ["{", "}"],
                };
                self.push(open, group.span_open(), false);
                group.stream().into_iter().for_each(|inner| self.add(&inner));
                self.push(close, group.span_close(), false);
            }
            TokenTree::Punct(punct) => {
                self.push(&punct.to_string(), punct.span(), self.after_lone_punctuation);
                self.after_lone_punctuation = punct.spacing() == Spacing::Alone;
            }
            TokenTree::Ident(_) | TokenTree::Literal(_) => {
                let after_word = self.text.ends_with(|c: char| c.is_alphanumeric() || c == '_');
                self.push(token.to_string().trim_start_matches("r#"), token.span(), after_word);
            }
        }
    }

    /// Editors' expanders give every token one position, so `apart` must tell what would merge.
    fn push(&mut self, word: &str, span: Span, apart: bool) {
        let position = |span: proc_macro::Span| (span.line(), span.column());
        // rustfmt makes `x * *2` of `x**2`, and may break a line before the dot of `np.exp`.
        let rejoined = (word == "*" && self.text.ends_with('*'))
            || (word == "." && self.text.ends_with(char::is_alphabetic));
        if let Some((_, before)) = self.places.last().filter(|_| !rejoined)
            && (apart || position(before.unwrap().end()) != position(span.unwrap().start()))
        {
            self.text.push(' ');
        }
        self.places.push((self.text.len()..self.text.len() + word.len(), span));
        self.text.push_str(word);
        self.after_lone_punctuation = false;
    }

    /// `error` at the tokens that it names: the last if it points past the end, all if nowhere.
    pub fn mistake(&self, error: &Error) -> syn::Error {
        let place = error.span().filter(|_| error.text() == Some(&self.text));
        let place = place.map_or(0..self.text.len(), |span| span.start..span.end);
        let overlaps =
            |(bytes, _): &&(Range<usize>, Span)| bytes.start < place.end && place.start < bytes.end;
        let mut hit = self.places.iter().filter(overlaps);
        let first = hit.next().or(self.places.last()).map_or_else(Span::call_site, |token| token.1);
        let last = hit.next_back().map_or(first, |token| token.1);
        mistake::over(error, (first, last), self.is_string)
    }
}
