//! From the names of variables to paths, and from single values to one document.

use std::collections::BTreeMap;

use milieu::__private::camel_case;
use milieu::{Document, Error, Path};

/// The start of the names of an app's variables. `APP` and `APP_` are the same.
#[derive(Clone, Debug)]
pub struct Prefix(String);

impl Prefix {
    /// An empty prefix is an error: it would choose every variable of the process.
    pub fn new(prefix: &str) -> Result<Self, Error> {
        match prefix {
            _ if prefix.trim_matches('_').trim().is_empty() => {
                Err("the prefix cannot be empty: it would choose every variable".into())
            }
            _ if prefix.ends_with('_') => Ok(Self(prefix.to_owned())),
            _ => Ok(Self(format!("{prefix}_"))),
        }
    }

    /// The prefix with its underscore.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The path that a name spells, as it spells it: `APP_API__BASE_URL` gives `API.BASE_URL`.
    pub fn written_path(&self, name: &str) -> Result<Path, Error> {
        Path::new(name.strip_prefix(&self.0).unwrap_or(name).split("__"))
            .map_err(|cause| Error::new(format!("the variable {name} names no path: {cause}")))
    }

    /// The same in camelCase, which merging then matches with any twin below.
    pub fn path(&self, name: &str) -> Result<Path, Error> {
        Path::new(self.written_path(name)?.segments().map(camel_case))
    }
}

/// One variable's value, and where it goes.
#[derive(Debug)]
pub struct Assignment {
    /// The variable's name.
    pub variable: String,
    /// Where its value goes.
    pub path: Path,
    /// The value.
    pub value: Document,
}

/// One document of all assignments, with each value named after its variable.
///
/// Two variables for one path are a problem, and so is one that reaches into another's text.
pub fn combine(mut assignments: Vec<Assignment>, problems: &mut Vec<Error>) -> Document {
    // Outer values before what changes them, and list items in the order of their indexes.
    assignments.sort_by_cached_key(|assignment| {
        assignment
            .path
            .segments()
            .map(|segment| (segment.parse::<usize>().ok(), fold(segment)))
            .collect::<Vec<_>>()
    });
    let mut combined = Document::default();
    let mut taken: BTreeMap<Vec<String>, (&str, bool)> = BTreeMap::new();
    for Assignment {
        variable,
        path,
        value,
    } in &assignments
    {
        let folded: Vec<String> = path.segments().map(fold).collect();
        let rival = (1..=folded.len()).find_map(|length| {
            taken
                .get(&folded[..length])
                .filter(|&&(_, has_members)| length == folded.len() || !has_members)
        });
        if let Some((rival, _)) = rival {
            problems.push(Error::new(format!(
                "the variables {rival} and {variable} both set \"{path}\"; unset one of them"
            )));
            continue;
        }
        taken.insert(folded, (variable, value.to_json().starts_with(['[', '{'])));
        match combined
            .clone()
            .merge(value.clone().named(variable).placed_at(path))
        {
            Ok(merged) => combined = merged,
            Err(conflict) => problems.push(conflict),
        }
    }
    combined
}

/// The same text for all twins of a name.
fn fold(name: &str) -> String {
    camel_case(name).to_ascii_lowercase()
}
