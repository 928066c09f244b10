//! A hand-driven load, a source that a case feeds, and mock servers on loopback.

use std::convert::Infallible;
use std::io::Write;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use axum::body::Body;
use axum::extract::Request;
use axum::http::HeaderMap;
use axum::response::Response;
use axum::{Extension, Router};
use futures::{FutureExt, StreamExt, stream};
use milieu::testing::ManualClock;
use milieu::{Environment, Error, Feed, Loader, Setup, Source, Value, json};
use milieu_sources::{
    EnvironmentLayer, RequestEnvironment, ServerEnvironment, ServerSetup, start_environment,
};
use tower::ServiceExt;

/// A source's timeout that [`hurry`] never reaches.
pub const NEVER: Duration = Duration::from_secs(365 * 24 * 3600);

/// A load that moves only in [`Manual::step`].
pub struct Manual(Loader);

impl Manual {
    pub fn load(environment: &Environment, setup: Setup) -> Self {
        let setup = setup.clock(ManualClock::new()).logger(|_| {});
        Self(environment.load(setup).unwrap())
    }

    pub fn step(&mut self) {
        for _ in 0..4 {
            (&mut self.0).now_or_never();
        }
    }
}

/// A source that never ends, and sends what the case gives it.
#[derive(Clone, Default)]
pub struct Tap(Arc<Mutex<Option<Feed>>>);

impl Tap {
    fn feed(&self) -> Feed {
        self.0
            .lock()
            .unwrap()
            .clone()
            .expect("the source has not started")
    }

    pub fn snapshot(&self, values: Value) {
        _ = self.feed().snapshot(values);
    }
}

impl Source for Tap {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        *self.0.lock().unwrap() = Some(feed);
        std::future::pending().await
    }
}

/// What a load has logged.
#[derive(Clone, Default)]
pub struct Log(Arc<Mutex<Vec<String>>>);

impl Log {
    pub fn attach(&self, setup: Setup) -> Setup {
        let lines = self.0.clone();
        setup.logger(move |error| lines.lock().unwrap().push(error.to_string()))
    }

    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap())
    }
}

/// Starts a load on the real clock.
pub fn start(setup: Setup) -> Environment {
    start_environment(setup.logger(|_| {}))
}

/// Starts a load on a clock that [`hurry`] moves.
pub fn start_paused(setup: Setup) -> (Environment, ManualClock) {
    let clock = ManualClock::new();
    (start(setup.clock(clock.clone())), clock)
}

pub fn text(environment: &Environment, path: &str) -> Option<String> {
    environment.get(path).ok().flatten()
}

pub fn error_of(environment: &Environment, id: &str) -> Option<String> {
    Some(environment.snapshot().source(id)?.error()?.to_string())
}

/// Whether the status of the load, or of any source, holds an error.
pub fn shows_trouble(environment: &Environment) -> bool {
    environment.status().error().is_some()
        || environment
            .snapshot()
            .sources()
            .iter()
            .any(|source| source.error().is_some())
}

pub async fn rest(millis: u64) {
    tokio::time::sleep(Duration::from_millis(millis)).await;
}

/// Whether `holds` comes true within five seconds.
pub async fn soon(mut holds: impl FnMut() -> bool) -> bool {
    let end = Instant::now() + Duration::from_secs(5);
    while !holds() && Instant::now() < end {
        rest(10).await;
    }
    holds()
}

/// [`soon`], firing each timer of up to an hour on the way.
pub async fn hurry(clock: &ManualClock, mut holds: impl FnMut() -> bool) -> bool {
    soon(|| {
        let has_held = holds();
        let timer = clock
            .next_timer()
            .filter(|wait| !has_held && wait.as_secs() <= 3600);
        timer.inspect(|wait| clock.advance(*wait));
        has_held
    })
    .await
}

/// A request that a mock has had.
#[derive(Clone, Debug)]
pub struct Seen {
    pub method: String,
    pub path: String,
    pub query: String,
    pub headers: HeaderMap,
    pub body: Value,
}

impl Seen {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    pub fn parameter(&self, name: &str) -> Option<&str> {
        self.query
            .split('&')
            .find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))
    }
}

/// A mock's answer.
#[derive(Default)]
pub struct Reply {
    status: u16,
    headers: Vec<(&'static str, String)>,
    body: Vec<u8>,
    stays_open: bool,
    delay: u64,
}

impl Reply {
    pub fn status(status: u16) -> Self {
        Self {
            status,
            ..Self::default()
        }
    }

    pub fn json(value: Value) -> Self {
        Self {
            body: value.to_string().into(),
            ..Self::status(200)
        }
        .header("content-type", "application/json")
    }

    /// An event stream that sends this text and stays open.
    pub fn events(text: &str) -> Self {
        Self {
            body: text.into(),
            stays_open: true,
            ..Self::status(200)
        }
        .header("content-type", "text/event-stream")
    }

    /// Unleash's answer with these flags on.
    pub fn toggles(names: &[&str]) -> Self {
        let variant = json!({ "name": "disabled", "enabled": false });
        let toggle = |name| json!({ "name": name, "enabled": true, "variant": variant });
        Self::json(json!({ "toggles": names.iter().map(toggle).collect::<Value>() }))
    }

    pub fn header(mut self, name: &'static str, value: impl Into<String>) -> Self {
        self.headers.push((name, value.into()));
        self
    }

    pub fn closing(self) -> Self {
        Self {
            stays_open: false,
            ..self
        }
    }

    pub fn after(self, millis: u64) -> Self {
        Self {
            delay: millis,
            ..self
        }
    }

    /// With this tag, or a 304 if the request names it.
    pub fn tagged(self, tag: &str, request: &Seen) -> Self {
        let is_known = request.header("if-none-match") == Some(tag);
        (if is_known { Self::status(304) } else { self }).header("etag", tag)
    }

    pub fn gzipped(self) -> Self {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packer.write_all(&self.body).unwrap();
        Self {
            body: packer.finish().unwrap(),
            ..self
        }
        .header("content-encoding", "gzip")
    }

    pub fn without_last(mut self, bytes: usize) -> Self {
        self.body.truncate(self.body.len() - bytes);
        self
    }

    async fn send(self) -> Response {
        rest(self.delay).await;
        let mut response = Response::builder().status(self.status);
        for (name, value) in self.headers {
            response = response.header(name, value);
        }
        let body = if self.stays_open {
            let first = stream::iter([Ok::<_, Infallible>(self.body)]);
            Body::from_stream(first.chain(stream::pending()))
        } else {
            Body::from(self.body)
        };
        response.body(body).unwrap()
    }
}

/// A server on loopback that lasts as long as the case.
pub struct Mock {
    pub origin: String,
    seen: Arc<Mutex<Vec<Seen>>>,
}

impl Mock {
    /// `answer` also gets the number of earlier requests for the same path.
    pub async fn start(answer: impl Fn(&Seen, usize) -> Reply + Send + Sync + 'static) -> Self {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let origin = format!("http://{}", listener.local_addr().unwrap());
        let (seen, answer) = (Arc::<Mutex<Vec<Seen>>>::default(), Arc::new(answer));
        let list = seen.clone();
        let router = Router::new().fallback(move |request: Request| async move {
            let (parts, body) = request.into_parts();
            let body = axum::body::to_bytes(body, usize::MAX)
                .await
                .unwrap_or_default();
            let request = Seen {
                method: parts.method.to_string(),
                path: parts.uri.path().into(),
                query: parts.uri.query().unwrap_or_default().into(),
                headers: parts.headers,
                body: serde_json::from_slice(&body).unwrap_or_default(),
            };
            let earlier = {
                let mut list = list.lock().unwrap();
                list.push(request.clone());
                list.iter()
                    .filter(|other| other.path == request.path)
                    .count()
                    - 1
            };
            answer(&request, earlier).send().await
        });
        tokio::spawn(axum::serve(listener, router).into_future());
        Self { origin, seen }
    }

    pub fn url(&self, path: &str) -> String {
        format!("{}{path}", self.origin)
    }

    /// The requests so far whose path ends with this.
    pub fn seen(&self, end: &str) -> Vec<Seen> {
        self.seen
            .lock()
            .unwrap()
            .iter()
            .filter(|seen| seen.path.ends_with(end))
            .cloned()
            .collect()
    }
}

/// A server's environment with no sources, in which `flags` and `user` are public.
pub async fn server(log: &Log) -> ServerEnvironment {
    let setup = ServerSetup::new(log.attach(Setup::new()), Setup::new());
    setup.public("flags").public("user").start().await.unwrap()
}

/// The headers and text of a page that holds the inline block, asked for through `layer`.
pub async fn page(layer: &EnvironmentLayer, cookie: &str) -> (HeaderMap, String) {
    let render = |Extension(request): Extension<RequestEnvironment>| async move {
        axum::response::Html(request.inline_block())
    };
    let router = Router::new().fallback(render).layer(layer.clone());
    let request = Request::builder()
        .header("cookie", cookie)
        .body(Body::empty())
        .unwrap();
    let (parts, body) = router.oneshot(request).await.unwrap().into_parts();
    let body = axum::body::to_bytes(body, usize::MAX).await.unwrap();
    (parts.headers, String::from_utf8_lossy(&body).into())
}

/// Whether these headers forbid a shared cache to store the response.
pub fn is_unshared(headers: &HeaderMap) -> bool {
    let mut values = headers
        .get_all("cache-control")
        .iter()
        .filter_map(|value| value.to_str().ok());
    values.any(|value| value.contains("private") || value.contains("no-store"))
}
