//! Surfaces in space.

use super::{Axis, Frame};

#[derive(Debug, Clone)]
pub(crate) enum Surface {
    Plane {
        frame: Frame,
    },
    Cylinder {
        frame: Frame,
        radius: f64,
    },
    /// `radius` is at the frame's origin, and grows along z by the tangent of `half_angle`.
    Cone {
        frame: Frame,
        radius: f64,
        half_angle: f64,
    },
    Sphere {
        frame: Frame,
        radius: f64,
    },
    Torus {
        frame: Frame,
        major: f64,
        minor: f64,
    },
}

impl Surface {
    /// The radius that a drawing would give: for a torus, that of the fillet it makes.
    pub fn radius(&self) -> Option<f64> {
        match *self {
            Self::Cylinder { radius, .. } | Self::Sphere { radius, .. } | Self::Torus { minor: radius, .. } => {
                Some(radius)
            }
            _ => None,
        }
    }

    /// The axis of a surface of revolution.
    pub fn axis(&self) -> Option<Axis> {
        match self {
            Self::Cylinder { frame, .. } | Self::Cone { frame, .. } | Self::Torus { frame, .. } => {
                Some(Axis::of(frame))
            }
            _ => None,
        }
    }

    /// Whether two surfaces are the same set of points, as the halves of a split hole are.
    pub fn coincides_with(&self, other: &Self, tolerance: f64) -> bool {
        let near = |a: f64, b: f64| (a - b).abs() <= tolerance;
        let coaxial = || self.axis().zip(other.axis()).is_some_and(|(a, b)| a.is_coaxial_with(b, tolerance));
        let concentric = |a: &Frame, b: &Frame| a.translation.distance(b.translation) <= tolerance;
        match (self, other) {
            (Self::Plane { frame: a }, Self::Plane { frame: b }) => {
                Axis::of(a).is_parallel_to(Axis::of(b)) && near(a.z_axis.dot(b.translation - a.translation), 0.0)
            }
            (Self::Cylinder { radius: a, .. }, Self::Cylinder { radius: b, .. }) => near(*a, *b) && coaxial(),
            (Self::Cone { frame: a, radius: r, half_angle: s }, Self::Cone { frame: b, radius: q, half_angle: t }) => {
                let radius_at_b = r + a.z_axis.dot(b.translation - a.translation) * s.tan();
                coaxial() && near(s.tan(), t.tan() * a.z_axis.dot(b.z_axis)) && near(radius_at_b, *q)
            }
            (Self::Sphere { frame: a, radius: r }, Self::Sphere { frame: b, radius: q }) => {
                near(*r, *q) && concentric(a, b)
            }
            (Self::Torus { frame: a, major: r, minor: s }, Self::Torus { frame: b, major: q, minor: t }) => {
                near(*r, *q) && near(*s, *t) && concentric(a, b) && coaxial()
            }
            _ => false,
        }
    }
}
