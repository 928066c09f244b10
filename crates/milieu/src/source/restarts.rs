//! Starting a source afresh when a value that it has used changes, such as a token.

use std::sync::{Arc, Mutex};

use super::Feed;
use crate::as_path::Absolute;
use crate::path::Path;
use crate::read::Snapshot;
use crate::status::{Command, Mailbox, Target};
use crate::store::Subscription;
use crate::sync::lock;
use crate::value::LayerId;

/// The watchers of all sources. They outlast an attempt, so that a change also ends a back-off.
#[derive(Default)]
struct Restarts(Mutex<Vec<Restart>>);

struct Restart {
    source: LayerId,
    path: Path,
    mailbox: Arc<Mailbox>,
    _watcher: Subscription,
}

impl Feed {
    /// Has the source started afresh whenever the text at `path` changes, comes or goes.
    pub fn restart_on_change(&self, path: &Path) {
        if self.is_for_one_request() {
            return;
        }
        let (source, mailbox) = (self.sink().layer().clone(), self.sink().mailbox().clone());
        let text_at = {
            let path = path.clone();
            move |values: &Snapshot| values.get::<String>(Absolute(&path)).ok()
        };
        let restart = {
            let (source, mailbox) = (source.clone(), mailbox.clone());
            let mut is_first_text = true;
            move |_: &_| {
                if !std::mem::take(&mut is_first_text) {
                    mailbox.send_once(Command::Restart(Target::Source(source.clone())));
                }
            }
        };
        let _watcher = self.environment().watch(text_at, restart);

        let all = self.shared::<Restarts>();
        let mut all = lock(&all.0);
        all.retain(|it| !it.mailbox.is_destroyed() && (it.source != source || it.path != *path));
        all.push(Restart {
            source,
            path: path.clone(),
            mailbox,
            _watcher,
        });
    }
}
