//! The network, its findings and its knowledge, as the page reads them.

use std::path::Path;

use serde_json::{Map, Value, json};

use super::session::Session;
use crate::check::{Policy, check};
use crate::diagnostic::{Error, Result};
use crate::impact::Impact;
use crate::network::{Label, Network, NodeId, Property, Relation};

/// A larger picture is left out of a saved page.
const MOST_EMBEDDED_BYTES: u64 = 4 << 20;

const PICTURES: &[(&str, &str)] = &[
    ("png", "image/png"),
    ("jpg", "image/jpeg"),
    ("jpeg", "image/jpeg"),
    ("gif", "image/gif"),
    ("webp", "image/webp"),
    ("bmp", "image/bmp"),
    ("svg", "image/svg+xml"),
];

pub(super) fn picture_type(path: &Path) -> Option<&'static str> {
    PICTURES
        .iter()
        .find(|(own, _)| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(own)))
        .map(|(_, media)| *media)
}

/// A page that is `saved` goes to other people, so it names no folder of this machine.
pub(super) fn model(session: &Session, saved: bool) -> Result<Value> {
    let network = session.network()?;
    let mut graph = Vec::new();
    network.write_json(&mut graph).map_err(|cause| Error::usage(cause.to_string()))?;
    let shown =
        |path: &Path| if saved { path.file_name().unwrap_or_default().as_ref() } else { path }.display().to_string();
    let finding = |own: crate::check::Finding| json!({"rule": own.rule, "severity": own.severity, "message": own.message, "step_id": own.step_id, "mend": own.mend});
    Ok(json!({
        "name": network.name,
        "file": shown(Path::new(network.model.file_name())),
        "indexPath": network.index.as_ref().map(|index| shown(&index.path)),
        "uploaded": session.is_uploaded(),
        "warnings": network.warnings().into_iter().map(|warning| warning.message).collect::<Vec<_>>(),
        "graph": serde_json::from_slice::<Value>(&graph).unwrap_or_default(),
        "texts": network.graph.node_indices().map(|node| (network.id(node), json!(network.gist(node)))).collect::<Map<_, _>>(),
        "findings": check(network, &Policy::default()).into_iter().map(finding).collect::<Vec<_>>(),
        "knowledge": network.nodes(Label::Knowledge).map(|node| entry(session, network, node, saved)).collect::<Vec<_>>(),
        "revision": session.revision(),
        "queries": queries(),
        "diff": session.diff,
    }))
}

#[cfg(feature = "cypher")]
fn queries() -> Vec<Value> {
    let query = |own: &crate::cypher::Named| {
        let parameters: Vec<_> = own
            .parameters()
            .map(|own| json!({"name": own.name, "default": own.default, "meaning": own.meaning}))
            .collect();
        json!({"name": own.name, "purpose": own.purpose(), "text": own.text, "parameters": parameters})
    };
    crate::cypher::LIBRARY.iter().map(query).collect()
}

#[cfg(not(feature = "cypher"))]
fn queries() -> Vec<Value> {
    Vec::new()
}

fn entry(session: &Session, network: &Network, node: NodeId, saved: bool) -> Value {
    let item = |id: NodeId| {
        let own = network.knowledge_item(id)?;
        let documents: Vec<_> = network
            .targets(id, Relation::CarriedBy)
            .into_iter()
            .map(|own| document(session, network, own, saved))
            .collect();
        Some(json!({
            "id": network.id(id), "type": own.type_name(), "text": own.text, "carrier": own.effective_carrier().name(),
            "author": own.author, "date": own.date, "min": own.min, "max": own.max, "unit": own.unit,
            "dependsOn": own.depends_on, "documents": documents,
        }))
    };
    json!({
        "id": network.id(node),
        "item": network.sources(node, Relation::InterpretedBy).first().map(|&item| network.id(item)),
        "name": network.graph[node].name(),
        "status": network.status(node),
        "reason": network.graph[node].properties.text(Property::Reason),
        "items": network.targets(node, Relation::DividedInto).into_iter().filter_map(item).collect::<Vec<_>>(),
    })
}

fn document(session: &Session, network: &Network, node: NodeId, saved: bool) -> Value {
    let properties = &network.graph[node].properties;
    let (path, file) = (properties.text(Property::Path).unwrap_or_default(), session.document(node));
    let picture = file.as_deref().and_then(picture_type);
    let url = match &file {
        Some(file) if saved => picture
            .filter(|_| file.metadata().is_ok_and(|own| own.len() <= MOST_EMBEDDED_BYTES))
            .and_then(|media| Some(format!("data:{media};base64,{}", super::base64(&std::fs::read(file).ok()?)))),
        Some(_) => Some(format!("/api/documents/{}", network.graph[node].key)),
        None => ["http://", "https://"].iter().any(|scheme| path.starts_with(scheme)).then(|| path.to_owned()),
    };
    json!({"path": path, "exists": properties.flag(Property::Exists), "isPicture": picture.is_some() && url.is_some(), "url": url})
}

/// Each item names only the one before it, since a saved page holds hundreds of these.
pub(super) fn impact(impact: &Impact) -> Value {
    let affected = impact.affected.iter().filter_map(|own| {
        let [.., from, last] = &own.path[..] else { return None };
        Some(json!({"id": last.id, "from": from.id, "depth": own.depth, "rule": last.rule, "reason": last.reason, "weak": own.weak}))
    });
    let ids = |items: &[crate::Described]| items.iter().map(|item| item.id.clone()).collect::<Vec<_>>();
    json!({
        "changed": ids(&impact.changed),
        "affected": affected.collect::<Vec<_>>(),
        "wholePart": ids(&impact.whole_part),
        "uncertain": ids(&impact.uncertain),
    "options": impact.options,
        "caveats": impact.caveats,
    })
}
