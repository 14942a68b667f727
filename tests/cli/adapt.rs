//! `adapt`, on STEP and on Abaqus INP.

use serde_json::json;

use crate::fixture::*;
use crate::harness::*;
use crate::solids::renumbered;

fn sample(name: &str) -> String {
    std::fs::read_to_string(format!("{}/samples/adapt/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// `rule` is a built-in name, or the text of a rule after its first two lines.
fn run(file: &str, rule: &str, options: &[&str]) -> Run {
    let format = if file.starts_with('*') { "inp" } else { "step" };
    let scratch = Scratch::with("in", file).and(
        "own.rule",
        if rule.contains("format 1") { rule.into() } else { format!("format 1\nrule own for {format}\n{rule}") },
    );
    scratch.run(
        &[&["adapt", "in", "--rule", if rule.contains(' ') { "own.rule" } else { rule }, "-o", "-"], options].concat(),
    )
}

#[track_caller]
fn adapted(file: &str, rule: &str) -> String {
    let once = run(file, rule, &[]).exits(0).out;
    assert_eq!(run(&once, rule, &[]).exits(0).out, once);
    once
}

/// Another sketch, of two pieces, in a file with a solid. Takes the ids from `base` to 19 above.
fn sketch(base: u32, colour: &str) -> String {
    let text = format!(
        "#@00=COMPOSITE_CURVE('Cut',(#@01,#@02),.F.);#@01=COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,#@03);#@02=COMPOSITE_CURVE_SEGMENT(.DISCONTINUOUS.,.F.,#@04);
         #@03=TRIMMED_CURVE('a',#34,(#40),(#41),.T.,.CARTESIAN.);#@04=trimmed_curve ( 'b' , #34,(#41),(#40),.T.,.CARTESIAN.);
         #@05=STYLED_ITEM('s',(#@06),#@04);#@06=PRESENTATION_STYLE_ASSIGNMENT((#@07));#@07=CURVE_STYLE('',#@08,POSITIVE_LENGTH_MEASURE(5.E-1),#@09);
         #@08=DRAUGHTING_PRE_DEFINED_CURVE_FONT('dashed');#@09={colour};\n"
    );
    text.replace('@', &(base / 100).to_string())
}

fn shown(items: &str) -> String {
    format!("#900=MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',( {items} ),#12);")
}

const RED: &str = "DRAUGHTING_PRE_DEFINED_COLOUR('red')";

const DIRECT_RED: &str = "#901=STYLED_ITEM('',(#902),#300);\n#902=PRESENTATION_STYLE_ASSIGNMENT((#903));\n\
    #903=CURVE_STYLE('',#904,POSITIVE_LENGTH_MEASURE(5.E-1),#905);\n#904=DRAUGHTING_PRE_DEFINED_CURVE_FONT('dashed');\n\
    #905=DRAUGHTING_PRE_DEFINED_COLOUR('red');\n";

#[test]
fn a_creo_sketch_gets_the_papers_direct_colour_and_keeps_all_else() {
    let before = part(&(sketch(300, RED) + &shown("#305")));
    let expected =
        before.replace("( #305 )", "( #305,#901 )").replace("ENDSEC;\nEND", &format!("{DIRECT_RED}ENDSEC;\nEND"));
    assert_eq!(adapted(&before, "creo-to-catia"), expected);
    assert_eq!(run(&expected, "creo-to-catia", &["--reverse"]).exits(0).out, before);

    let shuffled = String::from_utf8(renumbered(sample("sketch-creo.stp").as_bytes())).unwrap();
    assert_eq!(adapted(&shuffled, "creo-to-catia").matches("COLOUR('blue')").count(), 2);
    assert_eq!(
        run(&sample("sketch-catia.stp"), "creo-to-catia", &[]).says("0 items adapted, 1 already compatible").out,
        sample("sketch-catia.stp")
    );
}

#[test]
fn each_sketch_takes_its_own_colour_by_the_variant_that_fits() {
    let before = part(&[sketch(300, RED), sketch(400, "COLOUR_RGB('',0.1,0.2,0.3)"), shown("#305,#405")].concat());
    let after = adapted(&before, "creo-to-catia");
    assert!(
        after.contains(DIRECT_RED)
            && after.contains("#906=STYLED_ITEM('',(#406),#400);")
            && after.contains("( #305,#405,#901,#906 )")
    );
    assert_eq!(run(&after, "creo-to-catia", &["--reverse"]).out, before);
}

#[test]
fn a_dry_run_gives_each_condition_and_writes_nothing() {
    let scratch = Scratch::with("m.stp", sample("sketch-creo.stp"));
    let found = scratch
        .run(&["adapt", "m.stp", "--rule", "creo-to-catia", "--dry-run", "-o", "out.stp", "--format", "json"])
        .exits(0)
        .json();
    let conditions = [vec!["homogeneous"], vec!["neutral"; 6], vec!["heterogeneous"], vec!["positive"; 5]].concat();
    assert_eq!(
        (list(&found["items"]).len(), column(&found["items"][0]["instances"], "condition")),
        (1, json!(conditions))
    );
    assert!(!scratch.path("out.stp").exists());
    scratch.run(&["adapt", "--list"]).exits(0).prints("gmsh-to-z88");
    scratch.run(&["adapt", "m.stp", "--rule", "gmsh-to-z88", "--dry-run"]).exits(2).says("for INP files");
}

#[test]
fn rules_of_a_users_own_change_merge_and_remove() {
    let before = part(&[sketch(300, RED), sketch(400, RED), shown("#305, #405")].concat());
    let rgb = "item 'Red' source heterogeneous #c = DRAUGHTING_PRE_DEFINED_COLOUR('red'); target heterogeneous #c = COLOUR_RGB('Rot ä', 1., 0., 0.);";
    let after = adapted(&before, rgb);
    assert_eq!(after, before.replace(RED, "COLOUR_RGB('Rot \\X2\\00E4\\X0\\',1.,0.,0.)"));
    assert_eq!(run(&after, rgb, &["--reverse"]).out, before);

    let twins = "item 'Twins' source negative #b = DRAUGHTING_PRE_DEFINED_COLOUR($name) into #a; homogeneous #a = DRAUGHTING_PRE_DEFINED_COLOUR($name); where #a before #b;";
    let merged = adapted(&before, twins);
    assert_eq!(merged, before.replace(&format!("#409={RED};"), "").replace("#409", "#309"));

    let unstyle = "item 'Style' source negative #s = STYLED_ITEM(_, (#a), #404); negative #a = PRESENTATION_STYLE_ASSIGNMENT((#c));
        negative #c = CURVE_STYLE(_, _, _, #colour); negative #colour = DRAUGHTING_PRE_DEFINED_COLOUR(_);
        homogeneous #404 = TRIMMED_CURVE('b', _, _, _, _, _); homogeneous #seg = COMPOSITE_CURVE_SEGMENT(_, .T., #404);";
    let bare = adapted(&merged.replace("(.DISCONTINUOUS.,.F.,#404)", "(.DISCONTINUOUS.,.T.,#404)"), unstyle);
    assert!(
        bare.contains("( #305 )")
            && bare.contains("#309=")
            && !bare.contains("#407")
            && Graph::of_text(&bare).warnings.is_empty()
    );
    run(&before, "item 'x' source negative #c = CURVE_STYLE(...);", &[]).exits(0).says("empty now");
    run(&before, "item 'x' source negative #c = DRAUGHTING_PRE_DEFINED_COLOUR(_);", &[])
        .exits(2)
        .says("#307: this instance needs #309");
    let back = "item 'Back' source heterogeneous #c = COLOUR_RGB(...); target heterogeneous #c = DRAUGHTING_PRE_DEFINED_COLOUR('red');";
    run(&before, &format!("{rgb} {back}"), &[]).exits(2).says("never comes to rest");
}

const NODES: &str = "*Heading\n x\n*NODE\n1, 0, 0, 0\n2, 1, 0, 0\n3, 0, 1, 0\n4, 0, 0, 1\n";
const BLOCKS: &str = "5, 9, 9, 9\n** E L E M E N T S\n*ELEMENT, type=T3D2, ELSET=Line1\n1, 1, 5\n*ELEMENT, type=C3D4, ELSET=Volume1\n2, 1, 2, 3, 4\n\
    *ELEMENT, type=CPS3, ELSET=Surface1\n3, 1, 2, 3\n*ELEMENT, type=C3D4, ELSET=Volume2\n4, 4, 3, 2, 1\n";
const MERGED: &str = "** E L E M E N T S\n*ELEMENT, type=C3D4, ELSET=Volume1\n2, 1, 2, 3, 4\n4, 4, 3, 2, 1\n";

#[test]
fn a_mesh_keeps_one_volume_block_and_its_sets_are_mended() {
    assert_eq!(adapted(&format!("{NODES}{BLOCKS}"), "gmsh-to-z88"), format!("{NODES}{MERGED}"));
    let sets = "*ELSET,ELSET=Skin\n1, 3, \n*ELSET,ELSET=All\nSkin, 2,\nLine1\n4\n*Elset, elset=Range, generate\n1, 999999999999, 1\n*NSET,NSET=N\n4, 5, 1, \n";
    let mended = "*ELSET,ELSET=All\n2,\n4\n*Elset, elset=Range\n2, 4\n*NSET,NSET=N\n4, 1, \n";
    assert_eq!(
        run(&format!("{NODES}{BLOCKS}{sets}"), "gmsh-to-z88", &[]).says("the set Skin").out,
        format!("{NODES}{MERGED}{mended}")
    );

    let sections =
        "*Solid Section, elset=volume1, material=A\n*Solid Section, elset=Volume2, material=B\n*Boundary\n5, 1, 3\n";
    let apart = MERGED.replace("Volume1", "Volume1_merged") + "*ELSET, ELSET=Volume1\n2\n*ELSET, ELSET=Volume2\n4\n";
    assert_eq!(
        adapted(&format!("{NODES}{BLOCKS}{sections}"), "gmsh-to-z88"),
        format!("{NODES}5, 9, 9, 9\n{apart}{sections}")
    );
}

#[test]
fn parts_and_instances_each_have_their_own_numbers() {
    let part = |name: &str, blocks: &str| format!("*Part, name={name}\n{}{blocks}*End Part\n", &NODES[12..]);
    let whole = |first: &str, set: &str| {
        format!(
            "{}{}*Assembly\n*Instance, name=I, part=P\n*End Instance\n*Instance, name=J, part=Q\n*End Instance\n\
             *Elset, elset=S, instance=I\n{set}\n*Elset, elset=T, instance=J\n1\n*End Assembly\n",
            part("P", first),
            part("Q", "*Element, type=C3D4\n1, 1, 2, 3, 4\n")
        )
    };
    assert_eq!(adapted(&whole(BLOCKS, "1, 2"), "gmsh-to-z88"), whole(MERGED, "2"));
    run(&(whole(BLOCKS, "2") + "*Dload\nI.3, P, 1.\n"), "gmsh-to-z88", &[]).exits(2).says("`*Dload` needs element 3");
}

#[test]
fn a_mesh_that_cannot_be_adapted_is_refused() {
    let refused = [
        (BLOCKS.replace("C3D4", "S4"), "in: the mesh has no volume elements"),
        (
            BLOCKS.replace("C3D4, ELSET=Volume2\n4,", "C3D6\n4, 1, 1,"),
            "in:12: the volume blocks are of the types C3D6 and C3D4",
        ),
        (format!("{BLOCKS}*Shell Section, elset=Surface1\n"), "needs the element set SURFACE1"),
        (format!("{BLOCKS}*Include, input=more.inp\n"), "*INCLUDE brings in lines"),
        (BLOCKS.replace("4, 4, 3, 2, 1", "4, 4, 3"), "in:17: element 4 does not have the 4 nodes"),
        (BLOCKS.replace("4, 4, 3, 2, 1", "4, 4, 3, 2, 77"), "in:17: element 4 has the node 77"),
    ];
    for (blocks, message) in refused {
        assert_eq!(run(&format!("{NODES}{blocks}"), "gmsh-to-z88", &[]).exits(2).says(message).out, "");
    }
    run(NODES, "gmsh-to-z88", &["--reverse"]).exits(2).says("cannot be reversed");
}

#[test]
fn a_users_rule_changes_and_adds_keywords() {
    let rule = "item 'Hybrid' source heterogeneous #b = *ELEMENT, TYPE=C3D4, ELSET=$set;
        target heterogeneous #b = *ELEMENT, TYPE=C3D4H, ELSET=$set; positive #s = *SOLID SECTION, ELSET=$set, MATERIAL='Mild steel' / 1.;";
    let before = format!("{NODES}{MERGED}");
    let after = adapted(&before, rule);
    assert_eq!(
        after,
        before.replace("type=C3D4", "TYPE=C3D4H") + "*SOLID SECTION, ELSET=Volume1, MATERIAL=\"Mild steel\"\n1.\n"
    );
    assert_eq!(run(&after, rule, &["--reverse"]).out, before.replace("type=", "TYPE="));
}

#[test]
fn what_a_load_or_a_constraint_needs_is_kept_or_the_rule_stops() {
    let with = |more: &str| format!("{NODES}{BLOCKS}{more}");
    let assembled = |more: &str| {
        format!(
            "*Part, name=P\n{}*End Part\n*Assembly, name=A\n*Instance, name=I, part=P\n*End Instance\n*End Assembly\n{more}",
            with("")
        )
    };
    for file in [
        with("*NSET,NSET=A\n1, 5\n*NSET,NSET=B\nA\n*CLOAD\nB, 1, 100.\n"),
        with("*NSET,NSET=RP\n5\n*COUPLING, REF NODE=RP\n"),
        with("*ORIENTATION, NAME=O, DEFINITION=NODES\n2, 5, 1\n"),
        assembled("*Cload\nA.I.5, 1, 3.\n"),
    ] {
        assert!(adapted(&file, "gmsh-to-z88").contains("5, 9, 9, 9"), "{file}");
    }
    assert!(adapted(&assembled("*Dload\nA.I.Volume2, P1, 3.\n"), "gmsh-to-z88").contains("*ELSET, ELSET=Volume2\n4\n"));
    for (more, message) in [
        ("*ELSET,ELSET=L\n2, 3\n*DLOAD\nL, P1, 100.\n", "`*DLOAD` needs element 3"),
        ("*MODEL CHANGE, REMOVE\n2, 1\n", "needs element 1"),
        ("*EMBEDDED ELEMENT\n1\n", "needs element 1"),
        ("*DISTRIBUTION, LOCATION=ELEMENT\n, 1.\n3, 2.\n", "needs element 3"),
        ("*BOUNDARY\n<n>, 1, 3\n", "cites the parameter <N>"),
        ("*ELEMENT, TYPE=COH3D6\n7, 1, 2, 3, 4, 5, 1\n", "cannot be one block"),
    ] {
        run(&with(more), "gmsh-to-z88", &[]).exits(2).says(message);
    }
    run(&with("*MONITOR OF OURS\n3\n"), "gmsh-to-z88", &["--strict"]).exits(1).says("may mean element 3");
    let harmless = "*ELSET,ELSET=L\n2, 3\n*MATERIAL,NAME=M\n*ELASTIC\n5, 1\n*SOLID SECTION, ELSET=L, MATERIAL=M\n1\n";
    run(&with(harmless), "gmsh-to-z88", &["--strict"]).exits(0);
}

#[test]
fn keywords_go_with_their_options_and_no_name_dangles() {
    let (steel, step) = ("*MATERIAL, NAME=Steel\n*ELASTIC\n2., .3\n*DENSITY\n7.\n", "*STEP\n*STATIC\n*END STEP\n");
    let (mesh, section) = (format!("{NODES}{MERGED}"), "*SOLID SECTION, ELSET=Volume1, MATERIAL=Steel\n");
    let remove = |keyword| format!("item 'x' source negative #k = {keyword};");
    assert_eq!(adapted(&format!("{mesh}{steel}{step}"), &remove("*MATERIAL")), format!("{mesh}{step}"));
    assert_eq!(adapted(&format!("{mesh}{step}{steel}"), &remove("*STEP")), format!("{mesh}{steel}"));

    let rename =
        "item 'x' source heterogeneous #m = *MATERIAL, NAME='Steel'; target heterogeneous #m = *MATERIAL, NAME='S235';";
    for rule in [rename, &remove("*MATERIAL")] {
        run(&format!("{mesh}{steel}{section}"), rule, &[]).exits(2).says("needs the material STEEL");
        run(&format!("{mesh}{steel}*INCLUDE, INPUT=x\n"), rule, &[]).exits(2).says("may cite the material STEEL");
    }
    run(&format!("{mesh}*SURFACE, NAME=Top\n2, S1\n*DSLOAD\nTop, P, 1.\n"), &remove("*SURFACE"), &[])
        .exits(2)
        .says("needs the surface TOP");

    let add = "item 'x' source homogeneous #m = *MATERIAL, NAME=$m; target positive #s = *SOLID SECTION, ELSET='Volume1', MATERIAL=$m;";
    assert_eq!(adapted(&format!("{mesh}{steel}{step}"), add), format!("{mesh}{steel}{section}{step}"));
    run(&format!("{mesh}{steel}"), &add.replace("Volume1", "V2"), &[])
        .exits(0)
        .says("cites the elset V2, which is not in the file");
}

#[test]
fn a_pattern_with_too_few_attributes_is_pointed_out() {
    run(&sample("sketch-creo.stp"), "item 'x' source negative #c = COMPOSITE_CURVE(_, _);", &[])
        .says("this COMPOSITE_CURVE has 3 attributes, but line 3 of the rule gives it 2");
}

fn derived(source: &str, target: &str) -> String {
    Scratch::with("a", source).and("b", target).run(&["adapt", "--derive", "a", "b"]).exits(0).out
}

#[test]
fn a_derived_rule_adapts_a_different_item() {
    let (creo, other) = (sample("sketch-creo.stp"), part(&(sketch(300, RED) + &shown("#305"))));
    let renumber = |text: String| String::from_utf8(renumbered(text.as_bytes())).unwrap();
    let rule = derived(&creo, &renumber(adapted(&creo, "creo-to-catia")));
    assert_eq!(adapted(&other, &rule), adapted(&other, "creo-to-catia"), "{rule}");

    let rule = derived(&creo, &renumber(sample("sketch-catia.stp")));
    assert!(adapted(&other, &rule).contains("#901=STYLED_ITEM('',(#306),#300);"), "{rule}");

    let rule = derived(&sample("ring.inp"), &adapted(&sample("ring.inp"), "gmsh-to-z88"));
    assert_eq!(adapted(&format!("{NODES}{BLOCKS}"), &rule), format!("{NODES}{MERGED}"), "{rule}");
}

fn python(scratch: &Scratch, script: &str, args: &[&str]) -> Run {
    let mut command = std::process::Command::new("python");
    command
        .arg(format!("{}/scripts/samples/{script}", env!("CARGO_MANIFEST_DIR")))
        .args(args)
        .current_dir(scratch.path(""));
    Run::of(command, "").exits(0)
}

#[test]
#[ignore = "needs Gmsh, meshio, CalculiX and the corpus"]
fn adapted_meshes_are_the_same_to_meshio_and_solve_in_calculix() {
    let scratch = Scratch::new();
    python(&scratch, "ring.py", &["ring.inp", "1"]);
    assert!(["T3D2", "CPS3", "ELSET=Volume3"].iter().all(|block| scratch.read("ring.inp").contains(block)));
    for file in ["ring.inp".into(), corpus("inp/gmsh_onshape_part.inp")] {
        scratch.run(&["adapt", &file, "--rule", "gmsh-to-z88", "-o", "out.inp"]).exits(0);
        assert!(scratch.read("out.inp").contains("E L E M E N T S *************\n*ELEMENT, type=C3D"));
        let sag: f64 = python(&scratch, "verify_mesh.py", &[&file, "out.inp"])
            .out
            .split_whitespace()
            .last()
            .unwrap()
            .parse()
            .unwrap();
        assert!(sag > 0.0 && sag < 1.0, "{sag}");
    }
}

#[test]
#[ignore = "needs Open CASCADE"]
fn open_cascade_reads_the_adapted_sketch() {
    let scratch = Scratch::with("a.stp", sample("sketch-creo.stp"))
        .and("b.stp", adapted(&sample("sketch-creo.stp"), "creo-to-catia"));
    assert_eq!(["a.stp", "b.stp"].map(|file| scratch.solids(&[file])["edges"].take()), [4, 4]);
}

#[test]
#[ignore = "needs the corpus"]
fn a_rule_that_matches_nothing_returns_each_file_byte_for_byte() {
    let rule = |format, pattern| format!("format 1 rule none for {format} item 'x' source negative #x = {pattern};");
    let scratch = Scratch::with("step", rule("step", "CARTESIAN_POINT('no such name', _)"))
        .and("inp", rule("inp", "*NODE, NSET=nothing"));
    let mut count = 0;
    for file in walkdir::WalkDir::new(corpus("")).into_iter().flatten().map(walkdir::DirEntry::into_path) {
        let extension = file.extension().unwrap_or_default().to_ascii_lowercase();
        if ["stp", "step", "p21", "inp"].iter().any(|own| extension == *own) {
            scratch
                .run(&[
                    "adapt",
                    file.to_str().unwrap(),
                    "--rule",
                    if extension == "inp" { "inp" } else { "step" },
                    "-o",
                    "out",
                ])
                .exits(0);
            assert!(std::fs::read(scratch.path("out")).unwrap() == std::fs::read(&file).unwrap(), "{file:?}");
            count += 1;
        }
    }
    assert!(count >= 95);
}

#[test]
fn the_manuals_rule_works() {
    let manual = include_str!("../../docs/adapt.md");
    let rule = manual.split("```").find(|block| block.contains("rule mine")).unwrap();
    let after = adapted(&part(&(sketch(300, RED) + &shown("#305"))), rule);
    assert!(
        after.contains("(5.E-1),#901);")
            && after.contains("#901=COLOUR_RGB('red',1.,0.,0.);\n#902=DRAUGHTING_MODEL('',(#305),#12);")
    );
}
