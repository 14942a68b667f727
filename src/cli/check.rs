//! `stepgraph check`

use std::path::PathBuf;

use serde_json::json;

use super::Status;
use super::console::Console;
use super::reading::Reading;
use super::table::{self, Format, Output, print_wrapped};
use crate::check::{Finding, Policy, RULES, Severity, check};
use crate::diagnostic::Result;
use crate::number::counted;

/// Find what is wrong with the PMI and the knowledge
///
/// Exits 1 if there is an error, or with --strict a warning.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  stepgraph check part.stp\n  stepgraph check parts/ --deny warnings --allow unused-datum --min-coverage 50"
)]
pub(super) struct Args {
    /// STEP files, folders to search, or - for standard input
    #[arg(required_unless_present = "list", value_name = "INPUT")]
    inputs: Vec<PathBuf>,

    /// Silence a rule, or all `warnings`
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    allow: Vec<String>,

    /// Make a rule, or all `warnings`, an error
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    deny: Vec<String>,

    /// Make it an error if less than this share of the PMI has knowledge
    #[arg(long, value_name = "PERCENT", default_value_t = 0, value_parser = clap::value_parser!(u8).range(..=100))]
    min_coverage: u8,

    /// List the rules
    #[arg(long)]
    list: bool,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    reading: Reading,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        if self.list {
            let rules = RULES
                .iter()
                .map(|rule| [rule.name, rule.severity.name(), rule.finds, rule.mend].map(Into::into).into());
            return self
                .output
                .rows(console, "rules", &["rule", "severity", "finds", "mend"], rules.collect())
                .map(|()| Status::Done);
        }
        let policy = Policy::new(&self.allow, &self.deny, self.min_coverage.into())?;
        let mut findings = Vec::new();
        let tally = self.reading.each_quietly(console, &self.inputs, |_, network| {
            findings.extend(check(network, &policy));
            Ok(())
        })?;
        let count = |severity| findings.iter().filter(|finding| finding.severity == severity).count();
        match self.output.format {
            _ if tally.read == 0 => {}
            Format::Table => {
                print(console, &findings)?;
                let counts =
                    [(count(Severity::Error), "error"), (count(Severity::Warning), "warning"), (tally.read, "model")];
                let [errors, warnings, models] = counts.map(|(count, noun)| counted(count, noun));
                console.line(format!("{errors} and {warnings} in {models}."))?;
            }
            Format::Json => console.json(&json!({"findings": findings}))?,
            Format::Csv => {
                let header = ["rule", "severity", "message", "step_id", "file", "line", "mend"];
                self.output.csv(
                    console,
                    &header,
                    findings.iter().map(|finding| table::pick(&json!(finding), &header)),
                )?;
            }
        }
        console.count_as_warning(count(Severity::Warning) > 0);
        Ok(tally.status().max(Status::findings_if(count(Severity::Error) > 0)))
    }
}

/// Findings of one rule stand together, with the way to mend them said once.
fn print(console: &mut Console, findings: &[Finding]) -> Result<()> {
    for group in findings.chunk_by(|a, b| (a.rule, a.severity) == (b.rule, b.severity)) {
        console.line(format!("{}[{}]", group[0].severity.name(), group[0].rule))?;
        group.iter().try_for_each(|finding| {
            print_wrapped(console, "  ", "    ", &format!("{}: {}", finding.place(), finding.message))
        })?;
        if group[0].severity != Severity::Info {
            print_wrapped(console, "  To mend: ", "    ", group[0].mend)?;
        }
        console.line("")?;
    }
    Ok(())
}
