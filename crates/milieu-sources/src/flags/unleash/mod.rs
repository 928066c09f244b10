//! Unleash's frontend API, which Unleash Edge speaks too.

mod usage;

use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::{Either, select};
use milieu::{
    AsPath, Document, Error, Feed, FlagContext, FlagRead, FlagService, Sleep, Source, SourceInfo,
    join_url, redact_url,
};

use super::evaluator::{evaluate, wait_for_turn};
use super::impressions::{Impression, Impressions, Tracked};
use crate::client::{Endpoint, Request, cut_short_when_online, pause, session_id};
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
/// - **Failure:** a browser stops on 401 and 403 until the context changes or the source is
///   reloaded. A server tries again with back-off.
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
    takes_url_as_given: bool,
    posts_context: bool,
    reads: Arc<Reads>,
}

/// All that is done when the app reads a flag.
#[derive(Default)]
struct Reads {
    usage: Usage,
    impressions: Impressions,
}

impl FlagService for Reads {
    fn omits_off_flags(&self) -> bool {
        true
    }

    fn on_read(&self, read: &FlagRead<'_>) {
        self.usage.count(read);
        self.impressions.on_read(read);
    }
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

    /// Takes the URL as that of the frontend API itself, and never adds `/api/frontend`. Use it
    /// behind a gateway that has the API at a path of its own.
    pub fn url_as_given(mut self) -> Self {
        self.takes_url_as_given = true;
        self
    }

    /// Sends the flag context in the body of a POST, so that user ids stay out of access logs.
    pub fn post_context(mut self) -> Self {
        self.posts_context = true;
        self
    }

    /// Calls `callback` each time that the app reads a flag whose "impression data" is switched on
    /// in Unleash. Unleash does not send a flag that is off, so such a read has no impression.
    ///
    /// The callback runs inside the read, so it must be quick, and must not read that flag.
    ///
    /// ```
    /// # use milieu_sources::Unleash;
    /// let flags = Unleash::url_from("unleashUrl").on_impression(|impression| {
    ///     println!("{} is {:?}", impression.flag, impression.variant);
    /// });
    /// ```
    pub fn on_impression(self, callback: impl Fn(&Impression<'_>) + Send + Sync + 'static) -> Self {
        self.reads.impressions.set_callback(Arc::new(callback));
        self
    }

    fn from_endpoint(endpoint: Endpoint) -> Self {
        Self {
            endpoint,
            app_name: "milieu".into(),
            interval: Duration::from_secs(30),
            usage_interval: Some(Duration::from_secs(60)),
            takes_url_as_given: false,
            posts_context: false,
            reads: Arc::default(),
        }
    }

    /// The request for the flags of `context`, which goes in the query or the body.
    fn evaluation_request(&self, mut request: Request, context: &FlagContext) -> Request {
        let mut fields = vec![
            ("appName", self.app_name.clone()),
            ("sessionId", session_id(context)),
        ];
        fields.extend(context.user_id().map(|user| ("userId", user.to_owned())));
        let mut properties = Vec::new();
        for (name, value) in context.property_documents() {
            let text = match value.as_text() {
                Some(text) => text.to_owned(),
                None if value.to_json() == "null" => continue,
                None => value.to_json(),
            };
            if STANDARD_FIELDS.contains(&name) {
                fields.push((name, text));
            } else {
                properties.push((name, text));
            }
        }

        if self.posts_context {
            let mut members = as_members(fields);
            members.push((
                "properties".into(),
                Document::object(as_members(properties)),
            ));
            let body = Document::object(vec![("context".into(), Document::object(members))]);
            return request.post(&body);
        }
        for (name, text) in fields {
            request = request.query(name, &text);
        }
        for (name, text) in properties {
            request = request.query(&format!("properties[{name}]"), &text);
        }
        request
    }

    /// Polls until a request fails.
    async fn poll_flags(
        &self,
        feed: &Feed,
        api: &Request,
        context: &FlagContext,
    ) -> Result<(), Error> {
        let mut etag = None;
        wait_for_turn(feed, api).await;
        loop {
            let request = self.evaluation_request(self.endpoint.renew(api, feed).await?, context);
            match evaluate(feed, request, &mut etag).await? {
                Some(answer) => {
                    let flags = read_flags(api, &answer)?;
                    self.reads
                        .impressions
                        .track(context, tracked_flags(&answer));
                    feed.snapshot(flags.named(api.name()))?;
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
        let context = context.clone().session(session_id(&context));
        let mut api = self.endpoint.request(&feed).await?;
        if !self.takes_url_as_given {
            api = frontend_api(api);
        }

        let polling = pin!(self.poll_flags(&feed, &api, &context));
        let Some(interval) = self.usage_interval else {
            return polling.await;
        };
        let usage = &self.reads.usage;
        let reporting =
            usage.report_for_ever(&feed, &self.endpoint, &api, &self.app_name, interval);
        match select(polling, pin!(reporting)).await {
            Either::Left((outcome, _)) => outcome,
            Either::Right((never, _)) => match never {},
        }
    }

    fn info(&self) -> SourceInfo {
        self.endpoint.info().flag_service(self.reads.clone())
    }

    async fn wait_to_retry(&self, back_off: Sleep) {
        cut_short_when_online(back_off).await;
    }
}

fn as_members(texts: Vec<(&str, String)>) -> Vec<(String, Document)> {
    let to_member = |(name, text): (&str, String)| (name.to_owned(), Document::from_text(&text));
    texts.into_iter().map(to_member).collect()
}

/// The flags of an answer that have impression data switched on.
fn tracked_flags(answer: &Document) -> Vec<Tracked> {
    let mut tracked = Vec::new();
    for toggle in answer.items("toggles").unwrap_or_default() {
        if let (Some(name), Some("true")) = (toggle.text("name"), toggle.text("impressionData")) {
            tracked.push(Tracked {
                name: name.to_owned(),
                variant: None,
            });
        }
    }
    tracked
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
        return Document::from_bool(false);
    }
    // A plain flag has a variant too, which is named "disabled" and is not enabled.
    if let Some(variant) = toggle.member("variant")
        && is_enabled(&variant)
        && let Some(name) = variant.text("name")
    {
        let mut members = vec![
            ("enabled".into(), Document::from_bool(true)),
            ("variant".into(), Document::from_text(name)),
        ];
        if let Some(payload) = payload_of(&variant) {
            members.push(("payload".into(), payload));
        }
        return Document::object(members);
    }
    Document::from_bool(true)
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
    Some(Document::from_text(text))
}
