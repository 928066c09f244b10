//! The JSON parser.
//!
//! Milieu has its own, because it takes comments and trailing commas, keeps numbers as they were
//! written, and never quotes the text in an error, since the text may hold secrets.

use std::sync::Arc;

use super::position::Position;
use crate::text::SharedStr;
use crate::value::{Data, Map, Node};

/// The message is the rest of a sentence that starts with the document's name.
#[derive(Debug, thiserror::Error)]
#[error("is not valid JSON at {position}: {problem}{hint}")]
pub(crate) struct SyntaxError {
    position: Position,
    problem: Problem,
    hint: &'static str,
}

#[derive(Clone, Copy, Debug, thiserror::Error)]
enum Problem {
    #[error("expected nothing more after the value")]
    TrailingText,
    #[error("this comment is never closed")]
    UnclosedComment,
    #[error("it is nested more than 64 levels deep")]
    TooDeep,
    #[error("expected a value")]
    NoValue,
    #[error("expected a key in double quotes")]
    NoKey,
    #[error("expected \":\" after the key")]
    NoColon,
    #[error("expected \",\" or \"}}\"")]
    UnclosedObject,
    #[error("expected \",\" or \"]\"")]
    UnclosedList,
    #[error("expected a digit")]
    NoDigit,
    #[error("a number cannot start with 0; put it in quotes")]
    LeadingZero,
    #[error("expected the closing quote")]
    UnclosedString,
    #[error("a tab or control character in a string must be escaped")]
    ControlCharacter,
    #[error("unknown escape; write a backslash as \\\\")]
    UnknownEscape,
    #[error("expected four hexadecimal digits after \\u")]
    ShortUnicodeEscape,
    #[error("this escape is half of a surrogate pair")]
    LoneSurrogate,
}

/// The value that `text` holds, or `None` if it holds only white space and comments.
pub(crate) fn parse_json(text: &str, max_depth: usize) -> Result<Option<Node>, SyntaxError> {
    let mut parser = Parser { text, offset: 0 };
    parser.document(max_depth).map_err(|problem| SyntaxError {
        position: Position::of(text.as_bytes(), parser.offset),
        problem,
        hint: hint_for(text.get(parser.offset..).unwrap_or_default()),
    })
}

/// Names a likely slip, from the text at which the parser has stopped.
fn hint_for(rest: &str) -> &'static str {
    match rest.chars().next() {
        None => ", but the text ends",
        Some('\'' | '‘' | '’' | '“' | '”') => " (JSON needs straight double quotes)",
        Some('\u{a0}' | '\u{2000}'..='\u{200d}' | '\u{202f}' | '\u{3000}' | '\u{feff}') => {
            " (the character there is a special space)"
        }
        Some(_) => "",
    }
}

/// A recursive-descent parser. After an error, `offset` is the place at fault.
struct Parser<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Parser<'a> {
    fn document(&mut self, max_depth: usize) -> Result<Option<Node>, Problem> {
        if self.peek_token()?.is_none() {
            return Ok(None);
        }
        let node = self.value(max_depth)?;
        if self.peek_token()?.is_some() {
            return Err(Problem::TrailingText);
        }
        Ok(Some(node))
    }

    fn value(&mut self, levels_left: usize) -> Result<Node, Problem> {
        let data = match self.peek_token()? {
            Some(b'{' | b'[') if levels_left == 0 => return Err(Problem::TooDeep),
            Some(b'{') => Data::Map(self.object(levels_left - 1)?),
            Some(b'[') => Data::List(Arc::new(self.list(levels_left - 1)?)),
            Some(b'"') => Data::Text(self.string()?),
            Some(b'-' | b'0'..=b'9') => Data::Number(self.number()?),
            _ if self.eat(b"true") => Data::Bool(true),
            _ if self.eat(b"false") => Data::Bool(false),
            _ if self.eat(b"null") => Data::Null,
            _ => return Err(Problem::NoValue),
        };
        Ok(Node::new(data))
    }

    /// Of two members with one key, the last wins.
    fn object(&mut self, levels_left: usize) -> Result<Map, Problem> {
        let mut map = Map::default();
        self.offset += 1;
        while !self.eat_token(b'}')? {
            if self.peek_token()? != Some(b'"') {
                return Err(Problem::NoKey);
            }
            let key = self.string()?;
            if !self.eat_token(b':')? {
                return Err(Problem::NoColon);
            }
            map.insert(key, self.value(levels_left)?);
            if !self.eat_token(b',')? && self.peek_token()? != Some(b'}') {
                return Err(Problem::UnclosedObject);
            }
        }
        Ok(map)
    }

    fn list(&mut self, levels_left: usize) -> Result<Vec<Node>, Problem> {
        let mut items = Vec::new();
        self.offset += 1;
        while !self.eat_token(b']')? {
            items.push(self.value(levels_left)?);
            if !self.eat_token(b',')? && self.peek_token()? != Some(b']') {
                return Err(Problem::UnclosedList);
            }
        }
        Ok(items)
    }

    fn number(&mut self) -> Result<SharedStr, Problem> {
        let start = self.offset;
        self.eat(b"-");
        if let [b'0', b'0'..=b'9', ..] = self.rest() {
            return Err(Problem::LeadingZero);
        }
        self.digits()?;
        if self.eat(b".") {
            self.digits()?;
        }
        if let [b'e' | b'E', ..] = self.rest() {
            self.offset += 1;
            if let [b'+' | b'-', ..] = self.rest() {
                self.offset += 1;
            }
            self.digits()?;
        }
        Ok(self.text_since(start).into())
    }

    fn digits(&mut self) -> Result<(), Problem> {
        if self.eat_while(|byte| byte.is_ascii_digit()).is_empty() {
            return Err(Problem::NoDigit);
        }
        Ok(())
    }

    fn string(&mut self) -> Result<SharedStr, Problem> {
        self.offset += 1;
        // This stays empty, and so unallocated, for a string with no escapes.
        let mut unescaped = String::new();
        loop {
            let plain = self.eat_while(|byte| byte != b'"' && byte != b'\\' && byte >= b' ');
            match self.rest().first() {
                Some(b'"') => {
                    self.offset += 1;
                    if unescaped.is_empty() {
                        return Ok(plain.into());
                    }
                    unescaped.push_str(plain);
                    return Ok(unescaped.as_str().into());
                }
                Some(b'\\') => {
                    unescaped.push_str(plain);
                    unescaped.push(self.escape()?);
                }
                Some(b'\n' | b'\r') | None => return Err(Problem::UnclosedString),
                Some(_) => return Err(Problem::ControlCharacter),
            }
        }
    }

    fn escape(&mut self) -> Result<char, Problem> {
        let character = match self.rest().get(1) {
            Some(&byte @ (b'"' | b'\\' | b'/')) => char::from(byte),
            Some(b'b') => '\x08',
            Some(b'f') => '\x0c',
            Some(b'n') => '\n',
            Some(b'r') => '\r',
            Some(b't') => '\t',
            Some(b'u') => return self.unicode_escape(),
            _ => return Err(Problem::UnknownEscape),
        };
        self.offset += 2;
        Ok(character)
    }

    /// One `\uXXXX`, or two that form a surrogate pair.
    fn unicode_escape(&mut self) -> Result<char, Problem> {
        const LENGTH: usize = r"\uXXXX".len();
        let mut code = code_unit_at(self.rest(), 0).ok_or(Problem::ShortUnicodeEscape)?;
        let mut length = LENGTH;
        if let 0xd800..0xdc00 = code
            && let Some(low @ 0xdc00..0xe000) = code_unit_at(self.rest(), LENGTH)
        {
            code = 0x10000 + ((code - 0xd800) << 10) + (low - 0xdc00);
            length += LENGTH;
        }
        let character = char::from_u32(code).ok_or(Problem::LoneSurrogate)?;
        self.offset += length;
        Ok(character)
    }

    /// Skips white space and comments, and returns the next byte without taking it.
    fn peek_token(&mut self) -> Result<Option<u8>, Problem> {
        loop {
            match self.rest() {
                [b' ' | b'\t' | b'\n' | b'\r', ..] => self.offset += 1,
                [b'/', b'/', ..] => {
                    self.eat_while(|byte| byte != b'\n' && byte != b'\r');
                }
                [b'/', b'*', comment @ ..] => {
                    let Some(length) = comment.windows(2).position(|pair| pair == b"*/") else {
                        return Err(Problem::UnclosedComment);
                    };
                    self.offset += length + "/**/".len();
                }
                rest => return Ok(rest.first().copied()),
            }
        }
    }

    /// Takes the next token if it is `expected`. Returns whether it was.
    fn eat_token(&mut self, expected: u8) -> Result<bool, Problem> {
        let is_expected = self.peek_token()? == Some(expected);
        if is_expected {
            self.offset += 1;
        }
        Ok(is_expected)
    }

    /// Takes the next bytes if they are `expected`. Returns whether they were.
    fn eat(&mut self, expected: &[u8]) -> bool {
        let is_expected = self.rest().starts_with(expected);
        if is_expected {
            self.offset += expected.len();
        }
        is_expected
    }

    /// Takes bytes for as long as they are wanted, and returns them.
    fn eat_while(&mut self, is_wanted: impl Fn(u8) -> bool) -> &'a str {
        let start = self.offset;
        let wanted = self.rest().iter().take_while(|&&byte| is_wanted(byte));
        self.offset += wanted.count();
        self.text_since(start)
    }

    fn rest(&self) -> &'a [u8] {
        self.text.as_bytes().get(self.offset..).unwrap_or_default()
    }

    fn text_since(&self, start: usize) -> &'a str {
        self.text.get(start..self.offset).unwrap_or_default()
    }
}

/// The number in the `\uXXXX` that starts at `offset`.
fn code_unit_at(bytes: &[u8], offset: usize) -> Option<u32> {
    let digits = bytes.get(offset..)?.strip_prefix(b"\\u")?.get(..4)?;
    let mut unit = 0;
    for &digit in digits {
        unit = unit * 16 + char::from(digit).to_digit(16)?;
    }
    Some(unit)
}
