//! Puts a table's arrays and its kernel together, in C and in Rust.

use fpint_runtime::v2::table::{Piece, Shortcut, TwoSided};
use fpint_runtime::{Inverse, Kernel};
use proc_macro2::TokenStream;
use quote::quote;

use super::TablePlan;
use crate::emit::{CBody, Emit, RustBody, Summary};
use crate::forms::fixed::{FULL_ACCURACY, FULL_TOLERANCE, Fixed};
use crate::forms::parts::{Parts, expanded, joined, kernel};
use crate::targets::datum::Data;

/// The data come after the types and before the code, which reads them by name.
pub(super) const C_TYPES: [&str; 4] = [
    kernel!("dd.h"),
    kernel!("table/repeat.h"),
    kernel!("table/series.h"),
    kernel!("table/data.h"),
];

const FORMULA: &str = "The antiderivative piece by piece: a polynomial of twelve terms on each, \
    series in powers and logarithms about zeros, singular points and infinity, and an exponential \
    times a polynomial far down a steep tail.";

impl TablePlan {
    fn parts(&self) -> Parts {
        let serves = |shortcut: &Shortcut| shortcut.range[0] <= shortcut.range[1];
        let others = [
            ("SHORTCUTS", self.shortcuts.iter().any(serves)),
            ("POLES", self.shortcuts.iter().any(|shortcut| shortcut.power == 0)),
            ("LATTICE", self.lattices.iter().any(|lattice| lattice.count > 0)),
            ("STEEP", self.pieces.iter().any(|piece| piece.zone == Piece::STEEP)),
            ("INVERSE", self.inverse.is_some()),
        ];
        Parts::new(&self.zones, &self.terms, &others)
    }

    fn fixed(&self) -> Fixed {
        let domain = [self.pieces[0].start, self.pieces[self.rows.len()].start];
        Fixed {
            domain,
            tolerance: FULL_TOLERANCE,
            sign: self.inverse.as_ref().map(|inverse| inverse.sign),
        }
    }

    /// The runtime's `Table`, over the arrays.
    pub(super) fn rust_table(&self) -> TokenStream {
        let lattice = self.lattices[0].datum();
        quote! {
            Table {
                binades: &BINADES, cells: &CELLS, rows: &ROWS, pieces: &PIECES, segments: &SEGMENTS,
                zones: &ZONES, terms: &TERMS, shortcuts: &SHORTCUTS, lattice: #lattice
            }
        }
    }

    fn rust_body(&self, packed: bool) -> RustBody {
        let (below, arrays) = (self.lattices[1].datum(), self.rust_arrays(packed));
        let (mut kind, mut kernel) = (quote!(Table<'static>), self.rust_table());
        if let Some(sign) = self.inverse.as_ref().map(|inverse| inverse.sign.datum()) {
            kind = quote!(InvertibleTable<'static>);
            kernel = quote! {
                InvertibleTable { table: #kernel, guesses: &GUESSES, guides: &GUIDES, sign: #sign }
            };
        }
        let items = quote! {
            use self::rt::{dd::Dd, table::*};
            static KERNEL: TwoSided<#kind> = TwoSided::new(#kernel, #below);
            #arrays
        };
        RustBody { items, kernel: quote!(&KERNEL), bound: None }
    }
}

impl Emit for TablePlan {
    fn summary(&self) -> Summary {
        let table = self.table();
        let sizes = [
            self.index.bytes(),
            size_of_val(table.rows),
            size_of_val(table.pieces),
            size_of_val(table.segments),
            size_of_val(table.zones),
            size_of_val(table.terms),
            size_of_val(table.shortcuts),
            self.inverse.as_ref().map_or(0, |inverse| {
                size_of_val(&inverse.guesses[..]) + size_of_val(&inverse.guides[..])
            }),
        ];
        let formula = format!("{FORMULA} There are {} pieces.", self.rows.len());
        Summary {
            form: "table",
            domain: self.fixed().domain,
            bytes: sizes.iter().sum(),
            notes: vec![("Formula", formula), ("Accuracy", FULL_ACCURACY.into())],
        }
    }

    fn c(&self) -> CBody {
        let parts = self.parts();
        let code = format!("#define FPINT_PIECES {}u\n", self.rows.len());
        let inverse = |file| parts.for_any(&["INVERSE"], file);
        let mut vectors = parts.of(kernel!("table/rows.h"));
        vectors += &parts.for_any(&["SHORTCUTS"], kernel!("table/shortcut.h"));
        let batch = concat!(kernel!("table/dense.h"), "\n", kernel!("table/batch.h"));
        let sections = [
            self.fixed().c_opening(),
            code + &self.c_arrays(&parts),
            parts.of(kernel!("table/lookup.h")),
            parts.for_any(&["SHORTCUTS"], kernel!("table/serves.h")),
            parts.of(kernel!("table/total.h")),
            parts.for_any(&["SERIES", "STEEP"], kernel!("table/extended.h")),
            parts.for_any(&["SERIES"], kernel!("table/zone.h")),
            parts.for_any(&["STEEP"], kernel!("table/steep.h")),
            parts.of(kernel!("table/pairs.h")),
            parts.of(kernel!("table/sort.h")),
            parts.as_macro("ROWS", &vectors),
            parts.as_macro("SCALAR", kernel!("table/scalar.h")),
            parts.as_macro("BATCH", batch),
            expanded("portable", "1", &["ROWS", "SCALAR"]),
            expanded("portable", "!FPINT_X86", &["BATCH"]),
            expanded("sse", "FPINT_X86", &["ROWS", "SCALAR"]),
            expanded("avx2", "FPINT_X86", &["ROWS", "BATCH"]),
            parts.of(kernel!("table/whole.h")),
            parts.of(kernel!("table/summation.h")),
            parts.of(kernel!("table/entries.h")),
            parts.of(kernel!("table/estimate.h")),
            parts.of(kernel!("fixed.h")),
            inverse(kernel!("halfway.h")),
            inverse(kernel!("table/inverse.h")),
        ];
        CBody { kernels: C_TYPES.into(), code: joined(sections) }
    }

    fn rust(&self) -> RustBody {
        self.rust_body(false)
    }

    fn packed_rust(&self) -> RustBody {
        self.rust_body(true)
    }

    fn kernel(&self, _: &[f64]) -> Box<dyn Kernel + '_> {
        Box::new(TwoSided::new(self.table(), self.lattices[1]))
    }

    fn inverse(&self) -> Option<Box<dyn Inverse + '_>> {
        Some(Box::new(self.invertible()?))
    }
}
