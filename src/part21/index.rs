//! Joins scanned stretches into a [`File`], and words what was wrong with them.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::OnceLock;

use rayon::prelude::*;

use super::container::Text;
use super::file::{File, ReadOptions, RecordIndex, Signature};
use super::ids::IdTable;
use super::lexer::{Cause, Lexer};
use super::statements::{self, Broken, Entry, Stretch};
use super::value::Value;
use super::{sections, text};
use crate::diagnostic::{Error, ErrorKind, Place, Result, Warning};
use crate::{limits, lines};

pub(super) fn build(name: &str, text: Text, options: ReadOptions, pieces: usize) -> Result<File> {
    let Text { mut bytes, saved_as, damage, sha256 } = text;
    let mut stretches = statements::scan(&bytes, options.recover, pieces);
    let mut originals: Vec<_> = stretches.iter_mut().flat_map(|stretch| stretch.mended.drain(..)).collect();
    for (start, mended) in &mut originals {
        bytes[*start..*start + mended.len()].swap_with_slice(mended);
    }
    let (signatures, entries) = join_entries(&mut stretches);
    let largest_id = entries.iter().map(|entry| entry.id(&bytes)).max().unwrap_or(0);
    let mut file = File {
        name: name.to_owned(),
        bytes,
        originals,
        saved_as,
        largest_missing_id: 0,
        ids: IdTable::new(entries.len(), largest_id),
        entries,
        markers: stretches.iter_mut().flat_map(|stretch| stretch.markers.drain(..)).collect(),
        by_signature: vec![Vec::new(); signatures.len()],
        signatures,
        encoding: encoding_rs::UTF_8,
        lines: OnceLock::new(),
        sha256: sha256.map(OnceLock::from).unwrap_or_default(),
        complete: true,
        warnings: Vec::new(),
        included: Vec::new(),
    };
    file.check_syntax(&stretches, damage, options.recover)?;
    file.choose_encoding(&stretches, saved_as.unicode.is_some(), options);
    file.index_ids();
    file.check_references(&stretches);
    Ok(file)
}

/// Numbers the signatures in order of first use, and renumbers the entries to match.
fn join_entries(stretches: &mut [Stretch]) -> (Vec<Signature>, Vec<Entry>) {
    let mut signatures = Vec::new();
    let mut numbers: HashMap<Signature, u32> = HashMap::new();
    let mut entries = Vec::new();
    for stretch in stretches {
        let mut written: Vec<_> = stretch.signatures.iter().map(|(names, &number)| (&**names, number)).collect();
        written.sort_unstable_by_key(|(_, number)| *number);
        let number_of = |(names, _): (&[u8], _)| {
            let names = String::from_utf8_lossy(names).to_ascii_uppercase();
            let complex = names.starts_with(' ');
            let signature = Signature { names: names.split_whitespace().map(str::to_owned).collect(), complex };
            *numbers.entry(signature).or_insert_with_key(|signature| {
                signatures.push(signature.clone());
                signatures.len() as u32 - 1
            })
        };
        let renumbered: Vec<u32> = written.into_iter().map(number_of).collect();
        let own = std::mem::take(&mut stretch.entries);
        let renumber = |mut entry: Entry| {
            entry.signature = renumbered[entry.signature as usize];
            entry
        };
        // The first stretch has room for all. Its numbers change only if it spells a name in two ways.
        if !entries.is_empty() {
            entries.par_extend(own.into_par_iter().with_min_len(1 << 16).map(renumber));
        } else if (0..).zip(&renumbered).all(|(old, &new)| old == new) {
            entries = own;
        } else {
            entries = own.into_iter().map(renumber).collect();
        }
    }
    (signatures, entries)
}

impl File {
    fn warn(&mut self, code: &'static str, place: Place, message: String) {
        self.warnings.push(Warning::new(code, place, message));
    }

    fn check_syntax(&mut self, stretches: &[Stretch], damage: Option<Error>, recover: bool) -> Result<()> {
        let broken = stretches.iter().flat_map(|stretch| &stretch.broken);
        let mut errors: Vec<Error> = damage.into_iter().chain(broken.map(|broken| self.syntax_error(broken))).collect();
        match sections::check(&self.markers, &self.entries, self.bytes.len()) {
            Ok(end) => self.check_trailing_text(end),
            // A broken statement can hide a section keyword, so it is reported alone.
            Err(fault) if errors.is_empty() => errors.push(self.syntax_error(&Broken { start: fault.at, fault })),
            Err(_) => {}
        }
        if let Some(limit) = errors.iter().find(|error| error.kind() == ErrorKind::Limit) {
            return Err(limit.clone());
        }
        match errors.first() {
            Some(first) if !recover => Err(first.clone().with(["--recover builds what can be read."])),
            Some(first) if stretches.iter().any(|stretch| stretch.gave_up) => {
                Err(first.clone().with(["Too much of the file is broken to recover the rest."]))
            }
            _ => {
                self.complete = errors.is_empty();
                for error in errors {
                    self.warn(
                        "broken-syntax",
                        error.place().clone(),
                        format!("{}; the model is incomplete", error.message()),
                    );
                }
                Ok(())
            }
        }
    }

    fn check_trailing_text(&mut self, end: usize) {
        if let Some(at) = sections::trailing_text(&self.bytes, end) {
            let message = "text after `END-ISO-10303-21;` was not read; are two files joined here?";
            self.warn("trailing-text", Place::line(&self.name, self.line(at)), message.into());
        }
    }

    fn syntax_error(&self, Broken { start, fault }: &Broken) -> Error {
        let at_end = self.bytes.get(fault.at..).is_none_or(|rest| rest.iter().all(|&byte| byte <= b' '));
        let last_text = || self.bytes.iter().rposition(|&byte| byte > b' ').map_or(0, |last| last + 1);
        let at = if at_end { last_text() } else { fault.at };
        let line = self.line(at);
        let mut message = match fault.cause {
            Cause::Expected(what) if at_end => format!("the file is truncated: it ends where {what} should follow"),
            Cause::Expected(what) => format!("expected {what}, found {}", found(&self.bytes[at..])),
            Cause::Unclosed(what) => format!("this {what} is never closed: the file may be truncated"),
            Cause::TooDeep => format!("brackets are nested past the limit of {}", limits::NESTING),
            Cause::HugeId => format!("the instance number is past the limit of {}", i64::MAX),
        };
        if *start < at && self.line(*start) < line {
            message += &format!(" (the statement starts on line {})", self.line(*start));
        }
        let mut lexer = Lexer::new(&self.bytes, *start);
        let step_id = (lexer.peek() == b'#').then(|| lexer.id().ok()).flatten();
        let place = Place { column: Some(lines::column(&self.bytes, at)), step_id, ..Place::line(&self.name, line) };
        let kind =
            if matches!(fault.cause, Cause::TooDeep | Cause::HugeId) { ErrorKind::Limit } else { ErrorKind::Syntax };
        Error::new(kind, place, message).with(lines::excerpt(&self.bytes, at))
    }

    fn choose_encoding(&mut self, stretches: &[Stretch], unicode: bool, options: ReadOptions) {
        let Some(first) = stretches.iter().find_map(|stretch| stretch.first_non_ascii) else { return };
        let non_ascii: Vec<u8> = stretches.iter().flat_map(|stretch| &stretch.non_ascii).copied().collect();
        let place = Place::line(&self.name, self.line(first));
        let declared_utf8 = (unicode || self.is_edition_3()) && std::str::from_utf8(&non_ascii).is_ok();
        match options.encoding.filter(|_| !(unicode && declared_utf8)) {
            Some(encoding) => self.encoding = encoding,
            None if declared_utf8 => {}
            None => {
                self.encoding = text::guess_encoding(&non_ascii);
                let guess = self.encoding.name();
                let message = format!("strings hold raw bytes past ASCII, read as {guess}; --encoding names another");
                self.warn("guessed-encoding", place.clone(), message);
            }
        }
        if self.encoding.decode_without_bom_handling(&non_ascii).1 {
            let message = format!("some strings are not valid {}; their bad bytes show as �", self.encoding.name());
            self.warn("invalid-text", place, message);
        }
    }

    /// Edition 3, implementation level 4, makes UTF-8 legal.
    fn is_edition_3(&self) -> bool {
        matches!(self.header("FILE_DESCRIPTION").map(|header| header.get(1)), Some(Value::Text([b'4', ..])))
    }

    fn index_ids(&mut self) {
        let Self { bytes, entries, ids, by_signature, .. } = self;
        let numbered = || (0..).zip(entries.iter());
        let taken =
            |(index, entry): (u32, &Entry)| Some((index, entries[ids.insert(entry.id(bytes), index)? as usize].start));
        let sort = || {
            let mut counts = vec![0; by_signature.len()];
            entries.iter().for_each(|entry| counts[entry.signature as usize] += 1);
            by_signature.iter_mut().zip(counts).for_each(|(records, count)| records.reserve_exact(count));
            numbered().for_each(|(index, entry)| by_signature[entry.signature as usize].push(RecordIndex(index)));
        };
        let (duplicates, ()): (Vec<_>, ()) = rayon::join(|| numbered().filter_map(taken).collect(), sort);
        for records in by_signature.iter_mut().filter(|_| !duplicates.is_empty()) {
            records.retain(|own| duplicates.binary_search_by_key(&own.0, |(index, _)| *index).is_err());
        }
        for (index, first) in duplicates {
            let message =
                format!("this id is already used on line {}; this instance is left out", self.line(first as usize));
            self.warn("duplicate-id", self.record(RecordIndex(index)).place(), message);
        }
    }

    /// The scan only knows which ids are cited. Finding who cites a missing one takes a second pass.
    fn check_references(&mut self, stretches: &[Stretch]) {
        if stretches.par_iter().all(|stretch| stretch.referenced.all(|id| self.ids.get(id).is_some())) {
            return;
        }
        let externals: HashSet<u64> = self.markers.iter().filter_map(|marker| marker.kind.external_id()).collect();
        for index in 0..self.entries.len() as u32 {
            let mut missing = BTreeSet::new();
            self.record(RecordIndex(index)).references(|id| missing.extend(self.ids.get(id).is_none().then_some(id)));
            for id in missing {
                self.largest_missing_id = self.largest_missing_id.max(id);
                let (code, cause) = match externals.contains(&id) {
                    true => ("external-reference", "stands for an instance in another file, and was not followed"),
                    false => ("dangling-reference", "is not in the file"),
                };
                self.warn(code, self.record(RecordIndex(index)).place(), format!("refers to #{id}, which {cause}"));
            }
        }
    }
}

/// The token at the start of `rest`, for a message.
fn found(rest: &[u8]) -> String {
    let word = rest.iter().take(30).take_while(|byte| byte.is_ascii_alphanumeric() || b"#_-&".contains(byte)).count();
    match rest.first() {
        Some(b'\n' | b'\r') | None => "the end of the line".into(),
        Some(byte) if !byte.is_ascii_graphic() && *byte != b' ' => format!("the byte 0x{byte:02X}"),
        Some(_) => format!("`{}`", String::from_utf8_lossy(&rest[..word.max(1)])),
    }
}
