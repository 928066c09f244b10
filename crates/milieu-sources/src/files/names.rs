//! Turning the names of environment variables into paths, and their values into one document.
//!
//! The `Variables` source and the `milieu` command both use this module, so that they agree on
//! what a name means. Two keys are *twins* if they differ only in case and separators, like
//! `apiUrl` and `API_URL`.

use std::collections::BTreeMap;

use milieu::spelling::{camel_case, fold};
use milieu::{Document, Error, Path};

#[derive(Debug, thiserror::Error)]
enum NameError {
    #[error("the prefix cannot be empty: it would choose every variable")]
    EmptyPrefix,
    #[error("the variable {variable} names no path: {cause}")]
    NoPath {
        variable: String,
        #[source]
        cause: Error,
    },
    #[error("the {setters} {first} and {second} both set \"{path}\"; remove one of them")]
    SetTwice {
        setters: &'static str,
        first: String,
        second: String,
        path: Path,
    },
}

/// The start of the names of an app's environment variables. `APP` and `APP_` are the same.
#[derive(Clone, Debug)]
pub struct Prefix(String);

impl Prefix {
    /// Fails for an empty prefix, which would choose every environment variable of the process.
    pub fn new(prefix: &str) -> Result<Self, Error> {
        if prefix.trim_matches('_').trim().is_empty() {
            return Err(Error::new(NameError::EmptyPrefix));
        }
        if prefix.ends_with('_') {
            Ok(Self(prefix.to_owned()))
        } else {
            Ok(Self(format!("{prefix}_")))
        }
    }

    /// The prefix with its final underscore.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The path in an environment variable's name, in the name's own spelling:
    /// `APP_API__BASE_URL` gives `API.BASE_URL`.
    pub fn written_path(&self, name: &str) -> Result<Path, Error> {
        let after_prefix = name.strip_prefix(self.as_str()).unwrap_or(name);
        Path::new(after_prefix.split("__")).map_err(|cause| {
            Error::new(NameError::NoPath {
                variable: name.to_owned(),
                cause,
            })
        })
    }

    /// The path in an environment variable's name, in camelCase: `APP_API__BASE_URL` gives
    /// `api.baseUrl`. When layers merge, each segment matches its twin in a lower layer.
    pub fn path(&self, name: &str) -> Result<Path, Error> {
        let written_path = self.written_path(name)?;
        Path::new(written_path.segments().map(camel_case))
    }
}

/// One environment variable's value, and the path that it sets. [`combine`] takes these.
#[derive(Debug)]
pub struct Assignment {
    /// What a message calls several of these.
    plural: &'static str,
    variable: String,
    path: Path,
    value: Document,
}

impl Assignment {
    /// The environment variable named `variable` sets `path` to `value`.
    pub fn new(variable: impl Into<String>, path: Path, value: Document) -> Self {
        Self {
            plural: "variables",
            variable: variable.into(),
            path,
            value,
        }
    }

    /// The same for a file that holds one value.
    pub(super) fn by_file(name: &str, path: Path, value: Document) -> Self {
        Self {
            plural: "files",
            ..Self::new(name, path, value)
        }
    }

    /// The path that the environment variable sets.
    pub fn path(&self) -> &Path {
        &self.path
    }
}

/// Merges assignments into one document, with each value named after its environment variable.
///
/// An assignment is left out, with an error in `problems`, if another one sets the same path, if
/// another one sets a scalar above its path, or if its value conflicts with the values so far.
pub fn combine(mut assignments: Vec<Assignment>, problems: &mut Vec<Error>) -> Document {
    assignments.sort_by_cached_key(|assignment| merge_order(&assignment.path));

    let mut combined = Document::default();
    let mut setters = Setters::new();
    for assignment in assignments {
        let Assignment {
            plural,
            variable,
            path,
            value,
        } = assignment;
        let normalized_path: Vec<String> = path.segments().map(fold).collect();
        if let Some(earlier) = find_clash(&setters, &normalized_path) {
            problems.push(Error::new(NameError::SetTwice {
                setters: plural,
                first: earlier.variable.clone(),
                second: variable,
                path,
            }));
            continue;
        }

        // Only a value inside another variable's list or object can be in conflict. A failed merge
        // consumes its document, so only then is a copy worth its cost.
        let is_inside_another = (1..normalized_path.len())
            .any(|length| setters.contains_key(&normalized_path[..length]));
        let fallback = if is_inside_another {
            combined.clone()
        } else {
            Document::default()
        };

        let has_members = value.to_json().starts_with(['[', '{']);
        let placed = value.named(&variable).placed_at(&path);
        let setter = Setter {
            variable,
            has_members,
        };
        setters.insert(normalized_path, setter);
        combined = combined.merge(placed).unwrap_or_else(|conflict| {
            problems.push(conflict);
            fallback
        });
    }
    combined
}

/// [`combine`], which fails with all problems in one line if there are any, the earlier ones too.
pub(super) fn combine_all(
    assignments: Vec<Assignment>,
    mut problems: Vec<Error>,
) -> Result<Document, Error> {
    let document = combine(assignments, &mut problems);
    let Some(first) = problems.first() else {
        return Ok(document);
    };
    let messages: Vec<String> = problems.iter().map(Error::to_string).collect();
    Err(Error::new(messages.join("; ")).caused_by(first.clone()))
}

/// The environment variable that has set a path.
struct Setter {
    variable: String,
    /// Whether the value is a list or an object, in which other variables may set members.
    has_members: bool,
}

/// The setter of each path so far, by the path's [normalized](normalize) segments.
type Setters = BTreeMap<Vec<String>, Setter>;

/// The earlier environment variable that set a scalar above this path, or that set the same path.
fn find_clash<'a>(setters: &'a Setters, normalized_path: &[String]) -> Option<&'a Setter> {
    for length in 1..=normalized_path.len() {
        let Some(setter) = setters.get(&normalized_path[..length]) else {
            continue;
        };
        let is_same_path = length == normalized_path.len();
        if is_same_path || !setter.has_members {
            return Some(setter);
        }
    }
    None
}

/// A sort key that puts a path before the paths below it, and list items in numeric order.
fn merge_order(path: &Path) -> Vec<SegmentOrder> {
    path.segments()
        .map(|segment| SegmentOrder {
            index: segment.parse().ok(),
            normalized: fold(segment),
        })
        .collect()
}

/// The sort key of one segment. The index is compared first, so that `2` comes before `10`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SegmentOrder {
    index: Option<usize>,
    normalized: String,
}
