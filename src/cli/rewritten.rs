//! Writes a changed copy of an exchange file.

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

use flate2::write::GzEncoder;
use sha2::{Digest, Sha256};

use super::console::{Console, output_failure};
use crate::diagnostic::{Error, Result};
use crate::files::{Draft, refuse_to_replace};

/// A name that ends in `.gz` or `.stpZ` is compressed. Also gives the file's hash.
pub(super) fn draft_rewritten(path: &Path, inputs: &[&Path], text: &[u8]) -> Result<(Draft, String)> {
    refuse_to_replace(path, inputs)?;
    let mut draft = Draft::new(path)?;
    let mut write = || {
        let mut bytes = Cow::from(text);
        let is_packed = text.starts_with(b"\x1F\x8B") || text.starts_with(b"PK");
        if !is_packed
            && path.extension().is_some_and(|own| own.eq_ignore_ascii_case("gz") || own.eq_ignore_ascii_case("stpz"))
        {
            let mut packed = GzEncoder::new(Vec::new(), flate2::Compression::default());
            packed.write_all(text)?;
            bytes = packed.finish()?.into();
        }
        draft.write_all(&bytes).map(|()| crate::number::hex(&Sha256::digest(&bytes)))
    };
    let hash = write().map_err(|cause| Error::io("write", path, &cause))?;
    Ok((draft, hash))
}

/// `-` is standard output.
pub(super) fn write_rewritten(
    console: &mut Console,
    path: &Path,
    inputs: &[&Path],
    text: &[u8],
    summary: &str,
) -> Result<()> {
    if path == "-" {
        console.say(summary);
        return console.out.write_all(text).map_err(output_failure);
    }
    draft_rewritten(path, inputs, text)?.0.commit()?;
    console.say(&format!("Wrote {}: {summary}.", path.display()));
    Ok(())
}
