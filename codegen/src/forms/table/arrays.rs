//! A table's arrays, in C and in Rust.

use fpint_runtime::v1::dd::Dd;
use fpint_runtime::v1::table::{Lattice, Piece, Row, Segment, Shortcut, Side, Term, Zone};
use proc_macro2::TokenStream;

use super::{InversePlan, TablePlan};
use crate::forms::parts::Parts;
use crate::targets::array::Array;
use crate::targets::datum::{Data, Datum, records};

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

impl TablePlan {
    pub(super) fn c_arrays(&self, parts: &Parts) -> String {
        let is_read = |array: &Array<'_>| match array.name() {
            "zones" => parts.has("SERIES") || parts.has("INVERSE"),
            "terms" => parts.has("SERIES"),
            "shortcuts" => parts.has("SHORTCUTS"),
            _ => true,
        };
        let lattices = Array::new("lattices", ["fpint_lattice", "Lattice"], &self.lattices);
        let lattices = parts.has("LATTICE").then_some(lattices);
        let arrays = lattices.into_iter().chain(self.arrays()).filter(is_read);
        self.index.c("") + &arrays.map(|array| array.c()).collect::<String>()
    }

    /// A static for each, named in capitals. If `packed`, the long ones are byte strings.
    pub(super) fn rust_arrays(&self, packed: bool) -> TokenStream {
        let arrays = self.arrays().into_iter().map(|array| array.rust(packed));
        [self.index.rust("", packed)].into_iter().chain(arrays).collect()
    }

    fn arrays(&self) -> Vec<Array<'_>> {
        let mut arrays = vec![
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
