//! Triangle meshes.

use super::Point;

#[derive(Debug, Clone, Default)]
pub(crate) struct Mesh {
    pub points: Vec<Point>,
    /// Counter-clockwise, seen from outside the material.
    pub triangles: Vec<[u32; 3]>,
}

/// A box along the axes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Bounds {
    pub min: Point,
    pub max: Point,
}

impl Bounds {
    pub fn of(points: impl IntoIterator<Item = Point>) -> Option<Self> {
        points.into_iter().map(|point| Self { min: point, max: point }).reduce(Self::union)
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }
}
