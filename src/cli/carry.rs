//! `stepgraph carry`

use std::path::PathBuf;

use serde_json::json;

use super::Status;
use super::console::Console;
use super::inputs::Input;
use super::reading::Reading;
use super::table::{self, Format, Output};
use crate::annotate::Editor;
use crate::diagnostic::{Error, Place, Result, Warning};
use crate::files::{Followed, folder_of, follow};
use crate::knowledge::Lock;
use crate::network::{Label, Property};
use crate::number::counted;
use crate::revision::{Comparison, Review};

/// Take the knowledge about one revision to the next, and mark what needs review
///
/// Each entry becomes current, stale or unresolved, and none is dropped. If NEW has an index already, the entries are
/// merged into it. `annotate --confirm` clears a stale mark.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  stepgraph carry part-a.stp part-b.stp")]
pub(super) struct Args {
    /// The earlier STEP file, which has the knowledge
    old: PathBuf,

    /// The later one
    new: PathBuf,

    /// The index to write [default: NEW.knowledge.xml]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Only show what would become of each entry
    #[arg(long)]
    dry_run: bool,

    #[command(flatten)]
    report: Output,

    #[command(flatten)]
    reading: Reading,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let for_new = self.reading.for_other_files();
        let path = self.output.clone().map_or_else(|| for_new.index_to_write(&self.new), Ok)?;
        let lock = Lock::on(&path)?;
        let old = self.reading.one(console, &self.old)?;
        let from = old
            .index
            .as_ref()
            .ok_or_else(|| Error::usage(format!("{} has no knowledge index: name one with -k", self.old.display())))?;
        // A new index starts as the old one, with its comments. What that says of NEW before it is carried is no news.
        let input = Input::new(&self.new);
        let new =
            for_new.with_index(if path.exists() { &path } else { &from.path }).loader(&input).load(input.source()?)?;
        console.warn(&new.model.warnings());
        let comparison = Comparison::new(old, &new);
        super::diff::warn_of_unmeasured(console, &[old, &new]);
        let review = Review::of(&comparison);
        let (fates, mut editor) =
            (review.fates().into_iter().take(old.own_entries()).collect::<Vec<_>>(), Editor::new(&new, &path));
        review.carry(&fates, &mut editor)?;
        if !self.dry_run {
            editor.save_for_this_file(&lock)?;
        }

        let documents = old.nodes(Label::Document).map(|node| &old.graph[node].properties);
        let cited =
            documents.filter(|own| own.flag(Property::Exists) == Some(true)).filter_map(|own| own.text(Property::Path));
        let left = cited.filter(|cited| follow(cited, folder_of(&path), &[]) == Followed::Missing);
        let warning = |cited| {
            Warning::new(
                "missing-document",
                Place::path(&path),
                format!("the document {cited} is only beside the old index: copy it here"),
            )
        };
        console.warn(&left.map(warning).collect::<Vec<_>>());
        console.count_as_warning(fates.iter().any(|fate| fate.mark.is_some()));
        let entries: Vec<_> = fates.iter().map(|fate| super::diff::fate(&review, fate)).collect();
        let keys = ["item", "new", "status", "reason"];
        match self.report.format {
            Format::Json => console.json(&json!({"index": path, "entries": entries}))?,
            Format::Csv => self.report.csv(console, &keys, entries.iter().map(|own| table::pick(own, &keys)))?,
            Format::Table => {
                let row = |fate: &crate::revision::Fate<'_>| {
                    let now: Vec<_> = fate.items.iter().map(|&node| new.describe(node).title()).collect();
                    vec![fate.entry.item.clone(), now.join(", "), fate.status().into(), fate.reason().into()]
                };
                table::print(
                    console,
                    &["Was on", "Now on", "Status", "Because"],
                    &fates.iter().map(row).collect::<Vec<_>>(),
                )?;
                let counts = ["current", "stale", "unresolved"]
                    .map(|status| format!("{} {status}", fates.iter().filter(|own| own.status() == status).count()));
                let verb = if self.dry_run { "Would carry" } else { "Carried" };
                console.line(format!(
                    "\n{verb} {} to {}: {}.",
                    counted(fates.len(), "entry"),
                    path.display(),
                    counts.join(", ")
                ))?;
            }
        }
        Ok(Status::Done)
    }
}
