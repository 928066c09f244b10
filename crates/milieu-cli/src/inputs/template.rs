//! The input `--template`: a JSON file whose strings hold placeholders such as `${VAR:-default}`.
//!
//! The environment variables are filled in after the JSON is parsed, so a quote in a value cannot
//! break the document. `load` calls [`fill`] for each template.

use milieu::{Document, Error, Path, SizeLimit, TextReplacement, Value};

use super::context::Context;
use super::file::is_link_to_schema;
use super::placeholders::{IfUnset, Piece, SyntaxError, parse};
use super::secrets;

#[derive(Debug, thiserror::Error)]
#[error("{file} is not a valid template at \"{path}\": {cause}")]
struct InvalidTemplate {
    file: String,
    path: Path,
    #[source]
    cause: SyntaxError,
}

#[derive(Debug, thiserror::Error)]
#[error("{name} is unset or empty, but {file} requires it at \"{path}\": {message}")]
struct Required<'a> {
    name: &'a str,
    file: &'a str,
    path: &'a Path,
    message: &'a str,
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

impl<'c> Filler<'_, 'c> {
    /// Decides what becomes of the string at `path`.
    fn replace(&mut self, path: &Path, text: &str) -> TextReplacement {
        if is_link_to_schema(path, self.context) {
            return TextReplacement::Remove;
        }
        if !text.contains('$') {
            secrets::check_file(self.file, path, &text.into(), self.context);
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
                Piece::Variable { name, if_unset } => {
                    variable_names.push(name);
                    if let Some(value) = self.value_of(name, if_unset, path) {
                        any_variable_is_set = true;
                        if !secrets::check_named_variable(name, path, value, self.context) {
                            return None;
                        }
                        value
                    } else if let IfUnset::Use(default) = if_unset {
                        default
                    } else {
                        self.report_unset(name, if_unset, path, pieces);
                        return None;
                    }
                }
            };
            text.push_str(piece_text);
            self.filled_bytes += piece_text.len();
        }

        if variable_names.is_empty() {
            return Some(Document::from(Value::String(text)));
        }
        // A password may come together only here, from the template's text and several variables.
        if !variable_names
            .iter()
            .any(|name| self.context.is_allowed(name))
        {
            secrets::check_file(self.file, path, &text.as_str().into(), self.context);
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

    /// The variable's text. As in a shell, `:-` and `:?` take an empty variable for an unset one.
    fn value_of(&mut self, name: &str, if_unset: IfUnset<'_>, path: &Path) -> Option<&'c str> {
        self.context.warn_about_doubt(name);
        let text = self.context.variable_text(name, path)?;
        (!text.is_empty() || matches!(if_unset, IfUnset::LeaveOut)).then_some(text)
    }

    /// Says that a string is left out, unless it is an optional member that hides nothing.
    fn report_unset(
        &mut self,
        name: &str,
        if_unset: IfUnset<'_>,
        path: &Path,
        pieces: &[Piece<'_>],
    ) {
        let file = self.file;
        if let IfUnset::Fail(message) = if_unset {
            let message = if message.is_empty() {
                "set it"
            } else {
                message
            };
            let problem = Error::new(Required {
                name,
                file,
                path,
                message,
            });
            return self.context.report.refuse(path, problem);
        }
        let beneath = self.context.hints(path).beneath;
        let uncovers_value = beneath.is_some_and(|value| !value.is_null() && value != "");
        let is_whole_string = matches!(pieces, [Piece::Text(""), _, Piece::Text("")]);
        if uncovers_value {
            self.context.warn_about(
                name,
                format_args!(
                    "{name} is unset or empty, so {file} leaves \"{path}\" at the value of a lower \
                 input; set it, or pass --allow {name} if that is meant"
                ),
            );
        } else if !is_whole_string || name.contains(|it: char| it.is_ascii_lowercase()) {
            self.context.warn_about(
                name,
                format_args!(
                    "{name} is unset or empty, so {file} leaves \"{path}\" out; set it, give it a \
                 default with ${{{name}:-…}}, or write a dollar as $$"
                ),
            );
        }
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
