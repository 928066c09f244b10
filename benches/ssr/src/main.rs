//! The row `ssr`: whole requests over a loopback connection that is kept open.

#![recursion_limit = "256"]

mod compiled_in;

use std::io::{Read, Write};
use std::net::TcpStream;

use axum::Router;
use bench_native::Comparison;
use leptos::prelude::*;
use leptos_axum::{LeptosRoutes, generate_route_list};
use leptos_meta::{MetaTags, provide_meta_context};
use milieu_leptos::Value;
use milieu_leptos::prelude::*;
use shop::{Shop, hydration_setup};
use storefront::Storefront;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

fn main() -> Outcome<()> {
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(1)
        .enable_all()
        .build()?;
    let [mut ours, mut theirs] = runtime.block_on(async {
        let more: Value = (1..100)
            .map(|index| (format!("value{index}"), "https://shop.test"))
            .collect();
        let values = Setup::new().source(json!({ "shopName": "Fern", "more": more }));
        let environment = ServerSetup::new(values, hydration_setup())
            .public_configuration::<Shop>()
            .public("more")
            .start()
            .await?;
        let app = || {
            provide_environment(hydration_setup());
            view! { <EnvironmentGate><Storefront/></EnvironmentGate> }.into_any()
        };
        Outcome::Ok([
            connect(router(app).layer(environment.layer())).await?,
            connect(router(compiled_in::shop)).await?,
        ])
    })?;
    let pages = [request(&mut ours)?, request(&mut theirs)?];
    assert_eq!(pages[0].matches("https://shop.test").count(), 99);
    assert_eq!(visible_text(&pages[0]), visible_text(&pages[1]));
    Comparison::of(
        || assert!(request(&mut ours).is_ok()),
        || assert!(request(&mut theirs).is_ok()),
    )
    .print("ssr");
    Ok(())
}

fn router(app: fn() -> AnyView) -> Router {
    let options = LeptosOptions::builder().output_name("shop").build();
    let (for_shell, app) = (options.clone(), move || {
        provide_meta_context();
        app()
    });
    let shell = move || {
        view! {
            <!DOCTYPE html>
            <html>
                <head><EnvironmentScript/><HydrationScripts options=for_shell.clone()/><MetaTags/></head>
                <body>{app()}</body>
            </html>
        }
    };
    Router::new()
        .leptos_routes(&options, generate_route_list(app), shell)
        .with_state(options)
}

async fn connect(router: Router) -> Outcome<TcpStream> {
    use axum::serve::ListenerExt;
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    let address = listener.local_addr()?;
    tokio::spawn(
        axum::serve(
            listener.tap_io(|stream| _ = stream.set_nodelay(true)),
            router,
        )
        .into_future(),
    );
    Ok(TcpStream::connect(address)?)
}

fn request(connection: &mut TcpStream) -> Outcome<String> {
    connection.write_all(b"GET / HTTP/1.1\r\nhost: shop.test\r\naccept: text/html\r\n\r\n")?;
    let (mut response, mut piece) = (Vec::new(), [0; 16384]);
    while !response.ends_with(b"\r\n0\r\n\r\n") {
        let length = Some(connection.read(&mut piece)?)
            .filter(|length| *length > 0)
            .ok_or("the server hung up")?;
        response.extend_from_slice(&piece[..length]);
    }
    Ok(String::from_utf8(response)?)
}

fn visible_text(page: &str) -> String {
    let body = page
        .split("<body")
        .nth(1)
        .and_then(|rest| rest.split("</body>").next())
        .unwrap_or_default();
    body.split('<')
        .filter_map(|part| Some(part.rsplit_once('>')?.1.trim()))
        .collect()
}
