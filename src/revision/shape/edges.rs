//! Matches edges by the faces that meet at them, and then by where they run.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;

use super::faces::SAME_TEXT;
use super::names::named;
use super::outline::Outline;
use super::patches::{Matched, SAME_PLACE};
use super::print::GAP;
use crate::geometry::{Frame, Point};
use crate::model::{Digests, EdgeId, FaceId};
use crate::revision::pairing::{Pairing, Places, by_key, clearly_nearest, complete, joined, positions, together};

const BETWEEN: &str = "between the same faces";

/// How far two exports of one edge may stray from each other. An intersection curve is always an approximation.
const STRAY: f64 = 4.0 * GAP;

/// Two faces that meet in more stretches than this have their stretches taken as one.
const MOST_STRETCHES: usize = 200;

struct Edges<'a> {
    outlines: [&'a Outline<'a>; 2],
    motion: Frame,
    /// For each face, its position among the paired faces, and among the paired patches.
    groups: [[BTreeMap<FaceId, usize>; 2]; 2],
    links: Vec<(EdgeId, EdgeId, &'static str)>,
    free: [Vec<EdgeId>; 2],
}

pub(super) fn match_edges(
    outlines: [&Outline<'_>; 2],
    motion: &Frame,
    patches: &[Matched],
    faces: &[Pairing<FaceId>],
) -> Vec<Pairing<EdgeId>> {
    let of_patches = [0, 1].map(|side| {
        let faces = |(at, own): (usize, &Matched)| {
            outlines[side].faces_of(own.patches.side(side)).into_iter().map(move |face| (face, at))
        };
        patches.iter().enumerate().flat_map(faces).collect()
    });
    let free = outlines.map(|outline| outline.edges.clone());
    let mut own = Edges { outlines, motion: *motion, groups: [positions(faces), of_patches], links: Vec::new(), free };
    own.link_twins(|own, old, new| own.between(0, 0, old) == own.between(0, 1, new));
    own.link_twins(|own, old, new| own.between(1, 0, old) == own.between(1, 1, new));
    own.link_named();
    // An exporter that cuts a face cuts its edges too, and not always into as many. So patches decide, not faces.
    own.link_stretches();
    own.link_twins(|_, _, _| true);
    own.link_unmeasured();
    let mut all = joined(own.links.iter().copied());
    complete(&mut all, [&outlines[0].edges, &outlines[1].edges]);
    for pairing in &mut all {
        let is_seam = [0, 1].iter().all(|&side| pairing.side(side).iter().all(|&edge| own.is_seam(side, edge)));
        let is_same = pairing.evidence == SAME_TEXT || own.is_twin(&pairing.old, &pairing.new);
        let beside = pairing.old.iter().flat_map(|&edge| own.between(0, 0, edge));
        pairing.is_ambiguous = !is_same && beside.into_iter().any(|at| faces[at].is_ambiguous);
        pairing.is_changed = !is_same && !is_seam;
    }
    all
}

impl Edges<'_> {
    /// The paired faces (0) or patches (1) that meet at an edge.
    fn between(&self, level: usize, side: usize, edge: EdgeId) -> BTreeSet<usize> {
        self.outlines[side].model.edges[edge]
            .faces
            .iter()
            .filter_map(|face| self.groups[level][side].get(face).copied())
            .collect()
    }

    /// An exporter's own edge inside one patch, or one with no length.
    fn is_seam(&self, side: usize, edge: EdgeId) -> bool {
        let model = self.outlines[side].model;
        let Some(own) = model.measures().edges.get(edge) else { return false };
        // A file that is not sewn together has a seam as two loose edges, which only a flat face cannot have.
        let faces = &model.edges[edge].faces;
        let is_inside =
            faces.len() > 1 || model.measures().faces.get(faces[0]).is_some_and(|face| face.is_concave().is_some());
        own.length < GAP || self.between(1, side, edge).len() == 1 && (is_inside || own.convexity.is_some())
    }

    /// From an edge's own coordinates to the new part's.
    fn frame(&self, side: usize, edge: EdgeId) -> Frame {
        let outline = self.outlines[side];
        [self.motion, Frame::IDENTITY][side] * outline.frame(outline.model.edges[edge].faces[0])
    }

    /// The length and the centre of some edges.
    fn extent(&self, side: usize, edges: &[EdgeId]) -> Option<(f64, Point)> {
        let mut sum = (0.0, Point::ZERO, 0.0);
        for &edge in edges {
            let own = self.outlines[side].model.measures().edges.get(edge)?;
            let weight = own.length.max(1e-12);
            sum = (
                sum.0 + own.length,
                sum.1 + self.frame(side, edge).transform_point3(own.centroid) * weight,
                sum.2 + weight,
            );
        }
        (!edges.is_empty()).then(|| (sum.0, sum.1 / sum.2))
    }

    fn is_twin(&self, old: &[EdgeId], new: &[EdgeId]) -> bool {
        let both = self.extent(0, old).zip(self.extent(1, new));
        both.is_some_and(|((a, from), (b, to))| (a - b).abs() <= STRAY + 1e-4 * a && from.distance(to) <= STRAY)
    }

    fn add(&mut self, links: Vec<(EdgeId, EdgeId, &'static str)>) {
        for side in [0, 1] {
            let taken: BTreeSet<_> = links.iter().map(|link| [link.0, link.1][side]).collect();
            self.free[side].retain(|edge| !taken.contains(edge));
        }
        self.links.extend(links);
    }

    fn link_twins(&mut self, is_allowed: impl Fn(&Self, EdgeId, EdgeId) -> bool) {
        let places = Places::of(self.free[1].iter().filter_map(|&edge| Some((edge, self.extent(1, &[edge])?.1))));
        let near = |&old: &EdgeId| {
            self.extent(0, &[old])
                .into_iter()
                .flat_map(|(_, at)| places.within(at, STRAY))
                .map(move |new| (old, new, SAME_PLACE))
        };
        let links = self.free[0]
            .iter()
            .flat_map(near)
            .filter(|&(old, new, _)| self.is_twin(&[old], &[new]) && is_allowed(self, old, new));
        self.add(links.collect());
    }

    /// An identifier counts if the edge is still between the same faces, and neither is cut differently.
    fn link_named(&mut self) {
        let models = self.outlines.map(|outline| outline.model);
        let mut links =
            named(models, [&self.outlines[0].edges, &self.outlines[1].edges], |model, edge| model.edges[edge].origin);
        let buckets = by_key([&self.free[0], &self.free[1]], |side, edge| Some(self.between(0, side, edge)));
        let even = buckets.filter(|[old, new]| old.len() == new.len());
        let bucket_of = positions(&even.map(|[old, new]| Pairing::new(old, new, "")).collect::<Vec<_>>());
        links.retain(|(old, new, _)| bucket_of[0].get(old).is_some_and(|own| bucket_of[1].get(new) == Some(own)));
        self.add(links);
    }

    /// Edges that follow each other.
    fn stretches(&self, side: usize, edges: &[EdgeId]) -> Vec<Vec<EdgeId>> {
        let (mut sets, mut firsts) = (UnionFind::new(edges.len()), BTreeMap::new());
        for (at, &edge) in edges.iter().enumerate() {
            for end in self.outlines[side].model.ends(edge).into_iter().flatten() {
                sets.union(at, *firsts.entry((end * 1e4).round().to_array().map(|own| own as i64)).or_insert(at));
            }
        }
        let mut all = BTreeMap::<_, Vec<_>>::new();
        edges.iter().enumerate().for_each(|(at, &edge)| all.entry(sets.find(at)).or_default().push(edge));
        all.into_values().collect()
    }

    /// Whether the middle of any of some edges lies on others, of the other side.
    fn runs_along(&self, side: usize, edges: &[EdgeId], others: &[EdgeId]) -> bool {
        let path = |side: usize, edge: EdgeId| self.outlines[side].model.measures().edges.get(edge);
        let lies_on = |point: Point, &other: &EdgeId| {
            let (point, Some(own)) =
                (self.frame(1 - side, other).inverse().transform_point3(point), path(1 - side, other))
            else {
                return false;
            };
            let distance = |pair: &[Point]| {
                let share =
                    ((point - pair[0]).dot(pair[1] - pair[0]) / pair[0].distance_squared(pair[1])).clamp(0.0, 1.0);
                pair[0].lerp(pair[1], share).distance(point)
            };
            let is_curved = own.length - own.chord > GAP;
            own.path
                .polyline()
                .windows(2)
                .any(|pair| distance(pair) <= STRAY + if is_curved { 0.02 * pair[0].distance(pair[1]) } else { 0.0 })
        };
        let mut middles = edges
            .iter()
            .filter_map(|&edge| Some(self.frame(side, edge).transform_point3(path(side, edge)?.path.at(0.5).0)));
        middles.any(|point| others.iter().any(|other| lies_on(point, other)))
    }

    fn link_stretches(&mut self) {
        let measured = |side: usize, edge| self.extent(side, &[edge]).map(|_| self.between(1, side, edge));
        let mut links = Vec::new();
        for [old, new] in by_key([&self.free[0], &self.free[1]], measured) {
            let (from, to) = (self.stretches(0, &old), self.stretches(1, &new));
            if from.len().max(to.len()) > MOST_STRETCHES {
                links.extend(together(&old, &new, BETWEEN));
                continue;
            }
            let pairs = || (0..from.len()).flat_map(|a| (0..to.len()).map(move |b| (a, b)));
            let is_only = from.len() == 1 && to.len() == 1;
            let mut found: Vec<_> = pairs()
                .filter(|&(a, b)| {
                    is_only || self.runs_along(0, &from[a], &to[b]) || self.runs_along(1, &to[b], &from[a])
                })
                .collect();
            let rest = pairs().filter(|&(a, b)| found.iter().all(|own| own.0 != a && own.1 != b));
            let distances: Vec<_> = rest
                .filter_map(|(a, b)| Some((a, b, self.extent(0, &from[a])?.1.distance(self.extent(1, &to[b])?.1))))
                .collect();
            found.extend(clearly_nearest(&distances));
            links.extend(found.into_iter().flat_map(|(a, b)| self.along(&from[a], &to[b])));
        }
        self.add(links);
    }

    /// The edges of two stretches: one to one where they plainly are, and otherwise all together.
    fn along(&self, old: &[EdgeId], new: &[EdgeId]) -> Vec<(EdgeId, EdgeId, &'static str)> {
        let offset = |side, edge, all| Some(self.extent(side, &[edge])?.1 - self.extent(side, all)?.1);
        let is_even = old.len() == new.len() && old.len() <= 16 && !self.is_twin(old, new);
        let pairs = old.iter().filter(|_| is_even).flat_map(|&a| new.iter().map(move |&b| (a, b)));
        let distances: Vec<_> =
            pairs.filter_map(|(a, b)| Some((a, b, offset(0, a, old)?.distance(offset(1, b, new)?)))).collect();
        match clearly_nearest(&distances) {
            each if each.len() == old.len() => each.into_iter().map(|(a, b)| (a, b, BETWEEN)).collect(),
            _ => together(old, new, BETWEEN),
        }
    }

    fn link_unmeasured(&mut self) {
        let known = std::cell::RefCell::new([Digests::default(), Digests::default()]);
        let digest = |side: usize, edge: EdgeId| {
            let model = self.outlines[side].model;
            self.extent(side, &[edge])
                .is_none()
                .then(|| model.digest(model.edges[edge].origin, &mut known.borrow_mut()[side]))
        };
        let links = by_key([&self.free[0], &self.free[1]], digest)
            .flat_map(|[old, new]| together(&old, &new, SAME_TEXT))
            .collect();
        self.add(links);
    }
}
