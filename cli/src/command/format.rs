//! The notations of `fpint formula` and `fpint cases`.

use clap::ValueEnum;
use fpint_core::Result;
use fpint_core::formula::Syntax;

use super::output;

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Text,
    Latex,
    Sympy,
    Maple,
    Matlab,
    C,
    Fortran,
    Rust,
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
            Format::C => Some(Syntax::C),
            Format::Fortran => Some(Syntax::Fortran),
            Format::Rust => Some(Syntax::Rust),
            Format::Json => None,
        }
    }
}

/// Prints a result. In a compiled language it gets a comment on what doubles do to it.
pub fn show(text: &str, syntax: Syntax) -> Result<()> {
    output::line(text)?;
    let caution =
        "In doubles this can cancel. `fpint emit` writes an integral that keeps its digits.";
    if syntax.is_program() {
        output::line(format_args!("{}{caution}", syntax.comment()))
    } else {
        Ok(())
    }
}
