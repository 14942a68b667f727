//! An assembly's PMI that is on one use of a part, and not on the part wherever it is used.

use la_arena::Arena;
use rustc_hash::FxHashMap;

use super::linking::walk;
use super::{PmiSet, Subject};
use crate::model::Occurrence;
use crate::model::entity::{Entity, Step};
use crate::model::schema::E;

/// The use of a part that an instance is, or is the shape of.
pub(super) fn usage_of(entity: Entity<'_>) -> Option<Entity<'_>> {
    entity
        .of(E::AssemblyComponentUsage)
        .or_else(|| entity.of(E::ProductDefinitionShape)?.attr("definition").to(E::AssemblyComponentUsage))
}

/// The ids of the occurrences on the way to a use, which may be several levels down.
fn steps(usage: Entity<'_>) -> Vec<u64> {
    let upwards =
        std::iter::successors(Some(usage), |own| own.attr("upper_usage").entity()).take(crate::limits::ASSEMBLY_DEPTH);
    upwards
        .flat_map(|own| own.attr("location").entities().chain(own.attr("next_usage").entity()).chain([own]))
        .map(Entity::id)
        .collect()
}

impl PmiSet {
    pub(in crate::model) fn find_occurrences(&mut self, step: &Step, occurrences: &Arena<Occurrence>) {
        let by_id: FxHashMap<_, _> = occurrences.iter().rev().map(|(id, own)| (own.origin.step_id, id)).collect();
        for id in self.items.iter().map(|(id, _)| id).filter(|_| !by_id.is_empty()).collect::<Vec<_>>() {
            let mut holders =
                Vec::from_iter(step.get(self.items[id].origin.record).attr("toleranced_shape_aspect").entity());
            let aspects = self
                .subjects(id)
                .into_iter()
                .filter_map(|own| if let Subject::Aspect(aspect) = own { Some(aspect) } else { None });
            walk(&self.aspects, &aspects.collect::<Vec<_>>(), |aspect, _| {
                let entity = step.get(aspect.origin.record);
                holders.extend(["of_shape", "location"].into_iter().filter_map(|name| entity.attr(name).entity()));
            });
            let found =
                holders.into_iter().filter_map(usage_of).flat_map(steps).filter_map(|id| by_id.get(&id).copied());
            self.items[id].occurrences = found.collect::<std::collections::BTreeSet<_>>().into_iter().collect();
        }
    }
}
