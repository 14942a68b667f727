//! Curves, surfaces and their measures, in millimetres and radians. Knows nothing of STEP.

mod curve;
mod frame;
mod mesh;
mod surface;

pub(crate) use curve::Curve;
pub(crate) use frame::{Axis, Frame, Point, frame};
pub(crate) use mesh::{Bounds, Mesh};
pub(crate) use surface::Surface;
