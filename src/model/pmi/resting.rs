//! Finds the faces that helper geometry lies on.
//!
//! A datum target is often only a point, and a limited area only a helper face. The file then ties neither to the
//! part, and no change of a face would reach them.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Association, Body, PmiId, Target};
use crate::geometry::{Point, Region};
use crate::model::{FaceId, Model, par_ids};

/// How far from a face helper geometry may lie, in millimetres.
const RESTING: f64 = 0.02;

impl Model {
    pub(in crate::model) fn rest_helpers_on_faces(&mut self) {
        let helpers =
            self.shells.values().filter(|shell| shell.supplemental).flat_map(|shell| shell.faces.iter().copied());
        let helpers: std::collections::BTreeSet<_> = helpers.collect();
        let found: Vec<_> =
            par_ids(&self.pmi.items).map(|id| (id, self.faces_under(id, |face| helpers.contains(&face)))).collect();
        let mut datums_of = FxHashMap::<PmiId, Vec<PmiId>>::default();
        for (id, datum) in self.pmi.items.iter().filter_map(|(id, pmi)| Some((id, pmi.datum()?))) {
            datum.targets.iter().for_each(|&target| datums_of.entry(target).or_default().push(id));
        }
        for (id, faces) in found.into_iter().filter(|(_, faces)| !faces.is_empty()) {
            for &item in datums_of.get(&id).into_iter().flatten().chain([&id]) {
                let geometry = &mut self.pmi.items[item].geometry;
                geometry.extend(faces.iter().map(|&face| Association { target: Target::Face(face), derived: true }));
                super::linking::merge(geometry);
            }
        }
    }

    fn region(&self, face: FaceId) -> Option<Region> {
        self.face_shape(face, |edge| self.path(edge)).ok().map(|shape| shape.region)
    }

    /// The part's analytic faces under an item that has none of the part's faces yet.
    fn faces_under(&self, id: PmiId, is_helper: impl Fn(FaceId) -> bool) -> Vec<FaceId> {
        let pmi = &self.pmi.items[id];
        let mut points: Vec<Point> = Vec::new();
        for found in &pmi.geometry {
            match found.target {
                Target::Face(face) if is_helper(face) => {
                    points.extend(self.region(face).map(|region| region.inner_points(3)).unwrap_or_default())
                }
                // Any other point may mark an axis or an origin, and lie on a face only by chance.
                Target::Auxiliary(own) if matches!(pmi.body, Body::DatumTarget(_)) => {
                    points.extend(self.pmi.auxiliaries[own].position)
                }
                Target::Auxiliary(_) | Target::Edge(_) => {}
                Target::Face(_) | Target::Part(_) => return Vec::new(),
            }
        }
        let Some(part) = pmi.part.filter(|_| !points.is_empty()) else { return Vec::new() };
        let is_near = |face: &FaceId| {
            self.surface(*face).is_some_and(|own| points.iter().any(|&point| own.distance_to(point) <= RESTING))
        };
        let holds = |face: &FaceId| {
            self.region(*face).is_some_and(|region| points.iter().any(|&point| region.holds(point, RESTING)))
        };
        self.faces_of(part).into_iter().filter(is_near).filter(holds).collect()
    }
}
