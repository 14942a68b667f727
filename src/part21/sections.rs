//! Checks that statements stand in the sections where they belong, and that the file is whole.

use super::lexer::{Cause, Fault, Lexer};
use super::scan::Entry;
use super::statements::{END_KEYWORD, Marker, MarkerKind};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Start,
    Between,
    Header,
    Anchors,
    References,
    Data,
    End,
}

impl Section {
    fn expects(self) -> &'static str {
        match self {
            Self::Start => "`ISO-10303-21;`",
            Self::Between | Self::End => "`DATA;` or `END-ISO-10303-21;`",
            Self::Header => "a header entity or `ENDSEC;`",
            Self::Anchors => "an anchor or `ENDSEC;`",
            Self::References => "a reference or `ENDSEC;`",
            Self::Data => "an instance such as `#1=…`, or `ENDSEC;`",
        }
    }

    fn after(self, marker: &MarkerKind) -> Option<Self> {
        let keyword = match (self, marker) {
            (Self::Anchors, MarkerKind::Anchor) | (Self::References, MarkerKind::External(_)) => return Some(self),
            (_, MarkerKind::Keyword(keyword)) => keyword.as_str(),
            _ => return None,
        };
        match (self, keyword) {
            (Self::Start, "ISO-10303-21") => Some(Self::Between),
            (Self::Between, "HEADER") => Some(Self::Header),
            (Self::Between, "ANCHOR") => Some(Self::Anchors),
            (Self::Between, "REFERENCE") => Some(Self::References),
            (Self::Between, "DATA") => Some(Self::Data),
            (Self::Between, END_KEYWORD) => Some(Self::End),
            (Self::Header | Self::Anchors | Self::References | Self::Data, "ENDSEC") => Some(Self::Between),
            (Self::Header, other) if other != "DATA" && other != END_KEYWORD => Some(Self::Header),
            _ => None,
        }
    }
}

/// Returns the offset at which the exchange structure ends, or its first fault.
pub(super) fn check(markers: &[Marker], entries: &[Entry], file_end: usize) -> Result<usize, Fault> {
    let mut section = Section::Start;
    let mut end = 0;
    let misplaced = |section: Section, at| Fault { at, cause: Cause::Expected(section.expects()) };
    let no_stray_instance = |section: Section, from: usize, to: usize| {
        let next = entries.get(entries.partition_point(|entry| (entry.start as usize) < from));
        match next.map(|entry| entry.start as usize) {
            Some(at) if at < to && section != Section::Data => Err(misplaced(section, at)),
            _ => Ok(()),
        }
    };
    for marker in markers {
        no_stray_instance(section, end, marker.start)?;
        section = section.after(&marker.kind).ok_or(misplaced(section, marker.start))?;
        end = marker.end;
    }
    no_stray_instance(section, end, file_end)?;
    if section == Section::End { Ok(end) } else { Err(misplaced(section, file_end)) }
}

/// The offset of anything after the end keyword other than signatures and padding.
pub(super) fn trailing_text(bytes: &[u8], end: usize) -> Option<usize> {
    const SIGNATURE: &[u8] = b"SIGNATURE";
    let mut lexer = Lexer::new(bytes, end);
    _ = lexer.trivia();
    let rest = bytes.get(lexer.at..)?;
    let signed = rest.get(..SIGNATURE.len()).is_some_and(|start| start.eq_ignore_ascii_case(SIGNATURE));
    (!signed && rest.iter().any(|&byte| byte > b' ')).then_some(lexer.at)
}
