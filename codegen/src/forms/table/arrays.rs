//! A table's arrays as text, in C and in Rust.

use fpint_runtime::v1::dd::Dd;
use fpint_runtime::v1::table::{
    Guess, Packed, Piece, Row, Segment, Shortcut, Side, Term, Zone, pack,
};

use super::{InversePlan, TablePlan};
use crate::targets::literal;

/// A list of more items than this is wrapped.
const LONGEST_LINE: usize = 12;

/// What differs between the two languages in an array of numbers and records.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Language {
    C,
    Rust,
    /// With the long arrays as byte strings.
    PackedRust,
}

/// A named array: its type in C, its type in Rust, its length and its initialiser.
pub(super) struct Array {
    pub name: &'static str,
    pub types: [&'static str; 2],
    pub count: usize,
    pub value: String,
}

impl Language {
    fn double(self, x: f64) -> String {
        if self == Language::C { literal::c(x) } else { literal::rust(x) }
    }

    fn truth(self, value: bool) -> String {
        if self == Language::C { u8::from(value).to_string() } else { value.to_string() }
    }

    fn list(self, items: impl IntoIterator<Item = String>) -> String {
        let items: Vec<String> = items.into_iter().collect();
        let inside = match items.len() > LONGEST_LINE {
            true => format!("\n{}  ", literal::lines(items, 4)),
            false => items.join(", "),
        };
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
            (true, _) => format!("[{:#x}; 64]", block[0]),
            (false, Language::C) => block.map(|entry| format!("{entry:#x}")).join(", "),
            (false, _) => self.list(block.map(|entry| format!("{entry:#x}"))),
        }
    }

    fn array<T>(
        self,
        name: &'static str,
        types: [&'static str; 2],
        items: &[T],
        spell: impl Fn(Language, &T) -> String,
    ) -> Array {
        let spelt = items.iter().map(|item| spell(self, item));
        let value = match self {
            Language::C => format!("{{\n{}}}", literal::lines(spelt, 2)),
            _ => format!("[\n{}]", literal::lines(spelt, 4)),
        };
        Array { name, types, count: items.len(), value }
    }

    fn long_array<T: Packed>(
        self,
        name: &'static str,
        types: [&'static str; 2],
        items: &[T],
        spell: impl Fn(Language, &T) -> String,
    ) -> Array {
        if self != Language::PackedRust {
            return self.array(name, types, items, spell);
        }
        let mut bytes = vec![0; size_of_val(items)];
        pack(items, &mut bytes);
        Array {
            name,
            types,
            count: items.len(),
            value: format!("unpack({})", literal::bytes(&bytes)),
        }
    }
}

impl TablePlan {
    pub(super) fn arrays(&self, language: Language) -> Vec<Array> {
        let cell = |_, cell: &u32| format!("{cell:#x}");
        let row = ["FPINT_ALIGNED(64) fpint_row", "Row"];
        let mut arrays = vec![
            language.array("binades", ["uint32_t", "[u32; 64]"], &*self.binades, Language::block),
            language.long_array("cells", ["uint32_t", "u32"], &self.cells, cell),
            language.long_array("rows", row, &self.rows, Language::row),
            language.long_array("pieces", ["fpint_piece", "Piece"], &self.pieces, Language::piece),
            language.array(
                "segments",
                ["fpint_segment", "Segment"],
                &self.segments,
                Language::segment,
            ),
            language.array("zones", ["fpint_zone", "Zone"], &self.zones, Language::zone),
            language.array("terms", ["fpint_term", "Term"], &self.terms, Language::term),
            language.array(
                "shortcuts",
                ["fpint_shortcut", "Shortcut"],
                &self.shortcuts,
                Language::shortcut,
            ),
        ];
        if let Some(InversePlan { guesses, guides, .. }) = &self.inverse {
            let guide =
                |_, places: &[u16; 512]| language.list(places.map(|place| place.to_string()));
            arrays.push(language.long_array("guides", ["fpint_guide", "Guide"], guides, guide));
            arrays.push(language.long_array(
                "guesses",
                ["fpint_guess", "Guess"],
                guesses,
                Language::guess,
            ));
        }
        arrays
    }
}
