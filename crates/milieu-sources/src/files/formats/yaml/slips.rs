//! The slips that YAML makes easy, in an operator's words.

use granit_parser::{ErrorKind, ScanError};

use crate::files::formats::lines::BACKSLASH_HINT;

/// Each text follows the file and the line in a sentence.
#[derive(Debug, thiserror::Error)]
pub(super) enum Slip {
    #[error("has no value, since a `#` after a space starts a comment; put the value in quotes")]
    TakenForComment,
    #[error(
        "has a no-break space or the like, which YAML keeps as text; replace it with a plain space, or \
         put the value in quotes if it is meant"
    )]
    OddSpace,
}

/// The end of the parser's `error` about this `line`.
pub(super) fn hint_for(error: &ScanError, line: &str) -> &'static str {
    match error.kind() {
        _ if line.split(' ').any(has_odd_space) => {
            "; the line has a no-break space, which YAML does not take for a space"
        }
        ErrorKind::SimpleKeyExpected => "; a key needs a colon, and a space after that",
        ErrorKind::MappingValueNotAllowed => {
            "; indent a key as its neighbours are, write a space after each key's colon, and put a value \
             that holds `: ` in quotes"
        }
        ErrorKind::UnknownQuotedScalarEscape
        | ErrorKind::InvalidQuotedScalarHexEscape
        | ErrorKind::InvalidUnicodeEscape => BACKSLASH_HINT,
        ErrorKind::TabNotAllowed
        | ErrorKind::TabInBlockIndentation
        | ErrorKind::TabInIndentation => "; indent with spaces",
        _ if value_in(line).starts_with([
            '*', '&', '!', '%', '@', '`', '|', '>', '[', '{', '-', '?', ',',
        ]) =>
        {
            "; if the value is text, put it in quotes, since its first character means something in YAML"
        }
        _ => "",
    }
}

/// Whether a `line` whose value is blank has what looks like one, as `accent: #2f6b4f` does. In
/// `accent: # none yet`, a space follows the hash.
pub(super) fn has_value_in_comment(line: &str) -> bool {
    let after_hash = value_in(line).strip_prefix('#');
    after_hash
        .is_some_and(|it| it.starts_with(|first: char| !first.is_whitespace() && first != '#'))
}

/// Whether text without quotes has another space than ASCII's where its author has meant a separator.
pub(super) fn has_odd_space(text: &str) -> bool {
    let is_odd =
        |it: char| !it.is_ascii() && (it.is_whitespace() || matches!(it, '\u{200b}' | '\u{feff}'));
    let text = text.strip_prefix('-').unwrap_or(text);
    text.ends_with(is_odd) || text.split(':').any(|part| part.starts_with(is_odd))
}

/// The part of a line that follows its key or its dash.
fn value_in(line: &str) -> &str {
    let line = line.trim_start();
    let item = line.strip_prefix("- ").unwrap_or(line).trim_start();
    let after_key = item
        .split_once(": ")
        .filter(|(key, _)| !key.starts_with('#'));
    after_key.map_or(item, |(_, value)| value).trim_start()
}
