//! The drafts and new folders of this process, so that an interrupt can remove them.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

static LIST: Mutex<Vec<Weak<PathBuf>>> = Mutex::new(Vec::new());

/// A path stays on the list for as long as this lives.
pub(super) struct Listed(Arc<PathBuf>);

impl Listed {
    pub fn path(&self) -> &Path {
        &self.0
    }
}

/// An interrupt waits while this is held.
pub(crate) struct Held(MutexGuard<'static, Vec<Weak<PathBuf>>>);

pub(super) fn hold() -> Held {
    Held(LIST.lock().unwrap_or_else(PoisonError::into_inner))
}

impl Held {
    pub(super) fn add(&mut self, path: &Path) -> Listed {
        let listed = Listed(Arc::new(path.into()));
        if self.0.len() == self.0.capacity() {
            self.0.retain(|path| path.strong_count() > 0);
        }
        self.0.push(Arc::downgrade(&listed.0));
        listed
    }
}

/// Removes every draft, and each new folder that is then empty. Nothing is begun or put in place while the result lives.
#[cfg(unix)]
pub(crate) fn abandon() -> Held {
    let held = hold();
    for path in held.0.iter().rev().filter_map(Weak::upgrade) {
        _ = std::fs::remove_file(&*path).or_else(|_| std::fs::remove_dir(&*path));
    }
    held
}
