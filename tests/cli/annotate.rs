//! `annotate`, anchors, and knowledge as CSV.

use serde_json::{Value, json};

use crate::fixture::*;
use crate::harness::*;

const INDEX: &str = "m.knowledge.xml";

fn plate() -> Scratch {
    Scratch::with("m.stp", part(&(diameter(300, 205, 10.0) + &callout(310, "Bore", 300, true))))
}

fn annotate(scratch: &Scratch, args: &[&str]) -> Run {
    scratch.run(&[&["annotate", "m.stp"], args].concat())
}

fn listed(scratch: &Scratch) -> Value {
    annotate(scratch, &["--list", "--format", "json"]).exits(0).json()["knowledge"].take()
}

#[test]
fn knowledge_is_added_edited_and_removed() {
    let scratch = plate().and("docs/life.csv", "1");
    let said = ["--intent", "Takes <a> & \"b\"", "--justification", "Sum", "--document", "docs/life.csv"];
    annotate(&scratch, &[&["bore", "--min", "9,5", "--depends-on", "top"], &said[..]].concat()).prints("Added 3");
    annotate(&scratch, &["Bore", "--decision", "Reamed"]).exits(0);
    annotate(&scratch, &["Bore", "--decision", "Reamed"]).prints("Added 0");
    let rows = listed(&scratch);
    assert_eq!(column(&rows, "number"), json!(["1.1", "1.2", "1.3", "1.4"]));
    assert_eq!(column(&rows, "text"), json!(["Takes <a> & \"b\"", "Sum", "", "Reamed"]));
    assert_eq!([&rows[0]["depends_on"], &rows[1]["documents"]], [&json!(["Top"]), &json!(["docs/life.csv"])]);
    scratch.run(&["impact", "m.stp", "Bore", "--set", "9"]).exits(1);

    annotate(&scratch, &["--edit", "1.3", "--min", "8"]).exits(0);
    scratch.run(&["impact", "m.stp", "Bore", "--set", "9"]).exits(0);
    annotate(&scratch, &["--remove", "1.1", "1.3"]).prints("Removed 2");
    assert_eq!(column(&listed(&scratch), "text"), json!(["Sum", "Reamed"]));
    annotate(&scratch, &["Bore", "--remove"]).prints("Removed 2");
    assert!(!scratch.read(INDEX).contains("<DESIGN_KNOWLEDGE"));
}

#[test]
fn a_refused_edit_changes_nothing() {
    let before = index(&[("Bore", &says("Intent", "kept"))]);
    let scratch = plate().and(INDEX, &before);
    let refused: [(&[&str], &str); 7] = [
        (&["Boer", "--intent", "x"], "Bore"),
        (&["Bore", "--intent", " "], "is empty"),
        (&["Bore", "--min", "9", "--max", "8"], "above the maximum"),
        (&["Bore", "--intent", "x", "--depends-on", "Nothing"], "Nothing"),
        (&["Bore", "--intent", "a\u{1}b"], "cannot hold"),
        (&["--remove", "1.1", "2"], "no knowledge 2"),
        (&["Top", "--remove", "1"], "not of knowledge on this item"),
    ];
    for (args, cause) in refused {
        annotate(&scratch, args).exits(2).says(cause);
        assert_eq!(scratch.read(INDEX), before);
    }
    scratch.write(INDEX, &before[..70]);
    annotate(&scratch, &["Top", "--intent", "x"]).exits(2).says(INDEX);
    assert_eq!(scratch.read(INDEX), before[..70]);
}

#[test]
fn edits_keep_comments_layout_and_unknown_content() {
    let before = "<?xml version='1.0'?>\r\n<!-- top -->\r\n<k:KNOWLEDGE_INDEX_FILE xmlns:k='urn:k' xmlns:c='urn:c'>\r\n\
        \t<k:DESIGN_KNOWLEDGE ANNOTATED_MODEL_ITEM='Bore' c:owner='Q'><c:review by='R'/>\r\n\
        \t\t<k:KNOWLEDGE_ITEM TYPE='design intent' c:rank='1'>old<!-- why --></k:KNOWLEDGE_ITEM>\r\n\
        \t</k:DESIGN_KNOWLEDGE>\r\n</k:KNOWLEDGE_INDEX_FILE>\r\n";
    let scratch = plate().and(INDEX, before);
    annotate(&scratch, &["--edit", "1.1", "--intent", "new"]).exits(0);
    assert_eq!(scratch.read(INDEX), before.replace("old", "new"));
    annotate(&scratch, &["Top", "--intent", "more"]).exits(0);
    assert!(
        scratch.read(INDEX).contains("\r\n    <k:KNOWLEDGE_ITEM TYPE=\"Design Intent\">more</k:KNOWLEDGE_ITEM>\r\n")
    );
    annotate(&scratch, &["--remove", "2"]).exits(0);
    assert_eq!(scratch.read(INDEX), before.replace("old", "new"));
    annotate(&scratch, &["--remove", "1"]).exits(0);
    assert!(scratch.read(INDEX).contains("<c:review by='R'/>"));
}

#[test]
fn an_index_stays_in_its_encoding() {
    let text = index(&[("Bore", &says("Intent", "größer"))]);
    let latin = format!("<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>{text}");
    let latin: Vec<u8> = latin.chars().map(|c| c as u8).collect();
    let wide: Vec<u8> = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [latin, wide] {
        let scratch = plate().and(INDEX, &bytes);
        annotate(&scratch, &["Top", "--intent", "密封 é"]).exits(0);
        assert_eq!(column(&listed(&scratch), "text"), json!(["größer", "密封 é"]));
        annotate(&scratch, &["--remove", "2"]).exits(0);
        assert_eq!(std::fs::read(scratch.path(INDEX)).unwrap(), bytes);
    }
}

#[test]
fn writers_at_once_lose_nothing() {
    let scratch = plate();
    std::thread::scope(|scope| {
        for (number, scratch) in (0..12).zip([&scratch; 12]) {
            scope.spawn(move || annotate(scratch, &["Bore", "--intent", &format!("reason {number}")]).exits(0));
        }
    });
    assert_eq!(list(&listed(&scratch)).len(), 12);
}

#[test]
fn an_anchor_follows_its_face_and_never_its_number() {
    let scratch = Scratch::with("m.stp", sample_text());
    let faces = scratch.graph("m.stp");
    let unnamed = |face: &&&Value| face["name"].as_str().unwrap().contains('#');
    let ids: Vec<_> = faces.nodes("Face").iter().filter(unnamed).map(|face| format!("#{}", face["step_id"])).collect();
    annotate(&scratch, &[&ids[0], "--intent", "here"]).exits(0);

    let swap = |found: &regex_lite::Captures<'_>| match ids[..2].iter().position(|id| *id == found[0]) {
        Some(at) => ids[1 - at].clone(),
        None => found[0].to_owned(),
    };
    scratch.write("m.stp", &*regex_lite::Regex::new(r"#\d+").unwrap().replace_all(&sample_text(), swap));
    let rows = listed(&scratch);
    assert_eq!([&rows[0]["item"], &rows[0]["status"]], [&json!(format!("Face {}", ids[1])), &json!("current")]);

    scratch.write("m.stp", part("").replace("#104", &ids[0]));
    assert_eq!(listed(&scratch)[0]["status"], "unresolved");
    annotate(&scratch, &["--confirm", "1"]).exits(2).says("unresolved");
    annotate(&scratch, &["Top", "--attach", "1"]).exits(0);
    assert_eq!(listed(&scratch)[0]["status"], "current");
}

#[test]
fn knowledge_on_a_changed_requirement_is_stale_until_confirmed() {
    let scratch = plate();
    annotate(&scratch, &["Bore", "--intent", "Takes a 10 mm pin"]).exits(0);
    scratch.write("m.stp", part(&(diameter(300, 205, 12.0) + &callout(310, "Bore", 300, true))));
    assert_eq!(scratch.graph("m.stp").node("knowledge-1")["reason"], "it was ⌀10 and is ⌀12");
    annotate(&scratch, &["Bore", "--decision", "Now 12"]).exits(0);
    assert_eq!(column(&listed(&scratch), "status"), json!(["stale", "current"]));
    annotate(&scratch, &["Bore", "--confirm"]).exits(0);
    assert_eq!(column(&listed(&scratch), "status"), json!(["current", "current"]));
}

fn imported(csv: impl AsRef<[u8]>) -> Value {
    let scratch = plate().and("k.csv", csv);
    annotate(&scratch, &["--import", "k.csv"]).exits(0);
    listed(&scratch)
}

#[test]
fn a_sheet_reads_the_same_however_it_was_saved() {
    let clean = "item,type,text,min\nBore,intent,\"größer, 5\"\" pin\",\nBore,option,Any,9.5\n";
    let expected = imported(clean);
    assert_eq!(column(&expected, "text"), json!(["größer, 5\" pin", "Any"]));
    let semicolons =
        "Item;Type;Text;Min\r\nBore;Design Intent;\"größer, 5\"\" pin\";\r\n;;;\r\n\r\nBore;OPTION;Any;9,5\r\n";
    let saved = [
        format!("\u{FEFF}{clean}").into_bytes(),
        format!("\u{FEFF}{}", semicolons.replace(';', "\t")).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        semicolons.chars().map(|c| c as u8).collect(),
        format!("sep=;\nReview of the plate;;;\n\n{semicolons}").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        "Item,Intent,Option,Min\nBore,\"größer, 5\"\" pin\",Any,9.5".into(),
    ];
    saved.iter().for_each(|bytes| assert_eq!(imported(bytes), expected, "{}", String::from_utf8_lossy(bytes)));
}

#[test]
fn a_sheet_that_is_unclear_is_refused_with_its_line() {
    let refused = [
        ("name,reason\nBore,x\n", "no header row"),
        ("item,type,text\n\nBore,intent,a\nBore,wish,b\n", "k.csv:4: the type `wish`"),
        ("item,type,text\nBore,intent,a, and b\n", "k.csv:2: this row has text under no column"),
        ("item,type,text\nBore,intent,\"a\nTop,intent,b\n", "never closed"),
        ("item;option;min\nBore;a;1,250\n", "`1,250` is not clearly a number"),
        ("PK\u{3}\u{4}", "save it as CSV"),
    ];
    for (csv, cause) in refused {
        let scratch = plate().and("k.csv", csv);
        annotate(&scratch, &["--import", "k.csv"]).exits(2).says(cause);
        assert!(!scratch.path(INDEX).exists());
    }
    assert_eq!(imported("item,intent\nNowhere,kept\n")[0]["status"], "unresolved");
}

#[test]
fn exported_knowledge_imports_whole() {
    let scratch = Scratch::with("m.stp", sample_text());
    let sample = std::fs::read(SAMPLE.replace(".stp", ".knowledge.xml")).unwrap();
    scratch.write(INDEX, sample);
    annotate(&scratch, &["Datum B", "--intent", "=1+1; a\\b\nsecond line"]).exits(0);
    let before = listed(&scratch);
    annotate(&scratch, &["--export", "k.csv"]).exits(0);
    assert!(scratch.read("k.csv").contains("'=1+1"));
    annotate(&scratch, &["--import", "k.csv"]).prints("Added 0");
    std::fs::remove_file(scratch.path(INDEX)).unwrap();
    annotate(&scratch, &["--import", "k.csv"]).exits(0);
    for key in ["type", "text", "carrier", "author", "date", "min", "max", "unit", "documents", "depends_on"] {
        assert_eq!(column(&listed(&scratch), key), column(&before, key));
    }
}
