//! The two rules for the file system: files are written whole or not at all, and a path found inside a file
//! is followed only below that file's folder.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Component, Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

use crate::diagnostic::{Error, ErrorKind, Place, Result};

const BUFFER_BYTES: usize = 1 << 16;

/// The folder that a file is in; `.` for a bare name.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A text file as editors save it: in UTF-8, or with a byte-order mark.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    text_of(path, &fs::read(path).map_err(|cause| Error::io("read", path, &cause))?)
}

pub(crate) fn text_of(path: &Path, bytes: &[u8]) -> Result<String> {
    match encoding_rs::UTF_8.decode(bytes) {
        (text, _, false) => Ok(text.into()),
        (text, ..) => {
            let line = text.split('\u{FFFD}').next().map(|before| before.matches('\n').count() as u64 + 1);
            Err(Error::new(ErrorKind::Format, Place { line, ..Place::path(path) }, "this is not UTF-8: save it so"))
        }
    }
}

/// A slip of the hand must not replace a file that was read.
pub(crate) fn refuse_to_replace(target: &Path, inputs: &[&Path]) -> Result<()> {
    let real = fs::canonicalize(target).ok();
    match real.is_some() && inputs.iter().any(|input| fs::canonicalize(input).ok() == real) {
        true => Err(Error::new(ErrorKind::Usage, Place::path(target), "this is an input: name another file to write")),
        false => Ok(()),
    }
}

/// A file being written beside its target. Dropping it removes it, and leaves the target as it was.
pub(crate) struct Draft {
    target: PathBuf,
    file: BufWriter<NamedTempFile>,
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
            let file = tempfile::Builder::new().prefix(".stepgraph-").make_in(folder_of(&target), open)?;
            if let Some(existing) = existing {
                file.as_file().set_permissions(existing.permissions())?;
            }
            Ok(Self { target, file: BufWriter::with_capacity(BUFFER_BYTES, file) })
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
    let close = |Draft { target, file }| match file.into_inner() {
        Ok(file) => Ok((file.into_temp_path(), target)),
        Err(cause) => Err(Error::io("write", &target, cause.error())),
    };
    let closed: Vec<(TempPath, PathBuf)> = drafts.into_iter().map(close).collect::<Result<_>>()?;
    closed.into_iter().try_for_each(|(draft, target)| {
        draft.persist(&target).map_err(|cause| Error::io("write", &target, &cause.error))
    })
}

/// Where a path written inside a file leads.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Followed {
    Found(PathBuf),
    Missing,
    /// A link, or a path outside the allowed folders. Nothing there was looked at.
    Outside,
}

/// Follows a path that a file in `folder` gives, if it stays below that folder or one of `allowed`.
pub(crate) fn follow(written: &str, folder: &Path, allowed: &[PathBuf]) -> Followed {
    let written = written.replace('\\', "/");
    let is_foreign = written.contains("://") || !cfg!(windows) && written.as_bytes().get(1) == Some(&b':');
    let roots: Vec<PathBuf> =
        [folder].into_iter().chain(allowed.iter().map(PathBuf::as_path)).flat_map(fs::canonicalize).collect();
    let is_allowed = |path: &Path| roots.iter().any(|root| path.starts_with(root));
    let Ok(mut path) = fs::canonicalize(folder) else { return Followed::Outside };
    for component in Path::new(&written).components() {
        match component {
            Component::ParentDir => _ = path.pop(),
            other => path.push(other),
        }
    }
    if is_foreign || !is_allowed(&path) {
        return Followed::Outside;
    }
    match fs::canonicalize(&path) {
        Ok(real) if is_allowed(&real) => Followed::Found(real),
        Ok(_) => Followed::Outside,
        Err(_) => Followed::Missing,
    }
}
