//! Tabulated data, as `fpint._data.Rows` holds them. A file is read once and its rows are kept, so
//! that a pickled evaluator does not depend on it.

use std::path::PathBuf;

use fpint_core::{Data, Integrand, Result};
use pyo3::FromPyObject;
use rug::ops::Pow;
use rug::{Integer, Rational};

#[derive(Clone, FromPyObject)]
pub enum Rows {
    Doubles(Vec<f64>, Vec<f64>, String),
    Decimals(Vec<String>, Vec<String>, String),
}

impl Rows {
    pub fn data(&self) -> Result<Data> {
        Ok(match self {
            Rows::Doubles(x, y, kind) => Data::new(x, y).interpolate(kind.parse()?),
            Rows::Decimals(x, y, kind) => {
                Data::decimals(x.clone(), y.clone()).interpolate(kind.parse()?)
            }
        })
    }
}

/// The two columns of a file as exact decimals, and notes on whatever in it is doubtful.
pub fn read(name: &str, path: PathBuf, interpolation: &str) -> Result<[Vec<String>; 3]> {
    let (data, mut notes) = (Data::file(path).interpolate(interpolation.parse()?), Vec::new());
    let data = data.load(name, &mut |note| notes.push(note))?;
    let call = Integrand::parse_with_data("S(x)", None, &[], &[("S", data)])?;
    let rows = call.expr().as_data().map_or(&[][..], |(lookup, _)| lookup.interpolant.rows());
    let column = |k: usize| rows.iter().map(|row| decimal(&row[k])).collect();
    Ok([column(0), column(1), notes])
}

/// The denominator is a power of 2 times one of 5.
fn decimal(value: &Rational) -> String {
    let count = |prime: u8| value.denom().clone().remove_factor(&prime.into()).1;
    let places = count(2).max(count(5));
    format!("{}e-{places}", Integer::from(10).pow(places) / value.denom() * value.numer())
}
