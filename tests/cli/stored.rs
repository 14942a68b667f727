//! What users stored with a release opens whole in every later one.
//!
//! `tests/stored/1` has a file of each format at version 1, as stepgraph wrote it. These files never change.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::harness::*;

pub fn version_1() -> Scratch {
    let scratch = Scratch::new();
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/1")).unwrap().flatten() {
        scratch.write(file.file_name().to_str().unwrap(), std::fs::read(file.path()).unwrap());
    }
    scratch
}

pub fn unpacked(scratch: &Scratch, name: &str) -> String {
    std::io::read_to_string(flate2::read::GzDecoder::new(std::fs::File::open(scratch.path(name)).unwrap())).unwrap()
}

/// The index has anchors, marks, ranges, documents and dependencies, and the part has stamps.
#[test]
fn an_index_and_stamps_give_all_that_they_gave() {
    let scratch = version_1();
    let then =
        Graph { json: serde_json::from_str(&unpacked(&scratch, "graph.json.gz")).unwrap(), warnings: String::new() };
    let now = scratch.graph("housing.stp.gz");
    for node in list(&then.json["nodes"]) {
        let is_stored = node["labels"][0].as_str().unwrap().starts_with("Knowledge");
        for (key, value) in node["properties"].as_object().unwrap() {
            // What is computed may be corrected, but it keeps its key.
            let own = &now.node(local(&node["id"]))[key];
            assert!(if is_stored || key == "stamp" { own == value } else { !own.is_null() }, "{} {key}", node["id"]);
        }
    }
    let ends = |own: &Value| json!([own["type"], own["from"], own["to"]]);
    let links: Vec<_> = list(&now.json["relationships"]).iter().map(ends).collect();
    list(&then.json["relationships"]).iter().for_each(|own| assert!(links.contains(&ends(own)), "{own}"));
    scratch
        .run(&["impact", "housing.stp.gz", then.node("edge-27")["stamp"].as_str().unwrap()])
        .exits(0)
        .prints("has no name");
}

#[test]
fn anchors_still_find_their_items_in_another_export() {
    let scratch = version_1();
    let renumbered = unpacked(&scratch, "housing.stp.gz").replace('#', "#10").replace("sg1:", "was:");
    scratch.write("other.stp", renumbered);
    let graph = Graph::of(scratch.run(&["export", "other.stp", "--as", "json", "-k", "housing.knowledge.xml"]));
    let statuses = |graph: &Graph| Vec::from_iter(graph.nodes("Knowledge").iter().map(|own| own["status"].clone()));
    assert_eq!(statuses(&graph), statuses(&scratch.graph("housing.stp.gz")));
}

#[test]
fn a_spreadsheet_imports() {
    let scratch = version_1();
    scratch.run(&["annotate", "housing.stp.gz", "-k", "new.xml", "--import", "housing.csv"]).exits(0);
    let texts = |index| {
        let graph = Graph::of(scratch.run(&["export", "housing.stp.gz", "--as", "json", "-k", index]));
        BTreeSet::from_iter(graph.nodes("KnowledgeItem").iter().map(|own| format!("{} {}", own["type"], own["text"])))
    };
    assert_eq!(texts("new.xml"), texts("housing.knowledge.xml"));
}

#[test]
fn constraints_hold() {
    let run = version_1().run(&["mates", "spindle.stp.gz", "--check", "--format", "json"]).exits(0);
    assert_eq!(column(&run.json()["constraints"], "status"), json!(vec!["met"; 5]));
}

#[test]
fn rules_adapt() {
    let scratch = version_1();
    for (rule, file) in [("colour.rule", "sketch-creo.stp"), ("volumes.rule", "ring.inp")] {
        let file = format!("{}/samples/adapt/{file}", env!("CARGO_MANIFEST_DIR"));
        scratch.run(&["adapt", &file, "--rule", rule, "-o", "out"]).exits(0);
        assert!(scratch.read("out") != std::fs::read_to_string(file).unwrap());
    }
}

#[test]
#[cfg(all(feature = "cypher", feature = "neo4j", feature = "view"))]
fn every_command_flag_and_column_is_still_there() {
    let scratch = version_1();
    for (command, flags) in scratch.read("flags.txt").lines().map(|line| line.split_once(':').unwrap()) {
        let help = scratch.run(&[command, "--help"]).exits(0).out;
        let words: Vec<_> = help.split(|c: char| !c.is_alphanumeric() && c != '-').collect();
        flags.split_whitespace().for_each(|flag| assert!(words.contains(&flag), "{command} {flag}"));
    }
    scratch.run(&["build", "housing.stp.gz", "-o", "out"]).exits(0);
    for (file, header) in scratch.read("columns.txt").lines().map(|line| line.split_once(':').unwrap()) {
        assert!(scratch.read(&format!("out/{file}")).starts_with(header), "{file}");
    }
}
