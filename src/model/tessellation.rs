//! Reads the triangles of tessellated faces and annotations.

use rustc_hash::FxHashMap;

use super::entity::{Attr, Entity};
use super::schema::E;
use super::shape::triple;
use super::units::Scale;
use super::{FaceId, Model};
use crate::geometry::{Mesh, Path, Point};
use crate::part21::RecordIndex;

/// Decoded coordinate lists. All the faces of a solid often share one.
#[derive(Default)]
pub(crate) struct Coordinates(FxHashMap<RecordIndex, Vec<Option<Point>>>);

impl Coordinates {
    /// The list that an item indexes, in the file's unit.
    pub(super) fn of(&mut self, item: Entity<'_>) -> Option<&[Option<Point>]> {
        let list = item.attr("coordinates").to(E::CoordinatesList)?;
        Some(self.0.entry(list.index()).or_insert_with(|| list.attr("position_coords").members().map(triple).collect()))
    }
}

/// Indices count from 1 in the file, and from 0 here.
pub(super) fn indices(list: Attr<'_>) -> Option<Vec<usize>> {
    list.numbers().map(|index| (index? as usize).checked_sub(1)).collect()
}

/// The triangles of a face or a surface set. `None` if an index or a point is broken.
pub(super) fn triangles(item: Entity<'_>, scale: Scale, coordinates: &mut Coordinates) -> Option<Mesh> {
    let mut corners: Vec<[usize; 3]> = Vec::new();
    for strip in item.attr("triangles").members().chain(item.attr("triangle_strips").members()) {
        let strip = indices(strip)?;
        let turned = |(n, w): (usize, &[usize])| if n % 2 == 0 { [w[0], w[1], w[2]] } else { [w[1], w[0], w[2]] };
        corners.extend(strip.windows(3).enumerate().map(turned));
    }
    for fan in item.attr("triangle_fans").members() {
        let fan = indices(fan)?;
        corners.extend(fan.windows(2).skip(1).map(|pair| [fan[0], pair[0], pair[1]]));
    }
    let (all, through) = (coordinates.of(item)?, indices(item.attr("pnindex"))?);
    let (mut mesh, mut own) = (Mesh::default(), FxHashMap::default());
    for triangle in corners.into_iter().filter(|[a, b, c]| a != b && b != c && a != c) {
        let mut corner = |index: usize| {
            let index = if through.is_empty() { index } else { *through.get(index)? };
            let point = (*all.get(index)?)? * scale.millimetres;
            Some(*own.entry(index).or_insert_with(|| {
                mesh.points.push(point);
                mesh.points.len() as u32 - 1
            }))
        };
        let triangle = [corner(triangle[0])?, corner(triangle[1])?, corner(triangle[2])?];
        mesh.triangles.push(triangle);
    }
    Some(mesh)
}

impl Model {
    /// The triangles of a face that the file gives as triangles.
    pub fn tessellation(&self, face: FaceId, coordinates: &mut Coordinates) -> Option<Mesh> {
        let face = &self.faces[face];
        triangles(self.entity(face.origin).of(E::TessellatedFace)?, face.scale(), coordinates)
    }

    pub(super) fn tessellated_path(&self, edge: super::EdgeId) -> Option<Path> {
        let (scale, edge) = (self.edges[edge].scale(), self.entity(self.edges[edge].origin));
        let wanted = indices(edge.attr("line_strip"))?;
        let all: Vec<_> = edge
            .attr("coordinates")
            .entity()?
            .attr("position_coords")
            .members()
            .take(wanted.iter().max()? + 1)
            .collect();
        let points: Vec<_> =
            wanted.iter().map(|&index| Some(triple(*all.get(index)?)? * scale.millimetres)).collect::<Option<_>>()?;
        Some(Path(points.windows(2).flat_map(|side| Path::straight(side[0], side[1]).0).collect()))
    }

    /// The corners of each loop of a faceted face, in the loop's own order.
    pub fn polygons(&self, face: FaceId) -> Vec<Vec<Point>> {
        let face = &self.faces[face];
        let loops =
            self.entity(face.origin).attr("bounds").entities().filter_map(|bound| bound.attr("bound").to(E::PolyLoop));
        loops
            .map(|own| own.attr("polygon").entities().filter_map(|point| face.scale().point(point)).collect())
            .collect()
    }
}
