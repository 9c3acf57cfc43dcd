//! The meter that stops runaway algebra. Sizes in several variables cannot be foreseen, so each
//! product is paid for before it is formed. The count is of operations, not of time: an input is
//! accepted or refused alike on every machine.

use std::cell::Cell;

use crate::{Error, Result, limits};

thread_local! {
    static SPENT: Cell<u64> = const { Cell::new(0) };
}

/// Opens the account of one request.
pub(crate) fn start() {
    SPENT.set(0);
}

/// Pays for `operations` on terms.
pub(crate) fn spend(operations: usize) -> Result<()> {
    SPENT.set(SPENT.get().saturating_add(operations as u64));
    if SPENT.get() <= limits::SYMBOLIC_WORK {
        return Ok(());
    }
    let limit = limits::SYMBOLIC_WORK;
    Err(Error::limit(format!("the algebra with symbols needs more than {limit} operations"))
        .with_help("put numbers in the place of some symbols, or use `fpint eval --param`"))
}
