//! The queue between a watcher, which pushes results, and the stream or future that takes them.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker};

use crate::sync::lock;

/// How many results are kept for a reader that does not take them.
const CAPACITY: usize = 1024;

pub(super) struct Inbox<T>(Mutex<Contents<T>>);

struct Contents<T> {
    items: VecDeque<T>,
    reader: Option<Waker>,
}

impl<T> Inbox<T> {
    pub fn new() -> Arc<Self> {
        Arc::new(Self(Mutex::new(Contents {
            items: VecDeque::new(),
            reader: None,
        })))
    }

    /// Adds an item. In a full inbox, the oldest gives way.
    pub fn push(&self, item: T) {
        let mut contents = lock(&self.0);
        contents.items.push_back(item);
        let mut oldest = None;
        if contents.items.len() > CAPACITY {
            oldest = contents.items.pop_front();
        }
        let reader = contents.reader.take();
        // Dropping an item and waking a task both run foreign code, so the lock goes first.
        drop(contents);
        drop(oldest);
        if let Some(reader) = reader {
            reader.wake();
        }
    }

    pub fn poll(&self, context: &Context<'_>) -> Poll<T> {
        let mut contents = lock(&self.0);
        if let Some(item) = contents.items.pop_front() {
            return Poll::Ready(item);
        }
        contents.reader = Some(context.waker().clone());
        Poll::Pending
    }
}
