//! The browser's side: loading above the server's values, and hydrating from the server's view.

use crate::document::{Document, MAX_STORED_DEPTH};
use crate::environment::Environment;
use crate::error::Error;
use crate::load::Setup;
use crate::read::Snapshot;
use crate::store::{Side, State, Store};

/// The server's public values, from the content of the page's inline block.
///
/// Unlike [`Document::parse`], this allows for documents that lie at a path, and so deeper.
pub fn parse_inline_json(inline_json: &str) -> Result<Document, Error> {
    Document::parse_object("the inline block", inline_json, MAX_STORED_DEPTH)
}

/// An environment that holds the server's public values, and the browser's setup as it must be
/// [loaded](Environment::load) into that environment.
pub fn environment_from_page(values: Document, setup: Setup) -> (Environment, Setup) {
    let environment = Environment::from_state(State::default().with_server_values(values));
    // The page shows even if the load fails, so values that fit now must be kept fitting.
    (environment, setup.validating_from_the_start())
}

/// From now on the app sees the server's view, in this environment and in the scopes inside it.
/// The sources go on loading, and they and the load's hooks see their own values.
pub fn begin_hydration(environment: &Environment) {
    environment.store().begin_hydration();
}

/// Shows the app what the browser's sources have added, and notifies the watchers.
pub fn finish_hydration(environment: &Environment) {
    environment.store().finish_hydration();
}

/// The snapshot as it was on the server, for a component that hydrates after the rest of the page.
pub fn server_view(snapshot: &Snapshot) -> Snapshot {
    snapshot.with_state(snapshot.state().to_server_view())
}

/// Whether a snapshot is the server's view, as it is on the server and while the page hydrates.
pub fn is_server_view(snapshot: &Snapshot) -> bool {
    snapshot.state().side() == Side::ServerView
}

/// Whether a server renders from this environment. No source will change it then, so a hook needs
/// no watcher.
pub fn is_on_server(environment: &Environment) -> bool {
    environment.store().state().side() == Side::ServerView
}

/// An empty environment for a provider inside the provider of `outer`. It shares no values with
/// `outer`, but is rendered and hydrated along with it.
pub fn nested_environment(outer: &Environment) -> Environment {
    let state = outer.store().state();
    let nested = Environment::from_state(state.for_nested_provider());
    nested.follow(outer, &state, Store::follow_hydration);
    nested
}
