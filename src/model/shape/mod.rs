//! Reads the geometry of a face or an edge when it is asked for, in millimetres and radians.

mod boundaries;
mod curves;
mod outline;
mod points;
mod splines;
mod surfaces;

pub(crate) use boundaries::FaceShape;
pub(crate) use outline::Corners;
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

    /// `point` gives a vertex in the file's units.
    fn ends(&self, step: &super::Step, mut point: impl FnMut(Entity<'_>) -> Option<Point>) -> Option<[Point; 2]> {
        let edge = step.get(self.origin.record);
        let mut end = |name| Some(point(edge.attr(name).entity()?)? * self.scale().millimetres);
        Some([end("edge_start")?, end("edge_end")?])
    }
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
        self.edges[edge].ends(&self.step, points::unscaled)
    }

    /// An edge from its start to its end.
    pub fn path(&self, id: EdgeId) -> Option<Path> {
        let edge = &self.edges[id];
        edge.scale().edge_path(self.entity(edge.origin), self.ends(id)?)
    }
}
