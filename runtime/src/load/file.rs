//! Hands a file to the dynamic loader, around two of its habits: it answers a path that it has
//! loaded before with the old library, and it crashes on a file that is cut short.

use std::error::Error as _;
use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::{Error, ErrorKind};

pub(super) fn open(path: &Path) -> Result<libloading::Library, Error> {
    let unloadable = |why: &str| Error::loading(ErrorKind::Unloadable, path, why);
    let unreadable = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => {
            Error::loading(ErrorKind::NotFound, path, "no such file; `fpint build` makes one")
        }
        _ => unloadable(&error.to_string()),
    };
    let full = fs::canonicalize(path).map_err(unreadable)?;
    let metadata = fs::metadata(&full).map_err(unreadable)?;
    if !metadata.is_file() {
        return Err(unloadable("it is not a file"));
    }
    let mut start = Vec::new();
    File::open(&full).and_then(|file| file.take(64).read_to_end(&mut start)).map_err(unreadable)?;
    if elf_length(&start).is_some_and(|length| length > metadata.len()) {
        return Err(unloadable("the file is cut short"));
    }
    let spelling = own_spelling(&full, &metadata);
    // SAFETY: this runs the library's initialisers and, later, its finalisers. An evaluator's only
    // check the CPU; `Library::open` tells callers that any other file is run as a program is.
    unsafe { libloading::Library::new(&spelling) }.map_err(|error| {
        let why = error.source().map_or_else(|| error.to_string(), ToString::to_string);
        let why = why.trim_start_matches(&format!("{}: ", spelling.display()));
        unloadable(&format!("it is not a shared library for this machine ({why})"))
    })
}

/// The length that a 64-bit ELF file of this machine's byte order must have, by its header: the
/// table of sections comes last.
fn elf_length(start: &[u8]) -> Option<u64> {
    let header: &[u8; 64] = start.try_into().ok()?;
    let order = if cfg!(target_endian = "little") { 1 } else { 2 };
    if !header.starts_with(&[0x7f, b'E', b'L', b'F', 2, order]) {
        return None;
    }
    let table = u64::from_ne_bytes(*header[40..].first_chunk()?);
    let short = |at: usize| u64::from(u16::from_ne_bytes([header[at], header[at + 1]]));
    Some(table.saturating_add(short(58) * short(60)))
}

/// A way to write `path` that belongs to the file now there: the bits of its inode number become
/// steps of `/.` and `//.`. No two files that are loaded at once share an inode.
#[cfg(unix)]
fn own_spelling(path: &Path, metadata: &Metadata) -> PathBuf {
    let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
        return path.into();
    };
    let mut spelling = folder.as_os_str().to_owned();
    let mut inode = std::os::unix::fs::MetadataExt::ino(metadata);
    while inode > 0 {
        spelling.push(if inode & 1 == 0 { "/." } else { "//." });
        inode >>= 1;
    }
    spelling.push("/");
    spelling.push(name);
    spelling.into()
}

/// Elsewhere a loaded library cannot be replaced.
#[cfg(not(unix))]
fn own_spelling(path: &Path, _: &Metadata) -> PathBuf {
    path.into()
}
