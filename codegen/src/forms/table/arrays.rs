//! A table's arrays, in C and in Rust.

use fpint_runtime::v1::dd::Dd;
use fpint_runtime::v1::table::{
    Lattice, Packed, Piece, Row, Segment, Shortcut, Side, Term, Zone, pack,
};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::{InversePlan, TablePlan};
use crate::targets::datum::{Data, Datum, records};
use crate::targets::literal;

records! {
    Dd as "Dd" { hi, lo }
    Lattice as "Lattice" { start, count, piece }
    Segment as "Segment" { first, end, sum, weight, beyond, flags }
    Side as "Side" { first, end, unit, flags }
    Zone as "Zone" { anchor, tail, sides }
    Term as "Term" { power, logs, exponent, lead, rest }
    Shortcut as "Shortcut" { range, anchor, scale, tail, power, log, lead, rest }
}

impl Data for Row {
    fn datum(&self) -> Datum {
        Datum::Newtype("Row", Box::new(self.0.datum()))
    }
}

impl Data for Piece {
    fn datum(&self) -> Datum {
        let Piece { start, sum, weight, cell, segment, zone } = *self;
        let sums = [start.datum(), [sum.hi, sum.lo].datum(), weight.datum()];
        let links = [Datum::Bits(cell), segment.datum(), Datum::Bits(zone.into())];
        Datum::Call("Piece::new", sums.into_iter().chain(links).collect())
    }
}

/// A named array, and the type of its elements in C and in Rust.
struct Array<'a> {
    name: &'static str,
    types: [&'static str; 2],
    count: usize,
    element: Box<dyn Fn(usize) -> Datum + 'a>,
    /// Its bytes, if it can be long.
    packed: Option<Box<dyn Fn() -> Vec<u8> + 'a>>,
}

impl<'a> Array<'a> {
    fn new<T: Data>(name: &'static str, types: [&'static str; 2], items: &'a [T]) -> Self {
        let element = Box::new(|i: usize| items[i].datum());
        Array { name, types, count: items.len(), element, packed: None }
    }

    fn long<T: Data + Packed>(
        name: &'static str,
        types: [&'static str; 2],
        items: &'a [T],
    ) -> Self {
        let bytes = move || {
            let mut bytes = vec![0; size_of_val(items)];
            pack(items, &mut bytes);
            bytes
        };
        Array { packed: Some(Box::new(bytes)), ..Array::new(name, types, items) }
    }

    fn c(&self) -> String {
        let Array { name, types: [kind, _], count, element, .. } = self;
        if *count == 0 {
            // C has no empty arrays.
            return format!("\nstatic {kind} fpint_{name}[1];\n");
        }
        let items = literal::lines((0..*count).map(|i| element(i).c()), 2);
        format!("\nstatic const {kind} fpint_{name}[] = {{\n{items}}};\n")
    }

    fn rust(&self, packed: bool) -> TokenStream {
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
        let name = format_ident!("{}", self.name.to_uppercase());
        let (kind, count) = (format_ident!("{}", self.types[1]), self.count.datum());
        quote!(static #name: [#kind; #count] = #value;)
    }
}

/// Most blocks of 64 binades lead to one cell.
fn is_uniform(block: &[u32; 64]) -> bool {
    *block == [block[0]; 64]
}

impl TablePlan {
    pub(super) fn c_arrays(&self) -> String {
        let block = |block: &[u32; 64]| match is_uniform(block) {
            true => format!("FPINT_64({:#x})", block[0]),
            false => block.map(|entry| format!("{entry:#x}")).join(", "),
        };
        let blocks = literal::lines(self.binades.iter().map(block), 2);
        format!("\nstatic const uint32_t fpint_binades[] = {{\n{blocks}}};\n")
            + &self.arrays().iter().map(Array::c).collect::<String>()
    }

    /// A static for each, named in capitals. If `packed`, the long ones are byte strings.
    pub(super) fn rust_arrays(&self, packed: bool) -> TokenStream {
        let blocks = self.binades.iter().map(|block| {
            let (first, all) = (Datum::Bits(block[0]), block.iter().copied().map(Datum::Bits));
            if is_uniform(block) { quote!([#first; 64]) } else { quote!([#(#all),*]) }
        });
        let arrays = self.arrays().into_iter().map(|array| array.rust(packed));
        quote! {
            static BINADES: [[u32; 64]; 64] = [#(#blocks),*];
            #(#arrays)*
        }
    }

    fn arrays(&self) -> Vec<Array<'_>> {
        let cell = Box::new(|i: usize| Datum::Bits(self.cells[i]));
        let mut arrays = vec![
            Array { element: cell, ..Array::long("cells", ["uint32_t", "u32"], &self.cells) },
            Array::long("rows", ["FPINT_ALIGNED(64) fpint_row", "Row"], &self.rows),
            Array::long("pieces", ["fpint_piece", "Piece"], &self.pieces),
            Array::new("segments", ["fpint_segment", "Segment"], &self.segments),
            Array::new("zones", ["fpint_zone", "Zone"], &self.zones),
            Array::new("terms", ["fpint_term", "Term"], &self.terms),
            Array::new("shortcuts", ["fpint_shortcut", "Shortcut"], &self.shortcuts),
        ];
        if let Some(InversePlan { guesses, guides, .. }) = &self.inverse {
            arrays.push(Array::long("guides", ["fpint_guide", "Guide"], guides));
            arrays.push(Array::long("guesses", ["fpint_guess", "Guess"], guesses));
        }
        arrays
    }
}
