//! Tabulated data as the user gives them: arrays or a file, checked row by row.

mod file;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rug::Rational;

use crate::interpolant::{Interpolant, Interpolation, Point};
use crate::number::Ball;
use crate::sheet::{Dialect, Mark, exact_decimal};
use crate::{Error, Integrand, Result, limits};

/// The rows of a function, to be called by name in an integrand. Nothing is read or checked until
/// that integrand is.
///
/// The abscissae must all rise or all fall, and one that is repeated is a jump. Outside their range
/// the function has no value.
///
/// ```
/// use fpint_core::{Data, Integral, Integrand, Interpolation, Limit};
/// let cubes = Data::new(&[0.0, 1.0, 2.0, 3.0], &[0.0, 1.0, 8.0, 27.0]);
/// let data = [("S", cubes.interpolate(Interpolation::Cubic))];
/// let f = Integrand::parse_with_data("S(x)/x", None, &[], &data)?;
/// let value = Integral::new(&f, Limit::parse("0")?, Limit::parse("3")?).digits(3).evaluate()?;
/// assert_eq!(value.to_string(), "9.00");
/// # Ok::<(), fpint_core::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Data {
    source: Source,
    interpolation: Interpolation,
    columns: Option<String>,
    dialect: Dialect,
    /// What `load` found.
    loaded: Option<Arc<Interpolant>>,
}

#[derive(Clone)]
enum Source {
    File(PathBuf),
    Doubles(Arc<[Vec<f64>; 2]>),
    Decimals(Arc<[Vec<String>; 2]>),
}

const SEPARATORS: [(&str, u8); 5] =
    [("comma", b','), ("semicolon", b';'), ("tab", b'\t'), ("space", b' '), ("bar", b'|')];

/// A row, and its line in a file or its index in an array.
type Row = (u64, Point);

impl Data {
    /// The values `y` at the abscissae `x`. Each counts as the exact double that it is.
    pub fn new(x: &[f64], y: &[f64]) -> Data {
        Data::from(Source::Doubles(Arc::new([x.into(), y.into()])))
    }

    /// The first two columns of a text file, such as CSV. Its separator, its decimal mark and any
    /// header are found from the file. Each number counts as the exact decimal that is written.
    pub fn file(path: impl Into<PathBuf>) -> Data {
        Data::from(Source::File(path.into()))
    }

    /// Chooses what lies between the rows. The default is [`Interpolation::Linear`];
    /// [`Cubic`](Interpolation::Cubic) has not-a-knot ends, and
    /// [`Natural`](Interpolation::Natural) is the other common spline.
    pub fn interpolate(self, interpolation: Interpolation) -> Data {
        Data { interpolation, loaded: None, ..self }
    }

    /// Chooses a file's columns for the abscissae and the values, by their names or by their numbers
    /// from 1, as in `"energy,sigma"` or `"1,3"`. A name that holds a comma needs quotes.
    pub fn columns(self, columns: impl Into<String>) -> Data {
        Data { columns: Some(columns.into()), loaded: None, ..self }
    }

    /// Says whether a file's decimal mark is a comma or a point, where its numbers leave that open.
    pub fn decimal_comma(mut self, is_comma: bool) -> Data {
        self.dialect.decimal = Some(if is_comma { Mark::Comma } else { Mark::Point });
        Data { loaded: None, ..self }
    }

    /// Names a file's legacy code page, such as `cp1252`. UTF-8 and UTF-16 need no name.
    pub fn encoding(mut self, name: impl Into<String>) -> Data {
        self.dialect.encoding = Some(name.into());
        Data { loaded: None, ..self }
    }

    fn from(source: Source) -> Data {
        let (interpolation, dialect) = Default::default();
        Data { source, interpolation, columns: None, dialect, loaded: None }
    }
}

#[doc(hidden)]
impl Data {
    /// Arrays of exact decimals.
    pub fn decimals(x: Vec<String>, y: Vec<String>) -> Data {
        Data::from(Source::Decimals(Arc::new([x, y])))
    }

    /// Sets an option as the command and the macro spell it.
    pub fn with(mut self, option: &str, value: &str) -> Result<Data> {
        let unknown = |kind: &str, given: &str, known: &str| {
            Error::input(format!("there is no {kind} `{}`", given.escape_debug()))
                .with_help(format!("there are {known}"))
        };
        Ok(match (option, value) {
            ("interpolate", _) => self.interpolate(value.parse()?),
            ("columns", _) => self.columns(value),
            ("encoding", _) => self.encoding(value),
            ("decimal", "point" | "comma") => self.decimal_comma(value == "comma"),
            ("decimal", _) => return Err(unknown("decimal mark", value, "`point` and `comma`")),
            ("separator", _) => {
                let known = "`comma`, `semicolon`, `tab`, `space` and `bar`";
                let found = SEPARATORS.into_iter().find(|(word, _)| *word == value);
                self.dialect.separator =
                    Some(found.ok_or_else(|| unknown(option, value, known))?.1);
                Data { loaded: None, ..self }
            }
            _ => {
                let known = "`interpolate`, `columns`, `separator`, `decimal` and `encoding`";
                return Err(unknown("option", option, known));
            }
        })
    }

    pub fn path(&self) -> Option<&Path> {
        if let Source::File(path) = &self.source { Some(path) } else { None }
    }

    /// The options of the command that give these data, less the name that each value starts with.
    pub fn options(&self) -> Vec<(&'static str, String)> {
        let Dialect { separator, decimal, encoding } = &self.dialect;
        let separator = SEPARATORS.into_iter().find(|(_, byte)| Some(*byte) == *separator);
        let is_linear = self.interpolation == Interpolation::Linear;
        let options = [
            ("data", Some(self.path().map_or("FILE".into(), |path| path.display().to_string()))),
            ("interpolate", (!is_linear).then(|| self.interpolation.to_string())),
            ("data-columns", self.columns.clone()),
            ("data-separator", separator.map(|(word, _)| word.into())),
            ("data-decimal", decimal.map(|mark| format!("{mark:?}").to_lowercase())),
            ("data-encoding", encoding.clone()),
        ];
        options.into_iter().filter_map(|(option, value)| Some((option, value?))).collect()
    }

    /// The same data, read now and not again. `tell` hears of whatever in a file is doubtful.
    pub fn load(&self, name: &str, tell: &mut dyn FnMut(String)) -> Result<Data> {
        Ok(Data { loaded: Some(self.interpolant(name, tell)?), ..self.clone() })
    }

    fn interpolant(&self, name: &str, tell: &mut dyn FnMut(String)) -> Result<Arc<Interpolant>> {
        if let Some(loaded) = self.loaded.as_ref().filter(|loaded| loaded.name == name) {
            return Ok(loaded.clone());
        }
        let (source, unit) = match self.path() {
            Some(path) => (path.display().to_string(), "line"),
            None => (format!("the data for `{name}`"), "index"),
        };
        let rows = match &self.source {
            Source::File(path) => {
                file::read(self, name, path, &mut |note| tell(format!("{source}: {note}")))
            }
            Source::Doubles(arrays) => paired(arrays, |&x| Rational::from_f64(x)),
            Source::Decimals(arrays) => paired(arrays, |text| exact_decimal(text)),
        };
        let rows = rows.and_then(|rows| ascending(rows, self.interpolation, unit));
        let rows = rows.map_err(|error| error.prefixed(&source))?;
        Ok(Arc::new(Interpolant::new(name, self.interpolation, rows)))
    }
}

impl fmt::Debug for Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.options()).finish()
    }
}

impl Integrand {
    /// [`parse_with`](Self::parse_with), where the text may call each of `data` by its name, as in
    /// `S(x*(1+z))`.
    pub fn parse_with_data(
        text: &str,
        var: Option<&str>,
        params: &[&str],
        data: &[(impl AsRef<str>, Data)],
    ) -> Result<Integrand> {
        let read = |(name, data): &(_, Data)| data.interpolant(AsRef::as_ref(name), &mut drop);
        Integrand::read(text, var, params, data.iter().map(read).collect::<Result<_>>()?, false)
    }
}

fn too_long() -> Error {
    Error::limit(format!("there are more than {} rows, which is the limit", limits::DATA_ROWS))
}

fn paired<T: fmt::Display>(
    [x, y]: &[Vec<T>; 2],
    exact: impl Fn(&T) -> Option<Rational>,
) -> Result<Vec<Row>> {
    if x.len() != y.len() {
        return Err(Error::input(format!("{} abscissae but {} values", x.len(), y.len())));
    }
    if x.len() > limits::DATA_ROWS {
        return Err(too_long());
    }
    let row = |(index, (x, y)): (u64, (&T, &T))| {
        let number = |what: &str, given: &T| {
            let flaw = || format!("index {index}: the {what} is {given}, not a finite double");
            exact(given).ok_or_else(|| Error::input(flaw()))
        };
        Ok((index, [number("abscissa", x)?, number("value", y)?]))
    };
    (0..).zip(x.iter().zip(y)).map(row).collect()
}

/// The points from left to right, if they make a function. `unit` is what the rows are counted in.
fn ascending(rows: Vec<Row>, interpolation: Interpolation, unit: &str) -> Result<Vec<Point>> {
    let shown = |x: &Rational| format!("{:?}", Ball::from_rational(x, 53).to_f64());
    let mut direction = Ordering::Equal;
    for (i, (place, point)) in rows.iter().enumerate() {
        let fault = |message: String| Error::input(format!("{unit} {place}: {message}"));
        let mut named = ["abscissa", "value"].into_iter().zip(point);
        if interpolation == Interpolation::LogLog
            && let Some((what, x)) = named.find(|(_, x)| **x <= 0)
        {
            return Err(fault(format!("the {what} is {}, and has no logarithm", shown(x)))
                .with_help("log-log needs positive numbers: leave the row out, or take `linear`"));
        }
        let Some((_, [before, _])) = rows[..i].last() else { continue };
        let (x, step) = (&point[0], point[0].cmp(before));
        if step.is_eq() && i > 1 && rows[i - 2].1[0] == *x {
            return Err(fault(format!("the abscissa {} is there a third time", shown(x)))
                .with_help("a jump takes two rows: the value before it, and the value after"));
        }
        direction = direction.then(step);
        if step.is_ne() && step != direction {
            let trend = if direction.is_gt() { "rise" } else { "fall" };
            let (x, before) = (shown(x), shown(before));
            return Err(fault(format!("{x} follows {before}, but the abscissae {trend} so far"))
                .with_help(
                    "sort the rows by their abscissae, or see that the right columns are read",
                ));
        }
    }
    if direction.is_eq() {
        return Err(Error::input("two rows with different abscissae are needed"));
    }
    let points = rows.into_iter().map(|(_, point)| point);
    Ok(if direction.is_gt() { points.collect() } else { points.rev().collect() })
}
