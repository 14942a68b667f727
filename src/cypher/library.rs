//! The queries in `import-scripts/queries/`, built in.
//!
//! A file's first comment line says what it finds. Each `// $name: meaning` or `// $name = default: meaning`
//! after it is a parameter. One without a default is text.

use serde_json::{Map, Value};

use super::Query;
use crate::diagnostic::{Error, Result};

pub(crate) struct Named {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! library {
    ($($name:literal)*) => {
        pub(crate) const LIBRARY: &[Named] =
            &[$(Named { name: $name, text: include_str!(concat!("../../import-scripts/queries/", $name, ".cypher")) }),*];
    };
}

library!("impact" "datum-dependants" "shared-faces" "why" "without-knowledge" "cites" "where-used" "tightest-tolerances" "mates");

pub(crate) struct Parameter {
    pub name: &'static str,
    pub default: Option<Value>,
    pub meaning: &'static str,
}

impl Named {
    pub fn find(name: &str) -> Option<&'static Self> {
        LIBRARY.iter().find(|own| own.name.eq_ignore_ascii_case(&name.trim().replace('_', "-")))
    }

    pub fn purpose(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches("// ")
    }

    pub fn parameters(&self) -> impl Iterator<Item = Parameter> {
        self.text.lines().filter_map(|line| {
            let (head, meaning) = line.strip_prefix("// $")?.split_once(": ")?;
            let (name, default) = head
                .split_once(" = ")
                .map_or((head, None), |(name, default)| (name, serde_json::from_str(default).ok()));
            Some(Parameter { name, default, meaning })
        })
    }

    /// The query with values as the user typed them, each read as its parameter's type.
    pub fn with(&self, given: &[(String, String)]) -> Result<Query> {
        if let Some((name, _)) = given.iter().find(|(name, _)| self.parameters().all(|own| own.name != name)) {
            let known: Vec<_> = self.parameters().map(|own| own.name).collect();
            return Err(Error::usage(format!(
                "`{}` has no parameter `{name}`; it has {}",
                self.name,
                known.join(", ")
            )));
        }
        let value = |Parameter { name, default, meaning }| {
            let value = match (given.iter().rfind(|(own, _)| own == name), default) {
                (Some((_, text)), Some(Value::Number(_))) => text
                    .trim()
                    .parse::<u32>()
                    .map_err(|_| Error::usage(format!("{name} must be a whole number")))?
                    .into(),
                (Some((_, text)), _) => text.trim().into(),
                (None, default) => default
                    .ok_or_else(|| Error::usage(format!("`{}` needs --param {name}=VALUE: {meaning}", self.name)))?,
            };
            Ok((name.to_owned(), value))
        };
        Query::new(self.text, self.parameters().map(value).collect::<Result<Map<_, _>>>()?)
    }
}
