//! Fusing the knowledge index with the model.

use serde_json::json;

use crate::fixture::*;
use crate::harness::*;

fn fused(more: &str, xml: &str) -> Graph {
    Scratch::with("m.stp", part(more)).and("m.knowledge.xml", xml).graph("m.stp")
}

#[test]
fn the_sample_has_all_four_types_and_all_five_carriers() {
    let graph = Scratch::new().graph(SAMPLE);
    assert!(["Intent", "Justification", "Decision", "Option"].iter().all(|label| !graph.nodes(label).is_empty()));
    let carriers: std::collections::BTreeSet<_> =
        graph.nodes("KnowledgeItem").iter().map(|item| item["carrier"].to_string()).collect();
    assert_eq!(carriers.len(), 5);
    assert!(graph.nodes("Knowledge").iter().all(|entry| entry["status"] == "current"));
    assert!(graph.nodes("Document").iter().all(|document| document["exists"] == true));
}

#[test]
fn items_are_found_as_an_engineer_names_them() {
    let pmi = datum(300, "B", 104) + &callout(310, "Simple Datum.2", 301, true);
    let names = [" simple  DATUM.2 ", "datum b", "#300", "#310", "m/pmi-300", "Top", "Face #104", "plate-1"];
    let graph = fused(&pmi, &index(&names.map(|name| (name, ""))));
    let items: Vec<_> = graph.relationships("INTERPRETED_BY").iter().map(|link| local(&link["from"])).collect();
    assert_eq!(items, ["pmi-300", "pmi-300", "pmi-300", "pmi-300", "pmi-300", "face-101", "face-104", "part-4"]);
}

#[test]
fn an_entry_that_fits_nothing_or_several_stays_unresolved() {
    let pmi = [
        diameter(300, 205, 10.0),
        callout(310, "Size.1", 300, true),
        diameter(320, 204, 10.0),
        callout(330, "Size.1", 320, true),
    ];
    let intent = says("Intent", "kept");
    let graph = fused(
        &pmi.concat(),
        &index(&[("Botom", &intent), ("Size.1", &intent), ("#20", &intent), ("Edge #100", &intent)]),
    );
    assert!(
        graph.nodes("Knowledge").iter().all(|entry| entry["status"] == "unresolved")
            && graph.nodes("Intent").len() == 4
    );
    assert!(graph.relationships("INTERPRETED_BY").is_empty());
    for warning in [
        "m.knowledge.xml:2: knowledge is unresolved",
        "the nearest are Bottom #100",
        "Size.1 #300, Size.1 #320",
        "#20 is a CARTESIAN_POINT",
    ] {
        assert!(graph.warnings.contains(warning), "{}", graph.warnings);
    }
}

#[test]
fn the_item_type_settles_a_shared_name_and_guards_a_number() {
    let pmi = diameter(300, 205, 10.0) + &callout(310, "Top", 300, true);
    let typed = |item: &str, kind: &str| index(&[(&format!("{item}\" ANNOTATED_MODEL_ITEM_TYPE=\"{kind}"), "")]);
    assert_eq!(fused(&pmi, &typed("Top", "Dimensions")).targets("pmi-300", "INTERPRETED_BY"), ["knowledge-1"]);
    assert_eq!(fused(&pmi, &typed("Top", "face")).targets("face-101", "INTERPRETED_BY"), ["knowledge-1"]);
    assert_eq!(fused(&pmi, &typed("#101", "Dimensions")).node("knowledge-1")["status"], "unresolved");
}

#[test]
fn numbers_from_another_file_are_warned_of() {
    let made_for = |file: &str, item| {
        fused("", &index(&[(item, "")]).replacen("FILE>", &format!("FILE MODEL_PATH='{file}'>"), 1)).warnings
    };
    assert!(made_for("gearbox.stp", "#101").contains("was written for gearbox.stp"));
    assert_eq!(made_for("gearbox.stp", "Top") + &made_for("C:\\x\\M.STP", "#101"), "");
}

#[test]
fn documents_are_looked_for_only_below_the_index() {
    let cite = |path: &str| format!("<DOCUMENT PATH='{path}'/>");
    let documents = ["docs\\plot.png", "gone.pdf", "../outside.txt", "https://example.com/a"].map(cite).concat();
    let scratch = Scratch::with("in/m.stp", part("")).and("in/docs/plot.png", "").and("outside.txt", "");
    scratch.write("in/M.Knowledge.XML", index(&[("Top", &says("Justification", &documents))]));
    let exists = |graph: Graph| {
        graph.nodes("Document").iter().map(|document| document["exists"].clone()).collect::<serde_json::Value>()
    };
    assert_eq!(scratch.graph("in/m.stp").node("knowledge-1-1")["carrier"], "pictorial");
    assert_eq!(exists(scratch.graph("in/m.stp")), json!([true, false, null, null]));
    assert_eq!(
        exists(Graph::of(scratch.run(&["export", "in/m.stp", "--as", "json", "--allow-folder", "."]))),
        json!([true, false, true, null])
    );
}

#[test]
fn external_entities_are_never_fetched() {
    let xml = "<!DOCTYPE k [<!ENTITY s SYSTEM 'secret.txt'>]>".to_owned() + &index(&[("Top", &says("Intent", "&s;"))]);
    let scratch = Scratch::with("m.stp", part("")).and("secret.txt", "hidden").and("k.xml", xml);
    let run = scratch.run(&["export", "m.stp", "-k", "k.xml", "--as", "json"]).exits(2).says("`&s;` is not expanded");
    assert!(!(run.out + &run.err).contains("hidden"));
}
