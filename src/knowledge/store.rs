//! Changing an index on disk: one writer at a time, and whole or not at all.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use super::{Entry, Index, write};
use crate::diagnostic::{Error, ErrorKind, Place, Result};
use crate::files::{Draft, folder_of};

/// Held from before an index is read until it is written, so that a second writer starts from the first one's result.
pub(crate) struct Lock(#[expect(dead_code, reason = "closing the file releases the lock")] File);

impl Lock {
    /// Saving replaces the index's file, so it is its folder that is locked. Where folders cannot be, a file beside it is.
    pub fn on(index: &Path) -> Result<Self> {
        let real = std::fs::canonicalize(index).unwrap_or(index.into());
        let locked = |file: File| file.lock().map(|()| Self(file));
        let beside = |_| File::create(folder_of(&real).join(".stepgraph.lock")).and_then(locked);
        File::open(folder_of(&real)).and_then(locked).or_else(beside).map_err(|cause| Error::io("lock", index, &cause))
    }
}

impl Index {
    /// An index with no entries, which is not on disk yet.
    pub fn blank(path: &Path, model_name: &str, model_path: &str) -> Result<Self> {
        Self::parse(path, write::blank(model_name, model_path).as_bytes())
    }

    /// Writes the index with these entries to a path, in the encoding that it had.
    pub fn save(&self, _held: &Lock, path: &Path, entries: &[Entry], model_path: Option<&str>) -> Result<()> {
        let bytes = self.saved_as.encode(&self.rewritten(entries, model_path));
        // A person's reasons cannot be made again, so nothing is written that does not read back as it was meant.
        let gist = |entries: &[Entry]| -> Vec<_> {
            let mut all: Vec<_> = entries
                .iter()
                .flat_map(|entry| {
                    entry.items.iter().map(|item| (entry.item.clone(), item.text.clone(), item.documents.clone()))
                })
                .collect();
            all.sort();
            all
        };
        if !Self::parse(path, &bytes).is_ok_and(|read| gist(&read.entries) == gist(entries)) {
            return Err(Error::new(
                ErrorKind::Format,
                Place::path(path),
                "the text has characters that XML cannot hold; the index is unchanged",
            ));
        }
        let mut draft = Draft::new(path)?;
        draft.write_all(&bytes).and_then(|()| draft.sync()).map_err(|cause| Error::io("write", path, &cause))?;
        draft.commit()
    }
}
