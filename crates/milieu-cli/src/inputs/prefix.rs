//! `--prefix`: every variable whose name starts with it.

use std::collections::BTreeSet;

use milieu::__private::camel_case;
use milieu::{Document, Error, Path, Value, json};
use milieu_sources::__private::{Assignment, Prefix, combine};

use super::Context;
use crate::example::{settings, variable_name};
use crate::schema::Schema;
use crate::terminal::say;

pub fn read(prefix: &Prefix, allowed: &[String], context: &mut Context<'_>) -> Document {
    let mut assignments = Vec::new();
    for variable in context.variables.starting_with(prefix) {
        let found = variable.and_then(|(name, text)| match text {
            "" => Ok(None),
            _ => assignment(
                prefix,
                name,
                text,
                allowed.iter().any(|allowed| allowed == name),
                context,
            ),
        });
        match found {
            Ok(assignment) => assignments.extend(assignment),
            Err(problem) => context.problems.push(problem),
        }
    }
    let lists = new_lists(&assignments, context);
    let values = combine(assignments, &mut context.problems);
    let lists = lists.iter().try_fold(Document::default(), |all, path| {
        all.merge(Document::from(json!([])).placed_at(path))
    });
    // A gap stays as it is, for the schema to report.
    lists
        .and_then(|lists| lists.merge(values.clone()))
        .unwrap_or(values)
}

fn assignment(
    prefix: &Prefix,
    name: &str,
    text: &str,
    is_allowed: bool,
    context: &mut Context<'_>,
) -> Result<Option<Assignment>, Error> {
    let (mut path, mut hints, mut is_known) = (Path::root(), context.hints(&Path::root()), false);
    for segment in prefix.written_path(name)?.segments() {
        let spelling = hints.spelling(segment);
        is_known = spelling.is_some();
        path = path.child(&spelling.map_or_else(|| camel_case(segment), str::to_owned));
        hints = hints.child(segment);
    }
    if looks_secret(name) && !is_known && !is_allowed {
        return Err(Error::new(format!(
            "{name} looks like a secret, and the output is public; rename or unset it, or pass --allow {name} to publish it"
        )));
    }
    if let (Some(schema), None) = (context.schema, &hints.place) {
        let suggestion = nearest(schema, prefix, name)
            .map(|nearest| format!("; did you mean {nearest}?"))
            .unwrap_or_default();
        say(format_args!(
            "warning: {name} is left out, since the schema has no place for it{suggestion}"
        ));
        return Ok(None);
    }
    Ok(context
        .value(name, &path, text, None)
        .map(|value| Assignment {
            variable: name.to_owned(),
            path,
            value,
        }))
}

fn looks_secret(name: &str) -> bool {
    let letters = name.replace(['_', '-'], "").to_ascii_uppercase();
    ["PASSWORD", "SECRET", "PRIVATEKEY"]
        .iter()
        .any(|ending| letters.ends_with(ending))
}

fn nearest(schema: &Schema, prefix: &Prefix, name: &str) -> Option<String> {
    let names = settings(schema)
        .into_iter()
        .map(|setting| variable_name(prefix, &setting.path));
    names.min_by_key(|other| strsim::damerau_levenshtein(other, &name.to_ascii_uppercase()))
}

/// The lists that variables fill item by item, and that the schema knows to have no items yet.
/// Anywhere else the indexes stay keys, since they may change a list that the app has compiled in.
fn new_lists(assignments: &[Assignment], context: &Context<'_>) -> BTreeSet<Path> {
    let mut lists = BTreeSet::new();
    for assignment in assignments {
        let mut path = Path::root();
        for segment in assignment.path.segments() {
            let hints = context.hints(&path);
            let is_new = |place: &crate::schema::Place<'_>| {
                place.types() == ["array"]
                    && place
                        .keyword("default")
                        .and_then(Value::as_array)
                        .is_none_or(Vec::is_empty)
            };
            if hints.beneath.is_none() && hints.place.as_ref().is_some_and(is_new) {
                lists.insert(path.clone());
                break;
            }
            path = path.child(segment);
        }
    }
    lists
}
