//! What an answer may lack. A short list must never pass for a safe change when the file cannot say more.

use super::rules::Spread;
use super::{Change, OptionCheck};
use crate::network::{Label, Network, NodeId, Property, Relation, Sublabel};
use crate::number::counted;

const NAMED: usize = 5;

pub(super) fn list(
    network: &Network,
    spread: &Spread,
    change: &Change,
    too_deep: usize,
    options: Option<&[OptionCheck]>,
) -> Vec<String> {
    let mut caveats = Vec::new();
    let mut note = |nodes: Vec<NodeId>, words: &str| {
        let names: Vec<_> = nodes.iter().take(NAMED).map(|&node| network.describe(node).title()).collect();
        let more = if nodes.len() > NAMED { format!(" and {} more", nodes.len() - NAMED) } else { String::new() };
        caveats.extend((!nodes.is_empty()).then(|| format!("{words}: {}{more}.", names.join(", "))));
    };
    let reached = || spread.reached.iter().map(|reached| reached.node);
    let changed = || spread.reached.iter().filter(|reached| reached.is_changed()).map(|reached| reached.node);
    let is_off_part = |pmi: &NodeId| {
        let is_helper = |&node: &NodeId| network.graph[node].label == Label::Auxiliary || network.is_supplemental(node);
        network.graph[*pmi].label == Label::Pmi && network.targets(*pmi, Relation::AssociatedTo).iter().all(is_helper)
    };
    note(
        changed().filter(is_off_part).collect(),
        "The file ties these to no face or edge of the part, so what they change is unknown",
    );
    let unreached = network.nodes(Label::Pmi).filter(is_off_part).filter(|pmi| !reached().any(|node| node == *pmi));
    note(unreached.collect(), "These are tied to no face or edge of the part, so they may be affected too");
    let graphic = reached().filter(|&node| network.graph[node].is(Sublabel::Annotation));
    note(graphic.collect(), "These are only drawn, so any datum chain through them cannot be followed");
    let is_unresolved = |entry: &NodeId| network.graph[*entry].properties.text(Property::Status) == Some("unresolved");
    note(
        network.nodes(Label::Knowledge).filter(is_unresolved).collect(),
        "Knowledge on these fits no item, and is neither shown nor tested",
    );
    if change.adjacent {
        let is_edgeless = |node: &NodeId| {
            network.graph[*node].label == Label::Face && network.targets(*node, Relation::BoundedBy).is_empty()
        };
        note(
            changed().filter(is_edgeless).collect(),
            "The file gives these faces no edges, so their neighbours are not listed",
        );
    }
    let loose = network.warnings().iter().filter(|warning| warning.code == "unresolved-dependency").count();
    let general = [
        (!network.model.is_complete(), "Parts of the file could not be read, so anything may be missing.".into()),
        (network.model.pmi.items.is_empty(), "The file has no PMI, so there are no requirements to affect.".into()),
        (loose > 0, format!("{} in the knowledge index could not be followed.", counted(loose, "dependency"))),
        (too_deep > 0, format!("The depth limit hides {}.", counted(too_deep, "affected item"))),
        (
            options.is_some_and(<[_]>::is_empty),
            "The proposed value was not tested: no design option is recorded for the item.".into(),
        ),
    ];
    caveats.extend(general.into_iter().filter_map(|(applies, words)| applies.then_some(words)));
    caveats
}

impl Network {
    fn is_supplemental(&self, face: NodeId) -> bool {
        let shells = self.sources(face, Relation::HasFace);
        !shells.is_empty()
            && shells.iter().all(|&shell| self.graph[shell].properties.flag(Property::Supplemental) == Some(true))
    }
}
