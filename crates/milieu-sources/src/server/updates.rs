//! A request's public values, for as long as its stream is open.
//!
//! A change of the server's values goes out at once, under the answers that the request's own sources
//! gave before. Those sources are then asked again, since their answers may depend on the change.

use std::future::pending;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::time::Duration;

use futures_util::{Stream, stream};
use milieu::Error;
use milieu::ssr::OwnValues;
use tokio::sync::watch;
use tokio::task::JoinHandle;
use tokio::time::{Instant, sleep_until, timeout};

use super::choice::Choice;
use super::{RequestEnvironment, ServerEnvironment, TabValues};

/// A source that never answers must not keep the other streams from their turn.
const PATIENCE_WITH_SOURCES: Duration = Duration::from_secs(30);
/// The pause before sources that have failed are asked again. It doubles with each failure.
const FIRST_PAUSE: Duration = Duration::from_secs(5);
const LONGEST_PAUSE: Duration = Duration::from_secs(300);

#[derive(Debug, thiserror::Error)]
#[error("an open stream keeps its earlier values: {0}")]
struct KeepsEarlier(Error);

type Choose = Box<dyn Fn() -> Choice + Send>;

impl ServerEnvironment {
    /// The [values](Self::tab_values) of `request` now, and again whenever a new request of that visitor
    /// would get others. A slow reader skips to the latest.
    ///
    /// After each change of the server's values, the [layer](Self::layer) chooses the request's own
    /// sources again. While those fail, their earlier answers stay. Poll this on a Tokio runtime.
    pub fn updates(
        &self,
        request: &RequestEnvironment,
        tab_build: Option<&str>,
    ) -> impl Stream<Item = TabValues> + Send + use<> {
        let choose = request
            .kept()
            .cloned()
            .filter(|it| !it.needs_framework_request());
        let choose = choose.map(|it| Box::new(move || it.choose(&())) as Choose);
        Follower::new(self, request, tab_build, choose).into_stream()
    }

    /// [`ServerEnvironment::updates`] in a handler of Actix, whose own request
    /// [`per_actix_request`](super::EnvironmentLayer::per_actix_request) needs. Keep the result on the
    /// handler's thread, as Actix does with a response.
    #[cfg(feature = "actix")]
    pub fn actix_updates(
        &self,
        request: &RequestEnvironment,
        tab_build: Option<&str>,
        actix_request: &actix_web::HttpRequest,
    ) -> impl Stream<Item = TabValues> + Send + use<> {
        let choose = request.kept().cloned().map(|kept| {
            let actix_request = send_wrapper::SendWrapper::new(actix_request.clone());
            Box::new(move || kept.choose(&*actix_request)) as Choose
        });
        Follower::new(self, request, tab_build, choose).into_stream()
    }
}

/// The state of one open stream.
struct Follower {
    server: ServerEnvironment,
    changes: watch::Receiver<()>,
    own: OwnValues,
    tab_build: Option<String>,
    /// `None` if no layer has chosen the request's sources, so that they cannot be asked again.
    choose: Option<Choose>,
    /// When to ask the sources, once no question is under way.
    ask_at: Option<Instant>,
    question: Option<Question>,
    pause: Duration,
    /// The hash of the latest values, which themselves may be large.
    sent: Option<u64>,
}

/// The task that asks a request's sources. It is a task so that a reader who has stopped reading
/// cannot hold up its turn.
struct Question(JoinHandle<Result<OwnValues, Error>>);

impl Drop for Question {
    fn drop(&mut self) {
        self.0.abort();
    }
}

impl Follower {
    fn new(
        server: &ServerEnvironment,
        request: &RequestEnvironment,
        tab_build: Option<&str>,
        choose: Option<Choose>,
    ) -> Self {
        let mut changes = match request.kept() {
            Some(kept) => kept.changes.clone(),
            None => server.changes(),
        };
        let has_changed = changes.borrow_and_update().has_changed();
        Self {
            server: server.clone(),
            changes,
            own: request.values().own_values().clone(),
            tab_build: tab_build.map(String::from),
            ask_at: has_changed.then(Instant::now),
            choose,
            question: None,
            pause: FIRST_PAUSE,
            sent: None,
        }
    }

    fn into_stream(self) -> impl Stream<Item = TabValues> + Send {
        stream::unfold(self, |mut follower| async move {
            Some((follower.next_values().await, follower))
        })
    }

    async fn next_values(&mut self) -> TabValues {
        if self.sent.is_some() {
            self.wait_for_news().await;
        }
        loop {
            match self
                .server
                .present_values(&self.own, self.tab_build.as_deref())
            {
                Ok(values) => {
                    let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(&values);
                    if self.sent.replace(hash) != Some(hash) {
                        return values;
                    }
                }
                Err(cause) => self.log(cause),
            }
            self.wait_for_news().await;
        }
    }

    /// Returns once the server's values or the request's own have changed.
    async fn wait_for_news(&mut self) {
        loop {
            let ask_at = self.ask_at.filter(|_| self.question.is_none());
            if ask_at.is_some_and(|time| time <= Instant::now()) && self.ask() {
                return;
            }
            let retry_at = self.ask_at.filter(|_| self.question.is_none());
            tokio::select! {
                _ = self.changes.changed() => {
                    self.ask_at = Some(Instant::now());
                    return;
                }
                outcome = answer_to(&mut self.question) => return self.take_answer(outcome),
                () = wait_until(retry_at) => {}
            }
        }
    }

    /// Chooses the request's visitor and sources, and starts asking those. Returns whether the request's own
    /// values have changed already.
    fn ask(&mut self) -> bool {
        self.ask_at = None;
        let Some(choose) = &self.choose else {
            return false;
        };
        let Choice { visitor, setup } = choose();
        let Some(setup) = setup else {
            let has_changed = self.own.has_sources() || self.own.visitor() != Some(&visitor);
            self.own = OwnValues::of_visitor(visitor);
            return has_changed;
        };
        let (server, earlier) = (self.server.clone(), self.own.clone().with_visitor(visitor));
        self.question = Some(Question(tokio::spawn(async move {
            let _turn = server.turn_to_ask().await;
            // Thousands of these tasks may wait for their turn, so they are kept small until then.
            let answer = Box::pin(server.publisher().ask_again(setup, &earlier));
            let too_late = |_| Error::timed_out("a request's own source", PATIENCE_WITH_SOURCES);
            timeout(PATIENCE_WITH_SOURCES, answer)
                .await
                .map_err(too_late)?
        })));
        false
    }

    fn take_answer(&mut self, outcome: Result<OwnValues, Error>) {
        self.question = None;
        let is_complete = outcome.as_ref().is_ok_and(OwnValues::is_complete);
        match outcome {
            Ok(own) => self.own = own,
            Err(cause) => self.log(cause),
        }
        if is_complete {
            self.pause = FIRST_PAUSE;
        } else {
            self.ask_at.get_or_insert(Instant::now() + self.pause);
            self.pause = LONGEST_PAUSE.min(self.pause * 2);
        }
    }

    fn log(&self, cause: Error) {
        self.server.private().log(&Error::new(KeepsEarlier(cause)));
    }
}

async fn answer_to(question: &mut Option<Question>) -> Result<OwnValues, Error> {
    match question {
        Some(Question(task)) => task.await.map_err(Error::new)?,
        None => pending().await,
    }
}

async fn wait_until(time: Option<Instant>) {
    match time {
        Some(time) => sleep_until(time).await,
        None => pending().await,
    }
}
