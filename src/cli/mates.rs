//! `stepgraph mates`

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::Status;
use super::console::Console;
use super::reading::Reading;
use super::table::{self, Format, Output, print_wrapped};
use crate::assembly::{Constraint, ConstraintFile, Outcome, carried};
use crate::diagnostic::{Error, Result};
use crate::model::{End, Mate};
use crate::network::{Network, rounded};
use crate::number::{counted, plain};
use crate::revision::Comparison;

const NAMED: usize = 10;

/// Find where an assembly's parts meet: planes that touch, and round faces that engage
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  stepgraph mates pump.stp --tolerance 0.05\n  stepgraph mates pump.stp --save\n  stepgraph mates pump.stp --check"
)]
pub(super) struct Args {
    /// A STEP assembly, or - for standard input
    file: PathBuf,

    /// Write them as constraints, or add those that the file lacks [default: FILE.constraints.toml]
    #[arg(long, short = 'o', value_name = "TOML")]
    save: Option<Option<PathBuf>>,

    /// Instead, test the assembly against its constraint file; exit 1 if one is not met
    #[arg(long, value_name = "TOML", conflicts_with = "save")]
    check: Option<Option<PathBuf>>,

    /// Save the constraint file of this earlier revision, brought up to date
    #[arg(long, value_name = "OLD", requires = "save")]
    from: Option<PathBuf>,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    reading: Reading,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let network = self.reading.without_knowledge().one(console, &self.file)?;
        if network.model.occurrences.is_empty() {
            console.say(&format!("{} is no assembly, so it has no mates.", network.model.file_name()));
        }
        let (mates, or_beside) = (&network.model.mates().all, |given: &Option<PathBuf>| {
            given.clone().unwrap_or(ConstraintFile::path_beside(&self.file))
        });
        super::diff::warn_of_unmeasured(console, &[network]);
        if let Some(path) = self.check.as_ref().map(or_beside) {
            return self.check(console, network, &ConstraintFile::open_to_solve(&path)?.constraints(network));
        }
        let end = |end: End| {
            let ids: Vec<_> =
                network.model.faces_at(end).iter().map(|&face| network.model.faces[face].origin.step_id).collect();
            let part = &network.model.parts[network.model.mates().placed[end.placed].part];
            json!({"occurrence": network.occurrence_path(end.placed), "part": part.name, "step_ids": ids})
        };
        let record = |mate: &Mate| json!({"kind": mate.kind(), "a": end(mate.ends[0]), "b": end(mate.ends[1]), "clearance_mm": mate.clearance.map(rounded)});
        let row = |own: Value| {
            vec![
                own["kind"].clone(),
                own["a"]["occurrence"].clone(),
                own["a"]["step_ids"].clone(),
                own["b"]["occurrence"].clone(),
                own["b"]["step_ids"].clone(),
                own["clearance_mm"].clone(),
            ]
        };
        match self.output.format {
            Format::Json => console.json(&json!({"mates": mates.iter().map(record).collect::<Vec<_>>()}))?,
            Format::Csv => self.output.csv(
                console,
                &["kind", "a", "a_step_ids", "b", "b_step_ids", "clearance_mm"],
                mates.iter().map(record).map(row),
            )?,
            Format::Table => print(console, network)?,
        }
        match self.save.as_ref().map(or_beside) {
            Some(path) => self.save(console, network, path),
            None => Ok(Status::Done),
        }
    }

    fn save(&self, console: &mut Console, network: &Network, path: PathBuf) -> Result<Status> {
        super::export::refuse_to_overwrite(&path, network)?;
        let (file, mut all);
        if let Some(old) = &self.from {
            if path.exists() {
                return Err(Error::usage(format!(
                    "{} is there already: remove it, or name another file",
                    path.display()
                )));
            }
            let earlier = self.reading.without_knowledge().one(console, old)?;
            file = ConstraintFile::open(&ConstraintFile::path_beside(old))?;
            all = carried(&Comparison::new(earlier, network), file.constraints(earlier));
        } else {
            file = if path.exists() { ConstraintFile::open(&path)? } else { ConstraintFile::blank(&path)? };
            all = file.constraints(network);
        }
        let (had, key) =
            (all.len(), |own: &Constraint| own.ends.as_ref().ok().map(|&[a, b]| (own.kind.name(), a.min(b), a.max(b))));
        let known: BTreeSet<_> = all.iter().map(key).collect();
        all.extend(
            network.found_constraints().into_iter().filter(|own| self.from.is_none() && !known.contains(&key(own))),
        );
        file.draft(&path, network, &all)?.commit()?;
        console.flush()?;
        let lost: Vec<_> =
            all.iter().filter_map(|own| Some(problem(own, &Outcome::Lost(own.ends.clone().err()?)))).collect();
        lost.iter().for_each(|line| console.say(line));
        console.say(&format!(
            "Saved {} in {}; {} new.",
            counted(all.len(), "constraint"),
            path.display(),
            all.len() - had
        ));
        Ok(Status::findings_if(!lost.is_empty()))
    }

    fn check(&self, console: &mut Console, network: &Network, all: &[Constraint]) -> Result<Status> {
        let outcomes: Vec<_> =
            all.iter().map(|own| Outcome::of(network.misfit(own), network.model.fit.tolerance)).collect();
        let records = all.iter().zip(&outcomes).map(|(own, outcome)| record(own, outcome));
        let failed: Vec<_> = all.iter().zip(&outcomes).filter(|(_, outcome)| !outcome.is_met()).collect();
        match self.output.format {
            Format::Table => {
                failed
                    .iter()
                    .try_for_each(|(own, outcome)| print_wrapped(console, "", "    ", &problem(own, outcome)))?;
                console.line(format!("{} of {} met.", all.len() - failed.len(), counted(all.len(), "constraint")))?;
            }
            _ => self.output.rows(
                console,
                "constraints",
                &KEYS,
                records.map(|own| table::pick(&own, &KEYS)).collect(),
            )?,
        }
        Ok(Status::findings_if(!failed.is_empty()))
    }
}

pub(super) const KEYS: [&str; 8] = ["kind", "a", "b", "line", "status", "residual_mm", "residual_deg", "cause"];

pub(super) fn record(own: &Constraint, outcome: &Outcome) -> Value {
    let (misfit, cause) = match outcome {
        Outcome::Met(misfit) | Outcome::Unmet(misfit) => (Some(misfit), None),
        Outcome::Lost(lost) => (None, Some(&lost.cause)),
    };
    let (gap, angle) = misfit.map(|own| (rounded(own.millimetres), rounded(own.degrees))).unzip();
    json!({"kind": own.kind.name(), "a": own.between[0], "b": own.between[1], "line": own.line, "status": outcome.name(), "residual_mm": gap, "residual_deg": angle, "cause": cause})
}

pub(super) fn problem(own: &Constraint, outcome: &Outcome) -> String {
    let short = |value: f64| plain((value * 1e4).round() / 1e4);
    let detail = match outcome {
        Outcome::Met(misfit) | Outcome::Unmet(misfit) => {
            format!("off by {} mm and {}°", short(misfit.millimetres), short(misfit.degrees))
        }
        Outcome::Lost(lost) => lost.cause.clone(),
    };
    let line = own.line.map(|line| format!(" (line {line})")).unwrap_or_default();
    format!(
        "{}: {} between {} and {}{line}: {detail}",
        outcome.name().to_uppercase(),
        own.kind.name(),
        own.between[0],
        own.between[1]
    )
}

fn print(console: &mut Console, network: &Network) -> Result<()> {
    let (model, mates) = (&network.model, network.model.mates());
    let cells = |end: End| {
        let faces = model.faces_at(end);
        let more: String = faces[1..].iter().map(|&face| format!(" #{}", model.faces[face].origin.step_id)).collect();
        [network.occurrence_path(end.placed), network.describe(network.node_of(faces[0])).title() + &more]
    };
    let row = |mate: &Mate| {
        let clearance = mate.clearance.map(|own| format!("{} mm", plain(rounded(own)))).unwrap_or_default();
        [&[mate.kind().to_owned()][..], &cells(mate.ends[0]), &cells(mate.ends[1]), &[clearance]].concat()
    };
    if !mates.all.is_empty() {
        table::print(
            console,
            &["Kind", "Part", "Face", "Other part", "Its face", "Clearance"],
            &mates.all.iter().map(row).collect::<Vec<_>>(),
        )?;
        console.line("")?;
    }
    let mated: BTreeSet<_> = mates.all.iter().flat_map(|mate| mate.ends.map(|end| end.placed)).collect();
    let is_solid = |at: &usize| {
        model.parts[mates.placed[*at].part].shells.iter().any(|&(shell, _)| !model.shells[shell].supplemental)
    };
    let loose: Vec<_> = (0..mates.placed.len()).filter(is_solid).filter(|at| !mated.contains(at)).collect();
    console.line(format!(
        "{}; {} of {} mated.",
        counted(mates.all.len(), "mate"),
        mated.len(),
        counted(mated.len() + loose.len(), "placed part")
    ))?;
    let names: Vec<_> = loose
        .iter()
        .take(NAMED)
        .map(|&at| network.occurrence_path(at))
        .chain((loose.len() > NAMED).then(|| "…".into()))
        .collect();
    if names.is_empty() { Ok(()) } else { print_wrapped(console, "Not mated: ", "    ", &names.join(", ")) }
}
