//! Exports, as other programs read them.

use std::process::Command;

use crate::corpus::CTC_01;
use crate::fixture::*;
use crate::harness::*;

const SCHEMA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/schema");

fn python(scratch: &Scratch, script: &str) -> String {
    let mut command = Command::new("python");
    command.args(["-c", script, SCHEMA]).current_dir(scratch.path(""));
    Run::of(command, "").exits(0).out
}

#[test]
fn the_pmi_index_has_classes_values_and_coordinates() {
    let scratch = Scratch::with("m.stp", part(&tolerance(400, "FLATNESS", 200, "")));
    let run = scratch
        .run(&["export", "m.stp", "--as", "pmi-xml"])
        .exits(0)
        .prints("<STEP_PARSE_FILE FORMAT_VERSION=\"1\" MODEL_NAME=\"m\"");
    run.prints("<FLATNESS_TOLERANCE_CLASS>")
        .prints("VALUE=\"0.1\"")
        .prints("NAME=\"Plane1\"")
        .prints(r#"<TerminalPoint X="-5" Y="0" Z="0"/>"#);
    scratch.run(&["export", "m.stp", SAMPLE, "--as", "pmi-xml"]).exits(2).says("name a folder with -o");
}

#[test]
#[ignore = "needs the corpus and xmllint"]
fn xmllint_validates_every_pmi_index() {
    let scratch = Scratch::new();
    scratch.run(&["export", &corpus("nist"), &corpus("wild"), SAMPLE, "--as", "pmi-xml", "-o", "out"]).exits(0);
    let files: Vec<_> = scratch.snapshot("out").into_iter().map(|(path, _)| scratch.path("out").join(path)).collect();
    assert!(files.len() > 60);
    let mut xmllint = Command::new("xmllint");
    xmllint.args(["--noout", "--schema", &format!("{SCHEMA}/pmi-index.xsd")]).args(files);
    Run::of(xmllint, "").exits(0);
}

#[test]
#[ignore = "needs the corpus, and Python with rdflib"]
fn rdflib_answers_sparql_and_every_term_is_in_the_ontology() {
    let scratch = Scratch::with("a b\"<.stp", part("").replace("Bottom", "q\"\\\\ \\X\\0A"));
    scratch.run(&["export", &corpus(CTC_01), SAMPLE, ".", "--as", "turtle", "-o", "all.ttl"]).exits(0);
    let script = r#"
import sys, rdflib
data, ontology = rdflib.Graph().parse("all.ttl"), rdflib.Graph().parse(sys.argv[1] + "/ontology.ttl")
print({t for triple in data for t in triple if t.startswith("urn:stepgraph:ontology") and (t, None, None) not in ontology})
ask = lambda q: print(sorted(tuple(v.toPython() for v in row) for row in (data + ontology).query("PREFIX sg: <urn:stepgraph:ontology#> " + q)))
ask("SELECT ?id { ?t sg:referencesDatum [ sg:letter 'B' ; sg:step_id 38 ] ; sg:step_id ?id }")
ask("SELECT ?low { ?p sg:toleranced_dimension [ sg:name 'Linear Size.1' ] ; sg:range/sg:lower_bound/sg:value_component ?low }")
ask("SELECT ?id { ?d a sg:angular_location ; a/rdfs:subClassOf sg:dimensional_location ; sg:step_id ?id }")
"#;
    assert_eq!(python(&scratch, script), "set()\n[(21,), (22,), (26,)]\n[(-0.2,)]\n[(33,)]\n");
}

#[test]
#[ignore = "needs Python with pandas"]
fn pandas_reads_the_dimensions_and_their_xml_is_well_formed() {
    let scratch = Scratch::new();
    scratch.write("d.csv", scratch.run(&["dims", SAMPLE, "--format", "csv"]).exits(0).out);
    scratch.run(&["export", SAMPLE, "--as", "dims-xml", "-o", "d.xml"]).exits(0);
    let script = "import pandas, xml.etree.ElementTree as x; d = pandas.read_csv('d.csv')
print(d.shape[0], round(d.area.sum()), d.centroid_x.dtype, len(x.parse('d.xml').find('Component_1')))";
    assert_eq!(python(&scratch, script), "99 31411 float64 31\n");
}

#[test]
#[ignore = "needs Python with networkx"]
fn networkx_reads_the_graphml() {
    let scratch = Scratch::new();
    scratch.run(&["export", SAMPLE, "--as", "graphml", "-o", "g.graphml"]).exits(0);
    let script = "import networkx; g = networkx.read_graphml('g.graphml'); print(len(g), [n['value'] for n in g.nodes.values() if n.get('fit')])";
    assert_eq!(python(&scratch, script), format!("{} [52.0]\n", list(&scratch.graph(SAMPLE).json["nodes"]).len()));
}
