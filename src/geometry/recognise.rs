//! Finds the plane, cylinder or cone that a B-spline surface is exactly. Some exporters write no other kind.

use glam::{DMat2, DVec2};

use super::quadrature::steps;
use super::{Axis, Bounds, Point, Surface, frame};

/// How far a point may stray, as a share of the surface's size. Weights are often written with six digits.
const EXACT: f64 = 2e-6;

/// A surface with more control points in a direction is taken to be free-form.
const MOST_POINTS: usize = 24;

type Sample = (Point, Point);

impl Surface {
    /// The simplest form of the surface, and whether its normal points the same way.
    pub fn recognised(self) -> (Self, bool) {
        let Self::Nurbs(net) = &self else { return (self, true) };
        let grid = |counts: [usize; 2]| -> Vec<Sample> {
            let [us, vs] = [0, 1].map(|n| {
                let [low, high] = net.knots[n].domain();
                steps(low + (high - low) * 0.013, high - (high - low) * 0.029, counts[n]).collect::<Vec<_>>()
            });
            us.iter()
                .flat_map(|&u| vs.iter().map(move |&v| DVec2::new(u, v)))
                .map(|uv| (self.at(uv)[0], self.normal(uv)))
                .collect()
        };
        let found = || {
            let (counts, coarse) = (net.knots.each_ref().map(|own| own.points()), grid([3, 3]));
            let stray = EXACT * Bounds::of(coarse.iter().map(|own| own.0))?.diagonal();
            let holds =
                |own: &Self, samples: &[Sample]| samples.iter().all(|&(point, _)| own.distance_to(point) <= stray);
            let candidates = [Some(Self::Plane { frame: frame(coarse[0].0, Some(coarse[0].1), None) }), round(&coarse)];
            let own = candidates.into_iter().flatten().find(|own| holds(own, &coarse))?;
            let is_exact =
                counts.iter().all(|&count| count <= MOST_POINTS) && holds(&own, &grid(counts.map(|count| 2 * count)));
            is_exact.then(|| (own.clone(), own.normal(own.nearest(coarse[0].0, None)).dot(coarse[0].1) > 0.0))
        };
        found().unwrap_or((self, true))
    }
}

/// The cylinder or cone that some points and their normals would lie on, if they lay on one.
fn round(samples: &[Sample]) -> Option<Surface> {
    // All normals make one angle with the axis, so their tips lie in a plane across it.
    let &(origin, first) = samples.first()?;
    let longest =
        |all: &mut dyn Iterator<Item = Point>| all.max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
    let chord = longest(&mut samples.iter().map(|own| own.1 - first))?;
    let direction = longest(&mut samples.iter().map(|own| chord.cross(own.1 - first)))
        .filter(|own| own.length() > 1e-5)?
        .normalize();
    // Seen along the axis, every normal passes through it.
    let (x, y) = direction.any_orthonormal_pair();
    let flat = |own: Point| DVec2::new(own.dot(x), own.dot(y));
    let (mut matrix, mut sum) = (DMat2::ZERO, DVec2::ZERO);
    for &(point, normal) in samples {
        let across = flat(normal).try_normalize()?.perp();
        (matrix, sum) = (
            matrix + DMat2::from_cols(across * across.x, across * across.y),
            sum + across * across.dot(flat(point - origin)),
        );
    }
    let centre = Some(matrix.inverse() * sum).filter(|own| own.is_finite())?;
    let axis = Axis { origin: origin + x * centre.x + y * centre.y, direction };
    let (radius, out) = (axis.distance_to(origin), (origin - axis.origin).try_normalize()?);
    let slope = -first.dot(direction) / first.dot(out);
    let frame = frame(axis.origin, Some(direction * slope.signum()), Some(out));
    Some(if slope.abs() < 1e-5 {
        Surface::Cylinder { frame, radius }
    } else {
        Surface::Cone { frame, radius, half_angle: slope.abs().atan() }
    })
}
