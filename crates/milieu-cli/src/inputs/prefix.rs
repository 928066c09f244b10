//! The input `--prefix`: every environment variable whose name starts with a prefix.
//!
//! The rest of the name is the path, so `APP_API__BASE_URL` sets `api.baseUrl`. `load` calls
//! [`read`] for each prefix.

use std::collections::BTreeSet;

use milieu::spelling::camel_case;
use milieu::{Document, Error, Path, Value, json};
use milieu_sources::files::{Assignment, Prefix, combine};

use super::context::Context;
use super::convert::Hints;
use crate::example::{settings, variable_name};
use crate::schema::Schema;
use crate::terminal;

/// The endings of a secret's name, in upper case and without separators.
const SECRET_ENDINGS: [&str; 3] = ["PASSWORD", "SECRET", "PRIVATEKEY"];

#[derive(Debug, thiserror::Error)]
#[error(
    "{variable} looks like a secret, and the output is public; rename or unset it, or pass \
     --allow {variable} to publish it"
)]
struct LooksSecret {
    variable: String,
}

/// The values of the environment variables that start with `prefix`.
///
/// `allowed_secrets` holds the names given with `--allow`.
pub fn read(prefix: &Prefix, allowed_secrets: &[String], context: &mut Context<'_>) -> Document {
    let mut assignments = Vec::new();
    for variable in context.variables.starting_with(prefix) {
        let outcome = variable
            .and_then(|(name, text)| read_variable(name, text, prefix, allowed_secrets, context));
        match outcome {
            Ok(Some(assignment)) => assignments.push(assignment),
            Ok(None) => {}
            Err(problem) => context.report.problems.push(problem),
        }
    }

    let new_lists = paths_of_new_lists(&assignments, context);
    let values = combine(assignments, &mut context.report.problems);
    // If the indexes leave a gap they stay keys, and validation reports the gap.
    turn_into_lists(values.clone(), &new_lists).unwrap_or(values)
}

/// The assignment that one environment variable makes, or `None` if the variable is left out.
fn read_variable(
    name: &str,
    text: &str,
    prefix: &Prefix,
    allowed_secrets: &[String],
    context: &mut Context<'_>,
) -> Result<Option<Assignment>, Error> {
    if text.is_empty() {
        return Ok(None);
    }
    let target = Target::find(&prefix.written_path(name)?, context);

    let is_allowed = allowed_secrets.iter().any(|allowed| allowed == name);
    if looks_secret(name) && !target.is_known_key && !is_allowed {
        return Err(Error::new(LooksSecret {
            variable: name.to_owned(),
        }));
    }
    if let Some(schema) = context.schema
        && !target.has_place_in_schema
    {
        warn_about_unknown_variable(name, prefix, schema);
        return Ok(None);
    }

    let Some(value) = context.convert(name, &target.path, text, None) else {
        return Ok(None);
    };
    Ok(Some(Assignment::new(name, target.path, value)))
}

/// Where an environment variable's value goes.
struct Target {
    /// The path as the schema or the lower inputs spell it, and otherwise in camelCase.
    path: Path,
    /// Whether the schema or a lower input names the path's last key.
    is_known_key: bool,
    has_place_in_schema: bool,
}

impl Target {
    /// `written_path` is the path as the variable's name spells it, such as `API.BASE_URL`.
    fn find(written_path: &Path, context: &Context<'_>) -> Self {
        let mut path = Path::root();
        let mut hints = context.hints(&path);
        let mut is_known_key = false;
        for segment in written_path.segments() {
            let known_spelling = hints.spelling(segment);
            is_known_key = known_spelling.is_some();
            path = match known_spelling {
                Some(key) => path.child(key),
                None => path.child(&camel_case(segment)),
            };
            hints = hints.child(segment);
        }
        Self {
            path,
            is_known_key,
            has_place_in_schema: hints.place.is_some(),
        }
    }
}

fn looks_secret(name: &str) -> bool {
    let letters = name.replace(['_', '-'], "").to_ascii_uppercase();
    SECRET_ENDINGS
        .iter()
        .any(|ending| letters.ends_with(ending))
}

fn warn_about_unknown_variable(name: &str, prefix: &Prefix, schema: &Schema) {
    let suggestion = match nearest_variable_name(name, prefix, schema) {
        Some(nearest) => format!("; did you mean {nearest}?"),
        None => String::new(),
    };
    terminal::warning(format_args!(
        "{name} is left out, since the schema has no place for it{suggestion}"
    ));
}

/// Among the environment variables that the schema has a place for, the one most like `name`.
fn nearest_variable_name(name: &str, prefix: &Prefix, schema: &Schema) -> Option<String> {
    let name = name.to_ascii_uppercase();
    settings(schema)
        .into_iter()
        .map(|setting| variable_name(prefix, &setting.path))
        .min_by_key(|candidate| strsim::damerau_levenshtein(candidate, &name))
}

/// The paths of the lists that environment variables fill item by item, starting from no items.
///
/// Anywhere else the indexes stay keys, since they may change a list that the app has compiled in.
fn paths_of_new_lists(assignments: &[Assignment], context: &Context<'_>) -> BTreeSet<Path> {
    let mut lists = BTreeSet::new();
    for assignment in assignments {
        let mut ancestor = Path::root();
        for segment in assignment.path().segments() {
            if is_new_list(&context.hints(&ancestor)) {
                lists.insert(ancestor);
                break;
            }
            ancestor = ancestor.child(segment);
        }
    }
    lists
}

/// Whether the schema has a list here, for which neither its default nor a lower input has items.
fn is_new_list(hints: &Hints<'_>) -> bool {
    let Some(place) = &hints.place else {
        return false;
    };
    let has_default_items = match place.keyword("default") {
        Some(Value::Array(items)) => !items.is_empty(),
        _ => false,
    };
    place.types() == ["array"] && !has_default_items && hints.beneath.is_none()
}

/// Turns the object of indexes at each of `paths` into a list, by merging over an empty list.
fn turn_into_lists(values: Document, paths: &BTreeSet<Path>) -> Result<Document, Error> {
    let mut empty_lists = Document::default();
    for path in paths {
        let empty_list = Document::from(json!([])).placed_at(path);
        empty_lists = empty_lists.merge(empty_list)?;
    }
    empty_lists.merge(values)
}
