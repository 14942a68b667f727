//! Cypher: what is common to the embedded engine and a server, and the embedded engine itself.

#[cfg(feature = "cypher")]
mod cache;
#[cfg(feature = "cypher")]
mod embedded;
#[cfg(feature = "cypher")]
mod gaps;
mod library;
mod text;

use serde::Serialize;
use serde_json::{Map, Value, json};

#[cfg(feature = "cypher")]
pub(crate) use embedded::Embedded;
pub(crate) use library::{LIBRARY, Named};

use crate::diagnostic::{Error, ErrorKind, Place, Result};
use text::Tokens;

/// A statement that only reads, and its parameters.
#[derive(Debug, Clone)]
pub(crate) struct Query {
    pub text: String,
    pub parameters: Map<String, Value>,
}

/// A result. A node is `{id, labels, properties}`, a relationship `{type, properties}`, and a path
/// `{nodes, relationships}`, whichever engine gave it.
#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct Rows {
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Value>>,
}

pub(crate) fn failure(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Query, Place::default(), message)
}

pub(crate) fn timed_out(deadline: std::time::Duration) -> Error {
    failure(format!("the query did not finish in {deadline:?}")).with(["Narrow it, or give a longer --timeout."])
}

/// Keys in order, since neither engine keeps one.
pub(crate) fn sorted(entries: impl Iterator<Item = (String, Value)>) -> Value {
    Value::Object(entries.collect::<std::collections::BTreeMap<_, _>>().into_iter().collect())
}

pub(crate) fn node_value(mut labels: Vec<String>, properties: Value) -> Value {
    labels.sort_by_key(|label| (!crate::network::Label::ALL.iter().any(|first| first.name() == label), label.clone()));
    json!({"id": properties["id"], "labels": labels, "properties": properties})
}

impl Query {
    pub fn new(text: &str, parameters: Map<String, Value>) -> Result<Self> {
        let tokens = Tokens::of(text.trim_start_matches('\u{FEFF}'))?;
        let text = tokens.only_statement()?.to_owned();
        if let Some(word) = tokens.write_clause() {
            return Err(failure(format!("queries only read, so `{word}` is not allowed")));
        }
        if let Some(name) = tokens.parameters().find(|name| !parameters.contains_key(*name)) {
            return Err(failure(format!("the query needs a value for ${name}: give --param {name}=VALUE")));
        }
        Ok(Self { text, parameters })
    }

    /// Puts a result in the order and under the names of the query's `RETURN`. The embedded engine names no
    /// columns when there are no rows, and the driver keeps no order.
    pub fn arrange(&self, records: Vec<Vec<(String, Value)>>, is_ordered: bool) -> Rows {
        let written = Tokens::of(&self.text).map(|tokens| tokens.columns()).unwrap_or_default();
        let mut keys: Vec<String> =
            records.first().map_or(written.clone(), |first| first.iter().map(|(key, _)| key.clone()).collect());
        let fits = written.len() == keys.len();
        if fits && written.iter().all(|name| keys.contains(name)) {
            keys = written.clone();
        } else if !(fits && is_ordered) {
            keys.sort();
        }
        let row = |mut record: Vec<(String, Value)>| {
            keys.iter()
                .map(|key| {
                    record.iter_mut().find(|(own, _)| own == key).map(|(_, value)| value.take()).unwrap_or_default()
                })
                .collect()
        };
        Rows { rows: records.into_iter().map(row).collect(), columns: if fits && is_ordered { written } else { keys } }
    }
}
