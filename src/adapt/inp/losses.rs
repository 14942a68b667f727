//! Whether the keywords that stay can do without the nodes, elements and sets that a rule removes.

use std::collections::BTreeSet;

use super::citations::{Cited, Set};
use super::keywords::Entries;
use super::{Block, Class, Inp};
use crate::diagnostic::{Error, ErrorKind, Place, Result, Warning};

/// `is_gone` says of each member whether it goes.
pub(super) fn check<'a>(
    file: &Inp,
    left: impl Iterator<Item = &'a Block> + Clone,
    is_gone: &[bool],
    lost_sets: &BTreeSet<&Set>,
) -> Result<Vec<Warning>> {
    let refuse = |block: &Block, what: String| {
        Err(Error::new(ErrorKind::Format, Place::file(&file.name), format!("`{}` {what}", file.head(block))))
    };
    let named = |at: usize| format!("{} {}", file.class_of(at).noun(), file.members[at].number);
    let any_goes = is_gone.contains(&true);
    for block in left.clone() {
        for cited in file.needs(block) {
            match cited {
                Cited::Set(set) if lost_sets.contains(&set) => {
                    return refuse(block, format!("needs the {} set {}, which the rule removes", set.1.noun(), set.2));
                }
                Cited::Set((.., name)) if any_goes && name.starts_with('<') => {
                    return refuse(block, format!("cites the parameter {name}, so the mesh cannot be changed safely"));
                }
                _ => {}
            }
        }
    }
    if !any_goes {
        return Ok(Vec::new());
    }
    if let Some((at, block)) = file.members_in_use(left.clone()).into_iter().find(|(at, _)| is_gone[*at]) {
        return refuse(block, format!("needs {}, which the rule removes", named(at)));
    }
    let doubt = |block: &Block| {
        let labels = block.rows.iter().flat_map(|row| file.fields(row.clone()));
        let mut members = labels
            .flat_map(|label| [Class::Node, Class::Element].map(|class| file.member(block.scope, class, &label)))
            .flatten();
        let at = members.find(|&at| is_gone[at])?;
        let message =
            format!("`{}` has a number that may mean {}, which the rule removes", file.head(block), named(at));
        Some(Warning::new("unknown-keyword", Place::file(&file.name), message))
    };
    let is_unknown =
        |block: &&Block| block.defines().or(block.lists()).is_none() && block.entries() == Entries::Unknown;
    Ok(left.filter(is_unknown).filter_map(doubt).collect())
}
