//! The keys of a document, in a form that finds any spelling at once.

use std::collections::HashMap;
use std::fmt::{self, Debug};

use milieu::spelling::{self, are_twins};
use milieu::{Path, Value};

/// The keys of the values beneath some variables, at any depth. Make it once for all variables.
#[derive(Default)]
pub struct KnownKeys {
    /// An object's members by their [letters](letters_of). Of a list's items, those that have keys.
    members: HashMap<String, Vec<(String, KnownKeys)>>,
    /// How many items a list has.
    length: usize,
}

impl KnownKeys {
    /// The keys in `value`.
    pub fn of(value: &Value) -> Self {
        let mut keys = Self::default();
        let mut add = |key: String, member: &Value| {
            let bucket = keys.members.entry(letters_of(&key)).or_default();
            bucket.push((key, Self::of(member)));
        };
        match value {
            Value::Object(members) => members.iter().for_each(|(key, it)| add(key.clone(), it)),
            Value::Array(items) => {
                let sections = items.iter().enumerate().filter(|(_, it)| it.is_object());
                sections.for_each(|(index, it)| add(index.to_string(), it));
                keys.length = items.len();
            }
            _ => {}
        }
        keys
    }

    /// The key that `name` is, or else is the only twin of, and the keys inside that member.
    pub fn member(&self, name: &str) -> Option<(&str, &Self)> {
        let alike = self.with_letters(&letters_of(name));
        let key = spelling::find(name, alike.iter().map(|(key, _)| key.as_str()))?;
        let (key, inside) = alike.iter().find(|(other, _)| other == key)?;
        Some((key, inside))
    }

    pub(super) fn has_path(&self, path: &[&str]) -> bool {
        let Some((name, rest)) = path.split_first() else {
            return true;
        };
        let mut alike = self.with_letters(&letters_of(name)).iter();
        (rest.is_empty() && self.has_index(name))
            || alike.any(|(key, inside)| are_twins(key, name) && inside.has_path(rest))
    }

    /// The path below `path` whose keys together spell `letters`. These keys lie at `path`.
    pub(super) fn path_with_letters(&self, letters: &str, path: &Path) -> Option<Path> {
        if letters.is_empty() {
            return (!path.is_root()).then(|| path.clone());
        }
        if self.has_index(letters) {
            return Some(path.child(letters));
        }
        let mut splits =
            (1..=letters.len().min(MAX_KEY_LETTERS)).filter_map(|at| letters.split_at_checked(at));
        splits.find_map(|(start, rest)| {
            let mut alike = self.with_letters(start).iter();
            alike.find_map(|(key, inside)| inside.path_with_letters(rest, &path.child(key)))
        })
    }

    fn with_letters(&self, letters: &str) -> &[(String, Self)] {
        self.members.get(letters).map_or(&[], Vec::as_slice)
    }

    fn has_index(&self, name: &str) -> bool {
        name.parse().is_ok_and(|index: usize| index < self.length)
    }
}

/// A longer key is not looked for in a variable's name, so that a very long name costs little.
const MAX_KEY_LETTERS: usize = 128;

/// Unlike twins, these ignore every separator, also a leading or a double one.
pub(super) fn letters_of(key: &str) -> String {
    key.replace(['_', '-'], "").to_ascii_lowercase()
}

/// Shows no key, since that of a map may be a secret.
impl Debug for KnownKeys {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KnownKeys").finish_non_exhaustive()
    }
}
