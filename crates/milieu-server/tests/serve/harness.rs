//! One back end on each framework, behind one interface.

use std::collections::HashMap;
use std::pin::Pin;
use std::sync::{Arc, Mutex};

use actix_web::body::MessageBody;
use actix_web::{App, test, web};
use bytes::Bytes;
use futures::stream::{self, LocalBoxStream};
use futures::{FutureExt, StreamExt};
use milieu_server::prelude::*;
use milieu_server::{EnvironmentLayer, Error, ErrorKind, ServePage, ServeStream, Value, json};
use tower::ServiceExt;

pub const PAGE: &str = r#"<!DOCTYPE html><title data-milieu="name">App</title><p>Hello"#;

#[derive(Configuration, serde::Deserialize)]
pub struct Config {
    pub name: String,
    #[milieu(default = false)]
    pub labs: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Framework {
    Axum,
    Actix,
}

pub const FRAMEWORKS: [Framework; 2] = [Framework::Axum, Framework::Actix];

pub struct Backend {
    pub framework: Framework,
    pub environment: ServerEnvironment,
    pub page: ServePage,
    pub stream: ServeStream,
    pub layer: Option<EnvironmentLayer>,
    log: Arc<Mutex<Vec<Error>>>,
}

pub struct Answer {
    pub status: u16,
    pub headers: HashMap<String, String>,
    pub body: LocalBoxStream<'static, Bytes>,
}

impl Backend {
    pub async fn start(framework: Framework) -> Self {
        let sources = Setup::new().source(json!({ "name": "Fern", "password": "SECRET" }));
        let declare = ServerSetup::public_configuration::<Config>;
        Self::with(framework, sources, Config::setup(), declare).await
    }

    pub async fn with(
        framework: Framework,
        sources: Setup,
        browser: Setup,
        declare: fn(ServerSetup) -> ServerSetup,
    ) -> Self {
        let log: Arc<Mutex<Vec<Error>>> = Arc::default();
        let lines = log.clone();
        let sources = sources.logger(move |error| lines.lock().unwrap().push(error.clone()));
        let environment = declare(ServerSetup::new(sources, browser))
            .start()
            .await
            .unwrap();
        Self {
            framework,
            page: environment.embedded_page(PAGE).unwrap(),
            stream: environment.stream(),
            environment,
            layer: None,
            log,
        }
    }

    pub fn change(&self, values: Value) {
        self.environment.private().merge(values).unwrap();
    }

    /// The warnings since the last call.
    pub fn take_log(&self) -> Vec<String> {
        self.take(|it| it.kind() != ErrorKind::Notice)
    }

    pub fn take_notices(&self) -> Vec<String> {
        self.take(|it| it.kind() == ErrorKind::Notice)
    }

    fn take(&self, is_wanted: fn(&Error) -> bool) -> Vec<String> {
        let mut log = self.log.lock().unwrap();
        let taken = log.extract_if(.., |it| is_wanted(it));
        taken.map(|it| it.to_string()).collect()
    }

    pub async fn get(&self, path: &str, headers: &[(&str, &str)]) -> Answer {
        self.send("GET", path, headers).await
    }

    pub async fn send(&self, method: &str, path: &str, headers: &[(&str, &str)]) -> Answer {
        match self.framework {
            Framework::Axum => self.through_axum(method, path, headers).await,
            Framework::Actix => self.through_actix(method, path, headers).await,
        }
    }

    async fn through_axum(&self, method: &str, path: &str, headers: &[(&str, &str)]) -> Answer {
        let mut router = axum::Router::new()
            .route_service("/config.json", self.environment.json())
            .route_service("/stream", self.stream.clone())
            .fallback_service(self.page.clone());
        if let Some(layer) = &self.layer {
            router = router.layer(layer.clone());
        }
        let mut request = axum::http::Request::builder().method(method).uri(path);
        for (name, value) in headers {
            request = request.header(*name, *value);
        }
        let request = request.body(axum::body::Body::empty()).unwrap();
        let (parts, body) = router.oneshot(request).await.unwrap().into_parts();
        let headers = parts.headers.iter();
        Answer {
            status: parts.status.as_u16(),
            headers: headers
                .map(|(name, value)| (name.to_string(), value.to_str().unwrap().into()))
                .collect(),
            body: body.into_data_stream().map(Result::unwrap).boxed_local(),
        }
    }

    async fn through_actix(&self, method: &str, path: &str, headers: &[(&str, &str)]) -> Answer {
        let layer = self.layer.clone();
        let app = App::new()
            .route("/config.json", web::to(self.environment.json()))
            .route("/stream", web::to(self.stream.clone()))
            .default_service(web::to(self.page.clone()))
            .wrap(actix_web::middleware::Condition::new(
                layer.is_some(),
                layer.unwrap_or_else(|| self.environment.layer()),
            ));
        let mut request = test::TestRequest::with_uri(path).method(method.parse().unwrap());
        for header in headers {
            request = request.append_header(*header);
        }
        let app = test::init_service(app).await;
        let response = test::call_service(&app, request.to_request()).await;
        let status = response.status().as_u16();
        let headers = response.headers().iter();
        let headers = headers
            .map(|(name, value)| (name.to_string(), value.to_str().unwrap().into()))
            .collect();
        let mut body = response.into_body().boxed();
        let pieces = stream::poll_fn(move |context| Pin::new(&mut body).poll_next(context));
        Answer {
            status,
            headers,
            body: pieces.map(Result::unwrap).boxed_local(),
        }
    }
}

impl Answer {
    pub async fn text(self) -> String {
        let pieces: Vec<Bytes> = self.body.collect().await;
        String::from_utf8(pieces.concat()).unwrap()
    }

    /// The next piece of a stream, or `None` at its end.
    pub async fn next(&mut self) -> Option<String> {
        Some(String::from_utf8(self.body.next().await?.to_vec()).unwrap())
    }

    pub fn has_nothing_yet(&mut self) -> bool {
        self.body.next().now_or_never().is_none()
    }
}

pub fn event(json: &str) -> Option<String> {
    Some(format!("event: snapshot\nreplaces: page\ndata: {json}\n\n"))
}
