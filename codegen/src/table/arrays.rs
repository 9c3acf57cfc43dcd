//! A table's arrays as text, in C and in Rust.

use fpint_runtime::v1::dd::Dd;
use fpint_runtime::v1::table::{Guess, Piece, Row, Segment, Shortcut, Side, Term, Zone};

use super::{InversePlan, TablePlan};
use crate::literal;

/// A list of more items than this is wrapped.
const LONGEST_LINE: usize = 12;

/// What differs between the two languages in an array of numbers and records.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Language {
    C,
    Rust,
}

/// A named array: its type in C, its type in Rust, and its elements.
pub(super) struct Array {
    pub name: &'static str,
    pub types: [&'static str; 2],
    pub items: Vec<String>,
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
            (true, Language::Rust) => format!("[{:#x}; 64]", block[0]),
            (false, Language::C) => block.map(|entry| format!("{entry:#x}")).join(", "),
            (false, Language::Rust) => self.list(block.map(|entry| format!("{entry:#x}"))),
        }
    }
}

impl TablePlan {
    pub(super) fn arrays(&self, language: Language) -> Vec<Array> {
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
        if let Some(InversePlan { guesses, guides, .. }) = &self.inverse {
            let guide = |places: &[u16; 512]| language.list(places.map(|place| place.to_string()));
            arrays.push(array("guides", ["fpint_guide", "Guide"], guides, guide));
            arrays.push(array("guesses", ["fpint_guess", "Guess"], guesses, |x| language.guess(x)));
        }
        arrays
    }
}
