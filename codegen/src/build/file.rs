//! Output files that are whole or absent. Bytes go to a hidden file beside the target, which takes
//! the target's place by one rename, or is removed if anything fails first.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};

use fpint_core::{Error, Result};

/// A file being written. Dropping it before [`finish`](Self::finish) leaves the target as it was.
#[derive(Debug)]
pub struct OutputFile {
    file: File,
    /// The path as the user gave it.
    path: PathBuf,
    /// The hidden file and what it will replace; none for a device or a pipe, written in place.
    staged: Option<(PathBuf, PathBuf)>,
}

impl OutputFile {
    /// Starts the file that is to stand at `path`.
    pub fn create(path: &Path) -> Result<OutputFile> {
        Self::open(path).map_err(|error| cannot_write(path, &error))
    }

    fn open(path: &Path) -> io::Result<OutputFile> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|found| !found.is_file()) {
            return Ok(OutputFile { file: File::create(path)?, path: path.into(), staged: None });
        }
        // Through a symbolic link it is the file that is replaced, not the link.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let hidden = target.with_file_name(format!(".{}.tmp", unique_name()));
        let file = File::create_new(&hidden)?;
        let output = OutputFile { file, path: path.into(), staged: Some((hidden, target)) };
        if let Some(existing) = existing {
            output.file.set_permissions(existing.permissions())?;
        }
        Ok(output)
    }

    /// Puts the file in its place.
    pub fn finish(mut self) -> Result<()> {
        if let Some((hidden, target)) = &self.staged {
            // Some file systems report a full disk only when the data is flushed.
            let placed = self.file.sync_data().and_then(|()| fs::rename(hidden, target));
            placed.map_err(|error| cannot_write(&self.path, &error))?;
            self.staged = None;
        }
        Ok(())
    }

    /// Writes `bytes`, with an error that names the file.
    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.file.write_all(bytes).map_err(|error| cannot_write(&self.path, &error))
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Drop for OutputFile {
    fn drop(&mut self) {
        if let Some((hidden, _)) = &self.staged {
            let _ = fs::remove_file(hidden);
        }
    }
}

/// Writes all the files, and replaces none until all are written. One that already holds its
/// bytes is left alone, so that build tools see no change.
pub fn write_files(files: &[(&Path, &[u8])]) -> Result<()> {
    let mut written = Vec::new();
    for (index, &(path, bytes)) in files.iter().enumerate() {
        let full = |path| std::path::absolute(path).ok();
        if files[..index].iter().any(|&(other, _)| full(other) == full(path)) {
            return Err(Error::input(format!("two outputs would both be {}", path.display())));
        }
        let same_size = |found: fs::Metadata| found.is_file() && found.len() == bytes.len() as u64;
        if fs::metadata(path).is_ok_and(same_size) && fs::read(path).is_ok_and(|old| old == bytes) {
            continue;
        }
        let mut file = OutputFile::create(path)?;
        file.put(bytes)?;
        written.push(file);
    }
    written.into_iter().try_for_each(OutputFile::finish)
}

/// A file name that no other thread or process is using.
pub(crate) fn unique_name() -> String {
    static COUNT: AtomicU32 = AtomicU32::new(0);
    let nanos = std::time::UNIX_EPOCH.elapsed().map_or(0, |time| time.subsec_nanos());
    format!("fpint-{}-{}-{nanos}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed))
}

/// The error for a failed write to `path`.
pub fn cannot_write(path: &Path, error: &io::Error) -> Error {
    let failure = Error::system(format!("cannot write {}: {error}", path.display()));
    match error.kind() {
        io::ErrorKind::NotFound => failure.with_help("create its folder first"),
        io::ErrorKind::IsADirectory => failure.with_help("name a file inside that folder"),
        _ => failure,
    }
}
