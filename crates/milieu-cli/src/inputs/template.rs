//! The input `--template`: a JSON file whose strings hold `$VAR`, `${VAR}` or `${VAR:-default}`.
//!
//! The environment variables are filled in after the JSON is parsed, so a quote in a value cannot
//! break the document. `load` calls [`fill`] for each template.

use milieu::{Document, Error, Path, SizeLimit, TextReplacement, Value};

use super::context::Context;

#[derive(Debug, thiserror::Error)]
#[error("{file} is not a valid template at \"{path}\": {cause}")]
struct InvalidTemplate {
    file: String,
    path: Path,
    #[source]
    cause: SyntaxError,
}

#[derive(Debug, thiserror::Error)]
enum SyntaxError {
    #[error("${{ is never closed; write a dollar as $$")]
    UnclosedBrace,
    #[error("expected ${{VAR}} or ${{VAR:-default}}")]
    MalformedVariable,
    #[error("a default cannot hold another variable")]
    VariableInDefault,
}

/// The template with its environment variables filled in. `file` is the template's name in errors.
pub fn fill(file: &str, template: Document, context: &mut Context<'_>) -> Result<Document, Error> {
    let mut filler = Filler {
        file,
        context,
        filled_bytes: 0,
    };
    let filled = template.replace_texts(|path, text| filler.replace(path, text));
    SizeLimit::default().check(&format!("{file}, once filled in,"), filler.filled_bytes)?;
    filled
}

/// Fills in the strings of one template.
struct Filler<'a, 'c> {
    file: &'a str,
    context: &'a mut Context<'c>,
    /// The length of all text produced so far. Filling stops once this is past the size limit.
    filled_bytes: usize,
}

impl Filler<'_, '_> {
    /// Decides what becomes of the string at `path`.
    fn replace(&mut self, path: &Path, text: &str) -> TextReplacement {
        if !text.contains('$') {
            return TextReplacement::Keep;
        }
        let pieces = match parse(text) {
            Ok(pieces) => pieces,
            Err(cause) => {
                self.refuse(path, cause);
                return TextReplacement::Remove;
            }
        };
        match self.join(path, &pieces) {
            Some(value) => TextReplacement::With(value),
            None => TextReplacement::Remove,
        }
    }

    /// The value that the pieces of one string give, or `None` if the string is to be left out.
    fn join(&mut self, path: &Path, pieces: &[Piece<'_>]) -> Option<Document> {
        let mut text = String::new();
        let mut variable_names = Vec::new();
        let mut any_variable_is_set = false;
        for piece in pieces {
            if self.filled_bytes > SizeLimit::default().bytes() {
                return None;
            }
            let piece_text = match *piece {
                Piece::Text(literal) => literal,
                Piece::Variable { name, default } => {
                    variable_names.push(name);
                    if let Some(value) = self.context.variable_text(name, path) {
                        any_variable_is_set = true;
                        value
                    } else {
                        // An unset variable without a default leaves the whole string out.
                        default?
                    }
                }
            };
            text.push_str(piece_text);
            self.filled_bytes += piece_text.len();
        }

        if variable_names.is_empty() {
            return Some(Document::from(Value::String(text)));
        }
        variable_names.dedup();
        let names = variable_names.join(", ");
        let origin = if any_variable_is_set {
            names
        } else {
            format!("the default for {names}")
        };
        self.context.convert(&origin, path, &text, None)
    }

    fn refuse(&mut self, path: &Path, cause: SyntaxError) {
        let problem = Error::new(InvalidTemplate {
            file: self.file.to_owned(),
            path: path.clone(),
            cause,
        });
        self.context.report.refuse(path, problem);
    }
}

/// A part of a template's string.
enum Piece<'a> {
    /// Literal text.
    Text(&'a str),
    /// An environment variable, with the text to use if the variable is unset or empty.
    Variable {
        name: &'a str,
        default: Option<&'a str>,
    },
}

/// Splits a string into literal text and environment variables.
fn parse(text: &str) -> Result<Vec<Piece<'_>>, SyntaxError> {
    let mut pieces = Vec::new();
    let mut rest = text;
    while let Some((literal, after_dollar)) = rest.split_once('$') {
        let (piece, after_piece) = parse_after_dollar(after_dollar)?;
        pieces.push(Piece::Text(literal));
        pieces.push(piece);
        rest = after_piece;
    }
    pieces.push(Piece::Text(rest));
    Ok(pieces)
}

/// Parses the text that follows a `$`. Returns the piece that the `$` starts, and the rest.
fn parse_after_dollar(text: &str) -> Result<(Piece<'_>, &str), SyntaxError> {
    if let Some(rest) = text.strip_prefix('$') {
        return Ok((Piece::Text("$"), rest));
    }
    if let Some(after_brace) = text.strip_prefix('{') {
        let Some((inside, rest)) = after_brace.split_once('}') else {
            return Err(SyntaxError::UnclosedBrace);
        };
        return Ok((parse_inside_braces(inside)?, rest));
    }
    let (name, rest) = split_name(text);
    if name.is_empty() {
        // A dollar that starts no name, as in `$5`, is literal text.
        return Ok((Piece::Text("$"), rest));
    }
    let variable = Piece::Variable {
        name,
        default: None,
    };
    Ok((variable, rest))
}

/// Parses `VAR` or `VAR:-default`.
fn parse_inside_braces(inside: &str) -> Result<Piece<'_>, SyntaxError> {
    let (name, after_name) = split_name(inside);
    if name.is_empty() {
        return Err(SyntaxError::MalformedVariable);
    }
    let default = match after_name.strip_prefix(":-") {
        Some(default) if default.contains("${") => return Err(SyntaxError::VariableInDefault),
        Some(default) => Some(default),
        None if after_name.is_empty() => None,
        None => return Err(SyntaxError::MalformedVariable),
    };
    Ok(Piece::Variable { name, default })
}

/// Splits `text` after the variable name at its start. The name is empty if there is none.
fn split_name(text: &str) -> (&str, &str) {
    if text.starts_with(|first: char| first.is_ascii_digit()) {
        return ("", text);
    }
    let end = text
        .find(|character: char| !character.is_ascii_alphanumeric() && character != '_')
        .unwrap_or(text.len());
    text.split_at(end)
}
