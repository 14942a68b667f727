//! Files and folders that appear whole or not at all.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::folder_of;
use super::unfinished::{self, Listed};
use crate::diagnostic::{Error, Result};

const BUFFER_BYTES: usize = 1 << 16;

/// A file being written beside its target. Dropping it removes it, and leaves the target as it was.
pub(crate) struct Draft {
    target: PathBuf,
    file: BufWriter<NamedTempFile>,
    listed: Listed,
}

impl Draft {
    pub fn new(target: &Path) -> Result<Self> {
        let create = || {
            // Through a link, it is the linked file that is replaced.
            let target = if target.is_symlink() { fs::canonicalize(target)? } else { target.to_owned() };
            let existing = fs::metadata(&target).ok();
            match &existing {
                Some(existing) if existing.is_dir() => return Err(io::Error::other("it is a folder")),
                Some(existing) if !existing.is_file() => return Err(io::Error::other("it is not a regular file")),
                Some(existing) if existing.permissions().readonly() => return Err(io::Error::other("it is read-only")),
                _ => {}
            }
            let open = |path: &Path| fs::OpenOptions::new().write(true).create_new(true).open(path);
            let mut list = unfinished::hold();
            let file = tempfile::Builder::new().prefix(".stepgraph-").make_in(folder_of(&target), open)?;
            if let Some(existing) = existing {
                file.as_file().set_permissions(existing.permissions())?;
            }
            Ok(Self { target, listed: list.add(file.path()), file: BufWriter::with_capacity(BUFFER_BYTES, file) })
        };
        create().map_err(|cause| Error::io("write", target, &cause))
    }

    pub fn target(&self) -> &Path {
        &self.target
    }

    /// Waits until the bytes are on the disk, for a file that could not be made again.
    pub fn sync(&mut self) -> io::Result<()> {
        self.file.flush()?;
        self.file.get_ref().as_file().sync_all()
    }

    pub fn commit(self) -> Result<()> {
        commit_all(vec![self])
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// Puts drafts in place. Every byte of every draft is written before the first target is replaced.
pub(crate) fn commit_all(drafts: Vec<Draft>) -> Result<()> {
    let close = |Draft { target, file, listed }| match file.into_inner() {
        Ok(file) => Ok((file.into_temp_path(), target, listed)),
        Err(cause) => Err(Error::io("write", &target, cause.error())),
    };
    let closed: Vec<_> = drafts.into_iter().map(close).collect::<Result<_>>()?;
    let _interrupts_wait = unfinished::hold();
    closed.into_iter().try_for_each(|(draft, target, _listed)| {
        draft.persist(&target).map_err(|cause| Error::io("write", &target, &cause.error))
    })
}

/// Folders that were made for drafts. Unless they are kept, they go again when this is dropped, if they are empty.
#[derive(Default)]
pub(crate) struct NewFolders(Vec<Listed>);

impl NewFolders {
    pub fn make(&mut self, folder: &Path) -> Result<()> {
        let mut list = unfinished::hold();
        let missing: Vec<_> =
            folder.ancestors().take_while(|above| !above.as_os_str().is_empty() && !above.exists()).collect();
        self.0.extend(missing.into_iter().rev().map(|folder| list.add(folder)));
        fs::create_dir_all(folder).map_err(|cause| Error::io("make the folder", folder, &cause))
    }

    pub fn keep(&mut self) {
        self.0.clear();
    }
}

impl Drop for NewFolders {
    fn drop(&mut self) {
        self.0.iter().rev().for_each(|folder| _ = fs::remove_dir(folder.path()));
    }
}
