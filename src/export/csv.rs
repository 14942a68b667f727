//! The network as a folder of CSV files: one for each first label, and one for each relationship type.

use std::borrow::Cow;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::diagnostic::{Error, Result};
use crate::files::{Draft, commit_all};
use crate::network::{Label, Network, NodeId, Property, Relation, Relationship, Value, joined};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// Text that a spreadsheet would run as a formula gets a leading apostrophe.
    Guarded,
    Raw,
    /// For `neo4j-admin database import`: typed headers, and text as it is.
    Bulk,
    /// For `LOAD CSV`, which by default takes a backslash for an escape. So `\` and `%` are percent-encoded.
    Load,
}

/// Joins the members of a list in Neo4j's files. No one's text has it.
pub(super) const UNIT_SEPARATOR: char = '\u{1F}';

/// The folder below the export's own that holds the files for `LOAD CSV`.
pub(super) const LOAD_FOLDER: &str = "load-csv";

#[derive(Clone, Copy)]
enum Rows {
    Nodes(Label),
    Relationships(Relation),
}

struct Table {
    rows: Rows,
    style: Style,
    path: PathBuf,
    writer: csv::Writer<Draft>,
    count: usize,
}

/// Folders that were made for this run. They go again if the run fails, once its drafts are gone.
struct NewFolders(Vec<PathBuf>);

impl Drop for NewFolders {
    fn drop(&mut self) {
        self.0.iter().rev().for_each(|folder| _ = fs::remove_dir(folder));
    }
}

impl NewFolders {
    fn make(&mut self, folder: &Path) -> Result<()> {
        let missing: Vec<_> =
            folder.ancestors().take_while(|above| !above.as_os_str().is_empty() && !above.exists()).collect();
        self.0.extend(missing.into_iter().rev().map(Path::to_owned));
        fs::create_dir_all(folder).map_err(|cause| Error::io("make the folder", folder, &cause))
    }
}

/// Every file is always written, with its header even if it has no rows, so that none is left from an earlier run.
pub(crate) struct CsvFolder {
    tables: Vec<Table>,
    /// Scripts that go with the files.
    extras: Vec<Draft>,
    made: NewFolders,
}

pub(crate) fn guarded(text: &str) -> Cow<'_, str> {
    let is_formula = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{text}").into() } else { text.into() }
}

impl CsvFolder {
    pub fn create(folder: &Path, style: Style) -> Result<Self> {
        let mut all = Self { tables: Vec::new(), extras: Vec::new(), made: NewFolders(Vec::new()) };
        all.add_tables(folder, style)?;
        Ok(all)
    }

    /// The files for both of Neo4j's ways to import, with their scripts.
    pub fn for_neo4j(folder: &Path) -> Result<Self> {
        let mut all = Self::create(folder, Style::Bulk)?;
        all.add_tables(&folder.join(LOAD_FOLDER), Style::Load)?;
        for (name, text) in super::neo4j::scripts() {
            let mut draft = Draft::new(&folder.join(name))?;
            draft.write_all(text.as_bytes()).map_err(|cause| Error::io("write", draft.target(), &cause))?;
            all.extras.push(draft);
        }
        Ok(all)
    }

    fn add_tables(&mut self, folder: &Path, style: Style) -> Result<()> {
        let nodes = Label::ALL.iter().map(|&label| ("nodes", label.name(), Rows::Nodes(label)));
        let relationships =
            Relation::ALL.iter().map(|&relation| ("relationships", relation.name(), Rows::Relationships(relation)));
        for (subfolder, name, rows) in nodes.chain(relationships) {
            self.made.make(&folder.join(subfolder))?;
            let path = folder.join(subfolder).join(name).with_extension("csv");
            let writer = csv::WriterBuilder::new().buffer_capacity(1 << 16).from_writer(Draft::new(&path)?);
            let mut table = Table { rows, style, path, writer, count: 0 };
            table.writer.write_record(rows.header(style)).map_err(|cause| table.failure(cause))?;
            self.tables.push(table);
        }
        Ok(())
    }

    pub fn add(&mut self, network: &Network) -> Result<()> {
        let add = |table: &mut Table| table.add(network).map_err(|cause| table.failure(cause));
        self.tables.par_iter_mut().with_max_len(1).map(add).collect::<Vec<_>>().into_iter().collect()
    }

    /// The rows so far of each label, then of each relationship type.
    pub fn counts(&self) -> [Vec<(&'static str, usize)>; 2] {
        let mut counts = [Vec::new(), Vec::new()];
        for table in &self.tables {
            match table.rows {
                Rows::Nodes(label) => counts[0].push((label.name(), table.count)),
                Rows::Relationships(relation) => counts[1].push((relation.name(), table.count)),
            }
        }
        counts
    }

    pub fn commit(mut self) -> Result<()> {
        let draft =
            |Table { writer, path, .. }| writer.into_inner().map_err(|cause| Error::io("write", &path, cause.error()));
        commit_all(self.tables.drain(..).map(draft).chain(self.extras.drain(..).map(Ok)).collect::<Result<_>>()?)?;
        self.made.0.clear();
        Ok(())
    }
}

impl Rows {
    fn header(self, style: Style) -> Vec<String> {
        let (first, properties): (&[&str], _) = match (self, style) {
            (Self::Nodes(label), Style::Bulk) => (&["id:ID", ":LABEL"], &label.properties()[1..]),
            (Self::Nodes(label), _) => (&["id", "labels"], &label.properties()[1..]),
            (Self::Relationships(relation), Style::Bulk) => (&[":START_ID", ":END_ID", ":TYPE"], relation.properties()),
            (Self::Relationships(relation), Style::Load) => (&["from", "to", "model"], relation.properties()),
            (Self::Relationships(relation), _) => (&["from", "to"], relation.properties()),
        };
        let column = |&property: &Property| {
            if style == Style::Bulk { super::neo4j::typed_column(property) } else { property.name().into() }
        };
        first.iter().map(|&name| name.into()).chain(properties.iter().map(column)).collect()
    }
}

struct Cells<'a> {
    writer: &'a mut csv::Writer<Draft>,
    network: &'a Network,
    style: Style,
    scratch: String,
}

impl Table {
    fn failure(&self, cause: csv::Error) -> Error {
        Error::io("write", &self.path, &cause.into())
    }

    fn add(&mut self, network: &Network) -> csv::Result<()> {
        let mut cells = Cells { writer: &mut self.writer, network, style: self.style, scratch: String::new() };
        match self.rows {
            Rows::Nodes(label) => network.nodes(label).try_for_each(|node| {
                self.count += 1;
                cells.node(node)
            }),
            Rows::Relationships(Relation::SucceededBy) => network.successions.iter().try_for_each(|own| {
                self.count += 1;
                cells.text(&own.from)?;
                cells.relationship(&own.relationship, own.to)
            }),
            Rows::Relationships(relation) => network
                .relationships()
                .filter(|(_, own, _)| own.relation == relation)
                .try_for_each(|(from, own, to)| {
                    self.count += 1;
                    cells.id(from)?;
                    cells.relationship(own, to)
                }),
        }
    }
}

impl Cells<'_> {
    fn text(&mut self, text: &str) -> csv::Result<()> {
        let cell = match self.style {
            Style::Guarded => guarded(text),
            Style::Load if text.contains(['%', '\\']) => text.replace('%', "%25").replace('\\', "%5C").into(),
            _ => text.into(),
        };
        self.writer.write_field(cell.as_bytes())
    }

    fn list<S: AsRef<str>>(&mut self, members: impl Iterator<Item = S>) -> csv::Result<()> {
        if matches!(self.style, Style::Guarded | Style::Raw) {
            return self.text(&joined(members));
        }
        let members: Vec<_> = members.map(|member| member.as_ref().replace(UNIT_SEPARATOR, "\u{FFFD}")).collect();
        self.text(&members.join(&UNIT_SEPARATOR.to_string()))
    }

    fn id(&mut self, node: NodeId) -> csv::Result<()> {
        let mut id = std::mem::take(&mut self.scratch);
        id.clear();
        id.extend([&self.network.name, "/", &self.network.graph[node].key]);
        self.text(&id).map(|()| self.scratch = id)
    }

    fn node(&mut self, id: NodeId) -> csv::Result<()> {
        let network = self.network;
        let node = &network.graph[id];
        self.id(id)?;
        match node.sublabel {
            Some(_) => self.list(node.labels())?,
            None => self.text(node.label.name())?,
        }
        for &property in &node.label.properties()[1..] {
            match property {
                Property::Model => self.text(&network.name)?,
                _ => self.value(network.value(id, property).as_deref())?,
            }
        }
        self.writer.write_record(None::<&[u8]>)
    }

    /// The rest of a row, after the id of its start.
    fn relationship(&mut self, own: &Relationship, to: NodeId) -> csv::Result<()> {
        self.id(to)?;
        match self.style {
            Style::Bulk => self.text(own.relation.name())?,
            Style::Load => self.text(&self.network.name)?,
            _ => {}
        }
        own.relation.properties().iter().try_for_each(|&property| self.value(own.properties.get(property)))?;
        self.writer.write_record(None::<&[u8]>)
    }

    fn value(&mut self, value: Option<&Value>) -> csv::Result<()> {
        match value {
            None => self.writer.write_field(""),
            Some(Value::Text(text)) => self.text(text),
            Some(Value::Integer(number)) => self.writer.write_field(itoa::Buffer::new().format(*number)),
            Some(Value::Float(number)) => self.writer.write_field(zmij::Buffer::new().format_finite(*number)),
            Some(Value::Boolean(flag)) => self.writer.write_field(if *flag { "true" } else { "false" }),
            // A list of numbers that starts with a minus sign is no number, so it is guarded too.
            Some(Value::Floats(numbers)) => self.list(numbers.iter().map(|&number| Value::Float(number).to_string())),
            Some(Value::Integers(numbers)) => self.list(numbers.iter().map(i64::to_string)),
            Some(Value::Texts(texts)) => self.list(texts.iter()),
        }
    }
}
