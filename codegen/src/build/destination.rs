//! Where a path that is to be written leads, once its links are followed.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// More links in a row than this are a loop.
const LINKS: usize = 40;

pub(super) enum Destination {
    /// A regular file or none yet, which can be replaced. This path is no link.
    File(PathBuf),
    /// A descriptor of this process, as by `/dev/stdout`. Its file belongs to whoever opened it.
    Descriptor(i32),
    /// A pipe, a device, or a descriptor of another process.
    Stream(PathBuf),
}

impl Destination {
    pub fn of(path: &Path) -> io::Result<Destination> {
        let mut path = path.to_owned();
        for _ in 0..LINKS {
            if let Some(descriptor) = descriptor(&path) {
                return Ok(descriptor);
            }
            match fs::symlink_metadata(&path) {
                Ok(found) if found.is_symlink() => path = folder(&path).join(fs::read_link(&path)?),
                Ok(found) if !found.is_file() => return Ok(Destination::Stream(path)),
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
                _ => return Ok(Destination::File(path)),
            }
        }
        Err(io::Error::other("its links form a loop"))
    }

    /// Opens it to write after whatever is there.
    pub fn open_in_place(&self) -> io::Result<File> {
        match self {
            Destination::Descriptor(number) => duplicate(*number),
            Destination::File(path) | Destination::Stream(path) => {
                File::options().append(true).open(path)
            }
        }
    }
}

/// The folder that holds `path`.
pub(super) fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// An entry in a folder of descriptors looks like a link to the file, but is not one.
fn descriptor(path: &Path) -> Option<Destination> {
    let number = path.file_name()?.to_str()?.parse().ok()?;
    fs::symlink_metadata(path).ok()?;
    let folder = fs::canonicalize(folder(path)).ok().filter(|folder| folder.ends_with("fd"))?;
    let is_own = fs::canonicalize("/proc/self").is_ok_and(|own| folder.starts_with(own));
    if is_own || folder == Path::new("/dev/fd") {
        return Some(Destination::Descriptor(number));
    }
    folder.starts_with("/proc").then(|| Destination::Stream(path.into()))
}

/// A copy shares the position, so what the shell writes next comes after. Opening anew would not.
#[cfg(unix)]
fn duplicate(number: i32) -> io::Result<File> {
    // SAFETY: the system has just listed it as open, and it is borrowed only to be duplicated.
    unsafe { std::os::fd::BorrowedFd::borrow_raw(number) }.try_clone_to_owned().map(File::from)
}

#[cfg(not(unix))]
fn duplicate(_: i32) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}
