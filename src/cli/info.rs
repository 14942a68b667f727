//! `stepgraph info`

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;

use serde_json::{Map, Value, json};

use super::Status;
use super::console::Console;
use super::reading::Reading;
use super::table::{Format, Output, print_wrapped};
use crate::diagnostic::Result;
use crate::model::{Model, PartId};
use crate::network::{Label, Network, NodeId, Property};
use crate::number::{counted, plain};

/// Show a file's summary and product tree
#[derive(clap::Args)]
#[command(after_help = "Example:\n  stepgraph info assembly.stp")]
pub(super) struct Args {
    /// A STEP file, or - for standard input
    file: PathBuf,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    reading: Reading,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let network = self.reading.one(console, &self.file)?;
        let facts =
            || network.values(NodeId::new(0)).map(|(property, value)| (property.name().to_owned(), json!(value)));
        match self.output.format {
            Format::Table => print(console, network)?,
            Format::Json => {
                let rest = [
                    ("instances", json!(network.model.instances())),
                    ("counts", counts(network).into()),
                    ("parts", parts(network)),
                ];
                console
                    .json(&facts().chain(rest.map(|(key, value)| (key.to_owned(), value))).collect::<Map<_, _>>())?;
            }
            Format::Csv => self.output.csv(
                console,
                &["name", "value"],
                facts().chain(counts(network)).map(|(name, value)| vec![name.into(), value]),
            )?,
        }
        Ok(Status::Done)
    }
}

/// A label as a noun: `datum target` for `DatumTarget`.
pub(super) fn noun(label: &str) -> String {
    match label {
        "Annotation" => "graphic-only annotation".into(),
        "Auxiliary" => "helper element".into(),
        _ => label
            .chars()
            .flat_map(|c| [c.is_uppercase().then_some(' '), Some(c.to_ascii_lowercase())])
            .flatten()
            .skip(1)
            .collect(),
    }
}

/// The number of nodes with each label, first or second.
fn counts(network: &Network) -> Map<String, Value> {
    let of_label = |&label: &Label| {
        let of_sublabel =
            move |&sublabel| network.nodes(label).filter(|&node| network.graph[node].is(sublabel)).count();
        let sublabels = label.sublabels().iter().map(move |sublabel| (sublabel.name(), of_sublabel(sublabel)));
        [(label.name(), network.nodes(label).count())].into_iter().chain(sublabels)
    };
    Label::ALL.iter().flat_map(of_label).map(|(name, count)| (name.into(), count.into())).collect()
}

/// A part's components, each once, with how many there are of it.
fn components(model: &Model, part: PartId) -> Vec<(PartId, f64)> {
    let mut quantities = BTreeMap::new();
    for (order, occurrence) in model.parts[part].components.iter().map(|&id| &model.occurrences[id]).enumerate() {
        quantities.entry(occurrence.child).or_insert((order, 0.0)).1 += occurrence.quantity.unwrap_or(1.0);
    }
    let mut components: Vec<_> = quantities.into_iter().collect();
    components.sort_by_key(|(_, (order, _))| *order);
    components.into_iter().map(|(child, (_, quantity))| (child, quantity)).collect()
}

fn parts(network: &Network) -> Value {
    let model = &network.model;
    let part = |id: PartId| {
        let mut part: Map<_, _> = network
            .values(network.node_of(id))
            .map(|(property, value)| (property.name().into(), json!(value)))
            .collect();
        let component = |(child, quantity)| json!({"id": network.id(network.node_of::<crate::model::Part>(child)), "quantity": quantity});
        part.insert("root".into(), model.parts[id].uses.is_empty().into());
        part.insert("faces".into(), model.faces_of(id).len().into());
        part.insert("components".into(), components(model, id).into_iter().map(component).collect());
        Value::from(part)
    };
    model.parts.iter().map(|(id, _)| part(id)).collect()
}

fn print(console: &mut Console, network: &Network) -> Result<()> {
    let (model, counts) = (&network.model, counts(network));
    let listed = |labels: &[&str]| {
        let counts =
            labels.iter().filter_map(|&label| Some((label, counts.get(label)?.as_u64().filter(|&count| count > 0)?)));
        let list: Vec<_> = counts.map(|(label, count)| counted(count as usize, &noun(label))).collect();
        if list.is_empty() { "none".into() } else { list.join(", ") }
    };
    let sublabels =
        |label: Label| listed(&label.sublabels().iter().map(|sublabel| sublabel.name()).collect::<Vec<_>>());
    let unless_empty =
        |texts: Vec<String>| texts.into_iter().filter(|text| !text.is_empty()).collect::<Vec<_>>().join(", ");
    let units: std::collections::BTreeSet<_> =
        model.parts.values().filter_map(|part| Some(part.unit.as_ref()?.symbol.clone())).collect();
    let knowledge = network
        .index
        .as_ref()
        .map(|index| format!("{}: {}; {}", index.path.display(), statuses(network), sublabels(Label::KnowledgeItem)));
    let mut writers = vec![model.header.originating_system.clone(), model.header.preprocessor.clone()];
    writers.dedup();
    let facts = [
        ("File", format!("{}{}", model.file_name(), if model.is_complete() { "" } else { " (INCOMPLETE)" })),
        ("Schema", model.header.protocol.clone().unwrap_or(model.header.schema.clone())),
        ("Written by", unless_empty(writers)),
        ("Written on", model.header.timestamp.clone()),
        ("Instances", model.instances().to_string()),
        ("Units", unless_empty(units.into_iter().collect())),
        ("Products", listed(&["Part", "Occurrence"])),
        ("Geometry", listed(&["Shell", "Face", "Edge"])),
        ("PMI", sublabels(Label::Pmi)),
        (
            "Callouts",
            Some(model.pmi.callouts.len())
                .filter(|&count| count > 0)
                .map(|count| count.to_string())
                .unwrap_or_default(),
        ),
        ("Saved views", unless_empty(view_names(model))),
        ("Knowledge", knowledge.unwrap_or("none".into())),
    ];
    for (name, fact) in facts.iter().filter(|(_, fact)| !fact.is_empty()) {
        print_wrapped(console, &format!("{name:<13}"), &" ".repeat(13), fact)?;
    }
    console.line("")?;
    print_tree(console, model)
}

/// Each name once, since the parts of an assembly name their views alike.
fn view_names(model: &Model) -> Vec<String> {
    let names = || model.pmi.views.iter().map(|view| view.name.as_str()).filter(|name| !name.is_empty());
    let mut counts = BTreeMap::new();
    names().for_each(|name| *counts.entry(name).or_insert(0) += 1);
    let once = names().filter_map(|name| counts.remove_entry(name));
    once.map(|(name, count)| if count > 1 { format!("{name} ({count})") } else { name.into() }).collect()
}

fn statuses(network: &Network) -> String {
    let entries = || network.nodes(Label::Knowledge);
    let having = |status| {
        entries().filter(|&entry| network.graph[entry].properties.text(Property::Status) == Some(status)).count()
    };
    let troubled = ["stale", "unresolved"]
        .into_iter()
        .filter(|status| having(status) > 0)
        .map(|status| format!(", {} {status}", having(status)));
    counted(entries().count(), "entry") + &troubled.collect::<String>()
}

fn print_tree(console: &mut Console, model: &Model) -> Result<()> {
    let mut pending: Vec<_> = model.roots().map(|root| (root, 1.0, String::new(), String::new())).collect();
    pending.reverse();
    let mut opened = HashSet::new();
    while let Some((id, quantity, branch, indent)) = pending.pop() {
        let part = &model.parts[id];
        let (faces, components) = (model.faces_of(id).len(), components(model, id));
        let is_repeat = !opened.insert(id) && !components.is_empty();
        let words = [
            Some(part.name.clone()),
            (quantity != 1.0).then(|| format!("×{}", plain(quantity))),
            Some(part.number.clone()).filter(|number| !number.is_empty() && *number != part.name),
            Some(format!("#{}", part.origin.step_id)),
            (faces > 0).then(|| counted(faces, "face")),
            part.external_file.as_ref().map(|file| format!("in {file}")),
            is_repeat.then(|| "(as above)".into()),
        ];
        console.line(branch + &words.into_iter().flatten().collect::<Vec<_>>().join("  ").replace('\n', " "))?;
        for (position, (child, quantity)) in components.into_iter().filter(|_| !is_repeat).rev().enumerate() {
            let (branch, rest) = if position == 0 { ("└─ ", "   ") } else { ("├─ ", "│  ") };
            pending.push((child, quantity, format!("{indent}{branch}"), format!("{indent}{rest}")));
        }
    }
    Ok(())
}
