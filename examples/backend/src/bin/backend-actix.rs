//! The back end on Actix. `scripts/serve backend-actix` runs it.

use actix_files::{Files, PathBufWrap};
use actix_web::guard::{GuardContext, fn_guard};
use actix_web::{App, HttpResponse, HttpServer, web};
use backend::{STREAM_PATH, base_path, page, site_address, site_root, start_or_check};
use milieu_server::prelude::*;

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let Some(environment) = start_or_check().await? else {
        return Ok(());
    };
    let page = page(&environment)?;
    let stream = environment.stream();
    let shutdown = stream.close_after(shutdown_signal());

    let app = move || {
        // The assets stay outside the layer, so that a shared cache may keep them.
        let layer = || environment.layer();
        let routes = web::scope(&base_path())
            .route("/config.json", web::to(environment.json()).wrap(layer()))
            .route(STREAM_PATH, web::to(stream.clone()).wrap(layer()))
            .route("/index.html", web::to(page.clone()).wrap(layer()))
            .route("/health", web::get().to(health))
            .service(Files::new("/", site_root()).guard(fn_guard(is_asset)))
            .default_service(web::to(page.clone()).wrap(layer()));
        App::new()
            .app_data(web::Data::new(environment.clone()))
            .service(routes)
    };
    HttpServer::new(app)
        .shutdown_signal(shutdown)
        .bind(site_address())?
        .run()
        .await?;
    Ok(())
}

/// The reason is in the log, and is not for visitors.
async fn health(environment: web::Data<ServerEnvironment>) -> HttpResponse {
    match environment.health() {
        Ok(()) => HttpResponse::Ok().finish(),
        Err(_) => HttpResponse::ServiceUnavailable().finish(),
    }
}

/// `Files` would answer a folder's name, or a route such as `/tags/.net`, with an error of its own.
fn is_asset(request: &GuardContext<'_>) -> bool {
    let path = request.head().uri.path().strip_prefix(&base_path());
    let path = PathBufWrap::parse_path(path.unwrap_or_default(), false);
    path.is_ok_and(|path| site_root().join(path).is_file())
}
