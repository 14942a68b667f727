//! Reads the geometry of a face or an edge when it is asked for, in millimetres and radians.

mod boundaries;
mod curves;
mod points;
mod splines;
mod surfaces;

pub(crate) use boundaries::FaceShape;
pub(super) use points::triple;

use super::entity::{Attr, Entity};
use super::schema::E;
use super::units::Scale;
use super::{Edge, EdgeId, Face, FaceId, Model};
use crate::geometry::{Curve, Path, Point, Surface};
use crate::limits;

fn kind_in(kinds: &[(E, &'static str)], entity: Entity<'_>) -> &'static str {
    kinds.iter().find(|(kind, _)| entity.is(*kind)).map_or("other", |(_, name)| name)
}

/// Follows wrappers to what they wrap.
fn unwrap<'a>(start: Entity<'a>, mut inner: impl FnMut(Entity<'a>) -> Option<Attr<'a>>) -> Option<Entity<'a>> {
    let mut entity = start;
    for _ in 0..limits::NESTING {
        match inner(entity) {
            Some(attr) => entity = attr.entity()?,
            None => return Some(entity),
        }
    }
    start.warn("cycle", format!("this {} leads back to itself, so it has no shape", start.type_name()));
    None
}

impl Face {
    pub(super) fn scale(&self) -> Scale {
        self.scale.unwrap_or(Scale::ASSUMED)
    }

    /// Its surface, if that is a plane, cylinder, cone, sphere or torus.
    pub(super) fn surface(&self, step: &super::Step) -> Option<Surface> {
        self.scale().elementary(surfaces::basis(step.get(self.origin.record))?.0)
    }
}

impl Edge {
    pub(super) fn scale(&self) -> Scale {
        self.scale.unwrap_or(Scale::ASSUMED)
    }
}

/// What can be said of a face or an edge without integrating anything.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Outline {
    /// The kind of surface or curve, such as `cylinder` or `b_spline`.
    pub kind: Option<&'static str>,
    pub radius: Option<f64>,
    /// Of a line or an arc.
    pub length: Option<f64>,
}

impl Model {
    /// A face's surface, if that is a plane, cylinder, cone, sphere or torus.
    pub fn surface(&self, face: FaceId) -> Option<Surface> {
        self.faces[face].surface(&self.step)
    }

    pub fn curve(&self, id: EdgeId) -> Option<Curve> {
        let edge = &self.edges[id];
        edge.scale().curve(curves::basis(self.entity(edge.origin))?.0, &self.ends(id)?, 0)
    }

    /// An edge's start and end.
    pub fn ends(&self, edge: EdgeId) -> Option<[Point; 2]> {
        let edge = &self.edges[edge];
        let end = |name| edge.scale().point(self.entity(edge.origin).attr(name).entity()?);
        Some([end("edge_start")?, end("edge_end")?])
    }

    /// An edge from its start to its end.
    pub fn path(&self, id: EdgeId) -> Option<Path> {
        let edge = &self.edges[id];
        edge.scale().edge_path(self.entity(edge.origin), self.ends(id)?)
    }

    pub fn face_outline(&self, id: FaceId) -> Outline {
        let face = self.entity(self.faces[id].origin);
        let Some((surface, _)) = surfaces::basis(face) else {
            let is_polygon = |bound: Entity<'_>| bound.attr("bound").to(E::PolyLoop).is_some();
            let polygon = face.attr("bounds").entities().any(is_polygon).then_some("plane");
            return Outline {
                kind: face.is(E::TessellatedFace).then_some("tessellated").or(polygon),
                ..Outline::default()
            };
        };
        let kind = kind_in(surfaces::KINDS, surface);
        let radius = match kind {
            "cylinder" | "sphere" => self.faces[id].scale().length(surface.attr("radius")),
            "torus" => self.faces[id].scale().length(surface.attr("minor_radius")),
            _ => None,
        };
        Outline { kind: Some(kind), radius, length: None }
    }

    pub fn edge_outline(&self, id: EdgeId) -> Outline {
        let edge = self.entity(self.edges[id].origin);
        let Some((basis, forwards)) = curves::basis(edge) else {
            return Outline { kind: edge.is(E::TessellatedEdge).then_some("tessellated"), ..Outline::default() };
        };
        let kind = kind_in(curves::KINDS, basis);
        let circle = (kind == "circle").then(|| self.edges[id].scale().curve(basis, &[], 0)).flatten();
        let radius = circle.as_ref().and_then(Curve::radius);
        let length =
            (kind == "line" || circle.is_some()).then(|| self.ends(id)).flatten().and_then(
                |[start, end]| match &circle {
                    Some(circle) => circle
                        .between(start, end, forwards)
                        .0
                        .first()
                        .map(|arc| (arc.to - arc.from).abs())
                        .zip(radius)
                        .map(|(angle, radius)| angle * radius),
                    None => Some(start.distance(end)),
                },
            );
        Outline { kind: Some(kind), radius, length }
    }
}
