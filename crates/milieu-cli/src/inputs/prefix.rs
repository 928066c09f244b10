//! The input `--prefix`: every environment variable whose name starts with a prefix.
//!
//! The rest of the name is the path, so `APP_API__BASE_URL` sets `api.baseUrl`. `load` calls
//! [`read`] for each prefix.

use std::collections::BTreeSet;

use milieu::spelling::{camel_case, nearest};
use milieu::{Document, Error, Path, Value, json};
use milieu_sources::files::{Assignment, Prefix, combine};

use super::context::{Context, Report, Typo};
use super::convert::Hints;
use super::secrets;
use crate::example::settings;
use crate::schema::Schema;

/// The values of the environment variables that start with `prefix`.
pub fn read(prefix: &Prefix, context: &mut Context<'_>) -> Document {
    let mut assignments = Vec::new();
    for variable in context.variables.starting_with(prefix) {
        match variable.and_then(|(name, text)| read_variable(name, text, prefix, context)) {
            Ok(Some(assignment)) => assignments.push(assignment),
            Ok(None) => {}
            Err(problem) => context.report.findings.problems.push(problem),
        }
    }

    let new_lists = paths_of_new_lists(&assignments, context);
    let values = combine(assignments, &mut context.report.findings.problems);
    // If the indexes leave a gap they stay keys, and validation reports the gap.
    turn_into_lists(values.clone(), &new_lists).unwrap_or(values)
}

/// The assignment that one environment variable makes, or `None` if the variable is left out.
fn read_variable(
    name: &str,
    text: &str,
    prefix: &Prefix,
    context: &mut Context<'_>,
) -> Result<Option<Assignment>, Error> {
    context.warn_about_doubt(name);
    if text.is_empty() && !context.inputs.keep_empty {
        return Ok(None);
    }
    let path = known_spelling(&prefix.written_path(name)?, context);

    if context.variables.is_service_link(name) && !context.is_allowed(name) {
        // The operator has not set it, and needs to hear of it only if the app has such a key.
        if context.is_known_key(&path) {
            context.report.findings.warn(format_args!(
                "{name} is left out, since Kubernetes has set it for a Service; set \
                 `enableServiceLinks: false` on the pod, or pass --allow {name} to publish it"
            ));
        }
        return Ok(None);
    }
    if !secrets::check_value(name, &path, text, context) {
        return Ok(None);
    }
    if let Some(schema) = context.schema
        && context.hints(&path).place.is_none()
    {
        report_misplaced(name, prefix, schema, context.report);
        return Ok(None);
    }
    if !context.is_known_key(&path) {
        warn_about_new_key(name, &path, prefix, context);
    }

    let Some(value) = context.convert(name, &path, text, None) else {
        return Ok(None);
    };
    Ok(Some(Assignment::new(
        context.variables.describe(name),
        path,
        value,
    )))
}

/// A path such as `API.BASE_URL` as the schema or the lower inputs spell it, or else in camelCase.
fn known_spelling(written_path: &Path, context: &Context<'_>) -> Path {
    let mut path = Path::root();
    let mut hints = context.hints(&path);
    for segment in written_path.segments() {
        path = match hints.spelling(segment) {
            Some(key) => path.child(key),
            None => path.child(&camel_case(segment)),
        };
        hints = hints.child(segment);
    }
    path
}

/// Warns if a variable that makes a new key seems meant for a key of the lower inputs.
fn warn_about_new_key(name: &str, path: &Path, prefix: &Prefix, context: &mut Context<'_>) {
    if let Some(slip) = context.beneath.keys.find_slip(prefix, name) {
        context.warn_about(name, slip);
        return;
    }
    // A schema has a place for the key, so it is a map's, and those may well be similar.
    if context.schema.is_none()
        && context.report.may_search_for_typo()
        && let Some(meant) = without_typo(path, &context.beneath.values)
    {
        let suggestion = prefix.variable_name(&meant);
        context.warn_about(name, format_args!(
            "{name} makes a new key, and leaves \"{meant}\" as it is; did you mean {suggestion}?"
        ));
    }
}

/// The path in `lower` that `path` nearly is, if there is one.
fn without_typo(path: &Path, mut lower: &Value) -> Option<Path> {
    let mut meant = Path::root();
    for segment in path.segments() {
        let members = lower.as_object()?;
        let key = nearest(segment, members.keys().map(String::as_str))?;
        meant = meant.child(key);
        lower = &members[key];
    }
    Some(meant)
}

/// Warns that the schema has no place for a variable, and suggests the name that is most like it.
fn report_misplaced(name: &str, prefix: &Prefix, schema: &Schema, report: &mut Report) {
    let warning = format!("{name} is left out, since the schema has no place for it");
    let upper_case = name.to_ascii_uppercase();
    let candidates = if report.may_search_for_typo() {
        settings(schema)
    } else {
        Vec::new()
    };
    let most_alike = candidates
        .into_iter()
        .map(|setting| (prefix.variable_name(&setting.path), setting.path))
        .min_by_key(|(candidate, _)| strsim::damerau_levenshtein(candidate, &upper_case));
    let Some((suggestion, meant)) = most_alike else {
        report.findings.warn(warning);
        return;
    };
    report
        .findings
        .warn(format_args!("{warning}; did you mean {suggestion}?"));

    let after_prefix = name.strip_prefix(prefix.as_str()).unwrap_or(name);
    if nearest(after_prefix, [meant.to_string().as_str()]).is_some() {
        let written = name.to_owned();
        report.typos.push(Typo { written, meant });
    }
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
