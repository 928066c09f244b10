//! The OpenFeature Remote Evaluation Protocol, 0.3.

mod changes;
mod listener;

use std::sync::Arc;
use std::time::Duration;

use milieu::{
    Document, Error, Feed, FlagContext, FlagRead, FlagService, Sleep, Source, SourceInfo, join_url,
};

use super::evaluator::{IS_SERVER, error_code, evaluate, wait_for_turn};
use super::impressions::{Impression, Impressions, Tracked};
use crate::client::{Endpoint, Request, cut_short_when_online, session_id};
use crate::request_options::request_options;
use changes::Changes;
use listener::Refetch;

/// How often a server asks again. It is never shown, which is when a browser's tab asks.
const SERVER_INTERVAL: Duration = Duration::from_secs(30);
/// The most failed flags that one error lists.
const MAX_LISTED_FAILURES: usize = 10;

/// Each message is the rest of a sentence that starts with the request's name.
#[derive(Debug, thiserror::Error)]
enum AnswerError {
    #[error("is no OFREP service: its answer has no list of flags")]
    NoFlags,
    #[error("could not evaluate {0}")]
    FailedFlags(String),
}

/// The flags of a service that speaks OFREP, for the present [`FlagContext`].
///
/// - **Values:** each flag's value, under its key. It owns its path, so give it one. A flag that
///   it leaves out, has no value for or fails to evaluate falls to the app's default.
/// - **When:** it is live. It asks again when the context changes, the tab becomes visible, or one
///   of the service's event streams says so. A server also asks every 30 s; a browser has no timer
///   unless you call [`Ofrep::poll`].
/// - **Failure:** a browser stops on 401 and 403 until the context changes or the source is
///   reloaded, and a server tries again with back-off. Both obey `Retry-After`. A single flag's
///   error is reported by its code.
/// - **Id:** the URL, without its query and user info.
///
/// ```
/// # use milieu::{IntoSource, Setup};
/// # use milieu_sources::Ofrep;
/// let flags = Ofrep::new("https://flags.shop.test").header_from("x-api-key", "flagsKey");
/// let setup = Setup::new().source(flags.at("flags"));
/// ```
#[must_use]
pub struct Ofrep {
    endpoint: Endpoint,
    interval: Option<Duration>,
    reads: Arc<Reads>,
}

request_options!(
    Ofrep,
    "the flags of the service at this base URL, which is what comes before `/ofrep`"
);

impl Ofrep {
    /// Also asks again this long after each answer, unless the tab is hidden.
    pub fn poll(mut self, interval: Duration) -> Self {
        self.interval = Some(interval);
        self
    }

    /// Calls `callback` each time that the app reads a flag that the service has evaluated. The
    /// impression has the `variant` that the service has named.
    ///
    /// The callback runs inside the read, so it must be quick, and must not read that flag.
    pub fn on_impression(self, callback: impl Fn(&Impression<'_>) + Send + Sync + 'static) -> Self {
        self.reads.impressions.set_callback(Arc::new(callback));
        self
    }

    fn from_endpoint(endpoint: Endpoint) -> Self {
        Self {
            endpoint,
            interval: IS_SERVER.then_some(SERVER_INTERVAL),
            reads: Arc::default(),
        }
    }
}

impl Source for Ofrep {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        let context = feed.flag_context()?;
        let context = context.clone().session(session_id(&context));
        let service = self.endpoint.request(&feed).await?;
        let url = join_url(service.url(), "ofrep/v1/evaluate/flags");
        let body = request_body(&context);

        let mut changes = Changes::new(&feed, service.clone(), self.interval);
        let mut refetch = Refetch::default();
        let mut etag = None;
        // The flags that the service could not evaluate. That stays so while it answers 304.
        let mut failures = None;
        wait_for_turn(&feed, &service.clone().with_url(&url)).await;
        loop {
            let service = self.endpoint.renew(&service, &feed).await?;
            let mut request = service.clone().with_url(&url).post(&body);
            for (name, value) in &refetch.query {
                request = request.query(name, value);
            }
            if refetch.is_unconditional {
                etag = None;
            }

            match evaluate(&feed, request, &mut etag).await? {
                Some(answer) => {
                    let evaluated = read_flags(&service, &answer)?;
                    self.reads.impressions.track(&context, evaluated.tracked);
                    feed.snapshot(evaluated.flags.named(service.name()))?;
                    failures = evaluated.failures;
                    // A page that is being rendered cannot take up a later change.
                    if !feed.is_for_one_request() {
                        changes.follow_streams_of(&answer, service);
                    }
                }
                None => feed.unchanged(),
            }
            if let Some(error) = &failures {
                feed.report(error.clone());
            }
            refetch = changes.next().await;
        }
    }

    fn info(&self) -> SourceInfo {
        self.endpoint.info().flag_service(self.reads.clone())
    }

    async fn wait_to_retry(&self, back_off: Sleep) {
        cut_short_when_online(back_off).await;
    }
}

/// All that is done when the app reads a flag. OFREP counts no reads, and sends flags that are off
/// too, so a flag that it leaves out keeps its default.
#[derive(Default)]
struct Reads {
    impressions: Impressions,
}

impl FlagService for Reads {
    fn on_read(&self, read: &FlagRead<'_>) {
        self.impressions.on_read(read);
    }
}

fn request_body(context: &FlagContext) -> Document {
    let targeting_key = match context.user_id() {
        Some(user) => user.to_owned(),
        None => session_id(context),
    };
    let mut members = Vec::new();
    for (name, value) in context.property_documents() {
        members.push((name.to_owned(), value.clone()));
    }
    members.push(("targetingKey".into(), Document::from_text(&targeting_key)));
    Document::object(vec![("context".into(), Document::object(members))])
}

struct Evaluated {
    /// The flags that have a value.
    flags: Document,
    /// The same flags, each with its variant.
    tracked: Vec<Tracked>,
    /// Names the flags that the service could not evaluate.
    failures: Option<Error>,
}

fn read_flags(service: &Request, answer: &Document) -> Result<Evaluated, Error> {
    let Some(evaluations) = answer.items("flags") else {
        return Err(service.error(AnswerError::NoFlags));
    };
    let mut flags = Vec::new();
    let mut tracked = Vec::new();
    let mut failures = Vec::new();
    for evaluation in &evaluations {
        let key = evaluation.text("key").unwrap_or_default();
        if key.is_empty() {
            failures.push("a flag with no key".into());
        } else if let Some(code) = error_code(evaluation) {
            failures.push(format!("\"{key}\" ({code})"));
        } else if let Some(value) = evaluation.member("value") {
            flags.push((key.to_owned(), value));
            tracked.push(Tracked {
                name: key.to_owned(),
                variant: evaluation.text("variant").map(String::from),
            });
        }
    }
    Ok(Evaluated {
        flags: Document::object(flags),
        tracked,
        failures: list_failures(service, failures),
    })
}

fn list_failures(service: &Request, mut failures: Vec<String>) -> Option<Error> {
    if failures.is_empty() {
        return None;
    }
    if failures.len() > MAX_LISTED_FAILURES {
        failures.truncate(MAX_LISTED_FAILURES);
        failures.push("and more".into());
    }
    Some(service.error(AnswerError::FailedFlags(failures.join(", "))))
}
