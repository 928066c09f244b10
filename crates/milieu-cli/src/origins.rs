//! Naming the files and variables that have set a value, for a message about it.

use std::collections::BTreeMap;

use milieu::{Path, Snapshot};

/// The file or variable of each value. Explaining merges all inputs again, so it is done once for all.
pub struct Origins(BTreeMap<Path, String>);

impl Origins {
    pub fn of(snapshot: &Snapshot) -> Self {
        let mut names = BTreeMap::new();
        for explanation in snapshot.explain(Path::root()).unwrap_or_default() {
            let shown = explanation.shown();
            let name = shown.name().unwrap_or(shown.source_id());
            names.insert(explanation.path().clone(), name.to_owned());
        }
        Self(names)
    }

    /// ` (set by a, b)`, or nothing if no value lies at or below `path`.
    pub fn set_by(&self, path: &Path) -> String {
        let names = self.names_at(path);
        if names.is_empty() {
            return String::new();
        }
        format!(" (set by {})", names.join(", "))
    }

    /// The origins of the values at and below `path`. Each file is named once, with its first line.
    pub fn names_at(&self, path: &Path) -> Vec<&str> {
        let below = self
            .0
            .range(path..)
            .take_while(|(it, _)| it.starts_with(path));
        // A list whose items have one origin is explained as a whole.
        let around = self
            .0
            .range(..path)
            .next_back()
            .filter(|(it, _)| path.starts_with(it));
        let mut places: Vec<_> = below
            .chain(around)
            .map(|(_, name)| (split_line(name), name))
            .collect();
        places.sort_unstable();
        places.dedup_by_key(|((file, _), _)| *file);
        places.into_iter().map(|(_, name)| name.as_str()).collect()
    }
}

/// The two parts of `config.yaml, line 3`.
fn split_line(name: &str) -> (&str, Option<usize>) {
    match name.rsplit_once(", line ") {
        Some((file, line)) => (file, line.parse().ok()),
        None => (name, None),
    }
}
