//! `stepgraph similar`

use std::fs;
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::json;

use super::Status;
use super::console::Console;
use super::impact::said;
use super::reading::Reading;
use super::table::{Format, Output, print_wrapped};
use crate::diagnostic::{Error, ErrorKind, Place, Result};
use crate::model::{Face, Part, PartId};
use crate::network::{Described, Label, Network, NodeId, Relation};
use crate::similar::{Description, patch_of};

/// Find parts or faces like this one, with the knowledge on them
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  stepgraph similar new.stp library/\n  stepgraph similar new.stp library/ --item \"Bearing seat\""
)]
pub(super) struct Args {
    /// The STEP file with the part or face to look for
    file: PathBuf,

    /// STEP files and folders to look in
    #[arg(required = true)]
    library: Vec<PathBuf>,

    /// A face or a part of FILE, or a requirement on a face [default: the whole of FILE]
    #[arg(long, visible_aliases = ["face", "part"])]
    item: Option<String>,

    /// How many to list
    #[arg(long, value_name = "N", default_value_t = 10)]
    top: usize,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    reading: Reading,
}

#[derive(Serialize)]
struct Match {
    likeness: f64,
    file: String,
    #[serde(flatten)]
    item: Described,
    /// Of a face: all that lie on its surface and join it.
    faces: Vec<u64>,
    /// What else on it has knowledge.
    related: Vec<Described>,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let own = self.reading.one(console, &self.file)?;
        let (wanted, is_face) = self.wanted(own)?;
        let mut matches: Vec<Match> = Vec::new();
        let itself = fs::canonicalize(&self.file).ok();
        let tally = self.reading.for_other_files().each(console, &self.library, |_, network| {
            if fs::canonicalize(Path::new(network.model.file_name())).ok() != itself {
                matches.extend(self.best(network, &wanted, is_face));
                matches.sort_by(|a, b| b.likeness.total_cmp(&a.likeness));
                matches.truncate(self.top);
            }
            Ok(())
        })?;
        match self.output.format {
            Format::Table if matches.is_empty() => console.say("The library has nothing else to compare with."),
            Format::Table => matches.iter().try_for_each(|found| print(console, found))?,
            Format::Json => console.json(&json!({"matches": matches}))?,
            Format::Csv => {
                let row = |own: &Match| {
                    json!([
                        own.likeness,
                        own.file,
                        own.item.id,
                        own.item.name,
                        own.item.step_id,
                        own.faces,
                        knowledge(own).join("\n")
                    ])
                };
                let rows = matches.iter().filter_map(|own| row(own).as_array().cloned());
                self.output.csv(console, &["likeness", "file", "id", "name", "step_id", "faces", "knowledge"], rows)?;
            }
        }
        Ok(tally.status())
    }

    /// What to look for, and whether it is a face.
    fn wanted(&self, network: &Network) -> Result<(Description, bool)> {
        let model = &network.model;
        let refuse = |message: &str| Error::new(ErrorKind::Item, Place::file(model.file_name()), message);
        let area = |part: &PartId| {
            model.measures().parts[*part]
                .moments
                .map_or(model.faces_of(*part).len() as f64 * 1e-9, |moments| moments.area)
        };
        let node = match &self.item {
            Some(item) => network.find(item)?,
            None => network.node_of(
                model
                    .roots()
                    .max_by(|a, b| area(a).total_cmp(&area(b)))
                    .ok_or_else(|| refuse("the file has no part"))?,
            ),
        };
        let on = network.targets(node, Relation::AssociatedTo);
        let found = match [node].into_iter().chain(on).find_map(|node| network.item_of::<Face>(node)) {
            Some(face) => patch_of(model, face).map(|patch| (Description::of_patch(model, patch), true)),
            None => Description::of_part(
                model,
                network.item_of::<Part>(node).ok_or_else(|| refuse("name a face or a part"))?,
            )
            .map(|own| (own, false)),
        };
        found.ok_or_else(|| refuse("it has no geometry that can be measured, so nothing can be like it"))
    }

    fn best(&self, network: &Network, wanted: &Description, is_face: bool) -> Vec<Match> {
        let model = &network.model;
        let patches = model.measures().patches.iter().filter(|_| is_face);
        let faces = patches.map(|patch| {
            (Description::of_patch(model, patch), patch.faces.iter().map(|&face| network.node_of(face)).collect())
        });
        let parts = model
            .parts
            .iter()
            .filter(|_| !is_face)
            .filter_map(|(id, _)| Some((Description::of_part(model, id)?, vec![network.node_of(id)])));
        let mut scored: Vec<(f64, Vec<NodeId>)> =
            faces.chain(parts).map(|(own, nodes)| ((wanted.likeness(&own) * 1e6).round() / 1e6, nodes)).collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        let found = |(likeness, nodes): (f64, Vec<NodeId>)| {
            let faces = nodes
                .iter()
                .filter(|&&node| network.graph[node].label == Label::Face)
                .filter_map(|&node| network.graph[node].step_id)
                .collect();
            Match {
                likeness,
                file: model.file_name().into(),
                item: network.describe(nodes[0]),
                faces,
                related: related(network, &nodes),
            }
        };
        scored.into_iter().take(self.top).map(found).collect()
    }
}

/// The faces, edges and PMI of a part, or of some faces, that have knowledge.
fn related(network: &Network, nodes: &[NodeId]) -> Vec<Described> {
    if network.index.is_none() {
        return Vec::new();
    }
    let inside = [Relation::HasShell, Relation::HasFace, Relation::BoundedBy, Relation::HasPmi];
    let next = |node| {
        inside
            .iter()
            .flat_map(|&relation| network.targets(node, relation))
            .chain(network.sources(node, Relation::AssociatedTo))
            .collect()
    };
    let all = crate::network::closure(nodes.to_vec(), next)
        .into_iter()
        .filter(|&node| node != nodes[0] && !network.knowledge_on(node).is_empty());
    all.map(|node| network.describe(node)).collect()
}

fn knowledge(found: &Match) -> Vec<String> {
    let related =
        found.related.iter().flat_map(|item| item.knowledge.iter().map(|own| format!("{}, {}", item.name, said(own))));
    found.item.knowledge.iter().map(said).chain(related).collect()
}

fn print(console: &mut Console, found: &Match) -> Result<()> {
    console.line(format!("{:5.1} %  {}  in {}", 100.0 * found.likeness, found.item.one_line(), found.file))?;
    knowledge(found).iter().try_for_each(|line| print_wrapped(console, "         · ", "           ", line))
}
