//! The benchmark `ssr`: the shop on Milieu beside the same page with its values compiled in.
//!
//! Each measurement is a whole request, over a loopback connection that is kept open. The client and
//! the servers share one thread, since the time that it takes to wake another varies more than the pages do.

#![recursion_limit = "256"]

mod compiled_in;

use axum::Router;
use axum::serve::ListenerExt;
use bench_native::Comparison;
use leptos::prelude::*;
use leptos_axum::{AxumRouteListing, LeptosRoutes, generate_route_list};
use leptos_meta::{MetaTags, provide_meta_context};
use milieu_leptos::prelude::*;
use milieu_leptos::{Value, with_public_values};
use shop::{Shop, hydration_setup};
use storefront::Storefront;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

fn main() -> Outcome<()> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?;
    let mut ours = runtime.block_on(serve_with_milieu())?;
    let our_page = runtime.block_on(request(&mut ours))?;
    let json = inline_json_in(&our_page).ok_or("the page has no inline block")?;
    assert_eq!(json.matches("https://shop.test").count(), 99);

    let mut theirs = runtime.block_on(serve_with_constants(json.to_owned().leak()))?;
    let their_page = runtime.block_on(request(&mut theirs))?;
    assert_eq!(inline_json_in(&their_page), Some(json));
    assert_eq!(visible_text(&our_page), visible_text(&their_page));

    Comparison::of(
        || assert!(runtime.block_on(request(&mut ours)).is_ok()),
        || assert!(runtime.block_on(request(&mut theirs)).is_ok()),
    )
    .print("ssr");
    Ok(())
}

/// The shop, set up as the server-rendered example is.
fn shop() -> RenderedApp {
    RenderedApp::new(hydration_setup, || {
        view! { <EnvironmentGate><Storefront/></EnvironmentGate> }
    })
}

/// Serves the shop with 100 public values, and returns a connection to the server.
async fn serve_with_milieu() -> Outcome<TcpStream> {
    let more: Value = (1..100)
        .map(|index| (format!("value{index}"), "https://shop.test"))
        .collect();
    let values = Setup::new().source(json!({ "shopName": "Fern", "more": more }));
    let environment = shop()
        .server_setup(values)
        .public_configuration::<Shop>()
        .public("more")
        .start()
        .await?;
    let app = || shop().view();
    let block = || view! { <EnvironmentScript/> }.into_any();
    let routes = generate_route_list(with_public_values(&environment, with_meta(app)));
    serve(router(routes, app, block).layer(environment.layer())).await
}

/// Serves the page that is written with constants, of which the inline block is one.
async fn serve_with_constants(json: &'static str) -> Outcome<TcpStream> {
    let block = move || {
        view! { <script type="application/json" id="milieu-config" inner_html=json></script> }
            .into_any()
    };
    let routes = generate_route_list(with_meta(compiled_in::shop));
    serve(router(routes, compiled_in::shop, block)).await
}

fn with_meta(app: fn() -> AnyView) -> impl Fn() -> AnyView + Copy + Send {
    move || {
        provide_meta_context();
        app()
    }
}

/// The routes of `app`, inside the shell that both sides share.
fn router(
    routes: Vec<AxumRouteListing>,
    app: fn() -> AnyView,
    block: impl Fn() -> AnyView + Copy + Send + Sync + 'static,
) -> Router {
    let options = LeptosOptions::builder().output_name("shop").build();
    let app = with_meta(app);
    let shell_options = options.clone();
    let shell = move || {
        view! {
            <!DOCTYPE html>
            <html>
                <head>
                    {block()}
                    <HydrationScripts options=shell_options.clone()/>
                    <MetaTags/>
                </head>
                <body>{app()}</body>
            </html>
        }
    };
    Router::new()
        .leptos_routes(&options, routes, shell)
        .with_state(options)
}

/// Serves `router` on a free loopback port, and returns a connection to the server.
async fn serve(router: Router) -> Outcome<TcpStream> {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    let address = listener.local_addr()?;
    let listener = listener.tap_io(|stream| _ = stream.set_nodelay(true));
    tokio::spawn(axum::serve(listener, router).into_future());
    Ok(TcpStream::connect(address).await?)
}

/// Asks for the first page, and returns the whole response.
async fn request(connection: &mut TcpStream) -> Outcome<String> {
    /// The end of a chunked HTTP response.
    const LAST_CHUNK: &[u8] = b"\r\n0\r\n\r\n";

    connection
        .write_all(b"GET / HTTP/1.1\r\nhost: shop.test\r\naccept: text/html\r\n\r\n")
        .await?;
    let mut response = Vec::new();
    let mut buffer = [0; 16384];
    while !response.ends_with(LAST_CHUNK) {
        let length = connection.read(&mut buffer).await?;
        if length == 0 {
            return Err("the server hung up".into());
        }
        response.extend_from_slice(&buffer[..length]);
    }
    Ok(String::from_utf8(response)?)
}

fn inline_json_in(page: &str) -> Option<&str> {
    let (_, from_json) = page.split_once(r#"id="milieu-config">"#)?;
    Some(from_json.split_once("</script>")?.0)
}

/// The text of the page's body, without its tags.
fn visible_text(page: &str) -> String {
    let from_body = page.split("<body").nth(1).unwrap_or_default();
    let body = from_body.split("</body>").next().unwrap_or_default();
    let mut text = String::new();
    for part in body.split('<') {
        if let Some((_tag, after_tag)) = part.rsplit_once('>') {
            text.push_str(after_tag.trim());
        }
    }
    text
}
