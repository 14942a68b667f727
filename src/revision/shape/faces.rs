//! From matched patches to the faces in them.

use super::outline::Outline;
use super::patches::{Matched, OVERLAPPING};
use super::print::{FINE, GAP, Print};
use crate::geometry::Frame;
use crate::model::{Digests, FaceId};
use crate::revision::pairing::{Pairing, Places, by_key, by_unique_key, complete, joined, together};

pub(super) const SAME_TEXT: &str = "it cannot be measured, but the file says the same of it";

/// Beyond this many pairs of faces that are no twins, the faces of a patch are taken as one.
const MOST_PAIRS: usize = 10_000;

type Link = (FaceId, FaceId, &'static str);

pub(super) fn is_unchanged(old: &Print, new: &Print) -> bool {
    old.is_twin(new) && old.may_share_surface(new, FINE)
}

/// `named` are the faces that identifiers join.
pub(super) fn match_faces(
    outlines: [&Outline<'_>; 2],
    motion: &Frame,
    matched: &[Matched],
    named: &[Link],
) -> Vec<Pairing<FaceId>> {
    let [old, new] = outlines;
    let named: std::collections::BTreeSet<_> = named.iter().map(|&(old, new, _)| (old, new)).collect();
    let mut all = Vec::new();
    for own in matched.iter().filter(|own| !own.patches.old.is_empty() && !own.patches.new.is_empty()) {
        let faces = [old.faces_of(&own.patches.old), new.faces_of(&own.patches.new)];
        let mut links = Vec::new();
        if !own.patches.is_ambiguous && faces.iter().any(|side| side.len() > 1) {
            links = within(outlines, own, &faces, |old, new| named.contains(&(old, new)));
        }
        if links.is_empty() {
            links = together(&faces[0], &faces[1], own.patches.evidence);
        }
        for faces in joined(links) {
            let prints = old.print(&faces.old).zip(new.print(&faces.new));
            let is_same = prints.is_some_and(|(old, new)| is_unchanged(&old.placed(motion), &new));
            all.push(Pairing {
                is_changed: !is_same || own.patches.is_ambiguous,
                is_ambiguous: own.patches.is_ambiguous,
                ..faces
            });
        }
    }
    let unmeasured =
        outlines.map(|own| Vec::from_iter(own.faces.iter().copied().filter(|face| !own.patch_of.contains_key(face))));
    let digests = [0, 1].map(|side| {
        let (model, mut known) = (outlines[side].model, Digests::default());
        unmeasured[side]
            .iter()
            .map(|&face| (face, model.digest(model.faces[face].origin, &mut known)))
            .collect::<Vec<_>>()
    });
    let faces = |side: &[(FaceId, u64)]| side.iter().map(|own| own.0).collect();
    all.extend(
        by_key([&digests[0], &digests[1]], |_, own| Some(own.1))
            .map(|[old, new]| Pairing::new(faces(&old), faces(&new), SAME_TEXT)),
    );
    complete(&mut all, [&old.faces, &new.faces]);
    all
}

/// Which face has become which: twins first, and then those that lie over each other.
fn within(
    outlines: [&Outline<'_>; 2],
    matched: &Matched,
    faces: &[Vec<FaceId>; 2],
    is_named: impl Fn(FaceId, FaceId) -> bool,
) -> Vec<Link> {
    let ([old, new], evidence) = (outlines, matched.patches.evidence);
    let Some((before, after)) = old.print(&faces[0]).map(|own| own.placed(&matched.motion)).zip(new.print(&faces[1]))
    else {
        return Vec::new();
    };
    // Patches that have left their surface are laid over each other, and points are then projected.
    let stays = evidence == OVERLAPPING || before.is_twin(&after);
    let shift = before.axis.zip(after.axis).map_or(after.centre - before.centre, |(a, b)| b.origin - a.origin);
    let motion = if stays { matched.motion } else { Frame::from_translation(shift) * matched.motion };
    let distance = if stays { 4.0 * GAP } else { before.reach() + after.reach() };

    let places = Places::of(faces[1].iter().filter_map(|&face| Some((face, new.print(&[face])?.centre))));
    let mut links = Vec::new();
    for (face, print) in faces[0].iter().filter_map(|&face| Some((face, old.print(&[face])?.placed(&motion)))) {
        let is_twin = |own: &FaceId| new.print(&[*own]).is_some_and(|own| print.is_twin(&own));
        let twins: Vec<_> = places.within(print.centre, Print::TWIN_REACH).filter(is_twin).collect();
        let named = twins.iter().copied().find(|&twin| is_named(face, twin));
        links.extend(named.map_or(twins, |twin| vec![twin]).into_iter().map(|twin| (face, twin, evidence)));
    }
    let taken: [std::collections::BTreeSet<_>; 2] =
        [links.iter().map(|link| link.0).collect(), links.iter().map(|link| link.1).collect()];
    let rest =
        [0, 1].map(|side| Vec::from_iter(faces[side].iter().copied().filter(|face| !taken[side].contains(face))));
    if rest[0].len() * rest[1].len() > MOST_PAIRS || rest.iter().any(|side| side.len() == 1) {
        return [links, together(&rest[0], &rest[1], evidence)].concat();
    }
    let share = |a, b| {
        old.share_on(&[a], &motion, new, &[b], distance).max(new.share_on(&[b], &motion.inverse(), old, &[a], distance))
    };
    let pairs = rest[0].iter().flat_map(|&a| rest[1].iter().map(move |&b| (a, b, evidence)));
    let found: Vec<_> = pairs.filter(|&(a, b, _)| share(a, b) > 0.2).collect();
    let alone = [0, 1].map(|side| {
        Vec::from_iter(
            rest[side].iter().copied().filter(|&face| found.iter().all(|link| [link.0, link.1][side] != face)),
        )
    });
    let last = by_unique_key([&alone[0], &alone[1]], |_, _| Some(()));
    [links, found, last.into_iter().map(|(a, b)| (a, b, evidence)).collect()].concat()
}
