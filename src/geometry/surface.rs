//! Surfaces in space.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::sync::Arc;

use glam::DVec2;

use super::quadrature::{steps, through};
use super::{Axis, Frame, NurbsSurface, Path, Point};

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
    /// If `major` is below `minor` it is only the part outside the axis: an apple, or for a negative `major` a lemon.
    Torus {
        frame: Frame,
        major: f64,
        minor: f64,
    },
    Nurbs(Arc<NurbsSurface>),
}

/// The step in parameters that comes closest to a step in space.
pub(super) fn tangent_coordinates(by_u: Point, by_v: Point, step: Point) -> DVec2 {
    let normal = by_u.cross(by_v);
    let coordinates = DVec2::new(step.cross(by_v).dot(normal), by_u.cross(step).dot(normal)) / normal.length_squared();
    if coordinates.is_finite() { coordinates } else { DVec2::ZERO }
}

impl Surface {
    /// The point and its derivatives by u and v. On a surface of revolution u goes round the axis.
    pub(super) fn at(&self, uv: DVec2) -> [Point; 3] {
        let tube = |major: f64, minor: f64| {
            let (sin, cos) = uv.y.sin_cos();
            (DVec2::new(major + minor * cos, minor * sin), DVec2::new(-minor * sin, minor * cos))
        };
        // The distance from the axis and the height, and their derivatives.
        let (frame, (profile, slope)) = match self {
            Self::Nurbs(surface) => return surface.at(uv),
            Self::Plane { frame } => return [frame.transform_point3(uv.extend(0.0)), frame.x_axis, frame.y_axis],
            Self::Cylinder { frame, radius } => (frame, (DVec2::new(*radius, uv.y), DVec2::Y)),
            Self::Cone { frame, radius, half_angle } => {
                (frame, (DVec2::new(radius + uv.y * half_angle.tan(), uv.y), DVec2::new(half_angle.tan(), 1.0)))
            }
            Self::Sphere { frame, radius } => (frame, tube(0.0, *radius)),
            Self::Torus { frame, major, minor } => (frame, tube(*major, *minor)),
        };
        let (sin, cos) = uv.x.sin_cos();
        let (out, round) = (frame.x_axis * cos + frame.y_axis * sin, frame.y_axis * cos - frame.x_axis * sin);
        [
            frame.translation + out * profile.x + frame.z_axis * profile.y,
            round * profile.x,
            out * slope.x + frame.z_axis * slope.y,
        ]
    }

    pub(super) fn normal(&self, uv: DVec2) -> Point {
        let normal = |uv| {
            let [_, by_u, by_v] = self.at(uv);
            by_u.cross(by_v)
                .try_normalize()
                .filter(|_| by_u.length().min(by_v.length()) > 1e-9 * by_u.length().max(by_v.length()))
        };
        // At a pole, the normal is that of the surface just beside it.
        let middle = DVec2::from(
            [0, 1].map(|direction| self.domain(direction).map_or(uv[direction], |[low, high]| low.midpoint(high))),
        );
        normal(uv).or_else(|| normal(uv.lerp(middle, 1e-5))).unwrap_or_default()
    }

    /// The parameters of the nearest point. `hint` is those of a point close by.
    pub(super) fn nearest(&self, point: Point, hint: Option<DVec2>) -> DVec2 {
        let local = |frame: &Frame| frame.matrix3.transpose() * (point - frame.translation);
        let round = |frame: &Frame, v: &dyn Fn(f64, f64) -> f64| {
            let local = local(frame);
            DVec2::new(local.y.atan2(local.x), v(local.truncate().length(), local.z))
        };
        match self {
            Self::Nurbs(surface) => surface.nearest(point, hint),
            Self::Plane { frame } => local(frame).truncate(),
            Self::Cylinder { frame, .. } => round(frame, &|_, height| height),
            Self::Cone { frame, radius, half_angle } => {
                let slope = half_angle.tan();
                // Past the apex the cone goes on, on the far side of the axis.
                let side = (radius + local(frame).z * slope + 1e-7).signum();
                round(frame, &|out, height| (height + (side * out - radius) * slope) / (1.0 + slope * slope))
                    + DVec2::X * if side < 0.0 { PI } else { 0.0 }
            }
            Self::Sphere { frame, .. } => round(frame, &|out, height| height.atan2(out)),
            Self::Torus { frame, major, .. } => round(frame, &|out, height| height.atan2(out - major)),
        }
    }

    pub fn distance_to(&self, point: Point) -> f64 {
        self.at(self.nearest(point, None))[0].distance(point)
    }

    /// The range of u (0) or v (1), unless it is endless.
    pub(super) fn domain(&self, direction: usize) -> Option<[f64; 2]> {
        match (self, direction) {
            (Self::Nurbs(surface), _) => Some(surface.knots[direction].domain()),
            (Self::Plane { .. }, _) | (Self::Cylinder { .. } | Self::Cone { .. }, 1) => None,
            (Self::Sphere { .. }, 1) => Some([-FRAC_PI_2, FRAC_PI_2]),
            (Self::Torus { major, minor, .. }, 1) if major < minor => {
                Some([-1.0, 1.0].map(|side| side * (-major / minor).min(1.0).acos()))
            }
            _ => Some([-PI, PI]),
        }
    }

    pub(super) fn period(&self, direction: usize) -> Option<f64> {
        match self {
            Self::Nurbs(surface) => {
                self.domain(direction).filter(|_| surface.closed[direction]).map(|[low, high]| high - low)
            }
            _ => self.domain(direction).filter(|_| self.poles(direction).is_empty()).map(|_| TAU),
        }
    }

    /// The values of u (0) or v (1) at which the surface shrinks to a point.
    pub(super) fn poles(&self, direction: usize) -> Vec<f64> {
        let ends = self.domain(direction).into_iter().flatten();
        match (self, direction) {
            (Self::Nurbs(surface), _) => {
                ends.zip(surface.poles[direction]).filter(|(_, is_pole)| *is_pole).map(|(end, _)| end).collect()
            }
            (Self::Cone { radius, half_angle, .. }, 1) => {
                Vec::from_iter(Some(-radius / half_angle.tan()).filter(|apex| apex.is_finite()))
            }
            (Self::Sphere { .. }, 1) => ends.collect(),
            (Self::Torus { major, minor, .. }, 1) if major < minor => ends.collect(),
            _ => Vec::new(),
        }
    }

    /// Parameters between which the surface is smooth and turns little, and the order of quadrature that suits them.
    pub(super) fn spans(&self, direction: usize, from: f64, to: f64) -> (Vec<f64>, usize) {
        match (self, self.domain(direction)) {
            (Self::Nurbs(surface), Some([low, high])) => {
                let knots = &surface.knots[direction];
                let lap = |value: f64| {
                    if surface.closed[direction] {
                        ((value - low) / (high - low)).floor().clamp(-8.0, 8.0) as i32
                    } else {
                        0
                    }
                };
                let laps = lap(from.min(to))..=lap(from.max(to));
                let breaks = through(
                    laps.flat_map(|lap| knots.breaks().map(move |at| at + f64::from(lap) * (high - low))),
                    from,
                    to,
                );
                // Where spans are many they are short and nearly flat, and several can share their nodes.
                let every = breaks.len().div_ceil(24);
                let breaks: Vec<_> = breaks[..breaks.len() - 1].iter().copied().step_by(every).chain([to]).collect();
                (breaks, if knots.points() > 12 { 4 } else { 9 })
            }
            (_, Some(_)) => (steps(from, to, ((to - from).abs() / FRAC_PI_2).ceil().min(64.0) as usize).collect(), 8),
            (_, None) => (vec![from, to], 2),
        }
    }

    /// Into how many spans an edge must be cut, at least, to follow this surface.
    pub(super) fn spans_along(&self, edge: &Path) -> usize {
        match self {
            Self::Plane { .. } => 1,
            Self::Nurbs(surface) => (2 * surface.knots[0].points().max(surface.knots[1].points())).clamp(8, 24),
            _ if edge.0.iter().all(|piece| matches!(piece.curve, super::Curve::Line(_))) => 1,
            _ => 6,
        }
    }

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
            (Self::Nurbs(a), Self::Nurbs(b)) => a.weighted == b.weighted,
            _ => false,
        }
    }
}
