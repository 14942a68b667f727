//! Tests a proposed value against the design options of the items that would get it.

use serde::Serialize;

use crate::diagnostic::{Error, Result};
use crate::knowledge::{Amount, Range, Scope, Verdict};
use crate::model::pmi::Pmi;
use crate::model::{Face, Part, Unit};
use crate::network::{Network, NodeId, Property, Sublabel};

/// A proposed value against one design option.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct OptionCheck {
    /// The id of the item that the option is about.
    pub item: String,
    /// The option as the designer wrote it.
    pub text: String,
    /// Whether the value meets it.
    pub outcome: Outcome,
    /// The value against the range, or why they were not compared.
    pub detail: String,
}

/// Whether a value meets a design option.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outcome {
    /// The value is in the option's range.
    Met,
    /// The value is outside the option's range.
    Broken,
    /// The option is not clearly a range for this value.
    NotChecked,
}

pub(super) fn check(network: &Network, items: &[NodeId], value: &str) -> Result<Vec<OptionCheck>> {
    let amount = Amount::parse(value).ok_or_else(|| {
        Error::usage(format!("`{value}` is not a value"))
            .with(["Write a number, with a unit or without: 31, 31.5mm, 1.25in, 30deg."])
    })?;
    let mut checks = Vec::new();
    for &item in items {
        let own = network.item_of::<Pmi>(item).and_then(|pmi| network.model.pmi.items[pmi].unit());
        if let Some((own, given)) = own.zip(amount.unit.as_ref()).filter(|(own, given)| own.quantity != given.quantity)
        {
            let name = network.graph[item].name();
            return Err(Error::usage(format!(
                "“{name}” is in {}, and cannot be set to a value in {}",
                own.symbol, given.symbol
            )));
        }
        checks.extend(network.test_options(item, &amount).into_iter().map(|(_, check)| check));
    }
    Ok(checks)
}

impl Network {
    /// The unit that a bare number has for an item: its own, or its part's. Angles are in degrees, as they are shown.
    fn unit_for(&self, item: NodeId) -> Option<Unit> {
        let pmi = self.item_of::<Pmi>(item).map(|pmi| &self.model.pmi.items[pmi]);
        if pmi.is_some_and(|pmi| pmi.kind() == "angle") {
            return Unit::named("deg");
        }
        let of_face = || self.model.faces[self.item_of::<Face>(item)?].part;
        let part = pmi
            .and_then(|pmi| pmi.part)
            .or_else(of_face)
            .or(self.item_of::<Part>(item))
            .or_else(|| self.model.roots().next());
        pmi.and_then(Pmi::unit).or_else(|| self.model.parts[part?].unit.as_ref()).cloned()
    }

    /// Tests a value against each of an item's options, and gives each option's node with its result.
    pub(crate) fn test_options(&self, item: NodeId, value: &Amount) -> Vec<(NodeId, OptionCheck)> {
        let node = &self.graph[item];
        let text = |property| node.properties.text(property).unwrap_or_default();
        // A roughness is named by its parameter, such as Ra.
        let method = node
            .is(Sublabel::SurfaceTexture)
            .then(|| format!("roughness {}", text(Property::Text).split(' ').next().unwrap_or_default()));
        let kind = format!("{} {} {}", node.role(), text(Property::Kind), method.unwrap_or_default());
        let unit = self.unit_for(item);
        let shown = Amount { unit: value.unit.clone().or(unit.clone()), ..*value };
        let options = self
            .knowledge_on(item)
            .into_iter()
            .map(|(_, option)| option)
            .filter(|&option| self.graph[option].is(Sublabel::Option));
        let check = |id| {
            let option = self.knowledge_item(id)?;
            let (outcome, detail) =
                match Range::test(option, value, &Scope { name: &node.own_name, kind: &kind, unit: unit.as_ref() }) {
                    Verdict::Met(range) => (Outcome::Met, format!("{shown} is {range}")),
                    Verdict::Broken(range) => (Outcome::Broken, format!("{shown}, but it must be {range}")),
                    Verdict::NotChecked(reason) => (Outcome::NotChecked, reason),
                };
            Some((id, OptionCheck { item: self.id(item), text: option.text.clone(), outcome, detail }))
        };
        options.filter_map(check).collect()
    }
}
