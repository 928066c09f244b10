//! The overrides as they are stored: one JSON object in `sessionStorage`.

use milieu::spelling::find;
use milieu::{CacheStorage, Document, Error, Path, Value, json};

use crate::page::WebStorage;

#[derive(Debug, thiserror::Error)]
#[error("the setting \"{0}\" leaves a gap: the list has no item before it")]
struct Gap<'a>(&'a Path);

/// The key holds the version of the entry's format.
pub(super) fn storage() -> WebStorage {
    WebStorage::session("milieu.overrides.v1").called("an override")
}

/// It fails for a damaged entry. Storage that is blocked has no overrides.
pub(super) fn read() -> Result<Value, Error> {
    match storage().read() {
        Ok(Some(json)) => {
            Ok(Document::parse("the entry of the overrides", json.as_bytes())?.to_value())
        }
        Ok(None) | Err(_) => Ok(json!({})),
    }
}

/// Each override in `overrides` with its path. A list is one.
pub(super) fn list(overrides: &Value) -> Vec<(Path, &Value)> {
    let mut found = Vec::new();
    add_below(overrides, &Path::root(), &mut found);
    found
}

fn add_below<'a>(value: &'a Value, path: &Path, found: &mut Vec<(Path, &'a Value)>) {
    let Value::Object(members) = value else {
        return found.push((path.clone(), value));
    };
    for (key, member) in members {
        add_below(member, &path.child(key), found);
    }
}

/// `path` in the spelling of the `overrides` that lie on it, and else in that of the `present` values. So no
/// setting gets two overrides.
pub(super) fn respell(path: &Path, mut overrides: &Value, mut present: &Value) -> Path {
    let mut respelt = Path::root();
    for segment in path.segments() {
        let known = key_in(present, segment).unwrap_or(segment);
        // The keys of a typed map may be twins, and yet be two.
        let is_same_setting = |key: &&str| *key == known || present.get(key).is_none();
        let key = key_in(overrides, known)
            .filter(is_same_setting)
            .unwrap_or(known);
        respelt = respelt.child(key);
        (overrides, present) = (child(overrides, key), child(present, known));
    }
    respelt
}

fn key_in<'a>(object: &'a Value, name: &str) -> Option<&'a str> {
    find(name, object.as_object()?.keys().map(String::as_str))
}

/// The member or item, or `null`.
pub(super) fn child<'a>(value: &'a Value, segment: &str) -> &'a Value {
    match segment.parse::<usize>() {
        Ok(index) if value.is_array() => &value[index],
        _ => &value[segment],
    }
}

/// Sets the override at `path`. An item of a list that is overridden as a whole is changed in that list.
pub(super) fn set(overrides: &mut Value, path: &Path, value: Value) -> Result<(), Error> {
    let mut place = overrides;
    for segment in path.segments() {
        place = match (segment.parse::<usize>(), place) {
            (Ok(index), Value::Array(items)) => {
                if index == items.len() {
                    items.push(Value::Null);
                }
                items.get_mut(index).ok_or_else(|| Error::new(Gap(path)))?
            }
            (_, other) => {
                if !other.is_object() {
                    *other = json!({});
                }
                &mut other[segment]
            }
        };
    }
    *place = value;
    Ok(())
}

/// Removes the override at or around `segments`, and each object that this leaves empty.
pub(super) fn remove(overrides: &mut Value, segments: &[&str]) {
    let (Some(members), Some((&first, rest))) = (overrides.as_object_mut(), segments.split_first())
    else {
        return;
    };
    if let Some(member) = members.get_mut(first).filter(|_| !rest.is_empty()) {
        remove(member, rest);
        if member.as_object().is_some_and(|inner| !inner.is_empty()) {
            return;
        }
    }
    members.remove(first);
}
