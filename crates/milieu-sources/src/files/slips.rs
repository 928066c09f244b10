//! Finding the name that an operator meant, where a variable's name has its underscores wrong.

use milieu::spelling::{are_twins, screaming_snake_case};
use milieu::{Error, Path, Value};

use super::Prefix;

#[derive(Debug, thiserror::Error)]
enum Slip<'a> {
    #[error(
        "{name} makes a new key, and leaves \"{path}\" as it is; to set that, name it {meant}, \
         since `__` nests and `_` does not"
    )]
    OtherKey {
        name: &'a str,
        path: Path,
        meant: String,
    },
    #[error("{name} makes a key that starts with `_`; write one underscore after the prefix")]
    DoubledAfterPrefix { name: &'a str },
}

impl Prefix {
    /// The name of the variable that sets `path`: `APP_API__BASE_URL` for `api.baseUrl`.
    pub fn variable_name(&self, path: &Path) -> String {
        let segments: Vec<String> = path.segments().map(screaming_snake_case).collect();
        format!("{}{}", self.as_str(), segments.join("__"))
    }

    /// A warning if the variable `name` misses a key of the `lower` values only by its underscores,
    /// as `APP_API_URL` misses `api.url`.
    pub fn find_slip(&self, name: &str, lower: &Value) -> Option<Error> {
        let written = self.written_path(name).ok()?;
        if has_path(lower, &written) {
            return None;
        }
        let letters: String = written.segments().map(letters_of).collect();
        if let Some(path) = path_with_letters(lower, &letters, &Path::root()) {
            let meant = self.variable_name(&path);
            return Some(Error::new(Slip::OtherKey { name, path, meant }));
        }
        let is_doubled = written.segments().next()?.starts_with('_');
        is_doubled.then(|| Error::new(Slip::DoubledAfterPrefix { name }))
    }
}

fn has_path(mut value: &Value, path: &Path) -> bool {
    for segment in path.segments() {
        let members = members_of(value);
        match members.into_iter().find(|(key, _)| are_twins(key, segment)) {
            Some((_, member)) => value = member,
            None => return false,
        }
    }
    true
}

/// The path in `value`, which lies at `path`, whose keys together spell `letters`.
fn path_with_letters(value: &Value, letters: &str, path: &Path) -> Option<Path> {
    if letters.is_empty() {
        return (!path.is_root()).then(|| path.clone());
    }
    members_of(value).into_iter().find_map(|(key, member)| {
        let rest = letters.strip_prefix(&letters_of(&key))?;
        path_with_letters(member, rest, &path.child(&key))
    })
}

/// The members of an object, or the items of a list under their indexes.
fn members_of(value: &Value) -> Vec<(String, &Value)> {
    match value {
        Value::Object(members) => members.iter().map(|(key, it)| (key.clone(), it)).collect(),
        Value::Array(items) => (0..).map(|it: usize| it.to_string()).zip(items).collect(),
        _ => Vec::new(),
    }
}

/// Unlike twins, these ignore every separator, also a leading or a double one.
fn letters_of(key: &str) -> String {
    key.replace(['_', '-'], "").to_ascii_lowercase()
}
