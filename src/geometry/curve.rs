//! Curves in space.

use std::f64::consts::TAU;

use super::{Axis, Frame, Point};

#[derive(Debug, Clone)]
pub(crate) enum Curve {
    Line(Axis),
    Circle { frame: Frame, radius: f64 },
}

impl Curve {
    pub fn radius(&self) -> Option<f64> {
        if let Self::Circle { radius, .. } = self { Some(*radius) } else { None }
    }

    /// The length from one point of the curve to another, along its direction.
    pub fn length_between(&self, from: Point, to: Point) -> f64 {
        match self {
            Self::Line(_) => from.distance(to),
            Self::Circle { radius, .. } if from.distance(to) < 1e-7 => TAU * radius,
            Self::Circle { frame, radius } => {
                let angle = |point: Point| {
                    (point - frame.translation).dot(frame.y_axis).atan2((point - frame.translation).dot(frame.x_axis))
                };
                (angle(to) - angle(from)).rem_euclid(TAU) * radius
            }
        }
    }
}
