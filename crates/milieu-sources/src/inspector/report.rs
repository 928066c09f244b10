//! The content of the panel, as plain data and texts.

use std::collections::BTreeMap;

use milieu::adapter::{UnknownKey, describe_fields, unknown_keys, variable_name};
use milieu::spelling::fold;
use milieu::{Absolute, Path, Snapshot, SourceStatus};

use super::row::Row;

/// A page with thousands of rows would freeze. The search finds the rest.
pub(super) const MAX_ROWS: usize = 200;

/// All that the panel's tables show. Make one in a selector, so that it follows the environment.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The first 200 values and unset fields that match the search, in the order of their paths.
    pub rows: Vec<Row>,
    /// How many more values match the search.
    pub more: usize,
    /// The status of every source, lowest first.
    pub sources: Vec<SourceStatus>,
}

impl Report {
    /// Reports the values whose path, variable, value, source or doc comment holds `search`, in any case.
    pub fn new(snapshot: &Snapshot, search: &str) -> Self {
        let search = search.trim().to_lowercase();
        let mut rows: Vec<Row> = all_rows(snapshot).into_values().collect();
        rows.retain(|row| row.matches(&search));
        let more = rows.len().saturating_sub(MAX_ROWS);
        rows.truncate(MAX_ROWS);
        Self {
            rows,
            more,
            sources: snapshot.sources(),
        }
    }
}

/// A row for each value, and for each field of the typed configurations that has none.
pub(super) fn all_rows(snapshot: &Snapshot) -> Rows {
    let mut rows = BTreeMap::new();
    for explanation in snapshot.explain(Absolute(Path::root())).unwrap_or_default() {
        let row = Row::new(&explanation);
        rows.insert((sort_key(&row.path), row.path.clone()), row);
    }
    for field in describe_fields(snapshot) {
        let mut has_row = false;
        for row in rows_at_or_below(&mut rows, &field.path) {
            has_row = true;
            if row.path.segments().len() == field.path.segments().len() {
                row.describe(&field);
            }
        }
        if !has_row {
            rows.insert(
                (sort_key(&field.path), field.path.clone()),
                Row::of_unset(&field),
            );
        }
    }
    for key in unknown_keys(snapshot) {
        for row in rows_at_or_below(&mut rows, &key.path) {
            row.remark = Some(remark_about(&key, row.is_overridden));
        }
    }
    for row in rows.values_mut().filter(|row| row.remark.is_none()) {
        row.variable = Some(variable_name(snapshot, &row.path));
    }
    rows
}

/// Rows by their [`sort_key`], and then by their paths as they are spelt.
pub(super) type Rows = BTreeMap<(Vec<String>, Path), Row>;

/// The same for all spellings of a path. List items are in the order of their numbers.
pub(super) fn sort_key(path: &Path) -> Vec<String> {
    let key_of = |segment: &str| match segment.parse::<u32>() {
        Ok(index) => format!("{index:010}"),
        Err(_) => fold(segment),
    };
    path.segments().map(key_of).collect()
}

fn rows_at_or_below<'a>(rows: &'a mut Rows, path: &Path) -> impl Iterator<Item = &'a mut Row> {
    let start = sort_key(path);
    rows.range_mut((start.clone(), Path::root())..)
        .take_while(move |((key, _), _)| key.starts_with(&start))
        .map(|(_, row)| row)
}

fn remark_about(key: &UnknownKey, is_overridden: bool) -> String {
    match &key.meant {
        Some(meant) => format!("Unknown key. Did you mean {meant}?"),
        None if is_overridden => "No struct that is loaded now has this key. A scope may.".into(),
        None => "Unknown key".into(),
    }
}

/// The text on the button that opens the panel, for this many overrides.
pub fn button_label(overrides: usize) -> String {
    match overrides {
        0 => "Environment".into(),
        1 => "Environment: 1 override".into(),
        count => format!("Environment: {count} overrides"),
    }
}

/// A source's state, and whether the source is required: `loaded, required`.
pub fn status_label(source: &SourceStatus) -> String {
    if source.is_required() {
        format!("{}, required", source.state())
    } else {
        source.state().to_string()
    }
}
