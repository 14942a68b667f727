//! `stepgraph export`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::Status;
use super::console::{Console, output_failure};
use super::reading::{Extras, Reading};
use crate::diagnostic::{Error, Result};
use crate::export::{CsvFolder, Graphml, Json, Stream, Turtle, write_dims_xml, write_pmi_xml};
use crate::files::{Draft, NewFolders, folder_of};
use crate::network::Network;

/// Write the network in another format
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  stepgraph export part.stp --as json\n  stepgraph export parts/ --as graphml -o parts.graphml"
)]
pub(super) struct Args {
    /// STEP files, folders to search, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,

    /// The format to write
    #[arg(long = "as", value_enum, value_name = "FORMAT", ignore_case = true)]
    format: Format,

    /// The file to write, or the folder for a format with one file for each model [default: standard output]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,

    #[command(flatten)]
    reading: Reading,

    #[command(flatten)]
    extras: Extras,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// Nodes and relationships with all their properties
    Json,
    /// The same for Gephi, yEd, Cytoscape and NetworkX
    Graphml,
    /// A folder for neo4j-admin and LOAD CSV, with their scripts
    Neo4jCsv,
    /// RDF, in the terms of schema/ontology.ttl
    Turtle,
    /// Each requirement by class, with the coordinates of its geometry
    PmiXml,
    /// Each face with the dimensions of its edges
    DimsXml,
    /// Triangles, with a group for each face
    #[cfg(feature = "view")]
    Obj,
}

type WriteModel = fn(&Network, &mut dyn Write) -> io::Result<()>;

/// A format whose document holds one model.
struct Document(WriteModel);

impl Stream for Document {
    fn add(&mut self, network: &Network, out: &mut dyn Write) -> io::Result<()> {
        self.0(network, out)
    }
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        match self.format {
            Format::Json => self.stream(console, Json::default()),
            Format::Graphml => self.stream(console, Graphml),
            Format::Neo4jCsv => self.neo4j_csv(console),
            Format::Turtle => self.stream(console, Turtle::default()),
            Format::DimsXml => self.documents(console, "dims.xml", write_dims_xml),
            #[cfg(feature = "view")]
            Format::Obj => self.documents(console, "obj", crate::export::write_obj),
            Format::PmiXml => self.documents(console, "pmi.xml", write_pmi_xml),
        }
    }

    fn neo4j_csv(&self, console: &mut Console) -> Result<Status> {
        let path =
            self.output.as_ref().ok_or_else(|| Error::usage("this format is a folder of files: name it with -o"))?;
        let mut folder = CsvFolder::for_neo4j(path)?;
        let tally = self.reading.with(self.extras).each(console, &self.inputs, |_, network| folder.add(network))?;
        if tally.read > 0 {
            folder.commit()?;
        }
        Ok(tally.status())
    }

    /// One input gives one document. Several give a folder of them.
    fn documents(&self, console: &mut Console, extension: &str, write: WriteModel) -> Result<Status> {
        if matches!(&self.inputs[..], [one] if !one.is_dir()) && !self.output.as_ref().is_some_and(|path| path.is_dir())
        {
            return self.stream(console, Document(write));
        }
        let folder = self
            .output
            .as_ref()
            .ok_or_else(|| Error::usage("this format has one file for each model: name a folder with -o"))?;
        let tally = self.reading.with(self.extras).each(console, &self.inputs, |_, network| {
            let path = folder.join(format!("{}.{extension}", network.name));
            let mut made = NewFolders::default();
            made.make(folder_of(&path))?;
            let mut draft = Draft::new(&path)?;
            write(network, &mut draft).map_err(|cause| Error::io("write", &path, &cause))?;
            draft.commit().map(|()| made.keep())
        })?;
        Ok(tally.status())
    }

    fn stream(&self, console: &mut Console, mut format: impl Stream) -> Result<Status> {
        let target = self.output.as_deref().filter(|path| *path != "-" && *path != "/dev/stdout");
        let mut draft = target.map(Draft::new).transpose()?;
        let mut write = |console: &mut Console, part: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>| match &mut draft
        {
            Some(draft) => part(draft).map_err(|cause| Error::io("write", draft.target(), &cause)),
            None => part(&mut console.out).map_err(output_failure),
        };
        let mut started = false;
        let tally = self.reading.with(self.extras).each(console, &self.inputs, |console, network| {
            target.map(|target| refuse_to_overwrite(target, network)).transpose()?;
            if !std::mem::replace(&mut started, true) {
                write(console, &mut |out| format.start(out))?;
            }
            write(console, &mut |out| format.add(network, out))
        })?;
        if started {
            write(console, &mut |out| format.finish(out))?;
            draft.map(Draft::commit).transpose()?;
        }
        Ok(tally.status())
    }
}

pub(super) fn refuse_to_overwrite(target: &Path, network: &Network) -> Result<()> {
    let index = network.index.iter().map(|index| index.path.as_path());
    crate::files::refuse_to_replace(target, &index.chain([Path::new(network.model.file_name())]).collect::<Vec<_>>())
}
