//! Matches the parts of two files, and the places where they are used.

use std::collections::BTreeMap;

use la_arena::ArenaMap;

use super::ids;
use super::pairing::{Pairing, Places, Rounds, by_key, clearly_nearest, positions};
use super::shape::{Contents, FINE, SAME_DIRECTION};
use crate::geometry::Frame;
use crate::model::{Model, OccurrenceId, PartId};

/// Parts with no name in common are compared by shape only while there are no more pairs than this.
const MOST_PAIRS: usize = 40_000;

/// The share of two sorted lists of areas that they have in common.
fn likeness(old: &[f64], new: &[f64]) -> f64 {
    let (mut a, mut b, mut common) = (0, 0, 0);
    while let Some((x, y)) = old.get(a).zip(new.get(b)) {
        let is_same = (x - y).abs() <= 1e-3 * x;
        (a, b, common) =
            (a + usize::from(is_same || x < y), b + usize::from(is_same || y < x), common + u32::from(is_same));
    }
    f64::from(common) / old.len().max(new.len()).max(1) as f64
}

pub(super) fn match_parts(models: [&Model; 2], contents: [&Contents<'_>; 2]) -> Vec<Pairing<PartId>> {
    let all = models.map(|model| ids(&model.parts));
    let areas: [ArenaMap<_, _>; 2] =
        [0, 1].map(|side| all[side].iter().map(|&part| (part, contents[side].areas(part))).collect());
    let places = models.map(|model| {
        let mut least = BTreeMap::new();
        for own in model.placed() {
            let place = own.frame.to_cols_array().map(|value| (value * 1e3).round() as i64);
            least.entry(own.part).and_modify(|known: &mut [i64; 12]| *known = place.min(*known)).or_insert(place);
        }
        least
    });
    let part = |side: usize, id: PartId| &models[side].parts[id];
    let given =
        |text: &'_ String| Some(text.to_lowercase()).filter(|text| !text.is_empty() && !text.starts_with("part #"));
    let (name, number) = (|side, id| given(&part(side, id).name), |side, id| given(&part(side, id).number));
    let shape =
        |side: usize, id: PartId| (areas[side][id].len(), format!("{:.5e}", areas[side][id].iter().sum::<f64>()));
    let alike = |old: PartId, new: PartId| likeness(&areas[0][old], &areas[1][new]);
    let has_faces = |side: usize, id| !contents[side].faces(Some(id)).is_empty();

    let mut rounds = Rounds::new(all.clone());
    rounds.unique("the same UUID", |side, id| models[side].pmi.uuids.get(&part(side, id).origin.step_id));
    rounds.unique("the same name and shape", |side, id| Some((name(side, id), number(side, id), shape(side, id))));
    let whole = |side: usize, id| Some((name(side, id), number(side, id), shape(side, id), places[side].get(&id)));
    let twins = by_key(rounds.free(), whole).flat_map(|[old, new]| old.into_iter().zip(new)).collect();
    rounds.add(twins, "the same name, shape and place");
    // An exporter may number its parts afresh, so at first a name needs the shape to bear it out.
    for least in [0.3, 0.0] {
        rounds.unique_if("the same part number", number, |old, new| alike(old, new) >= least);
        rounds.unique_if("the same name", name, |old, new| alike(old, new) >= least);
        rounds.unique("the same shape", |side, id| has_faces(side, id).then(|| shape(side, id)));
    }
    let [old, new] = rounds.free();
    let pairs = old
        .iter()
        .filter(|_| old.len() * new.len() <= MOST_PAIRS)
        .flat_map(|&a| new.iter().map(move |&b| (a, b, 1.0 - alike(a, b))));
    let near = pairs.filter(|&(a, b, distance)| distance <= 0.7 || distance < 1.0 && name(0, a) == name(1, b));
    rounds.add(clearly_nearest(&near.collect::<Vec<_>>()), "most of its faces have the same size");
    let is_only = |side: usize| all[side].iter().filter(|&&id| has_faces(side, id)).count() == 1;
    rounds.unique("the only part with faces", |side, id| (has_faces(side, id) && is_only(side)).then_some(()));
    rounds.unique("the only root", |side, id| (part(side, id).uses.is_empty() && !has_faces(side, id)).then_some(()));
    rounds.finish()
}

/// Where an old occurrence would stand in the new file if nothing had moved but the parts' own coordinates.
pub(super) fn expected_frame(model: &Model, id: OccurrenceId, motions: &BTreeMap<PartId, Frame>) -> Frame {
    let (own, motion) = (&model.occurrences[id], |part| motions.get(part).copied().unwrap_or_default());
    motion(&own.parent) * own.frame.unwrap_or_default() * motion(&own.child).inverse()
}

pub(super) fn is_same_frame(a: &Frame, b: &Frame) -> bool {
    a.matrix3.abs_diff_eq(b.matrix3, SAME_DIRECTION) && a.translation.distance(b.translation) <= FINE
}

pub(super) fn match_occurrences(
    models: [&Model; 2],
    parts: &[Pairing<PartId>],
    motions: &BTreeMap<PartId, Frame>,
) -> Vec<Pairing<OccurrenceId>> {
    let part_at = positions(parts);
    let occurrence = |side: usize, id: OccurrenceId| &models[side].occurrences[id];
    let joins = |side: usize, id| {
        Some([*part_at[side].get(&occurrence(side, id).parent)?, *part_at[side].get(&occurrence(side, id).child)?])
    };
    let frame = |side, id| occurrence(side, id).frame.unwrap_or_default();
    let old_frames = |id| [expected_frame(models[0], id, motions), frame(0, id)];
    let stays = |old, new| old_frames(old).iter().any(|own| is_same_frame(own, &frame(1, new)));

    let mut rounds = Rounds::new(models.map(|model| ids(&model.occurrences)));
    rounds.unique("the same UUID", |side, id| {
        Some((joins(side, id)?, models[side].pmi.uuids.get(&occurrence(side, id).origin.step_id)?))
    });
    rounds.unique_if("the same name and place", |side, id| Some((joins(side, id)?, &occurrence(side, id).name)), stays);
    let mut same_place = Vec::new();
    for [old, new] in by_key(rounds.free(), joins) {
        let (places, mut taken) =
            (Places::of(new.iter().map(|&id| (id, frame(1, id).translation))), std::collections::BTreeSet::new());
        for id in old {
            let mut near = old_frames(id).into_iter().flat_map(|own| places.within(own.translation, FINE));
            same_place.extend(near.find(|&now| stays(id, now) && taken.insert(now)).map(|now| (id, now)));
        }
    }
    rounds.add(same_place, "the same place");
    rounds.unique("the same name", |side, id| Some((joins(side, id)?, &occurrence(side, id).name)));
    let mut nearest = Vec::new();
    for [old, new] in by_key(rounds.free(), joins) {
        let places = Places::of(new.iter().map(|&id| (id, frame(1, id).translation)));
        let near = |&id: &OccurrenceId| {
            let at = old_frames(id)[0].translation;
            places.nearest(at).take(4).map(move |now| (id, now, at.distance(frame(1, now).translation)))
        };
        nearest.extend(clearly_nearest(&old.iter().flat_map(near).collect::<Vec<_>>()));
    }
    rounds.add(nearest, "the nearest use of the same part");
    let mut all = rounds.finish();
    for own in all.iter_mut().filter(|own| own.is_match()) {
        own.is_changed =
            !stays(own.old[0], own.new[0]) || occurrence(0, own.old[0]).quantity != occurrence(1, own.new[0]).quantity;
    }
    all
}
