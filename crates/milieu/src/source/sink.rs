//! The end of a value's way through the feeds. The loader supplies one [`Sink`] for each source.

use std::sync::Arc;

use super::Update;
use crate::environment::Environment;
use crate::error::Error;
use crate::path::Path;
use crate::status::{Mailbox, Progress};
use crate::store::FlagServiceRules;
use crate::sync::{MaybeSend, MaybeSync};
use crate::value::LayerId;

/// An update, with the options of each feed that it has passed so far.
#[derive(Clone)]
pub(crate) struct Delivery {
    pub update: Update,
    /// Where the values are to be placed.
    pub path: Path,
    /// Whether the values make their source count as loaded while it goes on running.
    pub is_live: bool,
    /// Whether the values are a cache entry that stands in for the source's own.
    pub is_stand_in: bool,
    pub has_exact_keys: bool,
    pub has_loose_keys: bool,
    pub is_private: bool,
    pub flag_service: Option<Arc<dyn FlagServiceRules>>,
}

impl Delivery {
    pub(super) fn new(update: Update) -> Self {
        Self {
            update,
            path: Path::root(),
            is_live: false,
            is_stand_in: false,
            has_exact_keys: false,
            has_loose_keys: false,
            is_private: false,
            flag_service: None,
        }
    }
}

/// Takes the values and outcomes of one source.
pub(crate) trait Sink: MaybeSend + MaybeSync {
    /// The layer that the source fills.
    fn layer(&self) -> &LayerId;

    /// The handle that the source gets.
    fn environment(&self) -> &Environment;

    /// The way to the loader that runs the source.
    fn mailbox(&self) -> &Arc<Mailbox>;

    /// Puts values in the source's layer, unless they are refused.
    fn deliver(&self, delivery: Delivery) -> Result<(), Error>;

    /// Records that the source is done. A live source may later come back from a failure.
    fn finish(&self, outcome: Result<(), Error>);

    /// Notes that the source has taken a setting from the environment, and so should run again
    /// when a failed load is retried.
    fn note_dependency(&self);
}

/// These need no loader. They are no trait methods, so only an app that calls one links it.
impl dyn Sink {
    pub fn progress(&self) -> Progress {
        let state = self.environment().store().state();
        state.progress(self.layer()).clone()
    }

    pub fn update_progress(&self, update: &dyn Fn(&mut Progress)) {
        let store = self.environment().store();
        store.update_progress(self.layer(), update);
    }

    /// Logs a problem and shows it in the source's status, unless the status shows it already.
    pub fn report(&self, cause: Error) {
        let error = Error::source_failed(self.layer().name(), cause);
        if self.progress().error() != Some(&error) {
            self.update_progress(&|progress| progress.report(error.clone()));
            self.environment().store().state().settings().log(&error);
        }
    }
}
