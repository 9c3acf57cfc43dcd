//! The notations of `fpint formula` and `fpint cases`.

use clap::ValueEnum;
use fpint_core::formula::Syntax;

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Text,
    Latex,
    Sympy,
    Maple,
    Matlab,
    Json,
}

impl Format {
    /// None for JSON.
    pub fn syntax(self) -> Option<Syntax> {
        match self {
            Format::Text => Some(Syntax::Text),
            Format::Latex => Some(Syntax::Latex),
            Format::Sympy => Some(Syntax::Sympy),
            Format::Maple => Some(Syntax::Maple),
            Format::Matlab => Some(Syntax::Matlab),
            Format::Json => None,
        }
    }
}
