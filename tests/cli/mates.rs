//! `mates`, impact across parts, and the constraint file.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::fixture::*;
use crate::harness::*;
use crate::solids::{Plate, renumbered, stack};

pub const AS1: [&str; 2] = ["wild/caxif_as1-oc-214.stp", "wild/caxif_as1_pe_203.stp"];

fn mates(step: impl AsRef<[u8]>, options: &[&str]) -> Value {
    Scratch::with("m.stp", step).run(&[&["mates", "m.stp", "--format", "json"], options].concat()).exits(0).json()["mates"].take()
}

pub fn spindle_text() -> String {
    std::fs::read_to_string(spindle("spindle.stp")).unwrap()
}

#[test]
fn planes_touch_only_where_they_really_overlap() {
    let (base, block) = (Plate::new([100.0, 60.0, 10.0], &[[50.0, 30.0, 20.0]]), Plate::new([10.0, 10.0, 5.0], &[]));
    let count = |block: &Plate, at, options: &[&str]| {
        list(&mates(stack(&[("base", &base, [0.0; 3]), ("block", block, at)], ""), options)).len()
    };
    let (over_the_hole, at_the_edge, on_the_corner) = ([45.0, 25.0, 10.0], [100.0, 0.0, 10.0], [99.9, 59.9, 10.0]);
    let places = [
        ([0.0, 0.0, 10.0], 1),
        (over_the_hole, 0),
        ([49.0, 29.0, 10.0], 1),
        (at_the_edge, 0),
        (on_the_corner, 1),
        ([100.0, 0.0, 0.0], 1),
    ];
    for (at, expected) in places {
        assert_eq!(count(&block, at, &[]), expected, "{at:?}");
        assert_eq!(count(&Plate { unit: 25.4, ..block.clone() }, at, &[]), expected, "{at:?} in inches");
    }
    assert_eq!(
        [count(&block, [0.0, 0.0, 10.05], &[]), count(&block, [0.0, 0.0, 10.05], &["--tolerance", "0.003in"])],
        [0, 1]
    );
    // Its box overlaps the base, but it does not.
    assert_eq!(count(&Plate { turn: 0.785, ..block }, [106.0, 58.0, 10.0], &[]), 0);
}

#[test]
fn round_faces_mate_only_where_they_engage() {
    let found = mates(spindle_text(), &[]);
    assert_eq!(column(&found, "kind"), json!(["touch", "touch", "concentric", "concentric"]));
    assert_eq!(column(&found, "clearance_mm"), json!([null, null, 0.1, 0.4]));
    assert_eq!([&found[2]["a"]["occurrence"], &found[2]["b"]["occurrence"]], ["spindle/rotor", "spindle/body"]);
    assert_eq!(list(&mates(spindle_text(), &["--clearance", "0.2"])).len(), 3);
    for washer in ["(10.,0.,34.5)", "(10.1,0.,23.)"] {
        assert_eq!(list(&mates(spindle_text().replace("(10.,0.,22.)", washer), &[])).len(), 2);
    }
}

#[test]
fn a_change_reaches_the_mating_part_and_stops_there() {
    let found = Scratch::new().run(&["impact", &spindle("spindle.stp"), "Bore", "--format", "json"]).exits(0).json();
    let texts = ["cylinder R10 mm", "⌀20.1 +0.03/−0", "part SP-BODY", "⌀20 +0/−0.02"];
    assert_eq!(
        BTreeSet::from_iter(list(&found["affected"]).iter().map(|own| own["text"].as_str().unwrap())),
        texts.into()
    );
    assert_eq!(found["affected"][0]["path"][1]["rule"], 6);

    let graph = Graph::of(Scratch::new().run(&["export", &spindle("spindle.stp"), "--mates", "--as", "json"]));
    let properties =
        json!({"kind": "concentric", "occurrences": ["spindle/rotor", "spindle/body"], "clearance_mm": 0.1});
    assert!(graph.relationships("MATES_WITH").iter().any(|own| own["properties"] == properties));
    #[cfg(feature = "cypher")]
    for (query, parameter) in [("mates", "part=rotor"), ("impact", "item=Bore")] {
        Scratch::new()
            .run(&["query", query, &spindle("spindle.stp"), "--mates", "-p", parameter])
            .exits(0)
            .prints("⌀20 +0/−0.02");
    }
}

#[test]
fn pmi_can_be_on_one_use_of_a_part() {
    let plate = Plate::new([10.0; 3], &[]);
    let face = Graph::of_text(stack(&[("a", &plate, [0.0; 3])], "")).nodes("Face")[0]["step_id"].clone();
    let pmi = format!(
        "#500=SHAPE_ASPECT('','',#10005,.T.);#501=GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#500,#10006,#{face});
         #502=COMPONENT_PATH_SHAPE_ASPECT('','',#5,.T.,#600,#500);{}{}{}",
        crate::solids::placed(600, "second", [0, 10_000], [20.0, 0.0, 0.0]),
        tolerance(510, "FLATNESS", 502, ""),
        tolerance(520, "SURFACE_PROFILE", 101, "")
    );
    let graph = Graph::of_text(stack(&[("a", &plate, [0.0; 3])], &pmi));
    assert_eq!(
        [graph.targets("pmi-510", "IN_OCCURRENCE"), graph.targets("pmi-520", "IN_OCCURRENCE")],
        [["occurrence-600"], ["occurrence-100"]]
    );
    assert_eq!(
        [graph.targets("pmi-510", "ASSOCIATED_TO"), graph.targets("pmi-520", "ASSOCIATED_TO")],
        [[&*format!("face-{face}")], ["part-10004"]]
    );
}

#[test]
fn saved_constraints_survive_renumbering_and_revisions() {
    let scratch = Scratch::with("m.stp", spindle_text());
    scratch.run(&["mates", "m.stp", "--save"]).exits(0).says("Saved 4 constraints");
    let own = "\n# Mine.\n[[constraint]]\nkind = \"distance\"\ndistance = \"0 in\"\nwhy = \"kept\"\n\
               a = { occurrence = \"Rotor\", item = \"bore\" }\nb = { occurrence = \"body\", item = \"Journal\" }\n";
    scratch.write("m.constraints.toml", scratch.read("m.constraints.toml") + own);
    scratch.run(&["mates", "m.stp", "--save"]).exits(0).says("5 constraints").says("0 new");
    assert!(
        scratch
            .read("m.constraints.toml")
            .contains("# Mine.\n[[constraint]]\nkind = \"distance\"\ndistance = \"0 in\"\nwhy = \"kept\"")
    );

    scratch
        .run(&[
            "reimport",
            "m.stp",
            "--no-knowledge",
            "--replace",
            &format!("body={}", spindle("body-c.stp")),
            "-o",
            "n.stp",
        ])
        .exits(0);
    scratch.run(&["mates", "n.stp", "--check"]).exits(0).prints("5 of 5");
    scratch.write("o.stp", renumbered(scratch.read("n.stp").as_bytes()));
    scratch.run(&["mates", "o.stp", "--check", "n.constraints.toml"]).exits(0).prints("5 of 5");
    scratch
        .run(&["mates", "o.stp", "--check", "m.constraints.toml"])
        .exits(1)
        .prints("LOST: touch")
        .prints("was in another");
    scratch.run(&["mates", "o.stp", "--save", "--from", "m.stp"]).exits(0);
    scratch.run(&["mates", "o.stp", "--check"]).exits(0).prints("5 of 5");
}

#[test]
fn a_wrong_constraint_file_is_refused_with_its_line() {
    let ends = "a = { occurrence = \"rotor\", item = \"Bore\" }\nb = { occurrence = \"body\", item = \"Journal\" }";
    let wrong = [
        ("format_version = 2".to_owned(), "c.toml:1: `format_version` is of a newer"),
        (format!("\n[[constraint]]\nkind = \"glue\"\n{ends}"), "c.toml:2: `kind` must be"),
        (format!("[[constraint]]\nkind = \"distance\"\ndistance = \"3 deg\"\n{ends}"), "must be a length"),
        (format!("[[constraints]]\nkind = \"touch\"\n{ends}"), "`constraints` is not known"),
        ("[[constraint]]\nkind = touch".into(), "c.toml:2:"),
    ];
    for (text, message) in wrong {
        Scratch::with("c.toml", text)
            .run(&["mates", &spindle("spindle.stp"), "--check", "c.toml"])
            .exits(2)
            .says(message);
    }
}

#[test]
#[ignore = "needs the corpus and Open CASCADE"]
fn the_parts_that_mate_are_those_that_open_cascade_finds_touching() {
    for (file, parts) in [(AS1[0], 18), (AS1[1], 18), ("wild/caxif_dm1-id-214.stp", 7)] {
        let (scratch, file) = (Scratch::new(), corpus(file));
        let found = scratch.run(&["mates", &file, "--format", "json"]).exits(0).json();
        let pairs: BTreeSet<_> = list(&found["mates"])
            .iter()
            .map(|own| BTreeSet::from(["a", "b"].map(|end| own[end]["occurrence"].as_str().unwrap())))
            .collect();
        let degrees = |pairs: Vec<Vec<String>>| {
            let degree = |own: &String| pairs.iter().flatten().filter(|other| *other == own).count();
            let mut all: Vec<_> = pairs.iter().map(|pair| BTreeSet::from_iter(pair.iter().map(degree))).collect();
            all.sort();
            all
        };
        let theirs = scratch.solids(&[&file, "--touching"]);
        let theirs =
            list(&theirs["touching"]).iter().map(|pair| list(pair).iter().map(Value::to_string).collect()).collect();
        assert_eq!(pairs.iter().flatten().collect::<BTreeSet<_>>().len(), parts);
        assert_eq!(
            degrees(pairs.iter().map(|pair| pair.iter().map(ToString::to_string).collect()).collect()),
            degrees(theirs)
        );
    }
}

#[test]
#[ignore = "needs the corpus"]
fn a_plates_hole_reaches_its_bolt() {
    for file in AS1.map(corpus) {
        let found = Scratch::new().run(&["mates", &file, "--format", "json"]).json();
        let is_hole = |own: &&Value| {
            own["kind"] == "concentric" && own["a"]["part"].as_str().unwrap().eq_ignore_ascii_case("plate")
        };
        let hole = format!("#{}", list(&found["mates"]).iter().find(is_hole).unwrap()["a"]["step_ids"][0]);
        assert!(
            Scratch::new()
                .run(&["impact", &file, &hole])
                .exits(0)
                .out
                .to_lowercase()
                .contains("rule 6: bolt is concentric")
        );
    }
}

#[test]
fn an_empty_constraint_file_is_not_taken_for_a_sound_one() {
    let (scratch, body) = (Scratch::with("none.toml", ""), format!("body={}", spindle("body-b.stp")));
    scratch.run(&["mates", &spindle("spindle.stp"), "--check", "none.toml"]).exits(2).says("has no constraints");
    let args = ["reimport", &spindle("spindle.stp"), "--replace", &body, "--constraints", "none.toml", "-o", "out.stp"];
    scratch.run(&args).exits(2).says("has no constraints");
}
