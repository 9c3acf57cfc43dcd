//! What `fpint eval --input` says on standard error as it runs: notes, and how far it has read.

use std::cell::Cell;
use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

use fpint_cli::sheet::Event;

use crate::output;

/// A reader that counts its bytes.
pub struct Counted<'a>(pub Box<dyn Read>, pub &'a Cell<u64>);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1.set(self.1.get() + count as u64))
    }
}

/// One line on a terminal, redrawn twice a second and wiped before anything else is said.
pub struct Progress {
    due: Option<Instant>,
    size: u64,
    width: usize,
}

impl Progress {
    /// For an input of `size` bytes, or 0 if that is not known.
    pub fn new(visible: bool, size: u64) -> Progress {
        Progress { due: visible.then(Progress::soon), size, width: 0 }
    }

    fn soon() -> Instant {
        Instant::now() + Duration::from_millis(500)
    }

    pub fn tell(&mut self, event: Event, bytes: u64) {
        let message = match event {
            Event::Note(note) => format!("note: {note}"),
            Event::Progress(rows) => {
                if self.due.is_some_and(|due| due <= Instant::now()) {
                    let share = (100 * bytes).checked_div(self.size);
                    let share = share.map(|percent| format!(", {percent}% read"));
                    self.draw(&format!("{rows} rows{}", share.unwrap_or_default()));
                    self.due = Some(Progress::soon());
                }
                return;
            }
        };
        self.draw("");
        output::note(message);
    }

    fn draw(&mut self, text: &str) {
        let width = std::mem::replace(&mut self.width, text.len());
        if width + text.len() > 0 {
            let _ = write!(io::stderr(), "{text:width$}\r");
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.draw("");
    }
}
