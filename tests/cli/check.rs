//! Each rule of `check`, on a part that breaks it and on the nearest that does not.

use serde_json::Value;

use crate::fixture::*;
use crate::harness::*;

fn findings(records: &str, xml: &str, args: &[&str]) -> (i32, Value) {
    let scratch = Scratch::with("m.stp", part(records)).and("there.pdf", "");
    if !xml.is_empty() {
        scratch.write("m.knowledge.xml", xml);
    }
    let run = scratch.run(&[&["check", "m.stp", "--format", "json"], args].concat());
    (run.code, run.json()["findings"].take())
}

fn fires(rule: &str, records: &str, xml: &str) -> bool {
    list(&findings(records, xml, &[]).1).iter().any(|finding| finding["rule"] == rule)
}

#[track_caller]
fn rule(name: &str, bad: &[&str], good: &[&str]) {
    assert!(fires(name, &bad.concat(), ""), "{name} should fire");
    assert!(!fires(name, &good.concat(), ""), "{name} should not fire");
}

#[track_caller]
fn knowledge_rule(name: &str, bad: &str, good: &str) {
    let fires = |entry: &str| {
        fires(
            name,
            &diameter(400, 205, 10.0),
            &format!("<KNOWLEDGE_INDEX_FILE><DESIGN_KNOWLEDGE {entry}</DESIGN_KNOWLEDGE></KNOWLEDGE_INDEX_FILE>"),
        )
    };
    assert_eq!((fires(bad), fires(good)), (true, false));
}

fn distance(id: u32, from: u32, to: u32, value: f64) -> String {
    dimension(id, &format!("DIMENSIONAL_LOCATION('linear distance','',#{from},#{to})"), value, 10)
}

#[test]
fn unlinked_pmi() {
    rule(
        "unlinked-pmi",
        &["#300=SHAPE_ASPECT('','',#5,.T.);", &diameter(400, 300, 10.0)],
        &[&diameter(400, 205, 10.0)],
    );
}

#[test]
fn half_a_link_is_unlinked_too() {
    rule(
        "unlinked-pmi",
        &["#300=SHAPE_ASPECT('','',#5,.T.);", &distance(400, 300, 201, 10.0)],
        &[&distance(400, 200, 201, 10.0)],
    );
}

#[test]
fn helper_only() {
    let on_helper = aspect(300, "#25") + &tolerance(400, "FLATNESS", 300, "");
    let pointing = callout(410, "Flat", 400, true) + "#412=DRAUGHTING_MODEL_ITEM_ASSOCIATION('','',#201,$,#410);";
    rule("helper-only", &[&on_helper], &[&on_helper, &pointing]);
}

#[test]
fn impossible_tolerance() {
    let size = diameter(400, 205, 10.0);
    rule("impossible-tolerance", &[&size, &deviations(400, 0.2, 0.2, 10)], &[&size, &deviations(400, 0.1, 0.2, 10)]);
    let zero = |parts| tolerance_with(400, "POSITION", 204, "", parts).replace("0.1", "0.");
    rule(
        "impossible-tolerance",
        &[&zero("")],
        &[&zero("GEOMETRIC_TOLERANCE_WITH_MODIFIERS((.MAXIMUM_MATERIAL_REQUIREMENT.))")],
    );
    let limits = |low: f64| {
        size.replace("(#403)", "(#403,#410,#411)")
            + &measure(410, "lower limit", low, 10)
            + &measure(411, "upper limit", low + 0.1, 10)
    };
    rule("impossible-tolerance", &[&limits(11.0)], &[&limits(10.02)]);
}

#[test]
fn no_value() {
    rule("no-value", &["#400=DIMENSIONAL_SIZE(#205,'diameter');"], &[&diameter(400, 205, 10.0)]);
    rule("no-value", &["#400=FLATNESS_TOLERANCE('','',$,#200);"], &[&tolerance(400, "FLATNESS", 200, "")]);
}

#[test]
fn not_on_faces() {
    rule("not-on-faces", &[&aspect(300, "#53"), &distance(400, 300, 201, 10.0)], &[&distance(400, 200, 201, 10.0)]);
    rule(
        "not-on-faces",
        &[&aspect(300, "#46"), &distance(400, 200, 300, 10.0)],
        &[&aspect(300, "#23"), &distance(400, 300, 201, 10.0)],
    );
    let rim = "#320=EDGE_CURVE('',#44,#44,#34,.T.);";
    rule(
        "not-on-faces",
        &[&aspect(300, "#53"), &diameter(400, 300, 10.0)],
        &[rim, &aspect(300, "#320"), &diameter(400, 300, 10.0)],
    );
}

#[test]
fn nominal_mismatch() {
    rule(
        "nominal-mismatch",
        &[&diameter(400, 205, 10.5)],
        &[&dimension(400, "DIMENSIONAL_SIZE(#205,'diameter')", 0.394, 13)],
    );
    rule("nominal-mismatch", &[&distance(400, 200, 201, 12.0)], &[&distance(400, 200, 201, 10.0)]);
    rule(
        "nominal-mismatch",
        &[&distance(400, 205, 204, 31.0)],
        &[&distance(400, 205, 204, 30.0), &distance(410, 205, 204, 20.0)],
    );
    rule("nominal-mismatch", &[&diameter(400, 200, 10.0)], &[&diameter(400, 204, 10.0)]);
    rule("nominal-mismatch", &[&distance(400, 200, 200, 10.0)], &[&distance(400, 204, 204, 10.0)]);
    let angle = |degrees| dimension(400, "ANGULAR_LOCATION('','',#200,#201,.EQUAL.)", degrees, 14);
    rule("nominal-mismatch", &[&angle(30.0)], &[&angle(180.0)]);
}

#[test]
fn off_nominal() {
    let band = deviations(400, -0.2, 0.0, 10);
    rule("off-nominal", &[&diameter(400, 205, 10.1), &band], &[&diameter(400, 205, 10.0), &band]);
}

#[test]
fn duplicate_requirement() {
    rule(
        "duplicate-requirement",
        &[&diameter(400, 205, 10.0), &diameter(410, 205, 10.0)],
        &[&diameter(400, 205, 10.0), &diameter(410, 204, 10.0)],
    );
}

#[test]
fn conflicting_requirements() {
    let sized = |upper| {
        diameter(400, 205, 10.0)
            + &deviations(400, 0.0, 0.1, 10)
            + &diameter(410, 205, 10.0)
            + &deviations(410, 0.0, upper, 10)
    };
    rule("conflicting-requirements", &[&sized(0.2)], &[&sized(0.1)]);
    let rows =
        tolerance(400, "SURFACE_PROFILE", 200, "") + &tolerance(410, "SURFACE_PROFILE", 200, "").replace("0.1", "0.05");
    rule(
        "conflicting-requirements",
        &[&rows],
        &[&rows, "#420=GEOMETRIC_TOLERANCE_RELATIONSHIP('composite','',#400,#410);"],
    );
}

#[test]
fn reversed_limits() {
    let size = diameter(400, 205, 10.0);
    rule("reversed-limits", &[&size, &deviations(400, 0.1, -0.1, 10)], &[&size, &deviations(400, -0.2, -0.1, 10)]);
}

#[test]
fn form_with_datums() {
    let a = datum(300, "A", 100);
    rule(
        "form-with-datums",
        &[&a, &tolerance(400, "FLATNESS", 201, "#304")],
        &[&a, &tolerance(400, "PARALLELISM", 201, "#304")],
    );
}

#[test]
fn missing_datums() {
    rule("missing-datums", &[&tolerance(400, "PARALLELISM", 201, "")], &[&tolerance(400, "POSITION", 204, "")]);
}

#[test]
fn undefined_datum() {
    let cites = tolerance(400, "PARALLELISM", 201, "#304");
    rule("undefined-datum", &[&cites], &[&cites, &datum(300, "A", 100)]);
    let bare = "#300=DATUM('','',#5,.F.,'A');#304=DATUM_REFERENCE_COMPARTMENT('','',#5,.F.,#300,$);";
    rule("undefined-datum", &[&cites, bare], &[bare]);
}

#[test]
fn duplicate_datum() {
    let a = datum(300, "A", 100);
    rule("duplicate-datum", &[&a, &datum(310, "A", 101)], &[&a, &datum(310, "A", 100)]);
    rule(
        "duplicate-datum",
        &[&a, &tolerance(400, "POSITION", 204, "#304,#304")],
        &[&a, &tolerance(400, "POSITION", 204, "#304")],
    );
}

#[test]
fn unused_datum() {
    rule(
        "unused-datum",
        &[&datum(300, "A", 100)],
        &[&datum(300, "A", 100), &tolerance(400, "PARALLELISM", 201, "#304")],
    );
}

#[test]
fn circular_datums() {
    let one_way = datum(300, "A", 100) + &datum(310, "B", 101) + &tolerance(400, "PARALLELISM", 201, "#304");
    rule("circular-datums", &[&one_way, &tolerance(410, "PARALLELISM", 200, "#314")], &[&one_way]);
}

#[test]
fn graphic_only() {
    rule(
        "graphic-only",
        &[&callout(410, "Size", 205, false)],
        &[&diameter(400, 205, 10.0), &callout(410, "Size", 400, true)],
    );
}

#[test]
fn count_mismatch() {
    let stated =
        "#300=PROPERTY_DEFINITION('pmi validation property','',#5);#301=PROPERTY_DEFINITION_REPRESENTATION(#300,#302);
        #302=REPRESENTATION('',(#303),#12);#303=INTEGER_REPRESENTATION_ITEM('number of dimensional sizes',1.);";
    rule("count-mismatch", &[stated], &[stated, &diameter(400, 205, 10.0)]);
}

#[test]
fn damaged_file_and_read_warning() {
    rule("damaged-file", &["#300=OPEN_SHELL('',(#999));"], &[]);
    rule("read-warning", &["#300=WAVINESS_TOLERANCE('','',$,#200);"], &[]);
}

#[test]
fn unresolved_and_stale_knowledge() {
    knowledge_rule("unresolved-knowledge", "ANNOTATED_MODEL_ITEM='Side'>", "ANNOTATED_MODEL_ITEM='Top'>");
    knowledge_rule("stale-knowledge", "ANNOTATED_MODEL_ITEM='Top' STATUS='stale'>", "ANNOTATED_MODEL_ITEM='Top'>");
}

#[test]
fn missing_document_and_broken_option() {
    let entry = |kind, text| format!("ANNOTATED_MODEL_ITEM='#400'>{}", says(kind, text));
    knowledge_rule("missing-document", &entry("Justification", "gone.pdf"), &entry("Justification", "there.pdf"));
    knowledge_rule("broken-option", &entry("Option", "11 to 12 mm"), &entry("Option", "9 to 12 mm"));
}

#[test]
fn knowledge_coverage() {
    let (records, xml) =
        (diameter(400, 205, 10.0) + &diameter(410, 204, 10.0), index(&[("#400", &says("Intent", "Fits."))]));
    let (code, found) = findings(&records, &xml, &["--min-coverage", "50"]);
    assert_eq!((code, found[0]["message"].as_str()), (0, Some("1 of 2 PMI items have knowledge (50 %)")));
    assert_eq!(findings(&records, &xml, &["--min-coverage", "51"]).0, 1);
    assert!(!fires("knowledge-coverage", "", ""));
}

#[test]
fn the_exit_status_follows_what_is_allowed_and_denied() {
    let code = |records: &str, args: &[&str]| findings(records, "", args).0;
    let (warning, error) = (datum(300, "A", 100), diameter(400, 205, 11.0));
    assert_eq!(
        [code(&warning, &[]), code(&warning, &["--strict"]), code(&warning, &["--deny", "unused-datum"])],
        [0, 1, 1]
    );
    assert_eq!(code(&warning, &["--deny", "warnings", "--allow", "unused-datum"]), 0);
    assert_eq!([code(&error, &[]), code(&error, &["--allow", "nominal-mismatch"])], [1, 0]);
    Scratch::new().run(&["check", SAMPLE, "--deny", "unsed-datum"]).exits(2).says("the nearest is `unused-datum`");
}

#[test]
fn a_finding_has_a_place_and_a_way_to_mend_it() {
    let run = Scratch::with("m.stp", part(&diameter(400, 205, 11.0))).run(&["check", "m.stp"]).exits(1);
    run.prints("error[nominal-mismatch]\n  m.stp:")
        .prints("#400: “Diameter #400” says ⌀11, but its geometry measures 10 mm")
        .prints("To mend: ");
}

#[test]
fn the_sample_is_clean_and_every_rule_is_documented() {
    let scratch = Scratch::new();
    scratch.run(&["check", SAMPLE, "--strict"]).exits(0).prints("0 errors and 0 warnings");
    let rules = scratch.run(&["check", "--list", "--format", "json"]).json();
    let manual = include_str!("../../docs/check.md");
    assert!(
        list(&rules["rules"]).iter().all(|rule| manual.contains(&format!("| `{}` |", rule["rule"].as_str().unwrap())))
    );
}

#[test]
#[ignore = "needs the corpus"]
fn the_nist_files_have_no_errors() {
    Scratch::new().run(&["check", &corpus("nist")]).exits(0).prints("0 errors");
}
