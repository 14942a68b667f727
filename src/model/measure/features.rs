//! Faces that a CAD system split but an engineer sees as one, and the holes and bosses among them.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use petgraph::unionfind::UnionFind;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::{FaceMeasure, Measures, SAME_SURFACE};
use crate::geometry::{Axis, Moments, Point, Surface};
use crate::model::{FaceId, Model};

/// A hole may be broken into by a slot or a keyway. Less wall than this is a fillet or the end of a slot.
const LEAST_WALL: f64 = 0.72 * TAU;

/// Faces that share edges and lie on one surface.
pub(crate) struct Patch {
    pub faces: Vec<FaceId>,
    pub moments: Moments,
}

/// A cylinder that goes round.
pub(crate) struct Feature {
    pub faces: Vec<FaceId>,
    pub is_hole: bool,
    pub diameter: f64,
    pub depth: f64,
    /// From the middle of its length.
    pub axis: Axis,
    /// Of a hole: neither end has a floor.
    pub is_through: bool,
}

impl Feature {
    pub fn kind(&self) -> &'static str {
        if self.is_hole { "hole" } else { "boss" }
    }
}

/// A patch on a cylinder.
struct Wall {
    faces: Vec<FaceId>,
    axis: Axis,
    radius: f64,
    is_concave: bool,
    rim: Vec<Point>,
    area: f64,
}

impl Wall {
    fn extent(&self, along: Axis) -> [f64; 2] {
        let heights = self.rim.iter().map(|point| (*point - along.origin).dot(along.direction));
        heights.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], height| [low.min(height), high.max(height)])
    }

    /// The angle that it covers, if its rim is spread evenly: all but the wide gaps between the rim's points.
    fn angle(&self) -> f64 {
        let (x, y) = self.axis.direction.any_orthonormal_pair();
        let mut angles: Vec<_> = self
            .rim
            .iter()
            .map(|point| (*point - self.axis.origin).dot(y).atan2((*point - self.axis.origin).dot(x)))
            .collect();
        angles.sort_by(f64::total_cmp);
        angles.extend(angles.first().map(|first| first + TAU));
        let [low, high] = self.extent(self.axis);
        angles
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .filter(|gap| *gap < 0.5)
            .sum::<f64>()
            .max(self.area / (self.radius * (high - low)))
    }

    fn continues(&self, other: &Self) -> bool {
        let ([low, high], [from, to]) = (self.extent(self.axis), other.extent(self.axis));
        let is_alike = self.is_concave == other.is_concave && (self.radius - other.radius).abs() <= SAME_SURFACE;
        is_alike && self.axis.is_coaxial_with(other.axis, SAME_SURFACE) && high.min(to) - low.max(from) > SAME_SURFACE
    }
}

fn groups<T>(items: impl IntoIterator<Item = T>, sets: UnionFind<usize>) -> impl Iterator<Item = Vec<T>> {
    let (mut firsts, mut groups) = (BTreeMap::new(), BTreeMap::<_, Vec<T>>::new());
    for (position, (label, item)) in sets.into_labeling().into_iter().zip(items).enumerate() {
        groups.entry(*firsts.entry(label).or_insert(position)).or_default().push(item);
    }
    groups.into_values()
}

impl Model {
    pub(super) fn find_features(&self, measures: &mut Measures) {
        measures.patches = self.find_patches(measures);
        let wall = |patch: &Patch| {
            let first = &measures.faces[patch.faces[0]];
            let &Surface::Cylinder { radius, .. } = first.surface()? else { return None };
            let rim = patch.faces.iter().flat_map(|&face| measures.faces[face].rim()).collect();
            Some(Wall {
                faces: patch.faces.clone(),
                axis: first.axis()?,
                radius,
                is_concave: first.is_concave()?,
                rim,
                area: patch.moments.area,
            })
        };
        let (mut whole, pieces): (Vec<_>, Vec<_>) =
            measures.patches.iter().filter_map(wall).partition(|wall| wall.angle() >= LEAST_WALL);
        whole.extend(self.joined(pieces).filter(|wall| wall.angle() >= LEAST_WALL));
        whole.sort_by_key(|wall| wall.faces[0]);
        measures.features = whole.into_iter().map(|wall| feature(wall, measures)).collect();
        measures.feature_of = measures
            .features
            .iter()
            .enumerate()
            .flat_map(|(n, own)| own.faces.iter().map(move |&face| (face, n)))
            .collect();
    }

    /// Some faces, in groups that hang together.
    pub fn touching(&self, faces: &[FaceId]) -> Vec<Vec<FaceId>> {
        let positions: BTreeMap<_, _> = faces.iter().zip(0..).collect();
        let mut sets = UnionFind::new(faces.len());
        for (face, &at) in &positions {
            self.measures().neighbours[**face]
                .iter()
                .filter_map(|own| positions.get(own))
                .for_each(|&other| _ = sets.union(at, other));
        }
        groups(faces.iter().copied(), sets).collect()
    }

    fn find_patches(&self, measures: &Measures) -> Vec<Patch> {
        let position = |face: FaceId| face.into_raw().into_u32() as usize;
        let mut sets = UnionFind::new(self.faces.len());
        for (face, own) in measures.faces.iter() {
            let is_same = |other: &&FaceId| {
                let Some((surface, other)) = own.surface().zip(measures.faces.get(**other)) else { return false };
                let point = own.moments.centroid();
                let faces_alike = own.is_concave() == other.is_concave()
                    && (own.is_concave().is_some() || own.normal(point).dot(other.normal(point)) > 0.0);
                other.surface().is_some_and(|other| other.coincides_with(surface, SAME_SURFACE)) && faces_alike
            };
            measures.neighbours[face]
                .iter()
                .filter(|&&other| other > face)
                .filter(is_same)
                .for_each(|&other| _ = sets.union(position(face), position(other)));
        }
        let patch = |faces: Vec<FaceId>| {
            Some(Patch {
                moments: faces.iter().map(|&face| Some(measures.faces.get(face)?.moments)).sum::<Option<_>>()?,
                faces,
            })
        };
        groups(self.faces.iter().map(|(id, _)| id), sets).filter_map(patch).collect()
    }

    /// Joins the pieces of one wall that something has cut apart lengthwise.
    fn joined(&self, pieces: Vec<Wall>) -> impl Iterator<Item = Wall> {
        let tree = RTree::bulk_load(
            pieces.iter().enumerate().map(|(n, wall)| GeomWithData::new(wall.axis.origin.to_array(), n)).collect(),
        );
        let mut sets = UnionFind::new(pieces.len());
        for (n, wall) in pieces.iter().enumerate() {
            let part = |wall: &Wall| self.faces[wall.faces[0]].part;
            let near = tree.nearest_neighbor_iter(wall.axis.origin.to_array()).take(16);
            near.filter(|other| part(wall) == part(&pieces[other.data]) && wall.continues(&pieces[other.data]))
                .for_each(|other| _ = sets.union(n, other.data));
        }
        let join = |mut all: Wall, next: Wall| {
            all.faces.extend(next.faces);
            all.rim.extend(next.rim);
            Wall { area: all.area + next.area, ..all }
        };
        groups(pieces, sets).filter_map(move |group| group.into_iter().reduce(join))
    }
}

fn feature(mut wall: Wall, measures: &Measures) -> Feature {
    let [low, high] = wall.extent(wall.axis);
    wall.faces.sort_unstable();
    // A floor, flat or pointed or rounded, lies within the hole's radius. Whatever a hole opens into reaches beyond it.
    let is_floor = |face: &FaceMeasure| {
        let mut rim = face.rim().peekable();
        let is_wall = matches!(face.surface(), Some(Surface::Cylinder { .. }));
        !is_wall && rim.peek().is_some() && rim.all(|point| wall.axis.distance_to(point) <= wall.radius + 0.01)
    };
    let around = wall.faces.iter().flat_map(|&face| &measures.neighbours[face]);
    let has_floor = around.filter_map(|&face| measures.faces.get(face)).any(is_floor);
    let axis = Axis { origin: wall.axis.origin + wall.axis.direction * low.midpoint(high), ..wall.axis };
    Feature {
        is_hole: wall.is_concave,
        diameter: 2.0 * wall.radius,
        depth: high - low,
        axis,
        is_through: wall.is_concave && !has_floor,
        faces: wall.faces,
    }
}
