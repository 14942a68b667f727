//! What the keywords of an Abaqus input file cite: nodes and elements by number, and sets by name.

use std::collections::BTreeSet;

use super::{Block, Class, Inp};

/// A set's scope, its class, and its name in upper case.
pub(super) type Set = (usize, Class, String);

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Cited {
    Member(usize),
    Set(Set),
}

/// Keywords whose data lines start with a node or an element, or with a set of them.
const FIRST_ENTRY: &[(&[&str], Class)] = &[
    (&["BOUNDARY", "CLOAD", "CFLUX", "CFILM", "CRADIATE", "TEMPERATURE", "FIELD", "NODAL THICKNESS"], Class::Node),
    (&["DLOAD", "DFLUX", "FILM", "RADIATE", "FOUNDATION", "NORMAL"], Class::Element),
];

impl Inp {
    /// A label's scope and own text: `Rotor-1.7` is 7 in that instance.
    fn scoped<'a>(&self, scope: usize, label: &'a str) -> (usize, &'a str) {
        let label = label.trim_matches('"');
        let inside = |(instance, rest): (&str, &'a str)| {
            Some((*self.instances.get(&instance.trim_matches('"').to_uppercase())?, rest.trim_matches('"')))
        };
        label.split_once('.').and_then(inside).unwrap_or((scope, label))
    }

    pub(super) fn member(&self, scope: usize, class: Class, label: &str) -> Option<usize> {
        let (scope, number) = self.scoped(scope, label);
        self.numbered.get(&(scope, class, number.parse().ok()?)).copied()
    }

    pub(super) fn cited(&self, scope: usize, class: Class, label: &str) -> Cited {
        let (within, name) = self.scoped(scope, label);
        self.member(scope, class, label).map_or_else(|| Cited::Set((within, class, name.to_uppercase())), Cited::Member)
    }

    /// The scope of the labels in a block's data lines.
    pub(super) fn data_scope(&self, block: &Block) -> usize {
        block.get("INSTANCE").and_then(|name| self.instances.get(&name.to_uppercase())).copied().unwrap_or(block.scope)
    }

    /// The set that a block adds to.
    pub(super) fn set_of(&self, block: &Block) -> Option<Set> {
        let class = block.defines().or(block.lists())?;
        Some((block.scope, class, block.get(class.set())?.to_uppercase()))
    }

    /// What a set's block lists, with each range spelled out.
    pub(super) fn listed(&self, block: &Block, class: Class) -> Vec<Cited> {
        let (scope, rows) = (self.data_scope(block), block.rows.iter().map(|row| self.fields(row.clone())));
        if !block.has("GENERATE") {
            return rows
                .flatten()
                .filter(|label| !label.is_empty())
                .map(|label| self.cited(scope, class, &label))
                .collect();
        }
        let of_range = |fields: Vec<std::borrow::Cow<'_, str>>| {
            let [first, last, step] = [0, 1, 2].map(|at| fields.get(at).and_then(|own| own.parse::<u64>().ok()));
            let (first, last, step) = (first.unwrap_or(1), last.or(first).unwrap_or(0), step.unwrap_or(1).max(1));
            let numbers: BTreeSet<_> = match last.saturating_sub(first) / step < self.members.len() as u64 {
                true => (first..=last).step_by(usize::try_from(step).unwrap_or(usize::MAX)).collect(),
                false => self
                    .members
                    .iter()
                    .map(|own| own.number)
                    .filter(|own| (first..=last).contains(own) && (own - first) % step == 0)
                    .collect(),
            };
            numbers
                .into_iter()
                .filter_map(|number| self.numbered.get(&(scope, class, number)).copied().map(Cited::Member))
                .collect::<Vec<_>>()
        };
        rows.flat_map(of_range).collect()
    }

    /// What a block needs, apart from what it defines or lists. In a keyword that is not known, any word may name a set.
    pub(super) fn needs(&self, block: &Block) -> Vec<Cited> {
        let (own, mut all) = (block.defines().or(block.lists()), Vec::new());
        for (name, value) in block.parameters.iter().filter_map(|(name, value, _)| Some((name, value.as_ref()?))) {
            let class = [Class::Node, Class::Element]
                .into_iter()
                .find(|class| name.ends_with(class.set()) || name.ends_with(&class.noun().to_uppercase()));
            all.extend(class.filter(|class| own != Some(*class)).map(|class| self.cited(block.scope, class, value)));
        }
        let is_of_type = |words: &[&str]| {
            block.get("TYPE").is_some_and(|own| words.iter().any(|word| own.eq_ignore_ascii_case(word)))
        };
        let first = match () {
            () if block.is("SURFACE") => Some(if is_of_type(&["NODE"]) { Class::Node } else { Class::Element }),
            () if block.is("INITIAL CONDITIONS") => {
                Some(if is_of_type(&["STRESS", "PLASTIC STRAIN", "SOLUTION"]) { Class::Element } else { Class::Node })
            }
            () => {
                FIRST_ENTRY.iter().find(|(names, _)| names.iter().any(|name| block.is(name))).map(|(_, class)| *class)
            }
        };
        for fields in
            block.rows.iter().filter(|_| own.is_none() && !block.is("HEADING")).map(|row| self.fields(row.clone()))
        {
            let cite = |class: Class| move |label: &std::borrow::Cow<'_, str>| self.cited(block.scope, class, label);
            match first {
                Some(class) => all.extend(fields.first().map(cite(class))),
                None if block.is("EQUATION") => {
                    all.extend(fields.chunks_exact(3).map(|term| &term[0]).map(cite(Class::Node)))
                }
                None if block.is("MPC") => all.extend(fields.iter().skip(1).map(cite(Class::Node))),
                None => {
                    let words = fields
                        .iter()
                        .filter(|own| own.starts_with(|c: char| c.is_alphabetic() || c == '"' || c == '_'));
                    all.extend(words.flat_map(|word| [cite(Class::Node)(word), cite(Class::Element)(word)]));
                }
            }
        }
        all
    }

    /// A set that lists a node does not need it.
    pub(super) fn needed(&self) -> Vec<bool> {
        let mut all = vec![false; self.members.len()];
        let nodes =
            (0..self.members.len()).filter(|&at| self.class_of(at) == Class::Element).flat_map(|at| self.nodes_of(at));
        let cited = self
            .blocks
            .iter()
            .flat_map(|block| self.needs(block))
            .filter_map(|own| if let Cited::Member(at) = own { Some(at) } else { None });
        nodes.chain(cited).for_each(|at| all[at] = true);
        all
    }

    /// Every set that a keyword needs, or that another set lists.
    pub(super) fn cited_sets(&self) -> BTreeSet<Set> {
        let listed = self
            .blocks
            .iter()
            .filter(|block| !block.has("GENERATE"))
            .flat_map(|block| block.lists().map(|class| self.listed(block, class)))
            .flatten();
        let all = self.blocks.iter().flat_map(|block| self.needs(block)).chain(listed);
        all.filter_map(|own| if let Cited::Set(set) = own { Some(set) } else { None }).collect()
    }

    pub(super) fn is_cited(&self, block: &Block) -> bool {
        self.set_of(block).is_some_and(|set| self.cited_sets().contains(&set))
    }
}
