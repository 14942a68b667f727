//! Scans a file's statements, in stretches that run on all cores.

use memchr::memchr_iter;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::ids::IdSet;
use super::lexer::{Cause, Fault, Lexer, Listener, Statement};
use super::mend::mend;
use super::value::Parts;
use crate::limits;

/// Below this, a second thread costs more than it saves.
pub(super) const MIN_STRETCH: usize = 1 << 20;

pub(super) const END_KEYWORD: &str = "END-ISO-10303-21";

/// Where an instance is, and which list of entity names it has.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    /// [`u32::MAX`] stands for any id that needs more room.
    short_id: u32,
    /// The offset of its `#`.
    pub start: u32,
    pub signature: u32,
}

impl Entry {
    /// `bytes` are the file's, as mended.
    #[inline]
    pub fn id(self, bytes: &[u8]) -> u64 {
        match self.short_id {
            u32::MAX => self.long_id(bytes),
            id => id.into(),
        }
    }

    #[cold]
    fn long_id(self, bytes: &[u8]) -> u64 {
        Lexer::new(bytes, self.start as usize).id().unwrap_or(self.short_id.into())
    }
}

/// A statement that is not an instance.
pub(super) struct Marker {
    pub start: usize,
    pub end: usize,
    pub kind: MarkerKind,
}

pub(super) enum MarkerKind {
    /// In upper case.
    Keyword(String),
    Anchor,
    External(Option<u64>),
}

impl MarkerKind {
    /// The id that a reference to another file takes.
    pub fn external_id(&self) -> Option<u64> {
        if let Self::External(id) = self { *id } else { None }
    }
}

/// A statement that could not be read.
pub(super) struct Broken {
    pub start: usize,
    pub fault: Fault,
}

/// What one run of whole statements holds.
pub(super) struct Stretch {
    start: usize,
    /// The offset of the first statement that was not scanned.
    end: usize,
    /// The scan met the end keyword, or a fault that it may not pass.
    stopped: bool,
    pub entries: Vec<Entry>,
    /// Entity names as written, joined by spaces, with the number that `entries` gives them.
    pub signatures: FxHashMap<Box<[u8]>, u32>,
    pub markers: Vec<Marker>,
    pub broken: Vec<Broken>,
    /// Recovery met more faults than it is worth.
    pub gave_up: bool,
    /// Offsets, and the bytes to put there: see [`mend`].
    pub mended: Vec<(usize, Vec<u8>)>,
    pub referenced: IdSet,
    /// Every string with a byte past ASCII, to guess the encoding from.
    pub non_ascii: Vec<u8>,
    /// The offset of the first statement with such a string.
    pub first_non_ascii: Option<usize>,
}

impl Listener for Stretch {
    #[inline(always)]
    fn reference(&mut self, id: u64) {
        self.referenced.insert(id);
    }

    #[cold]
    fn non_ascii_text(&mut self, text: &[u8]) {
        self.non_ascii.extend(text.iter().filter(|byte| !matches!(byte, b'\n' | b'\r')));
        self.non_ascii.push(b' ');
    }
}

/// Scans the file in up to `pieces` stretches. The result does not depend on their number.
///
/// A stretch starts at what looks like an instance, which may turn out to be inside a string or a comment.
/// So a stretch counts only if the one before it ended exactly there; otherwise it is scanned again.
pub(super) fn scan(bytes: &[u8], recover: bool, pieces: usize) -> Vec<Stretch> {
    let pieces = if recover { 1 } else { pieces };
    let mut starts = vec![0];
    starts.extend((1..pieces).filter_map(|piece| next_instance(bytes, bytes.len() / pieces * piece)));
    starts.push(bytes.len());
    let guesses: Vec<Stretch> =
        starts.par_windows(2).map(|span| Stretch::scan(bytes, span[0], span[1], recover)).collect();
    let mut stretches: Vec<Stretch> = Vec::new();
    for (guess, &limit) in guesses.into_iter().zip(&starts[1..]) {
        match stretches.last() {
            Some(last) if last.stopped => break,
            Some(last) if last.end != guess.start => stretches.push(Stretch::scan(bytes, last.end, limit, recover)),
            _ => stretches.push(guess),
        }
    }
    stretches
}

/// The next `#123=` at or after `from`.
fn next_instance(bytes: &[u8], from: usize) -> Option<usize> {
    memchr_iter(b'#', bytes.get(from..)?).map(|at| from + at).find(|&at| {
        let mut lexer = Lexer::new(bytes, at);
        lexer.id().is_ok() && bytes[lexer.at..].trim_ascii_start().starts_with(b"=")
    })
}

impl Stretch {
    fn scan(bytes: &[u8], start: usize, limit: usize, recover: bool) -> Self {
        let mut stretch = Self {
            start,
            end: start,
            stopped: false,
            entries: Vec::with_capacity(if start == 0 { bytes.len() } else { limit.saturating_sub(start) } / 48),
            signatures: FxHashMap::default(),
            markers: Vec::new(),
            broken: Vec::new(),
            gave_up: false,
            mended: Vec::new(),
            referenced: IdSet::new(bytes.len()),
            non_ascii: Vec::new(),
            first_non_ascii: None,
        };
        let mut lexer = Lexer::new(bytes, start);
        // Bytes read in vain. Bounding them keeps recovery linear in the size of the file.
        let mut wasted = 0;
        while !stretch.stopped {
            let skipped = lexer.trivia();
            let start = skipped.map_or_else(|fault| fault.at, |()| lexer.at);
            if skipped.is_ok() && start >= limit {
                break;
            }
            let Err(fault) = skipped.and_then(|()| stretch.statement(&mut lexer, 0)) else { continue };
            let (mended, work) = if skipped.is_ok() { mend(bytes, start) } else { (None, 0) };
            if let Some(text) = mended.filter(|text| stretch.statement(&mut Lexer::new(text, 0), start).is_ok()) {
                lexer.at = start + text.len();
                stretch.mended.push((start, text));
                continue;
            }
            stretch.broken.push(Broken { start, fault });
            wasted += work + if matches!(fault.cause, Cause::Unclosed(_)) { bytes.len() - start } else { 0 };
            stretch.gave_up = stretch.broken.len() > limits::RECOVERED_FAULTS || wasted / 64 > bytes.len();
            match next_instance(bytes, start + 1).filter(|_| recover && !stretch.gave_up) {
                Some(next) => lexer.at = next,
                None => stretch.stopped = true,
            }
        }
        stretch.end = lexer.at;
        stretch
    }

    /// Notes one statement. `base` is the offset in the file of the lexer's first byte.
    #[inline(always)]
    fn statement(&mut self, lexer: &mut Lexer<'_>, base: usize) -> Result<(), Fault> {
        let start = base + lexer.at;
        let non_ascii = self.non_ascii.len();
        let statement = lexer.statement(self).inspect_err(|_| self.non_ascii.truncate(non_ascii))?;
        if self.non_ascii.len() > non_ascii {
            self.first_non_ascii.get_or_insert(start);
        }
        let end = base + lexer.at;
        match statement {
            Statement::Simple { id, name } => self.instance(id, start, name),
            Statement::Complex { id, parts } => {
                let names: Vec<&[u8]> = Parts::new(lexer.bytes, parts).map(|(name, _)| name).collect();
                // The leading space tells a complex instance of one part from a simple one.
                self.instance(id, start, &[&b" "[..], &names.join(&b' ')].concat());
            }
            Statement::Keyword(name) => {
                let name = String::from_utf8_lossy(name).to_ascii_uppercase();
                self.stopped = name == END_KEYWORD;
                self.markers.push(Marker { start, end, kind: MarkerKind::Keyword(name) });
            }
            Statement::Anchor => self.markers.push(Marker { start, end, kind: MarkerKind::Anchor }),
            Statement::External(id) => self.markers.push(Marker { start, end, kind: MarkerKind::External(id) }),
        }
        Ok(())
    }

    #[inline(always)]
    fn instance(&mut self, id: u64, start: usize, names: &[u8]) {
        let next = self.signatures.len() as u32;
        let signature = self.signatures.get(names).copied().unwrap_or_else(|| {
            self.signatures.insert(names.into(), next);
            next
        });
        self.entries.push(Entry { short_id: id.try_into().unwrap_or(u32::MAX), start: start as u32, signature });
    }
}
