//! What the readers of TOML and YAML share.

use std::fmt::Display;

use milieu::{Document, Error};

use crate::files::doubts::{Doubt, is_mangled_path};

/// The end of an error.
pub(super) const BACKSLASH_HINT: &str = "; in double quotes a backslash starts an escape, so put a Windows path or a pattern in single quotes";

/// As for JSON.
pub(super) const MAX_DEPTH: usize = 64;

#[derive(Debug, thiserror::Error)]
#[error("it is nested more than {MAX_DEPTH} levels deep")]
pub(super) struct TooDeep;

/// The file that is being parsed.
pub(super) struct File<'a> {
    pub name: &'a str,
    pub format: &'static str,
    pub warnings: &'a mut Vec<Error>,
}

impl File<'_> {
    pub fn error(&self, line: usize, cause: impl Display) -> Error {
        let Self { name, format, .. } = self;
        Error::new(format_args!(
            "{name} cannot be read as {format} at line {line}: {cause}"
        ))
    }

    /// `value`, which errors and explanations then trace back to this line.
    pub fn at_line(&self, line: usize, value: Document) -> Document {
        value.standing_at(&format!("{}, line {line}", self.name))
    }

    /// `remark` is the rest of a sentence that starts with the file and the line.
    pub fn warn(&mut self, line: usize, remark: impl Display) {
        let warning = Error::new(format_args!("{}, line {line} {remark}", self.name));
        self.warnings.push(warning);
    }

    /// Looks at a `text` that was written in double quotes.
    pub fn check_escapes(&mut self, line: usize, text: &str) {
        if is_mangled_path(text) {
            self.warn(line, Doubt::MangledPath);
        }
    }
}

/// The number that `digits` are in JSON, with every digit kept. `None` if they are none.
pub(super) fn json_number(digits: &str) -> Option<Document> {
    let is_part_of_number = |it: char| it.is_ascii_digit() || "+-.eE".contains(it);
    if !digits.chars().all(is_part_of_number) {
        return None;
    }
    let number = Document::parse_value("", digits).ok()?;
    // Parsing has named the document, but a member has no name.
    Document::object(vec![(String::new(), number)]).member("")
}
