//! Items of an old and a new revision that belong together, and the general ways to find them.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::geometry::Point;

/// The nearest candidate is the answer only if it is at most this share as far as the next.
const CLEARLY: f64 = 0.6;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Unchanged,
    Modified,
    Split,
    Merged,
    Added,
    Removed,
    Ambiguous,
}

impl Status {
    pub fn name(self) -> &'static str {
        ["unchanged", "modified", "split", "merged", "added", "removed", "ambiguous"][self as usize]
    }
}

/// What some old items are in the new revision.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Pairing<T> {
    pub old: Vec<T>,
    pub new: Vec<T>,
    /// False if the design is the same, even where an exporter cut it into other faces or edges.
    pub is_changed: bool,
    /// `new` only lists the candidates.
    pub is_ambiguous: bool,
    pub evidence: &'static str,
}

impl<T> Pairing<T> {
    pub fn new(old: Vec<T>, new: Vec<T>, evidence: &'static str) -> Self {
        Self { is_changed: old.is_empty() || new.is_empty(), old, new, is_ambiguous: false, evidence }
    }

    pub fn status(&self) -> Status {
        match (self.old.len(), self.new.len()) {
            (0, _) => Status::Added,
            (_, 0) => Status::Removed,
            _ if self.is_ambiguous => Status::Ambiguous,
            (old, new) if old < new => Status::Split,
            (old, new) if old > new => Status::Merged,
            _ if self.is_changed => Status::Modified,
            _ => Status::Unchanged,
        }
    }

    /// It says for certain what its old items have become.
    pub fn is_match(&self) -> bool {
        !self.is_ambiguous && !self.old.is_empty() && !self.new.is_empty()
    }

    pub fn side(&self, side: usize) -> &[T] {
        [&self.old, &self.new][side]
    }

    pub fn map<U>(self, convert: impl Fn(usize, T) -> U) -> Pairing<U> {
        let [old, new] =
            [(0, self.old), (1, self.new)].map(|(side, all)| all.into_iter().map(|own| convert(side, own)).collect());
        Pairing { old, new, is_changed: self.is_changed, is_ambiguous: self.is_ambiguous, evidence: self.evidence }
    }
}

/// The groups that links join, each sorted, with the evidence of its first link.
pub(super) fn joined<T: Ord + Copy>(links: impl IntoIterator<Item = (T, T, &'static str)>) -> Vec<Pairing<T>> {
    let (mut numbers, mut sets) = (BTreeMap::new(), UnionFind::<usize>::new(0));
    let mut firsts = Vec::new();
    for (old, new, evidence) in links {
        let [a, b] = [(0, old), (1, new)].map(|key| *numbers.entry(key).or_insert_with(|| sets.new_set()));
        sets.union(a, b);
        firsts.push((a, evidence));
    }
    let mut groups = BTreeMap::new();
    for (number, evidence) in firsts {
        groups
            .entry(sets.find_mut(number))
            .or_insert(Pairing { is_changed: false, ..Pairing::new(Vec::new(), Vec::new(), evidence) });
    }
    for ((side, item), number) in numbers {
        groups.entry(sets.find_mut(number)).and_modify(|group| [&mut group.old, &mut group.new][side].push(item));
    }
    let mut groups: Vec<_> = groups.into_values().collect();
    groups.sort_by_key(|group| group.old[0]);
    groups
}

/// Links that join all of two lists into one group.
pub(super) fn together<T: Copy>(old: &[T], new: &[T], evidence: &'static str) -> Vec<(T, T, &'static str)> {
    let Some((&first_old, &first_new)) = old.first().zip(new.first()) else { return Vec::new() };
    old.iter().map(|&own| (own, first_new, evidence)).chain(new.iter().map(|&own| (first_old, own, evidence))).collect()
}

/// The position of each item's pairing, for the old side and the new.
pub(super) fn positions<T: Ord + Copy>(pairings: &[Pairing<T>]) -> [BTreeMap<T, usize>; 2] {
    [0, 1].map(|side| {
        pairings.iter().enumerate().flat_map(|(at, own)| own.side(side).iter().map(move |&item| (item, at))).collect()
    })
}

/// Adds each item that is in no pairing, as removed or added.
pub(super) fn complete<T: Ord + Copy>(pairings: &mut Vec<Pairing<T>>, [old, new]: [&[T]; 2]) {
    let known = positions(pairings);
    let alone =
        |side: usize, all: &[T]| all.iter().copied().filter(|own| !known[side].contains_key(own)).collect::<Vec<_>>();
    pairings.extend(alone(0, old).into_iter().map(|own| Pairing::new(vec![own], Vec::new(), "")));
    pairings.extend(alone(1, new).into_iter().map(|own| Pairing::new(Vec::new(), vec![own], "")));
}

/// The items of both sides that share each key.
pub(super) fn by_key<T: Copy, K: Ord>(
    items: [&[T]; 2],
    key: impl Fn(usize, T) -> Option<K>,
) -> impl Iterator<Item = [Vec<T>; 2]> {
    let mut groups = BTreeMap::<K, [Vec<T>; 2]>::new();
    for (side, &item) in [0, 1].into_iter().flat_map(|side| items[side].iter().map(move |item| (side, item))) {
        key(side, item).into_iter().for_each(|key| groups.entry(key).or_default()[side].push(item));
    }
    groups.into_values().filter(|[old, new]| !old.is_empty() && !new.is_empty())
}

/// The pairs whose key no other item has.
pub(super) fn by_unique_key<T: Copy, K: Ord>(items: [&[T]; 2], key: impl Fn(usize, T) -> Option<K>) -> Vec<(T, T)> {
    by_key(items, key)
        .filter(|[old, new]| old.len() == 1 && new.len() == 1)
        .map(|[old, new]| (old[0], new[0]))
        .collect()
}

/// Items by their place.
pub(super) struct Places<T>(RTree<GeomWithData<[f64; 3], T>>);

impl<T: Copy + Ord> Places<T> {
    pub fn of(items: impl IntoIterator<Item = (T, Point)>) -> Self {
        let finite = items.into_iter().filter(|(_, point)| point.length_squared().is_finite());
        Self(RTree::bulk_load(finite.map(|(item, point)| GeomWithData::new(point.to_array(), item)).collect()))
    }

    pub fn within(&self, point: Point, distance: f64) -> impl Iterator<Item = T> {
        self.0.locate_within_distance(point.to_array(), distance * distance).map(|found| found.data)
    }

    pub fn nearest(&self, point: Point) -> impl Iterator<Item = T> {
        let point = Some(point).filter(|own| own.length_squared().is_finite());
        point.into_iter().flat_map(|point| self.0.nearest_neighbor_iter(point.to_array())).map(|found| found.data)
    }
}

/// Of some candidates with their distances, those whose ends are each clearly the other's nearest.
pub(super) fn clearly_nearest<T: Ord + Copy>(candidates: &[(T, T, f64)]) -> Vec<(T, T)> {
    let mut distances = BTreeMap::<_, Vec<f64>>::new();
    for &(old, new, distance) in candidates {
        [(0, old), (1, new)].into_iter().for_each(|key| distances.entry(key).or_default().push(distance));
    }
    let is_clear =
        |key, distance: f64| distances[&key].iter().filter(|&&other| other * CLEARLY <= distance).count() == 1;
    let clear =
        candidates.iter().filter(|&&(old, new, distance)| is_clear((0, old), distance) && is_clear((1, new), distance));
    clear.map(|&(old, new, _)| (old, new)).collect()
}

/// What several equally good answers agree on. The rest is ambiguous.
pub(super) fn consensus<T: Ord + Copy>(answers: Vec<Vec<Pairing<T>>>, evidence: &'static str) -> Vec<Pairing<T>> {
    let mut votes = BTreeMap::<_, usize>::new();
    answers.iter().flatten().for_each(|own| *votes.entry((own.old.clone(), own.new.clone())).or_default() += 1);
    let is_agreed = |own: &&Pairing<T>| votes[&(own.old.clone(), own.new.clone())] == answers.len();
    let disputed: Vec<_> = answers.iter().flatten().filter(|own| !is_agreed(own)).collect();
    let mut all = joined(disputed.iter().flat_map(|own| together(&own.old, &own.new, evidence)));
    let found = positions(&all);
    all.iter_mut().for_each(|own| own.is_ambiguous = true);
    for own in disputed.iter().filter(|own| own.is_changed) {
        let groups = [0, 1].into_iter().filter_map(|side| found[side].get(own.side(side).first()?));
        groups.for_each(|&at| all[at].is_changed = true);
    }
    all.extend(answers.first().into_iter().flatten().filter(is_agreed).cloned());
    all
}

/// Matching in rounds, each on the items that the rounds before it left.
pub(super) struct Rounds<T> {
    free: [Vec<T>; 2],
    pairings: Vec<Pairing<T>>,
}

impl<T: Ord + Copy> Rounds<T> {
    pub fn new(items: [Vec<T>; 2]) -> Self {
        Self { free: items, pairings: Vec::new() }
    }

    pub fn free(&self) -> [&[T]; 2] {
        [&self.free[0], &self.free[1]]
    }

    pub fn add_groups(&mut self, groups: Vec<Pairing<T>>) {
        self.free
            .iter_mut()
            .zip(positions(&groups))
            .for_each(|(free, taken)| free.retain(|own| !taken.contains_key(own)));
        self.pairings.extend(groups);
    }

    pub fn add(&mut self, pairs: Vec<(T, T)>, evidence: &'static str) {
        self.add_groups(pairs.into_iter().map(|(old, new)| Pairing::new(vec![old], vec![new], evidence)).collect());
    }

    /// Pairs the items whose key no other free item has.
    pub fn unique<K: Ord>(&mut self, evidence: &'static str, key: impl Fn(usize, T) -> Option<K>) {
        self.unique_if(evidence, key, |_, _| true);
    }

    pub fn unique_if<K: Ord>(
        &mut self,
        evidence: &'static str,
        key: impl Fn(usize, T) -> Option<K>,
        fits: impl Fn(T, T) -> bool,
    ) {
        let pairs = by_unique_key(self.free(), key).into_iter().filter(|&(old, new)| fits(old, new));
        self.add(pairs.collect(), evidence);
    }

    /// What is still free has been removed or added.
    pub fn finish(mut self) -> Vec<Pairing<T>> {
        complete(&mut self.pairings, [&self.free[0], &self.free[1]]);
        self.pairings
    }
}
