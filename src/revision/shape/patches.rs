//! Matches two outlines' patches, given how the part as a whole has moved. Surer evidence is used first.

use std::collections::BTreeMap;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::motion::Search;
use super::names::BY_NAME;
use super::outline::Outline;
use super::print::{Form, GAP, Print, kinds};
use crate::geometry::{Frame, Point};
use crate::revision::pairing::{Pairing, complete, joined};

pub(super) const SAME_PLACE: &str = "the same shape in the same place";
const SHIFTED: &str = "the same shape, moved together with others";
pub(super) const OVERLAPPING: &str = "overlapping on the same surface";

/// Rounds of matching by neighbours. Each reaches one face further from what is known.
const ROUNDS: usize = 200;
const MOST_SHIFTS: usize = 64;

pub(super) type Link = (usize, usize, &'static str);

pub(super) struct Matcher<'a> {
    pub outlines: [&'a Outline<'a>; 2],
    motion: Frame,
    /// The old prints after the motion, and the new ones.
    pub prints: [Vec<Print>; 2],
    /// For each patch of each side, those that it is linked to.
    pub partners: [Vec<Vec<usize>>; 2],
    links: Vec<Link>,
    /// The whole motion of each old patch that did not go with the part.
    own_motions: BTreeMap<usize, Frame>,
}

/// Patches that belong together, and the motion that lays the old ones nearest to the new.
pub(super) struct Matched {
    pub patches: Pairing<usize>,
    pub motion: Frame,
}

/// An old and a new patch on one surface, and the greater and the lesser share of each that the other covers.
struct Overlap {
    old: usize,
    new: usize,
    shares: [f64; 2],
    motion: Frame,
}

pub(super) fn match_patches(outlines: [&Outline<'_>; 2], motion: Frame, named: &[Link]) -> Vec<Matched> {
    let [old, new] = outlines;
    let mut own = Matcher {
        outlines,
        motion,
        prints: [old.prints.iter().map(|print| print.placed(&motion)).collect(), new.prints.clone()],
        partners: outlines.map(|outline| vec![Vec::new(); outline.patches.len()]),
        links: Vec::new(),
        own_motions: BTreeMap::new(),
    };
    let twins = own.twins(&Frame::IDENTITY);
    // If nothing has stayed, a turn is that of the whole part, which is for the caller to find.
    let has_stayed = !twins.is_empty();
    own.link_named(named, &twins);
    own.link_all(twins.into_iter().map(|(old, new)| (old, new, SAME_PLACE)).collect());
    own.link_shifted();
    let overlaps = own.overlaps();
    for _ in 0..ROUNDS {
        if !(own.link_overlapping(&overlaps) || own.link_by_neighbours() || has_stayed && own.link_turned()) {
            break;
        }
    }
    let doubtful = own.doubtful().into_iter().map(|own| Pairing { is_ambiguous: true, ..own });
    let mut all: Vec<_> = joined(own.links.iter().copied()).into_iter().chain(doubtful).collect();
    complete(&mut all, [&Vec::from_iter(0..old.patches.len()), &Vec::from_iter(0..new.patches.len())]);
    let motion_of = |patches: &Pairing<usize>| patches.old.iter().find_map(|at| own.own_motions.get(at)).copied();
    all.into_iter().map(|patches| Matched { motion: motion_of(&patches).unwrap_or(motion), patches }).collect()
}

impl Matcher<'_> {
    pub fn is_free(&self, side: usize, patch: usize) -> bool {
        self.partners[side][patch].is_empty()
    }

    pub fn free(&self, side: usize) -> Vec<usize> {
        (0..self.partners[side].len()).filter(|&patch| self.is_free(side, patch)).collect()
    }

    fn link(&mut self, (old, new, evidence): Link) {
        self.partners[0][old].push(new);
        self.partners[1][new].push(old);
        self.links.push((old, new, evidence));
    }

    /// Adds those links whose ends were both free, and says whether there were any.
    pub fn link_all(&mut self, mut links: Vec<Link>) -> bool {
        links.retain(|&(old, new, _)| self.is_free(0, old) && self.is_free(1, new));
        links.iter().for_each(|&link| self.link(link));
        !links.is_empty()
    }

    /// How many of an old patch's neighbours have become neighbours of a new one.
    pub fn shared_neighbours(&self, old: usize, new: usize) -> usize {
        let beside = &self.outlines[1].neighbours[new];
        let is_shared = |own: &&usize| self.partners[0][**own].iter().any(|now| beside.binary_search(now).is_ok());
        self.outlines[0].neighbours[old].iter().filter(is_shared).count()
    }

    fn free_prints(&self) -> ([Vec<usize>; 2], [Vec<Print>; 2]) {
        let free = [0, 1].map(|side| self.free(side));
        let prints = [0, 1].map(|side| free[side].iter().map(|&at| self.prints[side][at]).collect());
        (free, prints)
    }

    /// The free patches that a further motion lays on each other.
    fn twins(&self, further: &Frame) -> Vec<(usize, usize)> {
        let (free, [old, new]) = self.free_prints();
        let search = Search::new(&old, &new);
        let of_old = |(&at, print): (&usize, &Print)| {
            search.twins_of(print.placed(further)).map(|new| (at, free[1][new])).collect::<Vec<_>>()
        };
        free[0].iter().zip(&old).flat_map(of_old).collect()
    }

    /// An identifier counts only if the geometry bears it out. One that was copied or counted afresh is not followed.
    fn link_named(&mut self, named: &[Link], twins: &[(usize, usize)]) {
        let mut has_twin = self.partners.each_ref().map(|side| vec![false; side.len()]);
        twins.iter().for_each(|&(old, new)| (has_twin[0][old], has_twin[1][new]) = (true, true));
        let is_borne_out = |&(old, new, evidence): &Link| {
            let (a, b, others) = (&self.prints[0][old], &self.prints[1][new], [has_twin[0][old], has_twin[1][new]]);
            let is_free_to_move =
                others == [false; 2] || evidence != BY_NAME && others != [true; 2] && a.is_same_size(b);
            a.is_twin(b) || a.is_like(b) && a.turn_to(b) < 0.8 && is_free_to_move
        };
        let kept: Vec<_> = named.iter().copied().filter(is_borne_out).collect();
        kept.into_iter().for_each(|link| _ = self.link_all(vec![link]));
    }

    fn link_moved(&mut self, further: Frame) -> bool {
        let twins = self.twins(&further);
        self.own_motions.extend(twins.iter().map(|&(old, _)| (old, further * self.motion)));
        self.link_all(twins.into_iter().map(|(old, new)| (old, new, SHIFTED)).collect())
    }

    /// A shift is trusted if it accounts for every free patch of some size and direction, and moves more than one.
    fn link_shifted(&mut self) {
        let (_, [old, new]) = self.free_prints();
        let search = Search::new(&old, &new);
        let mean =
            |prints: &[Print], all: &[usize]| all.iter().map(|&at| prints[at].centre).sum::<Point>() / all.len() as f64;
        let mut kinds = kinds([&old, &new], [&Vec::from_iter(0..old.len()), &Vec::from_iter(0..new.len())], true);
        kinds.sort_by(|a, b| old[b[0][0]].area.total_cmp(&old[a[0][0]].area));
        let mut shifts: Vec<Frame> = Vec::new();
        for [from, to] in kinds.iter().filter(|[from, to]| from.len() == to.len()) {
            let shift = Frame::from_translation(mean(&new, to) - mean(&old, from));
            let is_new = shifts.len() < MOST_SHIFTS && !shifts.iter().any(|known| search.is_same(known, &shift));
            shifts.extend(
                (is_new && from.iter().all(|&at| search.twins_of(old[at].placed(&shift)).next().is_some()))
                    .then_some(shift),
            );
        }
        let mut scored: Vec<_> =
            shifts.into_iter().map(|shift| search.score(shift, 2)).filter(|own| own.twins >= 2).collect();
        scored.sort_by_key(|own| std::cmp::Reverse(own.twins));
        scored.into_iter().for_each(|own| _ = self.link_moved(own.motion));
    }

    /// A body or a feature that was turned by itself, if there is only one way to turn it.
    fn link_turned(&mut self) -> bool {
        let (_, [old, new]) = self.free_prints();
        match Search::new(&old, &new).best([&[], &[]]).0[..] {
            [only] if only.twins >= 4 => self.link_moved(only.motion),
            _ => false,
        }
    }

    /// A patch that an identifier found may have been split too, so only those with twins are left out.
    fn overlaps(&self) -> Vec<Overlap> {
        let [old, new] = self.outlines;
        let motion_of = |patch: usize| self.own_motions.get(&patch).copied().unwrap_or(self.motion);
        let has_twin = |a: usize, b: usize| old.prints[a].placed(&motion_of(a)).is_twin(&new.prints[b]);
        let open = (0..new.patches.len()).filter(|&b| !self.partners[1][b].iter().any(|&a| has_twin(a, b)));
        let boxed = |b: usize| {
            Some(GeomWithData::new(
                Rectangle::from_aabb(new.bounds(new.patches[b], &Frame::IDENTITY)?.envelope(0.0)),
                b,
            ))
        };
        let tree = RTree::bulk_load(open.filter_map(boxed).collect());
        let under = |a: usize, motion: Frame| {
            let (print, envelope) =
                (old.prints[a].placed(&motion), old.bounds(old.patches[a], &motion).map(|own| own.envelope(GAP)));
            let near = envelope
                .into_iter()
                .flat_map(|envelope| tree.locate_in_envelope_intersecting(envelope))
                .map(|own| own.data);
            let overlap = |b: usize| {
                let is_free_form = print.form == Form::Free || new.prints[b].form == Form::Free;
                let (distance, least) = if is_free_form { (4.0 * GAP, 0.25) } else { (GAP, 0.0) };
                let forth = old.share_on(old.patches[a], &motion, new, new.patches[b], distance);
                let back = new.share_on(new.patches[b], &motion.inverse(), old, old.patches[a], distance);
                (forth.max(back) > least).then_some(Overlap {
                    old: a,
                    new: b,
                    shares: [forth.max(back), forth.min(back)],
                    motion,
                })
            };
            near.filter(|&b| print.may_share_surface(&new.prints[b], GAP)).filter_map(overlap).collect::<Vec<_>>()
        };
        let of_patch = |a: usize| {
            let mut motions = vec![self.motion];
            for own in old.neighbours[a].iter().filter_map(|own| self.own_motions.get(own)) {
                motions.extend(Some(*own).filter(|own| !motions.contains(own)));
            }
            motions.into_iter().map(|motion| under(a, motion)).find(|found| !found.is_empty()).unwrap_or_default()
        };
        let open = (0..old.patches.len()).filter(|&a| !self.partners[0][a].iter().any(|&b| has_twin(a, b)));
        let mut all: Vec<_> = open.flat_map(of_patch).collect();
        all.sort_by(|a, b| {
            (b.shares[0] + b.shares[1])
                .total_cmp(&(a.shares[0] + a.shares[1]))
                .then((a.old, a.new).cmp(&(b.old, b.new)))
        });
        all
    }

    /// The widest overlaps come first, and a link needs a free end. So two faces that only graze are not joined.
    fn link_overlapping(&mut self, overlaps: &[Overlap]) -> bool {
        let before = self.links.len();
        for &Overlap { old, new, shares, motion } in overlaps {
            let is_isolated = || self.outlines[0].neighbours[old].iter().all(|&own| self.is_free(0, own));
            let free_ends = usize::from(self.is_free(0, old)) + usize::from(self.is_free(1, new));
            let is_plausible = shares[1] >= 0.5 || self.shared_neighbours(old, new) > 0 || is_isolated();
            if is_plausible && (free_ends == 2 || free_ends == 1 && shares[0] >= 0.5) {
                self.link((old, new, OVERLAPPING));
                self.own_motions.insert(old, motion);
            }
        }
        self.links.len() > before
    }
}
