//! What the table of values shows: the rows of the chosen environment, with what the others know.

use milieu::Path;

use crate::inspector::report::{all_rows, sort_key};
use crate::inspector::standing::Standing;
use crate::inspector::{Row, ScopeChoice};

/// One row of the table.
#[derive(Clone, PartialEq)]
pub struct Line {
    pub row: Row,
    /// Why the row's override is not in force, or is still in force.
    pub note: String,
    pub can_undo: bool,
}

/// The lines that match `search`, which also looks in the scopes that are not `chosen`.
pub fn lines(
    chosen: &ScopeChoice,
    all: &[ScopeChoice],
    search: &str,
    standing: &Standing,
) -> Vec<Line> {
    let search = search.trim().to_lowercase();
    let mut rows = all_rows(&chosen.environment.snapshot());
    for scope in all.iter().filter(|it| it.environment != chosen.environment) {
        for (key, mut row) in all_rows(&scope.environment.snapshot()) {
            let is_wanted = match rows.get(&key) {
                Some(own) => own.is_overridden && own.remark.is_some() && row.remark.is_none(),
                None => !search.is_empty(),
            };
            if is_wanted {
                row.source += &format!(", in {}", scope.label);
                rows.insert(key, row);
            }
        }
    }
    // Each override needs a row to be undone in, also where it shows in no value.
    for path in standing.refused.keys().chain(standing.in_force.keys()) {
        let key = sort_key(path);
        if !rows.keys().any(|(other, _)| *other == key) {
            rows.insert((key, path.clone()), bare_row(path));
        }
    }
    let matching = rows.into_values().filter(|row| row.matches(&search));
    matching.map(|row| line_of(row, standing)).collect()
}

fn bare_row(path: &Path) -> Row {
    Row {
        path: path.clone(),
        ..Row::default()
    }
}

fn line_of(row: Row, standing: &Standing) -> Line {
    let is_here = |path: &Path| path.starts_with(&row.path) && row.path.starts_with(path);
    let refused = standing.refused.iter().find(|(path, _)| is_here(path));
    let needed = standing.needed.iter().find(|(path, _)| is_here(path));
    let note = match (refused, needed) {
        (Some((_, refusal)), _) => {
            format!(
                "The override {} is refused: {}",
                refusal.value, refusal.reason
            )
        }
        (None, Some((_, reason))) => {
            format!("It stays until the page is reloaded, since without it {reason}")
        }
        (None, None) => String::new(),
    };
    let is_overridden = row.is_overridden || standing.in_force.keys().any(is_here);
    Line {
        can_undo: refused.is_some() || (is_overridden && needed.is_none()),
        note,
        row,
    }
}
