//! Anchors: fingerprints that tell whether an entry's item is still the one that it was written about.

use std::sync::OnceLock;

use super::{Label, Network, NodeId, Property, Relation};
use crate::geometry::Point;
use crate::knowledge::Anchor;
use crate::model::{Edge, Face};

/// Hexadecimal digits of the file's hash that an anchor keeps.
const HASH_DIGITS: usize = 16;

/// Another export of one shape gives sizes this close, relatively, and positions this close in millimetres.
const SAME_SIZE: f64 = 2e-4;
const SAME_PLACE: f64 = 5e-3;

/// The fingerprint of every face, edge and requirement, by rising size. Made only if an anchor is from another file.
#[derive(Default)]
pub(super) struct Fingerprints(OnceLock<Vec<(Anchor, NodeId)>>);

fn size_of(anchor: &Anchor) -> f64 {
    anchor.size.unwrap_or(0.0)
}

impl Anchor {
    /// How the item that another anchor was taken from differs, if it does.
    pub(super) fn difference(&self, now: &Self) -> Option<String> {
        let has_moved = self.at.zip(now.at).is_some_and(|(a, b)| Point::from(a).distance(b.into()) > SAME_PLACE);
        match () {
            () if self.label != now.label || self.kind != now.kind => {
                Some(format!("it was a {} and is a {}", self.kind, now.kind).replace('_', " "))
            }
            () if self.text != now.text => Some(format!("it was {} and is {}", self.text, now.text)),
            () if (size_of(self) - size_of(now)).abs() > SAME_SIZE * size_of(self) + 1e-6 => {
                Some("its geometry has another size".into())
            }
            () => has_moved.then(|| "its geometry has moved".into()),
        }
    }
}

impl Network {
    pub(crate) fn file_hash(&self) -> &str {
        self.graph[NodeId::new(0)]
            .properties
            .text(Property::Sha256)
            .and_then(|hash| hash.get(..HASH_DIGITS))
            .unwrap_or_default()
    }

    /// Whether an anchor's STEP id, and any other in its entry, means in this file what it meant when written.
    pub(crate) fn is_own(&self, anchor: &Anchor) -> bool {
        anchor.file == self.file_hash()
    }

    /// The area of a face or the length of an edge, and its centroid.
    pub(crate) fn extent(&self, node: NodeId) -> Option<(f64, Point)> {
        let of_face = self.item_of::<Face>(node).and_then(|face| self.model.measures().faces.get(face));
        let of_edge = self.item_of::<Edge>(node).and_then(|edge| self.model.measures().edges.get(edge));
        of_face.map(|own| (own.moments.area, own.moments.centroid())).or(of_edge.map(|own| (own.length, own.centroid)))
    }

    pub(crate) fn anchor(&self, id: NodeId) -> Anchor {
        let node = &self.graph[id];
        let text = |properties: &[Property]| {
            properties.iter().find_map(|&own| node.properties.text(own)).unwrap_or_default().to_owned()
        };
        let extents: Vec<_> = self
            .targets(id, Relation::AssociatedTo)
            .into_iter()
            .chain([id])
            .filter_map(|own| self.extent(own))
            .collect();
        let size = Some(extents.iter().map(|(size, _)| size).sum::<f64>()).filter(|size| *size > 0.0);
        let short = |value: f64| (value * 1e6).round() / 1e6 + 0.0;
        Anchor {
            file: self.file_hash().into(),
            step_id: node.step_id.unwrap_or_default(),
            label: node.label.name().into(),
            kind: text(&[Property::Surface, Property::Curve, Property::Kind]),
            text: text(&[Property::Text]),
            size: size.map(short),
            at: size
                .map(|size| (extents.iter().map(|(own, at)| *at * *own).sum::<Point>() / size).to_array().map(short)),
        }
    }

    /// The items that an anchor fits exactly.
    pub(crate) fn fitting(&self, anchor: &Anchor) -> Vec<NodeId> {
        let all = self.fingerprints.0.get_or_init(|| {
            let mut all: Vec<_> = [Label::Face, Label::Edge, Label::Pmi]
                .into_iter()
                .flat_map(|label| self.nodes(label))
                .map(|id| (self.anchor(id), id))
                .collect();
            all.sort_by(|a, b| size_of(&a.0).total_cmp(&size_of(&b.0)));
            all
        });
        let [from, to] = [-2.0, 2.0].map(|side| {
            all.partition_point(|(own, _)| size_of(own) < size_of(anchor) * (1.0 + side * SAME_SIZE) + side * 1e-6)
        });
        let alike = all
            .get(from..to)
            .unwrap_or_default()
            .iter()
            .filter(|(own, _)| own.label == anchor.label && own.kind == anchor.kind);
        alike.filter(|(own, _)| own.size.is_some() && anchor.difference(own).is_none()).map(|(_, id)| *id).collect()
    }

    /// How an entry names a node: by its name or stamp if that is enough, and otherwise by its number.
    pub(crate) fn reference(&self, id: NodeId) -> String {
        let node = &self.graph[id];
        let is_telling = node.own_name.contains(char::is_alphabetic) && !node.own_name.contains('#');
        let names = [is_telling.then_some(node.own_name.as_str()), node.properties.text(Property::Stamp)];
        if let Some(name) = names.into_iter().flatten().find(|name| self.lookup(name, "").ok() == Some(id)) {
            return name.into();
        }
        match node.step_id {
            Some(step_id) if self.lookup(&format!("{} #{step_id}", node.role()), "").ok() == Some(id) => {
                format!("{} #{step_id}", node.role())
            }
            _ => node.key.to_string(),
        }
    }
}
