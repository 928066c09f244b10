//! The back end on Actix. `scripts/serve backend-actix` runs it.

use actix_files::Files;
use actix_web::{App, HttpServer, web};
use backend::{STREAM_PATH, site_address, site_root, start_environment};
use milieu_server::prelude::*;

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let environment = start_environment().await?;
    let page = environment.page(site_root().join("index.html"))?;
    let stream = environment.stream();
    let shutdown = stream.close_after(shutdown_signal());

    let app = move || {
        let assets = Files::new("/", site_root()).default_handler(web::to(page.clone()));
        App::new()
            .route("/config.json", web::to(environment.json()))
            .route(STREAM_PATH, web::to(stream.clone()))
            .route("/", web::to(page.clone()))
            .route("/index.html", web::to(page.clone()))
            .service(assets)
    };
    HttpServer::new(app)
        .shutdown_signal(shutdown)
        .bind(site_address())?
        .run()
        .await?;
    Ok(())
}
