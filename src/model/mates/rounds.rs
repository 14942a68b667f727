//! Whether a shaft or a cone really sits in a hole.

use std::f64::consts::TAU;

use super::{Fit, Form, Mate, Side, Sides};
use crate::geometry::{Axis, Bounds, Frame, Point};
use crate::model::FaceMeasure;

/// The default for the greatest clearance or interference, as a share of the hole's diameter. It takes in a coarse
/// clearance hole, and a screw in a hole that is drawn at its tapping size.
const LOOSEST: f64 = 0.25;

/// Cones whose slopes differ by more than this do not fit.
const SAME_SLOPE: f64 = 0.01;

const RING: u8 = 24;

pub(super) struct Round {
    axis: Axis,
    /// At the axis's origin, and its growth along it.
    radius: f64,
    slope: f64,
    /// Along the axis.
    extent: [f64; 2],
    pub is_hole: bool,
}

impl Round {
    pub fn of(faces: &[&FaceMeasure]) -> Option<Self> {
        let (axis, (radius, slope)) = (faces[0].axis()?, faces[0].taper()?);
        // A cone that comes to a point has no rim there, but it has its centroid a third of the way.
        let heights = faces.iter().flat_map(|face| face.rim()).map(|point| (point - axis.origin).dot(axis.direction));
        let [low, high] =
            heights.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], own| [low.min(own), high.max(own)]);
        let extent = [if low > 0.0 { -2.0 * high } else { low }, if high < 0.0 { -2.0 * low } else { high }];
        Some(Self { axis, radius, slope, extent, is_hole: faces[0].is_concave()? })
    }

    /// How far away a face that it engages can be.
    pub fn reach(&self, fit: Fit) -> f64 {
        fit.clearance.map_or(self.radius * LOOSEST * 1.5, |clearance| clearance / 2.0)
    }
}

/// A round side, with all the sides of its shell.
type Within<'a> = (&'a Sides<'a>, &'a Side<'a>, &'a Round);

/// Whether another round face of a shell lies between two points, as it does between nested tubes' far walls.
fn is_crossed(sides: &Sides<'_>, except: &Side<'_>, [from, to]: [Point; 2]) -> bool {
    let near =
        sides.boxes.locate_in_envelope_intersecting(Bounds { min: from.min(to), max: from.max(to) }.envelope(1e-3));
    near.map(|found| &sides.all[found.data]).filter(|side| side.patch != except.patch).any(|side| {
        let Form::Round(own) = &side.form else { return false };
        let [a, b] = [from, to].map(|at| {
            own.axis.distance_to(at) - own.radius - own.slope * (at - own.axis.origin).dot(own.axis.direction)
        });
        a * b <= 1e-9 && a != b && side.holds(from.lerp(to, a / (a - b)), 1e-2)
    })
}

/// The clearance, and the stretch of the hole that the shaft is in. `into` leads to the hole's coordinates.
pub(super) fn engage(
    (outside, wall, hole): Within<'_>,
    (inside, skin, shaft): Within<'_>,
    into: &Frame,
    fit: Fit,
) -> Option<(f64, [f64; 2])> {
    let (axis, other) = (hole.axis, shaft.axis.placed(into));
    let (sign, start) =
        (other.direction.dot(axis.direction).signum(), (other.origin - axis.origin).dot(axis.direction));
    let [from, to] = shaft.extent.map(|end| start + sign * end);
    let [low, high] = [hole.extent[0].max(from.min(to)), hole.extent[1].min(from.max(to))];
    let centre = |height: f64| axis.origin + axis.direction * height;
    let radii = |height: f64| [hole.radius + hole.slope * height, shaft.radius + shaft.slope * sign * (height - start)];
    let [outer, inner] = radii(low.midpoint(high));
    let clearance = 2.0 * (outer - inner);
    let is_coaxial = other.direction.cross(axis.direction).length() < 0.01
        && [low, high].iter().all(|&end| other.distance_to(centre(end)) <= fit.tolerance);
    let fits = clearance.abs() <= fit.clearance.unwrap_or(LOOSEST * 2.0 * outer) + 1e-9
        && (hole.slope - sign * shaft.slope).abs() <= SAME_SLOPE;
    let ((x, y), back) = (axis.direction.any_orthonormal_pair(), into.inverse());
    let face_each_other = |(share, step): (f64, u8)| {
        let (height, (sin, cos)) =
            (low + (high - low) * share, (TAU * (f64::from(step) + 0.3) / f64::from(RING)).sin_cos());
        let [on_wall, on_skin] = radii(height).map(|radius| centre(height) + (x * cos + y * sin) * radius);
        let there = [on_wall, on_skin].map(|point| back.transform_point3(point));
        let is_open = || {
            clearance.abs() <= fit.tolerance
                || !is_crossed(outside, wall, [on_wall, on_skin]) && !is_crossed(inside, skin, there)
        };
        wall.holds(on_wall, 1e-3) && skin.holds(there[1], 2.0 * fit.tolerance + 1e-3) && is_open()
    };
    let mut spots = [0.5, 0.1, 0.9].into_iter().flat_map(|share| (0..RING).map(move |step| (share, step)));
    (high - low > fit.tolerance && is_coaxial && fits && spots.any(face_each_other)).then_some((clearance, [low, high]))
}

/// A shaft in a thin bush does not mate with the hole that the bush is in. The mates must be sorted.
pub(super) fn drop_lined(mates: &mut Vec<Mate>, tolerance: f64) {
    let is_lined = |own: &Mate, others: &[Mate]| {
        let lines = |other: &Mate| {
            let is_between = other
                .clearance
                .zip(own.clearance)
                .is_some_and(|(other, own)| other < own - tolerance && own > tolerance);
            is_between
                && other.engaged[0] <= own.engaged[0] + tolerance
                && other.engaged[1] >= own.engaged[1] - tolerance
        };
        own.clearance.is_some() && others.iter().any(lines)
    };
    let dropped: Vec<_> = mates
        .chunk_by(|a, b| a.ends[0] == b.ends[0])
        .flat_map(|all| all.iter().map(|own| is_lined(own, all)))
        .collect();
    let mut dropped = dropped.into_iter();
    mates.retain(|_| dropped.next() != Some(true));
}
