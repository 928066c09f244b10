//! Sources made of closures, futures and streams.

use std::future::poll_fn;
use std::pin::Pin;
use std::sync::Mutex;
use std::task::{Context, Poll, ready};

use futures_util::{Stream, StreamExt, stream};
use serde_json::Value;

use super::{Feed, Source, SourceInfo};
use crate::threads::{MaybeSend, MaybeSync, lock, sendable};
use crate::{Document, Environment, Error, Update};

/// What a future or stream may yield as a source: a JSON value or [`Document`] (a snapshot), an
/// [`Update`], or a `Result` of one of these.
pub trait IntoUpdate {
    /// The update, or the source's failure.
    fn into_update(self) -> Result<Update, Error>;
}

impl IntoUpdate for Update {
    fn into_update(self) -> Result<Update, Error> {
        Ok(self)
    }
}

impl IntoUpdate for Value {
    fn into_update(self) -> Result<Update, Error> {
        Ok(Update::snapshot(self))
    }
}

impl IntoUpdate for Document {
    fn into_update(self) -> Result<Update, Error> {
        Ok(Update::snapshot(self))
    }
}

impl<U: IntoUpdate> IntoUpdate for Result<U, Error> {
    fn into_update(self) -> Result<Update, Error> {
        self?.into_update()
    }
}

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
    FromStream(Mutex::new(Remainder {
        updates: Some(Box::pin(stream.map(IntoUpdate::into_update))),
        failure: None,
    }))
}

struct FromStream(Mutex<Remainder>);

type Updates = Pin<Box<sendable!(Stream<Item = Result<Update, Error>>)>>;

/// The stream outlives each attempt, so that one after a timeout goes on where the last one was.
struct Remainder {
    updates: Option<Updates>,
    /// Set while the latest item was an error.
    failure: Option<Error>,
}

impl Remainder {
    fn poll(&mut self, feed: &Feed, context: &mut Context<'_>) -> Poll<Result<(), Error>> {
        // A stream that is always ready must not keep the other sources from their turn.
        for _ in 0..64 {
            let Some(updates) = &mut self.updates else {
                return Poll::Ready(
                    self.failure
                        .clone()
                        .map_or(Ok(()), |error| Err(error.permanent())),
                );
            };
            let Some(item) = ready!(updates.as_mut().poll_next(context)) else {
                self.updates = None;
                continue;
            };
            self.failure = item.and_then(|update| feed.send(update)).err();
            match self.failure.clone() {
                None => {}
                Some(_) if !feed.is_live() => self.updates = None,
                Some(error) if feed.is_connected() => feed.report(error),
                Some(error) => return Poll::Ready(Err(error)),
            }
        }
        context.waker().wake_by_ref();
        Poll::Pending
    }
}

impl Source for FromStream {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        poll_fn(|context| lock(&self.0).poll(&feed, context)).await
    }

    fn info(&self) -> SourceInfo {
        SourceInfo {
            one_shot: true,
            ..SourceInfo::default()
        }
    }
}
