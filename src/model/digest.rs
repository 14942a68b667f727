//! Hashes of what instances say, whatever their ids and names. They compare what cannot be measured.

use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::FxHashMap;

use super::entity::Entity;
use super::{Model, Origin};
use crate::limits;
use crate::part21::{Form, Value};

/// The hashes so far, by STEP id.
#[derive(Default)]
pub(crate) struct Digests(FxHashMap<u64, u64>);

impl Digests {
    fn of(&mut self, entity: Entity<'_>, depth: usize) -> u64 {
        if let Some(&known) = self.0.get(&entity.id()) {
            return known;
        }
        // A cycle ends here.
        self.0.insert(entity.id(), 0);
        let mut hasher = DefaultHasher::new();
        entity.type_name().hash(&mut hasher);
        entity.record().parts().for_each(|list| self.add(entity, list.into(), depth, &mut hasher));
        self.0.insert(entity.id(), hasher.finish());
        hasher.finish()
    }

    fn add(&mut self, owner: Entity<'_>, value: Value<'_>, depth: usize, hasher: &mut DefaultHasher) {
        match value.form() {
            _ if depth > limits::NESTING => {}
            Form::Reference(id) => owner.step.by_id(id).map(|entity| self.of(entity, depth + 1)).hash(hasher),
            Form::Number(_) => value.number().map(f64::to_bits).hash(hasher),
            Form::Enumeration(name) => name.to_ascii_uppercase().hash(hasher),
            Form::List(list) | Form::Typed(_, list) => {
                list.iter().for_each(|own| self.add(owner, own, depth + 1, hasher))
            }
            Form::Text | Form::Unset | Form::Other(_) => {}
        }
    }
}

impl Model {
    pub fn digest(&self, origin: Origin, known: &mut Digests) -> u64 {
        known.of(self.entity(origin), 0)
    }
}
