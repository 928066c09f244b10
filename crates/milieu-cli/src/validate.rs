//! Checking the merged values against the JSON Schema, and wording each violation for an operator.
//!
//! The `inputs` module calls [`violations`] once all inputs are merged.

use std::cell::LazyCell;

use jsonschema::ValidationError;
use jsonschema::error::ValidationErrorKind;
use milieu::{Document, Error, Path, Snapshot, Value, json};

use crate::origins::Origins;
use crate::schema::{Place, Schema};

/// How many absent sections [`complete`] adds inside each other. Without a limit, a schema that
/// requires itself would have no end.
const MAX_ADDED_LEVELS: usize = 4;

/// One way in which the values do not fit the schema.
pub struct Violation {
    /// The path of the value that is wrong or missing.
    pub path: Path,
    pub error: Error,
    /// Whether the schema's draft lets the value pass all the same.
    pub is_advice: bool,
}

#[derive(Debug, thiserror::Error)]
enum SchemaError {
    #[error("the setting \"{path}\" is not defined")]
    NotDefined { path: Path },
    #[error("{} does not fit the schema: {reason}{set_by}", subject(.path))]
    DoesNotFit {
        path: Path,
        reason: String,
        /// The files and environment variables that set the value.
        set_by: String,
    },
}

fn subject(path: &Path) -> String {
    if path.is_root() {
        "the environment".to_owned()
    } else {
        format!("the setting \"{path}\"")
    }
}

/// Every way in which the values of `snapshot` do not fit `schema`.
pub fn violations(schema: &Schema, snapshot: &Snapshot) -> Vec<Violation> {
    let mut values = snapshot.get_all();
    let mut violations = Vec::new();
    complete(
        &mut values,
        &schema.root(),
        &Path::root(),
        0,
        &mut violations,
    );
    let origins = LazyCell::new(|| Origins::of(snapshot));
    for error in schema.validator().iter_errors(&values) {
        violations.extend(
            innermost(&error)
                .into_iter()
                .map(|it| describe(it, schema, &origins)),
        );
    }
    if violations.is_empty()
        && let Some(validator) = schema.validator_of_formats()
    {
        for error in validator.iter_errors(&values) {
            violations.extend(innermost(&error).into_iter().map(|it| Violation {
                is_advice: true,
                ..describe(it, schema, &origins)
            }));
        }
    }
    violations
}

/// Changes `value`, at every depth, into the value that the app will see.
///
/// - An object whose keys are indexes becomes the schema's default list with those items changed.
/// - The text for infinity becomes the largest number.
/// - A required section that is absent becomes an empty object, so that the validator names each
///   missing value inside the section. `added_levels` counts the sections above that were so added.
fn complete(
    value: &mut Value,
    place: &Place<'_>,
    path: &Path,
    added_levels: usize,
    violations: &mut Vec<Violation>,
) {
    if has_only_index_keys(value) && place.has_type("array") && !place.has_type("object") {
        let default = default_list(place);
        match change_items(&default, value, path) {
            Ok(list) => *value = list,
            Err(error) => {
                violations.push(Violation {
                    path: path.clone(),
                    error,
                    is_advice: false,
                });
                *value = default;
            }
        }
    }
    match value {
        Value::Object(members) => {
            for (key, member) in members.iter_mut() {
                if let Some(member_place) = place.child(key) {
                    complete(
                        member,
                        &member_place,
                        &path.child(key),
                        added_levels,
                        violations,
                    );
                }
            }
            let required = place.required();
            for (name, member_place) in place.properties() {
                let is_missing = required.contains(name) && !members.contains_key(name);
                if is_missing
                    && has_required_members(&member_place)
                    && added_levels < MAX_ADDED_LEVELS
                {
                    let section = members.entry(name).or_insert(json!({}));
                    complete(
                        section,
                        &member_place,
                        &path.child(name),
                        added_levels + 1,
                        violations,
                    );
                }
            }
        }
        Value::Array(items) => {
            for (index, item) in items.iter_mut().enumerate() {
                let segment = index.to_string();
                if let Some(item_place) = place.child(&segment) {
                    complete(
                        item,
                        &item_place,
                        &path.child(&segment),
                        added_levels,
                        violations,
                    );
                }
            }
        }
        Value::String(text) if place.has_type("number") && !place.has_type("string") => {
            match text.as_str() {
                "inf" => *value = f64::MAX.into(),
                "-inf" => *value = f64::MIN.into(),
                _ => {}
            }
        }
        _ => {}
    }
}

/// Whether `value` is an object like `{"1": …}`, which changes single items of a list.
fn has_only_index_keys(value: &Value) -> bool {
    let Some(members) = value.as_object() else {
        return false;
    };
    !members.is_empty() && members.keys().all(|key| key.parse::<usize>().is_ok())
}

fn has_required_members(place: &Place<'_>) -> bool {
    match place.keyword("required") {
        Some(Value::Array(names)) => names.first().is_some_and(Value::is_string),
        _ => false,
    }
}

/// The schema's default if that is a list, or else an empty list.
fn default_list(place: &Place<'_>) -> Value {
    match place.keyword("default") {
        Some(default) if default.is_array() => default.clone(),
        _ => json!([]),
    }
}

/// Merges an object of indexes over `list`. Fails if an index leaves a gap.
fn change_items(list: &Value, changes: &Value, path: &Path) -> Result<Value, Error> {
    // Both are merged at `path`, so that an error names the item's whole path.
    let lower = Document::from(list).placed_at(path);
    let upper = Document::from(changes).placed_at(path);
    let mut merged = lower.merge(upper)?.to_value();
    for segment in path.segments() {
        merged = merged[segment].take();
    }
    Ok(merged)
}

/// The errors of the one branch of an `anyOf` or `oneOf` that the value is meant for, or else `error` itself.
fn innermost<'e, 'v>(error: &'e ValidationError<'v>) -> Vec<&'e ValidationError<'v>> {
    let (ValidationErrorKind::AnyOf { context } | ValidationErrorKind::OneOfNotValid { context }) =
        error.kind()
    else {
        return vec![error];
    };
    // A branch for another tag is the schema `false`.
    let is_other_form = |it: &ValidationError<'_>| {
        let is_of_whole = it.instance_path() == error.instance_path();
        is_of_whole
            && matches!(
                it.kind(),
                ValidationErrorKind::FalseSchema | ValidationErrorKind::Type { .. }
            )
    };
    let mut meant = context
        .iter()
        .filter(|branch| !branch.iter().any(is_other_form));
    match (meant.next(), meant.next()) {
        (Some(only), None) if error.instance().is_object() => {
            only.iter().flat_map(innermost).collect()
        }
        _ => vec![error],
    }
}

/// Words the validator's error in terms of paths, files and environment variables.
fn describe(error: &ValidationError<'_>, schema: &Schema, origins: &Origins) -> Violation {
    let path = path_from_pointer(error.instance_path().as_str());

    // For a missing member, the validator points at the object that lacks the member.
    if let ValidationErrorKind::Required {
        property: Value::String(name),
    } = error.kind()
    {
        let path = path.child(name);
        return Violation {
            path: path.clone(),
            error: Error::new(SchemaError::NotDefined { path }),
            is_advice: false,
        };
    }

    // Text may be a secret, and errors end up in shared logs.
    let mut reason = if error.instance().is_number() || error.instance().is_boolean() {
        error.to_string()
    } else {
        error.masked_with("the value").to_string()
    };
    // A regular expression tells an operator less than an example does.
    if matches!(error.kind(), ValidationErrorKind::Pattern { .. })
        && let Some(example) = schema.at(&path).and_then(|place| place.example())
    {
        reason = format!("it should look like \"{example}\"; {reason}");
    }
    let cause = SchemaError::DoesNotFit {
        path: path.clone(),
        reason,
        set_by: origins.set_by(&path),
    };
    Violation {
        path,
        error: Error::new(cause),
        is_advice: false,
    }
}

/// The path for a JSON pointer (RFC 6901) such as `/api/url`.
fn path_from_pointer(pointer: &str) -> Path {
    let mut path = Path::root();
    for escaped in pointer.split('/').skip(1) {
        let segment = escaped.replace("~1", "/").replace("~0", "~");
        path = path.child(&segment);
    }
    path
}
