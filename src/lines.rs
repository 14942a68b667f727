//! Turns byte offsets into the lines, columns and excerpts that messages show.

use memchr::{memchr2, memchr2_iter, memrchr2};

const BLOCK: usize = 4096;
const EXCERPT_BEFORE: usize = 60;
const EXCERPT_AFTER: usize = 40;

/// The line number at every block of a text, so that many look-ups stay cheap.
pub(crate) struct LineIndex(Vec<u64>);

impl LineIndex {
    pub(crate) fn new(text: &[u8]) -> Self {
        let mut lines = vec![1];
        for block in 0..text.len() / BLOCK {
            lines.push(lines[block] + breaks(text, block * BLOCK, (block + 1) * BLOCK));
        }
        Self(lines)
    }

    pub(crate) fn line(&self, text: &[u8], offset: usize) -> u64 {
        let offset = offset.min(text.len());
        self.0[offset / BLOCK] + breaks(text, offset / BLOCK * BLOCK, offset)
    }
}

/// Counts LF, CR LF and a lone CR as one break each.
fn breaks(text: &[u8], from: usize, to: usize) -> u64 {
    let ends_line = |at: &usize| text[from + at] == b'\n' || text.get(from + at + 1) != Some(&b'\n');
    memchr2_iter(b'\n', b'\r', &text[from..to]).filter(ends_line).count() as u64
}

fn line_start(text: &[u8], offset: usize) -> usize {
    memrchr2(b'\n', b'\r', &text[..offset]).map_or(0, |at| at + 1)
}

pub(crate) fn column(text: &[u8], offset: usize) -> u64 {
    let offset = offset.min(text.len());
    let starts_character = |byte: &&u8| **byte & 0xC0 != 0x80;
    text[line_start(text, offset)..offset].iter().filter(starts_character).count() as u64 + 1
}

/// The text around an offset, and below it a caret that points at the offset.
pub(crate) fn excerpt(text: &[u8], offset: usize) -> [String; 2] {
    let offset = offset.min(text.len());
    let start = line_start(text, offset);
    let end = memchr2(b'\n', b'\r', &text[offset..]).map_or(text.len(), |at| offset + at);
    let from = start.max(offset.saturating_sub(EXCERPT_BEFORE));
    let to = end.min(offset + EXCERPT_AFTER);
    let show = |bytes| String::from_utf8_lossy(bytes).replace(char::is_control, " ");
    let ellipsis = |cut| if cut { "…" } else { "" };
    let before = format!("{}{}", ellipsis(from > start), show(&text[from..offset]));
    let indent = " ".repeat(unicode_width::UnicodeWidthStr::width(before.as_str()));
    [format!("{before}{}{}", show(&text[offset..to]), ellipsis(to < end)), format!("{indent}^")]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_end_counts_once_across_blocks() {
        for end in ["\n", "\r\n", "\r"] {
            let text = format!("abc{end}").repeat(5000);
            let index = LineIndex::new(text.as_bytes());
            for line in 0..5000 {
                let offset = line * (3 + end.len()) + 2;
                assert_eq!(index.line(text.as_bytes(), offset), line as u64 + 1);
                assert_eq!(column(text.as_bytes(), offset), 3);
            }
        }
    }

    #[test]
    fn the_caret_points_at_the_offset() {
        assert_eq!(excerpt("x\n⌀a?b\ny".as_bytes(), 6), ["⌀a?b", "  ^"]);
    }
}
