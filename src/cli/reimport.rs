//! `stepgraph reimport`

use std::path::{Path, PathBuf};

use serde_json::json;

use super::Status;
use super::console::Console;
use super::mates::{KEYS, problem, record};
use super::reading::Reading;
use super::rewritten::draft_rewritten;
use super::table::{self, Format, Output, print_wrapped};
use crate::assembly::{Constraint, ConstraintFile, Reimport, Swap, find_placed};
use crate::diagnostic::{Error, Result};
use crate::files::commit_all;
use crate::network::{Network, matrix_rows};
use crate::number::counted;
use crate::revision::motion_in_words;

/// Replace a part with its revision, and solve the assembly's constraints again
///
/// The constraints are those of FILE.constraints.toml, or else the mates that are found. Parts that depend on the
/// replaced one follow it, and free degrees of freedom stay as they were. If a constraint is lost, ambiguous or cannot
/// be met, nothing is written and the exit status is 1.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  stepgraph reimport pump.stp --replace body=body-b.stp -o pump-b.stp")]
pub(super) struct Args {
    /// A STEP assembly
    file: PathBuf,

    /// A part, and the STEP file of its revision
    #[arg(long, value_name = "PART=NEW", required = true, value_parser = replacement)]
    replace: Vec<(String, PathBuf)>,

    /// The assembly to write
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// The constraint file [default: FILE.constraints.toml, if there is one]
    #[arg(long, value_name = "TOML")]
    constraints: Option<PathBuf>,

    /// A placed part that stays where it is [default: the largest at the origin, or the largest]
    #[arg(long, value_name = "OCCURRENCE")]
    fixed: Vec<String>,

    /// Write the best fit even if some constraints fail
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    report: Output,

    #[command(flatten)]
    reading: Reading,
}

fn replacement(text: &str) -> Result<(String, PathBuf), &'static str> {
    let splits = || text.match_indices('=').map(|(at, _)| (text[..at].to_owned(), PathBuf::from(&text[at + 1..])));
    splits()
        .find(|(_, path)| path.exists())
        .or(splits().next())
        .ok_or("write the part's name, = and a file, as in body=body-b.stp")
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let reading = self.reading.without_knowledge();
        let assembly = reading.one(console, &self.file)?;
        let mut swaps: Vec<Swap<'_>> = Vec::new();
        for (name, path) in &self.replace {
            let swap = Swap::new(assembly, name, reading.for_other_files().one(console, path)?)?;
            if swaps.iter().any(|own| own.part == swap.part) {
                return Err(Error::usage(format!("{name} is replaced twice")));
            }
            swaps.push(swap);
        }
        let path =
            self.constraints.clone().or(Some(ConstraintFile::path_beside(&self.file)).filter(|own| own.exists()));
        let file = path.as_deref().map(ConstraintFile::open_to_solve).transpose()?;
        let constraints = file.as_ref().map_or_else(|| assembly.found_constraints(), |file| file.constraints(assembly));
        let fixed = self.fixed.iter().chain(file.iter().flat_map(|file| &file.fixed));
        let fixed = fixed
            .map(|name| find_placed(assembly, name).map_err(|lost| Error::usage(lost.cause)))
            .collect::<Result<Vec<_>>>()?;
        let mut done = Reimport::new(assembly, &swaps, &constraints, &fixed, &self.output.display().to_string())?;
        super::diff::warn_of_unmeasured(
            console,
            &Vec::from_iter(swaps.iter().map(|own| own.comparison.networks[1]).chain([assembly])),
        );
        console.warn(&done.warnings);

        let is_written = done.is_sound() || self.force;
        if is_written {
            let inputs: Vec<&Path> =
                self.replace.iter().map(|own| &own.1).chain([&self.file]).chain(&path).map(PathBuf::as_path).collect();
            let (draft, sha256) = draft_rewritten(&self.output, &inputs, &done.text)?;
            let (mut drafts, beside) = (vec![draft], ConstraintFile::path_beside(&self.output));
            if let Some(file) = file {
                crate::files::refuse_to_replace(&beside, &inputs)?;
                done.network.set_hash(sha256);
                drafts.push(file.draft(&beside, &done.network, &done.constraints)?);
            } else if beside.exists() {
                let message = "this file is from an earlier assembly of that name, and may not fit the new one";
                console.warn(&[crate::Warning::new("old-constraints", crate::Place::path(&beside), message)]);
            }
            commit_all(drafts)?;
        }
        self.show(console, assembly, &swaps, &constraints, &done, is_written)?;
        Ok(Status::findings_if(!done.is_sound()))
    }

    fn show(
        &self,
        console: &mut Console,
        assembly: &Network,
        swaps: &[Swap<'_>],
        constraints: &[Constraint],
        done: &Reimport,
        is_written: bool,
    ) -> Result<()> {
        let name = |swap: &Swap<'_>| assembly.model.parts[swap.part].name.clone();
        let changes = |swap: &Swap<'_>| {
            Vec::from_iter(swap.comparison.differences.iter().filter(|own| !own.is_minor).map(|own| own.text.clone()))
        };
        let fixed: Vec<_> = done.fixed.iter().map(|&at| assembly.occurrence_path(at)).collect();
        let records = constraints.iter().zip(&done.outcomes).map(|(own, outcome)| record(own, outcome));
        match self.report.format {
            Format::Csv => self.report.csv(console, &KEYS, records.map(|own| table::pick(&own, &KEYS))),
            Format::Json => console.json(&json!({
                "written": is_written.then_some(&self.output),
                "replaced": swaps.iter().map(|own| json!({"part": name(own), "changes": changes(own)})).collect::<Vec<_>>(),
                "fixed": fixed,
                "moved": done.moved.iter().map(|(at, [_, frame])| json!({"occurrence": assembly.occurrence_path(*at), "transform": matrix_rows(*frame)})).collect::<Vec<_>>(),
                "constraints": records.collect::<Vec<_>>(),
                "lost_pmi": done.lost_pmi,
            })),
            Format::Table => {
                for swap in swaps {
                    console.line(format!("Replacing {} with {}", name(swap), swap.comparison.networks[1].model.file_name()))?;
                    changes(swap).iter().try_for_each(|text| print_wrapped(console, "  ", "      ", text))?;
                }
                console.line(format!("\nFixed: {}", if fixed.is_empty() { "nothing is constrained".into() } else { fixed.join(", ") }))?;
                done.moved.iter().try_for_each(|(at, [from, to])| console.line(format!("  {} {}", assembly.occurrence_path(*at), motion_in_words(from, to))))?;
                let failed: Vec<_> = constraints.iter().zip(&done.outcomes).filter(|(_, outcome)| !outcome.is_met()).map(|(own, outcome)| problem(own, outcome)).collect();
                let lost = done.lost_pmi.iter().map(|pmi| format!("LOST: the geometry of the assembly's requirement {pmi}"));
                console.line("")?;
                failed.iter().cloned().chain(lost).try_for_each(|text| print_wrapped(console, "", "    ", &text))?;
                let verdict = if is_written { format!("Wrote {}.", self.output.display()) } else { "Nothing is written: mend the constraints (`mates --save`), or give --force.".into() };
                let met = format!("{} of {}", constraints.len() - failed.len(), counted(constraints.len(), "constraint"));
                console.line(format!("{met} met, and {} moved. {verdict}", counted(done.moved.len(), "part")))
            }
        }
    }
}
