//! Reads columns of numbers from a file as people save it: limits for `--input`, or tabulated data.
//!
//! Bytes become text (`text`), whose top gives the table's shape (`layout`); rows then stream from
//! the `reader`. The shape may change with each `block`.

mod block;
mod columns;
mod layout;
mod number;
mod reader;
mod row;
mod text;

pub use columns::{Column, Columns};
pub use layout::Layout;
pub use number::Mark;
pub use reader::Reader;
pub use row::BLANKS;
pub(crate) use {number::exact_decimal, row::shown};

/// What the user has said of a file. All else is found from the file itself.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Dialect {
    /// A space stands for any run of spaces and tabs.
    pub separator: Option<u8>,
    pub decimal: Option<Mark>,
    pub encoding: Option<String>,
}

/// What the two main columns hold, for the sake of messages.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role<'a> {
    Limits,
    /// The rows of the function with this name.
    Data(&'a str),
}

impl Role<'_> {
    /// The option `name` of the command, with this value.
    fn option(self, name: &str, value: &str) -> String {
        match self {
            Role::Limits => format!("--{name} {value}"),
            Role::Data(function) => format!("--data-{name} {function}={value}"),
        }
    }
}
