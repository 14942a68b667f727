//! Finds the placements that meet the constraints, and that move the parts least.
//!
//! The unknowns are the occurrences' frames, so a sub-assembly changes alike wherever it is used. Each step solves
//! `(W + μ JᵀJ) Δ = −μ Jᵀr`, where `W` measures how far the parts move. Such steps never enter a free degree of
//! freedom, and they converge on the nearest solution. Parts are turned only if shifting them is not enough.

use std::collections::{BTreeMap, BTreeSet};

use glam::DQuat;
use nalgebra::DVector;
use nalgebra_sparse::factorization::CscCholesky;
use nalgebra_sparse::{CooMatrix, CscMatrix};
use petgraph::unionfind::UnionFind;

use super::equations::Equation;
use crate::geometry::{Frame, Point};
use crate::model::{Model, OccurrenceId, PartId, Placed};

const STIFFNESS: f64 = 1e5;
const STEPS: usize = 300;

/// A residual below this, in millimetres, is rounding.
const SOLVED: f64 = 1e-7;

/// A fixed part's equations weigh this much more, so that a conflict shows in the constraints instead.
const GROUND: f64 = 30.0;

/// While parts are being turned, a shift costs this little.
const CHEAP: f64 = 1e-4;

pub(super) type Frames = BTreeMap<OccurrenceId, Frame>;

pub(super) struct Solver<'a> {
    model: &'a Model,
    placed: &'a [Placed],
    equations: &'a [Equation],
    /// Each constrained part, with the frame that it starts in.
    parts: BTreeMap<usize, Frame>,
    pub fixed: Vec<usize>,
    unknowns: BTreeMap<OccurrenceId, usize>,
    /// The middle of each part, which it turns about.
    centres: &'a BTreeMap<PartId, Point>,
    size: f64,
}

/// Rows of a sparse matrix, and their values now.
#[derive(Default)]
struct Rows {
    entries: Vec<(usize, usize, f64)>,
    values: Vec<f64>,
}

impl Rows {
    fn matrix(&self, columns: usize) -> CscMatrix<f64> {
        let mut matrix = CooMatrix::new(self.values.len(), columns);
        self.entries.iter().for_each(|&(row, column, value)| matrix.push(row, column, value));
        CscMatrix::from(&matrix)
    }

    fn size(&self) -> f64 {
        self.values.iter().map(|value| value * value).sum::<f64>().sqrt()
    }
}

pub(super) fn world(frames: &Frames, path: &[OccurrenceId]) -> Frame {
    path.iter().fold(Frame::IDENTITY, |frame, id| frame * frames[id])
}

impl<'a> Solver<'a> {
    /// In each group of parts that constraints join, one stays where it is: one of `fixed`, or else the largest of
    /// those that the file leaves at the origin, or else the largest.
    pub fn new(
        model: &'a Model,
        equations: &'a [Equation],
        start: &Frames,
        centres: &'a BTreeMap<PartId, Point>,
        fixed: &[usize],
    ) -> Self {
        let placed = &model.mates().placed[..];
        let size = |part: PartId| {
            model.measures().parts.get(part).and_then(|own| own.bounds).map_or(0.0, |own| own.diagonal())
        };
        let bulk =
            |part: PartId| model.measures().parts.get(part).and_then(|own| own.volume).unwrap_or_else(|| size(part));
        let parts: BTreeMap<_, _> =
            equations.iter().flat_map(|own| own.placed).map(|at| (at, world(start, &placed[at].path))).collect();
        let mut groups = UnionFind::new(placed.len());
        equations.iter().for_each(|own| _ = groups.union(own.placed[0], own.placed[1]));
        let rank = |at: usize| {
            (
                fixed.contains(&at),
                placed[at].path.is_empty(),
                placed[at].frame.abs_diff_eq(Frame::IDENTITY, 1e-9),
                (bulk(placed[at].part) as f32).to_bits(),
            )
        };
        let mut by_rank: Vec<_> = parts.keys().copied().collect();
        by_rank.sort_by_key(|&at| std::cmp::Reverse(rank(at)));
        let mut seen = BTreeSet::new();
        let grounded =
            by_rank.iter().copied().filter(|&at| seen.insert(groups.find(at)) || fixed.contains(&at)).collect();

        // Moving a sub-assembly is the same as moving all that is in it, so one of its occurrences is no unknown.
        let with_faces: BTreeSet<_> = parts.keys().map(|&at| placed[at].part).collect();
        let (mut leaders, mut uses) = (BTreeMap::new(), BTreeMap::<_, usize>::new());
        for &id in by_rank.iter().flat_map(|&at| &placed[at].path) {
            let parent = model.occurrences[id].parent;
            let is_leader = !model.parts[parent].uses.is_empty()
                && !with_faces.contains(&parent)
                && *leaders.entry(parent).or_insert(id) == id;
            uses.extend((!is_leader).then_some((id, 0)));
        }
        equations
            .iter()
            .flat_map(|own| own.placed)
            .flat_map(|at| &placed[at].path)
            .for_each(|id| _ = uses.get_mut(id).map(|count| *count += 1));
        // With the busiest unknowns last, the factors stay sparse.
        let mut order: Vec<_> = uses.keys().copied().collect();
        order.sort_by_key(|id| uses[id]);
        let size = with_faces.iter().map(|&part| size(part)).fold(1.0, f64::max);
        Self {
            model,
            placed,
            equations,
            parts,
            fixed: grounded,
            unknowns: order.into_iter().zip(0..).collect(),
            centres,
            size,
        }
    }

    fn centre(&self, part: PartId) -> Point {
        self.centres.get(&part).copied().unwrap_or_default()
    }

    /// An occurrence's frame after a shift, and a turn about its part's middle. Turns are scaled to be lengths.
    fn stepped(&self, id: OccurrenceId, frame: Frame, step: &[f64]) -> Frame {
        let turn = step.get(3..6).map_or(Point::ZERO, |own| Point::from_slice(own) / self.size);
        let pivot = frame.transform_point3(self.centre(self.model.occurrences[id].child));
        Frame::from_translation(pivot + Point::from_slice(step))
            * Frame::from_quat(DQuat::from_scaled_axis(turn))
            * Frame::from_translation(-pivot)
            * frame
    }

    /// Adds the rows of a function of some placed parts' frames. Each unknown has `width` columns: 3, or 6 with turns.
    fn add<const N: usize>(
        &self,
        rows: &mut Rows,
        frames: &Frames,
        width: usize,
        parts: [usize; N],
        function: impl Fn(&[Frame; N]) -> [Point; 2],
    ) {
        let first = rows.values.len();
        let flat = |frames: [Frame; N]| function(&frames).map(|own| own.to_array()).concat();
        rows.values.extend(flat(parts.map(|at| world(frames, &self.placed[at].path))));
        let involved: BTreeSet<_> = parts.iter().flat_map(|&at| &self.placed[at].path).collect();
        for (id, unknown, column) in involved
            .into_iter()
            .filter_map(|id| Some((*id, *self.unknowns.get(id)?)))
            .flat_map(|(id, at)| (0..width).map(move |column| (id, at, column)))
        {
            let nudge = if column < 3 { 1e-2 } else { 1e-5 * self.size };
            let [after, before] = [nudge, -nudge].map(|by| {
                let own = self.stepped(
                    id,
                    frames[&id],
                    &std::array::from_fn::<_, 6, _>(|n| if n == column { by } else { 0.0 }),
                );
                flat(parts.map(|at| {
                    self.placed[at]
                        .path
                        .iter()
                        .fold(Frame::IDENTITY, |frame, step| frame * if *step == id { own } else { frames[step] })
                }))
            });
            let slopes = after.iter().zip(before).map(|(after, before)| (after - before) / (2.0 * nudge)).enumerate();
            rows.entries.extend(
                slopes
                    .filter(|(_, slope)| slope.abs() > 1e-9)
                    .map(|(row, slope)| (first + row, unknown * width + column, slope)),
            );
        }
    }

    /// How far a part has gone from where it started, and how far it has turned.
    fn travel(&self, at: usize, frame: &Frame) -> [Point; 2] {
        let (start, centre) = (self.parts[&at], self.centre(self.placed[at].part));
        let turn = DQuat::from_mat3(&(frame.matrix3 * start.matrix3.inverse())).normalize();
        [
            frame.transform_point3(centre) - start.transform_point3(centre),
            (turn * turn.w.signum()).xyz() * 2.0 * self.size,
        ]
    }

    fn demands(&self, frames: &Frames, width: usize) -> Rows {
        let mut rows = Rows::default();
        for own in self.equations {
            self.add(&mut rows, frames, width, own.placed, |frames| {
                let [gap, turn] = own.residual(frames);
                [gap, turn * self.size]
            });
        }
        self.fixed.iter().for_each(|&at| {
            self.add(&mut rows, frames, width, [at], |[frame]| self.travel(at, frame).map(|own| own * GROUND))
        });
        rows
    }

    fn travels(&self, frames: &Frames, width: usize) -> Rows {
        let (mut rows, weight) = (Rows::default(), if width == 3 { 1.0 } else { CHEAP });
        let weighted = |[shift, turn]: [Point; 2]| [shift * weight, turn];
        self.parts
            .keys()
            .for_each(|&at| self.add(&mut rows, frames, width, [at], |[frame]| weighted(self.travel(at, frame))));
        rows
    }

    fn apply(&self, frames: &mut Frames, width: usize, step: &[f64]) {
        let largest_turn = step
            .chunks(width)
            .filter_map(|own| own.get(3..6))
            .map(|own| Point::from_slice(own).length() / self.size)
            .fold(0.5, f64::max);
        for (&id, &at) in &self.unknowns {
            let own: Vec<_> = step[at * width..][..width].iter().map(|value| value * 0.5 / largest_turn).collect();
            frames.insert(id, self.stepped(id, frames[&id], &own));
        }
    }

    /// Steps until the residual stops shrinking. `None` if the numbers break down.
    fn settle(&self, mut frames: Frames, width: usize) -> Option<Frames> {
        let columns = self.unknowns.len() * width;
        let (stiffness, mut last) = (if width == 3 { STIFFNESS } else { STIFFNESS / 100.0 }, f64::INFINITY);
        let step = |cost: &CscMatrix<f64>, rows: &Rows, matrix: &CscMatrix<f64>, weight: f64| {
            let pull = &matrix.transpose() * DVector::from_column_slice(&rows.values) * -weight;
            Some(CscCholesky::factor(&(cost + CscMatrix::identity(columns) * 1e-12)).ok()?.solve(&pull))
        };
        for count in 0..STEPS {
            let travels = self.travels(&frames, width);
            let moving = travels.matrix(columns);
            let cost = &moving.transpose() * &moving;
            if count == 0 && width == 3 {
                // Turning has left the parts anywhere in their free directions, so they first go back.
                self.apply(&mut frames, width, step(&cost, &travels, &moving, 1.0)?.as_slice());
            }
            let demands = self.demands(&frames, width);
            if demands.size() < SOLVED * 1e-3 || (last - demands.size()).abs() < 1e-4 * demands.size() {
                break;
            }
            last = demands.size();
            let matrix = demands.matrix(columns);
            self.apply(
                &mut frames,
                width,
                step(&(cost + &matrix.transpose() * &matrix * stiffness), &demands, &matrix, stiffness)?.as_slice(),
            );
            if last < SOLVED * 1e-1 {
                break;
            }
        }
        frames.values().all(Frame::is_finite).then_some(frames)
    }

    /// How many misfits are beyond the tolerance, and the worst.
    fn judge(&self, frames: &Frames) -> (usize, f64) {
        let misfits = self
            .equations
            .iter()
            .map(|own| own.misfit(&own.placed.map(|at| world(frames, &self.placed[at].path))).worst);
        misfits
            .fold((0, 0.0), |(unmet, worst), own| (unmet + usize::from(own > self.model.fit.tolerance), own.max(worst)))
    }

    pub fn solve(&self, start: Frames) -> Frames {
        if self.unknowns.is_empty() || self.judge(&start).1 < SOLVED {
            return start;
        }
        let shifted = self.settle(start.clone(), 3).unwrap_or_else(|| start.clone());
        let (unmet, worst) = self.judge(&shifted);
        let turned = (worst > SOLVED).then(|| self.settle(self.settle(start, 6)?, 3)).flatten();
        turned
            .filter(|own| self.judge(own).0 < unmet || self.judge(own).0 == unmet && self.judge(own).1 < worst / 2.0)
            .unwrap_or(shifted)
    }
}
