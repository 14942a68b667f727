//! Occurrences and their placements.

use serde_json::{Value, json};

use crate::fixture::*;
use crate::harness::*;

/// An assembly in inches, with a placement at x = 2 in that is turned a quarter about z.
fn assembly(items: &str, records: &str) -> Graph {
    let placement =
        "#320=AXIS2_PLACEMENT_3D('',#321,#21,#322);#321=CARTESIAN_POINT('',(2.,0.,0.));#322=DIRECTION('',(0.,1.,0.));";
    let graph = Graph::of_text(part(&(product(300, "Frame", items, 18) + placement + records)));
    assert_eq!(graph.warnings, "");
    graph
}

const USAGE: &str =
    "#330=NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','Left','',#304,#4,$);#331=PRODUCT_DEFINITION_SHAPE('','',#330);";

/// Maps the plate's #25, at z = 10 mm, onto the placement.
const MAPPED: &str = "#340=MAPPED_ITEM('',#341,#320);#341=REPRESENTATION_MAP(#25,#6);";

fn related(shapes: &str, items: &str) -> String {
    format!(
        "#332=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#333,#331);#334=ITEM_DEFINED_TRANSFORMATION('','',{items});
         #333=(REPRESENTATION_RELATIONSHIP('','',{shapes})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#334)SHAPE_REPRESENTATION_RELATIONSHIP());"
    )
}

#[test]
fn every_way_to_place_a_part_gives_one_occurrence_and_the_same_transform() {
    let expected: Value = json!([0.0, -1.0, 0.0, 50.8, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, -10.0, 0.0, 0.0, 0.0, 1.0]);
    for (items, records) in [
        ("#320", USAGE.to_owned() + &related("#6,#306", "#25,#320")),
        ("#320", USAGE.to_owned() + &related("#306,#6", "#320,#25")),
        ("#320", USAGE.to_owned() + &related("#6,#306", "#320,#25")),
        ("#340", USAGE.to_owned() + MAPPED),
        ("#340", USAGE.to_owned() + MAPPED + &related("#6,#306", "#25,#320")),
        ("#340", MAPPED.to_owned()),
    ] {
        let graph = assembly(items, &records);
        let transforms: Vec<_> = graph.nodes("Occurrence").iter().map(|occurrence| &occurrence["transform"]).collect();
        assert_eq!(transforms, [&expected], "{records}");
        assert_eq!(graph.relationships("INSTANCE_OF")[0]["to"], "m/part-4");
        assert!(graph.targets("part-304", "HAS_SHELL").is_empty());
    }
}

#[test]
fn an_occurrence_with_no_placement_has_no_transform() {
    assert_eq!(assembly("#320", USAGE).node("occurrence-330").get("transform"), None);
}

#[test]
fn info_shows_the_product_tree() {
    let second = "#350=NEXT_ASSEMBLY_USAGE_OCCURRENCE('2','Right','',#304,#4,$);";
    let scratch = Scratch::with("m.stp", part(&(product(300, "Frame", "", 18) + USAGE + second)));
    scratch
        .run(&["info", "m.stp"])
        .exits(0)
        .prints("AP242 edition 1")
        .prints("Frame  Frame-1  #304\n└─ Plate  ×2  Plate-1  #4  5 faces");
    assert_eq!(scratch.run(&["info", "m.stp", "--format", "json"]).json()["counts"]["Occurrence"], 2);
}
