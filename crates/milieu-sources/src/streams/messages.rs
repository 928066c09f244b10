//! What a stream's messages mean, and whether any can have been missed.

use std::sync::Mutex;

use milieu::{Document, Error, Feed, Update};

use crate::client::Request;
use crate::sync::lock;

#[derive(Debug, thiserror::Error)]
#[error(
    "sent a patch but no snapshot since a message may have been lost, \
     so other values may be out of date"
)]
struct PatchAfterGap;

/// All that a source knows of its stream, from one connection to the next.
#[derive(Default)]
pub(super) struct History {
    /// The URL that the rest is about.
    url: String,
    /// Whether the layer still holds the values of a stream at another URL.
    has_foreign_values: bool,
    has_values: bool,
    has_patches: bool,
    /// Whether a message may have been lost since the last snapshot.
    has_gap: bool,
}

impl History {
    /// Starts afresh if `url` is that of another stream than so far. Returns whether it is.
    pub fn move_to(&mut self, url: &str) -> bool {
        if self.url == url {
            return false;
        }
        *self = Self {
            url: url.into(),
            has_foreign_values: self.has_values || self.has_foreign_values,
            ..Self::default()
        };
        true
    }

    /// Whether a new connection needs to go on where the last one ended, and can.
    pub fn wants_to_resume(&self) -> bool {
        self.has_patches && !self.has_gap
    }

    pub fn has_patches(&self) -> bool {
        self.has_patches
    }

    fn record_message(&mut self, is_patch: bool, was_applied: bool) {
        self.has_patches |= is_patch;
        self.has_values |= was_applied;
        self.has_foreign_values &= !was_applied;
        if !was_applied {
            self.has_gap = true;
        } else if !is_patch {
            self.has_gap = false;
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum MessageKind {
    Snapshot,
    /// A snapshot that also takes the place of the page's values.
    ReplacingPage,
    /// The same from a back end that serves another build than the tab runs.
    OfOtherBuild,
    Patch,
    /// A message that does not say, in a stream of snapshots or of patches.
    Unnamed {
        in_stream_of_patches: bool,
    },
}

/// Takes the messages of one connection.
pub(super) struct Receiver<'a> {
    feed: &'a Feed,
    request: &'a Request,
    history: &'a Mutex<History>,
    /// Whether the next message is the first of a connection that was not resumed.
    is_at_start: bool,
    has_delivered: bool,
}

impl<'a> Receiver<'a> {
    /// For a connection that has just opened. One that `is_resumed` goes on where the last ended.
    pub fn new(
        feed: &'a Feed,
        request: &'a Request,
        history: &'a Mutex<History>,
        is_resumed: bool,
    ) -> Self {
        feed.listen();
        if is_resumed {
            feed.unchanged();
        } else {
            let mut history = lock(history);
            history.has_gap |= history.has_values;
        }
        Self {
            feed,
            request,
            history,
            is_at_start: !is_resumed,
            has_delivered: is_resumed,
        }
    }

    /// Applies one message, or reports why there is none. An error means that the connection should
    /// end, so that the next one brings a snapshot.
    pub fn receive(
        &mut self,
        kind: MessageKind,
        message: Result<&[u8], Error>,
    ) -> Result<(), Error> {
        let is_heartbeat = matches!(message, Ok(bytes) if bytes.trim_ascii().is_empty());
        if is_heartbeat {
            return Ok(());
        }
        let is_patch = match kind {
            MessageKind::Snapshot | MessageKind::ReplacingPage | MessageKind::OfOtherBuild => false,
            MessageKind::Patch => true,
            MessageKind::Unnamed {
                in_stream_of_patches,
            } => in_stream_of_patches && !self.is_at_start,
        };
        self.is_at_start = false;

        let outcome = message.and_then(|bytes| self.apply(bytes, kind, is_patch));
        lock(self.history).record_message(is_patch, outcome.is_ok());
        match outcome {
            Ok(()) => {
                self.has_delivered = true;
                let has_gap = lock(self.history).has_gap;
                if has_gap {
                    self.feed.report(self.request.error(PatchAfterGap));
                }
            }
            Err(error) if is_patch => return Err(error),
            Err(error) if self.has_delivered => self.feed.report(error),
            Err(error) => self.feed.fail(error),
        }
        Ok(())
    }

    fn apply(&self, bytes: &[u8], kind: MessageKind, is_patch: bool) -> Result<(), Error> {
        let description = format!("a message from {}", self.request.name());
        self.feed.size_limit().check(&description, bytes.len())?;
        let values = Document::parse(&description, bytes)?.named(self.request.name());
        // A patch is meant for its own stream's values, so before any it stands alone.
        if is_patch && !lock(self.history).has_foreign_values {
            self.feed.send(Update::patch(values))
        } else if matches!(kind, MessageKind::ReplacingPage) {
            self.feed.send(Update::replacing_page(values))
        } else if matches!(kind, MessageKind::OfOtherBuild) {
            self.feed.snapshot_of_other_build(values)
        } else {
            self.feed.send(Update::snapshot(values))
        }
    }
}
