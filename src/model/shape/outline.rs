//! What can be said of a face or an edge without integrating anything.

use rustc_hash::FxHashMap;

use super::points::unscaled;
use super::{curves, kind_in, surfaces};
use crate::geometry::{Curve, Point};
use crate::model::entity::{Entity, Step};
use crate::model::schema::E;
use crate::model::{Edge, EdgeId, Face, FaceId, Model};
use crate::part21::RecordIndex;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Outline {
    /// The kind of surface or curve, such as `cylinder` or `b_spline`.
    pub kind: Option<&'static str>,
    pub radius: Option<f64>,
    /// Of a line or an arc.
    pub length: Option<f64>,
}

/// The vertices that have been read, in the file's units.
#[derive(Default)]
pub(crate) struct Corners(FxHashMap<RecordIndex, Option<Point>>);

impl Corners {
    fn point(&mut self, vertex: Entity<'_>) -> Option<Point> {
        *self.0.entry(vertex.index()).or_insert_with(|| unscaled(vertex))
    }
}

impl Model {
    pub fn face_outline(&self, id: FaceId) -> Outline {
        of_face(&self.step, &self.faces[id])
    }

    pub fn edge_outline(&self, id: EdgeId) -> Outline {
        self.edge_outline_with(id, &mut Corners::default())
    }

    /// The same, for one of many edges that share their vertices.
    pub fn edge_outline_with(&self, id: EdgeId, corners: &mut Corners) -> Outline {
        of_edge(&self.step, &self.edges[id], corners)
    }
}

fn of_face(step: &Step, face: &Face) -> Outline {
    let entity = step.get(face.origin.record);
    let Some((surface, _)) = surfaces::basis(entity) else {
        let is_polygon = |bound: Entity<'_>| bound.attr("bound").to(E::PolyLoop).is_some();
        let polygon = entity.attr("bounds").entities().any(is_polygon).then_some("plane");
        return Outline {
            kind: entity.is(E::TessellatedFace).then_some("tessellated").or(polygon),
            ..Outline::default()
        };
    };
    let kind = kind_in(surfaces::KINDS, surface);
    let radius = match kind {
        "cylinder" | "sphere" => face.scale().length(surface.attr("radius")),
        "torus" => face.scale().length(surface.attr("minor_radius")),
        _ => None,
    };
    Outline { kind: Some(kind), radius, length: None }
}

fn of_edge(step: &Step, edge: &Edge, corners: &mut Corners) -> Outline {
    let entity = step.get(edge.origin.record);
    let Some((basis, forwards)) = curves::basis(entity) else {
        return Outline { kind: entity.is(E::TessellatedEdge).then_some("tessellated"), ..Outline::default() };
    };
    let kind = kind_in(curves::KINDS, basis);
    let circle = (kind == "circle").then(|| edge.scale().curve(basis, &[], 0)).flatten();
    let radius = circle.as_ref().and_then(Curve::radius);
    let length = || {
        let [start, end] = edge.ends(step, |vertex| corners.point(vertex))?;
        let Some(circle) = &circle else { return Some(start.distance(end)) };
        Some(circle.between(start, end, forwards).0.first().map(|arc| (arc.to - arc.from).abs())? * radius?)
    };
    Outline { kind: Some(kind), radius, length: (kind == "line" || circle.is_some()).then(length).flatten() }
}
