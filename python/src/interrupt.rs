//! Long work that Ctrl-C can end. Python runs its signal handlers only when asked, and only in its
//! main thread.

use std::cell::Cell;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use crate::failure::{guarded, raised};

/// How often signals are looked for. Each look takes the GIL, which a busy thread keeps for 5 ms.
const PATIENCE: Duration = Duration::from_millis(100);

/// The algebra recurses over expressions, and the caller's thread may have a small stack.
const STACK_BYTES: usize = 32 << 20;

fn look_for_signals() -> PyResult<()> {
    Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()))
}

/// Does `work` on a thread of its own. If a signal handler raises, that thread is told to stop and
/// is not waited for, since one operation of GMP can take seconds.
pub fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> fpint_core::Result<T> + Send + 'static,
) -> PyResult<T> {
    let (sender, receiver) = mpsc::channel();
    let abandoned = Arc::new(AtomicBool::new(false));
    let flag = Arc::clone(&abandoned);
    let worker = std::thread::Builder::new().name("fpint".into()).stack_size(STACK_BYTES);
    let worker = worker.spawn(move || {
        fpint_core::budget::abandon_when(flag);
        drop(sender.send(work()));
    })?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(PATIENCE) {
                Err(RecvTimeoutError::Timeout) => {
                    look_for_signals().inspect_err(|_| abandoned.store(true, Relaxed))?;
                }
                answer => {
                    // The worker has answered or has panicked, so it is about to end.
                    return guarded(|| match worker.join() {
                        Ok(()) => answer.expect("a worker that ends has answered").map_err(raised),
                        Err(panic) => std::panic::resume_unwind(panic),
                    });
                }
            }
        }
    })
}

/// Looks for signals now and then, during a loop that does not hold the GIL.
#[derive(Default)]
pub struct Pulse {
    looked: Cell<Option<Instant>>,
}

impl Pulse {
    /// The first block has so many items, and none has more than the second.
    const BLOCKS: [usize; 2] = [16, 1024];

    pub fn beat(&self) -> PyResult<()> {
        let now = Instant::now();
        match self.looked.get() {
            Some(then) if now - then < PATIENCE => return Ok(()),
            Some(_) => look_for_signals()?,
            None => {}
        }
        self.looked.set(Some(now));
        Ok(())
    }

    /// Gives `work` all of `range` in blocks, which grow while they are quick: an integral may take
    /// ten nanoseconds or a tenth of a second.
    pub fn in_blocks(
        &self,
        range: Range<usize>,
        mut work: impl FnMut(Range<usize>) -> PyResult<()>,
    ) -> PyResult<()> {
        let (mut start, mut size) = (range.start, Self::BLOCKS[0]);
        while range.end - start > size {
            let began = Instant::now();
            work(start..start + size)?;
            start += size;
            let is_quick = began.elapsed() < PATIENCE / 32;
            size = if is_quick { (4 * size).min(Self::BLOCKS[1]) } else { size.div_ceil(2) };
            self.beat()?;
        }
        work(start..range.end)
    }
}
