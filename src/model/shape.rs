//! Reads the geometry of a face or an edge when it is asked for, in millimetres and radians.

use super::entity::{Attr, Entity};
use super::schema::E;
use super::units::Scale;
use super::{Edge, EdgeId, Face, FaceId, Model};
use crate::geometry::{Axis, Curve, Frame, Point, Surface, frame};
use crate::limits;

const SURFACE_KINDS: &[(E, &str)] = &[
    (E::Plane, "plane"),
    (E::CylindricalSurface, "cylinder"),
    (E::ConicalSurface, "cone"),
    (E::SphericalSurface, "sphere"),
    (E::ToroidalSurface, "torus"),
    (E::BSplineSurface, "b_spline"),
    (E::SurfaceOfLinearExtrusion, "extrusion"),
    (E::SurfaceOfRevolution, "revolution"),
    (E::OffsetSurface, "offset"),
];

const CURVE_KINDS: &[(E, &str)] = &[
    (E::Line, "line"),
    (E::Circle, "circle"),
    (E::BSplineCurve, "b_spline"),
    (E::Ellipse, "ellipse"),
    (E::Hyperbola, "hyperbola"),
    (E::Parabola, "parabola"),
    (E::Polyline, "polyline"),
    (E::CompositeCurve, "composite"),
    (E::OffsetCurve3d, "offset"),
    (E::Pcurve, "pcurve"),
];

fn kind_in(kinds: &[(E, &'static str)], entity: Entity<'_>) -> &'static str {
    kinds.iter().find(|(kind, _)| entity.is(*kind)).map_or("other", |(_, name)| name)
}

/// Follows wrappers to what they wrap.
fn unwrap<'a>(start: Entity<'a>, inner: impl Fn(Entity<'a>) -> Option<Attr<'a>>) -> Option<Entity<'a>> {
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

/// The surface of a face, without any trimming.
pub(super) fn basis_surface(face: Entity<'_>) -> Option<Entity<'_>> {
    unwrap(face, |entity| match entity {
        _ if entity.is(E::FaceSurface) => Some(entity.attr("face_geometry")),
        _ if entity.is(E::Subface) => Some(entity.attr("parent_face")),
        _ if entity.is(E::TessellatedFace) => Some(entity.attr("geometric_link")),
        _ if entity.is_any(&[E::RectangularTrimmedSurface, E::CurveBoundedSurface]) => {
            Some(entity.attr("basis_surface"))
        }
        _ => None,
    })
    .filter(|surface| !surface.is(E::Face))
}

/// The curve of an edge in space, without any trimming.
pub(super) fn basis_curve(edge: Entity<'_>) -> Option<Entity<'_>> {
    unwrap(edge, |entity| match entity {
        _ if entity.is(E::EdgeCurve) => Some(entity.attr("edge_geometry")),
        _ if entity.is(E::SurfaceCurve) => Some(entity.attr("curve_3d")),
        _ if entity.is(E::TrimmedCurve) => Some(entity.attr("basis_curve")),
        _ if entity.is(E::TessellatedEdge) => Some(entity.attr("geometric_link")),
        _ => None,
    })
}

/// Two or three numbers.
pub(super) fn triple(list: Attr<'_>) -> Option<Point> {
    let mut numbers = list.members().map(Attr::number);
    Some(Point::new(numbers.next()??, numbers.next()??, numbers.next().unwrap_or(Some(0.0))?))
}

fn direction(attr: Attr<'_>) -> Option<Point> {
    triple(attr.entity()?.attr("direction_ratios"))
}

impl Scale {
    pub(super) fn length(self, attr: Attr<'_>) -> Option<f64> {
        Some(attr.number()? * self.millimetres)
    }

    /// A cartesian point, or a vertex's.
    pub(super) fn point(self, entity: Entity<'_>) -> Option<Point> {
        let point = if entity.is(E::VertexPoint) { entity.attr("vertex_geometry").entity()? } else { entity };
        Some(triple(point.of(E::CartesianPoint)?.attr("coordinates"))? * self.millimetres)
    }

    /// A placement, or a transformation operator.
    pub(super) fn frame(self, entity: Entity<'_>) -> Option<Frame> {
        if !entity.is(E::CartesianTransformationOperator) {
            let origin = self.point(entity.attr("location").entity()?)?;
            return Some(frame(origin, direction(entity.attr("axis")), direction(entity.attr("ref_direction"))));
        }
        let origin = self.point(entity.attr("local_origin").entity()?)?;
        let mut frame = frame(origin, direction(entity.attr("axis3")), direction(entity.attr("axis1")));
        if direction(entity.attr("axis2")).is_some_and(|y| y.dot(frame.y_axis) < 0.0) {
            frame.y_axis = -frame.y_axis;
        }
        frame.matrix3 *= entity.attr("scale").number().unwrap_or(1.0);
        Some(frame)
    }

    pub(super) fn surface(self, surface: Entity<'_>) -> Option<Surface> {
        let frame = self.frame(surface.attr("position").entity()?)?;
        let length = |name| self.length(surface.attr(name));
        Some(match kind_in(SURFACE_KINDS, surface) {
            "plane" => Surface::Plane { frame },
            "cylinder" => Surface::Cylinder { frame, radius: length("radius")? },
            "sphere" => Surface::Sphere { frame, radius: length("radius")? },
            "torus" => Surface::Torus { frame, major: length("major_radius")?, minor: length("minor_radius")? },
            "cone" => {
                let half_angle = surface.attr("semi_angle").number()? * self.radians;
                Surface::Cone { frame, radius: length("radius")?, half_angle }
            }
            _ => return None,
        })
    }

    pub(super) fn curve(self, curve: Entity<'_>) -> Option<Curve> {
        match kind_in(CURVE_KINDS, curve) {
            "line" => {
                let direction = direction(curve.attr("dir").entity()?.attr("orientation"))?.try_normalize()?;
                Some(Curve::Line(Axis { origin: self.point(curve.attr("pnt").entity()?)?, direction }))
            }
            "circle" => {
                let frame = self.frame(curve.attr("position").entity()?)?;
                Some(Curve::Circle { frame, radius: self.length(curve.attr("radius"))? })
            }
            _ => None,
        }
    }
}

impl Face {
    pub(super) fn scale(&self) -> Scale {
        self.scale.unwrap_or(Scale::ASSUMED)
    }

    pub(super) fn surface(&self, step: &super::Step) -> Option<Surface> {
        self.scale().surface(basis_surface(step.get(self.origin.record))?)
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
    pub length: Option<f64>,
}

impl Model {
    pub fn surface(&self, face: FaceId) -> Option<Surface> {
        self.faces[face].surface(&self.step)
    }

    pub fn curve(&self, edge: EdgeId) -> Option<Curve> {
        self.edges[edge].scale().curve(basis_curve(self.entity(self.edges[edge].origin))?)
    }

    /// An edge's start and end.
    pub fn ends(&self, edge: EdgeId) -> Option<[Point; 2]> {
        let edge = &self.edges[edge];
        let end = |name| edge.scale().point(self.entity(edge.origin).attr(name).entity()?);
        Some([end("edge_start")?, end("edge_end")?])
    }

    pub fn face_outline(&self, id: FaceId) -> Outline {
        let face = self.entity(self.faces[id].origin);
        let Some(surface) = basis_surface(face) else {
            let is_polygon = |bound: Entity<'_>| bound.attr("bound").to(E::PolyLoop).is_some();
            let polygon = face.attr("bounds").entities().any(is_polygon).then_some("plane");
            return Outline {
                kind: face.is(E::TessellatedFace).then_some("tessellated").or(polygon),
                ..Outline::default()
            };
        };
        let kind = kind_in(SURFACE_KINDS, surface);
        let radius = match kind {
            "cylinder" | "sphere" => self.faces[id].scale().length(surface.attr("radius")),
            "torus" => self.faces[id].scale().length(surface.attr("minor_radius")),
            _ => None,
        };
        Outline { kind: Some(kind), radius, length: None }
    }

    pub fn edge_outline(&self, id: EdgeId) -> Outline {
        let edge = self.entity(self.edges[id].origin);
        let Some(basis) = basis_curve(edge) else {
            return Outline { kind: edge.is(E::TessellatedEdge).then_some("tessellated"), ..Outline::default() };
        };
        let kind = kind_in(CURVE_KINDS, basis);
        let curve = (kind == "circle").then(|| self.edges[id].scale().curve(basis)).flatten();
        let length = self.ends(id).and_then(|[start, end]| match &curve {
            Some(curve) if follows_basis(edge) => Some(curve.length_between(start, end)),
            Some(curve) => Some(curve.length_between(end, start)),
            None => (kind == "line").then(|| start.distance(end)),
        });
        Outline { kind: Some(kind), radius: curve.and_then(|curve| curve.radius()), length }
    }
}

/// Whether an edge runs the way that its basis curve does.
fn follows_basis(edge: Entity<'_>) -> bool {
    let mut follows = edge.attr("same_sense").boolean().unwrap_or(true);
    let mut curve = edge.attr("edge_geometry").entity();
    for _ in 0..limits::NESTING {
        let Some(wrapper) = curve else { break };
        follows ^= wrapper.attr("sense_agreement").boolean() == Some(false);
        curve = wrapper.attr("curve_3d").entity().or_else(|| wrapper.of(E::TrimmedCurve)?.attr("basis_curve").entity());
    }
    follows
}
