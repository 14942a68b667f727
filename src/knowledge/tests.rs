use std::path::Path;

use proptest::prelude::*;

use super::*;
use crate::model::Unit;
use crate::testing::seeded;

fn parse(bytes: impl AsRef<[u8]>) -> Result<Index> {
    Index::parse(Path::new("k.xml"), bytes.as_ref())
}

fn with_item(item: &str) -> String {
    format!(
        "<KNOWLEDGE_INDEX_FILE>\n<DESIGN_KNOWLEDGE ANNOTATED_MODEL_ITEM='X'>\n{item}\n</DESIGN_KNOWLEDGE></KNOWLEDGE_INDEX_FILE>"
    )
}

fn with_text(text: &str) -> String {
    with_item(&format!("<KNOWLEDGE_ITEM TYPE='Design intent'>{text}</KNOWLEDGE_ITEM>"))
}

#[test]
fn every_encoding_gives_the_same_text() {
    let declared = |name: &str, text| format!("<?xml version='1.0' encoding='{name}'?>{}", with_text(text));
    let text_of = |bytes: Vec<u8>| {
        parse(bytes).map(|index| (index.entries[0].items[0].text.clone(), index.warnings.len())).unwrap()
    };
    for (name, text) in [
        ("GB2312", "螺栓孔"),
        ("Shift_JIS", "表示"),
        ("ISO-2022-JP", "表示"),
        ("Big5", "螺栓"),
        ("ISO-8859-1", "Größe"),
    ] {
        let bytes =
            encoding_rs::Encoding::for_label(name.as_bytes()).unwrap().encode(&declared(name, text)).0.into_owned();
        assert_eq!(text_of(bytes), (text.into(), 0), "{name}");
    }
    for mark in ["", "\u{FEFF}"] {
        let xml = mark.to_owned() + &declared("utf-16", "⌀35 孔");
        for bytes in [
            xml.clone().into_bytes(),
            xml.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            xml.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            xml.chars().flat_map(|c| (c as u32).to_le_bytes()).collect(),
            xml.chars().flat_map(|c| (c as u32).to_be_bytes()).collect(),
        ] {
            assert_eq!(text_of(bytes), ("⌀35 孔".into(), 0));
        }
    }
    let mislabelled = encoding_rs::WINDOWS_1252.encode(&declared("utf-8", "30° bevel")).0.into_owned();
    assert_eq!(text_of(mislabelled), ("30° bevel".into(), 1));
    assert_eq!(text_of(declared("ISO-8859-1", "Größe").into_bytes()), ("Größe".into(), 1));
}

#[test]
fn namespaces_letter_case_and_printed_line_numbers_do_not_matter() {
    let plain = with_text("a > b");
    let prefixed = plain.replace("<K", "<k:K").replace("</K", "</k:K").replace("<D", "<k:D").replace("</D", "</k:D");
    let numbered: String = (1..).zip(plain.lines()).map(|(number, line)| format!("{number} {line}\n")).collect();
    let spaced = plain.replace("FILE>\n", "FILE xmlns='urn:any'>\n").replace("Design intent", " DESIGN_INTENT ");
    for xml in [prefixed, numbered, spaced, plain.to_lowercase()] {
        let index = parse(&xml).unwrap();
        let item = &index.entries[0].items[0];
        assert_eq!(
            (item.kind, item.text.as_str(), item.line, index.warnings.len()),
            (Some(Kind::Intent), "a > b", 3, 0),
            "{xml}"
        );
    }
}

#[test]
fn broken_xml_is_refused_at_its_line() {
    for (xml, line, cause) in [
        (with_text("d < 3"), 3, "&lt;"),
        (with_text("R&D"), 3, "&amp;"),
        (with_text("&secret;"), 3, "not expanded"),
        (with_text("x").replace("</KNOWLEDGE_INDEX_FILE>", ""), 1, "never closed"),
        (with_text("x") + "\n<KNOWLEDGE_INDEX_FILE/>", 5, "second root"),
        ("<PARTS/>".into(), 1, "not a knowledge index"),
        ("<KNOWLEDGE_INDEX_FILE FORMAT_VERSION='2'/>".into(), 1, "newer stepgraph"),
        ("<KNOWLEDGE_INDEX_FILE>\n<KNOWLEDGE_ITEM/></KNOWLEDGE_INDEX_FILE>".into(), 2, "cannot stand here"),
        (with_text(&"<b>".repeat(100)), 3, "past the limit"),
    ] {
        let error = parse(&xml).unwrap_err();
        assert!(error.message().contains(cause) && error.place().line == Some(line), "{error}");
    }
}

#[test]
fn what_is_not_understood_is_kept_or_reported() {
    let index =
        parse(with_item("<KNOWLEDGE_ITEM TYPE='Hunch' MAXX='3'>a <b>bold</b> guess</KNOWLEDGE_ITEM><NOTE>n</NOTE>"))
            .unwrap();
    assert_eq!((index.entries[0].items[0].text.as_str(), index.entries[0].items[0].kind), ("a bold guess", None));
    let messages: Vec<_> = index.warnings.iter().map(|warning| &warning.message).collect();
    assert!(
        ["Hunch", "MAXX", "NOTE"].iter().zip(&messages).all(|(word, message)| message.contains(word))
            && messages.len() == 3
    );
}

#[test]
fn a_bare_file_name_is_a_document_and_suggests_its_carrier() {
    let item = |text: &str| Item { text: text.into(), ..Item::default() };
    assert_eq!(item("Stress plot 2.JPG").cited(), ["Stress plot 2.JPG"]);
    assert_eq!(item("Stress plot 2.JPG").effective_carrier(), Carrier::Pictorial);
    assert!(item("See plot.jpg").cited().is_empty());
    assert_eq!(item("Stiff enough.").effective_carrier(), Carrier::Linguistic);
}

fn verdict(text: &str, value: &str) -> Option<bool> {
    verdict_on("Size.1", text, value)
}

fn verdict_on(name: &str, text: &str, value: &str) -> Option<bool> {
    let unit = Unit::named("mm");
    let scope = Scope { name, kind: "Dimension diameter", unit: unit.as_ref() };
    match Range::test(&Item { text: text.into(), ..Item::default() }, &Amount::parse(value).unwrap(), &scope) {
        Verdict::Met(_) => Some(true),
        Verdict::Broken(_) => Some(false),
        Verdict::NotChecked(_) => None,
    }
}

#[test]
fn clear_ranges_are_checked() {
    for (text, inside, outside) in [
        ("Bore diameter > 32mm", "32.01", "32"),
        ("≥ ⌀32 mm.", "32", "31.99"),
        ("Diameter: at most 1.25 in", "31.75", "31.76"),
        ("no more than 40", "40", "1.6 in"),
        ("40 mm max", "40", "41"),
        ("0.1 to 0.3", "0.3", "0.31"),
        ("0,1 – 0,3 mm", "0.1", "0.09"),
        ("1-2 in", "26", "25"),
        ("between 30 and 40 mm", "30", "29"),
        ("30 < d <= 40", "40", "30"),
        ("> 30 and < 40", "35", "40"),
        ("35 ± 0.2 mm", "34.8", "35.21"),
        ("−0.2 to −0.1", "-0.15", "0"),
        ("螺栓孔直径＞32mm", "33", "31"),
    ] {
        assert_eq!((verdict(text, inside), verdict(text, outside)), (Some(true), Some(false)), "{text}");
    }
}

#[test]
fn anything_else_is_not_checked() {
    for text in [
        "Use a 6205 bearing",
        "M6 or M8",
        "Sizes 30 and 40",
        "not > 32",
        "Don't make it > 32",
        "Avoid 30 to 40",
        "Increased from 30 to 40",
        "> 32 mm if the load doubles",
        "Wall thickness > 3 mm",
        "Radius > 16",
        "R < 31",
        "Oversize 0.5 max",
        "Wandstärke < 5 mm",
        "壁厚 < 5 mm",
        "Cracks at > 50 mm",
        "Safety factor > 2",
        "> 32 MPa",
        "> 30°",
        "> 1,000",
        "ISO 2-286",
        "M6-8",
        "40 to 30",
        "> 30 and > 40",
        "",
    ] {
        assert_eq!(verdict(text, "35"), None, "{text}");
    }
}

#[test]
fn a_named_item_is_judged_only_by_options_in_its_own_words() {
    let verdict = |text| verdict_on("Seat diameter", text, "52");
    assert_eq!(["The seat must be < 50", "Bore diameter < 50"].map(verdict), [Some(false); 2]);
    assert_eq!(["Shaft diameter < 50", "Clearance bore diameter < 50", "Seat depth < 50"].map(verdict), [None; 3]);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_text_survives_escaping(text in "\\S(\\PC{0,40}\\S)?") {
        prop_assume!(!text.contains(char::is_control));
        let index = parse(with_text(&quick_xml::escape::escape(&text))).unwrap();
        prop_assert_eq!(&index.entries[0].items[0].text, &text);
    }

    #[test]
    fn a_damaged_index_is_read_or_refused_with_its_name(at in 0usize..200, byte in prop::sample::select(b"<>&'\"/=! \0\xff;#".to_vec())) {
        let mut bytes = with_text("a &amp; b<DOCUMENT PATH='x'/>").into_bytes();
        let at = at % bytes.len();
        bytes[at] = byte;
        match parse(bytes) {
            Ok(index) => prop_assert!(index.entries.len() <= 1),
            Err(error) => prop_assert!(error.to_string().starts_with("k.xml")),
        }
    }

    #[test]
    fn a_written_span_holds_exactly_its_values(low in -500i32..500, width in 0i32..500, value in -600i32..1100, joint in prop::sample::select(vec![" to ", " – ", "..", " ~ "])) {
        let tenths = |number: i32| format!("{:.1}", f64::from(number) / 10.0);
        let text = format!("{}{joint}{} mm", tenths(low), tenths(low + width));
        prop_assert_eq!(verdict(&text, &tenths(value)), Some((low..=low + width).contains(&value)));
    }
}
