//! Environments that follow another one.
//!
//! A *scope* is an environment with a store of its own, which holds a copy of each of its parent's
//! layers. Every commit of the parent is passed on, and is validated again by the scope's checks.

use std::sync::Arc;

use super::{Environment, WeakEnvironment};
use crate::store::{State, Store};

impl Environment {
    /// An environment inside this one. It follows this one's values, and whatever is loaded into
    /// it or written to it is seen nowhere else.
    ///
    /// Its sources lie above this one's. Its defaults lie at the very bottom, and writes stay on
    /// top.
    ///
    /// ```
    /// # use milieu::{Environment, Setup, json};
    /// let app = Environment::from_values(json!({ "currency": "EUR" }))?;
    /// let checkout = app.scope();
    /// let _loader = checkout.load(Setup::new().source(json!({ "shipping": 5 })))?;
    ///
    /// assert!(checkout.contains_all(["currency", "shipping"]));
    /// assert!(!app.contains_all(["shipping"]));
    /// # Ok::<(), milieu::Error>(())
    /// ```
    pub fn scope(&self) -> Self {
        let state = self.store().state();
        let parent = Some(self.plain_handle());
        let mut scope = Self::from_parts(state.for_scope(), parent);
        scope.start_flag_context(self.shared_flag_context());
        scope.prefix = self.prefix.clone();
        scope.follow(self, &state, Store::inherit);
        scope
    }

    /// Calls `pass_on` with this environment's store and each state of `leader` after `seen`, for
    /// as long as this environment lives.
    pub(crate) fn follow(&self, leader: &Self, seen: &State, pass_on: fn(&Store, &State)) {
        let follower = WeakEnvironment::new(self);
        let on_commit = move |state: &Arc<State>| {
            if let Some(follower) = follower.upgrade() {
                pass_on(follower.store(), state);
            }
        };
        let subscription = leader.store().watch(seen, Box::new(on_commit));
        self.shared.following.get_or_init(|| subscription);
    }

    /// For a scope, the environment that it lies in.
    pub(crate) fn parent(&self) -> Option<&Self> {
        self.shared.parent.as_ref()
    }

    /// The environment that all scopes around this one lie in.
    pub(crate) fn outermost(&self) -> Self {
        let mut environment = self;
        while let Some(parent) = environment.parent() {
            environment = parent;
        }
        environment.plain_handle()
    }
}
