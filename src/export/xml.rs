//! Writes indented XML in which any text stays text.

use std::io::{self, Write};

/// Escapes text for an element or an attribute. A character that XML 1.0 cannot hold becomes U+FFFD.
pub(crate) fn escaped(text: &str) -> String {
    let is_illegal = |c: char| c < ' ' && !matches!(c, '\t' | '\n' | '\r') || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    let text = quick_xml::escape::escape(text.replace(is_illegal, "\u{FFFD}"));
    // A parser would turn these into spaces in an attribute.
    text.replace('\n', "&#10;").replace('\r', "&#13;").replace('\t', "&#9;")
}

pub(super) struct Xml<'a> {
    out: &'a mut dyn Write,
    open: Vec<String>,
}

impl<'a> Xml<'a> {
    pub fn new(out: &'a mut dyn Write) -> io::Result<Self> {
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        Ok(Self { out, open: Vec::new() })
    }

    fn tag<K: AsRef<str>, V: AsRef<str>>(
        &mut self,
        name: &str,
        attributes: impl IntoIterator<Item = (K, V)>,
    ) -> io::Result<()> {
        write!(self.out, "{:1$}<{name}", "", 2 * self.open.len())?;
        attributes
            .into_iter()
            .try_for_each(|(key, value)| write!(self.out, r#" {}="{}""#, key.as_ref(), escaped(value.as_ref())))
    }

    pub fn open<K: AsRef<str>, V: AsRef<str>>(
        &mut self,
        name: &str,
        attributes: impl IntoIterator<Item = (K, V)>,
    ) -> io::Result<()> {
        self.tag(name, attributes)?;
        self.open.push(name.into());
        writeln!(self.out, ">")
    }

    pub fn open_plain(&mut self, name: &str) -> io::Result<()> {
        self.open(name, None::<(&str, &str)>)
    }

    pub fn empty<K: AsRef<str>, V: AsRef<str>>(
        &mut self,
        name: &str,
        attributes: impl IntoIterator<Item = (K, V)>,
    ) -> io::Result<()> {
        self.tag(name, attributes)?;
        writeln!(self.out, "/>")
    }

    pub fn close(&mut self) -> io::Result<()> {
        let name = self.open.pop().unwrap_or_default();
        writeln!(self.out, "{:1$}</{name}>", "", 2 * self.open.len())
    }
}
