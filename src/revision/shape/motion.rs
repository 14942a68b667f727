//! Finds the rigid motions that lay the most of one set of prints on another.
//!
//! Two prints of rare sizes fix a motion: one gives a point and a direction, the other the turn about that direction.

use super::print::{GAP, Print, SAME_DIRECTION, kinds};
use crate::geometry::{Frame, Point, frame};
use crate::revision::pairing::Places;

/// How many prints are tried as the first of the two, and how many of the new ones as its image.
const ANCHORS: usize = 10;
const IMAGES: usize = 256;

/// The most motions that are scored.
const TRIALS: usize = 2000;

/// A motion, and how many prints it lays on their twins.
#[derive(Clone, Copy)]
pub(super) struct Scored {
    pub motion: Frame,
    pub twins: usize,
    /// The mean distance between the twins' centres.
    error: f64,
}

pub(crate) fn is_unturned(motion: &Frame) -> bool {
    motion.matrix3.abs_diff_eq(glam::DMat3::IDENTITY, SAME_DIRECTION)
}

pub(super) struct Search<'a> {
    old: &'a [Print],
    new: &'a [Print],
    places: Places<usize>,
    /// A point among the old prints.
    middle: Point,
}

/// The frame at a print's centre, with z along a direction and x towards another point.
fn frame_at(print: &Print, direction: Point, towards: Point) -> Frame {
    frame(print.centre, Some(direction), Some(towards))
}

fn directions(print: &Print) -> impl Iterator<Item = Point> {
    let opposite = print.axis.map(|axis| -axis.direction);
    print.pointer().into_iter().chain(opposite)
}

impl<'a> Search<'a> {
    pub fn new(old: &'a [Print], new: &'a [Print]) -> Self {
        let places = Places::of(new.iter().enumerate().map(|(at, print)| (at, print.centre)));
        Self { old, new, places, middle: old.first().map_or(Point::ZERO, |print| print.centre) }
    }

    pub fn twins_of(&self, print: Print) -> impl Iterator<Item = usize> {
        self.places.within(print.centre, Print::TWIN_REACH).filter(move |&at| print.is_twin(&self.new[at]))
    }

    /// Gives up, with no twins, once `least` is out of reach.
    pub fn score(&self, motion: Frame, least: usize) -> Scored {
        let (mut twins, mut error) = (0, 0.0);
        for (tried, print) in self.old.iter().map(|print| print.placed(&motion)).enumerate() {
            if twins + self.old.len() - tried < least {
                return Scored { motion, twins: 0, error };
            }
            let distance = self.twins_of(print).next().map(|at| self.new[at].centre.distance(print.centre));
            (twins, error) = (twins + usize::from(distance.is_some()), error + distance.unwrap_or(0.0));
        }
        Scored { motion, twins, error: error / twins.max(1) as f64 }
    }

    pub fn is_same(&self, a: &Frame, b: &Frame) -> bool {
        a.matrix3.abs_diff_eq(b.matrix3, 1e-3)
            && a.transform_point3(self.middle).distance(b.transform_point3(self.middle)) < 10.0 * GAP
    }

    /// Whether a plane that a shift would have moved is still where it was.
    pub fn is_held_against(&self, shift: Point) -> bool {
        self.old
            .iter()
            .filter(|print| print.axis.is_none() && print.normal.dot(shift.normalize_or_zero()).abs() > 0.5)
            .any(|print| {
                let mut near = self.places.nearest(print.centre).take(4).map(|at| &self.new[at]);
                near.any(|own| {
                    print.offset_to(own).is_some()
                        && print.may_share_surface(own, GAP)
                        && (own.area / print.area - 1.0).abs() < 0.3
                })
            })
    }

    /// The motions with the most twins, and the best one that does not turn. `spins` are other points, old and new,
    /// that fix the turn of a part whose prints all lie on one axis.
    pub fn best(&self, spins: [&[Print]; 2]) -> (Vec<Scored>, Option<Scored>) {
        let (mut best, mut unturned, mut tried): (Vec<Scored>, Option<Scored>, Vec<Frame>) = Default::default();
        for motion in self.guesses(spins).take(TRIALS) {
            let is_known = tried.iter().any(|own| self.is_same(own, &motion));
            // Another guess at a motion that leads may be more precise.
            if is_known && !best.iter().take(2).any(|own| own.error > 1e-9 && self.is_same(&own.motion, &motion)) {
                continue;
            }
            tried.push(motion);
            let most = best.first().map_or(1, |own| own.twins);
            let own = self.score(motion, if is_unturned(&motion) { 1 } else { most });
            if is_unturned(&motion) && own.twins > unturned.map_or(0, |known| known.twins) {
                unturned = Some(own);
            }
            best.retain(|known| known.twins >= own.twins);
            match best.iter_mut().find(|known| self.is_same(&known.motion, &motion)) {
                Some(known) if own.twins == most && own.error < known.error => *known = own,
                None if own.twins >= most => best.push(own),
                _ => {}
            }
        }
        (best, unturned)
    }

    fn guesses(&self, spins: [&[Print]; 2]) -> impl Iterator<Item = Frame> {
        let all = [self.old, self.new].map(|prints| (0..prints.len()).collect::<Vec<_>>());
        let mut kinds = kinds([self.old, self.new], [&all[0], &all[1]], false);
        let area = |kind: &[Vec<usize>; 2]| self.old[kind[0][0]].area;
        kinds.sort_by(|a, b| {
            (a[0].len() * a[1].len()).cmp(&(b[0].len() * b[1].len())).then(area(b).total_cmp(&area(a)))
        });
        let anchors = kinds.iter().filter(|[old, _]| self.old[old[0]].pointer().is_some()).take(ANCHORS);
        let of_anchor = |[old, new]: &[Vec<usize>; 2]| {
            let (anchor, images) = (&self.old[old[0]], new.iter().take(IMAGES).map(|&at| &self.new[at]));
            let seconds = self.seconds(anchor, &kinds, spins);
            let shifts = images.clone().map(|image| Frame::from_translation(image.centre - anchor.centre));
            shifts.chain(images.flat_map(|image| turns(anchor, image, &seconds))).collect::<Vec<_>>()
        };
        anchors.flat_map(of_anchor).collect::<Vec<_>>().into_iter()
    }

    /// Prints beside an anchor's direction, each with those that it may have become: rare ones, far and near.
    fn seconds(&self, anchor: &Print, kinds: &[[Vec<usize>; 2]], spins: [&[Print]; 2]) -> Vec<(Point, Vec<Point>)> {
        let lever = |print: &Print| {
            (print.centre - anchor.centre).reject_from_normalized(anchor.pointer().unwrap_or(Point::Z)).length()
        };
        let is_beside = |print: &&Print| lever(print) > 20.0 * GAP;
        let widest = |[old, new]: &'_ [Vec<usize>; 2]| {
            let own =
                old.iter().map(|&at| &self.old[at]).filter(is_beside).max_by(|a, b| lever(a).total_cmp(&lever(b)))?;
            Some((lever(own), own.centre, new.iter().map(|&at| self.new[at].centre).collect::<Vec<_>>()))
        };
        let mut found: Vec<_> = kinds.iter().filter_map(widest).take(3 * ANCHORS).collect();
        if found.is_empty() {
            let images = |own: &Print| {
                spins[1].iter().filter(|other| own.is_same_size(other)).map(|other| other.centre).collect::<Vec<_>>()
            };
            let mut spun = spins[0].iter().filter(is_beside).take(ANCHORS).map(|own| (own.centre, images(own)));
            return Vec::from_iter(spun.find(|(_, images)| !images.is_empty()));
        }
        let rarest = found.remove(0);
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        let ends = [found.pop(), found.first().cloned(), found.get(found.len() / 2).cloned()];
        ends.into_iter().flatten().chain([rarest]).map(|(_, centre, images)| (centre, images)).collect()
    }

    /// For a part that was both turned and resized, so that no print has a twin: the motions that line up its largest.
    pub fn rough_guesses(&self) -> Vec<Frame> {
        let largest = |prints: &'a [Print]| {
            let mut all: Vec<_> = prints.iter().filter_map(|print| Some((print, print.pointer()?))).collect();
            all.sort_by(|a, b| b.0.area.total_cmp(&a.0.area));
            all
        };
        let (old, new) = (largest(self.old), largest(self.new));
        let Some(&(first, along)) = old.first() else { return Vec::new() };
        let second = old.iter().find(|(_, own)| own.cross(along).length() > 0.3);
        let from = frame_at(first, along, second.map_or(Point::ZERO, |own| own.1)).inverse();
        let mut found: Vec<Frame> = Vec::new();
        let like = |print: &'a Print| {
            new.iter().filter(move |(own, _)| own.form == print.form && own.is_like(print)).map(|own| own.0)
        };
        for (image, direction) in like(first).take(4).flat_map(|image| directions(image).map(move |own| (image, own))) {
            let across: Vec<_> = match second {
                Some(&(print, own)) => like(print)
                    .flat_map(directions)
                    .filter(|other| (other.dot(direction) - own.dot(along)).abs() < 1e-3)
                    .take(8)
                    .collect(),
                None => vec![Point::ZERO],
            };
            for motion in across.into_iter().map(|towards| frame_at(image, direction, towards) * from) {
                found.extend(
                    Some(motion).filter(|own| !found.iter().any(|known| known.matrix3.abs_diff_eq(own.matrix3, 1e-3))),
                );
            }
        }
        found
    }
}

/// The turns that lay all of some prints on themselves.
pub(super) fn symmetries(prints: &[Print], spins: &[Print]) -> Vec<Frame> {
    let (best, _) = Search::new(prints, prints).best([spins, spins]);
    best.into_iter()
        .filter(|own| own.twins == prints.len() && !is_unturned(&own.motion))
        .map(|own| own.motion)
        .collect()
}

/// The motions that lay an anchor on an image, and a second point on one of its own images.
fn turns(anchor: &Print, image: &Print, seconds: &[(Point, Vec<Point>)]) -> Vec<Frame> {
    let Some(along) = anchor.pointer() else { return Vec::new() };
    let mut found = Vec::new();
    for direction in directions(image) {
        let motion = |from: Point, to: Point| frame_at(image, direction, to) * frame_at(anchor, along, from).inverse();
        found.extend(seconds.is_empty().then(|| motion(Point::ZERO, Point::ZERO)));
        for (second, images) in seconds {
            let from = *second - anchor.centre;
            let fits = |to: &Point| {
                (to.length() - from.length()).abs() < 4.0 * GAP
                    && (to.dot(direction) - from.dot(along)).abs() < 4.0 * GAP
            };
            found.extend(images.iter().map(|own| *own - image.centre).filter(fits).map(|to| motion(from, to)));
        }
    }
    found
}
