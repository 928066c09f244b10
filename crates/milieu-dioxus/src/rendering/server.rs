//! The server's side of server rendering: finding and using the current request's environment.

use dioxus::document::{MetaProps, ScriptProps, document};
use dioxus::fullstack::FullstackContext;
use dioxus::prelude::*;
use milieu::Environment;
use milieu_sources::adapter::{BUILD_ID_NAME, INLINE_BLOCK_ID, ProvidedEnvironment};
use milieu_sources::{Provision, RequestEnvironment};

const NO_REQUEST: &str = "this request has no Milieu environment. \
    Add `.layer(environment.layer())` to the router that `dioxus::server::router` gives.";

/// Every value of the current request, private ones included.
///
/// Call this function in a server function, and return only data that a visitor may see. It does not
/// exist in a browser build.
///
/// # Panics
///
/// If the request has not passed the [layer](crate::ServerEnvironment::layer).
///
/// ```
/// # use milieu_dioxus::prelude::*;
/// async fn connect() -> dioxus::Result<()> {
///     let password: String = private_environment().require("dbPassword")?;
///     Ok(())
/// }
/// ```
#[track_caller]
pub fn private_environment() -> Environment {
    request().expect(NO_REQUEST).private().clone()
}

/// Whether a server is answering a request. A test's render is none.
pub(super) fn is_rendering() -> bool {
    FullstackContext::current().is_some()
}

pub(crate) fn request() -> Option<RequestEnvironment> {
    FullstackContext::current()?.extension()
}

/// The environment for a provider on a server. The outermost provider takes the request's.
pub(super) fn provide(provision: Provision) -> ProvidedEnvironment {
    if let Some(outer) = try_consume_context::<Environment>() {
        return ProvidedEnvironment::rendered(provision, Some(outer), None);
    }
    let Some(request) = request() else {
        let provided = ProvidedEnvironment::without_request(provision);
        provided.environment().log(&NO_REQUEST.into());
        return provided;
    };
    write_inline_block(&request);
    ProvidedEnvironment::rendered(provision, None, Some(request.public().clone()))
}

/// Dioxus's `Script` component would have the browser render the block too, which only reads it.
fn write_inline_block(request: &RequestEnvironment) {
    if let Some(build) = request.build() {
        let meta = MetaProps::builder().name(BUILD_ID_NAME).content(build);
        document().create_meta(meta.build());
    }
    let json = request.inline_json();
    let script = ScriptProps::builder()
        .r#type("application/json")
        .id(INLINE_BLOCK_ID)
        .children(rsx! { "{json}" });
    document().create_script(script.build());
}
