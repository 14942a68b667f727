//! The network as a folder of CSV files: one for each first label, and one for each relationship type.

use std::io::Write;
use std::ops::Range;
use std::path::Path;

use super::rows::{Rows, Style};
use crate::diagnostic::{Error, Result};
use crate::files::{Draft, NewFolders, commit_all};
use crate::network::{Label, Network, NodeId, Property, Relation};
use crate::ordered::{batches, in_order};

/// The folder below the export's own that holds the files for `LOAD CSV`.
pub(super) const LOAD_FOLDER: &str = "load-csv";

/// The rows that one core writes at a time.
const BATCH_ROWS: usize = 1024;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Nodes(Label),
    Relationships(Relation),
}

struct Table {
    content: Content,
    file: Draft,
    count: usize,
}

/// Positions in the graph.
enum Batch {
    Nodes(Range<usize>),
    Relationships(Range<usize>),
    Successions,
}

/// Every file is always written, with its header even if it has no rows, so that none is left from an earlier run.
pub(crate) struct CsvFolder {
    sets: Vec<(Style, Vec<Table>)>,
    /// Scripts that go with the files.
    extras: Vec<Draft>,
    made: NewFolders,
}

fn write(file: &mut Draft, text: &str) -> Result<()> {
    file.write_all(text.as_bytes()).map_err(|cause| Error::io("write", file.target(), &cause))
}

impl CsvFolder {
    pub fn create(folder: &Path, style: Style) -> Result<Self> {
        let mut all = Self { sets: Vec::new(), extras: Vec::new(), made: NewFolders::default() };
        all.add_tables(folder, style)?;
        Ok(all)
    }

    /// The files for both of Neo4j's ways to import, with their scripts.
    pub fn for_neo4j(folder: &Path) -> Result<Self> {
        let mut all = Self::create(folder, Style::Bulk)?;
        all.add_tables(&folder.join(LOAD_FOLDER), Style::Load)?;
        for (name, text) in super::neo4j::scripts() {
            let mut draft = Draft::new(&folder.join(name))?;
            write(&mut draft, &text)?;
            all.extras.push(draft);
        }
        Ok(all)
    }

    fn add_tables(&mut self, folder: &Path, style: Style) -> Result<()> {
        let nodes = Label::ALL.iter().map(|&label| ("nodes", label.name(), Content::Nodes(label)));
        let relationships = Relation::ALL.iter().map(|&own| ("relationships", own.name(), Content::Relationships(own)));
        let mut tables = Vec::new();
        for (subfolder, name, content) in nodes.chain(relationships) {
            self.made.make(&folder.join(subfolder))?;
            let mut file = Draft::new(&folder.join(subfolder).join(name).with_extension("csv"))?;
            write(&mut file, &(content.header(style).join(",") + "\n"))?;
            tables.push(Table { content, file, count: 0 });
        }
        self.sets.push((style, tables));
        Ok(())
    }

    pub fn add(&mut self, network: &Network) -> Result<()> {
        let nodes = batches(network.graph.node_count(), BATCH_ROWS).map(Batch::Nodes);
        let relationships = batches(network.graph.edge_count(), BATCH_ROWS).map(Batch::Relationships);
        let all: Vec<_> = nodes.chain(relationships).chain([Batch::Successions]).collect();
        self.sets.iter_mut().try_for_each(|(style, tables)| {
            in_order(&all, |batch| batch.rows(network, *style), |rows| store(tables, &rows))
        })
    }

    /// The rows so far of each label, then of each relationship type.
    pub fn counts(&self) -> [Vec<(&'static str, usize)>; 2] {
        let mut counts = [Vec::new(), Vec::new()];
        for table in self.sets.iter().take(1).flat_map(|(_, tables)| tables) {
            match table.content {
                Content::Nodes(label) => counts[0].push((label.name(), table.count)),
                Content::Relationships(relation) => counts[1].push((relation.name(), table.count)),
            }
        }
        counts
    }

    pub fn commit(mut self) -> Result<()> {
        let tables = self.sets.drain(..).flat_map(|(_, tables)| tables);
        commit_all(tables.map(|table| table.file).chain(self.extras.drain(..)).collect())?;
        self.made.keep();
        Ok(())
    }
}

fn store(tables: &mut [Table], batches: &[(Content, Rows<'_>)]) -> Result<()> {
    for table in tables {
        for (_, rows) in batches.iter().filter(|(content, _)| *content == table.content) {
            table.count += rows.count;
            write(&mut table.file, &rows.text)?;
        }
    }
    Ok(())
}

impl Batch {
    fn rows<'a>(&self, network: &'a Network, style: Style) -> Vec<(Content, Rows<'a>)> {
        let mut all: Vec<(Content, Rows<'a>)> = Vec::new();
        let mut add = |content, row: &dyn Fn(&mut Rows<'a>)| {
            let at = all.iter().rposition(|(own, _)| *own == content).unwrap_or_else(|| {
                all.push((content, Rows::new(network, style)));
                all.len() - 1
            });
            row(&mut all[at].1);
        };
        match self {
            Self::Nodes(span) => {
                for node in span.clone().map(NodeId::new) {
                    add(Content::Nodes(network.graph[node].label), &|rows| rows.node(node));
                }
            }
            Self::Relationships(span) => {
                for edge in &network.graph.raw_edges()[span.clone()] {
                    let content = Content::Relationships(edge.weight.relation);
                    add(content, &|rows| rows.relationship(edge.source(), &edge.weight, edge.target()));
                }
            }
            Self::Successions => {
                for own in &network.successions {
                    let content = Content::Relationships(own.relationship.relation);
                    add(content, &|rows| rows.succession(&own.from, &own.relationship, own.to));
                }
            }
        }
        all
    }
}

impl Content {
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
