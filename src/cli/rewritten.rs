//! Writes a changed copy of an exchange file.

use std::io::Write;
use std::path::Path;

use flate2::write::GzEncoder;

use super::console::{Console, output_failure};
use crate::diagnostic::{Error, Result};
use crate::files::{Draft, refuse_to_replace};

/// `-` is standard output, and a name that ends in `.gz` or `.stpZ` is compressed.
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
    refuse_to_replace(path, inputs)?;
    let mut draft = Draft::new(path)?;
    let written =
        match path.extension().is_some_and(|own| own.eq_ignore_ascii_case("gz") || own.eq_ignore_ascii_case("stpz")) {
            true => {
                let mut packed = GzEncoder::new(&mut draft, flate2::Compression::default());
                packed.write_all(text).and_then(|()| packed.try_finish())
            }
            false => draft.write_all(text),
        };
    written.map_err(|cause| Error::io("write", path, &cause))?;
    draft.commit()?;
    console.say(&format!("Wrote {}: {summary}.", path.display()));
    Ok(())
}
