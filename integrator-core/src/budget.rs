//! The meter that stops runaway work. It counts operations, not time, so an input is accepted or
//! refused alike on every machine. Each user has its own unit, and its limit in
//! [`limits`](crate::limits).

use std::cell::{Cell, OnceCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::Relaxed};

static PERCENT: AtomicU8 = AtomicU8::new(0);

/// How much of its limit the latest work in this process has used, for a display of progress.
pub fn percent_spent() -> u8 {
    PERCENT.load(Relaxed)
}

thread_local!(static ABANDONED: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() });

/// Makes this thread unwind, with no message, soon after another sets `flag`. An error would not do:
/// many stages answer one by trying another method.
pub fn abandon_when(flag: Arc<AtomicBool>) {
    ABANDONED.with(|cell| drop(cell.set(flag)));
}

/// Every loop that can take long calls this, most of them through a meter.
pub(crate) fn stop_if_abandoned() {
    if ABANDONED.try_with(|cell| cell.get().is_some_and(|flag| flag.load(Relaxed))) == Ok(true) {
        std::panic::resume_unwind(Box::new(()));
    }
}

#[derive(Debug)]
pub(crate) struct Meter {
    limit: f64,
    spent: Cell<f64>,
    rehearsing: Cell<bool>,
}

impl Meter {
    pub const fn new(limit: u64) -> Meter {
        Meter { limit: limit as f64, spent: Cell::new(0.0), rehearsing: Cell::new(false) }
    }

    pub fn spend(&self, work: f64) {
        stop_if_abandoned();
        self.spent.set(self.spent() + work);
        let percent = (100.0 * self.share_spent()).min(100.0) as u8;
        if !self.is_rehearsing() && percent != percent_spent() {
            PERCENT.store(percent, Relaxed);
        }
    }

    /// What is spent, less this `share` of the limit.
    pub fn spent_beyond(&self, share: f64) -> f64 {
        (self.spent() - share * self.limit).max(0.0)
    }

    pub fn spent(&self) -> f64 {
        self.spent.get()
    }

    pub fn share_spent(&self) -> f64 {
        self.spent() / self.limit
    }

    /// Whether `work` more would stay within the limit.
    pub fn affords(&self, work: f64) -> bool {
        self.spent() + work <= self.limit
    }

    pub fn is_exhausted(&self) -> bool {
        !self.affords(0.0)
    }

    /// Does `work` off the account, as if this `share` of the limit were left. Returns its result
    /// and the share that it took.
    pub fn rehearse<T>(&self, share: f64, work: impl FnOnce() -> T) -> (T, f64) {
        let spent = self.spent.replace((1.0 - share) * self.limit);
        let rehearsing = self.rehearsing.replace(true);
        let outcome = (work(), self.share_spent() - (1.0 - share));
        self.spent.set(spent);
        self.rehearsing.set(rehearsing);
        outcome
    }

    pub fn is_rehearsing(&self) -> bool {
        self.rehearsing.get()
    }
}
