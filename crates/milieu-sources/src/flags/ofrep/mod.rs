//! The OpenFeature Remote Evaluation Protocol, 0.3.

mod changes;
mod listener;

use std::sync::Arc;
use std::time::Duration;

use milieu::__private::{Service, items, member, object, text_of};
use milieu::{Document, Error, Feed, FlagContext, Source, SourceInfo, Value, join_url};

use super::client::{Client, add_parameter, error_code};
use super::session::session_id;
use crate::network::{Endpoint, Request, request_options};
use changes::Changes;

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
    client: Client,
}

request_options!(
    Ofrep,
    "the flags of the service at this base URL, which is what comes before `/ofrep`"
);

impl Ofrep {
    /// Also asks again this long after each answer, unless the tab is hidden.
    pub fn poll(self, interval: Duration) -> Self {
        Self {
            interval: Some(interval),
            ..self
        }
    }

    fn of(endpoint: Endpoint) -> Self {
        Self {
            endpoint,
            interval: None,
            client: Client::default(),
        }
    }
}

impl Source for Ofrep {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        let context = feed.flag_context()?;
        let base = self.endpoint.request(&feed).await?;
        let url = join_url(&base.url, "ofrep/v1/evaluate/flags");
        let evaluation = Request {
            url,
            ..base.clone()
        }
        .post(body(&context));
        let mut changes = Changes::new(&feed, &base, self.interval);
        let (mut request, mut etag, mut problem) = (evaluation.clone(), None, None);
        self.client.wait_for_turn(&feed).await;
        loop {
            match self.client.evaluate(&feed, request, &mut etag).await? {
                Some(answer) => {
                    let flags;
                    (flags, problem) = read_flags(&base, &answer)?;
                    feed.snapshot(flags.named(&base.name))?;
                    changes.follow(&answer);
                }
                None => feed.unchanged(),
            }
            problem
                .iter()
                .for_each(|problem| feed.report(problem.clone()));
            let hint = changes.next().await;
            request = evaluation.clone();
            hint.parameters
                .iter()
                .for_each(|(name, value)| add_parameter(&mut request.url, name, value));
            etag = etag.filter(|_| !hint.is_unconditional);
        }
    }

    fn info(&self) -> SourceInfo {
        struct Evaluator;
        impl Service for Evaluator {}
        self.endpoint.info().service(Arc::new(Evaluator))
    }
}

fn body(context: &FlagContext) -> String {
    let key = context
        .user_id()
        .map_or_else(|| session_id(context), String::from);
    let properties = context
        .properties()
        .map(|(name, value)| (name.into(), value.into()));
    let members = properties.chain([("targetingKey".into(), Value::from(key).into())]);
    object(vec![("context".into(), object(members.collect()))]).to_json()
}

/// The flags that have a value, and what is wrong with the others.
fn read_flags(request: &Request, answer: &Document) -> Result<(Document, Option<Error>), Error> {
    const MOST_LISTED: usize = 10;
    let evaluations = member(answer, "flags").as_ref().and_then(items);
    let evaluations = evaluations
        .ok_or_else(|| request.failed(&"is no OFREP service: its answer has no list of flags"))?;
    let (mut flags, mut failures) = (Vec::new(), Vec::new());
    for evaluation in &evaluations {
        match (
            text_of(evaluation, "key").filter(|key| !key.is_empty()),
            error_code(evaluation),
        ) {
            (Some(key), None) => {
                flags.extend(member(evaluation, "value").map(|value| (key, value)))
            }
            (Some(key), Some(code)) => failures.push(format!("\"{key}\" ({code})")),
            (None, _) => failures.push("a flag with no key".into()),
        }
    }
    if failures.len() > MOST_LISTED {
        failures.splice(MOST_LISTED.., ["and more".into()]);
    }
    let problem = (!failures.is_empty())
        .then(|| request.failed(&format_args!("could not evaluate {}", failures.join(", "))));
    Ok((object(flags), problem))
}
