//! Server rendering for any framework: what a server hands out, and how a browser takes over.
//!
//! An app does not need this module; its adapter has `ServerSetup` and `hydrate`. Use it to bring
//! server rendering to another framework or another kind of server.
//!
//! Both sides render from the *server's view*: the defaults and the server's public values, with
//! the browser's sources declared but not started. That is why a page always hydrates.
//!
//! 1. On the server, a `Publisher` runs the server's sources, and gives each request the server's
//!    view and the JSON for the page's inline block.
//! 2. In the browser, [`environment_from_page`] makes an environment of that JSON, and the browser's
//!    sources load into it.
//! 3. Between [`begin_hydration`] and [`finish_hydration`], the app sees the server's view again.
//!
//! ```
//! use milieu::ssr::{self, PublicValues, Publisher};
//! use milieu::{Setup, json};
//!
//! let browser_setup = || Setup::new().source(json!({ "theme": "dark" }));
//!
//! // On the server:
//! let server_setup = Setup::new().source(json!({ "theme": "light", "password": "quince" }));
//! let mut public = PublicValues::new();
//! public.add_path("theme".parse()?);
//! let (publisher, _loader) = Publisher::start(server_setup, browser_setup(), public)?;
//! let request = publisher.request()?;
//! assert_eq!(&**request.inline_json(), r#"{"theme":"light"}"#);
//!
//! // In the browser:
//! let values = ssr::parse_inline_json(request.inline_json())?;
//! let (environment, setup) = ssr::environment_from_page(values, browser_setup());
//! let _loader = environment.load(setup)?;
//!
//! ssr::begin_hydration(&environment);
//! assert_eq!(environment.require::<String>("theme")?, "light");
//! ssr::finish_hydration(&environment);
//! assert_eq!(environment.require::<String>("theme")?, "dark");
//! # Ok::<(), milieu::Error>(())
//! ```

mod hydration;
#[cfg(not(target_family = "wasm"))]
mod server;

pub use hydration::{
    begin_hydration, environment_from_page, finish_hydration, is_on_server, is_server_view,
    nested_environment, parse_inline_json, server_view,
};
#[cfg(not(target_family = "wasm"))]
pub use server::{
    OwnValues, PublicValues, Publisher, RequestValues, ServerOptions, Visitor,
    environment_without_request,
};
