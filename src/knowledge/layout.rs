//! Where each element stands in the index's text, so that an edit can leave all else as it is.

use std::ops::Range;

/// An element's start tag and end tag. An empty element such as `<A/>` has an empty end tag.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Span {
    pub open: Range<usize>,
    pub close: Range<usize>,
    /// The parts of its content that the format gives a meaning to, other than entries and items.
    pub content: Vec<(Content, Range<usize>)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Content {
    Text,
    Document,
    Dependency,
    Anchor,
}

impl Span {
    pub fn opened(open: Range<usize>) -> Self {
        Self { open, ..Self::default() }
    }

    pub fn whole(&self) -> Range<usize> {
        self.open.start..self.close.end
    }
}
