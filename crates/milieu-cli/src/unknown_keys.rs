//! Finding the keys that the schema has no place for, and the keys that they may be typos of.
//!
//! An app can read such a key by its path, so it is published all the same.

use milieu::spelling::{are_twins, nearest};
use milieu::{Path, Value};

use crate::schema::{Place, Schema};

/// How many levels of the schema a misplaced key is looked for in, as `apiUrl` is in `api.url`.
const MAX_LEVELS: usize = 3;

pub struct UnknownKey {
    pub path: Path,
    /// The path in the schema that the key looks like a typo of.
    pub meant: Option<Path>,
}

pub fn find(schema: &Schema, values: &Value) -> Vec<UnknownKey> {
    let mut unknown = Vec::new();
    find_below(&schema.root(), values, &Path::root(), &mut unknown);
    if unknown.is_empty() {
        return unknown;
    }

    let mut unset = paths_below(&schema.root(), MAX_LEVELS);
    unset.retain(|path| {
        path.segments()
            .fold(values, |value, key| &value[key])
            .is_null()
    });
    for key in &mut unknown {
        if key.meant.is_none() {
            key.meant = only_namesake(&key.path, &unset).cloned();
        }
    }
    unknown
}

/// The one property that has the name of the key at `path`, which then lies in the wrong section.
fn only_namesake<'a>(path: &Path, properties: &'a [Path]) -> Option<&'a Path> {
    let key = path.segments().next_back()?;
    let has_that_name = |other: &&Path| {
        other
            .segments()
            .next_back()
            .is_some_and(|it| are_twins(it, key))
    };
    let mut namesakes = properties.iter().filter(has_that_name);
    let first = namesakes.next()?;
    namesakes.next().is_none().then_some(first)
}

fn find_below(place: &Place<'_>, value: &Value, path: &Path, unknown: &mut Vec<UnknownKey>) {
    match value {
        Value::Object(members) => {
            let mut candidates = None;
            for (key, member) in members {
                let member_path = path.child(key);
                if let Some(member_place) = place.child(key) {
                    find_below(&member_place, member, &member_path, unknown);
                    continue;
                }
                let candidates = candidates.get_or_insert_with(|| paths_below(place, MAX_LEVELS));
                unknown.push(UnknownKey {
                    path: member_path,
                    meant: nearest_path(key, candidates).map(|meant| path.join(&meant)),
                });
            }
        }
        Value::Array(items) => {
            for (index, item) in items.iter().enumerate() {
                let index = index.to_string();
                if let Some(item_place) = place.child(&index) {
                    find_below(&item_place, item, &path.child(&index), unknown);
                }
            }
        }
        _ => {}
    }
}

/// The path from `place` of each property that lies up to `levels` below it.
fn paths_below(place: &Place<'_>, levels: usize) -> Vec<Path> {
    let mut paths = Vec::new();
    if levels == 0 {
        return paths;
    }
    for (name, property) in place.properties() {
        if property.alias_of().is_some() {
            continue;
        }
        let own_path = Path::root().child(name);
        let inner_paths = paths_below(&property, levels - 1);
        paths.extend(inner_paths.iter().map(|inner| own_path.join(inner)));
        paths.push(own_path);
    }
    paths
}

fn nearest_path(key: &str, candidates: &[Path]) -> Option<Path> {
    let texts: Vec<String> = candidates.iter().map(Path::to_string).collect();
    nearest(key, texts.iter().map(String::as_str))?.parse().ok()
}
