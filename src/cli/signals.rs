//! Ctrl-C and `kill` end the process as usual, but remove its drafts first.

use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

pub(super) fn watch() {
    let (ready, wait) = std::sync::mpsc::channel();
    let watcher = move || {
        let Ok(mut signals) = Signals::new([SIGINT, SIGTERM, SIGXFSZ]) else { return };
        _ = ready.send(());
        // Once its signal is caught, a write past the size limit fails as one on a full disk does.
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            let _held = crate::files::abandon();
            _ = emulate_default_handler(signal);
        }
    };
    // Without the thread, signals keep their usual effect.
    _ = std::thread::Builder::new().spawn(watcher);
    _ = wait.recv();
}
