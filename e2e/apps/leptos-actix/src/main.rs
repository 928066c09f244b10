//! Serves the app that `LEPTOS_OUTPUT_NAME` names, the shop or the fixture, on Actix.

#![recursion_limit = "256"]

mod secret;

use actix_files::Files;
use actix_web::middleware::Condition;
use actix_web::{App, HttpServer, web};
use leptos::prelude::*;
use leptos::server_fn::actix::register_explicit;
use leptos_actix::{ActixRouteListing, LeptosRoutes, generate_route_list, render_app_to_stream};
use milieu_leptos::prelude::*;
use milieu_leptos::{EnvironmentLayer, Error};
use shop::{Secrets, Shop};

struct Site {
    layer: EnvironmentLayer,
    routes: Vec<ActixRouteListing>,
    shell: fn(LeptosOptions) -> AnyView,
}

async fn shop() -> Result<Site, Error> {
    tracing_subscriber::fmt().init();
    let sources = Setup::new()
        .configuration::<Secrets>()
        .source(Variables::prefixed("APP").required());
    let server = leptos_ssr::app().server_setup(sources);
    let environment = server.public_configuration::<Shop>().start().await?;
    Ok(Site {
        layer: environment.layer(),
        routes: generate_route_list(leptos_ssr::app().with_public_values(&environment)),
        shell: |options| leptos_ssr::shell(options).into_any(),
    })
}

async fn fixture() -> Result<Site, Error> {
    register_explicit::<secret::UseSecret>();
    Ok(Site {
        layer: common_fixtures::server::start().await?,
        routes: generate_route_list(leptos_ssr_fixtures::App),
        shell: |options| leptos_ssr_fixtures::shell(options).into_any(),
    })
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let options = get_configuration(None)?.leptos_options;
    let address = options.site_addr;
    let site = match &*options.output_name {
        "leptos-ssr" => shop().await?,
        _ => fixture().await?,
    };
    let has_layer = std::env::var_os("FORGET_LAYER").is_none();
    let app = move || {
        let assets = Files::new("/", &*options.site_root);
        let data = web::Data::new(options.clone());
        let (options, shell) = (options.clone(), site.shell);
        let shell = move || shell(options.clone());
        let not_found = render_app_to_stream(shell.clone(), Default::default());
        App::new()
            .app_data(data)
            .leptos_routes(site.routes.clone(), shell)
            .service(assets.default_handler(not_found))
            .wrap(Condition::new(has_layer, site.layer.clone()))
    };
    // A test stops its server with connections still open.
    let server = HttpServer::new(app).shutdown_timeout(0);
    Ok(server.bind(address)?.run().await?)
}
