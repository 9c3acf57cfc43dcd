//! Temporary files and folders. Each removes itself when dropped; a signal drops nothing, so those
//! that exist are also listed, for a program to remove as it dies.

use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, io};

static LIVE: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn live() -> MutexGuard<'static, Vec<PathBuf>> {
    LIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// One of tempfile's files or folders, on the list.
#[derive(Debug)]
pub(super) struct Temporary<T> {
    inner: T,
    // Last, so that it is dropped once the file has gone.
    _entry: Entry,
}

#[derive(Debug)]
struct Entry(PathBuf);

impl Drop for Entry {
    fn drop(&mut self) {
        live().retain(|path| *path != self.0);
    }
}

impl<T: AsRef<Path>> Temporary<T> {
    pub fn new(create: impl FnOnce() -> io::Result<T>) -> io::Result<Self> {
        let mut live = live();
        let inner = create()?;
        let path = inner.as_ref().to_owned();
        live.push(path.clone());
        Ok(Temporary { inner, _entry: Entry(path) })
    }

    /// Hands it to `last`, which renames or drops it.
    pub fn end<R>(self, last: impl FnOnce(T) -> R) -> R {
        last(self.inner)
    }
}

impl<T> Deref for Temporary<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.inner
    }
}

/// Removes every temporary file and folder, then calls `die`. Until that returns, a thread that
/// makes or drops one waits.
pub fn remove_temporaries(die: impl FnOnce()) {
    let live = live();
    for path in live.iter() {
        let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
    }
    die();
}
