//! Compares the geometry of two revisions of one part, with no history to go by.
//!
//! Faces that share an edge and a surface are taken as one patch, so that it does not matter how an exporter cuts them.
//! The part's own motion is found first. Patches are then matched, and from them the faces and the edges.

mod edges;
mod faces;
mod motion;
mod names;
mod neighbours;
mod outline;
mod patches;
mod print;

pub(super) use motion::is_unturned;
pub(super) use names::Authored;
pub(super) use outline::Contents;
pub(super) use print::{FINE, Form, Print, SAME_DIRECTION};

use super::pairing::{Pairing, complete, consensus, positions};
use crate::geometry::Frame;
use crate::model::{EdgeId, FaceId, PartId};
use motion::{Search, symmetries};
use outline::Outline;
use patches::{Link, Matched, match_patches};

const SYMMETRIC: &str = "the part has turned, and it fits in more than one way";

/// No more ways to turn a symmetric part are followed through.
const MOST_RIVALS: usize = 48;

/// A larger part that has no twins at all is not tried in every direction.
const MOST_ROUGH_PATCHES: usize = 500;

/// Faces on one surface, or what they have become, with the old print where the new part has it.
pub(super) struct Region {
    pub faces: Pairing<FaceId>,
    pub prints: [Option<Print>; 2],
}

#[derive(Default)]
pub(super) struct Shape {
    /// From the old part's coordinates to the new one's.
    pub motion: Frame,
    /// Other motions fit as well.
    pub is_symmetric: bool,
    pub faces: Vec<Pairing<FaceId>>,
    pub edges: Vec<Pairing<EdgeId>>,
    /// Those that have changed.
    pub regions: Vec<Region>,
}

/// Compares two parts, or the faces that are in no part. With `any_fit`, one of several perfect fits is enough.
pub(super) fn compare(contents: [&Contents<'_>; 2], parts: [Option<PartId>; 2], any_fit: bool) -> Shape {
    let outlines = [contents[0].outline(parts[0]), contents[1].outline(parts[1])];
    let outlines @ [old, new] = outlines.each_ref();
    let named = names::named([old.model, new.model], [&old.faces, &new.faces], |model, face| model.faces[face].origin);
    let patch_of =
        |&(a, b, evidence): &(FaceId, FaceId, _)| Some((*old.patch_of.get(&a)?, *new.patch_of.get(&b)?, evidence));
    let mut answers = answers(outlines, &named.iter().filter_map(patch_of).collect::<Vec<_>>());
    let through = |(motion, patches): &(Frame, Vec<Matched>)| {
        let mut faces = faces::match_faces(outlines, motion, patches, &named);
        let edges = edges::match_edges(outlines, motion, patches, &faces);
        mark_faces_of_changed_edges(outlines, &mut faces, &edges);
        (faces, edges)
    };
    let trace = |motion: &Frame| ((motion.x_axis.x + motion.y_axis.y + motion.z_axis.z) * 1e6).round();
    answers.sort_by(|a, b| trace(&b.0).total_cmp(&trace(&a.0)));
    if let Some(at) = answers.iter().position(|own| any_fit && through(own).0.iter().all(|faces| !faces.is_changed)) {
        answers = vec![answers.swap_remove(at)];
    }
    let (faces, edges): (Vec<_>, Vec<_>) = answers.iter().map(through).unzip();
    let (motion, patches) = &answers[0];
    let regions = regions(outlines, motion, patches, &faces[0]);
    let (mut faces, mut edges) = (consensus(faces, SYMMETRIC), consensus(edges, SYMMETRIC));
    complete(&mut faces, [&old.faces, &new.faces]);
    complete(&mut edges, [&old.edges, &new.edges]);
    Shape { motion: *motion, is_symmetric: answers.len() > 1, faces, edges, regions }
}

/// Area and centre do not show every change of outline: a turned hexagon has the same.
fn mark_faces_of_changed_edges(outlines: [&Outline<'_>; 2], faces: &mut [Pairing<FaceId>], edges: &[Pairing<EdgeId>]) {
    let found = positions(faces);
    for (side, edge) in
        edges.iter().filter(|own| own.is_changed).flat_map(|own| [0, 1].map(|side| (side, own.side(side))))
    {
        let beside = edge.iter().flat_map(|&edge| &outlines[side].model.edges[edge].faces);
        beside.filter_map(|face| found[side].get(face)).for_each(|&at| faces[at].is_changed = true);
    }
}

fn regions(outlines: [&Outline<'_>; 2], motion: &Frame, patches: &[Matched], faces: &[Pairing<FaceId>]) -> Vec<Region> {
    let found = positions(faces);
    let region = |own: &Matched| {
        let [old, new] = [0, 1].map(|side| outlines[side].faces_of(own.patches.side(side)));
        let is_changed = [&old, &new]
            .iter()
            .zip(&found)
            .any(|(all, found)| all.iter().any(|face| found.get(face).is_some_and(|&at| faces[at].is_changed)));
        let prints =
            is_changed.then(|| [outlines[0].print(&old).map(|print| print.placed(motion)), outlines[1].print(&new)])?;
        Some(Region {
            prints,
            faces: Pairing {
                is_changed,
                is_ambiguous: own.patches.is_ambiguous,
                ..Pairing::new(old, new, own.patches.evidence)
            },
        })
    };
    let is_unmeasured = |own: &&Pairing<FaceId>| {
        own.is_changed
            && [0, 1].iter().any(|&side| own.side(side).iter().any(|face| !outlines[side].patch_of.contains_key(face)))
    };
    let unmeasured = faces.iter().filter(is_unmeasured).map(|faces| Region { faces: faces.clone(), prints: [None; 2] });
    patches.iter().filter_map(region).chain(unmeasured).collect()
}

/// How much of the part an answer accounts for: 1 for each patch that keeps its area, and more if its name agrees.
fn merit([old, new]: [&Outline<'_>; 2], patches: &[Matched], named: &[Link]) -> f64 {
    let area = |outline: &Outline<'_>, all: &[usize]| all.iter().map(|&at| outline.prints[at].area).sum::<f64>();
    let kept = patches.iter().map(|own| &own.patches).filter(|own| own.is_match());
    let of_pairing = |own: &Pairing<usize>| {
        let (before, after) = (area(old, &own.old), area(new, &own.new));
        before.min(after) / before.max(after) + f64::from(u8::from(named.iter().any(|link| link.2 == own.evidence)))
    };
    kept.map(of_pairing).sum()
}

/// Each motion of the part that fits as well as any, with the patches that it gives. There is at least one.
///
/// Designers seldom move a part, so of equal motions one that does not turn it is taken, and best of all none.
fn answers(outlines: [&Outline<'_>; 2], named: &[Link]) -> Vec<(Frame, Vec<Matched>)> {
    let [old, new] = outlines;
    let answer = |motion: Frame| (motion, match_patches(outlines, motion, named));
    let search = Search::new(&old.prints, &new.prints);
    let agreeing = |motion: &Frame| {
        named.iter().filter(|&&(a, b, _)| old.prints[a].placed(motion).is_twin(&new.prints[b])).count()
    };
    let (all, still) = (old.prints.len(), search.score(Frame::IDENTITY, 0).twins);
    if all == 0 || new.prints.is_empty() || still == all && agreeing(&Frame::IDENTITY) == named.len() {
        return vec![answer(Frame::IDENTITY)];
    }
    let spins = outlines.map(|own| own.faces.iter().filter_map(|&face| own.print(&[face])).collect::<Vec<_>>());
    let (mut best, shifted) = search.best([&spins[0], &spins[1]]);
    let most_agreeing = best.iter().map(|own| agreeing(&own.motion)).max().unwrap_or(0);
    best.retain(|own| agreeing(&own.motion) == most_agreeing);
    let most = best.first().map_or(0, |own| own.twins);
    let is_whole = most == all && all == new.prints.len();

    let is_moved = |twins: usize, shift: &Frame| {
        twins == all || still == 0 && 2 * twins > all && !search.is_held_against(shift.translation)
    };
    let shifted = shifted.filter(|own| own.twins > still && is_moved(own.twins, &own.motion));
    let plain = answer(shifted.map_or(Frame::IDENTITY, |own| Frame::from_translation(own.motion.translation)));
    let plain_twins = shifted.map_or(still, |own| own.twins);
    let mut turned: Vec<_> = best.iter().map(|own| own.motion).filter(|own| !is_unturned(own)).collect();
    if plain_twins >= most && most > 2 && agreeing(&plain.0) >= most_agreeing {
        turned.clear();
    }
    // A motion fits as well after any symmetry of either part, even if a small change costs it a twin.
    if let Some(&first) = turned.first() {
        let [before, after] = [0, 1].map(|side| symmetries(&outlines[side].prints, &spins[side]));
        for motion in before.into_iter().map(|own| first * own).chain(after.into_iter().map(|own| own * first)) {
            turned.extend(Some(motion).filter(|own| !turned.iter().any(|known| search.is_same(known, own))));
        }
    }
    let matched = plain.1.iter().filter(|own| own.patches.is_match()).count();
    if most <= 2.max(all / 10) && 10 * matched < 7 * all && all <= MOST_ROUGH_PATCHES {
        let rough = search.rough_guesses().into_iter().filter(|own| !is_unturned(own));
        turned.extend(
            rough
                .filter(|own| !turned.iter().any(|known| known.matrix3.abs_diff_eq(own.matrix3, 1e-3)))
                .collect::<Vec<_>>(),
        );
    }
    let mut rivals: Vec<_> =
        turned.into_iter().take(MOST_RIVALS).map(answer).map(|own| (merit(outlines, &own.1, named), own)).collect();
    rivals.sort_by(|a, b| b.0.total_cmp(&a.0));
    let top = rivals.first().map_or(0.0, |own| own.0);
    let margin = if is_whole { -0.01 } else { 0.5 };
    let is_plain_whole = plain_twins == all && agreeing(&plain.0) >= most_agreeing;
    if is_plain_whole || rivals.is_empty() || merit(outlines, &plain.1, named) >= top - margin {
        return vec![plain];
    }
    let mut kept: Vec<_> = rivals.into_iter().filter(|own| own.0 >= top - margin.abs()).map(|own| own.1).collect();
    // A feature that went to the opposite side of a symmetric part looks just like a turn of the whole.
    kept.extend((2 * still >= most.max(3) && agreeing(&plain.0) >= most_agreeing).then_some(plain));
    kept
}
