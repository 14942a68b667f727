//! `reimport`: the placements that it solves, and the file that it writes.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::fixture::*;
use crate::harness::*;
use crate::mates::{AS1, spindle_text};
use crate::solids::{Plate, placed, stack};

/// Each occurrence's transform, from a file that reads without a warning.
fn transforms(scratch: &Scratch, file: &str) -> BTreeMap<String, Vec<f64>> {
    let graph = scratch.graph(file);
    assert_eq!(graph.warnings, "");
    let numbers = |own: &Value| list(&own["transform"]).iter().map(|number| number.as_f64().unwrap()).collect();
    graph.nodes("Occurrence").iter().map(|own| (own["name"].as_str().unwrap().into(), numbers(own))).collect()
}

#[track_caller]
fn assert_placed(found: &[f64], degrees: f64, [x, y, z]: [f64; 3]) {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let expected = [cos, -sin, 0.0, x, sin, cos, 0.0, y, 0.0, 0.0, 1.0, z];
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-6), "{found:?} is not {expected:?}");
}

fn reimport(scratch: &Scratch, part: &str, options: &[&str]) -> Run {
    scratch.run(&[&["reimport", "m.stp", "--replace", &format!("{part}=new.stp"), "-o", "out.stp"], options].concat())
}

#[test]
fn the_samples_revisions_solve_to_the_placements_worked_out_by_hand() {
    // Rotor B has its origin at (5, −4, 3), and the rotor is turned by 30°.
    let (sin, cos) = 30f64.to_radians().sin_cos();
    let offset = [10.0 - (5.0 * cos + 4.0 * sin), -(5.0 * sin - 4.0 * cos), 7.0];
    let cases = [
        ("body", "body-b.stp", [18.0, 0.0, 16.0], [18.0, 0.0, 28.0]),
        ("body", "body-c.stp", [10.0, 0.0, 13.0], [10.0, 0.0, 25.0]),
        ("rotor", "rotor-b.stp", offset, [10.0, 0.0, 25.0]),
    ];
    for ((part, file, rotor, washer), is_stamped) in cases.into_iter().flat_map(|case| [(case, false), (case, true)]) {
        let unnamed = |text: String| text.replace("FACE('Journal'", "FACE(''").replace("FACE('Bore'", "FACE(''");
        let scratch = Scratch::with("m.stp", unnamed(spindle_text()))
            .and("new.stp", unnamed(std::fs::read_to_string(spindle(file)).unwrap()));
        if is_stamped {
            scratch.write("m.stp", scratch.run(&["stamp", "m.stp", "-o", "-"]).exits(0).out);
            scratch.write("new.stp", scratch.run(&["stamp", "new.stp", "--from", "m.stp", "-o", "-"]).exits(0).out);
            scratch.run(&["mates", "m.stp", "--save"]).exits(0);
            assert!(scratch.read("m.constraints.toml").contains("item = \"sg1:"));
        }
        reimport(&scratch, part, &[]).exits(0).prints("4 of 4 constraints met");
        let found = transforms(&scratch, "out.stp");
        assert_placed(&found["body"], 0.0, [0.0; 3]);
        assert_placed(&found["rotor"], 30.0, rotor);
        assert_placed(&found["washer"], 0.0, washer);
        let (graph, new) = (scratch.graph("out.stp"), scratch.graph("new.stp"));
        assert_eq!(graph.nodes("Face").len(), new.nodes("Face").len() + if part == "body" { 9 } else { 12 });
        assert_eq!([graph.nodes("Part").len(), graph.nodes("Dimension").len()], [4, 2]);
    }
}

fn base(thickness: f64) -> Plate {
    Plate::new([100.0, 60.0, thickness], &[[80.0, 45.0, 6.0]])
}

fn block() -> Plate {
    Plate::new([20.0, 10.0, 5.0], &[])
}

#[test]
fn a_sub_assembly_follows_as_a_whole_in_any_units() {
    let upper = product(300, "upper", "#23", 18)
        + &block().records(50_000, "block")
        + &Plate::new([1.0; 3], &[]).records(60_000, "label");
    let uses = [
        placed(400, "upper", [0, 300], [7.0, 8.0, 10.0]),
        placed(410, "block", [300, 50_000], [0.0; 3]),
        placed(420, "label", [300, 60_000], [0.0, 0.0, 2.0]),
    ];
    let scratch = Scratch::with("m.stp", stack(&[("base", &base(10.0), [0.0; 3])], &(upper + &uses.concat())));
    scratch.write("new.stp", Plate { unit: 25.4, ..base(12.5) }.file());
    reimport(&scratch, "base", &[]).exits(0).prints("stack/upper/label moved 2.5 mm along +Z");
    let (before, after) = (transforms(&scratch, "m.stp"), transforms(&scratch, "out.stp"));
    assert_placed(&after["upper"], 0.0, [7.0, 8.0, 12.5]);
    assert_eq!([&after["block"], &after["label"]], [&before["block"], &before["label"]]);

    reimport(&scratch, "base", &["--fixed", "block"]).exits(0);
    assert_placed(&transforms(&scratch, "out.stp")["base"], 0.0, [0.0, 0.0, -2.5]);
}

#[test]
fn a_mapped_part_is_placed_anew() {
    let mapped = "#700=MAPPED_ITEM('lid',#701,#702);#701=REPRESENTATION_MAP(#23,#50006);#702=AXIS2_PLACEMENT_3D('',#703,#21,#22);#703=CARTESIAN_POINT('',(1.,2.,10.));";
    let step = stack(&[("base", &base(10.0), [0.0; 3])], &(block().records(50_000, "block") + mapped)).replacen(
        "(#23),#12)",
        "(#23,#700),#12)",
        1,
    );
    let scratch = Scratch::with("m.stp", step).and("new.stp", base(11.0).file());
    reimport(&scratch, "base", &[]).exits(0);
    assert_placed(&transforms(&scratch, "out.stp")["lid"], 0.0, [1.0, 2.0, 11.0]);
}

/// A constraint between the `n`th faces of the base and of the block.
fn constraint(scratch: &Scratch, kind: &str, [a, b]: [usize; 2]) -> String {
    let graph = scratch.graph("m.stp");
    let [a, b] = [a, 7 + b].map(|at| graph.nodes("Face")[at]["step_id"].clone());
    format!(
        "[[constraint]]\n{kind}\na = {{ occurrence = \"base\", item = \"#{a}\" }}\nb = {{ occurrence = \"block\", item = \"#{b}\" }}\n"
    )
}

#[test]
fn a_users_constraints_shift_and_turn_a_part_and_leave_the_rest_free() {
    let turned = Plate { turn: 0.3, ..block() };
    let scratch =
        Scratch::with("m.stp", stack(&[("base", &base(10.0), [0.0; 3]), ("block", &turned, [30.0, 20.0, 10.0])], ""))
            .and("new.stp", base(14.0).file());
    let (on_top, from_side) = (
        constraint(&scratch, "kind = 'touch'", [5, 4]),
        constraint(&scratch, "kind = 'distance'\ndistance = 12", [0, 0]),
    );
    scratch.write("m.constraints.toml", on_top + &from_side);
    scratch.run(&["mates", "m.stp", "--check"]).exits(1).prints("UNMET: distance").prints("17.1887°");
    reimport(&scratch, "base", &[]).exits(0);
    // Along y it is free, so its middle keeps its y.
    let middle = 20.0 + 10.0 * 0.3f64.sin() + 5.0 * 0.3f64.cos();
    assert_placed(&transforms(&scratch, "out.stp")["block"], -0.3f64.to_degrees(), [12.0, middle - 5.0, 14.0]);
}

#[test]
fn what_is_lost_or_cannot_be_met_is_named_and_stops_the_writing() {
    let scratch =
        Scratch::with("m.stp", stack(&[("base", &base(10.0), [0.0; 3]), ("block", &block(), [30.0, 20.0, 10.0])], ""))
            .and("new.stp", base(14.0).file());
    let pinched = constraint(&scratch, "kind = 'touch'", [5, 4])
        + &constraint(&scratch, "kind = 'distance'\ndistance = 15", [4, 5]);
    scratch.write("m.constraints.toml", pinched);
    let found = reimport(&scratch, "base", &["--format", "json"]).exits(1).json();
    assert_eq!(
        [column(&found["constraints"], "status"), column(&found["constraints"], "residual_mm")],
        [json!(["unmet", "unmet"]), json!([2.0, 2.0])]
    );
    assert!(!scratch.path("out.stp").exists());

    scratch.write("m.constraints.toml", constraint(&scratch, "kind = 'distance'\ndistance = 50", [6, 0]));
    scratch.write("new.stp", Plate { holes: Vec::new(), ..base(10.0) }.file());
    reimport(&scratch, "base", &[]).exits(1).prints("LOST: distance").prints("(line 1)").prints("Nothing is written");
    reimport(&scratch, "base", &["--force"]).exits(1).prints("Wrote out.stp");
    assert_eq!(scratch.graph("out.stp").nodes("Face").len(), 12);
    scratch.run(&["mates", "out.stp", "--check"]).exits(1).prints("LOST");
}

#[test]
fn the_assemblys_own_pmi_moves_to_the_new_faces() {
    let plates = [("base", &base(10.0), [0.0; 3])];
    let hole = Graph::of_text(stack(&plates, "")).nodes("Face")[6]["step_id"].clone();
    let pmi = format!(
        "#500=SHAPE_ASPECT('','',#5,.T.);#501=GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#500,#10006,#{hole});{}",
        diameter(510, 500, 6.0)
    );
    let scratch =
        Scratch::with("m.stp", stack(&plates, &pmi)).and("new.stp", Plate { halves: true, ..base(12.0) }.file());
    reimport(&scratch, "base", &[]).exits(0);
    let graph = scratch.graph("out.stp");
    assert_eq!(
        Vec::from_iter(graph.targets("pmi-510", "ASSOCIATED_TO").iter().map(|face| &graph.node(face)["radius_mm"])),
        [3.0; 2]
    );
    scratch.write("new.stp", Plate { holes: Vec::new(), ..base(10.0) }.file());
    reimport(&scratch, "base", &[]).exits(1).prints("LOST: the geometry of the assembly's requirement");
}

#[test]
fn a_shaft_that_no_longer_fits_is_warned_of() {
    let thicken = |line: &str| if line.contains("CYLINDRICAL") { line.replace(",10.)", ",10.1)") } else { line.into() };
    let thick: String = std::fs::read_to_string(spindle("body-b.stp")).unwrap().lines().map(thicken).collect();
    reimport(&Scratch::with("m.stp", spindle_text()).and("new.stp", thick), "body", &[])
        .says("clearance goes from 0.1 to −0.1 mm");
}

#[test]
#[ignore = "needs the corpus and Open CASCADE"]
fn open_cascade_confirms_what_moves_in_as1() {
    // In one file the plate grows towards its brackets, and in the other towards the six nuts under it.
    for (file, expected) in AS1.map(corpus).into_iter().zip([[6, 1, 11], [11, 1, 6]]) {
        let scratch = Scratch::new();
        let centres = |file: &str| {
            let solids = scratch.solids(&[file])["solids"].take();
            assert!(list(&solids).len() == 18 && list(&solids).iter().all(|own| own["valid"] == true));
            let centre =
                |own: &Value| (own["faces"].as_u64().unwrap(), [0, 1, 2].map(|n| own["centre"][n].as_f64().unwrap()));
            list(&solids).iter().map(centre).collect::<Vec<_>>()
        };
        let moves = |part: &str, edit: &str| {
            let mut command = std::process::Command::new("python");
            command
                .args([concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/samples/revise.py"), &file, part, edit])
                .arg(scratch.path("new.stp"));
            Run::of(command, "").exits(0);
            let name = if part == "16" { "l-bracket" } else { "plate" };
            scratch.run(&["reimport", &file, "--replace", &format!("{name}=new.stp"), "-o", "out.stp"]).exits(0);
            let distance = |(a, b): ((u64, [f64; 3]), (u64, [f64; 3]))| {
                (a.0, (0..3).map(|n| (a.1[n] - b.1[n]).powi(2)).sum::<f64>().sqrt())
            };
            centres(&file).into_iter().zip(centres("out.stp")).map(distance).collect::<Vec<_>>()
        };
        assert!(moves("16", "moved").iter().all(|own| own.1 < 1e-5), "{:?}", moves("16", "moved"));
        let thicker = moves("18", "thicker");
        let count = |by: f64| thicker.iter().filter(|own| (own.1 - by).abs() < 1e-5).count();
        assert_eq!([count(0.0), count(2.5), count(5.0)], expected, "{thicker:?}");
    }
}

#[test]
fn flush_planes_do_not_touch_and_old_constraints_are_pointed_out() {
    let flush = "[[constraint]]\nkind = 'touch'\na = { occurrence = 'body', item = '#248' }\nb = { occurrence = 'rotor', item = '#443' }\n";
    let (scratch, body) = (Scratch::with("flush.toml", flush), format!("body={}", spindle("body-b.stp")));
    let args =
        ["reimport", &spindle("spindle.stp"), "--replace", &body, "-o", "out.stp", "--constraints", "flush.toml"];
    scratch.run(&args).exits(1).prints("180");
    scratch.write("flush.toml", flush.replace("'touch'", "'distance'\ndistance = 0"));
    scratch.run(&args).exits(0);
    scratch.run(&args[..6]).exits(0).says("out.constraints.toml: this file is from an earlier assembly");
}
