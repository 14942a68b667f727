//! The grammar of one statement. Checks every byte and keeps nothing.

use memchr::memchr;
use wide::{CmpEq, CmpGt, CmpLt, i8x16};

use crate::limits;

/// A syntax error at a byte offset.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Fault {
    pub at: usize,
    pub cause: Cause,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    Expected(&'static str),
    /// A string or comment that starts here and never ends.
    Unclosed(&'static str),
    TooDeep,
    HugeId,
}

/// A statement that was checked, up to and including its `;`.
pub(super) enum Statement<'a> {
    /// `#1=NAME(…);`
    Simple { id: u64, name: &'a [u8] },
    /// `#1=(A(…)B(…));`, with the offset of the outer bracket.
    Complex { id: u64, parts: usize },
    /// `DATA;` or `FILE_NAME(…);`
    Keyword(&'a [u8]),
    /// `<name>=value;` in an ANCHOR section.
    Anchor,
    /// `#1=<uri>;` or `@1=<uri>;` in a REFERENCE section.
    External(Option<u64>),
}

/// Hears of what the index needs from inside attributes.
pub(super) trait Listener {
    fn reference(&mut self, _id: u64) {}
    fn non_ascii_text(&mut self, _text: &[u8]) {}
}

impl Listener for () {}

type Step<T = ()> = Result<T, Fault>;

pub(super) fn is_name_byte(byte: u8) -> bool {
    const TABLE: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 0;
        while byte < 128 {
            table[byte] = (byte as u8).is_ascii_alphanumeric() || matches!(byte as u8, b'_' | b'-');
            byte += 1;
        }
        table
    };
    TABLE[byte as usize]
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    pub bytes: &'a [u8],
    pub at: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(bytes: &'a [u8], at: usize) -> Self {
        Self { bytes, at }
    }

    /// The next byte, or 0 at the end: no token holds a 0, so every loop stops there.
    #[inline(always)]
    pub fn peek(&self) -> u8 {
        self.bytes.get(self.at).copied().unwrap_or(0)
    }

    fn expected<T>(&self, what: &'static str) -> Step<T> {
        Err(Fault { at: self.at, cause: Cause::Expected(what) })
    }

    #[inline(always)]
    fn expect(&mut self, byte: u8, what: &'static str) -> Step {
        if self.peek() != byte {
            self.trivia()?;
            if self.peek() != byte {
                return self.expected(what);
            }
        }
        self.at += 1;
        Ok(())
    }

    /// Skips white space and comments.
    #[inline(always)]
    pub fn trivia(&mut self) -> Step {
        loop {
            match self.peek() {
                b' ' | b'\t'..=b'\r' => self.at += 1,
                b'/' => self.comment()?,
                _ => return Ok(()),
            }
        }
    }

    fn skip_line_breaks(&mut self) {
        while matches!(self.peek(), b'\n' | b'\r') {
            self.at += 1;
        }
    }

    #[inline(never)]
    fn comment(&mut self) -> Step {
        let start = self.at;
        self.at += 1;
        self.skip_line_breaks();
        if self.peek() != b'*' {
            return self.expected("`*` after `/`, to open a comment");
        }
        self.at += 1;
        while let Some(star) = memchr(b'*', &self.bytes[self.at..]) {
            self.at += star + 1;
            self.skip_line_breaks();
            if self.peek() == b'/' {
                self.at += 1;
                return Ok(());
            }
        }
        Err(Fault { at: start, cause: Cause::Unclosed("comment") })
    }

    /// Reads the digits after the `#` or `@` at the cursor.
    #[inline(always)]
    pub fn id(&mut self) -> Step<u64> {
        self.at += 1;
        let start = self.at;
        let mut id = 0u64;
        while let digit @ b'0'..=b'9' = self.peek() {
            id = id.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
            self.at += 1;
        }
        match self.at - start {
            0 => self.expected("an instance number"),
            1..=18 => Ok(id),
            _ => self.long_id(start),
        }
    }

    /// Ids are exported as signed 64-bit integers, the widest that Neo4j has.
    #[cold]
    fn long_id(&self, start: usize) -> Step<u64> {
        let digits = String::from_utf8_lossy(&self.bytes[start..self.at]);
        digits.parse::<i64>().map(i64::unsigned_abs).map_err(|_| Fault { at: start, cause: Cause::HugeId })
    }

    /// Reads a keyword. The cursor must be on its first byte.
    #[inline(always)]
    pub fn name(&mut self) -> &'a [u8] {
        let start = self.at;
        self.at += 1;
        // Nearly all of a name is capitals and underscores. Bytes past ASCII are negative here.
        if let Some(&chunk) = self.bytes.get(self.at..).and_then(<[u8]>::first_chunk::<32>) {
            let common = |bytes: i8x16| {
                let is_capital =
                    bytes.cmp_gt(i8x16::splat(b'A' as i8 - 1)) & bytes.cmp_lt(i8x16::splat(b'Z' as i8 + 1));
                (is_capital | bytes.cmp_eq(i8x16::splat(b'_' as i8))).move_mask() as u32
            };
            let [low, high] = bytemuck::cast::<_, [i8x16; 2]>(chunk).map(common);
            self.at += (high << 16 | low).trailing_ones() as usize;
        }
        while is_name_byte(self.peek()) {
            self.at += 1;
        }
        self.bytes.get(start..self.at).unwrap_or_default()
    }

    pub fn at_name(&self) -> bool {
        matches!(self.peek(), b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'!')
    }

    /// Skips a run of digits, eight at a time, and says whether there were any.
    #[inline(always)]
    fn digits(&mut self) -> bool {
        const ONES: u64 = u64::MAX / 255;
        let start = self.at;
        while let Some(word) = self.bytes.get(self.at..).and_then(<[u8]>::first_chunk) {
            // A digit becomes 0 to 9, and only those stay below 0x80 when 0x76 is added. A carry
            // can only spoil bytes after the first that is no digit.
            let values = u64::from_le_bytes(*word) ^ (ONES * 0x30);
            let others = (values.wrapping_add(ONES * 0x76) | values) & (ONES * 0x80);
            if others != 0 {
                self.at += others.trailing_zeros() as usize / 8;
                return self.at > start;
            }
            self.at += 8;
        }
        while self.peek().is_ascii_digit() {
            self.at += 1;
        }
        self.at > start
    }

    #[inline(always)]
    pub fn number(&mut self) -> Step {
        self.at += usize::from(matches!(self.peek(), b'-' | b'+'));
        let mut any = self.digits();
        if self.peek() == b'.' {
            self.at += 1;
            any |= self.digits();
        }
        if !any {
            return self.expected("a digit");
        }
        if matches!(self.peek(), b'E' | b'e' | b'D' | b'd') {
            self.at += 1;
            self.at += usize::from(matches!(self.peek(), b'-' | b'+'));
            if !self.digits() {
                return self.expected("the digits of an exponent");
            }
        }
        Ok(())
    }

    /// Reads a string, and returns what stands between its apostrophes.
    #[inline(always)]
    pub fn string(&mut self) -> Step<&'a [u8]> {
        let open = self.at;
        self.at += 1;
        loop {
            if self.peek() != b'\'' {
                let unclosed = Fault { at: open, cause: Cause::Unclosed("string") };
                self.at += memchr(b'\'', &self.bytes[self.at..]).ok_or(unclosed)?;
            }
            self.at += 1;
            if self.peek() != b'\'' {
                return Ok(&self.bytes[open + 1..self.at - 1]);
            }
            self.at += 1;
        }
    }

    /// Reads from the cursor's byte to `close`, and returns what stands between them.
    pub fn enclosed(&mut self, close: u8, allowed: fn(u8) -> bool, what: &'static str) -> Step<&'a [u8]> {
        self.at += 1;
        let start = self.at;
        while self.peek() != close {
            if !allowed(self.peek()) {
                return self.expected(what);
            }
            self.at += 1;
        }
        self.at += 1;
        Ok(&self.bytes[start..self.at - 1])
    }

    pub fn at_enumeration(&self) -> bool {
        self.peek() == b'.' && !self.bytes.get(self.at + 1).is_some_and(u8::is_ascii_digit)
    }

    pub fn enumeration(&mut self) -> Step<&'a [u8]> {
        self.enclosed(b'.', is_name_byte, "`.` to close the enumeration")
    }

    pub fn binary(&mut self) -> Step<&'a [u8]> {
        self.enclosed(b'"', |byte| byte.is_ascii_hexdigit(), "a hexadecimal digit (text goes in apostrophes)")
    }

    pub fn resource(&mut self) -> Step<&'a [u8]> {
        self.enclosed(b'>', |byte| byte >= b' ', "`>`")
    }

    /// Checks a bracketed list of values. The cursor must be on its `(`.
    pub fn list(&mut self, listener: &mut impl Listener) -> Step {
        let mut depth = 0;
        loop {
            match self.peek() {
                b'#' if self.bytes.get(self.at + 1).is_some_and(u8::is_ascii_alphabetic) => _ = self.name(),
                b'#' => listener.reference(self.id()?),
                b'.' if self.at_enumeration() => _ = self.enumeration()?,
                b'0'..=b'9' | b'-' | b'+' | b'.' => self.number()?,
                b'\'' => {
                    let text = self.string()?;
                    if !text.is_ascii() {
                        listener.non_ascii_text(text);
                    }
                }
                b'(' => {
                    depth += 1;
                    if depth > limits::NESTING {
                        return Err(Fault { at: self.at, cause: Cause::TooDeep });
                    }
                    self.at += 1;
                    self.trivia()?;
                    if self.peek() != b')' {
                        continue;
                    }
                }
                b'$' | b'*' => self.at += 1,
                b' ' | b'\t'..=b'\r' | b'/' => {
                    self.trivia()?;
                    continue;
                }
                b'"' => _ = self.binary()?,
                b'<' => _ = self.resource()?,
                b'@' => _ = self.name(),
                _ if self.at_name() => {
                    self.name_before_list()?;
                    continue;
                }
                _ => return self.expected("a value"),
            }
            loop {
                match self.peek() {
                    b',' => {
                        self.at += 1;
                        break;
                    }
                    b')' => {
                        self.at += 1;
                        depth -= 1;
                        if depth == 0 {
                            return Ok(());
                        }
                    }
                    b' ' | b'\t'..=b'\r' | b'/' => self.trivia()?,
                    _ => return self.expected("`,` or `)`"),
                }
            }
        }
    }

    /// Reads a name, and stops on the `(` that must follow it.
    #[inline(always)]
    pub fn name_before_list(&mut self) -> Step<&'a [u8]> {
        let name = self.name();
        self.expect(b'(', "`(`")?;
        self.at -= 1;
        Ok(name)
    }

    /// Checks the statement that starts at the cursor.
    #[inline(always)]
    pub fn statement(&mut self, listener: &mut impl Listener) -> Step<Statement<'a>> {
        let statement = match self.peek() {
            b'#' => self.instance(listener)?,
            _ => self.other_statement(listener)?,
        };
        self.expect(b';', "`;`")?;
        Ok(statement)
    }

    #[inline(always)]
    fn instance(&mut self, listener: &mut impl Listener) -> Step<Statement<'a>> {
        let id = self.id()?;
        self.expect(b'=', "`=`")?;
        self.trivia()?;
        if self.at_name() {
            let name = self.name_before_list()?;
            self.list(listener)?;
            return Ok(Statement::Simple { id, name });
        }
        match self.peek() {
            b'(' => self.complex(id, listener),
            b'<' => self.resource().map(|_| Statement::External(Some(id))),
            _ => self.expected("an entity name"),
        }
    }

    fn complex(&mut self, id: u64, listener: &mut impl Listener) -> Step<Statement<'a>> {
        let parts = self.at;
        self.at += 1;
        self.trivia()?;
        loop {
            if !self.at_name() {
                return self.expected("an entity name");
            }
            self.name_before_list()?;
            self.list(listener)?;
            self.trivia()?;
            if self.peek() == b')' {
                self.at += 1;
                return Ok(Statement::Complex { id, parts });
            }
        }
    }

    #[inline(never)]
    fn other_statement(&mut self, listener: &mut impl Listener) -> Step<Statement<'a>> {
        match self.peek() {
            b'<' => self.anchor(listener),
            b'@' => {
                self.id()?;
                self.expect(b'=', "`=`")?;
                self.expect(b'<', "`<`")?;
                self.at -= 1;
                self.resource().map(|_| Statement::External(None))
            }
            _ if self.at_name() => {
                let name = self.name();
                self.trivia()?;
                if self.peek() == b'(' {
                    self.list(listener)?;
                }
                Ok(Statement::Keyword(name))
            }
            _ => self.expected("an instance such as `#1=…`, or a section keyword"),
        }
    }

    /// An anchor's value and tags are stepped over: only their strings and resources can hide a `;`.
    fn anchor(&mut self, listener: &mut impl Listener) -> Step<Statement<'a>> {
        self.resource()?;
        self.expect(b'=', "`=`")?;
        loop {
            self.trivia()?;
            match self.peek() {
                b';' => return Ok(Statement::Anchor),
                b'\'' => _ = self.string()?,
                b'<' => _ = self.resource()?,
                b'(' => self.list(listener)?,
                0 | b'=' => return self.expected("`;`"),
                _ => self.at += 1,
            }
        }
    }
}
