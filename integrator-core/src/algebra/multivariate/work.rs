//! The meter that stops runaway algebra. Sizes in several variables cannot be foreseen, so each
//! product is paid for before it is formed.

use std::cell::RefCell;

use crate::budget::Meter;
use crate::{Error, Result, limits};

thread_local! {
    static METER: RefCell<Meter> = const { RefCell::new(Meter::new(limits::SYMBOLIC_WORK)) };
}

/// Opens the account of one request.
pub(crate) fn start() {
    METER.set(Meter::new(limits::SYMBOLIC_WORK));
}

/// Pays for `operations` on terms.
pub(crate) fn spend(operations: usize) -> Result<()> {
    METER.with_borrow(|meter| meter.spend(operations as f64));
    if !METER.with_borrow(Meter::is_exhausted) {
        return Ok(());
    }
    let limit = limits::SYMBOLIC_WORK;
    Err(Error::limit(format!("the algebra with symbols needs more than {limit} operations"))
        .with_help("put numbers in the place of some symbols, or use `fpint eval --param`"))
}
