//! The browser's side: loading behind a mask, which comes off once the page has hydrated.

use std::sync::Arc;

use super::{served, set_snapshot};
use crate::document::{ROOMY, parse_to, unreadable};
use crate::store::{ROOT, Side, State, Store};
use crate::{Document, Environment, Error, LoadEvent, Setup, Snapshot, Subscription};

/// The server's values, from the content of the inline block.
pub fn snapshot_from(inline_json: &str) -> Result<Document, Error> {
    const NAME: &str = "the inline block";
    let root = parse_to(inline_json, ROOMY)
        .map_err(|cause| unreadable(NAME, &cause))?
        .filter(|root| root.as_map().is_some());
    Ok(
        Document::from_node(root.ok_or_else(|| unreadable(NAME, "does not hold a JSON object"))?)
            .named(NAME),
    )
}

/// An environment that holds the server's values, and the setup to load into it.
pub fn with_snapshot(values: Document, mut setup: Setup) -> (Environment, Setup) {
    let environment = Environment::new();
    environment
        .store
        .note(&mut |state| set_snapshot(state, values.clone()));
    // The page shows even if the load fails, so what fits now must be kept fitting from the start.
    let checks = setup.checks.clone();
    setup.hooks.push(Box::new(move |event, loader| {
        let LoadEvent::BeforeLoad = event else { return };
        loader.environment.store.note(&mut |state| {
            let mut problems = Vec::new();
            state.find_problems(&checks, &mut problems);
            if problems.is_empty() {
                state
                    .loads
                    .iter_mut()
                    .for_each(|load| load.checks.clone_from(&checks));
            }
        });
    }));
    (environment, setup)
}

/// From now on the app sees what the server saw, in this environment and the scopes inside it.
pub fn mask(environment: &Environment) {
    environment
        .store
        .note(&mut |state| state.mask = Some(served));
}

/// Shows what the browser's sources have added.
pub fn unmask(environment: &Environment) {
    environment.store.note(&mut |state| state.mask = None);
}

/// The snapshot as it was on the server, for a component that hydrates after the mask came off.
pub fn as_served(snapshot: &Snapshot) -> Snapshot {
    let mut snapshot = snapshot.clone();
    snapshot.state = Arc::new(served(&snapshot.state));
    snapshot
}

/// Whether this is the server's view: on the server, or while the page hydrates.
pub fn is_served(snapshot: &Snapshot) -> bool {
    snapshot.state.side == Side::Served
}

/// Whether a server renders from this environment, so that nothing in it will change.
pub fn is_on_server(environment: &Environment) -> bool {
    environment.store.state().side == Side::Served
}

/// An empty environment for a provider inside `outer`. It is rendered and hydrated as `outer` is,
/// while the subscription lasts.
pub fn beside(outer: &Environment) -> (Environment, Subscription) {
    let (before, mut state) = (outer.store.state(), State::new());
    (state.mask, state.side) = (before.mask, before.side);
    let store = Store::new(state);
    let inner = Arc::downgrade(&store);
    let follow = move |outer: &Arc<State>| {
        let inner = inner
            .upgrade()
            .filter(|inner| inner.state().mask.is_some() != outer.mask.is_some())?;
        inner.note(&mut |state| state.mask = outer.mask);
        None
    };
    (
        Environment::of(store),
        outer
            .store
            .watch(before.revision, vec![ROOT], Box::new(follow)),
    )
}
