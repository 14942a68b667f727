//! Writes indented XML in which any text stays text.

use std::io::{self, Write};

use crate::xml::escaped;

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
