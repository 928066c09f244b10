//! The `.env` format. No error quotes the text, which may hold secrets.

use milieu::{Document, Error};

/// Each assignment in the order written.
pub(super) fn parse(name: &str, bytes: &[u8]) -> Result<Vec<(String, String)>, Error> {
    let text = Document::decode(name, bytes)?
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    let (mut rest, mut assignments) = (text.trim_start(), Vec::new());
    while !rest.is_empty() {
        let (assignment, after) = statement(rest).map_err(|(at, cause)| {
            let line = text[..text.len() - at.len()].matches('\n').count() + 1;
            Error::new(format!(
                "{name} is not a valid .env file at line {line}: {cause}"
            ))
        })?;
        assignments.extend(assignment);
        rest = after.trim_start();
    }
    Ok(assignments)
}

/// An error is the text from the place at fault on, and the cause.
type Parsed<'a, T> = Result<(T, &'a str), (&'a str, &'static str)>;

fn skip_spaces(text: &str) -> &str {
    text.trim_start_matches(|character: char| character.is_whitespace() && character != '\n')
}

fn split_line(text: &str) -> (&str, &str) {
    text.split_at(text.find('\n').unwrap_or(text.len()))
}

/// The text after this line, if the line holds no more than a comment that follows white space.
fn end_of_line(text: &str) -> Option<&str> {
    let (line, rest) = split_line(text);
    without_comment(line).trim().is_empty().then_some(rest)
}

fn without_comment(line: &str) -> &str {
    let start = line
        .match_indices('#')
        .find(|&(at, _)| line[..at].ends_with(char::is_whitespace));
    start.map_or(line, |(at, _)| &line[..at])
}

fn name(text: &str) -> (&str, &str) {
    let is_part =
        |character: char| character.is_alphanumeric() || matches!(character, '_' | '.' | '-');
    text.split_at(
        text.find(|character| !is_part(character))
            .unwrap_or(text.len()),
    )
}

fn statement(text: &str) -> Parsed<'_, Option<(String, String)>> {
    if text.starts_with('#') {
        return Ok((None, split_line(text).1));
    }
    let (mut variable, mut rest) = name(text);
    if variable == "export" && !name(skip_spaces(rest)).0.is_empty() {
        (variable, rest) = name(skip_spaces(rest));
    }
    match (skip_spaces(rest).strip_prefix('='), end_of_line(rest)) {
        _ if variable.is_empty() => Err((text, "expected NAME=value")),
        (Some(rest), _) => {
            let (value, rest) = value(rest)?;
            match value.contains('\0') {
                true => Err((text, "the value holds a NUL character")),
                false => Ok((Some((variable.to_owned(), value)), rest)),
            }
        }
        (None, Some(rest)) => Ok((None, rest)),
        (None, None) => Err((text, "expected NAME=value")),
    }
}

fn value(text: &str) -> Parsed<'_, String> {
    let start = skip_spaces(text);
    let mut characters = start.chars();
    let Some(quote @ ('"' | '\'' | '`')) = characters.next() else {
        let (line, rest) = split_line(text);
        return Ok((without_comment(line).trim().to_owned(), rest));
    };
    let mut value = String::new();
    loop {
        let escaped = match (characters.next(), characters.clone().next()) {
            (None, _) => return Err((start, "the quote is never closed")),
            (Some(character), _) if character == quote => break,
            (Some('\\'), Some('n')) if quote == '"' => '\n',
            (Some('\\'), Some('r')) if quote == '"' => '\r',
            (Some('\\'), Some(next @ ('"' | '\\'))) if quote == '"' => next,
            (Some(character), _) => {
                value.push(character);
                continue;
            }
        };
        value.push(escaped);
        characters.next();
    }
    let cause = "text follows the closing quote of the value that starts here; is a quote missing?";
    Ok((
        value,
        end_of_line(characters.as_str()).ok_or((start, cause))?,
    ))
}
