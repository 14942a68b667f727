//! A face: the part of a surface inside some loops.
//!
//! Green's theorem turns an integral over the face into one along its boundary: each step of the boundary adds the
//! strip of surface between itself and a base line. No mesh is needed, and on analytic surfaces the result is exact to
//! rounding. Steps are taken in the direction in which the surface closes, so a seam adds nothing, and a file that
//! has no seams needs none. The same strips, counted at one point, say whether that point is on the face.

use glam::DVec2;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::quadrature::{gauss, steps};
use super::surface::tangent_coordinates;
use super::{Bounds, Frame, Moments, Path, Point, Surface, frame};

/// An edge's ends are taken this far inside it, since at a pole the end itself has no one place on the surface.
const INSIDE_END: f64 = 1e-5;

/// The edges of one boundary, each in the direction that the boundary runs.
pub(crate) type Loop = Vec<Path>;

/// A loop on the surface. Parameters go on past a period, so that it is continuous.
struct Trace {
    /// Each point, and the step that it stands for. They are let go once the face is integrated.
    nodes: Vec<(DVec2, DVec2)>,
    /// The same points and the edges' ends, up to the first point again.
    outline: Vec<DVec2>,
    /// How often it goes round the surface in each direction.
    turns: DVec2,
    /// −1 if it was written the wrong way round.
    sign: f64,
}

pub(crate) struct Region {
    pub surface: Surface,
    pub loops: Vec<Loop>,
    /// The face's outside is against the surface's normal.
    pub reversed: bool,
    /// About the origin of the coordinates.
    pub moments: Moments,
    traces: Vec<Trace>,
    /// The direction that strips run in, and where in it they start.
    across: usize,
    base: f64,
    /// How often the whole of a closed surface had to be added.
    wholes: f64,
    /// The box of each loop of a plane with many holes, made when a point is first tried.
    boxes: std::sync::OnceLock<RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>>,
}

impl Trace {
    fn new(surface: &Surface, edges: &Loop) -> Option<Self> {
        let periods = [0, 1].map(|direction| surface.period(direction));
        let near = |uv: DVec2, last: DVec2| {
            DVec2::from(
                [0, 1].map(|n| uv[n] - periods[n].map_or(0.0, |period| ((uv[n] - last[n]) / period).round() * period)),
            )
        };
        let mut trace = Self { nodes: Vec::new(), outline: Vec::new(), turns: DVec2::ZERO, sign: 1.0 };
        for edge in edges {
            let nodes = edge.nodes(surface.spans_along(edge));
            let mut last = None;
            let mut place = |point| {
                *last.insert(last.map_or_else(
                    || surface.nearest(point, None),
                    |last| near(surface.nearest(point, Some(last)), last),
                ))
            };
            let mut own: Vec<_> = nodes.iter().map(|&(point, _)| place(point)).collect();
            let end = |share: f64, beside: DVec2| {
                let at = |share| near(surface.nearest(edge.at(share).0, Some(beside)), beside);
                let [_, by_u, by_v] = surface.at(at(share));
                let is_pole = by_u.length().min(by_v.length()) < 1e-4 * by_u.length().max(by_v.length());
                if is_pole { at(share.clamp(INSIDE_END, 1.0 - INSIDE_END)) } else { at(share) }
            };
            let Some((&first, &last)) = own.first().zip(own.last()) else { continue };
            own = [&[end(0.0, first)], &own[..], &[end(1.0, last)]].concat();
            let shift = trace.outline.last().map_or(DVec2::ZERO, |&before| near(own[0], before) - own[0]);
            trace.bridge(own[0] + shift);
            for (&uv, (_, step)) in own[1..].iter().zip(nodes) {
                let [_, by_u, by_v] = surface.at(uv);
                trace.nodes.push((uv + shift, tangent_coordinates(by_u, by_v, step)));
            }
            trace.outline.extend(own[1..].iter().map(|&uv| uv + shift));
        }
        let (first, last) = (*trace.outline.first()?, *trace.outline.last()?);
        trace.bridge(near(first, last));
        trace.turns =
            DVec2::from([0, 1].map(|n| periods[n].map_or(0.0, |period| ((last[n] - first[n]) / period).round())));
        Some(trace)
    }

    /// Crosses the gap between two edges: a hair, or the whole length of a pole.
    fn bridge(&mut self, to: DVec2) {
        if let Some(&from) = self.outline.last().filter(|from| from.distance(to) > 1e-12) {
            let order = if from.distance(to) > 1e-4 { 8 } else { 1 };
            self.nodes
                .extend(gauss(order, 0.0, 1.0).map(|(share, weight)| (from.lerp(to, share), (to - from) * weight)));
        }
        self.outline.push(to);
    }
}

/// A sphere is the same about any axis. One whose poles are far from the boundary has no singular point on it.
fn with_poles_clear(surface: Surface, loops: &[Loop]) -> Surface {
    let Surface::Sphere { frame: own, radius } = surface else { return surface };
    let points: Vec<_> = loops
        .iter()
        .flatten()
        .flat_map(Path::polyline)
        .map(|point| (point - own.translation).normalize_or_zero())
        .collect();
    let axes = (14..27).map(|n| {
        own.transform_vector3(
            Point::new(f64::from(n % 3 - 1), f64::from(n / 3 % 3 - 1), f64::from(n / 9 - 1)).normalize(),
        )
    });
    let nearness = |axis: &Point| points.iter().map(|point| point.dot(*axis).abs()).fold(0.0, f64::max);
    Surface::Sphere {
        frame: frame(own.translation, axes.min_by(|a, b| nearness(a).total_cmp(&nearness(b))), None),
        radius,
    }
}

impl Region {
    /// `None` if the loops bound no finite part of the surface.
    pub fn new(surface: Surface, loops: Vec<Loop>, reversed: bool) -> Option<Self> {
        let surface = with_poles_clear(surface, &loops);
        let traces: Vec<_> = loops.iter().map(|edges| Trace::new(&surface, edges)).collect::<Option<_>>()?;
        let goes_round = |direction: usize| traces.iter().any(|trace| trace.turns[direction] != 0.0);
        let across = usize::from(
            goes_round(0) || !goes_round(1) && (surface.period(0).is_some() || surface.period(1).is_none()),
        );
        let mut region = Self {
            surface,
            loops,
            reversed,
            moments: Moments::ZERO,
            traces,
            across,
            base: 0.0,
            wholes: 0.0,
            boxes: Default::default(),
        };
        region.integrate()?;
        region.traces.iter_mut().for_each(|trace| trace.nodes = Vec::new());
        Some(region).filter(|region| region.moments.area.is_finite() && region.moments.area >= 0.0)
    }

    fn outline(&self) -> impl Iterator<Item = DVec2> + Clone {
        self.traces.iter().flat_map(|trace| trace.outline.iter().copied())
    }

    /// The strip from the base line to a point, for each unit of its width.
    fn strip(&self, mut uv: DVec2, from: f64, origin: Point) -> Moments {
        let (breaks, order) = self.surface.spans(self.across, from, uv[self.across]);
        let speck = |(at, weight)| {
            uv[self.across] = at;
            let [point, by_u, by_v] = self.surface.at(uv);
            Moments::speck(point - origin, by_u.cross(by_v)) * weight
        };
        breaks.windows(2).flat_map(|span| gauss(order, span[0], span[1])).map(speck).sum()
    }

    /// Turns a step along the boundary into the signed width of its strip.
    fn width(&self, step: DVec2) -> f64 {
        if self.across == 1 { -step.x } else { step.y }
    }

    fn integrate(&mut self) -> Option<()> {
        let (along, first) = (1 - self.across, self.outline().next().unwrap_or_default());
        let origin = self.surface.at(first)[0];
        let round = self.traces.iter().filter(|trace| trace.turns[along] != 0.0).count();
        let poles = self.surface.poles(self.across);
        let size = Bounds::of(self.outline().map(|uv| self.surface.at(uv)[0])).map_or(0.0, Bounds::diagonal);
        let distance_to = |pole: f64| {
            let tip =
                self.surface.at(if self.across == 1 { DVec2::new(first.x, pole) } else { DVec2::new(pole, first.y) })
                    [0];
            self.outline().map(|uv| self.surface.at(uv)[0].distance(tip)).fold(f64::INFINITY, f64::min)
        };
        let nearest_pole =
            poles.iter().copied().map(|pole| (distance_to(pole), pole)).min_by(|a, b| a.0.total_cmp(&b.0));
        // A boundary that goes round once, or runs into a pole, has that pole inside.
        let pole =
            nearest_pole.filter(|(distance, _)| round % 2 == 1 || *distance < 1e-3 * size || self.traces.is_empty());
        self.base = pole.map_or(first[self.across], |(_, pole)| pole);
        let is_ring = self.surface.period(along).is_some();
        let is_closed = is_ring
            && (self.surface.period(self.across).is_some()
                || poles.len() == 2 && (pole.is_some() || self.surface.radius().is_some()));
        if !is_closed && (self.traces.is_empty() || round % 2 == 1 && pole.is_none()) {
            return None;
        }
        let of_trace = |trace: &Trace| {
            let wide = trace.nodes.iter().filter(|(_, step)| self.width(*step).abs() > 1e-13 * step.length());
            wide.map(|&(uv, step)| self.strip(uv, self.base, origin) * self.width(step)).sum::<Moments>()
        };
        let each: Vec<_> = self.traces.iter().map(of_trace).collect();
        if is_closed && (round > 0 || pole.is_some() || self.surface.radius().is_some() || each.is_empty()) {
            self.close(&each, origin)?;
        } else {
            self.orient(&each);
        }
        let sum: Moments = each.iter().zip(&self.traces).map(|(own, trace)| *own * trace.sign).sum();
        let sum = (sum + self.moments).placed(&Frame::from_translation(origin));
        self.moments = if self.reversed { sum.flipped() } else { sum };
        Some(())
    }

    /// On an open surface the loops settle what is inside, whichever way they were written: the widest, or those that
    /// go round, bound the face, and the others are holes.
    fn orient(&mut self, each: &[Moments]) {
        let along = 1 - self.across;
        let round: Vec<_> = (0..each.len()).filter(|&n| self.traces[n].turns[along] != 0.0).collect();
        let widest = (0..each.len()).max_by(|&a, &b| each[a].area.abs().total_cmp(&each[b].area.abs()));
        self.traces.iter_mut().zip(each).for_each(|(trace, own)| trace.sign = -own.area.signum());
        let outer = if round.is_empty() { Vec::from_iter(widest) } else { round };
        outer.iter().for_each(|&n| self.traces[n].sign = 1.0);
        if let [a, b] = outer[..]
            && self.traces[a].turns[along] == self.traces[b].turns[along]
        {
            self.traces[b].sign = -1.0;
        }
        let sign = outer.iter().map(|&n| each[n].area * self.traces[n].sign).sum::<f64>().signum();
        outer.iter().for_each(|&n| self.traces[n].sign *= sign);
    }

    /// On a closed surface a loop has a finite face on either side, so its direction has to be trusted. The sum is
    /// then right but for whole surfaces.
    fn close(&mut self, each: &[Moments], origin: Point) -> Option<()> {
        let sign = if self.reversed { -1.0 } else { 1.0 };
        self.traces.iter_mut().for_each(|trace| trace.sign = sign);
        let (along, [low, high]) = (1 - self.across, self.surface.domain(self.across)?);
        let [from, to] = self.surface.domain(along)?;
        let (breaks, order) = self.surface.spans(along, from, to);
        let strip = |(at, weight)| {
            self.strip(if self.across == 1 { DVec2::new(at, high) } else { DVec2::new(high, at) }, low, origin) * weight
        };
        let whole: Moments = breaks.windows(2).flat_map(|span| gauss(order, span[0], span[1])).map(strip).sum();
        let share = sign * each.iter().map(|own| own.area).sum::<f64>() / whole.area;
        // A boundary that is only a seam bounds nothing or everything, and a face is not nothing.
        let is_seam = (share - share.round()).abs() < 1e-9;
        self.wholes = if is_seam { 1.0 - share.round() } else { -share.floor() };
        self.moments = whole * self.wholes;
        Some(())
    }

    /// Whether a loop has the face on its left, seen from outside, as it should.
    pub fn runs_right(&self, index: usize) -> bool {
        (self.traces[index].sign > 0.0) != self.reversed
    }

    /// Whether the surface's point at some parameters is on the face.
    fn covers(&self, uv: DVec2) -> bool {
        let (along, across) = (1 - self.across, self.across);
        // How often a value, or a copy of it a whole period away, lies between two others, with the sign of their order.
        let passes = |direction: usize, from: f64, to: f64| match self.surface.period(direction) {
            Some(period) => ((to - uv[direction]) / period).floor() - ((from - uv[direction]) / period).floor(),
            None => f64::from(u8::from(to >= uv[direction])) - f64::from(u8::from(from >= uv[direction])),
        };
        let of_side = |side: &[DVec2]| match passes(along, side[0][along], side[1][along]) {
            0.0 => 0.0,
            crossing => {
                let offset = uv[along] - side[0][along];
                let offset = self
                    .surface
                    .period(along)
                    .map_or(offset, |period| (offset * crossing).rem_euclid(period) * crossing);
                let level = side[0].lerp(side[1], offset / (side[1][along] - side[0][along]))[across];
                self.width(DVec2::splat(crossing)) * passes(across, self.base, level)
            }
        };
        let of_trace = |trace: &Trace| trace.sign * trace.outline.windows(2).map(of_side).sum::<f64>();
        if self.traces.len() < 16 || !matches!(self.surface, Surface::Plane { .. }) {
            return self.wholes + self.traces.iter().map(of_trace).sum::<f64>() > 0.5;
        }
        let boxed = |(at, trace): (usize, &Trace)| {
            let corners: Vec<_> = trace.outline.iter().map(|uv| uv.to_array()).collect();
            GeomWithData::new(Rectangle::from_aabb(AABB::from_points(&corners)), at)
        };
        let boxes = self.boxes.get_or_init(|| RTree::bulk_load(self.traces.iter().enumerate().map(boxed).collect()));
        boxes.locate_all_at_point(uv.to_array()).map(|own| of_trace(&self.traces[own.data])).sum::<f64>() > 0.5
    }

    /// Whether a point lies on the face, within a distance of its surface.
    pub fn holds(&self, point: Point, tolerance: f64) -> bool {
        let uv = self.surface.nearest(point, None);
        self.surface.at(uv)[0].distance(point) <= tolerance && self.covers(uv)
    }

    /// The outward unit normal at the nearest point of the surface.
    pub fn normal(&self, point: Point) -> Point {
        self.surface.normal(self.surface.nearest(point, None)) * if self.reversed { -1.0 } else { 1.0 }
    }

    /// The parameters of a grid's points that lie on the face, and the grid's spacing.
    fn grid(&self, count: usize) -> (Vec<DVec2>, DVec2) {
        let [us, vs] = [0, 1].map(|direction| {
            let values = self.outline().map(|uv| uv[direction]).chain((direction == self.across).then_some(self.base));
            let own =
                values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)]);
            let is_unbounded = self.wholes != 0.0
                || self.traces.iter().any(|trace| trace.turns != DVec2::ZERO)
                    && self.surface.period(direction).is_some();
            self.surface.domain(direction).filter(|_| is_unbounded).unwrap_or(own)
        });
        let spacing = DVec2::new(us[1] - us[0], vs[1] - vs[0]) / count as f64;
        let middles = |range: [f64; 2], step: f64| steps(range[0] + step / 2.0, range[1] - step / 2.0, count - 1);
        let all = middles(us, spacing.x).flat_map(|u| middles(vs, spacing.y).map(move |v| DVec2::new(u, v)));
        (all.filter(|&uv| self.covers(uv)).collect(), spacing)
    }

    /// Points spread over the inside of the face: at most `count` squared.
    pub fn inner_points(&self, count: usize) -> Vec<Point> {
        self.grid(count).0.into_iter().map(|uv| self.surface.at(uv)[0]).collect()
    }

    /// The tight box, after placing the face by a frame.
    pub fn bounds(&self, frame: &Frame) -> Option<Bounds> {
        let place = |uv: DVec2| frame.transform_point3(self.surface.at(uv)[0]);
        let edges = self.loops.iter().flatten().filter_map(|edge| edge.bounds(frame)).reduce(Bounds::union);
        let inner = match self.surface {
            Surface::Plane { .. } | Surface::Cylinder { .. } => Vec::new(),
            Surface::Cone { .. } => vec![place(DVec2::new(0.0, self.base))]
                .into_iter()
                .filter(|_| self.surface.poles(1) == [self.base])
                .collect(),
            _ => {
                let (grid, spacing) = self.grid(10);
                let directions = Point::AXES.into_iter().flat_map(|axis| [axis, -axis]);
                directions
                    .filter_map(|direction| self.summit(&grid, spacing, |uv| place(uv).dot(direction)))
                    .map(place)
                    .collect()
            }
        };
        edges.into_iter().chain(Bounds::of(inner)).reduce(Bounds::union)
    }

    /// The highest point inside the face, if it is not on the boundary.
    fn summit(&self, grid: &[DVec2], mut step: DVec2, height: impl Fn(DVec2) -> f64) -> Option<DVec2> {
        let (mut top, start) = grid.iter().map(|&uv| (height(uv), uv)).max_by(|a, b| a.0.total_cmp(&b.0))?;
        let (mut uv, smallest) = (start, step * 1e-5);
        for _ in 0..120 {
            let around = [DVec2::X, DVec2::NEG_X, DVec2::Y, DVec2::NEG_Y].map(|way| uv + way * step);
            match around.into_iter().map(|next| (height(next), next)).find(|(own, _)| *own > top + 1e-13) {
                Some(higher) => (top, uv) = higher,
                None if step.x <= smallest.x => break,
                None => step /= 2.0,
            }
            if uv != start && (uv - start).abs().cmpgt(smallest * 3e5).any() && !self.covers(uv) {
                break;
            }
        }
        Some(if self.covers(uv) { uv } else { start })
    }
}
