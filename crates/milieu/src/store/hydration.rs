//! Which side of server rendering an environment is on, and what readers see while a page hydrates.
//!
//! A server renders from the *server's view*: the defaults and the public values, with the
//! browser's sources declared but not started. The browser must hydrate from that very view, though
//! its sources are already loading. So until hydration has finished, each commit also works out
//! the server's view of its state, and the app's readers are shown that one.

use std::sync::Arc;

use super::layer::Timing;
use super::state::State;

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Side {
    /// An environment that runs its own sources, as every client-rendered app's does.
    #[default]
    Standalone,
    /// The server's view. No source starts here.
    ServerView,
    /// A server's own environment, in which every value is private.
    ServerPrivate,
}

/// Which values a handle shows while a page hydrates. At any other time, the two are the same.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum HydrationView {
    /// The server's view. The app's components get this.
    Server,
    /// The browser's own values. The loader, its sources and its hooks get these.
    Browser,
}

#[derive(Clone, Default)]
pub(crate) struct Hydration {
    side: Side,
    /// Set while the page hydrates, and then always to [`State::to_server_view`]. It is a pointer
    /// so that an app which never hydrates does not link that function.
    build_server_view: Option<fn(&State) -> State>,
    /// The server's values. Readers see these until hydration has finished.
    server_view: Option<Arc<State>>,
}

impl Hydration {
    pub fn on_side(side: Side) -> Self {
        Self {
            side,
            ..Self::default()
        }
    }

    pub fn side(&self) -> Side {
        self.side
    }

    pub fn is_running(&self) -> bool {
        self.build_server_view.is_some()
    }

    pub fn server_view(&self) -> Option<&Arc<State>> {
        self.server_view.as_ref()
    }

    pub fn begin(&mut self) {
        self.build_server_view = Some(State::to_server_view);
    }

    pub fn finish(&mut self) {
        self.build_server_view = None;
    }

    /// Hydrates for as long as `outer` does.
    pub fn follow(&mut self, outer: &Hydration) {
        self.build_server_view = outer.build_server_view;
    }

    /// This hydration, with the server's view of `state` if readers need one.
    pub fn refreshed(&self, state: &State) -> Self {
        Self {
            server_view: self.build_server_view.map(|build| Arc::new(build(state))),
            ..*self
        }
    }

    /// The timing of the layer for a write through a handle with this view.
    ///
    /// A hydrating render makes the same writes as the server's render, so these belong to the
    /// server's view. The browser's other writes do not.
    pub fn timing_of_write(&self, view: HydrationView) -> Timing {
        let is_hydrating_render = self.is_running() && view == HydrationView::Server;
        if self.side == Side::ServerView || is_hydrating_render {
            Timing::SameOnServer
        } else {
            Timing::AlwaysAtOnce
        }
    }
}
