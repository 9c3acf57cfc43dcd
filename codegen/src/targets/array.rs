//! Named arrays of constants, in C and in Rust.

use fpint_runtime::v1::table::{Packed, pack};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::datum::{Data, Datum};
use super::{literal, rust};

/// An array that is `fpint_NAME` in C, and a static with its name in capitals in Rust.
pub(crate) struct Array<'a> {
    name: String,
    /// The type of its elements in C and in Rust.
    types: [&'static str; 2],
    count: usize,
    bytes: usize,
    element: Box<dyn Fn(usize) -> Datum + 'a>,
    /// Its bytes, if it can be long.
    packed: Option<Box<dyn Fn() -> Vec<u8> + 'a>>,
}

impl<'a> Array<'a> {
    pub fn new<T: Data>(name: &str, types: [&'static str; 2], items: &'a [T]) -> Self {
        let element = Box::new(|i: usize| items[i].datum());
        Array {
            name: name.into(),
            types,
            count: items.len(),
            bytes: size_of_val(items),
            element,
            packed: None,
        }
    }

    pub fn long<T: Data + Packed>(name: &str, types: [&'static str; 2], items: &'a [T]) -> Self {
        let bytes = move || {
            let mut bytes = vec![0; size_of_val(items)];
            pack(items, &mut bytes);
            bytes
        };
        Array { packed: Some(Box::new(bytes)), ..Array::new(name, types, items) }
    }

    /// The same with other spellings for its elements.
    pub fn spelt(self, element: impl Fn(usize) -> Datum + 'a) -> Self {
        Array { element: Box::new(element), ..self }
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn c(&self) -> String {
        let Array { name, types: [kind, _], count, element, .. } = self;
        if *count == 0 {
            // C has no empty arrays.
            return format!("\nstatic {kind} fpint_{name}[1];\n");
        }
        let items = literal::lines((0..*count).map(|i| element(i).c()), 2);
        format!("\nstatic const {kind} fpint_{name}[] = {{\n{items}}};\n")
    }

    /// If `packed`, a long array is a byte string for `unpack`, which must be in scope.
    pub fn rust(&self, packed: bool) -> TokenStream {
        let value = match self.packed.as_ref().filter(|_| packed) {
            Some(bytes) => {
                let bytes = Literal::byte_string(&bytes());
                quote!(unpack(#bytes))
            }
            None => {
                let items = (0..self.count).map(&self.element);
                quote!([#(#items),*])
            }
        };
        let (name, kind) = (static_name(&self.name), rust::lexed(self.types[1]));
        let count = self.count.datum();
        quote!(static #name: [#kind; #count] = #value;)
    }
}

/// What the array `name` is called in Rust.
pub(crate) fn static_name(name: &str) -> Ident {
    format_ident!("{}", name.to_uppercase())
}
