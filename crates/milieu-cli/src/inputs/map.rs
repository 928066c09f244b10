//! The input `--map`: a JSON file whose leaves name environment variables.
//!
//! `{"a": "A", "o": {"b": "", "c": {"__name": "C", "__format": "boolean"}}}` sets `a` from the
//! variable `A`, `o.b` from `o__b` and `o.c` from `o__C`. `load` calls [`read`] for each map.

use milieu::{Document, Error, Path, Value};
use milieu_sources::files::{Assignment, combine};

use super::context::Context;
use super::convert::ValueType;
use super::secrets;

/// The key that gives a member's part of the variable's name, in place of the member's own key.
const NAME_OPTION: &str = "__name";
/// The key that gives the type that the variable's text is converted to.
const FORMAT_OPTION: &str = "__format";

#[derive(Debug, thiserror::Error)]
#[error("{file} is not a valid map at \"{path}\": {cause}")]
struct InvalidMap {
    file: String,
    path: Path,
    #[source]
    cause: MemberError,
}

#[derive(Debug, thiserror::Error)]
enum MemberError {
    #[error("expected a variable's name, or an object")]
    NotNameOrObject,
    #[error("__name must be text")]
    NameIsNotText,
    #[error("__format must be boolean, number or json")]
    UnknownFormat,
    #[error("an object with __format cannot have members")]
    FormatWithMembers,
}

/// The values of the environment variables that `map` names. `file` is the map's name in errors.
pub fn read(file: &str, map: &Value, context: &mut Context<'_>) -> Document {
    let mut reader = MapReader {
        file,
        context,
        assignments: Vec::new(),
    };
    reader.read_object(map, &Path::root(), "");
    combine(reader.assignments, &mut context.report.findings.problems)
}

/// Walks a map, and collects an assignment for each leaf whose environment variable is set.
struct MapReader<'a, 'c> {
    file: &'a str,
    context: &'a mut Context<'c>,
    assignments: Vec<Assignment>,
}

impl MapReader<'_, '_> {
    /// Reads the object at `path`. The name of each variable inside starts with `name_prefix`.
    fn read_object(&mut self, object: &Value, path: &Path, name_prefix: &str) {
        let Some(members) = object.as_object() else {
            return;
        };
        for (key, value) in members {
            if is_option(key) {
                continue;
            }
            let path = path.child(key);
            let member = match Member::parse(key, value) {
                Ok(member) => member,
                Err(cause) => {
                    self.refuse(&path, cause);
                    continue;
                }
            };
            let variable = format!("{name_prefix}{}", member.name);
            if member.has_members {
                self.read_object(value, &path, &format!("{variable}__"));
            } else {
                self.read_variable(variable, path, member.format);
            }
        }
    }

    fn read_variable(&mut self, variable: String, path: Path, format: Option<ValueType>) {
        // JSON text has quotes of its own.
        if !matches!(format, Some(ValueType::Json)) {
            self.context.warn_about_doubt(&variable);
        }
        if let Some(text) = self.context.variable_text(&variable, &path)
            && secrets::check_named_variable(&variable, &path, text, self.context)
            && let Some(value) = self.context.convert(&variable, &path, text, format)
        {
            let variable = self.context.variables.describe(&variable);
            self.assignments
                .push(Assignment::new(variable, path, value));
        }
    }

    fn refuse(&mut self, path: &Path, cause: MemberError) {
        let problem = Error::new(InvalidMap {
            file: self.file.to_owned(),
            path: path.clone(),
            cause,
        });
        self.context.report.refuse(path, problem);
    }
}

/// One member of an object in the map.
struct Member<'a> {
    /// This member's part of the environment variable's name.
    name: &'a str,
    format: Option<ValueType>,
    /// Whether this is an object with more than options in it. If not, this names one variable.
    has_members: bool,
}

impl<'a> Member<'a> {
    fn parse(key: &'a str, value: &'a Value) -> Result<Self, MemberError> {
        match value {
            Value::String(_) => Ok(Self {
                name: parse_name(Some(value), key)?,
                format: None,
                has_members: false,
            }),
            Value::Object(object) => {
                let member = Self {
                    name: parse_name(object.get(NAME_OPTION), key)?,
                    format: parse_format(object.get(FORMAT_OPTION))?,
                    has_members: object.keys().any(|key| !is_option(key)),
                };
                if member.has_members && member.format.is_some() {
                    return Err(MemberError::FormatWithMembers);
                }
                Ok(member)
            }
            _ => Err(MemberError::NotNameOrObject),
        }
    }
}

/// The name that the map gives, or the member's `key` if that name is absent or empty.
fn parse_name<'a>(name: Option<&'a Value>, key: &'a str) -> Result<&'a str, MemberError> {
    match name {
        None => Ok(key),
        Some(Value::String(name)) if name.is_empty() => Ok(key),
        Some(Value::String(name)) => Ok(name),
        Some(_) => Err(MemberError::NameIsNotText),
    }
}

fn parse_format(format: Option<&Value>) -> Result<Option<ValueType>, MemberError> {
    let Some(format) = format else {
        return Ok(None);
    };
    match format.as_str() {
        Some("boolean") => Ok(Some(ValueType::Boolean)),
        Some("number") => Ok(Some(ValueType::Number)),
        Some("json") => Ok(Some(ValueType::Json)),
        _ => Err(MemberError::UnknownFormat),
    }
}

fn is_option(key: &str) -> bool {
    key == NAME_OPTION || key == FORMAT_OPTION
}
