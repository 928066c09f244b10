//! Whom a request is from and what its own sources have said, apart from the server's values.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::Visitor;
use crate::error::Error;
use crate::settings::Settings;
use crate::status::{LoadName, SourceState};
use crate::store::{Check, Layer, State};

/// One request's visitor, the answers of its own sources, and what its initializers wrote. By default, none.
///
/// A stream that outlasts its request keeps this, and so no copy of the server's values. See
/// [`Publisher::inline_json_with`](super::Publisher::inline_json_with).
#[derive(Clone, Default)]
pub struct OwnValues {
    visitor: Option<Arc<Visitor>>,
    load: Option<Arc<OwnLoad>>,
}

struct OwnLoad {
    layers: Vec<Layer>,
    checks: Vec<Arc<dyn Check>>,
    settings: Arc<Settings>,
    is_complete: bool,
}

crate::debug::opaque_debug!(OwnValues);

// The checks inside would take these two away. Own values never change once they are made, so no
// panic can leave them half-changed.
impl UnwindSafe for OwnValues {}
impl RefUnwindSafe for OwnValues {}

/// The load of a request's own sources.
pub(super) fn name_of_request_load() -> LoadName {
    Some("request".into())
}

impl OwnValues {
    /// Those of a request of `visitor` that has no sources of its own.
    pub fn of_visitor(visitor: Visitor) -> Self {
        Self::default().with_visitor(visitor)
    }

    /// The same answers, for another visitor.
    #[must_use]
    pub fn with_visitor(self, visitor: Visitor) -> Self {
        let visitor = Some(Arc::new(visitor));
        Self { visitor, ..self }
    }

    /// Whom the request is from, if that is known.
    pub fn visitor(&self) -> Option<&Visitor> {
        self.visitor.as_deref()
    }

    /// Whether the request has sources of its own.
    pub fn has_sources(&self) -> bool {
        self.load.is_some()
    }

    /// Whether every source has answered. If not, it is worth asking again later.
    pub fn is_complete(&self) -> bool {
        self.load.as_ref().is_none_or(|own| own.is_complete)
    }

    /// What `request` has beyond the `server`'s state that it started from, and the request's `checks`.
    ///
    /// A source that has failed keeps its `earlier` answer. The earlier writes then stay too, since
    /// the initializers have run without that answer.
    pub(super) fn of(
        request: &State,
        server: &State,
        checks: Vec<Arc<dyn Check>>,
        earlier: &OwnValues,
    ) -> Self {
        let visitor = earlier.visitor.clone();
        let earlier = earlier.load.as_ref().map_or(&[][..], |own| &own.layers);
        let mut layers = request.layers().to_vec();
        layers.retain(|layer| !server.layers().iter().any(|it| it.id() == layer.id()));

        let mut is_complete = true;
        let mut keeps_earlier_answer = false;
        for layer in &mut layers {
            // Values that were refused are an answer, which may fit after the next change.
            let state = request.progress(layer.id()).state();
            if state != SourceState::Failed || layer.refusal().is_some() {
                continue;
            }
            is_complete = false;
            let mut sources = earlier.iter().filter(|it| it.info.is_source());
            if let Some(answer) = sources.find(|it| it.id().name() == layer.id().name()) {
                keeps_earlier_answer |= !answer.is_empty();
                *layer = answer.clone();
            }
        }
        if keeps_earlier_answer {
            layers.retain(|layer| !layer.info.holds_writes());
            layers.extend(earlier.iter().filter(|it| it.info.holds_writes()).cloned());
        }
        let load = Some(Arc::new(OwnLoad {
            layers,
            checks,
            settings: request.shared_settings(),
            is_complete,
        }));
        Self { visitor, load }
    }

    /// The state of a request that gets these answers above the `server`'s values. `None` if it has no
    /// sources of its own, and an error if it would fail.
    pub(super) fn above(&self, server: &State) -> Option<Result<State, Error>> {
        let own = self.load.as_ref()?;
        let load = name_of_request_load();
        Some(server.with_load(&load, &own.layers, &own.checks, own.settings.clone()))
    }
}
