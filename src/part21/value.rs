//! Attribute values, read in place from bytes that the lexer has already checked.

use super::lexer::Lexer;

#[derive(Clone, Copy)]
pub(crate) enum Value<'a> {
    /// `$`, and any attribute that the record lacks.
    Unset,
    Reference(u64),
    Number(&'a [u8]),
    /// Still encoded: see [`super::File::decode`].
    Text(&'a [u8]),
    Enumeration(&'a [u8]),
    List(List<'a>),
    /// `NAME(value)`
    Typed(&'a [u8], List<'a>),
    /// `*`, a binary, a resource or a named constant.
    Other(&'a [u8]),
}

impl<'a> Value<'a> {
    /// The value inside any `NAME(…)` wrappers.
    pub fn untyped(mut self) -> Self {
        while let Self::Typed(_, inner) = self {
            self = inner.get(0);
        }
        self
    }

    /// A finite number.
    pub fn number(self) -> Option<f64> {
        let Self::Number(digits) = self.untyped() else { return None };
        let fortran = || digits.iter().map(|&b| if matches!(b, b'D' | b'd') { b'E' } else { b }).collect::<Vec<_>>();
        let number: f64 = fast_float2::parse(digits).or_else(|_| fast_float2::parse(fortran())).ok()?;
        number.is_finite().then_some(number)
    }

    pub fn reference(self) -> Option<u64> {
        if let Self::Reference(id) = self.untyped() { Some(id) } else { None }
    }

    /// The members of a list. A value that is no list has itself as its only member, and `$` has none.
    pub fn members(self) -> Values<'a> {
        match self.untyped() {
            Self::List(list) => list.iter(),
            Self::Unset => Values::single(None),
            single => Values::single(Some(single)),
        }
    }
}

/// The bytes from a list's `(` to the end of the file.
#[derive(Clone, Copy)]
pub(crate) struct List<'a>(pub(super) &'a [u8]);

impl<'a> List<'a> {
    pub fn iter(self) -> Values<'a> {
        Values { lexer: Lexer::new(self.0, 1), single: None, on_list: false }
    }

    /// Where each member is written, counted from the list's `(`.
    pub(super) fn spans(self) -> impl Iterator<Item = std::ops::Range<usize>> {
        let mut values = self.iter();
        std::iter::from_fn(move || {
            values.seek()?;
            let start = values.lexer.at;
            values.next()?;
            if std::mem::take(&mut values.on_list) {
                values.lexer.list(&mut ()).ok()?;
            }
            Some(start..values.lexer.at)
        })
    }

    pub fn get(self, position: usize) -> Value<'a> {
        // Most records start with an empty name.
        let skipped = usize::from(position > 0 && self.0.starts_with(b"('',"));
        let mut values = Values { lexer: Lexer::new(self.0, 1 + 2 * skipped), single: None, on_list: false };
        values.nth(position - skipped).unwrap_or(Value::Unset)
    }
}

#[derive(Clone)]
pub(crate) struct Values<'a> {
    lexer: Lexer<'a>,
    single: Option<Value<'a>>,
    /// The last value was a list. It is skipped only if a later value is wanted.
    on_list: bool,
}

impl<'a> Values<'a> {
    fn single(single: Option<Value<'a>>) -> Self {
        Self { lexer: Lexer::new(&[], 0), single, on_list: false }
    }

    fn list_here(&mut self) -> List<'a> {
        self.on_list = true;
        List(&self.lexer.bytes[self.lexer.at..])
    }
}

impl Values<'_> {
    /// Moves to the first byte of the next value.
    #[inline(always)]
    fn seek(&mut self) -> Option<()> {
        let lexer = &mut self.lexer;
        if std::mem::take(&mut self.on_list) {
            lexer.list(&mut ()).ok()?;
        }
        lexer.trivia().ok()?;
        if lexer.peek() == b',' {
            lexer.at += 1;
            lexer.trivia().ok()?;
        }
        Some(())
    }
}

impl<'a> Iterator for Values<'a> {
    type Item = Value<'a>;

    #[inline]
    fn next(&mut self) -> Option<Value<'a>> {
        self.seek()?;
        let lexer = &mut self.lexer;
        let start = lexer.at;
        Some(match lexer.peek() {
            b'#' if lexer.bytes.get(start + 1).is_some_and(u8::is_ascii_digit) => Value::Reference(lexer.id().ok()?),
            b'\'' => Value::Text(lexer.string().ok()?),
            b'.' if lexer.at_enumeration() => Value::Enumeration(lexer.enumeration().ok()?),
            b'0'..=b'9' | b'-' | b'+' | b'.' => {
                lexer.number().ok()?;
                Value::Number(&lexer.bytes[start..lexer.at])
            }
            b'(' => Value::List(self.list_here()),
            b')' | 0 => return self.single.take(),
            b'$' => {
                lexer.at += 1;
                Value::Unset
            }
            b'*' | b'#' | b'@' => Value::Other(lexer.name()),
            b'"' => lexer.binary().ok().map(|_| Value::Other(&lexer.bytes[start..lexer.at]))?,
            b'<' => lexer.resource().ok().map(|_| Value::Other(&lexer.bytes[start..lexer.at]))?,
            _ => lexer.name_before_list().ok().map(|name| Value::Typed(name, self.list_here()))?,
        })
    }
}

/// The name and attributes of each part of an instance: one part, unless it is complex.
pub(super) struct Parts<'a>(Values<'a>);

impl<'a> Parts<'a> {
    /// `body` is the offset of the entity name, or of a complex instance's outer bracket.
    pub fn new(bytes: &'a [u8], body: usize) -> Self {
        let at = body + usize::from(bytes.get(body) == Some(&b'('));
        Self(Values { lexer: Lexer::new(bytes, at), single: None, on_list: false })
    }
}

impl<'a> Iterator for Parts<'a> {
    type Item = (&'a [u8], List<'a>);

    fn next(&mut self) -> Option<Self::Item> {
        let lexer = &mut self.0.lexer;
        if std::mem::take(&mut self.0.on_list) {
            lexer.list(&mut ()).ok()?;
        }
        lexer.trivia().ok()?;
        let name = lexer.at_name().then(|| lexer.name_before_list())?.ok()?;
        Some((name, self.0.list_here()))
    }
}
