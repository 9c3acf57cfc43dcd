//! Puts a table's arrays and its kernel together, in C and in Rust.

use fpint_runtime::{Inverse, Kernel};
use quote::quote;

use super::{InversePlan, TablePlan};
use crate::emit::{CBody, Emit, RustBody, Summary};
use crate::targets::c::pasted;
use crate::targets::datum::Data;

macro_rules! kernel {
    ($file:literal) => {
        include_str!(concat!("../../../kernels/", $file))
    };
}

/// The data come after the types and before the code, which reads them by name.
const C_TYPES: [&str; 3] = [kernel!("dd.h"), kernel!("table/repeat.h"), kernel!("table/data.h")];
const C_LOOKUP: [&str; 3] =
    [kernel!("table/lookup.h"), kernel!("table/pairs.h"), kernel!("table/sort.h")];
const C_ROWS: &str = concat!(kernel!("table/rows.h"), "\n", kernel!("table/shortcut.h"));
const C_SCALAR: &str = kernel!("table/scalar.h");
const C_DENSE: &str = kernel!("table/dense.h");
const C_BATCH: &str = kernel!("table/batch.h");
const C_REST: [&str; 4] = [
    kernel!("table/extended.h"),
    kernel!("table/zone.h"),
    kernel!("table/summation.h"),
    kernel!("table/entries.h"),
];
const C_INVERSE: &str = kernel!("table/inverse.h");

/// The code that is compiled once for each kind of vector, between definitions of that kind.
fn c_vectors() -> [String; 4] {
    let kind = |name: &str, condition: &str, pairs: u8, target: &str, code: &str| {
        let vector = if pairs == 1 { "fpint_pair".into() } else { format!("fpint_pairs{pairs}") };
        let entry = if target.is_empty() { " FPINT_LAST_RESORT" } else { target };
        format!(
            "#if {condition}\n#define FPINT_K {pairs}\n#define FPINT_V {vector}\n\
             #define FPINT_NAME(name) fpint_##name##_{name}\n#define FPINT_TARGET{target}\n\
             #define FPINT_ENTRY{entry}\n\n{C_ROWS}\n{code}\n\
             #undef FPINT_K\n#undef FPINT_V\n#undef FPINT_NAME\n#undef FPINT_TARGET\n\
             #undef FPINT_ENTRY\n#endif\n"
        )
    };
    let widest = "FPINT_X86 && FPINT_MAX_PATH >= FPINT_PATH_AVX512";
    [
        kind(
            "portable",
            "1",
            1,
            "",
            &format!("{C_SCALAR}\n#if !FPINT_X86\n{C_DENSE}\n{C_BATCH}#endif\n"),
        ),
        kind("sse", "FPINT_X86", 1, " FPINT_AVX2", &format!("{C_SCALAR}\n{C_DENSE}")),
        kind("avx2", "FPINT_X86", 2, " FPINT_AVX2", C_BATCH),
        kind("avx512", widest, 4, " FPINT_AVX512", C_BATCH),
    ]
}

const FORMULA: &str = "The antiderivative piece by piece: a polynomial of twelve terms on each, and \
    series in powers and logarithms about zeros, singular points and infinity.";

const ACCURACY: &str = "Within 4 eps (eps = 2^-52) times the integral of |f| from a to b, for all \
    limits in the domain, where that is between 1e-290 and 1e290.";

impl TablePlan {
    fn rust_body(&self, packed: bool) -> RustBody {
        let (lattice, arrays) = (self.lattice.datum(), self.rust_arrays(packed));
        let table = quote! {
            Table {
                binades: &BINADES, cells: &CELLS, rows: &ROWS, pieces: &PIECES, segments: &SEGMENTS,
                zones: &ZONES, terms: &TERMS, shortcuts: &SHORTCUTS, lattice: #lattice
            }
        };
        let kernel = match self.inverse.as_ref().map(|inverse| inverse.sign.datum()) {
            None => quote!(static KERNEL: Table<'static> = #table;),
            Some(sign) => quote! {
                static KERNEL: InvertibleTable<'static> =
                    InvertibleTable { table: #table, guesses: &GUESSES, guides: &GUIDES, sign: #sign };
            },
        };
        let items = quote! {
            use self::rt::{dd::Dd, table::*};
            #kernel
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
            self.invertible()
                .map_or(0, |table| size_of_val(table.guesses) + size_of_val(table.guides)),
        ];
        let formula = format!("{FORMULA} There are {} pieces.", self.rows.len());
        Summary {
            form: "table",
            domain: [self.pieces[0].start, self.pieces[self.rows.len()].start],
            bytes: sizes.iter().sum(),
            notes: vec![("Formula", formula), ("Accuracy", ACCURACY.into())],
        }
    }

    fn c(&self) -> CBody {
        let mut code = format!("#define FPINT_PIECES {}u\n", self.rows.len());
        // Leaving out what no rational integrand needs saves compile time and changes no bit.
        code += &format!("#define FPINT_ANY_POWERS {}\n", u8::from(!self.plain));
        if let Some(InversePlan { sign, .. }) = self.inverse {
            code += &format!("#define FPINT_SIGN_OF_F ({sign:?})\n");
        }
        let lattice = self.lattice.datum().c();
        code += &format!("\nstatic const fpint_lattice fpint_table_lattice = {lattice};\n");
        code += &self.c_arrays();
        let mut sections = vec![code];
        sections.extend(C_LOOKUP.map(pasted));
        sections.extend(c_vectors());
        sections.extend(C_REST.map(pasted));
        sections.extend(self.inverse.as_ref().map(|_| pasted(C_INVERSE)));
        let code = sections.join("\n");
        CBody { kernels: C_TYPES.into(), code }
    }

    fn rust(&self) -> RustBody {
        self.rust_body(false)
    }

    fn packed_rust(&self) -> RustBody {
        self.rust_body(true)
    }

    fn kernel(&self, _: &[f64]) -> Box<dyn Kernel + '_> {
        Box::new(self.table())
    }

    fn inverse(&self) -> Option<Box<dyn Inverse + '_>> {
        Some(Box::new(self.invertible()?))
    }
}
