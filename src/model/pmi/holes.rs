//! Hole features, which AP242 has had since edition 2. Each becomes one dimension: its drilled diameter.

use rustc_hash::FxHashMap;

use super::{Body, Dimension, Reader, Sized, Subject};
use crate::model::entity::Entity;
use crate::model::schema::E;

const KINDS: &[(E, &str)] = &[
    (E::SpotfaceHoleDefinition, "spotface_hole"),
    (E::CounterboreHoleDefinition, "counterbore_hole"),
    (E::CounterdrillHoleDefinition, "counterdrill_hole"),
    (E::CountersinkHoleDefinition, "countersink_hole"),
    (E::BasicRoundHole, "round_hole"),
];

impl<'a> Reader<'a> {
    pub(super) fn read_holes(&mut self) {
        let mut occurrences: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for occurrence in self.step.all(E::ShapeAspectOccurrence) {
            if let Some(definition) = occurrence.attr("definition").entity() {
                occurrences.entry(definition.index()).or_default().extend(self.aspect(occurrence));
            }
        }
        for hole in [E::BasicRoundHole, E::ExplicitCompositeHole].map(|entity| self.step.all(entity)).concat() {
            let aspects = occurrences.remove(&hole.index()).unwrap_or_default();
            let dimension = Dimension {
                kind: KINDS.iter().find(|(kind, _)| hole.is(*kind)).map_or("hole", |(_, name)| name).into(),
                size: self.sized(hole, "diameter", "diameter_tolerance").unwrap_or_default(),
                modifiers: Vec::from_iter(
                    (hole.attr("through_hole").boolean() == Some(true)).then(|| "through".into()),
                ),
                details: self.details(hole),
                is_location: false,
            };
            let applies_to = aspects.iter().copied().map(Subject::Aspect).collect();
            let id = self.add(hole, hole.name(), Body::Dimension(Box::new(dimension)), applies_to);
            self.set.items[id].count = Some(aspects.len()).filter(|&count| count > 1);
            // A callout may name any one of the hole's occurrences.
            self.by_record.extend(aspects.iter().map(|&aspect| (self.set.aspects[aspect].origin.record, id)));
        }
    }

    fn details(&self, hole: Entity<'a>) -> Vec<(&'static str, Sized)> {
        let mut details = vec![("↧", self.sized(hole, "depth", "depth_tolerance"))];
        for bore in hole.attr("counterbore").entities() {
            let symbol = if bore.is(E::SpotfaceDefinition) { "⌴SF ⌀" } else { "⌴ ⌀" };
            details.push((symbol, self.sized(bore, "diameter", "diameter_tolerance")));
            details.push(("↧", self.sized(bore, "depth", "depth_tolerance")));
            details.push(("R", self.sized(bore, "spotface_radius", "spotface_radius_tolerance")));
        }
        details.push(("⌵ ⌀", self.sized(hole, "sink_diameter", "sink_diameter_tolerance")));
        details.push(("× ", self.sized(hole, "angle", "angle_tolerance")));
        details.into_iter().filter_map(|(symbol, size)| Some((symbol, size?))).collect()
    }

    fn sized(&self, holder: Entity<'a>, value: &str, tolerance: &str) -> Option<Sized> {
        let mut size = Sized { nominal: Some(self.qualifiers.at(holder.attr(value))?), ..Sized::default() };
        if let Some(range) = holder.attr(tolerance).entity() {
            size.add_range(range, &self.qualifiers);
        }
        size.unify(holder);
        Some(size)
    }
}
