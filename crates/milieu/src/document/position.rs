//! Places in a text, as an editor shows them.

use std::fmt::{self, Display};

/// A line and a column, both counted from 1. Columns count characters, not bytes.
#[derive(Debug)]
pub(super) struct Position {
    line: usize,
    column: usize,
}

impl Position {
    /// The position of the byte at `offset`. A line may end in LF, CR or CRLF.
    pub fn of(text: &[u8], offset: usize) -> Self {
        let mut position = Self { line: 1, column: 1 };
        let mut previous = 0;
        for &byte in text.iter().take(offset) {
            match byte {
                b'\n' if previous == b'\r' => {}
                b'\n' | b'\r' => {
                    position.line += 1;
                    position.column = 1;
                }
                // The later bytes of a character in UTF-8.
                0x80..0xc0 => {}
                _ => position.column += 1,
            }
            previous = byte;
        }
        position
    }
}

impl Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}
