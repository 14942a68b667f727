//! Shells, faces and edges of every kind.

use serde_json::json;

use crate::fixture::*;
use crate::harness::*;

fn with_items(items: &str, records: &str) -> Graph {
    let graph = Graph::of_text(part(records).replace("(#8),#12)", &format!("(#8,{items}),#12)")));
    assert_eq!(graph.warnings, "");
    graph
}

#[test]
fn shared_edges_are_merged_and_measured() {
    let graph = Graph::of_text(part(""));
    assert_eq!([graph.nodes("Edge").len(), graph.relationships("BOUNDED_BY").len()], [4, 8]);
    let length = |key| graph.node(key)["length_mm"].as_f64().unwrap() / std::f64::consts::PI;
    assert!((length("edge-50") - 5.0).abs() < 1e-9 && (length("edge-53") - 10.0).abs() < 1e-9);
    assert_eq!(
        (&graph.node("edge-52")["curve"], &graph.node("face-102")["surface"]),
        (&json!("line"), &json!("cylinder"))
    );
}

#[test]
fn an_arc_is_measured_the_way_that_it_runs() {
    let records = "#300=CARTESIAN_POINT('',(0.,5.,0.));#301=VERTEX_POINT('',#300);#302=TRIMMED_CURVE('',#34,(),(),.F.,.UNSPECIFIED.);
        #310=EDGE_CURVE('',#44,#301,#34,.T.);#311=EDGE_CURVE('',#44,#301,#34,.F.);#312=EDGE_CURVE('',#44,#301,#302,.T.);";
    let graph = Graph::of_text(part(records));
    let quarters = |key| (graph.node(key)["length_mm"].as_f64().unwrap() / (2.5 * std::f64::consts::PI)).round();
    assert_eq!(["edge-310", "edge-311", "edge-312"].map(quarters), [1.0, 3.0, 3.0]);
}

#[test]
fn voids_open_and_faceted_shells_belong_to_their_part() {
    let graph = with_items(
        "#300,#310,#320",
        "#300=BREP_WITH_VOIDS('',#301,(#302));#301=CLOSED_SHELL('',());#302=ORIENTED_CLOSED_SHELL('',*,#303,.F.);#303=CLOSED_SHELL('',());
         #310=SHELL_BASED_SURFACE_MODEL('',(#311));#311=OPEN_SHELL('',(#312));#312=ORIENTED_FACE('',*,#101,.F.);
         #320=FACETED_BREP('',#321);#321=CLOSED_SHELL('',(#322));#322=FACE('',(#323));#323=FACE_BOUND('',#324,.T.);#324=POLY_LOOP('',(#40,#41,#42));",
    );
    let kinds: Vec<_> =
        graph.targets("part-4", "HAS_SHELL").into_iter().map(|shell| &graph.node(shell)["kind"]).collect();
    assert_eq!(kinds, ["closed", "closed", "void", "open", "faceted"]);
    assert_eq!(
        (graph.targets("shell-311", "HAS_FACE"), &graph.node("face-322")["surface"]),
        (vec!["face-101"], &json!("plane"))
    );
}

#[test]
fn a_tessellation_has_faces_unless_it_repeats_exact_ones() {
    let graph = with_items(
        "#300,#310",
        &("#300=TESSELLATED_SOLID('',(#301,#302,#303),$);#301=TRIANGULATED_FACE('',$,0,(),$,(),());#302=TRIANGULATED_FACE('',$,0,(),#32,(),());
           #303=TESSELLATED_CONNECTING_EDGE('',$,$,(),.F.,#301,#302,(),());
           #310=TESSELLATED_SOLID('',(#311),#8);#311=TRIANGULATED_FACE('',$,0,(),#100,(),());"
            .to_owned()
            + &aspect(400, "#311")
            + &tolerance(420, "FLATNESS", 400, "")),
    );
    assert_eq!([graph.nodes("Shell").len(), graph.nodes("Face").len()], [2, 7]);
    assert_eq!(["face-301", "face-302"].map(|face| &graph.node(face)["surface"]), ["tessellated", "cylinder"]);
    assert_eq!(graph.targets("face-302", "BOUNDED_BY"), ["edge-303"]);
    assert_eq!(graph.targets("pmi-420", "ASSOCIATED_TO"), ["face-100"]);
}

#[test]
fn geometry_outside_any_product_is_kept_and_reported() {
    let graph = Graph::of_text(
        part("").replace("#7=SHAPE_DEFINITION_REPRESENTATION(#5,#6);", "").replace("(#8),#12)", "(#8),#18)"),
    );
    assert!(graph.warnings.contains("no product's shape holds this face (5 such faces in all)"));
    assert_eq!(graph.node("face-104")["radius_mm"], 127.0);
}
