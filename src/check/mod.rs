//! Integrity and consistency: what is wrong with a model's PMI and knowledge.

mod counts;
mod datums;
mod knowledge;
mod nominals;
mod requirements;
mod rules;

use serde::Serialize;

use rules::Rule;
pub(crate) use rules::{RULES, Severity};

use crate::diagnostic::{Error, Place, Result};
use crate::model::pmi::{Pmi, PmiId};
use crate::network::Network;

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Finding {
    pub rule: &'static str,
    pub severity: Severity,
    pub message: String,
    pub step_id: Option<u64>,
    pub file: String,
    pub line: Option<u64>,
    pub mend: &'static str,
}

impl Finding {
    pub fn place(&self) -> Place {
        Place { line: self.line, step_id: self.step_id, ..Place::file(&self.file) }
    }
}

/// Which rules are silenced, and which are raised to errors.
#[derive(Default)]
pub(crate) struct Policy {
    allowed: Vec<&'static str>,
    denied: Vec<&'static str>,
    /// The least share of PMI that must have knowledge, in per cent.
    min_coverage: f64,
}

impl Policy {
    /// Besides rules' names, `warnings` stands for all rules of that severity. A rule named itself wins over that.
    pub fn new(allow: &[String], deny: &[String], min_coverage: f64) -> Result<Self> {
        let [allowed, denied] =
            [allow, deny].map(|names| names.iter().map(|name| known(name)).collect::<Result<Vec<_>>>());
        let policy = Self { allowed: allowed?, denied: denied?, min_coverage };
        match policy.allowed.iter().find(|name| policy.denied.contains(name)) {
            Some(name) => Err(Error::usage(format!("`{name}` is both allowed and denied"))),
            None => Ok(policy),
        }
    }

    fn severity(&self, finding: &Finding) -> Option<Severity> {
        let group = if finding.severity == Severity::Warning { WARNINGS } else { finding.rule };
        match [finding.rule, group].into_iter().find(|name| self.allowed.contains(name) || self.denied.contains(name)) {
            Some(name) => self.denied.contains(&name).then_some(Severity::Error),
            None => Some(finding.severity),
        }
    }
}

const WARNINGS: &str = "warnings";

fn known(name: &str) -> Result<&'static str> {
    let wanted = name.trim().to_lowercase().replace('_', "-");
    let names = || RULES.iter().map(|rule| rule.name).chain([WARNINGS]);
    names().find(|own| *own == wanted).ok_or_else(|| {
        let nearest = names().min_by_key(|own| strsim::levenshtein(own, &wanted)).unwrap_or_default();
        Error::usage(format!("there is no rule `{name}`; the nearest is `{nearest}`, and `check --list` shows all"))
    })
}

struct Checker<'a> {
    network: &'a Network,
    findings: Vec<Finding>,
}

impl<'a> Checker<'a> {
    fn items(&self) -> impl Iterator<Item = (PmiId, &'a Pmi)> + use<'a> {
        self.network.model.pmi.items.iter()
    }

    fn pmi(&self, id: PmiId) -> &'a Pmi {
        &self.network.model.pmi.items[id]
    }

    fn report(&mut self, rule: &Rule, Place { file, line, step_id, .. }: Place, message: String) -> &mut Finding {
        let at = self.findings.len();
        self.findings.push(Finding {
            rule: rule.name,
            severity: rule.severity,
            message,
            step_id,
            file,
            line,
            mend: rule.mend,
        });
        &mut self.findings[at]
    }

    /// Reports on a requirement. `predicate` follows its name.
    fn flag(&mut self, rule: &Rule, pmi: &Pmi, predicate: impl AsRef<str>) -> &mut Finding {
        self.report(rule, self.network.model.place(pmi.origin), format!("“{}” {}", pmi.name, predicate.as_ref()))
    }

    /// What the readers warned of is a finding too, so that one list holds everything.
    fn adopt_warnings(&mut self) {
        for warning in self.network.warnings() {
            let rule = match warning.code {
                "unlinked-pmi" => rules::UNLINKED_PMI,
                "undefined-datum" => rules::UNDEFINED_DATUM,
                "unresolved-knowledge" | "unresolved-dependency" => rules::UNRESOLVED_KNOWLEDGE,
                "dangling-reference" | "duplicate-id" | "cycle" | "broken-syntax" | "wrong-type" => rules::DAMAGED_FILE,
                _ => rules::READ_WARNING,
            };
            self.report(rule, warning.place, warning.message);
        }
    }
}

/// The findings, gravest first.
pub(crate) fn check(network: &Network, policy: &Policy) -> Vec<Finding> {
    let mut checker = Checker { network, findings: Vec::new() };
    checker.check_requirements();
    checker.check_nominals();
    checker.check_datums();
    checker.check_counts();
    checker.check_knowledge(policy.min_coverage);
    checker.adopt_warnings();
    let graded = |finding: Finding| Some(Finding { severity: policy.severity(&finding)?, ..finding });
    let mut findings: Vec<_> = checker.findings.into_iter().filter_map(graded).collect();
    findings.sort_by_key(|finding| {
        (finding.severity, RULES.iter().position(|rule| rule.name == finding.rule), finding.step_id)
    });
    findings
}
