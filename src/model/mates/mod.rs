//! Where the placed parts of an assembly meet: planes that touch, and round faces that engage.

mod planes;
mod rounds;

use std::collections::BTreeMap;

use la_arena::ArenaMap;
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::{FaceId, FaceMeasure, Model, Placed, ShellId};
use crate::geometry::{Bounds, Frame, Point};
use planes::Flat;
use rounds::Round;

/// How closely faces must meet, in millimetres.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Fit {
    /// The widest gap between planes, and between axes.
    pub tolerance: f64,
    /// The greatest difference between two diameters. By default a quarter of the hole's.
    pub clearance: Option<f64>,
}

impl Default for Fit {
    fn default() -> Self {
        Self { tolerance: 0.01, clearance: None }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct End {
    /// A position in [`Mates::placed`].
    pub placed: usize,
    /// A position among the measured patches.
    pub patch: usize,
}

pub(crate) struct Mate {
    /// Of round faces, the hole comes first.
    pub ends: [End; 2],
    /// The hole's diameter less the shaft's. Absent for planes.
    pub clearance: Option<f64>,
    /// From where to where along the hole they engage.
    engaged: [f64; 2],
}

impl Mate {
    pub fn kind(&self) -> &'static str {
        if self.clearance.is_some() { "concentric" } else { "touch" }
    }
}

#[derive(Default)]
pub(crate) struct Mates {
    pub placed: Vec<Placed>,
    pub all: Vec<Mate>,
    /// For each face, the faces that it meets anywhere, with the position of the first such mate.
    pub of_face: BTreeMap<FaceId, BTreeMap<FaceId, usize>>,
}

enum Form {
    Flat(Flat),
    Round(Round),
}

/// A patch that can mate, in its shell's coordinates.
struct Side<'a> {
    patch: usize,
    faces: Vec<&'a FaceMeasure>,
    bounds: Bounds,
    form: Form,
}

impl Side<'_> {
    fn holds(&self, point: Point, distance: f64) -> bool {
        self.faces.iter().any(|face| face.holds(point, distance))
    }
}

type Boxes = RTree<GeomWithData<Rectangle<[f64; 3]>, usize>>;

fn boxes(all: impl Iterator<Item = Bounds>) -> Boxes {
    RTree::bulk_load(
        all.enumerate().map(|(at, own)| GeomWithData::new(Rectangle::from_aabb(own.envelope(0.0)), at)).collect(),
    )
}

struct Sides<'a> {
    all: Vec<Side<'a>>,
    boxes: Boxes,
    bounds: Bounds,
}

/// A shell where it stands in a root.
struct Body<'a> {
    placed: usize,
    root: usize,
    sides: &'a Sides<'a>,
    frame: Frame,
}

impl Model {
    /// Like [`Self::measures`], it must first be called outside any parallel work on this model.
    pub fn mates(&self) -> &Mates {
        self.mates.get_or_init(|| {
            if self.occurrences.is_empty() {
                return Mates { placed: self.placed().collect(), ..Mates::default() };
            }
            let placed: Vec<_> = self.placed().collect();
            let mut all = self.find_mates(&placed);
            all.sort_by_key(|mate| mate.ends);
            rounds::drop_lined(&mut all, self.fit.tolerance);
            let mut of_face = BTreeMap::<_, BTreeMap<_, _>>::new();
            for (at, [a, b]) in all.iter().map(|mate| mate.ends.map(|end| self.faces_at(end))).enumerate() {
                for (&from, &to) in [(a, b), (b, a)]
                    .into_iter()
                    .flat_map(|(a, b)| a.iter().flat_map(move |from| b.iter().map(move |to| (from, to))))
                {
                    of_face.entry(from).or_default().entry(to).or_insert(at);
                }
            }
            Mates { placed, all, of_face }
        })
    }

    pub fn faces_at(&self, end: End) -> &[FaceId] {
        &self.measures().patches[end.patch].faces
    }

    fn sides(&self) -> ArenaMap<ShellId, Sides<'_>> {
        let measures = self.measures();
        let patch_at: ArenaMap<_, _> =
            measures.patches.iter().enumerate().map(|(at, patch)| (patch.faces[0], at)).collect();
        let side = |&face: &FaceId| {
            let patch = *patch_at.get(face)?;
            let faces: Vec<_> = measures.patches[patch].faces.iter().map(|&face| &measures.faces[face]).collect();
            let form = Round::of(&faces).map(Form::Round).or_else(|| Flat::of(faces[0]).map(Form::Flat))?;
            Some(Side { patch, bounds: faces.iter().map(|face| face.bounds).reduce(Bounds::union)?, faces, form })
        };
        let of_shell = |(id, shell): (ShellId, &super::Shell)| {
            let all: Vec<_> = shell.faces.par_iter().with_min_len(64).filter_map(side).collect();
            let bounds = all.iter().map(|side| side.bounds).reduce(Bounds::union)?;
            Some((id, Sides { boxes: boxes(all.iter().map(|side| side.bounds)), all, bounds }))
        };
        self.shells.iter().filter(|(_, shell)| !shell.supplemental).filter_map(of_shell).collect()
    }

    fn find_mates(&self, placed: &[Placed]) -> Vec<Mate> {
        let (sides, mut bodies, mut root) = (self.sides(), Vec::new(), 0);
        for (at, own) in placed.iter().enumerate() {
            root = if own.path.is_empty() { at } else { root };
            let body = |&(shell, frame): &(ShellId, Frame)| {
                Some(Body { placed: at, root, sides: sides.get(shell)?, frame: own.frame * frame })
            };
            let is_rigid =
                |body: &Body<'_>| body.frame.is_finite() && (body.frame.matrix3.determinant().abs() - 1.0).abs() < 1e-6;
            bodies.extend(self.parts[own.part].shells.iter().filter_map(body).filter(is_rigid));
        }
        let of_root = |bodies: &[Body<'_>]| {
            let placed_bounds = |body: &Body<'_>| body.sides.bounds.placed(&body.frame);
            let tree = boxes(bodies.iter().map(placed_bounds));
            let with_later = |(at, body): (usize, &Body<'_>)| {
                let near = tree
                    .locate_in_envelope_intersecting(placed_bounds(body).envelope(self.fit.tolerance))
                    .filter(|own| own.data > at);
                near.map(|own| &bodies[own.data])
                    .filter(|other| other.placed != body.placed)
                    .flat_map(|other| between(body, other, self.fit))
                    .collect::<Vec<_>>()
            };
            bodies.par_iter().enumerate().flat_map_iter(with_later).collect::<Vec<_>>()
        };
        bodies.chunk_by(|a, b| a.root == b.root).flat_map(of_root).collect()
    }
}

/// The work is done for each side of the simpler body, in the other's coordinates. So a plate with many bolts costs little.
fn between(first: &Body<'_>, second: &Body<'_>, fit: Fit) -> Vec<Mate> {
    let (large, small) =
        if first.sides.all.len() >= second.sides.all.len() { (first, second) } else { (second, first) };
    let (into, mut mates) = (large.frame.inverse() * small.frame, Vec::new());
    for own in &small.sides.all {
        let margin = fit.tolerance + if let Form::Round(round) = &own.form { round.reach(fit) } else { 0.0 };
        for other in large
            .sides
            .boxes
            .locate_in_envelope_intersecting(own.bounds.placed(&into).envelope(margin))
            .map(|found| &large.sides.all[found.data])
        {
            let mut ends =
                [End { placed: large.placed, patch: other.patch }, End { placed: small.placed, patch: own.patch }];
            match (&other.form, &own.form) {
                (Form::Flat(a), Form::Flat(b)) if planes::touch((other, a), (own, b), &into, fit.tolerance) => {
                    ends.sort_unstable();
                    mates.push(Mate { ends, clearance: None, engaged: [0.0; 2] });
                }
                (Form::Round(a), Form::Round(b)) if a.is_hole != b.is_hole => {
                    let (here, there) = ((large.sides, other, a), (small.sides, own, b));
                    let found = if a.is_hole {
                        rounds::engage(here, there, &into, fit)
                    } else {
                        rounds::engage(there, here, &into.inverse(), fit)
                    };
                    ends.rotate_left(usize::from(!a.is_hole));
                    mates.extend(found.map(|(clearance, engaged)| Mate { ends, clearance: Some(clearance), engaged }));
                }
                _ => {}
            }
        }
    }
    mates
}
