//! Rewrites the items of an exchange file so that a target system reads them. One engine serves every format.

mod derive;
mod document;
mod inp;
mod matching;
mod plan;
mod rule;
mod step;

use serde::Serialize;

pub(crate) use derive::derive;
pub(crate) use rule::{BUILT_IN, Rule};

use crate::diagnostic::{Error, ErrorKind, Place, Result, Warning};
use crate::part21::ReadOptions;
use document::{Document, Format};
use plan::Survey;

/// One adaptation can bring up another item. A rule that has not come to rest after this many rounds never will.
const ROUNDS: usize = 8;

/// An item that was found.
#[derive(Serialize)]
pub(crate) struct Finding {
    /// What the rule calls it.
    pub item: String,
    /// It was compatible already, and nothing is done to it.
    pub compatible: bool,
    /// The first is its initial instance.
    pub instances: Vec<Judged>,
}

#[derive(Serialize)]
pub(crate) struct Judged {
    pub instance: String,
    pub condition: &'static str,
    /// `kept`, `changed`, `added`, `removed` or `merged`.
    pub action: &'static str,
}

pub(crate) struct Adapted {
    /// The file's own bytes if nothing had to change.
    pub bytes: Vec<u8>,
    pub findings: Vec<Finding>,
    pub warnings: Vec<Warning>,
}

/// A file to read, and how.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub name: &'a str,
    pub bytes: &'a [u8],
    pub options: ReadOptions,
}

impl Input<'_> {
    fn format(&self) -> Format {
        if inp::looks_like_inp(self.bytes) { Format::Inp } else { Format::Step }
    }

    fn open(&self, format: Format) -> Result<Box<dyn Document>> {
        Ok(match format {
            Format::Step if self.format() == Format::Inp => return Err(self.not_of(format)),
            Format::Inp if crate::part21::looks_like_step(self.bytes) => return Err(self.not_of(format)),
            Format::Step => Box::new(step::Step::parse(*self)?),
            Format::Inp => Box::new(inp::Inp::parse(self.name, self.bytes)?),
        })
    }

    fn not_of(&self, format: Format) -> Error {
        Error::new(
            ErrorKind::Format,
            Place::file(self.name),
            format!("the rule is for {} files, and this is not one", format.name().to_uppercase()),
        )
    }
}

pub(crate) fn adapt(rule: &Rule, input: Input<'_>) -> Result<Adapted> {
    let mut document = input.open(rule.format)?;
    let mut done = Adapted { bytes: input.bytes.into(), findings: Vec::new(), warnings: document.warnings() };
    for round in 0..ROUNDS {
        let mut has_changed = false;
        for item in &rule.items {
            let Survey { plan, findings, warnings } = plan::survey(&*document, item)?;
            done.findings.extend(findings.into_iter().filter(|own| round == 0 || !own.compatible));
            done.warnings.extend(warnings.into_iter().filter(|_| round == 0));
            if !plan.is_empty() {
                let (bytes, warnings) = document.rewritten(&plan)?;
                document = Input { bytes: &bytes, ..input }.open(rule.format)?;
                (done.bytes, has_changed) = (bytes, true);
                done.warnings.extend(warnings);
            }
        }
        if !has_changed {
            return Ok(done);
        }
    }
    let item = done.findings.last().map_or("", |own| &own.item);
    Err(Error::usage(format!(
        "the rule never comes to rest: once adapted, “{item}” still fits its source and not its target"
    )))
}
