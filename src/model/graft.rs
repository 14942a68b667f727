//! Joins other files to a model: each one's part takes the place of a product definition here.

use super::entity::Step;
use super::{Model, PartId};
use crate::diagnostic::{Error, ErrorKind, Place, Result};
use crate::part21::{File, Included, ReadOptions};

/// A product definition: the position of its file, counting this model as 0, and its id there.
pub(crate) type Definition = (usize, u64);

pub(crate) struct Graft<'a> {
    pub model: &'a Model,
    /// Its parts that are others under another id.
    pub aliases: Vec<(PartId, Definition)>,
}

/// Ids of the `n`th file are raised by `n` times a power of ten, so that its own can still be read in them.
#[derive(Clone, Copy)]
pub(crate) struct Numbering(u64);

impl Numbering {
    pub fn id(self, (file, id): Definition) -> u64 {
        self.0 * file as u64 + id
    }
}

impl Model {
    pub(super) fn joined_text(&self, grafts: &[Graft<'_>]) -> Result<(Step, Numbering)> {
        let files = || [self].into_iter().chain(grafts.iter().map(|graft| graft.model)).map(|model| &model.step.file);
        let stride = 10u64.checked_pow(files().map(File::last_id).fold(99_999, u64::max).ilog10() + 1);
        let fits =
            |stride: &u64| stride.checked_mul(grafts.len() as u64 + 2).is_some_and(|most| i64::try_from(most).is_ok());
        let too_large = || {
            Error::new(
                ErrorKind::Limit,
                Place::file(self.file_name()),
                "the instance numbers are too large to join the files",
            )
        };
        let numbering = Numbering(stride.filter(fits).ok_or_else(too_large)?);
        let (mut edit, mut included) = (self.step.file.edit(), Vec::new());
        for (number, Graft { model, aliases }) in (1..).zip(grafts) {
            let aliases: rustc_hash::FxHashMap<_, _> =
                aliases.iter().map(|&(part, other)| (model.parts[part].origin.step_id, other)).collect();
            let renumber = |id| numbering.id(aliases.get(&id).copied().unwrap_or((number, id)));
            let (text, landmark) = model.step.file.renumbered(|id| !aliases.contains_key(&id), renumber);
            edit.add_text(&text);
            let ids = numbering.id((number, 0))..numbering.id((number + 1, 0));
            included.extend(landmark.map(|landmark| Included { name: model.file_name().into(), ids, landmark }));
        }
        let options = ReadOptions { encoding: Some(self.step.file.encoding), recover: !self.is_complete() };
        let mut file = File::parse(self.file_name(), edit.finish(), options)?;
        (file.included, file.complete) = (included, files().all(|own| own.complete));
        // These are about each file's own text, which the joined one no longer shows.
        let all = [self].into_iter().chain(grafts.iter().map(|graft| graft.model)).flat_map(Model::warnings);
        let of_text = [
            "guessed-encoding",
            "invalid-text",
            "broken-syntax",
            "trailing-text",
            "duplicate-id",
            "dangling-reference",
            "external-reference",
        ];
        file.warnings = all.filter(|warning| of_text.contains(&warning.code)).collect();
        Ok((Step::new(file), numbering))
    }

    pub fn grafted(&self, grafts: &[Graft<'_>]) -> Result<(Self, Numbering)> {
        let (step, numbering) = self.joined_text(grafts)?;
        Ok((Self::of(step, super::Wanted::Everything)?, numbering))
    }

    /// The parts whose geometry is only in another file, each with that file's name.
    pub fn stubs(&self) -> impl Iterator<Item = (PartId, &str)> {
        let empty = self.parts.iter().filter(|(_, part)| part.shells.is_empty() && part.components.is_empty());
        empty.filter_map(|(id, part)| Some((id, part.external_file.as_deref()?)))
    }
}
