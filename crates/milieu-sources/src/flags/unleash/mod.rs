//! Unleash's frontend API, which Unleash Edge speaks too.

mod usage;

use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::{Either, select};
use milieu::{
    AsPath, Document, Error, Feed, FlagContext, Source, SourceInfo, Value, join_url, redact_url,
};

use super::evaluator::Evaluator;
use crate::client::{Endpoint, Request, pause, session_id};
use crate::request_options::request_options;
use usage::Usage;

/// The properties of a context that Unleash takes as fields of its own.
const STANDARD_FIELDS: [&str; 3] = ["remoteAddress", "currentTime", "environment"];

#[derive(Debug, thiserror::Error)]
#[error("is not Unleash's frontend API: its answer has no list of toggles")]
struct NoToggles;

/// The flags of an Unleash server, for the present [`FlagContext`].
///
/// - **Values:** it owns its path, so give it one. A flag that is on is `true`. One that Unleash
///   leaves out reads `false`, whatever the default says. One with a variant is
///   `{"enabled": true, "variant": NAME, "payload": …}`, which reads as `true` and, as text, as
///   `NAME`.
/// - **When:** it is live. It asks again every 30 s unless the tab is hidden, and when the context
///   changes.
/// - **Usage:** it tells Unleash once a minute how often each flag was read.
/// - **Failure:** it stops on 401 and 403 until the context changes or it is reloaded.
/// - **Id:** the URL, without its query and user info.
///
/// ```
/// # use milieu::{IntoSource, Setup};
/// # use milieu_sources::Unleash;
/// let flags = Unleash::url_from("unleash.url").token_from("unleash.token").app_name("shop");
/// let setup = Setup::new().source(flags.at("flags"));
/// ```
#[must_use]
pub struct Unleash {
    endpoint: Endpoint,
    app_name: String,
    interval: Duration,
    usage_interval: Option<Duration>,
    usage: Arc<Usage>,
    evaluator: Evaluator,
}

request_options!(
    Unleash,
    "the flags of the server at this URL, with or without its `/api/frontend`"
);

impl Unleash {
    /// A frontend token. No other kind belongs in a browser.
    pub fn token(self, token: impl Into<String>) -> Self {
        self.header("authorization", token)
    }

    /// [`Unleash::token`], read as [`Unleash::url_from`] reads a URL.
    pub fn token_from(self, path: impl AsPath) -> Self {
        self.header_from("authorization", path)
    }

    /// The name under which Unleash knows this app, in place of `milieu`.
    pub fn app_name(mut self, name: impl Into<String>) -> Self {
        self.app_name = name.into();
        self
    }

    /// How long after each answer the source asks again, in place of 30 s.
    pub fn poll(mut self, interval: Duration) -> Self {
        self.interval = interval;
        self
    }

    /// How often the source sends its usage counts, in place of once a minute. `None` sends none.
    pub fn report_usage(mut self, interval: impl Into<Option<Duration>>) -> Self {
        self.usage_interval = interval.into();
        self
    }

    fn from_endpoint(endpoint: Endpoint) -> Self {
        Self {
            endpoint,
            app_name: "milieu".into(),
            interval: Duration::from_secs(30),
            usage_interval: Some(Duration::from_secs(60)),
            usage: Arc::default(),
            evaluator: Evaluator::default(),
        }
    }

    /// The request for the flags of `context`, which goes in the query.
    fn evaluation_request(&self, api: Request, context: &FlagContext) -> Request {
        let mut request = api
            .query("appName", &self.app_name)
            .query("sessionId", &session_id(context));
        if let Some(user) = context.user_id() {
            request = request.query("userId", user);
        }
        for (name, value) in context.properties() {
            let text = match value {
                Value::Null => continue,
                Value::String(text) => text.clone(),
                other => Document::from(other).to_json(),
            };
            if STANDARD_FIELDS.contains(&name) {
                request = request.query(name, &text);
            } else {
                request = request.query(&format!("properties[{name}]"), &text);
            }
        }
        request
    }

    /// Polls until a request fails.
    async fn poll_flags(&self, feed: &Feed, request: &Request) -> Result<(), Error> {
        let mut etag = None;
        self.evaluator.wait_for_turn(feed).await;
        loop {
            match self
                .evaluator
                .evaluate(feed, request.clone(), &mut etag)
                .await?
            {
                Some(answer) => {
                    feed.snapshot(read_flags(request, &answer)?.named(request.name()))?
                }
                None => feed.unchanged(),
            }
            pause(feed, self.interval).await;
        }
    }
}

impl Source for Unleash {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        let context = feed.flag_context()?;
        let api = frontend_api(self.endpoint.request(&feed).await?);
        let evaluation = self.evaluation_request(api.clone(), &context);

        let polling = pin!(self.poll_flags(&feed, &evaluation));
        let Some(usage_interval) = self.usage_interval else {
            return polling.await;
        };
        let reporting =
            pin!(
                self.usage
                    .report_for_ever(&feed, &api, &self.app_name, usage_interval)
            );
        match select(polling, reporting).await {
            Either::Left((outcome, _)) => outcome,
            Either::Right((never, _)) => match never {},
        }
    }

    fn info(&self) -> SourceInfo {
        self.endpoint.info().flag_service(self.usage.clone())
    }
}

/// Adds `/api/frontend` to the server's URL, unless that already names the API or a proxy.
fn frontend_api(server: Request) -> Request {
    let url = redact_url(server.url());
    let url = url.trim_end_matches('/');
    if url.ends_with("/api/frontend") || url.ends_with("/proxy") {
        return server;
    }
    let api_url = join_url(server.url(), "api/frontend");
    server.with_url(api_url)
}

fn read_flags(request: &Request, answer: &Document) -> Result<Document, Error> {
    let Some(toggles) = answer.items("toggles") else {
        return Err(request.error(NoToggles));
    };
    let mut flags = Vec::new();
    for toggle in &toggles {
        let name = toggle.text("name").unwrap_or_default();
        if !name.is_empty() {
            flags.push((name.to_owned(), flag_value(toggle)));
        }
    }
    Ok(Document::object(flags))
}

fn flag_value(toggle: &Document) -> Document {
    if !is_enabled(toggle) {
        return Value::Bool(false).into();
    }
    // A plain flag has a variant too, which is named "disabled" and is not enabled.
    if let Some(variant) = toggle.member("variant")
        && is_enabled(&variant)
        && let Some(name) = variant.text("name")
    {
        let mut members = vec![
            ("enabled".into(), Value::Bool(true).into()),
            ("variant".into(), Value::from(name).into()),
        ];
        if let Some(payload) = payload_of(&variant) {
            members.push(("payload".into(), payload));
        }
        return Document::object(members);
    }
    Value::Bool(true).into()
}

fn is_enabled(toggle_or_variant: &Document) -> bool {
    toggle_or_variant.text("enabled") == Some("true")
}

/// A payload is always text, which reads as whatever type is asked for. JSON is parsed, so that
/// paths lead into it.
fn payload_of(variant: &Document) -> Option<Document> {
    let payload = variant.member("payload")?;
    let text = payload.text("value")?;
    if payload.text("type") == Some("json")
        && let Ok(json) = Document::parse_value("", text)
    {
        return Some(json);
    }
    Some(Value::from(text).into())
}
