//! `stepgraph diff`

use std::path::PathBuf;

use serde_json::{Value, json};

use super::Status;
use super::console::Console;
use super::reading::Reading;
use super::table::{Format, Output, print_wrapped};
use crate::diagnostic::Result;
use crate::network::{Network, NodeId};
use crate::number::counted;
use crate::revision::{Comparison, Difference, Fate, Pairing, Review};

/// A line names no more ids than this on each side. JSON has them all.
const SHOWN_IDS: usize = 4;

/// Show what has changed between two revisions, what that affects, and the knowledge to review
///
/// Numbering, units, exporter and the way that faces are cut make no difference. The knowledge is OLD's, or NEW's if
/// OLD has none. Exits 1 if the revisions differ.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The earlier STEP file
    old: PathBuf,

    /// The later one
    new: PathBuf,

    /// How to show the result
    #[arg(long, value_enum, default_value = "table", ignore_case = true)]
    format: Layout,

    /// In CSV, put no apostrophe before text that a spreadsheet would run as a formula
    #[arg(long)]
    raw: bool,

    #[command(flatten)]
    reading: Reading,
}

const EXAMPLES: &str = "Examples:
  stepgraph diff part-a.stp part-b.stp
  stepgraph diff part-a.stp part-b.stp --format markdown > pull-request.md
  git difftool -y --diff-filter=M -x 'stepgraph diff' -- '*.stp'";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Layout {
    Table,
    Json,
    /// Each face, edge and PMI item with its successors
    Csv,
    /// For a pull request
    #[value(alias = "md")]
    Markdown,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let has_own = self.reading.index_to_write(&self.old).is_ok_and(|path| path.exists());
        let borrowed = self.reading.index_to_write(&self.new).ok().filter(|path| !has_own && path.exists());
        let [old, new] = borrowed
            .map_or(self.reading.clone(), |path| self.reading.with_index(&path))
            .revisions(console, &self.old, &self.new)?;
        let comparison = Comparison::new(old, new);
        warn_of_unmeasured(console, &[old, new]);
        let review = Review::of(&comparison);
        let fates: Vec<_> = review.fates().into_iter().filter(|fate| fate.mark.is_some()).collect();
        match self.format {
            Layout::Json => console.json(&document(&review, &fates))?,
            Layout::Csv => {
                let lists = [("face", &comparison.faces), ("edge", &comparison.edges), ("pmi", &comparison.pmi)];
                let keys = ["old", "new", "status", "changed", "evidence"];
                let row = |label: &str, own| {
                    [json!(label)].into_iter().chain(super::table::pick(&pairing(&comparison, own), &keys)).collect()
                };
                let rows = lists.into_iter().flat_map(|(label, all)| all.iter().map(move |own| row(label, own)));
                Output { format: Format::Csv, raw: self.raw }.csv(console, &[&["item"], &keys[..]].concat(), rows)?;
            }
            layout => Report { console, is_markdown: layout == Layout::Markdown }.print(&review, &fates)?,
        }
        Ok(Status::findings_if(!comparison.differences.is_empty()))
    }
}

/// Measuring comes after the first warnings were shown.
pub(super) fn warn_of_unmeasured(console: &mut Console, networks: &[&Network]) {
    let all = networks.iter().flat_map(|network| network.warnings());
    console.warn(&all.filter(|warning| warning.code == "unmeasured").collect::<Vec<_>>());
}

fn step_ids(network: &Network, nodes: &[NodeId]) -> Vec<u64> {
    nodes.iter().filter_map(|&node| network.graph[node].step_id).collect()
}

fn pairing(comparison: &Comparison<'_>, own: &Pairing<NodeId>) -> Value {
    let [old, new] = [0, 1].map(|side| step_ids(comparison.networks[side], own.side(side)));
    json!({"old": old, "new": new, "status": own.status().name(), "changed": own.is_changed, "evidence": own.evidence})
}

pub(super) fn fate(review: &Review<'_>, own: &Fate<'_>) -> Value {
    let [old, new] = review.comparison.networks;
    json!({
        "item": own.entry.item,
        "new": step_ids(new, &own.items),
        "status": own.status(),
        "reason": own.reason(),
        "knowledge": old.said_in(own.node).iter().map(|said| json!({"type": said.kind, "text": said.text})).collect::<Vec<_>>(),
    })
}

fn document(review: &Review<'_>, fates: &[Fate<'_>]) -> Value {
    let (comparison, networks) = (review.comparison, review.comparison.networks);
    let list = |all: &[Pairing<NodeId>]| all.iter().map(|own| pairing(comparison, own)).collect::<Vec<_>>();
    let change = |own: &Difference| json!({"status": own.status.name(), "text": own.text, "old": step_ids(networks[0], &own.items[0]), "new": step_ids(networks[1], &own.items[1])});
    let affected = review.affected().map(|(node, concern)| {
        let own = networks[1].describe(node);
        json!({"id": own.id, "name": own.name, "labels": own.labels, "step_id": own.step_id, "text": own.text, "cause": review.cause(concern), "reason": concern.step})
    });
    json!({
        "changes": comparison.differences.iter().map(change).collect::<Vec<_>>(),
        "affected": affected.collect::<Vec<_>>(),
        "knowledge": fates.iter().map(|own| fate(review, own)).collect::<Vec<_>>(),
        "parts": list(&comparison.parts),
        "occurrences": list(&comparison.occurrences),
        "faces": list(&comparison.faces),
        "edges": list(&comparison.edges),
        "pmi": list(&comparison.pmi),
    })
}

/// The same report for a terminal or as Markdown.
struct Report<'a> {
    console: &'a mut Console,
    is_markdown: bool,
}

impl Report<'_> {
    /// Users' text must not turn into markup, links, or mentions of people and pull requests.
    fn text(&self, text: &str) -> String {
        let escape = |c: char| match c {
            '\n' => " ".into(),
            '#' | '@' => format!("{c}&#8203;"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '|' | '~' | '&' | '$' => format!("\\{c}"),
            _ => c.to_string(),
        };
        if self.is_markdown { text.chars().map(escape).collect() } else { text.into() }
    }

    fn heading(&mut self, title: &str) -> Result<()> {
        self.console.line(if self.is_markdown { format!("\n### {title}\n") } else { format!("\n{title}") })
    }

    fn point(&mut self, depth: usize, text: &str) -> Result<()> {
        let indent = "  ".repeat(depth + usize::from(!self.is_markdown));
        match self.is_markdown {
            true => self.console.line(format!("{indent}- {}", self.text(text))),
            false => print_wrapped(self.console, &indent, &format!("{indent}    "), text),
        }
    }

    fn print(&mut self, review: &Review<'_>, fates: &[Fate<'_>]) -> Result<()> {
        let (comparison, [old, new]) = (review.comparison, review.comparison.networks);
        let title = self.text(&format!("{} → {}", old.model.file_name(), new.model.file_name()));
        self.console.line(if self.is_markdown { format!("## {title}") } else { title })?;
        if !comparison.differences.is_empty() {
            self.heading("Changes")?;
        }
        for own in &comparison.differences {
            let sides = [0, 1].map(|side| {
                let ids = step_ids(comparison.networks[side], &own.items[side]);
                let shown = ids
                    .iter()
                    .take(SHOWN_IDS)
                    .map(|id| format!("#{id}"))
                    .chain((ids.len() > SHOWN_IDS).then(|| "…".into()));
                shown.collect::<Vec<_>>().join(" ")
            });
            let ids = sides.into_iter().filter(|side| !side.is_empty()).collect::<Vec<_>>().join(" → ");
            self.point(0, &format!("{}  ({ids})", own.text))?;
        }
        let mut affected: Vec<_> = review.affected().collect();
        affected.sort_by_key(|(_, concern)| concern.difference);
        if !affected.is_empty() {
            self.heading("Also affected")?;
        }
        for group in affected.chunk_by(|a, b| a.1.difference == b.1.difference) {
            self.point(0, &format!("by {}", review.cause(group[0].1)))?;
            for (node, concern) in group {
                self.point(
                    1,
                    &format!("{}  ({})", new.describe(*node).one_line(), concern.step.as_deref().unwrap_or_default()),
                )?;
            }
        }
        if !fates.is_empty() {
            self.heading("Knowledge to review")?;
        }
        for fate in fates {
            self.point(0, &format!("{} is {}: {}", fate.entry.item, fate.status(), fate.reason()))?;
            old.said_in(fate.node).iter().try_for_each(|said| self.point(1, &super::impact::said(said)))?;
        }
        self.console.line(format!("\n{}", summary(comparison)))
    }
}

fn summary(comparison: &Comparison<'_>) -> String {
    let tally = |all: &[Pairing<NodeId>], noun: &str| {
        let mut counts = std::collections::BTreeMap::<_, usize>::new();
        for own in all {
            let status =
                if own.is_changed || own.is_ambiguous { own.status() } else { crate::revision::Status::Unchanged };
            *counts.entry(status).or_default() += if own.old.is_empty() { own.new.len() } else { own.old.len() };
        }
        let counts: Vec<_> = counts.into_iter().map(|(status, count)| format!("{count} {}", status.name())).collect();
        (!counts.is_empty()).then(|| format!(" {noun}: {}.", counts.join(", ")))
    };
    let verdict = match comparison.differences.len() {
        0 => "No difference.".into(),
        count => format!("{}.", counted(count, "change")),
    };
    verdict
        + &[tally(&comparison.faces, "Faces"), tally(&comparison.pmi, "PMI")].into_iter().flatten().collect::<String>()
}
