//! What a change of the flag context does to one running flag service.

use std::sync::Arc;

use crate::environment::{FlagContextListener, Wait, WeakEnvironment};
use crate::error::{Error, ErrorKind};
use crate::source::Feed;
use crate::status::{Command, Mailbox, Target};
use crate::store::FlagServicePath;
use crate::value::LayerId;

#[derive(Debug, thiserror::Error)]
#[error("a flag service owns its path, so it needs one; add `.at(\"flags\")`")]
struct NoPath;

pub(super) struct RunningService {
    /// Weak, since the environment holds its listeners.
    environment: WeakEnvironment,
    mailbox: Arc<Mailbox>,
    layer: LayerId,
    /// `None` for a source that uses the flag context without being a flag service.
    owned_path: Option<FlagServicePath>,
    /// Whether the source's values go at once when a user leaves.
    withdraws: bool,
}

impl RunningService {
    pub fn new(feed: &Feed) -> Result<Self, Error> {
        let path = feed.full_path();
        if path.is_root() {
            return Err(Error::with_kind(ErrorKind::Setup, &NoPath).fatal());
        }
        let rules = feed.source_info().flag_service.clone();
        Ok(Self {
            owned_path: rules.map(|rules| FlagServicePath { path, rules }),
            withdraws: true,
            ..Self::that_only_restarts(feed)
        })
    }

    /// For a back end's stream. Its values stay until the next ones come, or the page's would show
    /// again, which may be a former user's too.
    pub fn that_only_restarts(feed: &Feed) -> Self {
        Self {
            environment: WeakEnvironment::new(feed.environment()),
            mailbox: feed.sink().mailbox().clone(),
            layer: feed.sink().layer().clone(),
            owned_path: None,
            withdraws: false,
        }
    }

    fn send_restart(&self) {
        if self.is_running() {
            let target = Target::Source(self.layer.clone());
            self.mailbox.send_once(Command::Restart(target));
        }
    }
}

impl FlagContextListener for RunningService {
    fn source(&self) -> &LayerId {
        &self.layer
    }

    fn is_running(&self) -> bool {
        !self.mailbox.is_destroyed()
    }

    fn restart(&self, user_has_left: bool) {
        let Some(environment) = self.environment.upgrade() else {
            return;
        };
        let store = environment.store();
        // The loader may run on another thread. The first restart keeps it from adding an answer
        // for the former context. The second makes up for a new answer that the commit wipes out.
        self.send_restart();
        if user_has_left && self.withdraws {
            store.withdraw_flags(&self.layer, self.owned_path.clone(), self.is_running());
        } else {
            store.await_new_flags(&self.layer, self.is_running());
        }
        self.send_restart();
    }

    fn next_answer(&self) -> Option<Wait<Result<(), Error>>> {
        let environment = self.environment.upgrade()?.with_browser_view();
        let layer = self.layer.clone();
        Some(environment.wait_for(move |snapshot| {
            let progress = snapshot.state_for_statuses().progress(&layer);
            if !progress.is_done() {
                return None;
            }
            match progress.error() {
                Some(error) if progress.has_failed() => Some(Err(error.clone())),
                _ => Some(Ok(())),
            }
        }))
    }
}
