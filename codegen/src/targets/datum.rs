//! Constant data, described once and spelt in either language: as a C initialiser, or as the tokens
//! of a Rust expression.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, quote};

use super::{literal, rust};

/// In C, a list of more items than this is wrapped.
const LONGEST_LINE: usize = 12;

/// A constant. Names are Rust's, and may be paths; C needs none.
pub(crate) enum Datum {
    Double(f64),
    /// A finite one.
    Single(f32),
    Integer(i64),
    /// Spelt in hexadecimal.
    Bits(u32),
    Truth(bool),
    List(Vec<Datum>),
    /// Its fields are in the order of the C struct.
    Record(&'static str, Vec<(&'static str, Datum)>),
    /// A call of a constructor, whose arguments are the fields of the C struct.
    Call(&'static str, Vec<Datum>),
    /// A type that in C is just its one field.
    Newtype(&'static str, Box<Datum>),
}

impl Datum {
    pub fn c(&self) -> String {
        let braced = |items: Vec<String>| match items.len() > LONGEST_LINE {
            true => format!("{{\n{}  }}", literal::lines(items, 4)),
            false => format!("{{{}}}", items.join(", ")),
        };
        match self {
            Datum::Double(x) => literal::c(*x),
            Datum::Single(x) => format!("{x:?}f"),
            Datum::Integer(n) => n.to_string(),
            Datum::Bits(bits) => format!("{bits:#x}"),
            Datum::Truth(truth) => u8::from(*truth).to_string(),
            Datum::List(items) | Datum::Call(_, items) => {
                braced(items.iter().map(Datum::c).collect())
            }
            Datum::Record(_, fields) => braced(fields.iter().map(|field| field.1.c()).collect()),
            Datum::Newtype(_, inner) => inner.c(),
        }
    }
}

impl ToTokens for Datum {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let ident = |name: &str| Ident::new(name, Span::call_site());
        let path = |name: &str| {
            let segments = name.split("::").map(ident);
            quote!(#(#segments)::*)
        };
        tokens.extend(match self {
            // `Literal` would write out every zero of 1e-300, and has no hexadecimal.
            Datum::Double(x) => rust::lexed(&literal::rust(*x)),
            Datum::Single(x) => rust::lexed(&format!("{x:?}")),
            Datum::Bits(bits) => rust::lexed(&format!("{bits:#x}")),
            Datum::Integer(n) => return Literal::i64_unsuffixed(*n).to_tokens(tokens),
            Datum::Truth(truth) => return truth.to_tokens(tokens),
            Datum::List(items) => quote!([#(#items),*]),
            Datum::Record(name, fields) => {
                let (name, names) = (path(name), fields.iter().map(|field| ident(field.0)));
                let values = fields.iter().map(|field| &field.1);
                quote!(#name { #(#names: #values),* })
            }
            Datum::Call(name, arguments) => {
                let name = path(name);
                quote!(#name(#(#arguments),*))
            }
            Datum::Newtype(name, inner) => {
                let name = path(name);
                quote!(#name(#inner))
            }
        });
    }
}

/// What can be written as a constant.
pub(crate) trait Data {
    fn datum(&self) -> Datum;
}

macro_rules! numbers {
    ($($variant:ident: $($kind:ty),*;)*) => {$($(
        impl Data for $kind {
            fn datum(&self) -> Datum {
                Datum::$variant(*self as _)
            }
        }
    )*)*};
}

numbers! {
    Double: f64;
    Single: f32;
    Integer: u8, u16, u32, i32, usize;
    Truth: bool;
}

impl<T: Data> Data for [T] {
    fn datum(&self) -> Datum {
        Datum::List(self.iter().map(T::datum).collect())
    }
}

impl<T: Data, const N: usize> Data for [T; N] {
    fn datum(&self) -> Datum {
        self[..].datum()
    }
}

/// Implements [`Data`] for structs with public fields: `records!(Dd as "Dd" { hi, lo })`. List all
/// the fields, in the order of the C struct.
macro_rules! records {
    ($($kind:ident as $name:literal { $($field:ident),* })*) => {$(
        impl $crate::targets::datum::Data for $kind {
            fn datum(&self) -> $crate::targets::datum::Datum {
                let $kind { $($field),* } = self;
                let fields = vec![$((stringify!($field), $field.datum())),*];
                $crate::targets::datum::Datum::Record($name, fields)
            }
        }
    )*};
}
pub(crate) use records;
