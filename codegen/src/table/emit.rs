//! Spells a table's arrays in C and in Rust.

use fpint_runtime::v1::dd::Dd;
use fpint_runtime::v1::table::{Guess, Piece, Row, Segment, Shortcut, Side, Term, Zone};
use fpint_runtime::{Inverse, Kernel};

use super::TablePlan;
use crate::c::pasted;
use crate::literal;
use crate::plan::{CBody, Emit, RustBody, Summary};

macro_rules! kernel {
    ($file:literal) => {
        include_str!(concat!("../../kernels/", $file))
    };
}

/// The data come after the types and before the code, which reads them by name.
const C_TYPES: [&str; 2] = [kernel!("dd.h"), kernel!("table/data.h")];
const C_LOOKUP: [&str; 2] = [kernel!("table/lookup.h"), kernel!("table/pairs.h")];
const C_ROWS: &str = concat!(kernel!("table/rows.h"), "\n", kernel!("table/shortcut.h"));
const C_SCALAR: &str = kernel!("table/scalar.h");
const C_BATCH: &str = kernel!("table/batch.h");
const C_REST: [&str; 4] = [
    kernel!("table/wide.h"),
    kernel!("table/zone.h"),
    kernel!("table/tally.h"),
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
        kind("portable", "1", 1, "", &format!("{C_SCALAR}\n#if !FPINT_X86\n{C_BATCH}#endif\n")),
        kind("sse", "FPINT_X86", 1, " FPINT_AVX2", C_SCALAR),
        kind("avx2", "FPINT_X86", 2, " FPINT_AVX2", C_BATCH),
        kind("avx512", widest, 4, " FPINT_AVX512", C_BATCH),
    ]
}

const FORMULA: &str = "The antiderivative piece by piece: a polynomial of twelve terms on each, and \
    series in powers and logarithms about zeros, singular points and infinity.";

const ACCURACY: &str = "Within 4 eps (eps = 2^-52) times the integral of |f| from a to b, for all \
    limits in the domain, where that is between 1e-290 and 1e290.";

/// What differs between the two languages in an array of numbers and records.
#[derive(Clone, Copy, PartialEq)]
enum Language {
    C,
    Rust,
}

/// A named array: its type in C, its type in Rust, and its elements.
struct Array {
    name: &'static str,
    types: [&'static str; 2],
    items: Vec<String>,
}

impl Language {
    fn double(self, x: f64) -> String {
        if self == Language::C { literal::c(x) } else { literal::rust(x) }
    }

    fn truth(self, value: bool) -> String {
        if self == Language::C { u8::from(value).to_string() } else { value.to_string() }
    }

    fn list(self, items: impl IntoIterator<Item = String>) -> String {
        let inside = items.into_iter().collect::<Vec<_>>().join(", ");
        if self == Language::C { format!("{{{inside}}}") } else { format!("[{inside}]") }
    }

    fn doubles(self, values: &[f64]) -> String {
        self.list(values.iter().map(|&x| self.double(x)))
    }

    fn record(self, name: &str, fields: &[(&str, String)]) -> String {
        if self == Language::C {
            return self.list(fields.iter().map(|(_, value)| value.clone()));
        }
        let fields: Vec<String> =
            fields.iter().map(|(field, value)| format!("{field}: {value}")).collect();
        format!("{name} {{ {} }}", fields.join(", "))
    }

    fn dd(self, x: Dd) -> String {
        self.record("Dd", &[("hi", self.double(x.hi)), ("lo", self.double(x.lo))])
    }

    fn row(self, row: &Row) -> String {
        let values = self.doubles(&row.0);
        if self == Language::C { values } else { format!("Row({values})") }
    }

    fn guess(self, guess: &Guess) -> String {
        let suffix = if self == Language::C { "f" } else { "" };
        self.list(guess.iter().map(|g| format!("{g:?}{suffix}")))
    }

    fn piece(self, piece: &Piece) -> String {
        let Piece { start, sum, weight, cell, segment, zone } = piece;
        let (start, weight) = (self.double(*start), self.double(*weight));
        let fields = format!(
            "{start}, {}, {weight}, {cell:#x}, {segment}, {zone:#x}",
            self.doubles(&[sum.hi, sum.lo])
        );
        if self == Language::C { format!("{{{fields}}}") } else { format!("Piece::new({fields})") }
    }

    fn segment(self, segment: &Segment) -> String {
        let fields = [
            ("first", segment.first.to_string()),
            ("end", segment.end.to_string()),
            ("sum", self.dd(segment.sum)),
            ("weight", self.double(segment.weight)),
            ("beyond", self.doubles(&segment.beyond)),
            ("flags", segment.flags.to_string()),
        ];
        self.record("Segment", &fields)
    }

    fn zone(self, zone: &Zone) -> String {
        let side = |Side { first, end, unit, flags }: Side| {
            let fields = [
                ("first", first as i32),
                ("end", end as i32),
                ("unit", unit),
                ("flags", flags as i32),
            ];
            self.record("Side", &fields.map(|(name, value)| (name, value.to_string())))
        };
        let sides = self.list(zone.sides.map(side));
        self.record(
            "Zone",
            &[
                ("anchor", self.doubles(&zone.anchor)),
                ("tail", self.truth(zone.tail)),
                ("sides", sides),
            ],
        )
    }

    fn term(self, term: &Term) -> String {
        let fields = [
            ("power", self.dd(term.power)),
            ("logs", term.logs.to_string()),
            ("exponent", term.exponent.to_string()),
            ("lead", self.dd(term.lead)),
            ("rest", self.doubles(&term.rest)),
        ];
        self.record("Term", &fields)
    }

    fn shortcut(self, shortcut: &Shortcut) -> String {
        let fields = [
            ("range", self.doubles(&shortcut.range)),
            ("anchor", self.doubles(&shortcut.anchor)),
            ("scale", self.double(shortcut.scale)),
            ("tail", self.truth(shortcut.tail)),
            ("power", shortcut.power.to_string()),
            ("log", self.dd(shortcut.log)),
            ("lead", self.dd(shortcut.lead)),
            ("rest", self.doubles(&shortcut.rest)),
        ];
        self.record("Shortcut", &fields)
    }

    /// Most blocks of 64 binades lead to one cell.
    fn block(self, block: &[u32; 64]) -> String {
        match (block.iter().all(|entry| *entry == block[0]), self) {
            (true, Language::C) => format!("FPINT_64({:#x})", block[0]),
            (true, Language::Rust) => format!("[{:#x}; 64]", block[0]),
            (false, Language::C) => block.map(|entry| format!("{entry:#x}")).join(", "),
            (false, Language::Rust) => self.list(block.map(|entry| format!("{entry:#x}"))),
        }
    }
}

impl TablePlan {
    fn arrays(&self, language: Language) -> Vec<Array> {
        fn array<T>(
            name: &'static str,
            types: [&'static str; 2],
            items: &[T],
            spell: impl Fn(&T) -> String,
        ) -> Array {
            Array { name, types, items: items.iter().map(spell).collect() }
        }
        let mut arrays = vec![
            array("binades", ["uint32_t", "[u32; 64]"], &*self.binades, |x| language.block(x)),
            array("cells", ["uint32_t", "u32"], &self.cells, |cell| format!("{cell:#x}")),
            array("rows", ["FPINT_ALIGNED(64) fpint_row", "Row"], &self.rows, |x| language.row(x)),
            array("pieces", ["fpint_piece", "Piece"], &self.pieces, |x| language.piece(x)),
            array("segments", ["fpint_segment", "Segment"], &self.segments, |x| {
                language.segment(x)
            }),
            array("zones", ["fpint_zone", "Zone"], &self.zones, |x| language.zone(x)),
            array("terms", ["fpint_term", "Term"], &self.terms, |x| language.term(x)),
            array("shortcuts", ["fpint_shortcut", "Shortcut"], &self.shortcuts, |x| {
                language.shortcut(x)
            }),
        ];
        if let Some((_, guesses)) = &self.inverse {
            arrays.push(array("guesses", ["fpint_guess", "Guess"], guesses, |x| language.guess(x)));
        }
        arrays
    }
}

impl Emit for TablePlan {
    fn summary(&self) -> Summary {
        let table = self.table();
        let sizes = [
            size_of_val(table.binades),
            size_of_val(table.cells),
            size_of_val(table.rows),
            size_of_val(table.pieces),
            size_of_val(table.segments),
            size_of_val(table.zones),
            size_of_val(table.terms),
            size_of_val(table.shortcuts),
            self.invertible().map_or(0, |table| size_of_val(table.guesses)),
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
        if let Some((sign, _)) = self.inverse {
            code += &format!("#define FPINT_SIGN ({sign:?})\n");
        }
        for Array { name, types: [element, _], items } in self.arrays(Language::C) {
            code += &match items.is_empty() {
                // C has no empty arrays.
                true => format!("\nstatic {element} fpint_{name}[1];\n"),
                false => format!(
                    "\nstatic const {element} fpint_{name}[] = {{\n{}}};\n",
                    literal::lines(items, 2)
                ),
            };
        }
        let mut sections = vec![code];
        sections.extend(C_LOOKUP.map(pasted));
        sections.extend(c_vectors());
        sections.extend(C_REST.map(pasted));
        sections.extend(self.inverse.as_ref().map(|_| pasted(C_INVERSE)));
        let code = sections.join("\n");
        CBody { kernels: C_TYPES.into(), code }
    }

    fn rust(&self) -> RustBody {
        let mut items =
            String::from("#[allow(unused_imports)]\nuse self::rt::{dd::Dd, table::*};\n\n");
        let arrays = self.arrays(Language::Rust);
        let field =
            |array: &Array| format!("    {}: &{},\n", array.name, array.name.to_uppercase());
        let fields: String =
            arrays.iter().filter(|array| array.name != "guesses").map(field).collect();
        items += &match self.inverse {
            None => format!("static KERNEL: Table<'static> = Table {{\n{fields}}};\n"),
            Some((sign, _)) => format!(
                "static KERNEL: InvertibleTable<'static> = InvertibleTable {{ table: Table {{\n\
                 {fields}}}, guesses: &GUESSES, sign: {sign:?} }};\n"
            ),
        };
        for Array { name, types: [_, element], items: values } in arrays {
            let (name, count, values) =
                (name.to_uppercase(), values.len(), literal::lines(values, 4));
            items += &format!("\nstatic {name}: [{element}; {count}] = [\n{values}];\n");
        }
        RustBody { items, kernel: "&KERNEL".into(), bound: None }
    }

    fn kernel(&self, _: &[f64]) -> Box<dyn Kernel + '_> {
        Box::new(self.table())
    }

    fn inverse(&self) -> Option<Box<dyn Inverse + '_>> {
        Some(Box::new(self.invertible()?))
    }
}
