//! `stepgraph pmi`

use std::path::PathBuf;

use serde_json::{Map, Value, json};

use super::Status;
use super::console::Console;
use super::reading::Reading;
use super::table::{self, Format, Output};
use crate::diagnostic::Result;
use crate::model::pmi::{Pmi, Target, ascii};
use crate::network::{Label, Network, NodeId, Property, Sublabel};
use crate::number::counted;

/// Ids listed in a table's cell before the rest are only counted.
const LISTED_IDS: usize = 4;

/// List each requirement as an engineer writes it
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  stepgraph pmi part.stp\n  stepgraph pmi part.stp --format csv --ascii > pmi.csv")]
pub(super) struct Args {
    /// A STEP file, or - for standard input
    file: PathBuf,

    /// Spell out GD&T signs, such as DIA for ⌀ and (M) for Ⓜ
    #[arg(long)]
    ascii: bool,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    reading: Reading,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let network = self.reading.for_pmi().one(console, &self.file)?;
        let mut items: Vec<_> = network.model.pmi.items.iter().map(|(id, pmi)| (network.node_of(id), pmi)).collect();
        items.sort_by_key(|(node, pmi)| {
            (pmi.part, rank(network.graph[*node].sublabel), pmi.datum().map(|datum| &datum.letter))
        });
        if items.is_empty() {
            console.say(&format!("{} has no PMI.", network.model.file_name()));
        }
        let records = || items.iter().map(|&(node, pmi)| self.record(network, node, pmi));
        match self.output.format {
            Format::Table if items.is_empty() => {}
            Format::Table => self.print(console, network, &items)?,
            Format::Json => console.json(&json!({"pmi": records().collect::<Vec<_>>()}))?,
            Format::Csv => {
                let properties = Label::Pmi.properties().iter().map(|property| property.name());
                let header: Vec<_> =
                    properties.chain(["labels", "part", "geometry", "derived_geometry", "views"]).collect();
                let row = |mut record: Map<_, _>| {
                    header.iter().map(|&column| record.remove(column).unwrap_or_default()).collect()
                };
                self.output.csv(console, &header, records().map(row))?;
            }
        }
        Ok(Status::Done)
    }

    fn spelled(&self, text: &str) -> String {
        if self.ascii { ascii(text) } else { text.into() }
    }

    fn record(&self, network: &Network, node: NodeId, pmi: &Pmi) -> Map<String, Value> {
        let value = |(property, value): (Property, _)| match property {
            Property::Text => (property.name().into(), self.spelled(&pmi.text).into()),
            _ => (property.name().to_owned(), json!(value)),
        };
        let geometry = |only_derived: bool| -> Value {
            let found = pmi.geometry.iter().filter(|found| found.derived || !only_derived);
            found.map(|found| network.model.origin_of(found.target).step_id).collect()
        };
        let set = &network.model.pmi;
        let views: std::collections::BTreeSet<_> =
            pmi.callouts.iter().flat_map(|&callout| &set.callouts[callout].views).collect();
        let more = [
            ("labels", network.graph[node].labels().collect()),
            ("part", json!(pmi.part.map(|part| &network.model.parts[part].name))),
            ("geometry", geometry(false)),
            ("derived_geometry", geometry(true)),
            ("views", views.into_iter().map(|&view| set.views[view].name.as_str()).collect()),
        ];
        network.values(node).map(value).chain(more.map(|(key, value)| (key.into(), value))).collect()
    }

    fn print(&self, console: &mut Console, network: &Network, items: &[(NodeId, &Pmi)]) -> Result<()> {
        let several_parts = items.iter().any(|(_, pmi)| pmi.part != items[0].1.part);
        let row = |&(node, pmi): &(NodeId, &Pmi)| {
            let above = pmi.tolerance().and_then(|own| own.refines).map(|above| &network.model.pmi.items[above]);
            let text = match above {
                _ if !pmi.is_semantic() => format!("{} (graphic only)", pmi.text).trim_start().into(),
                Some(above) => format!("{} (composite, under #{})", pmi.text, above.origin.step_id),
                None => pmi.text.clone(),
            };
            let unit = pmi.unit().map_or("", |unit| if unit.symbol == "rad" { "deg" } else { &unit.symbol });
            let kind = if network.graph[node].is(Sublabel::DatumTarget) {
                "datum target".into()
            } else {
                pmi.kind().replace('_', " ")
            };
            let part =
                several_parts.then(|| pmi.part.map(|part| network.model.parts[part].name.clone()).unwrap_or_default());
            let cells =
                [format!("#{}", pmi.origin.step_id), pmi.name.clone(), kind, text, unit.into(), geometry(network, pmi)];
            cells.into_iter().chain(part).map(|cell| self.spelled(&cell)).collect()
        };
        let header = ["Id", "Name", "Kind", "Requirement", "Unit", "Geometry", "Part"];
        table::print(console, &header[..if several_parts { 7 } else { 6 }], &items.iter().map(row).collect::<Vec<_>>())
    }
}

/// Datums come first, as they do when a drawing is read.
fn rank(sublabel: Option<Sublabel>) -> (bool, Option<Sublabel>) {
    (!matches!(sublabel, Some(Sublabel::Datum | Sublabel::DatumTarget)), sublabel)
}

/// Such as `faces #853 #854`, or `12 faces #1 #2 #3 #4 …`.
fn geometry(network: &Network, pmi: &Pmi) -> String {
    let noun = |target| match target {
        Target::Face(_) => "face",
        Target::Edge(_) => "edge",
        Target::Auxiliary(_) => "helper",
        Target::Part(_) => "part",
    };
    let groups = pmi.geometry.chunk_by(|a, b| noun(a.target) == noun(b.target)).map(|group| {
        let ids = group.iter().take(LISTED_IDS).map(|found| network.model.origin_of(found.target).step_id);
        let ids: String = ids.map(|id| format!(" #{id}")).collect();
        let words = counted(group.len(), noun(group[0].target));
        let derived = if group.iter().all(|found| found.derived) { "from " } else { "" };
        format!(
            "{derived}{}{ids}{}",
            words.strip_prefix("1 ").unwrap_or(&words),
            if group.len() > LISTED_IDS { " …" } else { "" }
        )
    });
    let uses = pmi.occurrences.iter().map(|&own| format!("in {}", network.model.occurrences[own].label));
    Some(groups.chain(uses).collect::<Vec<_>>().join(", ")).filter(|text| !text.is_empty()).unwrap_or("none".into())
}
