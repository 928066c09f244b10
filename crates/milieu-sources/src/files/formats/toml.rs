//! TOML.

use milieu::{Document, Error};
use toml::Spanned;
use toml::de::{DeInteger, DeTable, DeValue};

use super::lines::{BACKSLASH_HINT, File, MAX_DEPTH, TooDeep, json_number};

#[derive(Debug, thiserror::Error)]
#[error("the number does not fit into 128 bits")]
struct NumberTooLarge;

/// Reads a TOML document. `name` stands in errors and explanations, with the line.
///
/// A number keeps its digits, so a text field reads `2.10` as it is written. A date or time, `inf`
/// and `nan` are text, of which a float reads `inf`. [`Format::parse`](super::Format::parse) also gives warnings.
///
/// ```
/// # use milieu_sources::files::parse_toml;
/// let values = parse_toml("config.toml", b"[app]\nversion = 2.10")?;
/// assert_eq!(values.to_json(), r#"{"app":{"version":2.10}}"#);
/// # Ok::<(), milieu::Error>(())
/// ```
pub fn parse_toml(name: &str, bytes: &[u8]) -> Result<Document, Error> {
    Ok(read(name, bytes)?.0)
}

pub(super) fn read(name: &str, bytes: &[u8]) -> Result<(Document, Vec<Error>), Error> {
    // Otherwise a string of several lines would depend on the system that saved the file.
    let text = Document::decode(name, bytes)?.replace("\r\n", "\n");
    let mut warnings = Vec::new();
    let mut reader = Reader {
        file: File {
            name,
            format: "TOML",
            warnings: &mut warnings,
        },
        text: &text,
        line_ends: text.match_indices('\n').map(|(index, _)| index).collect(),
    };
    let root = DeTable::parse(&text).map_err(|error| {
        let offset = error.span().map_or(0, |span| span.start);
        let line = reader.line_at(offset);
        let hint = hint_for(text.split('\n').nth(line - 1).unwrap_or_default());
        reader
            .file
            .error(line, format_args!("{}{hint}", error.message()))
    })?;
    let values = reader.table(root.get_ref(), 1)?.named(name);
    Ok((values, warnings))
}

/// The end of an error about this `line`.
fn hint_for(line: &str) -> &'static str {
    let value = line.split_once('=').map_or(line, |(_, value)| value).trim();
    if line.contains(|it: char| it.is_whitespace() && !it.is_ascii()) && !line.contains(['"', '\''])
    {
        "; the line has a no-break space, which only looks like a space"
    } else if value.contains('"') && value.contains('\\') {
        BACKSLASH_HINT
    } else if value.contains('$') && !value.contains(['"', '\'']) {
        "; put each placeholder in quotes"
    } else {
        ""
    }
}

struct Reader<'a> {
    file: File<'a>,
    text: &'a str,
    /// The offset of each line feed.
    line_ends: Vec<usize>,
}

impl Reader<'_> {
    fn line_at(&self, offset: usize) -> usize {
        self.line_ends.partition_point(|end| *end < offset) + 1
    }

    /// `depth` counts this table and those around it.
    fn table(&mut self, table: &DeTable<'_>, depth: usize) -> Result<Document, Error> {
        let mut entries: Vec<_> = table.iter().collect();
        entries.sort_by_key(|(key, _)| key.span().start);
        let mut members = Vec::new();
        for (key, value) in entries {
            members.push((key.get_ref().to_string(), self.value(value, depth)?));
        }
        Ok(Document::object(members))
    }

    /// `depth` counts the tables and arrays around the value.
    fn value(&mut self, value: &Spanned<DeValue<'_>>, depth: usize) -> Result<Document, Error> {
        let line = self.line_at(value.span().start);
        let document = match value.get_ref() {
            DeValue::Table(_) | DeValue::Array(_) if depth >= MAX_DEPTH => {
                return Err(self.file.error(line, TooDeep));
            }
            DeValue::Table(table) => self.table(table, depth + 1)?,
            DeValue::Array(array) => {
                let items = array.iter().map(|item| self.value(item, depth + 1));
                Document::list(items.collect::<Result<_, _>>()?)
            }
            DeValue::String(string) => {
                self.file.check_escapes(line, string);
                Document::from_text(string)
            }
            DeValue::Boolean(boolean) => Document::from_bool(*boolean),
            DeValue::Integer(integer) => {
                to_number(integer).ok_or_else(|| self.file.error(line, NumberTooLarge))?
            }
            DeValue::Float(float) => {
                let digits = float.as_str().trim_start_matches('+');
                json_number(digits).unwrap_or_else(|| Document::from_text(digits))
            }
            DeValue::Datetime(datetime) => match self.text.get(value.span()) {
                Some(as_written) => Document::from_text(as_written),
                None => Document::from_text(&datetime.to_string()),
            },
        };
        Ok(self.file.at_line(line, document))
    }
}

fn to_number(integer: &DeInteger<'_>) -> Option<Document> {
    let number = i128::from_str_radix(integer.as_str(), integer.radix()).ok()?;
    json_number(&number.to_string())
}
