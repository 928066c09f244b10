//! Putting a load's typed configurations in force.

use std::sync::Arc;

use super::{Control, LoaderHandle, SourceState};
use crate::Error;
use crate::store::{Check, Layer, State, invalid};
use crate::tree::Node;

pub(crate) type Validate =
    fn(&LoaderHandle, &Arc<Control>, &State, &[&Layer], &[Check], &mut Vec<Error>) -> Option<bool>;

/// Puts `checks` in force if the environment fits, and returns whether it was still as in `state`.
/// Otherwise it adds to `problems`, which so far holds the conflicts of the required `layers`.
pub(super) fn validate(
    loader: &LoaderHandle,
    control: &Arc<Control>,
    state: &State,
    layers: &[&Layer],
    checks: &[Check],
    problems: &mut Vec<Error>,
) -> Option<bool> {
    let has_conflict = !problems.is_empty();
    state.find_problems(checks, problems);

    // An optional source never fails the load: its update is refused, as it would be later on.
    let mut refused = Vec::new();
    for info in layers
        .iter()
        .map(|layer| &layer.info)
        .filter(|info| !info.required)
    {
        let own: Vec<Error> = problems
            .iter()
            .filter(|problem| problem.source_id() == Some(&*info.id))
            .cloned()
            .collect();
        if !own.is_empty() {
            refused.push((info, Error::source_failed(&info.id, invalid(own))));
        }
    }
    if has_conflict || (!problems.is_empty() && refused.is_empty()) {
        return None;
    }
    let mut is_stale = false;
    let outcome = loader.environment.store.change(&mut |next| {
        is_stale = !next.merged.is_same(&state.merged);
        if is_stale {
            return Ok(());
        }
        for (info, error) in &refused {
            next.set_progress(info, &|progress| {
                (progress.state, progress.error) = (SourceState::Failed, Some(error.clone()))
            });
            if let Some(layer) = next.layer_mut(info) {
                (layer.tree, layer.claim) = (Node::empty(), None);
            }
        }
        if let Some(load) = next.load_mut(control) {
            load.checks = checks.to_vec();
        }
        Ok(())
    });
    outcome.ok()?;
    refused
        .iter()
        .filter(|_| !is_stale)
        .for_each(|(_, error)| state.settings.log(error));
    Some(!is_stale)
}
