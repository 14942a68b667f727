//! Triangle meshes.

use super::{Moments, Point};

#[derive(Debug, Clone, Default)]
pub(crate) struct Mesh {
    pub points: Vec<Point>,
    /// Counter-clockwise, seen from outside the material.
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    pub fn corners(&self) -> impl Iterator<Item = [Point; 3]> {
        self.triangles.iter().map(|triangle| triangle.map(|corner| self.points[corner as usize]))
    }

    pub fn moments(&self) -> Moments {
        self.corners().map(Moments::triangle).sum()
    }

    /// The sides that only one triangle has.
    pub fn rim(&self) -> Vec<[Point; 2]> {
        let key = |point: Point| (point + 0.0).to_array().map(f64::to_bits);
        let mut sides = std::collections::BTreeMap::new();
        for (a, b) in self.corners().flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)]) {
            let both = [key(a).min(key(b)), key(a).max(key(b))];
            if sides.remove(&both).is_none() {
                sides.insert(both, [a, b]);
            }
        }
        sides.into_values().collect()
    }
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

    pub fn diagonal(self) -> f64 {
        self.min.distance(self.max)
    }

    pub fn shifted(self, by: Point) -> Self {
        Self { min: self.min + by, max: self.max + by }
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }
}
