//! What callouts draw, and where saved views look from.

use super::Model;
use super::entity::Entity;
use super::pmi::Callout;
use super::schema::E;
use super::tessellation::{Coordinates, indices, triangles};
use super::units::Scale;
use crate::geometry::{Frame, Point};

/// How deep sets of graphics may be nested. It also ends a cycle.
const DEPTH: usize = 5;

#[derive(Default)]
pub(crate) struct Drawing {
    pub lines: Vec<[Point; 2]>,
    pub triangles: Vec<[Point; 3]>,
}

struct Pen<'a> {
    scale: Scale,
    coordinates: &'a mut Coordinates,
    seen: std::collections::HashSet<u64>,
    drawing: Drawing,
}

impl Pen<'_> {
    fn stroke(&mut self, points: impl Iterator<Item = Point>, frame: &Frame) {
        let points: Vec<_> = points.map(|point| frame.transform_point3(point)).collect();
        self.drawing.lines.extend(points.windows(2).map(|pair| [pair[0], pair[1]]));
    }

    fn draw(&mut self, item: Entity<'_>, frame: Frame, depth: usize) {
        if depth > DEPTH || item.is(E::AnnotationPlaceholderOccurrence) || !self.seen.insert(item.id()) {
            return;
        }
        let moved =
            item.of(E::RepositionedTessellatedItem).and_then(|item| self.scale.frame(item.attr("location").entity()?));
        let frame = frame * moved.unwrap_or_default();
        if item.is(E::TessellatedCurveSet) {
            let (all, unit) = (self.coordinates.of(item).unwrap_or_default().to_vec(), self.scale.millimetres);
            for strip in item.attr("line_strips").members().filter_map(indices) {
                self.stroke(strip.into_iter().filter_map(|index| Some((*all.get(index)?)? * unit)), &frame);
            }
        } else if item.is(E::TessellatedSurfaceSet) {
            let mesh = triangles(item, self.scale, self.coordinates).unwrap_or_default();
            self.drawing
                .triangles
                .extend(mesh.corners().map(|corners| corners.map(|corner| frame.transform_point3(corner))));
        } else if item.is(E::Curve) {
            self.stroke(self.scale.stroke(item, 0).map(|path| path.polyline()).unwrap_or_default().into_iter(), &frame);
        } else {
            let members = ["contents", "item", "children", "elements", "boundaries"]
                .into_iter()
                .flat_map(|name| item.attr(name).entities());
            members.for_each(|member| self.draw(member, frame, depth + 1));
        }
    }
}

impl Model {
    /// A callout's strokes and filled shapes. Text that the file gives only as characters is not among them.
    pub fn drawing(&self, callout: &Callout, coordinates: &mut Coordinates) -> Drawing {
        let of_part = || Some(Scale { millimetres: self.parts[callout.part?].unit.as_ref()?.factor, ..Scale::ASSUMED });
        let scale = callout
            .drawing
            .and_then(|drawing| Some(Scale::of(self.step.get(drawing))?.0))
            .or_else(of_part)
            .unwrap_or(Scale::ASSUMED);
        let mut pen = Pen { scale, coordinates, seen: Default::default(), drawing: Drawing::default() };
        pen.draw(self.entity(callout.origin), Frame::IDENTITY, 0);
        pen.drawing
    }

    /// The eye is at the frame's origin and looks along its z axis, with y up.
    #[cfg(feature = "view")]
    pub fn camera(&self, view: &super::pmi::View) -> Option<Frame> {
        Scale::of_or_assumed(self.step.get(view.drawing))
            .frame(self.step.get(view.camera).attr("view_reference_system").entity()?)
    }
}
