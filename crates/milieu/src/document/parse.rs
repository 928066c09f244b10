//! JSON with comments and trailing commas, parsed straight into a tree.
//!
//! No error quotes the text, which may hold secrets.

use std::sync::Arc;

use super::{MAX_DEPTH, position};
use crate::tree::{Builder, Kind, Map, Node, Str};

type Parsed<T> = Result<T, &'static str>;

/// The value that `text` holds, or `None` if it holds only white space and comments.
/// An error is the cause, with its line and column.
pub(crate) fn parse(text: &str) -> Result<Option<Node>, String> {
    parse_to(text, MAX_DEPTH)
}

/// [`parse`], with another limit on the levels.
pub(crate) fn parse_to(text: &str, levels: usize) -> Result<Option<Node>, String> {
    let mut parser = Parser {
        text,
        at: 0,
        buffer: String::new(),
    };
    parser.document(levels).map_err(|cause| {
        let hint = match text.get(parser.at..).and_then(|rest| rest.chars().next()) {
            None => ", but the text ends",
            Some('\'' | '‘' | '’' | '“' | '”') => " (JSON needs straight double quotes)",
            Some('\u{a0}' | '\u{2000}'..='\u{200d}' | '\u{202f}' | '\u{3000}' | '\u{feff}') => {
                " (the character there is a special space)"
            }
            Some(_) => "",
        };
        format!(
            "is not valid JSON {}: {cause}{hint}",
            position(text.as_bytes(), parser.at)
        )
    })
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    buffer: String,
}

impl<'a> Parser<'a> {
    fn document(&mut self, levels: usize) -> Parsed<Option<Node>> {
        if self.next_token()?.is_none() {
            return Ok(None);
        }
        let node = self.value(levels)?;
        match self.next_token()? {
            None => Ok(Some(node)),
            Some(_) => Err("expected nothing more after the value"),
        }
    }

    fn rest(&self) -> &'a [u8] {
        self.text.as_bytes().get(self.at..).unwrap_or_default()
    }

    fn since(&self, start: usize) -> &'a str {
        self.text.get(start..self.at).unwrap_or_default()
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn eat(&mut self, expected: &[u8]) -> bool {
        let found = self.rest().starts_with(expected);
        self.at += if found { expected.len() } else { 0 };
        found
    }

    fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) -> usize {
        let rest = self.rest();
        let count = rest
            .iter()
            .position(|&byte| !wanted(byte))
            .unwrap_or(rest.len());
        self.at += count;
        count
    }

    /// Skips white space and comments, and looks at the next byte.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn next_token(&mut self) -> Parsed<Option<u8>> {
        match self.text.as_bytes().get(self.at) {
            Some(&byte) if byte > b'/' || byte == b'"' || byte == b',' => Ok(Some(byte)),
            _ => self.skip_to_token(),
        }
    }

    fn skip_to_token(&mut self) -> Parsed<Option<u8>> {
        loop {
            match self.rest() {
                [b' ' | b'\t' | b'\n' | b'\r', ..] => self.at += 1,
                [b'/', b'/', ..] => _ = self.skip_while(|byte| byte != b'\n' && byte != b'\r'),
                [b'/', b'*', rest @ ..] => {
                    let length = rest.windows(2).position(|pair| pair == b"*/");
                    self.at += length.ok_or("this comment is never closed")? + 4;
                }
                rest => return Ok(rest.first().copied()),
            }
        }
    }

    fn value(&mut self, levels: usize) -> Parsed<Node> {
        Ok(Node::new(match self.next_token()? {
            Some(b'{' | b'[') if levels == 0 => {
                return Err("it is nested more than 64 levels deep");
            }
            Some(b'{') => Kind::Map(self.object(levels - 1)?),
            Some(b'[') => Kind::List(Arc::new(self.list(levels - 1)?)),
            Some(b'"') => Kind::Text(self.string()?),
            Some(b'-' | b'0'..=b'9') => Kind::Number(self.number()?),
            _ if self.eat(b"true") => Kind::Bool(true),
            _ if self.eat(b"false") => Kind::Bool(false),
            _ if self.eat(b"null") => Kind::Null,
            _ => return Err("expected a value"),
        }))
    }

    /// Steps over the opening bracket or a comma, and says whether a member follows.
    fn has_member(&mut self, close: u8) -> Parsed<bool> {
        if self.next_token()? != Some(close) {
            self.at += 1;
        }
        let closed = self.next_token()? == Some(close);
        self.at += usize::from(closed);
        Ok(!closed)
    }

    fn object(&mut self, levels: usize) -> Parsed<Map> {
        let mut map = Builder::default();
        while self.has_member(b'}')? {
            if self.next_token()? != Some(b'"') {
                return Err("expected a key in double quotes");
            }
            let key = self.string()?;
            if self.next_token()? != Some(b':') {
                return Err("expected \":\" after the key");
            }
            self.at += 1;
            map.push(key, self.value(levels)?);
            if !matches!(self.next_token()?, Some(b',' | b'}')) {
                return Err("expected \",\" or \"}\"");
            }
        }
        Ok(map.finish())
    }

    fn list(&mut self, levels: usize) -> Parsed<Vec<Node>> {
        let mut items = Vec::new();
        while self.has_member(b']')? {
            items.push(self.value(levels)?);
            if !matches!(self.next_token()?, Some(b',' | b']')) {
                return Err("expected \",\" or \"]\"");
            }
        }
        Ok(items)
    }

    fn digits(&mut self) -> Parsed<usize> {
        match self.skip_while(|byte| byte.is_ascii_digit()) {
            0 => Err("expected a digit"),
            count => Ok(count),
        }
    }

    fn number(&mut self) -> Parsed<Str> {
        let start = self.at;
        self.eat(b"-");
        if let [b'0', b'0'..=b'9', ..] = self.rest() {
            return Err("a number cannot start with 0; put it in quotes");
        }
        self.digits()?;
        if self.eat(b".") {
            self.digits()?;
        }
        if self.eat(b"e") || self.eat(b"E") {
            _ = self.eat(b"+") || self.eat(b"-");
            self.digits()?;
        }
        Ok(self.since(start).into())
    }

    fn string(&mut self) -> Parsed<Str> {
        self.at += 1;
        self.buffer.clear();
        loop {
            let start = self.at;
            self.skip_while(|byte| byte != b'"' && byte != b'\\' && byte >= b' ');
            let run = self.since(start);
            if self.buffer.is_empty() && self.eat(b"\"") {
                return Ok(run.into());
            }
            self.buffer.push_str(run);
            if self.eat(b"\"") {
                return Ok(self.buffer.as_str().into());
            }
            let character = match self.rest().first() {
                Some(b'\\') => self.escape()?,
                Some(b'\n' | b'\r') | None => return Err("expected the closing quote"),
                Some(_) => return Err("a tab or control character in a string must be escaped"),
            };
            self.buffer.push(character);
        }
    }

    fn escape(&mut self) -> Parsed<char> {
        let character = match self.rest().get(1) {
            Some(&byte @ (b'"' | b'\\' | b'/')) => char::from(byte),
            Some(b'b') => '\x08',
            Some(b'f') => '\x0c',
            Some(b'n') => '\n',
            Some(b'r') => '\r',
            Some(b't') => '\t',
            Some(b'u') => return self.unicode_escape(),
            _ => return Err("unknown escape; write a backslash as \\\\"),
        };
        self.at += 2;
        Ok(character)
    }

    fn unicode_escape(&mut self) -> Parsed<char> {
        let unit = |bytes: &[u8], at: usize| -> Option<u32> {
            let digits = bytes.get(at..at + 6)?.strip_prefix(b"\\u")?;
            digits.iter().try_fold(0, |unit, &digit| {
                Some(unit * 16 + char::from(digit).to_digit(16)?)
            })
        };
        let first = unit(self.rest(), 0).ok_or("expected four hexadecimal digits after \\u")?;
        let (code, length) = match (first, unit(self.rest(), 6)) {
            (0xd800..0xdc00, Some(second @ 0xdc00..0xe000)) => {
                (0x10000 + ((first - 0xd800) << 10) + (second - 0xdc00), 12)
            }
            _ => (first, 6),
        };
        let character = char::from_u32(code).ok_or("this escape is half of a surrogate pair")?;
        self.at += length;
        Ok(character)
    }
}
