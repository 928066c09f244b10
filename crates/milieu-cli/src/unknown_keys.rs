//! Finding the keys that the schema has no place for, and the keys that they may be typos of.
//!
//! An app can read such a key by its path, so it is published all the same.

use milieu::{Path, Value};

use crate::schema::{Place, Schema};

/// How many levels of the schema a misplaced key is looked for in, as `apiUrl` is in `api.url`.
const MAX_LEVELS: usize = 3;

/// So many unknown keys, and as many variables, are compared with the known names.
pub const MAX_TYPO_SEARCHES: usize = 64;

pub struct UnknownKey {
    pub path: Path,
    /// The path in the schema that the key looks like a typo of.
    pub meant: Option<Path>,
}

pub fn find(schema: &Schema, values: &Value) -> Vec<UnknownKey> {
    let mut unset = paths_below(&schema.root(), &Path::root(), MAX_LEVELS);
    unset.retain(|path| {
        path.segments()
            .fold(values, |value, key| &value[key])
            .is_null()
    });
    let mut unknown = Vec::new();
    find_below(&schema.root(), values, &Path::root(), &unset, &mut unknown);
    unknown
}

fn find_below(
    place: &Place<'_>,
    value: &Value,
    path: &Path,
    unset: &[Path],
    unknown: &mut Vec<UnknownKey>,
) {
    match value {
        Value::Object(members) => {
            let mut neighbours = None;
            for (key, member) in members {
                let member_path = path.child(key);
                if let Some(member_place) = place.child(key) {
                    find_below(&member_place, member, &member_path, unset, unknown);
                    continue;
                }
                let neighbours =
                    neighbours.get_or_insert_with(|| paths_below(place, path, MAX_LEVELS));
                let is_compared = unknown.len() < MAX_TYPO_SEARCHES;
                unknown.push(UnknownKey {
                    meant: is_compared
                        .then(|| member_path.typo_of(neighbours, unset).cloned())
                        .flatten(),
                    path: member_path,
                });
            }
        }
        Value::Array(items) => {
            for (index, item) in items.iter().enumerate() {
                let index = index.to_string();
                if let Some(item_place) = place.child(&index) {
                    find_below(&item_place, item, &path.child(&index), unset, unknown);
                }
            }
        }
        _ => {}
    }
}

/// The path of each property that lies up to `levels` below `place`, which lies at `path`.
fn paths_below(place: &Place<'_>, path: &Path, levels: usize) -> Vec<Path> {
    let mut paths = Vec::new();
    if levels == 0 {
        return paths;
    }
    for (name, property) in place.properties() {
        if property.alias_of().is_some() {
            continue;
        }
        let own_path = path.child(name);
        paths.extend(paths_below(&property, &own_path, levels - 1));
        paths.push(own_path);
    }
    paths
}
