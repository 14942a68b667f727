//! Points, axes and coordinate frames.

pub(crate) type Point = glam::DVec3;

/// Maps local coordinates to the enclosing ones.
pub(crate) type Frame = glam::DAffine3;

/// Directions closer than this, in radians, are parallel. Exporters write them with six digits or more.
const PARALLEL: f64 = 1e-5;

/// A right-handed frame. A missing or useless direction gets its default, as ISO 10303-42 derives it.
pub(crate) fn frame(origin: Point, z: Option<Point>, x: Option<Point>) -> Frame {
    let z = z.and_then(Point::try_normalize).unwrap_or(Point::Z);
    let across = |x: Point| Some(x.try_normalize()?.reject_from_normalized(z)).filter(|x| x.length() > 1e-9);
    let x = [x, Some(Point::X), Some(Point::Y)].into_iter().flatten().find_map(across).unwrap_or(Point::X).normalize();
    Frame::from_cols(x, z.cross(x), z, origin)
}

/// An endless line with a unit direction.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Axis {
    pub origin: Point,
    pub direction: Point,
}

impl Axis {
    /// A frame's z axis.
    pub fn of(frame: &Frame) -> Self {
        Self { origin: frame.translation, direction: frame.z_axis }
    }

    pub fn placed(self, frame: &Frame) -> Self {
        Self {
            origin: frame.transform_point3(self.origin),
            direction: frame.transform_vector3(self.direction).normalize_or_zero(),
        }
    }

    pub fn distance_to(self, point: Point) -> f64 {
        (point - self.origin).reject_from_normalized(self.direction).length()
    }

    pub fn is_parallel_to(self, other: Self) -> bool {
        self.direction.cross(other.direction).length() < PARALLEL
    }

    pub fn is_coaxial_with(self, other: Self, tolerance: f64) -> bool {
        self.is_parallel_to(other) && self.distance_to(other.origin) <= tolerance
    }
}
