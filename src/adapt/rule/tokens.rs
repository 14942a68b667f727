//! The words and signs of a rule file.

/// A line, and what is wrong there.
pub(super) type Fault = (u64, String);

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Token {
    /// A keyword, a name, a number, an enumeration, `_` or `...`.
    Word(String),
    /// With its `#` or `$`.
    Name(String),
    Text(String),
    Sign(char),
    End,
}

impl Token {
    pub fn shown(&self) -> String {
        match self {
            Self::Word(text) | Self::Name(text) => format!("`{text}`"),
            Self::Text(_) => "a text".into(),
            Self::Sign(sign) => format!("`{sign}`"),
            Self::End => "the end of the file".into(),
        }
    }
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || "_.+-!".contains(c)
}

/// Each token with its line. The last is [`Token::End`].
pub(super) fn tokens(mut rest: &str) -> Result<Vec<(Token, u64)>, Fault> {
    let (mut all, mut line) = (Vec::new(), 1);
    while let Some(first) = rest.chars().next() {
        let word_end = |from: usize| rest[from..].find(|c| !is_in_word(c)).map_or(rest.len(), |at| from + at);
        let (token, length) = match first {
            _ if first.is_whitespace() => (None, first.len_utf8()),
            _ if rest.starts_with("//") => (None, rest.find(['\n', '\r']).unwrap_or(rest.len())),
            _ if rest.starts_with("/*") => {
                (None, 4 + rest[2..].find("*/").ok_or((line, "this comment is never closed".to_owned()))?)
            }
            '\'' | '"' => {
                let length =
                    text_length(rest, first).ok_or((line, "this text is not closed on its line".to_owned()))?;
                (Some(Token::Text(rest[1..length - 1].replace(&format!("{first}{first}"), &first.to_string()))), length)
            }
            '#' | '$' if word_end(1) > 1 => (Some(Token::Name(rest[..word_end(1)].to_lowercase())), word_end(1)),
            '=' | '(' | ')' | ',' | ';' | '*' | '$' | '/' => (Some(Token::Sign(first)), 1),
            _ if is_in_word(first) => (Some(Token::Word(rest[..word_end(0)].into())), word_end(0)),
            '‘' | '’' | '“' | '”' => return Err((line, "write straight quotes, not curly ones".into())),
            _ => return Err((line, format!("`{first}` has no meaning here; a comment starts with //"))),
        };
        all.extend(token.map(|token| (token, line)));
        let is_lone_return = first == '\r' && !rest.starts_with("\r\n");
        line += rest[..length].matches('\n').count() as u64 + u64::from(is_lone_return);
        rest = &rest[length..];
    }
    all.push((Token::End, all.last().map_or(1, |last| last.1)));
    Ok(all)
}

/// With both its quotes. A doubled quote stands for one.
fn text_length(rest: &str, quote: char) -> Option<usize> {
    let mut end = 0;
    while rest[end..].starts_with(quote) {
        end += 2 + rest[end + 1..].find([quote, '\n']).filter(|at| rest[end + 1 + at..].starts_with(quote))?;
    }
    Some(end)
}
