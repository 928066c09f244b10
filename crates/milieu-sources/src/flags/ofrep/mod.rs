//! The OpenFeature Remote Evaluation Protocol, 0.3.

mod changes;
mod listener;

use std::sync::Arc;
use std::time::Duration;

use milieu::{
    Document, Error, Feed, FlagContext, FlagService, Source, SourceInfo, Value, join_url,
};

use super::evaluator::{Evaluator, error_code};
use crate::client::{Endpoint, Request, session_id};
use crate::request_options::request_options;
use changes::Changes;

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
///   of the service's event streams says so. There is no timer unless you call [`Ofrep::poll`].
/// - **Failure:** it stops on 401 and 403 until the context changes or it is reloaded, and obeys
///   `Retry-After`. A single flag's error is reported by its code.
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
    evaluator: Evaluator,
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

    fn from_endpoint(endpoint: Endpoint) -> Self {
        Self {
            endpoint,
            interval: None,
            evaluator: Evaluator::default(),
        }
    }
}

impl Source for Ofrep {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        let context = feed.flag_context()?;
        let service = self.endpoint.request(&feed).await?;
        let url = join_url(service.url(), "ofrep/v1/evaluate/flags");
        let evaluation = service.clone().with_url(url).post(&request_body(&context));

        let mut changes = Changes::new(&feed, &service, self.interval);
        let mut request = evaluation.clone();
        let mut etag = None;
        // The flags that the service could not evaluate. That stays so while it answers 304.
        let mut failures = None;
        self.evaluator.wait_for_turn(&feed).await;
        loop {
            match self.evaluator.evaluate(&feed, request, &mut etag).await? {
                Some(answer) => {
                    let evaluated = read_flags(&service, &answer)?;
                    feed.snapshot(evaluated.flags.named(service.name()))?;
                    failures = evaluated.failures;
                    changes.follow_streams_of(&answer);
                }
                None => feed.unchanged(),
            }
            if let Some(error) = &failures {
                feed.report(error.clone());
            }

            let refetch = changes.next().await;
            request = evaluation.clone();
            for (name, value) in &refetch.query {
                request = request.query(name, value);
            }
            if refetch.is_unconditional {
                etag = None;
            }
        }
    }

    fn info(&self) -> SourceInfo {
        self.endpoint.info().flag_service(Arc::new(OfrepRules))
    }
}

/// OFREP sends flags that are off too, and counts no reads, so the defaults hold.
struct OfrepRules;

impl FlagService for OfrepRules {}

fn request_body(context: &FlagContext) -> Document {
    let targeting_key = match context.user_id() {
        Some(user) => user.to_owned(),
        None => session_id(context),
    };
    let mut members = Vec::new();
    for (name, value) in context.properties() {
        members.push((name.to_owned(), value.into()));
    }
    members.push(("targetingKey".into(), Value::from(targeting_key).into()));
    Document::object(vec![("context".into(), Document::object(members))])
}

struct Evaluated {
    /// The flags that have a value.
    flags: Document,
    /// Names the flags that the service could not evaluate.
    failures: Option<Error>,
}

fn read_flags(service: &Request, answer: &Document) -> Result<Evaluated, Error> {
    let Some(evaluations) = answer.items("flags") else {
        return Err(service.error(AnswerError::NoFlags));
    };
    let mut flags = Vec::new();
    let mut failures = Vec::new();
    for evaluation in &evaluations {
        let key = evaluation.text("key").unwrap_or_default();
        if key.is_empty() {
            failures.push("a flag with no key".into());
        } else if let Some(code) = error_code(evaluation) {
            failures.push(format!("\"{key}\" ({code})"));
        } else if let Some(value) = evaluation.member("value") {
            flags.push((key.to_owned(), value));
        }
    }
    Ok(Evaluated {
        flags: Document::object(flags),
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
