//! Two revisions of a model: which item has become which, what has changed, and what follows from that.

mod carry;
mod pairing;
mod parts;
mod requirements;
mod review;
mod shape;
mod stamp;
mod words;

use std::collections::BTreeMap;

use la_arena::Idx;
use rayon::prelude::*;

pub(crate) use carry::Fate;
pub(crate) use pairing::{Pairing, Status};
pub(crate) use review::Review;
pub(crate) use stamp::stamp;
pub(crate) use words::motion_in_words;

use crate::geometry::Frame;
use crate::model::PartId;
use crate::network::{Label, Mapped, Network, NodeId, Property, Relation, Succession};
use shape::{Contents, Shape};

/// One change, in an engineer's words.
pub(crate) struct Difference {
    pub status: Status,
    pub text: String,
    /// The old items and the new.
    pub items: [Vec<NodeId>; 2],
    /// It is only an outline that other changes have cut differently.
    pub is_minor: bool,
}

pub(crate) struct Comparison<'a> {
    /// The old and the new.
    pub networks: [&'a Network; 2],
    pub parts: Vec<Pairing<NodeId>>,
    pub occurrences: Vec<Pairing<NodeId>>,
    pub faces: Vec<Pairing<NodeId>>,
    pub edges: Vec<Pairing<NodeId>>,
    pub pmi: Vec<Pairing<NodeId>>,
    /// Empty if the design is the same.
    pub differences: Vec<Difference>,
    /// For each old part that has a successor, from its coordinates to the successor's.
    pub motions: BTreeMap<PartId, Frame>,
    /// For each side, where each item stands in the list of its label.
    positions: [BTreeMap<NodeId, usize>; 2],
}

fn nodes<T: Mapped>(
    networks: [&Network; 2],
    pairings: impl IntoIterator<Item = Pairing<Idx<T>>>,
) -> Vec<Pairing<NodeId>> {
    let mut all: Vec<_> = pairings.into_iter().map(|own| own.map(|side, item| networks[side].node_of(item))).collect();
    all.sort_by_key(|own| (own.old.is_empty(), own.old.first().copied(), own.new.first().copied()));
    all
}

impl<'a> Comparison<'a> {
    pub fn new(old: &'a Network, new: &'a Network) -> Self {
        Self::of_parts([old, new], None)
    }

    /// Compares only the geometry of two parts, whatever their names. If they are the same shape, any one way that
    /// they fit is taken: it puts the solid where any other would.
    pub fn of_one_part(networks: [&'a Network; 2], parts: [PartId; 2]) -> Self {
        Self::of_parts(networks, Some(parts))
    }

    fn of_parts(networks: [&'a Network; 2], only: Option<[PartId; 2]>) -> Self {
        let contents = networks.map(|network| Contents::of(&network.model));
        let contents = contents.each_ref();
        let models = networks.map(|network| &network.model);
        let given = only.map(|[old, new]| vec![Pairing::new(vec![old], vec![new], "named by the user")]);
        let parts = given.unwrap_or_else(|| parts::match_parts(models, contents));
        let sides = |own: &Pairing<PartId>| [0, 1].map(|side| own.side(side).first().copied());
        let pairs: Vec<_> =
            parts.iter().filter(|own| own.is_match()).map(sides).chain(only.is_none().then_some([None; 2])).collect();
        let mut shapes: Vec<Shape> =
            pairs.par_iter().map(|&pair| shape::compare(contents, pair, only.is_some())).collect();
        let motions = pairs.iter().zip(&shapes).filter_map(|(pair, shape)| Some((pair[0]?, shape.motion))).collect();
        let occurrences = if only.is_some() { Vec::new() } else { parts::match_occurrences(models, &parts, &motions) };
        let mut differences = words::of_assembly(networks, &parts, &occurrences, &motions);
        pairs.iter().zip(&shapes).for_each(|(&pair, shape)| differences.extend(words::of_shape(networks, pair, shape)));

        let mut faces: Vec<_> = shapes.iter_mut().flat_map(|shape| std::mem::take(&mut shape.faces)).collect();
        let mut edges: Vec<_> = shapes.iter_mut().flat_map(|shape| std::mem::take(&mut shape.edges)).collect();
        if only.is_none() {
            pairing::complete(&mut faces, [&ids(&models[0].faces), &ids(&models[1].faces)]);
            // An edge of no face is only a helper curve, which is compared as a part of the PMI that cites it.
            let of_faces = |side: usize| {
                Vec::from_iter(models[side].edges.iter().filter(|(_, own)| !own.faces.is_empty()).map(|(id, _)| id))
            };
            pairing::complete(&mut edges, [&of_faces(0), &of_faces(1)]);
        }
        let mut all = Self {
            networks,
            parts: nodes(networks, parts),
            occurrences: nodes(networks, occurrences),
            faces: nodes(networks, faces),
            edges: nodes(networks, edges),
            pmi: Vec::new(),
            differences,
            motions,
            positions: Default::default(),
        };
        all.note_positions();
        all.mark_changed_parts();
        let (pmi, differences) = if only.is_none() { requirements::compare(&all) } else { Default::default() };
        all.pmi = pmi;
        all.differences.extend(differences);
        all.differences.sort_by_key(|own| own.is_minor);
        all.note_positions();
        all
    }

    fn note_positions(&mut self) {
        for list in [&self.parts, &self.occurrences, &self.faces, &self.edges, &self.pmi] {
            self.positions.iter_mut().zip(pairing::positions(list)).for_each(|(all, own)| all.extend(own));
        }
    }

    /// A part has changed if its faces or its components have.
    fn mark_changed_parts(&mut self) {
        for (side, network) in self.networks.into_iter().enumerate() {
            let changed =
                self.faces.iter().chain(&self.occurrences).filter(|own| own.is_changed).flat_map(|own| own.side(side));
            let upwards = [Relation::HasFace, Relation::HasShell, Relation::HasOccurrence, Relation::InstanceOf];
            let holders = crate::network::closure(changed.copied().collect(), |node| {
                upwards.iter().flat_map(|&own| network.sources(node, own)).collect()
            });
            let parts = holders.into_iter().filter(|&node| network.graph[node].label == Label::Part);
            parts.filter_map(|part| self.positions[side].get(&part)).for_each(|&at| self.parts[at].is_changed = true);
        }
    }

    /// The pairing of an item of the old side (0) or the new (1).
    pub fn pairing(&self, side: usize, node: NodeId) -> Option<&Pairing<NodeId>> {
        let list = match self.networks[side].graph[node].label {
            Label::Part => &self.parts,
            Label::Occurrence => &self.occurrences,
            Label::Face => &self.faces,
            Label::Edge => &self.edges,
            _ => &self.pmi,
        };
        list.get(*self.positions[side].get(&node)?)
    }

    /// What an item certainly is on the other side.
    pub fn counterparts(&self, side: usize, node: NodeId) -> Vec<NodeId> {
        let (own, other) = (self.networks[side], self.networks[1 - side]);
        if let Some(pairing) = self.pairing(side, node) {
            // The halves of one hole may be in doubt while the hole is not.
            let is_sure =
                !pairing.is_ambiguous || [0, 1].iter().all(|&side| self.is_one_feature(side, pairing.side(side)));
            return if is_sure { pairing.side(1 - side).to_vec() } else { Vec::new() };
        }
        let holders = |relation| {
            let members =
                own.targets(node, relation).into_iter().filter(|&member| self.pairing(side, member).is_some());
            let mut all: Vec<_> = members
                .flat_map(|member| self.counterparts(side, member))
                .flat_map(|now| other.sources(now, relation))
                .collect();
            all.retain(|&holder| other.graph[holder].label == own.graph[node].label);
            all.sort_unstable();
            all.dedup();
            all
        };
        let named = || {
            other
                .nodes(own.graph[node].label)
                .filter(|&now| {
                    !other.graph[now].own_name.is_empty() && other.graph[now].own_name == own.graph[node].own_name
                })
                .collect()
        };
        let found: [Vec<NodeId>; 2] = match own.graph[node].label {
            Label::Model => return vec![node],
            Label::Shell => [holders(Relation::HasFace), named()],
            _ => [named(), holders(Relation::MadeOf)],
        };
        found.into_iter().find(|all| all.len() == 1).unwrap_or_default()
    }

    fn is_one_feature(&self, side: usize, nodes: &[NodeId]) -> bool {
        let network = self.networks[side];
        let feature = |&node: &NodeId| network.model.measures().feature_of.get(network.item_of(node)?);
        nodes.first().and_then(feature).is_some_and(|first| nodes.iter().all(|own| feature(own) == Some(first)))
    }

    /// The `SUCCEEDED_BY` relationships. An ambiguous item has one to each of its candidates.
    pub fn successions(&self) -> Vec<Succession> {
        let of_pairing = |own: &Pairing<NodeId>| {
            let relationship = Relation::SucceededBy.with(Property::Status, own.status().name());
            let link = |(&old, &to)| Succession {
                model: self.networks[0].name.clone(),
                from: self.networks[0].id(old),
                relationship: relationship.clone(),
                to,
            };
            own.old.iter().flat_map(|old| own.new.iter().map(move |new| (old, new))).map(link).collect::<Vec<_>>()
        };
        self.faces.iter().chain(&self.edges).chain(&self.pmi).flat_map(of_pairing).collect()
    }
}

fn ids<T>(arena: &la_arena::Arena<T>) -> Vec<Idx<T>> {
    arena.iter().map(|(id, _)| id).collect()
}
