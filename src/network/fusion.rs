//! Fuses a knowledge index into the network. No entry is ever dropped: one that fits no item is `unresolved`.

use std::path::PathBuf;

use rustc_hash::FxHashMap;

use super::Property as P;
use super::lookup::{Miss, is_of_type};
use super::{Label, Link, Network, Node, NodeId, Relation, Sublabel};
use crate::diagnostic::Warning;
use crate::files::{Followed, folder_of, follow};
use crate::knowledge::{Entry, Index, Item, Kind, Range};

const NAMED_CANDIDATES: usize = 5;

impl Network {
    pub(super) fn fuse(&mut self, index: Index, allowed: &[PathBuf]) {
        self.warn_if_for_another_file(&index);
        let bindings: Vec<_> = index.entries.iter().map(|entry| self.bind(&index, entry)).collect();
        let entries = (1..).zip(index.entries.iter().zip(&bindings));
        self.add_nodes(
            Label::Knowledge,
            entries.map(|(number, (entry, bound))| entry_node(number, entry, bound)).collect(),
        );

        let numbered = (1..)
            .zip(&index.entries)
            .flat_map(|(entry, own)| (1..).zip(&own.items).map(move |(number, item)| (entry, number, item)));
        let items: Vec<(usize, usize, &Item)> = numbered.collect();
        self.add_nodes(
            Label::KnowledgeItem,
            items.iter().map(|&(entry, number, item)| item_node(entry, number, item)).collect(),
        );

        let mut documents = FxHashMap::default();
        let mut nodes = Vec::new();
        for path in items.iter().flat_map(|(_, _, item)| item.cited()) {
            documents.entry(path).or_insert_with(|| {
                nodes.push(document_node(nodes.len() + 1, path, follow(path, folder_of(&index.path), allowed)));
                NodeId::new(self.graph.node_count() + nodes.len() - 1)
            });
        }
        self.add_nodes(Label::Document, nodes);

        let entries: Vec<_> = self.nodes(Label::Knowledge).collect();
        let bound = entries
            .iter()
            .zip(&bindings)
            .filter_map(|(&entry, bound)| Some((*bound.as_ref().ok()?, Relation::InterpretedBy.into(), entry)));
        let mut links: Vec<Link> = bound.collect();
        for (node, &(entry, _, item)) in self.nodes(Label::KnowledgeItem).zip(&items) {
            links.push((entries[entry - 1], Relation::DividedInto.into(), node));
            links.extend(
                distinct(item.cited().iter().map(|path| documents[path]))
                    .map(|to| (node, Relation::CarriedBy.into(), to)),
            );
            let dependencies: Vec<_> =
                item.depends_on.iter().filter_map(|name| self.dependency(&index, item, name)).collect();
            links.extend(distinct(dependencies.into_iter()).map(|to| (node, Relation::DependsOn.into(), to)));
        }
        self.add_relationships(links);
        self.index = Some(index);
    }

    /// Names hold from one export to the next. Numbers mean something only in the file that they were taken from.
    fn warn_if_for_another_file(&mut self, index: &Index) {
        let file = |path: &str| path.rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase();
        let (meant, read) = (file(&index.model_path), file(self.model.file_name()));
        let is_other =
            [".stp", ".step"].iter().any(|end| meant.ends_with(end)) && !read.starts_with(&meant) && read != "<stdin>";
        if let Some(entry) = index.entries.iter().find(|entry| is_other && entry.item.contains('#')) {
            let message =
                format!("the index was written for {}, so {} may be another item here", index.model_path, entry.item);
            self.fusion_warnings.push(Warning::new("knowledge-format", index.place(entry.line), message));
        }
    }

    /// The item that an entry is about, or why there is none.
    fn bind(&mut self, index: &Index, entry: &Entry) -> Result<NodeId, String> {
        let reason = match self.lookup(&entry.item, &entry.item_type) {
            _ if entry.item.is_empty() => "the entry has no ANNOTATED_MODEL_ITEM".into(),
            Ok(node) if is_of_type(&self.graph[node], &entry.item_type) != Some(false) => return Ok(node),
            Ok(node) => {
                let mismatch = format!(
                    "“{}” is a {}, but the entry says {}",
                    entry.item,
                    self.graph[node].role(),
                    entry.item_type
                );
                // A number may have passed to something else in a new export. A name seldom does.
                if !entry.item.contains('#') {
                    self.fusion_warnings.push(Warning::new("knowledge-format", index.place(entry.line), mismatch));
                    return Ok(node);
                }
                mismatch
            }
            Err(miss) => self.explain_with_candidates(&entry.item, &miss),
        };
        let message = format!("knowledge is unresolved: {reason}");
        self.fusion_warnings.push(Warning::new("unresolved-knowledge", index.place(entry.line), message));
        Err(reason)
    }

    fn dependency(&mut self, index: &Index, item: &Item, name: &str) -> Option<NodeId> {
        let found = self.lookup(name, "").map_err(|miss| self.explain_with_candidates(name, &miss));
        let warning = |reason| {
            Warning::new(
                "unresolved-dependency",
                index.place(item.line),
                format!("a dependency is not followed: {reason}"),
            )
        };
        found.map_err(|reason| self.fusion_warnings.push(warning(reason))).ok()
    }

    fn explain_with_candidates(&self, query: &str, miss: &Miss) -> String {
        let (Miss::Unknown(nodes) | Miss::Ambiguous(nodes)) = miss;
        let names: Vec<_> = nodes.iter().take(NAMED_CANDIDATES).map(|&node| self.describe(node).title()).collect();
        match (miss, self.explain(query, miss)) {
            (Miss::Unknown(_), cause) if nodes.is_empty() => cause,
            (Miss::Unknown(_), cause) => format!("{cause}; the nearest are {}", names.join(", ")),
            (Miss::Ambiguous(_), cause) => {
                format!("{cause}: {}{}", names.join(", "), if nodes.len() > names.len() { ", …" } else { "" })
            }
        }
    }

    /// The element of the index that a `KnowledgeItem` node stands for.
    pub(crate) fn knowledge_item(&self, node: NodeId) -> Option<&Item> {
        let entry = *self.sources(node, Relation::DividedInto).first()?;
        let position = self.targets(entry, Relation::DividedInto).iter().position(|&item| item == node)?;
        self.knowledge_entry(entry)?.items.get(position)
    }

    /// The element of the index that a `Knowledge` node stands for.
    pub(crate) fn knowledge_entry(&self, node: NodeId) -> Option<&Entry> {
        self.index.as_ref()?.entries.get(node.index().checked_sub(self.firsts[Label::Knowledge as usize])?)
    }
}

fn distinct(nodes: impl Iterator<Item = NodeId>) -> impl Iterator<Item = NodeId> {
    nodes.collect::<std::collections::BTreeSet<_>>().into_iter()
}

fn entry_node(number: usize, entry: &Entry, bound: &Result<NodeId, String>) -> Node {
    let (status, reason) = match (bound, &entry.stale) {
        (Err(reason), _) => ("unresolved", Some(reason)),
        (Ok(_), Some(reason)) => ("stale", Some(reason)),
        (Ok(_), None) => ("current", None),
    };
    Node::new(Label::Knowledge, format!("knowledge-{number}"), entry.item.clone())
        .with(P::Status, status)
        .with(P::Reason, reason)
        .with(P::ItemType, &entry.item_type)
}

fn item_node(entry: usize, number: usize, item: &Item) -> Node {
    let sublabel = item.kind.map(|kind| match kind {
        Kind::Intent => Sublabel::Intent,
        Kind::Justification => Sublabel::Justification,
        Kind::Decision => Sublabel::Decision,
        Kind::Option => Sublabel::Option,
    });
    let range = Range::of(item).ok().filter(|_| item.kind == Some(Kind::Option)).unwrap_or_default();
    let unit = range.min.iter().chain(&range.max).find_map(|bound| bound.amount.unit.clone());
    let [min, max] = [range.min, range.max]
        .map(|bound| Some(crate::number::tidy(bound?.amount.base() / unit.as_ref().map_or(1.0, |unit| unit.factor))));
    let name = item.kind.map_or_else(|| item.written_type.clone(), |kind| format!("Design {}", kind.name()));
    Node { sublabel, ..Node::new(Label::KnowledgeItem, format!("knowledge-{entry}-{number}"), name) }
        .with(P::KnowledgeType, item.type_name())
        .with(P::Text, &item.text)
        .with(P::Carrier, item.effective_carrier().name())
        .with(P::Subtype, &item.subtype)
        .with(P::Author, &item.author)
        .with(P::Date, &item.date)
        .with(P::Min, min)
        .with(P::Max, max)
        .with(P::Unit, unit.map(|unit| unit.symbol))
}

fn document_node(number: usize, path: &str, followed: Followed) -> Node {
    let name = path.rsplit(['/', '\\']).find(|part| !part.is_empty()).unwrap_or(path);
    let exists = (followed != Followed::Outside).then_some(followed != Followed::Missing);
    Node::new(Label::Document, format!("document-{number}"), name.into())
        .with(P::Path, path.to_owned())
        .with(P::Exists, exists)
}
