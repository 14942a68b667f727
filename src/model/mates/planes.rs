//! Whether two flat faces lie against each other, and share some area.

use std::sync::OnceLock;

use glam::DVec2;
use rstar::RTree;
use rstar::primitives::Line;

use super::Side;
use crate::geometry::{Bounds, Frame, Point, frame};
use crate::model::FaceMeasure;

/// The most lines that are drawn across the common area, in each direction.
const LINES: usize = 48;

/// Planes that are further from parallel, in radians, do not touch however small they are.
const MOST_TILT: f64 = 0.01;

pub(super) struct Flat {
    point: Point,
    normal: Point,
    rim: OnceLock<RTree<Line<[f64; 3]>>>,
}

impl Flat {
    pub fn of(face: &FaceMeasure) -> Option<Self> {
        Some(Self {
            point: face.moments.centroid(),
            normal: face.direction().filter(|_| face.axis().is_none())?,
            rim: OnceLock::new(),
        })
    }

    /// The pieces of the outline that reach into a box.
    fn rim_within(&self, side: &Side<'_>, bounds: Bounds) -> impl Iterator<Item = [Point; 2]> {
        let line = |[from, to]: [Point; 2]| Line::new(from.to_array(), to.to_array());
        let rim = self
            .rim
            .get_or_init(|| RTree::bulk_load(side.faces.iter().flat_map(|face| face.sides()).map(line).collect()));
        rim.locate_in_envelope_intersecting(bounds.envelope(1e-6)).map(|line| [line.from.into(), line.to.into()])
    }
}

/// `into` leads from the second one's coordinates to the first's.
pub(super) fn touch(
    (a, flat): (&Side<'_>, &Flat),
    (b, other): (&Side<'_>, &Flat),
    into: &Frame,
    tolerance: f64,
) -> bool {
    let (point, normal) = (into.transform_point3(other.point), into.transform_vector3(other.normal));
    let tilt = (normal + flat.normal).length();
    if tilt > MOST_TILT || (point - flat.point).dot(flat.normal).abs() > tolerance + tilt * b.bounds.diagonal() {
        return false;
    }
    let (placed, back) = (b.bounds.placed(into), into.inverse());
    let common =
        Bounds { min: a.bounds.min.max(placed.min) - tolerance, max: a.bounds.max.min(placed.max) + tolerance };
    let plane = frame(flat.point, Some(flat.normal), None);
    let (onto, far) = (
        plane.inverse(),
        other.rim_within(b, common.placed(&back)).map(|ends| ends.map(|end| into.transform_point3(end))),
    );
    let rims: Vec<_> = flat
        .rim_within(a, common)
        .chain(far)
        .map(|ends| ends.map(|end| onto.transform_point3(end).truncate()))
        .collect();
    let area = common.placed(&onto);
    if tilt * area.diagonal() > 4.0 * tolerance {
        return false;
    }
    let is_on_both = |at: DVec2| {
        let point = plane.transform_point3(at.extend(0.0));
        is_clear(&rims, at, tolerance)
            && a.holds(point, tolerance)
            && b.holds(back.transform_point3(point), tolerance * (1.0 + 1e-9) + 1e-9)
    };
    [0, 1].into_iter().any(|along| probes(&rims, [area.min.truncate(), area.max.truncate()], along).any(is_on_both))
}

/// Whether a point is too far from every outline to owe its side to rounding, or to an arc being drawn as chords.
fn is_clear(rims: &[[DVec2; 2]], at: DVec2, tolerance: f64) -> bool {
    let ends_at = |end: DVec2| rims.iter().filter(move |rim| rim.contains(&end));
    rims.iter().all(|&[from, to]| {
        let share = ((at - from).dot(to - from) / from.distance_squared(to).max(1e-30)).clamp(0.0, 1.0);
        let distance = from.lerp(to, share).distance(at) - tolerance.min(0.01) / 2.0;
        let is_chord = || {
            ends_at(from).chain(ends_at(to)).any(|[a, b]| (1e-6..0.3).contains(&(*b - *a).angle_to(to - from).abs()))
        };
        distance > 0.02 * from.distance(to) || distance > 0.0 && !is_chord()
    })
}

/// A point between each two crossings of the outlines, on lines that pass between their corners.
fn probes(rims: &[[DVec2; 2]], [low, high]: [DVec2; 2], along: usize) -> impl Iterator<Item = DVec2> {
    let across = 1 - along;
    let middles = move |mut values: Vec<f64>, axis: usize| {
        values.retain(|value| (low[axis]..high[axis]).contains(value));
        values.extend([low[axis], high[axis]]);
        values.sort_by(f64::total_cmp);
        values
            .windows(2)
            .filter(|pair| pair[1] - pair[0] > 1e-6)
            .map(|pair| pair[0].midpoint(pair[1]))
            .collect::<Vec<_>>()
    };
    let levels = middles(rims.iter().flatten().map(|end| end[across]).collect(), across);
    let even = [8, 4, 12, 2, 6, 10, 14]
        .map(|step| low[across] + (high[across] - low[across]) * (f64::from(step) + 0.13) / 16.0);
    let step = levels.len() / LINES + 1;
    even.into_iter().chain(levels.into_iter().step_by(step)).flat_map(move |level| {
        let crossing = |[from, to]: &[DVec2; 2]| {
            ((from[across] > level) != (to[across] > level))
                .then(|| from.lerp(*to, (level - from[across]) / (to[across] - from[across]))[along])
        };
        middles(rims.iter().filter_map(crossing).collect(), along)
            .into_iter()
            .map(move |at| if along == 0 { DVec2::new(at, level) } else { DVec2::new(level, at) })
    })
}
