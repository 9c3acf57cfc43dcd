//! Removes temporary files when a signal, such as that of Ctrl-C, ends the command.

/// Starts to watch for such signals. This takes a thread, which slows the allocator a little, so it
/// is left until files are about to be made.
pub fn watch() {
    #[cfg(unix)]
    {
        static STARTED: std::sync::Once = std::sync::Once::new();
        STARTED.call_once(unix::start);
    }
}

#[cfg(unix)]
mod unix {
    use std::sync::mpsc;

    use fpint_codegen::file::remove_temporaries;
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    pub fn start() {
        let (ready, wait) = mpsc::channel::<()>();
        // The thread itself takes the signals, so that they still kill if it cannot start.
        let _ = std::thread::Builder::new().spawn(move || {
            let fatal = [SIGINT, SIGTERM, SIGHUP, SIGQUIT].into_iter().filter(|&s| !is_ignored(s));
            let signals = Signals::new(fatal);
            drop(ready);
            if let Some(signal) = signals.ok().and_then(|mut signals| signals.forever().next()) {
                remove_temporaries(|| drop(emulate_default_handler(signal)));
            }
        });
        let _ = wait.recv();
    }

    /// As under `nohup`, or in a script's background job.
    fn is_ignored(signal: libc::c_int) -> bool {
        // SAFETY: zeros are a valid `sigaction`, and with no new action the call only reads.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action) == 0
                && action.sa_sigaction == libc::SIG_IGN
        }
    }
}
