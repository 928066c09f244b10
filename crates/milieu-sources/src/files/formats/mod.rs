//! TOML and YAML, read into a document.
//!
//! Neither parser goes through serde, which would lose the line of each value and the digits of
//! each number. No error quotes a value, since the file may hold secrets.

#[cfg(feature = "toml")]
pub mod toml;
#[cfg(feature = "yaml")]
pub mod yaml;

use std::fmt::Display;

use milieu::{Document, Error, Path};

/// As for JSON.
const MAX_DEPTH: usize = 64;

#[derive(Debug, thiserror::Error)]
#[error("it is nested more than {MAX_DEPTH} levels deep")]
struct TooDeep;

/// The file that is being parsed.
struct File<'a> {
    name: &'a str,
    format: &'static str,
}

impl File<'_> {
    fn error(&self, line: usize, cause: impl Display) -> Error {
        let Self { name, format } = self;
        Error::new(format_args!(
            "{name} cannot be read as {format} at line {line}: {cause}"
        ))
    }

    /// `value`, which errors and explanations then trace back to this line.
    fn at_line(&self, line: usize, value: Document) -> Document {
        let name = format!("{}, line {line}", self.name);
        value.named(&name).placed_at(&Path::root())
    }
}

/// The number that `digits` are in JSON, with every digit kept. `None` if they are none.
fn json_number(digits: &str) -> Option<Document> {
    let is_part_of_number = |it: char| it.is_ascii_digit() || "+-.eE".contains(it);
    if !digits.chars().all(is_part_of_number) {
        return None;
    }
    let number = Document::parse_value("", digits).ok()?;
    // Parsing has named the document, but a member has no name.
    Document::object(vec![(String::new(), number)]).member("")
}
