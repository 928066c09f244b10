//! Sources made of closures, futures and streams.

use std::future::poll_fn;
use std::pin::Pin;
use std::sync::Mutex;
use std::task::{Context, Poll, ready};

use futures_util::{Stream, StreamExt, stream};

use super::{Feed, IntoUpdate, Source, SourceInfo, Update};
use crate::environment::Environment;
use crate::error::Error;
use crate::sync::{MaybeSend, MaybeSync, lock, sendable};

/// A stream that is always ready must not keep the other sources from their turn.
const MAX_ITEMS_PER_TURN: usize = 64;

/// A source that calls `load` for its values, and again for each retry and reload.
///
/// ```
/// # use milieu::{Setup, from_fn, json};
/// let setup = Setup::new().source(from_fn(|environment| async move {
///     let api: String = environment.get_async("apiUrl").await?;
///     Ok(json!({ "imagesUrl": format!("{api}/images") }))
/// }));
/// ```
pub fn from_fn<F>(load: impl Fn(Environment) -> F + MaybeSend + MaybeSync + 'static) -> impl Source
where
    F: Future<Output: IntoUpdate> + MaybeSend,
{
    FromFn(load)
}

struct FromFn<L>(L);

impl<L, F> Source for FromFn<L>
where
    L: Fn(Environment) -> F + MaybeSend + MaybeSync + 'static,
    F: Future<Output: IntoUpdate> + MaybeSend,
{
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        let update = (self.0)(feed.environment().clone()).await.into_update()?;
        feed.send(update)
    }
}

/// A source that has the result of one future. It cannot be retried or reloaded; [`from_fn`] can.
///
/// ```
/// # use milieu::{Setup, from_future, json};
/// let setup = Setup::new().source(from_future(async { json!({ "build": 42 }) }));
/// ```
pub fn from_future(future: impl Future<Output: IntoUpdate> + MaybeSend + 'static) -> impl Source {
    from_stream(stream::once(future))
}

/// A source that sends each item of a stream. It is done when the stream ends or, if marked
/// [`live`](crate::IntoSource::live), at its first item. An error ends it unless it is live.
///
/// ```
/// # use milieu::{IntoSource, Setup, Update, from_stream, json};
/// let (sender, receiver) = futures::channel::mpsc::unbounded();
/// let setup = Setup::new().source(from_stream(receiver).live().at("flags"));
/// sender.unbounded_send(Update::patch(json!({ "labs": true }))).ok();
/// ```
pub fn from_stream(stream: impl Stream<Item: IntoUpdate> + MaybeSend + 'static) -> impl Source {
    FromStream(Mutex::new(StreamState {
        updates: Some(Box::pin(stream.map(IntoUpdate::into_update))),
        failure: None,
    }))
}

struct FromStream(Mutex<StreamState>);

type Updates = Pin<Box<sendable!(Stream<Item = Result<Update, Error>>)>>;

/// The stream outlives each attempt, so that an attempt after a timeout goes on where the last one
/// stopped.
struct StreamState {
    /// `None` once the stream has ended.
    updates: Option<Updates>,
    /// Set while the latest item was an error.
    failure: Option<Error>,
}

impl StreamState {
    fn poll(&mut self, feed: &Feed, context: &mut Context<'_>) -> Poll<Result<(), Error>> {
        for _ in 0..MAX_ITEMS_PER_TURN {
            let Some(updates) = &mut self.updates else {
                return Poll::Ready(self.outcome());
            };
            let Some(item) = ready!(updates.as_mut().poll_next(context)) else {
                self.updates = None;
                continue;
            };
            self.failure = item.and_then(|update| feed.send(update)).err();
            let Some(error) = self.failure.clone() else {
                continue;
            };
            if !feed.is_live() {
                self.updates = None;
            } else if feed.is_connected() {
                feed.report(error);
            } else {
                return Poll::Ready(Err(error));
            }
        }
        context.waker().wake_by_ref();
        Poll::Pending
    }

    /// The result once the stream has ended. A retry could not change it.
    fn outcome(&self) -> Result<(), Error> {
        match &self.failure {
            Some(error) => Err(error.clone().permanent()),
            None => Ok(()),
        }
    }
}

impl Source for FromStream {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        poll_fn(|context| lock(&self.0).poll(&feed, context)).await
    }

    fn info(&self) -> SourceInfo {
        SourceInfo {
            is_one_shot: true,
            ..SourceInfo::default()
        }
    }
}
