//! An edge's lengths, and how the faces meet at it.

use super::Measures;
use crate::geometry::{Path, Point};
use crate::model::schema::E;
use crate::model::{EdgeId, Model};

/// Faces whose normals differ by less than this, about one degree, meet smoothly.
const SMOOTH: f64 = 0.02;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Convexity {
    Convex,
    Concave,
    Smooth,
}

impl Convexity {
    pub fn name(self) -> &'static str {
        ["convex", "concave", "smooth"][self as usize]
    }
}

pub(crate) struct EdgeMeasure {
    pub path: Path,
    pub length: f64,
    /// The distance between its ends.
    pub chord: f64,
    pub centroid: Point,
    /// At its middle. Absent unless exactly two sides of faces meet at it.
    pub convexity: Option<Convexity>,
}

impl Model {
    pub(super) fn measure_edge(&self, id: EdgeId) -> Option<EdgeMeasure> {
        let origin = self.edges[id].origin;
        let path = if self.entity(origin).is(E::TessellatedEdge) { self.tessellated_path(id) } else { self.path(id) };
        let Some((path, (length, centroid))) =
            path.map(|path| (path.clone(), path.length_and_centroid())).filter(|(_, own)| own.0.is_finite())
        else {
            return self.unmeasured(origin, "this edge", "its curve or its ends cannot be read");
        };
        let [start, end] = self.ends(id).unwrap_or_else(|| [0.0, 1.0].map(|share| path.at(share).0));
        Some(EdgeMeasure { path, length, chord: start.distance(end), centroid, convexity: None })
    }

    pub(super) fn classify_edges(&self, measures: &mut Measures) {
        for (edge, convexity) in super::each(&self.edges, |edge| self.convexity(edge, measures)).iter() {
            measures.edges[edge].convexity = Some(*convexity);
        }
    }

    fn convexity(&self, id: EdgeId, measures: &Measures) -> Option<Convexity> {
        // A face's normal at the edge, and the way that the edge runs with that face on its left.
        let mut sides = Vec::new();
        let (point, tangent) = measures.edges.get(id)?.path.at(0.5);
        for &face in &self.edges[id].faces {
            let (face, shape) = measures.faces.get(face).and_then(|face| Some((face, face.shape()?)))?;
            for (index, used) in shape.edges.iter().enumerate() {
                let sign = |forwards: bool| {
                    if forwards == (shape.region.runs_right(index) != face.inside_out) { 1.0 } else { -1.0 }
                };
                sides.extend(
                    used.iter()
                        .filter(|(edge, _)| *edge == id)
                        .map(|&(_, forwards)| (face.normal(point), tangent * sign(forwards))),
                );
            }
        }
        let [(first, along), (second, _)] = sides[..] else { return None };
        Some(match first.cross(second).dot(along) {
            _ if first.angle_between(second) < SMOOTH => Convexity::Smooth,
            turn if turn > 0.0 => Convexity::Convex,
            _ => Convexity::Concave,
        })
    }
}
