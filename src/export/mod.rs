//! Networks as files. Each format takes networks one at a time, so that a folder never has to fit in memory.

mod csv;
mod dims_xml;
mod graphml;
mod json;
pub(crate) mod neo4j;
#[cfg(feature = "view")]
mod obj;
mod pmi_xml;
mod rows;
#[cfg(test)]
mod schema;
mod turtle;
mod xml;

use std::io::{self, Write};
use std::path::Path;

pub(crate) use self::csv::CsvFolder;
pub(crate) use crate::network::joined;
pub(crate) use dims_xml::write_dims_xml;
pub(crate) use graphml::Graphml;
pub(crate) use json::Json;
#[cfg(feature = "view")]
pub(crate) use obj::write_obj;
pub(crate) use pmi_xml::write_pmi_xml;
pub(crate) use rows::{Style, guarded};
pub(crate) use turtle::Turtle;

use crate::diagnostic::Result;
use crate::network::Network;

/// A format that is one stream of bytes.
pub(crate) trait Stream {
    fn start(&mut self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    fn add(&mut self, network: &Network, out: &mut dyn Write) -> io::Result<()>;

    fn finish(&mut self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}

impl Network {
    /// Writes `nodes/<Label>.csv` and `relationships/<TYPE>.csv` into a folder, as `stepgraph build` does.
    pub fn write_csv(&self, folder: impl AsRef<Path>) -> Result<()> {
        let mut folder = CsvFolder::create(folder.as_ref(), Style::Guarded)?;
        folder.add(self)?;
        folder.commit()
    }

    /// Writes every node and relationship, as `stepgraph export --as json` does.
    pub fn write_json(&self, mut out: impl Write) -> io::Result<()> {
        let mut json = Json::default();
        json.start(&mut out)?;
        json.add(self, &mut out)?;
        json.finish(&mut out)
    }
}
