//! A mistake in the macro's input, as one compile error over a run of tokens.

use fpint_codegen::Error;
use proc_macro::{Delimiter, Group, Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};

pub struct Mistake {
    message: String,
    first: Span,
    last: Span,
}

impl Mistake {
    pub fn new(message: impl Into<String>, span: Span) -> Mistake {
        Mistake { message: message.into(), first: span, last: span }
    }

    /// The generator's `error`, over the tokens from `first` to `last`. With `excerpt` the message
    /// shows the place in the text, for the compiler cannot point inside a string.
    pub fn from_error(error: &Error, (first, last): (Span, Span), excerpt: bool) -> Mistake {
        let whole = error.to_string();
        let shown = whole.split("\n  help: ").next().filter(|_| excerpt);
        let mut message = shown.unwrap_or(error.message()).to_owned();
        if let Some(help) = error.help() {
            message += &format!("\nhelp: {}", for_the_macro(help));
        }
        Mistake { message, first, last }
    }

    /// `::core::compile_error! { message }`. The compiler marks from its first token to its last.
    pub fn tokens(&self) -> TokenStream {
        let spanned = |mut token: TokenTree, span| {
            token.set_span(span);
            token
        };
        let colons = || [Punct::new(':', Spacing::Joint), Punct::new(':', Spacing::Alone)];
        let mut path: Vec<TokenTree> = Vec::new();
        for name in ["core", "compile_error"] {
            path.extend(colons().map(TokenTree::from));
            path.push(Ident::new(name, self.first).into());
        }
        path.push(Punct::new('!', Spacing::Alone).into());
        let message = spanned(Literal::string(&self.message).into(), self.last);
        let body = spanned(Group::new(Delimiter::Brace, message.into()).into(), self.last);
        path.into_iter().map(|token| spanned(token, self.first)).chain([body]).collect()
    }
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
