//! Finding the name that an operator meant, where a variable's name has its underscores wrong.

use milieu::spelling::screaming_snake_case;
use milieu::{Error, Path, Value};

use super::known_keys::letters_of;
use super::{KnownKeys, Prefix};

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

    /// [`KnownKeys::find_slip`] for one variable above the `lower` values.
    pub fn find_slip(&self, name: &str, lower: &Value) -> Option<Error> {
        KnownKeys::of(lower).find_slip(self, name)
    }
}

impl KnownKeys {
    /// A warning if the variable `name` misses one of these keys only by its underscores, as
    /// `APP_API_URL` misses `api.url`.
    pub fn find_slip(&self, prefix: &Prefix, name: &str) -> Option<Error> {
        let written = prefix.written_path(name).ok()?;
        if self.has_path(&written.segments().collect::<Vec<_>>()) {
            return None;
        }
        let letters: String = written.segments().map(letters_of).collect();
        if let Some(path) = self.path_with_letters(&letters, &Path::root()) {
            let meant = prefix.variable_name(&path);
            return Some(Error::new(Slip::OtherKey { name, path, meant }));
        }
        let is_doubled = written.segments().next()?.starts_with('_');
        is_doubled.then(|| Error::new(Slip::DoubledAfterPrefix { name }))
    }
}
