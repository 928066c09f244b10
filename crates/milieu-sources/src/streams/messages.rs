//! What a stream's messages mean, and whether any can have been missed.

use std::sync::Mutex;

use milieu::__private::lock;
use milieu::{Document, Error, Feed, Update};

use crate::network::Request;

/// What a source knows of its stream, from one connection to the next.
#[derive(Default)]
pub(super) struct History(Mutex<Knowledge>);

#[derive(Clone, Copy, Default)]
struct Knowledge {
    has_values: bool,
    has_patches: bool,
    /// Something may have been lost since the last snapshot.
    has_gap: bool,
}

impl History {
    /// Whether a new connection needs to go on where the last one ended, and can.
    pub fn wants_to_resume(&self) -> bool {
        let Knowledge {
            has_patches,
            has_gap,
            ..
        } = *lock(&self.0);
        has_patches && !has_gap
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Snapshot,
    Patch,
    /// The message does not say.
    Plain,
}

/// Takes the messages of one connection.
pub(super) struct Receiver<'a> {
    feed: &'a Feed,
    request: &'a Request,
    history: &'a History,
    plain_are_patches: bool,
    is_first: bool,
    has_delivered: bool,
}

impl<'a> Receiver<'a> {
    pub fn new(
        feed: &'a Feed,
        request: &'a Request,
        history: &'a History,
        plain_are_patches: bool,
        is_resumed: bool,
    ) -> Self {
        feed.listen();
        if is_resumed {
            feed.unchanged();
        } else {
            let mut known = lock(&history.0);
            known.has_gap |= known.has_values;
        }
        Self {
            feed,
            request,
            history,
            plain_are_patches,
            is_first: !is_resumed,
            has_delivered: is_resumed,
        }
    }

    /// An error means that the connection should end, so that the next one brings a snapshot.
    pub fn take(&mut self, kind: Kind, message: Result<Vec<u8>, Error>) -> Result<(), Error> {
        if message
            .as_ref()
            .is_ok_and(|heartbeat| heartbeat.trim_ascii().is_empty())
        {
            return Ok(());
        }
        let is_first = std::mem::take(&mut self.is_first);
        let is_patch =
            kind == Kind::Patch || (kind == Kind::Plain && self.plain_are_patches && !is_first);
        let outcome = message.and_then(|bytes| {
            let name = format!("a message from {}", self.request.name);
            self.feed.size_limit().check(&name, bytes.len())?;
            let values = Document::parse(&name, &bytes)?.named(&self.request.name);
            self.feed.send(if is_patch {
                Update::patch(values)
            } else {
                Update::snapshot(values)
            })
        });
        let has_gap = {
            let mut known = lock(&self.history.0);
            known.has_values |= outcome.is_ok();
            known.has_patches |= is_patch;
            known.has_gap = outcome.is_err() || (is_patch && known.has_gap);
            known.has_gap
        };
        self.has_delivered |= outcome.is_ok();
        match outcome {
            Ok(()) if has_gap => self.feed.report(self.request.failed(&"sent a patch but no snapshot since a message may have been lost, so other values may be out of date")),
            Ok(()) => {}
            Err(error) if is_patch => return Err(error),
            Err(error) if self.has_delivered => self.feed.report(error),
            Err(error) => self.feed.fail(error),
        }
        Ok(())
    }
}
