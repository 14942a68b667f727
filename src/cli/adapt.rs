//! `stepgraph adapt`

use std::path::{Path, PathBuf};

use serde_json::json;

use super::Status;
use super::console::{Console, output_failure};
use super::inputs::Input;
use super::rewritten::write_rewritten;
use super::table::{Format, Output};
use crate::adapt::{self, Adapted, BUILT_IN, Finding, Rule};
use crate::diagnostic::{Error, Result};
use crate::network::{Loader, Source, model_name};
use crate::number::counted;
use crate::part21::ReadOptions;

/// A table shows this many items of each kind. JSON and CSV have them all.
const SHOWN: usize = 20;

/// Rewrite the items of a STEP or Abaqus INP file so that a target system reads them
///
/// A rule gives an item's structure in the source system and in the target system. Every byte that it does not touch
/// stays as it is.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A STEP or INP file, or - for standard input
    #[arg(required_unless_present_any = ["list", "derive"], requires = "rule")]
    file: Option<PathBuf>,

    /// A built-in rule's name, or a rule file
    #[arg(long, value_name = "NAME")]
    rule: Option<String>,

    /// The file to write; - for standard output
    #[arg(short, long, value_name = "OUT", required_unless_present_any = ["list", "derive", "dry_run"])]
    output: Option<PathBuf>,

    /// Write nothing, and report each item with the condition of each of its instances
    #[arg(long)]
    dry_run: bool,

    /// Adapt from the target system back to the source, if the rule allows it
    #[arg(long)]
    reverse: bool,

    /// List the built-in rules, or print one
    #[arg(long, value_name = "NAME", conflicts_with_all = ["file", "derive"])]
    list: Option<Option<String>>,

    /// Draft a rule from two small exports of the same item
    #[arg(long, num_args = 2, value_names = ["SOURCE", "TARGET"], conflicts_with_all = ["file", "rule"])]
    derive: Vec<PathBuf>,

    /// The encoding of raw bytes in STEP strings [default: guessed]
    #[arg(long)]
    encoding: Option<String>,

    #[command(flatten)]
    report: Output,
}

const EXAMPLES: &str = "Examples:
  stepgraph adapt sketch.stp --rule creo-to-catia -o for-catia.stp
  stepgraph adapt ring.inp --rule gmsh-to-z88 --dry-run
  stepgraph adapt --derive creo.stp catia.stp -o mine.rule";

fn built_in(name: &str) -> Result<&'static str> {
    let known = BUILT_IN.iter().find(|(own, _)| own.eq_ignore_ascii_case(name.trim())).map(|(_, text)| *text);
    known.ok_or_else(|| {
        Error::usage(format!(
            "`{name}` is neither a file nor a built-in rule: {}",
            BUILT_IN.map(|(name, _)| name).join(", ")
        ))
    })
}

fn input(source: &Source, options: ReadOptions) -> adapt::Input<'_> {
    adapt::Input { name: &source.label, bytes: &source.bytes, options }
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let options = self.encoding.iter().fold(Loader::new(), Loader::encoding).read_options()?;
        match (&self.list, &self.derive[..], self.file.as_deref().zip(self.rule.as_deref())) {
            (Some(Some(name)), ..) => console.line(built_in(name)?.trim_end())?,
            (Some(None), ..) => {
                let row = |(name, text)| {
                    Rule::parse(name, text)
                        .map(|rule| vec![json!(rule.name), json!(rule.format.name()), json!(rule.about)])
                };
                self.report.rows(
                    console,
                    "rules",
                    &["name", "for", "does"],
                    BUILT_IN.into_iter().map(row).collect::<Result<_>>()?,
                )?;
            }
            (_, [source, target], _) => {
                let [old, new] = [Input::new(source).source()?, Input::new(target).source()?];
                let text = adapt::derive(
                    &format!("{}-to-{}", model_name(source), model_name(target)),
                    input(&old, options),
                    input(&new, options),
                )?;
                if let Err(error) =
                    Rule::parse("the draft", &text).and_then(|rule| adapt::adapt(&rule, input(&old, options)))
                {
                    let message = format!("the draft needs mending before it adapts this file: {}", error.message());
                    console.warn(&[crate::Warning::new("draft-fails", crate::Place::path(source), message)]);
                }
                match &self.output {
                    Some(path) => {
                        write_rewritten(console, path, &[source, target], text.as_bytes(), "a draft to check")?
                    }
                    None => std::io::Write::write_all(&mut console.out, text.as_bytes()).map_err(output_failure)?,
                }
            }
            (.., Some((file, rule))) => self.adapt(console, file, rule, options)?,
            _ => return Err(Error::usage("name a file and a --rule")),
        }
        Ok(Status::Done)
    }

    fn adapt(&self, console: &mut Console, file: &Path, name: &str, options: ReadOptions) -> Result<()> {
        let text =
            if Path::new(name).is_file() { crate::files::read_text(name.as_ref())? } else { built_in(name)?.into() };
        let rule = Rule::parse(name, &text).and_then(|rule| if self.reverse { rule.reversed() } else { Ok(rule) })?;
        let Adapted { bytes, findings, warnings } = adapt::adapt(&rule, input(&Input::new(file).source()?, options))?;
        console.warn(&warnings);
        let compatible = findings.iter().filter(|own| own.compatible).count();
        let summary = match findings.len() {
            0 => format!("no item fits the rule {}, so nothing changes", rule.name),
            all => format!(
                "{} {}, {compatible} already compatible",
                counted(all - compatible, "item"),
                if self.dry_run { "to adapt" } else { "adapted" }
            ),
        };
        let path = self.output.as_deref().filter(|_| !self.dry_run);
        path.map(|path| write_rewritten(console, path, &[file, name.as_ref()], &bytes, &summary)).transpose()?;
        let row = |(number, own): (usize, &Finding)| {
            let status = if own.compatible { "compatible" } else { "incompatible" };
            Vec::from_iter(own.instances.iter().map(|it| {
                vec![
                    json!(number + 1),
                    json!(own.item),
                    json!(status),
                    json!(it.instance),
                    json!(it.condition),
                    json!(it.action),
                ]
            }))
        };
        match self.report.format {
            _ if path == Some("-".as_ref()) => Ok(()),
            Format::Json => console.json(&json!({"rule": rule.name, "items": findings})),
            Format::Csv => self.report.csv(
                console,
                &["number", "item", "status", "instance", "condition", "action"],
                findings.iter().enumerate().flat_map(row),
            ),
            Format::Table if self.dry_run => print(console, &findings, &summary),
            Format::Table => Ok(()),
        }
    }
}

fn print(console: &mut Console, findings: &[Finding], summary: &str) -> Result<()> {
    for kind in findings.chunk_by(|a, b| a.item == b.item) {
        console.line(&kind[0].item)?;
        for own in kind.iter().take(SHOWN) {
            for (at, it) in own.instances.iter().enumerate() {
                let status = [if own.compatible { "compatible" } else { "to adapt" }, ""][at.min(1)];
                console.line(format!("  {status:<11} {:<14} {:<8} {}", it.condition, it.action, it.instance))?;
            }
        }
        console.line(
            kind.len().checked_sub(SHOWN + 1).map(|more| format!("  … and {} more\n", more + 1)).unwrap_or_default(),
        )?;
    }
    console.line(format!("{}{}.", summary[..1].to_uppercase(), &summary[1..]))
}
