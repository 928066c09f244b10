//! What has become of each override. It is read from the environments, so it is what is in force.

use std::collections::BTreeMap;

use milieu::adapter::{SourceValues, source_values};
use milieu::ssr::is_server_view;
use milieu::{Error, Path, Snapshot, Value};

use super::stored;

/// The id of the source that holds the overrides.
pub(super) const SOURCE_ID: &str = "overrides";

#[derive(Default)]
pub(super) struct Standing {
    pub in_force: BTreeMap<Path, Value>,
    /// The overrides that are stored, but that the app or one of its scopes has set aside.
    pub refused: BTreeMap<Path, Refusal>,
    /// Those in force that are no longer stored, each with the reason why the app cannot do without it.
    pub needed: BTreeMap<Path, Error>,
    /// Set if the stored entry cannot be read.
    pub damage: Option<Error>,
}

pub(super) struct Refusal {
    pub value: Value,
    pub reason: Error,
}

impl Standing {
    /// `views` are those of the app and of its mounted scopes.
    pub fn of(views: &[Snapshot]) -> Self {
        let mut standing = Self::default();
        let overrides = stored::read().unwrap_or_else(|damage| {
            standing.damage = Some(damage);
            Value::Null
        });
        let wanted: BTreeMap<Path, &Value> = match overrides {
            Value::Null => BTreeMap::new(),
            _ => stored::list(&overrides).into_iter().collect(),
        };
        let running = views.iter().filter(|view| !is_server_view(view));
        for values in running.filter_map(|view| source_values(view, SOURCE_ID)) {
            standing.add_view(&values, &wanted);
        }
        // An override that a scope has set aside does not do what it is there for.
        let Self {
            in_force, refused, ..
        } = &mut standing;
        in_force.retain(|path, value| refused.get(path).is_none_or(|it| it.value != *value));
        standing
    }

    fn add_view(&mut self, values: &SourceValues, wanted: &BTreeMap<Path, &Value>) {
        let accepted = values.accepted.to_value();
        let mut effective: BTreeMap<Path, &Value> = stored::list(&accepted).into_iter().collect();
        effective.retain(|path, _| !values.conflicts.iter().any(|it| is_about(it, path)));
        let reason_for = |path: &Path| {
            let mut reasons = values.conflicts.iter().chain(&values.refusals);
            let reason = reasons
                .find(|it| is_about(it, path))
                .or(values.refusals.first());
            reason.cloned()
        };
        // With no reason, the source has only yet to take the entry up.
        for (path, &value) in wanted {
            if let Some(reason) = reason_for(path).filter(|_| effective.get(path) != Some(&value)) {
                let value = value.clone();
                self.refused
                    .entry(path.clone())
                    .or_insert(Refusal { value, reason });
            }
        }
        for (path, value) in effective {
            if let Some(reason) = reason_for(&path).filter(|_| !wanted.contains_key(&path)) {
                self.needed.insert(path.clone(), reason);
            }
            self.in_force.insert(path, value.clone());
        }
    }
}

/// Whether `problem` is about the value at `path`, a part of it, or a section around it.
fn is_about(problem: &Error, path: &Path) -> bool {
    problem
        .path()
        .is_some_and(|it| it.starts_with(path) || path.starts_with(it))
}
