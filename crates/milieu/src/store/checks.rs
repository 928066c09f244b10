//! The checks of an environment: how they come into force, and how a commit reaches them.

use std::sync::Arc;

use super::Store;
use super::commit::Commit;
use super::layer::Layer;
use super::state::State;
use super::values::Values;
use crate::error::Error;
use crate::settings::Settings;
use crate::status::{LoadName, Progress};
use crate::value::LayerId;

/// A rule that the merged view must keep. Each typed configuration is one.
pub(crate) trait Check: Send + Sync {
    /// The ways in which `values` break the rule.
    fn problems(&self, values: &Values, settings: &Settings) -> Vec<Error>;

    /// The store reaches its validation only through a check. So an app without a typed
    /// configuration downloads none of that code.
    fn validator(&self) -> &'static dyn Validator {
        &ByTrial
    }
}

/// A check that has passed once, and that every change must now pass.
#[derive(Clone)]
pub(crate) struct EnforcedCheck {
    /// The load that brought the check. A later load of that name replaces it.
    pub load: LoadName,
    pub check: Arc<dyn Check>,
}

/// The steps that a store takes only if it has checks. See [`Check::validator`].
pub(crate) trait Validator: Sync {
    /// See [`Store::enforce_checks`].
    fn enforce(&self, store: &Store, checks: NewChecks<'_>) -> Result<(), ValidationFailure>;

    /// Takes the checks of a load out of force.
    fn remove_checks(&self, values: &mut Values, load: &LoadName);

    /// Puts each proposal in force, or gives it the reason why it is refused.
    fn validate(&self, values: &mut Values, settings: &Settings);

    /// Brings the sources' statuses in line with the layers that the commit has refused, or refuses
    /// no longer. Returns the new refusals that no caller is told of.
    fn record_refusals(&self, commit: &mut Commit<'_>) -> Vec<Error>;

    /// The `failure` of a validation, in which each missing value names the documents that lack it.
    fn name_documents(&self, failure: &Error, state: &State) -> Error;

    /// If `after` breaks a check, the last values that did not. `before` is the state before it.
    fn last_fitting(&self, before: &State, after: &State) -> Option<Arc<Values>>;
}

/// The checks of a load, on their way into force.
pub(crate) struct NewChecks<'a> {
    pub load: &'a LoadName,
    pub checks: &'a [Arc<dyn Check>],
    /// For a scope, whose values must also fit the configuration of the app around it.
    pub parent: Option<Arc<State>>,
    /// The conflicts of the load's required sources. If there are any, the checks are not enforced.
    pub conflicts: Vec<Error>,
}

impl NewChecks<'_> {
    fn validator(&self) -> Option<&'static dyn Validator> {
        match self.checks.first() {
            Some(check) => Some(check.validator()),
            None => self.parent.as_ref()?.values.validator(),
        }
    }

    /// The load's own checks, and then the parent's.
    fn all(&self) -> Vec<Arc<dyn Check>> {
        let mut checks = self.checks.to_vec();
        if let Some(parent) = &self.parent {
            checks.extend(parent.checks());
        }
        checks
    }
}

/// Why a load's checks could not be enforced.
pub(crate) struct ValidationFailure {
    /// The problems of the values as they are.
    pub problems: Vec<Error>,
    /// The problems that are left once the optional sources' bad values are refused.
    pub remaining: Vec<Error>,
}

impl ValidationFailure {
    /// Problems that refusing an optional source cannot mend.
    fn unrecoverable(problems: Vec<Error>) -> Self {
        Self {
            remaining: problems.clone(),
            problems,
        }
    }
}

impl Store {
    /// Makes every later change pass the checks, if the values can be made to pass them now.
    ///
    /// The values of the load's optional sources are validated as if they arrived at this moment.
    /// So a bad one is refused, and does not fail the load.
    pub fn enforce_checks(&self, new: NewChecks<'_>) -> Result<(), ValidationFailure> {
        match new.validator() {
            Some(validator) => validator.enforce(self, new),
            None if new.conflicts.is_empty() => Ok(()),
            None => Err(ValidationFailure::unrecoverable(new.conflicts)),
        }
    }
}

/// The one [`Validator`]. It finds the layer at fault by trying each; see the module `validation`.
struct ByTrial;

impl Validator for ByTrial {
    fn enforce(&self, store: &Store, new: NewChecks<'_>) -> Result<(), ValidationFailure> {
        let mut commit = Commit::begin(store);
        let before = commit.before();
        commit.values().replace_checks(new.load, &new.all());
        let problems = commit.values_after().problems(before.settings());
        if !new.conflicts.is_empty() {
            return Err(ValidationFailure::unrecoverable(
                [new.conflicts, problems].concat(),
            ));
        }
        if problems.is_empty() {
            commit.finish();
            return Ok(());
        }

        let optional_sources = optional_sources(&before, new.load);
        for id in &optional_sources {
            if let Some(layer) = commit.values().layer_mut(id) {
                layer.propose_afresh();
            }
        }
        commit.validate();
        let remaining = commit.values_after().problems(before.settings());
        if !remaining.is_empty() {
            return Err(ValidationFailure {
                problems,
                remaining,
            });
        }
        for id in &optional_sources {
            if let Some(refusal) = commit.values_after().layer(id).and_then(Layer::refusal) {
                let error = Error::source_failed(id.name(), refusal.clone());
                commit
                    .loads()
                    .update_progress(id, &|progress| progress.fail(error.clone()));
            }
        }
        commit.finish();
        Ok(())
    }

    fn remove_checks(&self, values: &mut Values, load: &LoadName) {
        values.replace_checks(load, &[]);
    }

    fn validate(&self, values: &mut Values, settings: &Settings) {
        values.accept_what_fits(settings);
    }

    fn record_refusals(&self, commit: &mut Commit<'_>) -> Vec<Error> {
        let mut unreported = Vec::new();
        for (id, refusal) in changed_refusals(&commit.before().values, commit.values_after()) {
            let is_reported = commit.is_proposed_by(&id);
            // A source's status shows its refusal, so the statuses count as changed either way.
            let loads = commit.loads();
            match refusal {
                None => loads.update_progress(&id, &Progress::lift_refusal),
                Some(_) if is_reported => {}
                Some(refusal) => unreported.push(Error::source_failed(id.name(), refusal)),
            }
        }
        unreported
    }

    fn name_documents(&self, failure: &Error, state: &State) -> Error {
        let mut problems = failure.problems().to_vec();
        for problem in &mut problems {
            // The highest required document is the one that an operator would mend.
            let could_set = |layer: &&Layer| {
                let info = &layer.info;
                info.is_required
                    && info.variable_names.is_none()
                    && problem
                        .path()
                        .is_some_and(|path| path.starts_with(&info.path))
            };
            let document = state.layers().iter().rfind(could_set);
            if let Some(name) = document.and_then(|layer| layer.tree().source_name()) {
                problem.name_document(name);
            }
        }
        Error::invalid(problems)
    }

    fn last_fitting(&self, before: &State, after: &State) -> Option<Arc<Values>> {
        let may_break_check = before.last_fitting.is_some()
            || after.layers().iter().any(|layer| layer.content.is_forced);
        if !may_break_check || after.values.problems(after.settings()).is_empty() {
            return None;
        }
        Some(
            before
                .last_fitting
                .as_ref()
                .unwrap_or(&before.values)
                .clone(),
        )
    }
}

fn optional_sources(state: &State, load: &LoadName) -> Vec<LayerId> {
    let Some(load) = state.load(load) else {
        return Vec::new();
    };
    let mut optional = Vec::new();
    for layer in state.layers() {
        let is_optional = layer.info.has_running_source() && !layer.info.is_required;
        // Overrides lie above every load, and must fail none.
        if is_optional && (load.layers.contains(layer.id()) || layer.info.accept_part.is_some()) {
            optional.push(layer.id().clone());
        }
    }
    optional
}

/// Each layer whose refusal differs from that in `before`, with the new one.
fn changed_refusals(before: &Values, after: &Values) -> Vec<(LayerId, Option<Error>)> {
    let mut changed = Vec::new();
    if !before.has_proposals() && !after.has_proposals() {
        return changed;
    }
    for layer in after.layers() {
        if layer.refusal() != before.layer(layer.id()).and_then(Layer::refusal) {
            changed.push((layer.id().clone(), layer.refusal().cloned()));
        }
    }
    changed
}
