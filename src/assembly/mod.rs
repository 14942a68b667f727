//! Constraints between placed parts: finding them, keeping them in a file, and solving them after a part is replaced.

mod equations;
mod file;
mod references;
mod reimport;
mod solver;

pub(crate) use equations::Misfit;
pub(crate) use file::ConstraintFile;
pub(crate) use references::{carried, find_placed};
pub(crate) use reimport::{Outcome, Reimport, Swap};

use crate::network::{Network, NodeId};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Touch,
    Concentric,
    /// In millimetres.
    Distance(f64),
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Touch => "touch",
            Self::Concentric => "concentric",
            Self::Distance(_) => "distance",
        }
    }
}

/// A face or an edge of a placed part.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct End {
    /// A position among the model's placed parts.
    pub placed: usize,
    pub item: NodeId,
}

pub(crate) struct Constraint {
    pub kind: Kind,
    /// Or why they cannot be found.
    pub ends: Result<[End; 2], Lost>,
    /// Its ends in words.
    pub between: [String; 2],
    /// In the constraint file, if it is from one.
    pub line: Option<u64>,
}

#[derive(Debug, Clone)]
pub(crate) struct Lost {
    pub is_ambiguous: bool,
    pub cause: String,
}

impl Lost {
    fn because(cause: String) -> Self {
        Self { is_ambiguous: false, cause }
    }
}

impl Network {
    fn constraint(&self, kind: Kind, ends: [End; 2]) -> Constraint {
        let between =
            ends.map(|end| format!("{} of {}", self.describe(end.item).title(), self.occurrence_path(end.placed)));
        Constraint { kind, ends: Ok(ends), between, line: None }
    }

    /// The mates as constraints. Cones that are seated also touch.
    pub(crate) fn found_constraints(&self) -> Vec<Constraint> {
        let (model, mut all) = (&self.model, Vec::new());
        for mate in &model.mates().all {
            let ends = mate.ends.map(|end| End { placed: end.placed, item: self.node_of(model.faces_at(end)[0]) });
            let is_cone =
                model.measures().faces[model.faces_at(mate.ends[0])[0]].taper().is_some_and(|(_, slope)| slope != 0.0);
            let touches = mate.clearance.is_none_or(|clearance| is_cone && clearance.abs() <= model.fit.tolerance);
            let kinds = mate.clearance.map(|_| Kind::Concentric).into_iter().chain(touches.then_some(Kind::Touch));
            all.extend(kinds.map(|kind| self.constraint(kind, ends)));
        }
        all
    }
}
