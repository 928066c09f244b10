//! Unleash's frontend API, which Unleash Edge speaks too.

mod usage;

use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::select;
use milieu::__private::{items, member, object, text_of};
use milieu::{
    AsPath, Document, Error, Feed, FlagContext, Source, SourceInfo, Value, join_url, redact_url,
};

use super::client::{Client, add_parameter};
use super::session::session_id;
use crate::network::{Endpoint, Request, pause, request_options};
use usage::Usage;

/// The flags of an Unleash server, for the present [`FlagContext`].
///
/// - **Values:** it owns its path, so give it one. A flag that is on is `true`. One that Unleash
///   leaves out reads `false`, whatever the default says. One with a variant is
///   `{"enabled": true, "variant": NAME, "payload": …}`, which reads as `true` and, as text, as `NAME`.
/// - **When:** it is live. It asks again every 30 s unless the tab is hidden, and when the context changes.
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
    client: Client,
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
    pub fn app_name(self, name: impl Into<String>) -> Self {
        Self {
            app_name: name.into(),
            ..self
        }
    }

    /// How long after each answer it asks again, in place of 30 s.
    pub fn poll(self, interval: Duration) -> Self {
        Self { interval, ..self }
    }

    /// How often it sends its usage counts, in place of once a minute. `None` sends none.
    pub fn report_usage(self, interval: impl Into<Option<Duration>>) -> Self {
        Self {
            usage_interval: interval.into(),
            ..self
        }
    }

    fn of(endpoint: Endpoint) -> Self {
        Self {
            endpoint,
            app_name: "milieu".into(),
            interval: Duration::from_secs(30),
            usage_interval: Some(Duration::from_secs(60)),
            usage: Arc::default(),
            client: Client::default(),
        }
    }

    fn evaluation(&self, mut request: Request, context: &FlagContext) -> Request {
        add_parameter(&mut request.url, "appName", &self.app_name);
        add_parameter(&mut request.url, "sessionId", &session_id(context));
        context
            .user_id()
            .inspect(|id| add_parameter(&mut request.url, "userId", id));
        for (name, value) in context.properties().filter(|(_, value)| !value.is_null()) {
            let text = value
                .as_str()
                .map_or_else(|| Document::from(value).to_json(), String::from);
            match name {
                "remoteAddress" | "currentTime" | "environment" => {
                    add_parameter(&mut request.url, name, &text)
                }
                _ => add_parameter(&mut request.url, &format!("properties[{name}]"), &text),
            }
        }
        request
    }

    async fn follow(&self, feed: &Feed, request: &Request) -> Result<(), Error> {
        let mut etag = None;
        self.client.wait_for_turn(feed).await;
        loop {
            match self
                .client
                .evaluate(feed, request.clone(), &mut etag)
                .await?
            {
                Some(answer) => {
                    feed.snapshot(read_flags(request, &answer)?.named(&request.name))?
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
        let mut api = self.endpoint.request(&feed).await?;
        if !["/api/frontend", "/proxy"]
            .iter()
            .any(|end| redact_url(&api.url).trim_end_matches('/').ends_with(end))
        {
            api.url = join_url(&api.url, "api/frontend");
        }
        let evaluation = self.evaluation(api.clone(), &context);
        let reports = self
            .usage
            .report(&feed, &api, &self.app_name, self.usage_interval);
        select(pin!(self.follow(&feed, &evaluation)), pin!(reports))
            .await
            .factor_first()
            .0
    }

    fn info(&self) -> SourceInfo {
        self.endpoint.info().service(self.usage.clone())
    }
}

fn read_flags(request: &Request, answer: &Document) -> Result<Document, Error> {
    let toggles = member(answer, "toggles").as_ref().and_then(items);
    let toggles = toggles.ok_or_else(|| {
        request.failed(&"is not Unleash's frontend API: its answer has no list of toggles")
    })?;
    let flag = |toggle: &Document| {
        let name = text_of(toggle, "name").filter(|name| !name.is_empty())?;
        let is_on = text_of(toggle, "enabled").as_deref() == Some("true");
        let variant = member(toggle, "variant")
            .filter(|_| is_on)
            .and_then(|variant| with_variant(&variant));
        Some((name, variant.unwrap_or_else(|| Value::from(is_on).into())))
    };
    Ok(object(toggles.iter().filter_map(flag).collect()))
}

fn with_variant(variant: &Document) -> Option<Document> {
    // A plain flag has a variant too, which is named "disabled" and is not enabled.
    let name = text_of(variant, "name")
        .filter(|_| text_of(variant, "enabled").as_deref() == Some("true"))?;
    // A payload is always text, which reads as whatever type is asked for. JSON is opened, so that paths lead into it.
    let payload = member(variant, "payload").and_then(|payload| {
        let text = text_of(&payload, "value")?;
        let is_json = text_of(&payload, "type").as_deref() == Some("json");
        let json = Document::parse_value("", &text).ok().filter(|_| is_json);
        Some((
            "payload".into(),
            json.unwrap_or_else(|| Value::from(text).into()),
        ))
    });
    let members = [
        ("enabled".into(), Value::from(true).into()),
        ("variant".into(), Value::from(name).into()),
    ];
    Some(object(members.into_iter().chain(payload).collect()))
}
