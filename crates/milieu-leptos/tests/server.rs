//! Typed reads and redirects on a server.
//!
//! `config` looks at every server of the process, so each test has a struct of its own.

#![allow(clippy::unwrap_used, dead_code)]

use axum::body::{Body, to_bytes};
use axum::http::Request;
use axum::response::Response;
use axum::routing::get;
use leptos::prelude::*;
use leptos::server_fn::codec::GetUrl;
use leptos_axum::{LeptosRoutes, generate_route_list};
use leptos_meta::{MetaTags, Title, provide_meta_context};
use leptos_router::components::{Outlet, ParentRoute, Route, Router, Routes};
use leptos_router::path;
use milieu_leptos::prelude::*;
use milieu_leptos::{EnvironmentLayer, ServerEnvironment, Value, request_host};
use serde::Deserialize;
use tower::ServiceExt;

async fn start<T: Configuration>(app: &RenderedApp, values: Value) -> ServerEnvironment {
    let setup = app.server_setup(Setup::new().source(values));
    setup.public_configuration::<T>().start().await.unwrap()
}

fn routes(app: RenderedApp, environment: &ServerEnvironment) -> axum::Router {
    let options = LeptosOptions::builder().output_name("test").build();
    let routes = generate_route_list(app.clone().with_public_values(environment));
    axum::Router::new()
        .leptos_routes(&options, routes, move || app.view())
        .with_state(options)
}

/// Sets `tenant` to each request's host.
fn tenant_layer(environment: &ServerEnvironment) -> EnvironmentLayer {
    environment.layer().per_request(|request| {
        Some(Setup::new().source(json!({ "tenant": request_host(request)? })))
    })
}

async fn send(router: &axum::Router, host: &str, path: &str) -> Response {
    let request = Request::get(path)
        .header("host", host)
        .header("accept", "text/html");
    let request = request.body(Body::empty()).unwrap();
    router.clone().oneshot(request).await.unwrap()
}

async fn text(response: Response) -> String {
    let bytes = to_bytes(response.into_body(), usize::MAX).await.unwrap();
    String::from_utf8(bytes.into()).unwrap()
}

/// The result of `read` in a task of its own, or the message of its panic.
async fn in_other_task(read: fn() -> String) -> String {
    match tokio::spawn(async move { read() }).await {
        Ok(value) => value,
        Err(panic) => *panic.into_panic().downcast().unwrap(),
    }
}

#[tokio::test]
async fn routes_are_listed_with_the_public_values_and_any_task_reads_those() {
    #[derive(Configuration, Deserialize)]
    struct Config {
        name: String,
    }
    let app = RenderedApp::new(Config::setup, || {
        let name = use_config(Config::fields().name()).get_untracked();
        let page = move || format!("{name} and {}", config(Config::fields().name()));
        view! { <Router><Routes fallback=|| ()><Route path=path!("/") view=page/></Routes></Router> }
    });
    let environment = start::<Config>(&app, json!({ "name": "Fern" })).await;
    let router = routes(app, &environment).layer(environment.layer());
    assert!(
        text(send(&router, "a.test", "/").await)
            .await
            .contains("Fern and Fern")
    );
    assert_eq!(
        in_other_task(|| config(Config::fields().name())).await,
        "Fern"
    );
}

#[tokio::test]
async fn the_plain_function_never_gives_one_request_anothers_values() {
    #[derive(Configuration, Deserialize)]
    struct Config {
        tenant: String,
    }
    fn tenant() -> String {
        config(Config::fields().tenant())
    }
    let app = RenderedApp::new(Config::setup, || {
        view! { <Router><Routes fallback=|| ()><Route path=path!("/") view=tenant/></Routes></Router> }
    });
    let environment = start::<Config>(&app, json!({ "tenant": "nobody" })).await;
    let taking_turns = async || {
        let before = tenant();
        tokio::task::yield_now().await;
        format!("{before} {}", tenant())
    };
    let router = routes(app, &environment)
        .route("/turns", get(taking_turns))
        .route("/task", get(|| in_other_task(tenant)))
        .layer(tenant_layer(&environment));

    let (fern, moss) = tokio::join!(
        send(&router, "fern", "/turns"),
        send(&router, "moss", "/turns")
    );
    assert_eq!(
        [text(fern).await, text(moss).await],
        ["fern fern", "moss moss"]
    );

    // This page has not been sent yet, so Leptos still has its context on this thread.
    let unfinished = send(&router, "fern", "/").await;
    let answer = text(send(&router, "moss", "/task").await).await;
    assert!(
        answer.contains("Read the value with `use_config`"),
        "{answer}"
    );
    assert!(text(unfinished).await.contains("fern"));
}

#[tokio::test]
async fn pages_that_take_turns_on_a_thread_each_get_their_own_title() {
    #[derive(Configuration, Deserialize)]
    struct Config {
        tenant: String,
    }
    let app = RenderedApp::new(Config::setup, || {
        provide_meta_context();
        let page = || view! { <Title text=use_config(Config::fields().tenant())/> };
        view! {
            <head><MetaTags/></head>
            <Router><Routes fallback=|| ()><Route path=path!("/") view=page/></Routes></Router>
        }
    });
    let environment = start::<Config>(&app, json!({ "tenant": "nobody" })).await;
    let router = routes(app, &environment).layer(tenant_layer(&environment));

    let (fern, moss) = tokio::join!(send(&router, "fern", "/"), send(&router, "moss", "/"));
    for (response, title) in [(fern, "<title>fern</title>"), (moss, "<title>moss</title>")] {
        let page = text(response).await;
        assert!(page.contains(title), "{title} is not in {page}");
    }
}

#[server(endpoint = "tenant", input = GetUrl)]
async fn tenant_of_request() -> Result<String, ServerFnError> {
    Ok(use_environment().require("tenant")?)
}

#[tokio::test]
async fn a_server_function_never_gets_the_environment_of_an_unfinished_page() {
    #[derive(Configuration, Deserialize)]
    struct Config {
        tenant: String,
    }
    let app = RenderedApp::new(Config::setup, || {
        view! { <Router><Routes fallback=|| ()><Route path=path!("/") view=|| ()/></Routes></Router> }
    });
    let environment = start::<Config>(&app, json!({ "tenant": "nobody" })).await;
    let router = routes(app, &environment).layer(tenant_layer(&environment));

    let _unfinished = send(&router, "fern", "/").await;
    let answer = text(send(&router, "moss", "/api/tenant").await).await;
    assert_eq!(answer, r#""moss""#);
}

#[tokio::test]
async fn a_server_that_makes_a_needed_value_private_does_not_start() {
    #[derive(Configuration, Deserialize)]
    struct Config {
        name: String,
    }
    let sources = Setup::new().source(json!({ "name": "Fern" }));
    let error = ServerSetup::new(sources, Config::setup())
        .start()
        .await
        .unwrap_err();
    assert!(
        error.to_string().contains("are they all declared public?"),
        "{error}"
    );
}

#[tokio::test]
async fn a_guards_route_lies_below_the_routers_base_and_its_link_does_not() {
    #[derive(Configuration, Deserialize)]
    struct Config {}
    let app = RenderedApp::new(Config::setup, || {
        let to_route =
            || view! { <RouteGuard flag="labs" redirect_route="/home"><Outlet/></RouteGuard> };
        let to_start = || view! { <RouteGuard flag="labs">""</RouteGuard> };
        let to_link = || view! { <RouteGuard flag="labs" redirect="/home">""</RouteGuard> };
        view! {
            <Router base="/shop">
                <Routes fallback=|| ()>
                    <Route path=path!("/labs/:id") view=to_route/>
                    <Route path=path!("/shopping") view=to_route/>
                    <Route path=path!("/start") view=to_start/>
                    <Route path=path!("/link") view=to_link/>
                    <ParentRoute path=path!("") view=to_route>
                        <Route path=path!("/admin") view=|| ()/>
                    </ParentRoute>
                </Routes>
            </Router>
        }
    });
    let environment = start::<Config>(&app, json!({})).await;
    let router = routes(app, &environment).layer(environment.layer());
    for (path, location) in [
        ("/shop/labs/7", "/shop/home"),
        ("/shop/shopping", "/shop/home"),
        ("/shop/admin", "/shop/home"),
        ("/shop/start", "/shop/"),
        ("/shop/link", "/home"),
    ] {
        let response = send(&router, "a.test", path).await;
        assert_eq!(response.status(), 302, "{path}");
        assert_eq!(response.headers()["location"], location, "{path}");
    }
}
