//! `stepgraph push`

use std::path::PathBuf;
use std::time::Duration;

use serde_json::json;

use super::Status;
use super::console::Console;
use super::reading::{Extras, Reading};
use super::server::Connection;
use super::table::Output;
use crate::diagnostic::{ErrorKind, Place, Warning};
use crate::number::counted;

/// Write the network to Neo4j
///
/// Each model is written whole or not at all. Pushing the same again changes nothing, and other models and
/// your own nodes are never touched. Several processes can push different files at once.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  NEO4J_PASSWORD=… stepgraph push parts/ --neo4j bolt://localhost:7687")]
pub(super) struct Args {
    /// STEP files, folders to search, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,

    /// Replace a model that the server has from another file or other knowledge
    #[arg(long)]
    replace: bool,

    /// How long to wait for any one answer from the server
    #[arg(long, value_name = "SECONDS", default_value = "300", value_parser = super::query::seconds)]
    timeout: Duration,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    connection: Connection,

    #[command(flatten)]
    reading: Reading,

    #[command(flatten)]
    extras: Extras,
}

impl Args {
    pub fn run(self, console: &mut Console) -> crate::diagnostic::Result<Status> {
        let server = self.connection.connect(self.timeout)?;
        server.prepare()?;
        let (mut rows, mut status) = (Vec::new(), Status::Done);
        let tally = self.reading.with(self.extras).each(console, &self.inputs, |console, network| {
            let progress = |written, total| console.status(&format!("{}: {written} of {total} rows", network.name));
            match server.push(network, self.replace, progress) {
                Ok(pushed) => {
                    let lost = format!(
                        "{} of your own went with nodes that the new version lacks",
                        counted(pushed.lost_relationships, "relationship")
                    );
                    let warning = (pushed.lost_relationships > 0)
                        .then(|| Warning::new("lost-relationships", Place::file(&network.name), lost));
                    console.warn(warning.as_slice());
                    rows.push(vec![
                        json!(network.name),
                        json!(pushed.outcome),
                        json!(network.node_count()),
                        json!(network.relationship_count()),
                    ]);
                }
                Err(refusal) if refusal.kind() == ErrorKind::Usage => {
                    console.error(&refusal);
                    status = Status::Failed;
                }
                Err(error) => {
                    return Err(error.with([format!(
                        "`{}` is on the server whole or not at all. Push again to go on.",
                        network.name
                    )]));
                }
            }
            Ok(())
        });
        if !rows.is_empty() {
            self.output.rows(console, "models", &["model", "outcome", "nodes", "relationships"], rows)?;
            console.flush()?;
        }
        Ok(tally?.status().max(status))
    }
}
