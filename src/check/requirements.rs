//! Rules on single requirements, and on several that share a feature.

use std::collections::BTreeMap;

use super::{Checker, Severity, rules};
use crate::model::Measure;
use crate::model::pmi::{Body, Dimension, Pmi, PmiId, Target, Tolerance};
use crate::number::plain;

const FORM: &[&str] = &["straightness", "flatness", "roundness", "cylindricity"];
const NEED_DATUMS: &[&str] = &[
    "angularity",
    "parallelism",
    "perpendicularity",
    "concentricity",
    "coaxiality",
    "symmetry",
    "circular_runout",
    "total_runout",
];

impl Checker<'_> {
    pub(super) fn check_requirements(&mut self) {
        for (id, pmi) in self.items() {
            if !pmi.geometry.is_empty() && self.network.is_off_part(self.network.node_of(id)) {
                self.flag(rules::HELPER_ONLY, pmi, "is tied to no face or edge of the part");
            }
            match &pmi.body {
                Body::Dimension(dimension) => self.check_dimension(pmi, dimension),
                Body::Tolerance(tolerance) => self.check_tolerance(pmi, tolerance),
                Body::Texture(_) if pmi.value().is_none() => _ = self.flag(rules::NO_VALUE, pmi, "states no roughness"),
                Body::Annotation { hint } => {
                    let is_prose = ["note", "label", "text"].contains(&hint.as_str());
                    let finding =
                        self.flag(rules::GRAPHIC_ONLY, pmi, "is only drawn: no program can read what it says");
                    finding.severity = if is_prose { Severity::Info } else { finding.severity };
                }
                _ => {}
            }
        }
        self.check_repeats();
    }

    fn check_dimension(&mut self, pmi: &Pmi, dimension: &Dimension) {
        let size = &dimension.size;
        if size.nominal.is_none() && size.lower_limit.is_none() && size.upper_limit.is_none() {
            self.flag(rules::NO_VALUE, pmi, "states no value");
        }
        if size.lower_deviation.is_some() != size.upper_deviation.is_some() {
            self.flag(rules::NO_VALUE, pmi, format!("states only one deviation: {}", pmi.text));
        }
        if let [Some(low), Some(high)] = size.range() {
            let nominal = size.nominal.as_ref().filter(|_| size.lower_limit.is_some()).map(|nominal| nominal.value);
            // A fit such as p6 lies wholly beside its nominal, but never far.
            let is_far =
                |nominal: &f64| (nominal - nominal.max(low.min(high)).min(low.max(high))).abs() > 0.02 * nominal.abs();
            let fault = match nominal.filter(is_far) {
                Some(nominal) => Some(format!("has the nominal {} outside its limits", plain(nominal))),
                None if low == high => Some("allows no deviation at all".into()),
                None => dimension.has("basic").then(|| "is basic, but has a tolerance".into()),
            };
            fault
                .into_iter()
                .for_each(|fault| _ = self.flag(rules::IMPOSSIBLE_TOLERANCE, pmi, format!("{fault}: {}", pmi.text)));
        }
        for (what, lower, upper) in [
            ("limit", &size.lower_limit, &size.upper_limit),
            ("deviation", &size.lower_deviation, &size.upper_deviation),
        ] {
            if let Some((lower, upper)) =
                lower.as_ref().zip(upper.as_ref()).filter(|(lower, upper)| lower.value > upper.value)
            {
                let (lower, upper) = (plain(lower.value), plain(upper.value));
                self.flag(
                    rules::REVERSED_LIMITS,
                    pmi,
                    format!("has its lower {what}, {lower}, above its upper, {upper}"),
                );
            }
        }
    }

    fn check_tolerance(&mut self, pmi: &Pmi, tolerance: &Tolerance) {
        let kind = tolerance.kind.replace('_', " ");
        match &tolerance.value {
            None if !tolerance.modifiers.iter().any(|own| own == "non_uniform") => {
                _ = self.flag(rules::NO_VALUE, pmi, "states no value")
            }
            Some(value) if value.value < 0.0 => _ = self.flag(rules::REVERSED_LIMITS, pmi, "has a negative zone"),
            Some(value) if value.value == 0.0 && !tolerance.modifiers.iter().any(|own| own.contains("material")) => {
                self.flag(rules::IMPOSSIBLE_TOLERANCE, pmi, "has a zone of no width, and no material modifier");
            }
            _ => {}
        }
        if FORM.contains(&tolerance.kind.as_str()) && !tolerance.datums.is_empty() {
            self.flag(rules::FORM_WITH_DATUMS, pmi, format!("is {kind}, which has no datums, but reads {}", pmi.text));
        }
        if NEED_DATUMS.contains(&tolerance.kind.as_str()) && tolerance.datums.is_empty() {
            self.flag(rules::MISSING_DATUMS, pmi, format!("is {kind}, but cites no datum"));
        }
    }

    fn check_repeats(&mut self) {
        let mut firsts: BTreeMap<_, PmiId> = BTreeMap::new();
        for (id, pmi) in self.items().filter(|(_, pmi)| !pmi.geometry.is_empty()) {
            let Some(subject) = subject_of(pmi) else { continue };
            let first = self.pmi(*firsts.entry((self.ends(id), subject)).or_insert(id));
            if first.origin == pmi.origin {
                continue;
            }
            let other = format!("“{}” #{}", first.name, first.origin.step_id);
            if amounts(first) == amounts(pmi) {
                self.flag(rules::DUPLICATE_REQUIREMENT, pmi, format!("repeats {other}: {}", pmi.text));
            } else if self.has_one_value(id) {
                let finding = self.flag(
                    rules::CONFLICTING_REQUIREMENTS,
                    pmi,
                    format!("says {} where {other} says {}", pmi.text, first.text),
                );
                // Two tolerances can both be met: the tighter governs.
                finding.severity = if pmi.tolerance().is_some() { Severity::Warning } else { Severity::Error };
            }
        }
    }

    /// The geometry at each end of a location; for anything else, its geometry as one end.
    pub(super) fn ends(&self, id: PmiId) -> Vec<Vec<Target>> {
        let (set, pmi) = (&self.network.model.pmi, self.pmi(id));
        let targets = |found: &[crate::model::pmi::Association]| {
            found.iter().map(|found| found.target).collect::<std::collections::BTreeSet<_>>().into_iter().collect()
        };
        let mut ends: Vec<Vec<Target>> = match pmi.dimension() {
            Some(own) if own.is_location && pmi.applies_to.len() >= 2 => {
                pmi.applies_to[..2].iter().map(|&end| targets(&set.geometry_of(&[end]).0)).collect()
            }
            _ => vec![targets(&pmi.geometry)],
        };
        ends.sort();
        ends
    }

    /// Two holes have a distance across and a distance along, and a slot a position in each direction.
    /// Different values conflict only where the feature can have just one.
    fn has_one_value(&self, id: PmiId) -> bool {
        match &self.pmi(id).body {
            Body::Dimension(own) if own.is_location => {
                self.ends(id).iter().all(|end| self.are_planes(end)) && own.kind != "angle"
            }
            Body::Dimension(own) => {
                own.kind.contains("diameter") || own.kind.contains("radius") || own.kind == "thickness"
            }
            Body::Tolerance(own) => {
                own.zone_sign().contains('⌀')
                    || !["position", "straightness", "line_profile"].contains(&own.kind.as_str())
            }
            _ => false,
        }
    }

    pub(super) fn are_planes(&self, end: &[Target]) -> bool {
        !end.is_empty() && end.iter().all(|target| matches!(target, Target::Face(face) if self.network.model.face_outline(*face).kind == Some("plane")))
    }
}

/// What a requirement controls, apart from its feature and its amount. `None` if repeating it does no harm.
fn subject_of(pmi: &Pmi) -> Option<String> {
    match &pmi.body {
        Body::Dimension(own) if own.size.unit().is_some() && !own.has("reference") => {
            Some(format!("{} {:?} {:?}", own.kind, own.modifiers, pmi.notes))
        }
        Body::Tolerance(own) if own.value.is_some() && own.refines.is_none() => {
            let datums: Vec<_> = own.datums.iter().map(|cell| cell.text()).collect();
            let extent = (own.per_unit.len(), own.projected_length.is_some(), pmi.scope, &pmi.notes);
            Some(format!("{} {} {datums:?} {:?} {extent:?}", own.kind, own.zone_sign(), own.modifiers))
        }
        _ => None,
    }
}

/// A requirement's numbers in millimetres or degrees, without noise.
fn amounts(pmi: &Pmi) -> Vec<Option<String>> {
    let factor = pmi.unit().map_or(1.0, |unit| unit.factor);
    let range = pmi.dimension().map(|own| own.size.range()).unwrap_or_default();
    let nominal = pmi.value().map(|Measure { value, .. }| *value).filter(|_| range.contains(&None));
    range.into_iter().chain([nominal]).map(|value| Some(plain(value? * factor))).collect()
}
