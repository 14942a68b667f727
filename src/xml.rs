//! Text inside XML.

/// Escapes text for an element or an attribute. A character that XML 1.0 cannot hold becomes U+FFFD.
pub(crate) fn escaped(text: &str) -> String {
    let is_illegal = |c: char| c < ' ' && !matches!(c, '\t' | '\n' | '\r') || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    let text = quick_xml::escape::escape(text.replace(is_illegal, "\u{FFFD}"));
    // A parser would turn these into spaces in an attribute.
    text.replace('\n', "&#10;").replace('\r', "&#13;").replace('\t', "&#9;")
}
