//! The embedded engine. Nothing else knows that it is graphdblite.

use std::collections::HashMap;
use std::sync::mpsc;
use std::time::Duration;

use graphdblite::{Config, Database, GraphError, Properties};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::cache::Cache;
use super::text::Tokens;
use super::{Query, Rows, failure, node_value, sorted, timed_out};
use crate::diagnostic::Result;
use crate::network::{self, Label, Network, Node, Property, Relationship};

/// Loading takes about 0.1 ms for each node. Below this many, a cache would save nothing worth its space.
const CACHED_FROM_NODES: usize = 3000;

/// The engine's parser and planner recurse.
const STACK_BYTES: usize = 256 << 20;

const INDEXED: &[Property] = &[Property::Id, Property::StepId];

type Values = Vec<(Property, network::Value)>;

/// Networks on their way into the engine. They are loaded only if the cache lacks them.
#[derive(Default)]
pub(crate) struct Embedded {
    nodes: Vec<(Vec<String>, Values)>,
    relationships: Vec<(usize, Relationship, usize)>,
    /// The position of each node of the last network, by its id.
    earlier: HashMap<String, usize>,
    digest: Sha256,
}

/// A loaded graph.
pub(crate) struct Engine(Database);

fn config() -> Config {
    // The engine's default limits count intermediate rows too. The deadline is the limit here.
    Config {
        max_result_rows: 0,
        max_traversal_work: u64::MAX,
        max_property_value_bytes: usize::MAX,
        ..Config::default()
    }
}

fn properties(values: impl Iterator<Item = (Property, impl serde::Serialize)>) -> Properties {
    values.map(|(property, value)| (property.name().to_owned(), to_engine(&json!(value)))).collect()
}

impl Embedded {
    pub fn add(&mut self, network: &Network) {
        let first = self.nodes.len();
        for id in network.graph.node_indices() {
            let values: Vec<_> = network.values(id).map(|(property, value)| (property, value.into_owned())).collect();
            self.digest.update(Node::role(&network.graph[id]));
            values.iter().for_each(|(property, value)| self.hash(*property, value));
            self.nodes.push((network.graph[id].labels().map(str::to_owned).collect(), values));
        }
        let later = network
            .successions
            .iter()
            .filter_map(|own| Some((*self.earlier.get(&own.from)?, &own.relationship, first + own.to.index())));
        let own = network
            .relationships()
            .map(|(from, relationship, to)| (first + from.index(), relationship, first + to.index()));
        for (from, relationship, to) in own.chain(later).collect::<Vec<_>>() {
            [from, relationship.relation as usize, to]
                .iter()
                .for_each(|&number| self.digest.update((number as u64).to_le_bytes()));
            relationship.values().for_each(|(property, value)| self.hash(property, value));
            self.relationships.push((from, relationship.clone(), to));
        }
        self.earlier = network.graph.node_indices().map(|id| (network.id(id), first + id.index())).collect();
    }

    fn hash(&mut self, property: Property, value: &network::Value) {
        [property.name().as_bytes(), value.to_string().as_bytes(), b"\xFF"]
            .iter()
            .for_each(|bytes| self.digest.update(bytes));
    }

    /// `progress` hears of each step taken, and of the number of steps.
    pub fn load(self, use_cache: bool, progress: impl FnMut(usize, usize)) -> Result<Engine> {
        let key = self.digest.clone().chain_update(env!("CARGO_PKG_VERSION")).finalize();
        let cache = Cache::open(&key).filter(|_| use_cache && self.nodes.len() >= CACHED_FROM_NODES);
        // A cache that cannot be read or written only costs time.
        if let Some(database) = cache.as_ref().and_then(|cache| Database::open_with_config(cache.hit()?, config()).ok())
        {
            return Ok(Engine(database));
        }
        let mut database = self.fill(progress).map_err(|cause| failure(format!("cannot load the network: {cause}")))?;
        if let Some(cache) = cache {
            cache.store(|path| database.snapshot_to(path).is_ok());
        }
        Ok(Engine(database))
    }

    fn fill(self, mut progress: impl FnMut(usize, usize)) -> Result<Database, GraphError> {
        let mut database = Database::open_with_config(":memory:", config())?;
        let transaction = database.write_tx()?;
        let steps = self.nodes.len() + self.relationships.len();
        let mut ids = Vec::with_capacity(self.nodes.len());
        for (labels, values) in self.nodes {
            ids.push(transaction.create_node_with_labels(&labels, properties(values.into_iter()))?);
            progress(ids.len(), steps);
        }
        for (done, (from, relationship, to)) in self.relationships.iter().enumerate() {
            transaction.create_edge(
                ids[*from],
                ids[*to],
                relationship.relation.name(),
                properties(relationship.values()),
            )?;
            progress(ids.len() + done, steps);
        }
        INDEXED.iter().try_for_each(|property| transaction.create_index(Label::Face.name(), property.name()))?;
        transaction.commit()?;
        Ok(database)
    }
}

impl Query {
    /// What may make the embedded engine's answer differ from the one that is meant.
    pub fn cautions(&self) -> Vec<String> {
        Tokens::of(&self.text).map(|tokens| tokens.cautions()).unwrap_or_default()
    }
}

impl Engine {
    /// The engine cannot be interrupted. After a missed deadline its thread runs on until the process ends.
    pub fn run(mut self, query: &Query, deadline: Duration) -> Result<Rows> {
        if let Some(name) = Tokens::of(&query.text)?.unsortable() {
            return Err(failure(format!(
                "the embedded engine cannot sort by {name}, which is computed from an aggregate"
            ))
            .with(["Aggregate first, then compute: `WITH x, count(*) AS n RETURN x, n * 2 AS c ORDER BY c`."]));
        }
        let parameters: HashMap<_, _> =
            query.parameters.iter().map(|(name, value)| (name.clone(), to_engine(value))).collect();
        let (text, (sender, receiver)) = (query.text.clone(), mpsc::channel());
        let work = move || {
            let records =
                self.0.read_tx().and_then(|transaction| transaction.query_with_params(&text, Some(&parameters)));
            // Closing a cached graph removes its journal.
            drop(self);
            _ = sender.send(records);
        };
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work).map_err(|cause| failure(cause.to_string()))?;
        match receiver.recv_timeout(deadline) {
            Ok(Ok(records)) => {
                let record = |record: &graphdblite::Record| {
                    record.iter().map(|(key, value)| (key.clone(), from_engine(value))).collect()
                };
                Ok(query.arrange(records.iter().map(record).collect(), true))
            }
            Ok(Err(cause)) => Err(failure(cause.to_string()).with(Tokens::of(&query.text)?.advice())),
            Err(mpsc::RecvTimeoutError::Timeout) => Err(timed_out(deadline)),
            Err(mpsc::RecvTimeoutError::Disconnected) => {
                Err(failure("the embedded engine failed on this query; try it with --neo4j"))
            }
        }
    }
}

fn to_engine(value: &Value) -> graphdblite::Value {
    use graphdblite::Value as V;
    match value {
        Value::Null => V::Null,
        Value::Bool(flag) => V::Bool(*flag),
        Value::Number(number) => number.as_i64().map_or_else(|| V::F64(number.as_f64().unwrap_or_default()), V::I64),
        Value::String(text) => V::String(text.clone()),
        Value::Array(members) => V::List(members.iter().map(to_engine).collect()),
        Value::Object(entries) => V::Map(entries.iter().map(|(key, value)| (key.clone(), to_engine(value))).collect()),
    }
}

fn from_engine(value: &graphdblite::Value) -> Value {
    use graphdblite::Value as V;
    let map = |properties: &Properties| sorted(properties.iter().map(|(key, value)| (key.clone(), from_engine(value))));
    let node = |node: &graphdblite::Node| node_value(node.labels.clone(), map(&node.properties));
    let edge = |edge: &graphdblite::Edge| json!({"type": edge.label, "properties": map(&edge.properties)});
    match value {
        V::Null => Value::Null,
        V::Bool(flag) => json!(flag),
        V::I64(number) => json!(number),
        V::F64(number) => json!(number),
        V::String(text) => json!(text),
        V::List(members) => members.iter().map(from_engine).collect(),
        V::Map(entries) => sorted(entries.iter().map(|(key, value)| (key.clone(), from_engine(value)))),
        V::Node(own) => node(own),
        V::Edge(own) => edge(own),
        V::Path(path) => {
            json!({"nodes": path.nodes.iter().map(node).collect::<Value>(), "relationships": path.edges.iter().map(edge).collect::<Value>()})
        }
        time => json!(time.to_string()),
    }
}
