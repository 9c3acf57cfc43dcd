//! What the command shows on a terminal while it works: for how long, or how far it has read.

use std::cell::Cell;
use std::io::{self, IsTerminal, Read, Write};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};

use crate::sheet::Event;

use super::output;

/// Work that takes less than this shows nothing.
const QUIET: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(500);

/// The one line of progress, which is wiped before anything else is said.
struct Line {
    width: usize,
    /// When the work that the line follows began.
    since: Option<Instant>,
}

fn line() -> MutexGuard<'static, Line> {
    static LINE: Mutex<Line> = Mutex::new(Line { width: 0, since: None });
    LINE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Line {
    fn draw(&mut self, text: &str) {
        let width = std::mem::replace(&mut self.width, text.len());
        if width + text.len() > 0 {
            let _ = write!(io::stderr(), "{text:width$}\r");
        }
    }
}

/// From now until [`stop`], shows on a terminal the time taken and the share of a limit on work.
pub fn start() {
    static CLOCK: Once = Once::new();
    if !io::stderr().is_terminal() {
        return;
    }
    line().since = Some(Instant::now());
    let tick = || loop {
        std::thread::sleep(REDRAW);
        let mut line = line();
        if let Some(time) = line.since.map(|since| since.elapsed()).filter(|time| *time >= QUIET) {
            let share = match fpint_core::budget::percent_spent() {
                0 => String::new(),
                percent => format!(", {percent}% of the limit on work"),
            };
            line.draw(&format!("working: {} s{share}", time.as_secs()));
        }
    };
    // Without a thread there is only no progress to see.
    CLOCK.call_once(|| drop(std::thread::Builder::new().spawn(tick)));
}

pub fn stop() {
    let mut line = line();
    line.since = None;
    line.draw("");
}

/// Keeps the line out of the way of what `print` writes.
pub fn hidden(print: impl FnOnce()) {
    let mut line = line();
    line.draw("");
    print();
}

/// A reader that counts its bytes.
pub struct Counted<'a>(pub Box<dyn Read>, pub &'a Cell<u64>);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1.set(self.1.get() + count as u64))
    }
}

/// The notes on a table of limits, and how far it has been read.
pub struct Progress {
    due: Option<Instant>,
    size: u64,
}

impl Progress {
    /// For an input of `size` bytes, or 0 if that is not known.
    pub fn new(visible: bool, size: u64) -> Progress {
        Progress { due: visible.then(Progress::soon), size }
    }

    fn soon() -> Instant {
        Instant::now() + REDRAW
    }

    pub fn tell(&mut self, event: Event, bytes: u64) {
        match event {
            Event::Note(note) => output::note(format_args!("note: {note}")),
            Event::Progress(rows) if self.due.is_some_and(|due| due <= Instant::now()) => {
                let share = (100 * bytes).checked_div(self.size);
                let share = share.map(|percent| format!(", {percent}% read"));
                line().draw(&format!("{rows} rows{}", share.unwrap_or_default()));
                self.due = Some(Progress::soon());
            }
            Event::Progress(_) => {}
        }
    }
}
