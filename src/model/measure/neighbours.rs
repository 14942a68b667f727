//! Which faces touch which.

use la_arena::ArenaMap;
use rustc_hash::FxHashMap;

use super::{Form, Measures};
use crate::geometry::Point;
use crate::model::{FaceId, Model};

impl Model {
    pub(super) fn find_neighbours(&self, measures: &Measures) -> ArenaMap<FaceId, Vec<FaceId>> {
        let across_edges = |face: &crate::model::Face| {
            face.edges.iter().flat_map(|&edge| self.edges[edge].faces.iter().copied()).collect()
        };
        let mut neighbours: ArenaMap<_, Vec<_>> =
            self.faces.iter().map(|(id, face)| (id, across_edges(face))).collect();
        // Faceted and tessellated faces have no edges, but their sides have the same ends.
        for shell in self.shells.values() {
            let mut by_side = FxHashMap::default();
            for &face in shell.faces.iter().filter(|&&face| self.faces[face].edges.is_empty()) {
                let sides = match measures.faces.get(face).map(|own| &own.form) {
                    Some(Form::Tessellated(mesh)) => mesh.rim(),
                    Some(Form::Exact(shape)) => {
                        shape.region.loops.iter().flatten().map(|side| [side.at(0.0).0, side.at(1.0).0]).collect()
                    }
                    None => Vec::new(),
                };
                for side in sides {
                    let [a, b] =
                        side.map(|end: Point| (end * 1e5).round().to_array().map(|coordinate| coordinate as i64));
                    let other = *by_side.entry([a.min(b), a.max(b)]).or_insert(face);
                    neighbours[face].push(other);
                    neighbours[other].push(face);
                }
            }
        }
        for (id, faces) in neighbours.iter_mut() {
            faces.sort_unstable();
            faces.dedup();
            faces.retain(|&face| face != id);
        }
        neighbours
    }
}
