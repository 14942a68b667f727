//! Each rule of change impact, and where it stops.

use serde_json::{Value, json};

use crate::fixture::*;
use crate::harness::*;

fn impact(pmi: &[String], xml: &str, args: &[&str]) -> Value {
    let scratch = Scratch::with("m.stp", part(&pmi.concat()))
        .and("m.knowledge.xml", if xml.is_empty() { index(&[]) } else { xml.into() });
    scratch.run(&[&["impact", "m.stp", "--format", "json"], args].concat()).exits(0).json()
}

/// Each affected item's STEP id and depth.
fn depths(impact: &Value) -> Vec<(u64, u64)> {
    list(&impact["affected"])
        .iter()
        .map(|item| (item["step_id"].as_u64().unwrap(), item["depth"].as_u64().unwrap()))
        .collect()
}

/// A hole with datum A on it. T400 cites A and controls the top, which is datum B. T420 cites B.
fn chain() -> Vec<String> {
    vec![
        diameter(300, 205, 10.0),
        datum(310, "A", 102),
        datum(320, "B", 101),
        tolerance(400, "PERPENDICULARITY", 201, "#314"),
        tolerance(410, "FLATNESS", 201, ""),
        tolerance(420, "POSITION", 204, "#324"),
        diameter(430, 204, 10.0),
    ]
}

#[test]
fn a_change_follows_the_datum_chain_and_no_further() {
    let result = impact(&chain(), "", &["#300"]);
    assert_eq!(depths(&result), [(102, 1), (103, 1), (310, 2), (400, 3), (320, 4), (420, 5)]);
    let path = &result["affected"][5]["path"];
    assert_eq!(
        (column(path, "step_id"), column(path, "rule")),
        (json!([300, 102, 310, 400, 320, 420]), json!([null, 1, 2, 3, 4, 3]))
    );
    assert_eq!(result["caveats"], json!([]));
}

#[test]
fn depth_cuts_the_chain_and_says_so() {
    let result = impact(&chain(), "", &["#300", "--depth", "2"]);
    assert_eq!((depths(&result).len(), &result["caveats"]), (3, &json!(["The depth limit hides 3 affected items."])));
}

#[test]
fn a_changed_datum_reaches_its_tolerances_in_one_step() {
    assert_eq!(depths(&impact(&chain(), "", &["datum b"])), [(101, 1), (420, 1), (400, 2), (410, 2)]);
}

#[test]
fn pmi_on_an_edge_a_vertex_or_an_axis_of_a_changed_face_is_affected() {
    let axis =
        "#340=CENTRE_OF_SYMMETRY('','',#5,.F.);#341=SHAPE_ASPECT_DERIVING_RELATIONSHIP('','',#340,#204);".to_owned();
    let pmi = [
        aspect(300, "#53"),
        aspect(301, "#47"),
        aspect(302, "#52"),
        axis,
        diameter(400, 300, 10.0),
        diameter(410, 301, 10.0),
        diameter(420, 302, 10.0),
        diameter(430, 340, 10.0),
    ];
    assert_eq!(depths(&impact(&pmi, "", &["#104"])), [(430, 1), (400, 1), (410, 1)]);
}

#[test]
fn all_rows_of_a_composite_frame_go_together() {
    let rows = "#500=GEOMETRIC_TOLERANCE_RELATIONSHIP('Composite','',#400,#410);#501=GEOMETRIC_TOLERANCE_RELATIONSHIP('composite','',#410,#420);";
    let pmi = [
        datum(310, "A", 101),
        tolerance(400, "POSITION", 204, "#314"),
        tolerance(410, "POSITION", 204, ""),
        tolerance(420, "POSITION", 204, ""),
        rows.into(),
    ];
    assert_eq!(depths(&impact(&pmi, "", &["Top"])), [(310, 1), (400, 2), (410, 3), (420, 3)]);
}

#[test]
fn knowledge_carries_a_change_to_what_it_is_about() {
    let xml = index(&[
        ("#430", &says("Decision", "Same drill.<DEPENDS_ON ITEM='#300'/>")),
        ("#52", &says("Intent", "Sharp.")),
    ]);
    let result = impact(&[diameter(300, 205, 10.0), diameter(430, 204, 10.0)], &xml, &["#300"]);
    assert_eq!(depths(&result), [(102, 1), (103, 1), (430, 1), (52, 2)]);
    let said = &result["affected"][2]["knowledge"][0];
    assert_eq!((&said["type"], &said["text"]), (&json!("decision"), &json!("Same drill.")));
}

#[test]
fn neighbours_are_weak_and_lead_nowhere() {
    let pmi = [datum(310, "A", 100), tolerance(400, "PARALLELISM", 201, "#314")];
    assert_eq!(depths(&impact(&pmi, "", &["#104"])), []);
    let result = impact(&pmi, "", &["#104", "--adjacent"]);
    assert_eq!((depths(&result), column(&result["affected"], "weak")), (vec![(100, 1), (310, 2)], json!([true, true])));
}

#[test]
fn a_tolerance_on_the_whole_part_is_listed_once_apart() {
    let result = impact(
        &[diameter(300, 205, 10.0), datum(310, "A", 102), tolerance(400, "SURFACE_PROFILE", 5, "#314")],
        "",
        &["#300"],
    );
    assert_eq!((depths(&result).len(), column(&result["whole_part"], "step_id")), (3, json!([400])));
}

#[test]
fn what_the_file_cannot_tell_is_said() {
    let pmi = [callout(300, "fcf", 204, false), "#310=FLATNESS_TOLERANCE('Loose','',$,$);".into()];
    let caveats = impact(&pmi, &index(&[("Nothing", "")]), &["#104", "--set", "3"])["caveats"].to_string();
    for words in ["may be affected too: Loose #310", "cannot be followed: fcf #300", "fits no item", "was not tested"] {
        assert!(caveats.contains(words), "{caveats}");
    }
}

#[test]
fn a_proposed_value_is_tested_against_each_option() {
    let options = says("Option", "Hole diameter > 8mm")
        + &says("Option", "Ream it.")
        + "<KNOWLEDGE_ITEM TYPE='option' MAX='0.5' UNIT='in'>Stock drills</KNOWLEDGE_ITEM>";
    let scratch =
        Scratch::with("m.stp", part(&diameter(300, 205, 10.0))).and("m.knowledge.xml", index(&[("#300", &options)]));
    let set = |value| scratch.run(&["impact", "m.stp", "#300", "--set", value]);
    set("12.7").exits(0).prints("Option not checked: “Ream it.”");
    set("8").exits(1).prints("OPTION BROKEN: “Hole diameter > 8mm” (8 mm, but it must be > 8 mm)");
    set("0.51in").exits(1).prints("OPTION BROKEN: “Stock drills”");
    set("large").exits(2).says("`large` is not a value");
    set("10deg").exits(2).says("cannot be set to a value in deg");
}

#[test]
fn an_unknown_or_ambiguous_item_lists_the_candidates() {
    let scratch = Scratch::with("m.stp", part(&(callout(300, "note", 200, false) + &callout(310, "note", 201, false))));
    scratch.run(&["impact", "m.stp", "Botom"]).exits(2).says("no item is named “Botom”").says("Bottom #100  plane");
    scratch.run(&["impact", "m.stp", "NOTE"]).exits(2).says("fits 2 items").says("note #300").says("note #310");
}

#[test]
fn the_table_is_a_tree_with_reasons_and_knowledge() {
    let run = Scratch::new().run(&["impact", SAMPLE, "Seat diameter"]).exits(0);
    run.prints("│  · intent: Holds the outer ring")
        .prints("\n│  ├─ Datum B #")
        .prints("⌖ ⌀0.2Ⓜ | C | B  (rule 3: references datum B)");
}
