//! The parser for `.env` files, which hold environment variables as lines of `NAME=value`.
//!
//! `VariableSet::add_file` calls [`parse`]. No error quotes the file, which may hold secrets.
//! The functions here take the text that is left to parse, and return the `rest` after their part.

use milieu::{Document, Error};

use super::doubts::{Doubt, has_reference, is_mangled_path};

#[derive(Debug, thiserror::Error)]
#[error("{file} is not a valid .env file at line {line}: {cause}")]
struct InvalidEnvFile {
    file: String,
    line: usize,
    #[source]
    cause: SyntaxError,
}

#[derive(Debug, thiserror::Error)]
enum SyntaxError {
    #[error("expected NAME=value")]
    NotAnAssignment,
    #[error("the value holds a NUL character")]
    NulInValue,
    #[error("the quote is never closed")]
    UnclosedQuote,
    #[error("text follows the closing quote of the value that starts here; is a quote missing?")]
    TextAfterQuote,
}

/// One assignment of the file.
pub(super) struct Variable {
    pub name: String,
    pub value: String,
    /// Why the value may not be what the file's author meant.
    pub doubt: Option<Doubt>,
}

/// The environment variables of a `.env` file, in the order written. `file` names it in errors.
pub(super) fn parse(file: &str, bytes: &[u8]) -> Result<Vec<Variable>, Error> {
    let text = Document::decode(file, bytes)?
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    let mut variables = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let (variable, after_statement) = parse_statement(rest).map_err(|cause| {
            // A statement may span lines. The error gives the first of them.
            let before_statement = &text[..text.len() - rest.len()];
            Error::new(InvalidEnvFile {
                file: file.to_owned(),
                line: before_statement.matches('\n').count() + 1,
                cause,
            })
        })?;
        if let Some(variable) = variable {
            variables.push(variable);
        }
        rest = after_statement.trim_start();
    }
    Ok(variables)
}

/// Parses an assignment, a comment or a name without a value. The last two give no variable.
fn parse_statement(text: &str) -> Result<(Option<Variable>, &str), SyntaxError> {
    if text.starts_with('#') {
        let (_comment, rest) = split_line(text);
        return Ok((None, rest));
    }
    let (name, after_name) = split_name(skip_export(text));
    if name.is_empty() {
        return Err(SyntaxError::NotAnAssignment);
    }
    let Some(after_equals) = skip_spaces(after_name).strip_prefix('=') else {
        let rest = skip_blank_line_end(after_name).ok_or(SyntaxError::NotAnAssignment)?;
        return Ok((None, rest));
    };
    let (value, rest) = parse_value(after_equals)?;
    if value.contains('\0') {
        return Err(SyntaxError::NulInValue);
    }
    let variable = Variable {
        name: name.to_owned(),
        doubt: doubt_about(&value, &after_equals[..after_equals.len() - rest.len()]),
        value,
    };
    Ok((Some(variable), rest))
}

/// `written` is the text from which `value` was parsed, to the end of its last line.
fn doubt_about(value: &str, written: &str) -> Option<Doubt> {
    let written = skip_spaces(written);
    if written.starts_with(['\'', '`']) {
        return None;
    }
    let is_quoted = written.starts_with('"');
    if has_reference(value) && (!is_quoted || has_reference(&written.replace("\\$", ""))) {
        return Some(Doubt::ReferenceInFile);
    }
    if is_quoted {
        return is_mangled_path(value).then_some(Doubt::MangledPath);
    }
    if value.contains("\\$") {
        return Some(Doubt::EscapedDollar);
    }
    // A Windows folder may end in a backslash. It has others too, and no space beside any.
    let is_folder =
        |start: &str| start.contains('\\') && !start.contains("\\ ") && !start.ends_with(' ');
    if value
        .strip_suffix('\\')
        .is_some_and(|start| !is_folder(start))
    {
        return Some(Doubt::ContinuedLine);
    }
    // In `# none yet`, a space follows the hash. In `#ff8800`, none does.
    let after_hash = written.strip_prefix('#')?;
    let is_cut = value.is_empty() && after_hash.starts_with(|it: char| !it.is_whitespace());
    is_cut.then_some(Doubt::TakenForComment)
}

/// Skips the `export` of `export NAME`. In `export=1` the word is itself the name, and stays.
fn skip_export(text: &str) -> &str {
    let (first_word, after_first_word) = split_name(text);
    let from_second_word = skip_spaces(after_first_word);
    if first_word == "export" && from_second_word.starts_with(is_name_character) {
        from_second_word
    } else {
        text
    }
}

/// Parses the text after `=`, up to the end of the value's last line.
fn parse_value(text: &str) -> Result<(String, &str), SyntaxError> {
    let mut characters = skip_spaces(text).chars();
    let (value, after_quote) = match characters.next() {
        Some('"') => parse_double_quoted(characters.as_str())?,
        Some(quote @ ('\'' | '`')) => parse_literal(characters.as_str(), quote)?,
        _ => return Ok(parse_unquoted(text)),
    };
    let rest = skip_blank_line_end(after_quote).ok_or(SyntaxError::TextAfterQuote)?;
    Ok((value, rest))
}

fn parse_unquoted(text: &str) -> (String, &str) {
    let (line, rest) = split_line(text);
    let value = without_comment(line).trim();
    (value.to_owned(), rest)
}

/// Parses the text after an opening `'` or `` ` ``, in which there are no escapes. A shell's two
/// ways to put an apostrophe between single quotes are understood.
fn parse_literal(mut text: &str, quote: char) -> Result<(String, &str), SyntaxError> {
    let mut value = String::new();
    loop {
        let (part, rest) = text.split_once(quote).ok_or(SyntaxError::UnclosedQuote)?;
        value.push_str(part);
        match rest.strip_prefix(r"\''").or(rest.strip_prefix(r#""'"'"#)) {
            Some(after_apostrophe) if quote == '\'' => text = after_apostrophe,
            _ => return Ok((value, rest)),
        }
        value.push('\'');
    }
}

/// Parses the text after an opening `"`, in which `\n`, `\r`, `\"`, `\$` and `\\` are escapes.
fn parse_double_quoted(text: &str) -> Result<(String, &str), SyntaxError> {
    let mut value = String::new();
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        match character {
            '"' => return Ok((value, characters.as_str())),
            '\\' => match characters.next() {
                Some('n') => value.push('\n'),
                Some('r') => value.push('\r'),
                Some(escaped @ ('"' | '$' | '\\')) => value.push(escaped),
                // Any other backslash stays, as in `C:\data`.
                Some(other) => {
                    value.push('\\');
                    value.push(other);
                }
                None => break,
            },
            _ => value.push(character),
        }
    }
    Err(SyntaxError::UnclosedQuote)
}

/// Skips to the end of the line. `None` if more than white space and a comment is left on the line.
fn skip_blank_line_end(text: &str) -> Option<&str> {
    let (line, rest) = split_line(text);
    if without_comment(line).trim().is_empty() {
        Some(rest)
    } else {
        None
    }
}

/// Cuts a comment off a line. Only a `#` after white space starts one, so `INK=#ff8800` has none.
fn without_comment(line: &str) -> &str {
    for (position, _) in line.match_indices('#') {
        let before = &line[..position];
        if before.ends_with(char::is_whitespace) {
            return before;
        }
    }
    line
}

/// Skips white space within the current line.
fn skip_spaces(text: &str) -> &str {
    text.trim_start_matches(|character: char| character.is_whitespace() && character != '\n')
}

/// Splits `text` before its first line break.
fn split_line(text: &str) -> (&str, &str) {
    let end = text.find('\n').unwrap_or(text.len());
    text.split_at(end)
}

/// Splits `text` after the variable name at its start. The name is empty if there is none.
fn split_name(text: &str) -> (&str, &str) {
    let end = text
        .find(|character| !is_name_character(character))
        .unwrap_or(text.len());
    text.split_at(end)
}

fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '.' | '-')
}
