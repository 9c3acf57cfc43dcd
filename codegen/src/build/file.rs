//! Output files that are whole or absent. Bytes go to a hidden file beside the target, which takes
//! the target's place by one rename, or is removed if anything fails first. Links are followed and
//! kept; pipes, devices and open descriptors are written in place.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use fpint_core::{Error, Result};
use tempfile::TempPath;

use super::destination::{Destination, folder};
use super::temporary::Temporary;
pub use super::temporary::remove_temporaries;

const CLOSED_PIPE: &str = "the output is incomplete: its reader closed the pipe";

/// A file being written. Dropping it before [`finish`](Self::finish) leaves the target as it was.
#[derive(Debug)]
pub struct OutputFile {
    file: File,
    /// The path as the user gave it.
    path: PathBuf,
    /// The hidden file and what it will replace; none for what is written in place.
    staged: Option<(Temporary<TempPath>, PathBuf)>,
}

impl OutputFile {
    /// Starts the file that is to stand at `path`.
    pub fn create(path: &Path) -> Result<OutputFile> {
        Self::open(path).map_err(|error| cannot_write(path, &error))
    }

    fn open(path: &Path) -> io::Result<OutputFile> {
        let target = match Destination::of(path)? {
            Destination::File(target) => target,
            other => {
                let file = other.open_in_place()?;
                return Ok(OutputFile { file, path: path.into(), staged: None });
            }
        };
        let mut opened = None;
        let hidden = Temporary::new(|| {
            // Made here, so that it has the usual permissions and errors do not name it.
            let mut names = tempfile::Builder::new();
            names.prefix(".fpint-").suffix(".tmp");
            let (file, hidden) =
                names.make_in(folder(&target), |name| File::create_new(name))?.into_parts();
            opened = Some(file);
            Ok(hidden)
        })?;
        let file = opened.expect("it was opened as it was made");
        if let Ok(existing) = fs::metadata(&target) {
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                // Only root can give a file away.
                let _ = fchown(&file, Some(existing.uid()), Some(existing.gid()));
            }
            file.set_permissions(existing.permissions())?;
        }
        Ok(OutputFile { file, path: path.into(), staged: Some((hidden, target)) })
    }

    /// Puts the file in its place.
    pub fn finish(self) -> Result<()> {
        let OutputFile { file, path, staged: Some((hidden, target)) } = self else { return Ok(()) };
        // Some file systems report a full disk only when the data is flushed.
        let placed = file.sync_data().and_then(|()| hidden.end(|file| Ok(file.persist(target)?)));
        placed.map_err(|error| cannot_write(&path, &error))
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

/// The regular file that writing to `path` makes or replaces; none if it is written in place.
pub fn replaced_file(path: &Path) -> Option<PathBuf> {
    let Ok(Destination::File(target)) = Destination::of(path) else { return None };
    let full = fs::canonicalize(folder(&target)).ok().zip(target.file_name());
    Some(full.map_or(target.clone(), |(folder, name)| folder.join(name)))
}

/// Writes all the files, and replaces none until all are written. One that already holds its
/// bytes is left alone, so that build tools see no change.
pub fn write_files(files: &[(&Path, &[u8])]) -> Result<()> {
    let (mut targets, mut opened) = (Vec::new(), Vec::new());
    for &(path, bytes) in files {
        if let Some(target) = replaced_file(path) {
            if targets.contains(&target) {
                return Err(Error::input(format!("two outputs would both be {}", path.display())));
            }
            targets.push(target);
            let same_size = fs::metadata(path).is_ok_and(|found| found.len() == bytes.len() as u64);
            if same_size && fs::read(path).is_ok_and(|old| old == bytes) {
                continue;
            }
        }
        opened.push((OutputFile::create(path)?, bytes));
    }
    opened.iter_mut().try_for_each(|(file, bytes)| file.put(bytes))?;
    opened.into_iter().try_for_each(|(file, _)| file.finish())
}

/// The error for a failed write to `path`.
pub fn cannot_write(path: &Path, error: &io::Error) -> Error {
    let failure = Error::system(format!("cannot write {}: {error}", path.display()));
    match error.kind() {
        io::ErrorKind::NotFound => failure.with_help("create its folder first"),
        io::ErrorKind::IsADirectory => failure.with_help("name a file inside that folder"),
        io::ErrorKind::BrokenPipe => Error::system(CLOSED_PIPE),
        _ => failure,
    }
}

/// Whether `error` says only that a reader has had enough, as `head` does.
pub fn is_closed_pipe(error: &Error) -> bool {
    error.message() == CLOSED_PIPE
}
