//! Writes an assembly with some parts' shapes replaced, and some occurrences placed anew. All else keeps its bytes.

use std::collections::{BTreeMap, BTreeSet};

use super::entity::{Entity, Step};
use super::graft::{Graft, Numbering};
use super::schema::E;
use super::units::Scale;
use super::{Model, OccurrenceId, Part, PartId};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::geometry::{Frame, Point};
use crate::part21::{Pruning, quoted, real};

/// The part keeps its product, and gets the shape and the PMI of another.
pub(crate) struct Replacement<'a> {
    pub part: PartId,
    pub model: &'a Model,
    pub by: PartId,
    /// The ids of the old faces and edges, with their successors' in the other file.
    pub successors: BTreeMap<u64, Vec<u64>>,
}

struct Writer<'a> {
    old: &'a Model,
    step: &'a Step,
    text: Pruning<'a>,
    /// The representation that each part is placed by, and the placement at its origin once there is one.
    shapes: BTreeMap<PartId, (u64, Option<u64>)>,
}

impl Model {
    /// In the result, an id of the `n`th replacement's file is `numbering.id((n + 1, id))`.
    pub fn reassembled(
        &self,
        replacements: &[Replacement<'_>],
        frames: &BTreeMap<OccurrenceId, Frame>,
    ) -> Result<(Vec<u8>, Numbering)> {
        let graft = |own: &Replacement<'_>| vec![(own.by, (0, self.parts[own.part].origin.step_id))];
        let (step, numbering) = self.joined_text(&Vec::from_iter(
            replacements.iter().map(|own| Graft { model: own.model, aliases: graft(own) }),
        ))?;
        let shapes =
            self.parts.iter().filter_map(|(id, part)| Some((id, (*part.representations.first()?, None)))).collect();
        let mut writer = Writer { old: self, step: &step, text: Pruning::of(&step.file), shapes };
        for (number, own) in (1..).zip(replacements) {
            writer.replace(own, |id| numbering.id((number, id)));
        }
        writer.forget_external_files();
        let is_replaced = |part: PartId| replacements.iter().any(|own| own.part == part);
        let placed_anew = self.occurrences.iter().filter(|(id, own)| frames.contains_key(id) || is_replaced(own.child));
        let pairs: BTreeSet<_> = placed_anew.map(|(_, own)| (own.parent, own.child)).collect();
        writer.place(&pairs, frames)?;
        Ok((writer.text.finish(), numbering))
    }

    /// The ids of all that is a part's shape, and no other part's.
    fn shape_ids(&self, id: PartId, is_other: impl Fn(PartId) -> bool) -> Vec<u64> {
        let of = |part: &Part| {
            let faces =
                part.shells.iter().flat_map(|&(shell, _)| &self.shells[shell].faces).map(|&face| &self.faces[face]);
            let edges = faces.clone().flat_map(|face| &face.edges).map(|&edge| self.edges[edge].origin.step_id);
            faces
                .map(|face| face.origin.step_id)
                .chain(edges)
                .chain(part.representations.iter().copied())
                .collect::<Vec<_>>()
        };
        let shared: BTreeSet<_> =
            self.parts.iter().filter(|(other, _)| is_other(*other)).flat_map(|(_, part)| of(part)).collect();
        of(&self.parts[id]).into_iter().filter(|id| !shared.contains(id)).collect()
    }

    /// The shapes that a part is defined to have.
    fn definition_shapes(&self, part: PartId) -> Vec<u64> {
        let is_own = |shape: &Entity<'_>| {
            shape.attr("definition").entity().is_some_and(|own| own.id() == self.parts[part].origin.step_id)
        };
        self.step.all(E::ProductDefinitionShape).into_iter().filter(is_own).map(Entity::id).collect()
    }

    fn product_of(&self, part: PartId) -> Option<(Entity<'_>, Entity<'_>)> {
        let formation = self.entity(self.parts[part].origin).attr_of(E::ProductDefinition, "formation").entity()?;
        Some((formation, formation.attr_of(E::ProductDefinitionFormation, "of_product").entity()?))
    }
}

impl<'a> Writer<'a> {
    fn redirect(&mut self, id: u64, attribute: &str, value: String) {
        if let Some(slot) = self.step.by_id(id).and_then(|entity| entity.position_of(attribute)) {
            self.text.redirect(slot, value);
        }
    }

    fn replace(
        &mut self,
        Replacement { part, model, by, successors }: &Replacement<'_>,
        renumber: impl Fn(u64) -> u64,
    ) {
        let old = self.old;
        self.text.remove(old.shape_ids(*part, |other| other != *part).into_iter().chain(old.definition_shapes(*part)));
        for (other, own) in model.parts.iter() {
            self.text.remove(model.product_of(other).map(|(_, product)| renumber(product.id())));
            let ids = model.shape_ids(other, |own| own == *by).into_iter().chain([own.origin.step_id]);
            self.text.remove(ids.filter(|_| other != *by).map(&renumber));
        }
        if let Some((formation, _)) = old.product_of(*part).filter(|_| !model.parts[*by].revision.is_empty()) {
            self.redirect(formation.id(), "id", quoted(&model.parts[*by].revision));
        }
        let shape = model.parts[*by].representations.first().map(|&id| renumber(id));
        self.shapes.extend(shape.map(|id| (*part, (id, None))));

        // The assembly's own PMI may cite the old part's faces, directly or through that part's aspects.
        let set = &old.pmi;
        let mut pending: Vec<_> =
            set.items.values().filter(|pmi| pmi.part != Some(*part)).flat_map(|pmi| pmi.aspects()).collect();
        let mut cited = BTreeMap::new();
        while let Some(aspect) = pending.pop().map(|id| &set.aspects[id]) {
            if cited.insert(aspect.origin.step_id, aspect.part).is_none() {
                pending.extend(aspect.members.iter().chain(&aspect.derived_from));
            }
        }
        for (&aspect, definition) in cited
            .iter()
            .filter(|(_, owner)| **owner == Some(*part))
            .map(|(id, _)| id)
            .zip(model.definition_shapes(*by).first().into_iter().cycle())
        {
            let definition = self.text.cite(renumber(*definition));
            self.redirect(aspect, "of_shape", definition);
        }
        for usage in old.step.all(E::ItemIdentifiedRepresentationUsage) {
            let aspect = usage.attr("definition").entity().map(Entity::id).filter(|id| cited.contains_key(id));
            let now: Vec<_> = usage
                .attr("identified_item")
                .entities()
                .filter_map(|item| successors.get(&item.id()))
                .flatten()
                .collect();
            let Some((aspect, shape)) = aspect.zip(shape).filter(|_| !now.is_empty()) else { continue };
            self.text.remove([usage.id()]);
            for &item in now {
                let [aspect, shape, item] = [aspect, shape, renumber(item)].map(|id| self.text.cite(id));
                self.text.edit.add(&format!("GEOMETRIC_ITEM_SPECIFIC_USAGE('','',{aspect},{shape},{item})"));
            }
        }
    }

    /// The parts that were read from other files are in this one now.
    fn forget_external_files(&mut self) {
        let stubs: BTreeSet<_> = self.old.stubs().map(|(id, _)| id).collect();
        let loaded = self.old.parts.iter().filter(|(id, part)| part.external_file.is_some() && !stubs.contains(id));
        let loaded: BTreeSet<_> = loaded.map(|(_, part)| part.origin.step_id).collect();
        for reference in self.step.all(E::AppliedDocumentReference) {
            let is_loaded = reference.attr("items").entities().all(|item| loaded.contains(&item.id()));
            self.text
                .remove(reference.attr("assigned_document").to(E::DocumentFile).filter(|_| is_loaded).map(Entity::id));
        }
    }

    /// Adds a placement to a representation, in its units.
    fn placement(&mut self, shape: Entity<'a>, frame: &Frame) -> u64 {
        let without_dust = |value: f64| real(if (value - value.round()).abs() < 1e-11 { value.round() } else { value });
        let mut add = |entity: &str, own: Point| {
            self.text.edit.add(&format!("{entity}('',({}))", own.to_array().map(without_dust).join(",")))
        };
        let origin = add("CARTESIAN_POINT", frame.translation / Scale::of_or_assumed(shape).millimetres);
        let [z, x] = [frame.z_axis, frame.x_axis].map(|axis| add("DIRECTION", axis));
        let id = self.text.edit.add(&format!("AXIS2_PLACEMENT_3D('',#{origin},#{z},#{x})"));
        shape.position_of("items").into_iter().for_each(|slot| self.text.append(slot, id));
        id
    }

    /// A file can state a placement in several ways at once, so all between two parts are written anew, in one way.
    fn place(&mut self, pairs: &BTreeSet<(PartId, PartId)>, frames: &BTreeMap<OccurrenceId, Frame>) -> Result<()> {
        let (old, step) = (self.old, self.step);
        let all: Vec<_> = old.occurrences.iter().filter(|(_, own)| pairs.contains(&(own.parent, own.child))).collect();
        let usages: BTreeSet<_> = all.iter().map(|(_, own)| own.origin.step_id).collect();
        let usage_of =
            |shape: Entity<'_>| shape.attr("definition").entity().map(Entity::id).filter(|id| usages.contains(id));
        let mut shape_of: BTreeMap<_, _> = step
            .all(E::ProductDefinitionShape)
            .into_iter()
            .filter_map(|shape| Some((usage_of(shape)?, shape.id())))
            .collect();
        for (entity, attribute) in [
            (E::ContextDependentShapeRepresentation, "represented_product_relation"),
            (E::ShapeDefinitionRepresentation, "definition"),
        ] {
            self.text.remove(
                step.all(entity)
                    .into_iter()
                    .filter(|link| link.attr(attribute).entity().and_then(usage_of).is_some())
                    .map(Entity::id),
            );
        }
        self.text.remove(
            old.mapped_parts
                .iter()
                .filter(|own| pairs.contains(&(own.parent, own.child)))
                .map(|own| own.origin.step_id),
        );
        for (id, own) in all {
            let refuse = |cause: &str| {
                Error::new(
                    ErrorKind::Format,
                    old.place(own.origin),
                    format!("this occurrence cannot be placed anew: {cause}"),
                )
            };
            let frame = frames.get(&id).copied().or(own.frame).unwrap_or_default();
            if (frame.matrix3.determinant() - 1.0).abs() > 1e-6 {
                return Err(refuse("it is mirrored or scaled"));
            }
            let [parent, child] = [own.parent, own.child].map(|part| step.by_id(self.shapes.get(&part)?.0));
            let (parent, child) = parent.zip(child).ok_or_else(|| refuse("one of its parts has no shape"))?;
            let from = self.shapes[&own.child].1.unwrap_or_else(|| self.placement(child, &Frame::IDENTITY));
            self.shapes.insert(own.child, (child.id(), Some(from)));
            let to = self.placement(parent, &frame);
            let mut usage = own.origin.step_id;
            if old.entity(own.origin).is(E::MappedItem) {
                let [parent, child] =
                    [own.parent, own.child].map(|part| self.text.cite(old.parts[part].origin.step_id));
                usage = self.text.edit.add(&format!(
                    "NEXT_ASSEMBLY_USAGE_OCCURRENCE('{usage}',{},'',{parent},{child},$)",
                    quoted(&own.name)
                ));
            }
            let shape = *shape_of
                .entry(usage)
                .or_insert_with(|| self.text.edit.add(&format!("PRODUCT_DEFINITION_SHAPE('','',#{usage})")));
            let [shape, _, child, parent] = [shape, usage, child.id(), parent.id()].map(|id| self.text.cite(id));
            let motion = self.text.edit.add(&format!("ITEM_DEFINED_TRANSFORMATION('','',#{from},#{to})"));
            let relationship = self.text.edit.add(&format!(
                "(REPRESENTATION_RELATIONSHIP('','',{child},{parent})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{motion})SHAPE_REPRESENTATION_RELATIONSHIP())"
            ));
            self.text.edit.add(&format!("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{relationship},{shape})"));
        }
        Ok(())
    }
}
