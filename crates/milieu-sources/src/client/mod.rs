//! The HTTP client that the built-in sources use, for sources of your own.
//!
//! It runs on `fetch` in a browser and on `reqwest` on a server, so one source serves both. Its
//! errors name the URL without its secrets, and a request is cancelled when it is dropped.
//!
//! | to | use |
//! |---|---|
//! | take a URL and headers from the app or the environment | [`Endpoint`] |
//! | fetch a document | [`Request`], [`Response`] |
//! | listen to server-sent events | [`EventStream`] |
//! | spare a hidden or offline tab | [`pause`], [`until_visible`], [`unless_offline`] |
//! | close a connection while the page is left | [`until_left`], [`until_back`] |
//! | try again as soon as the network is back | [`cut_short_when_online`] |
//! | speak to a flag service | [`session_id`], [`Response::retry_after`], [`format_rfc3339`] |
//!
//! A small [flag service](milieu::FlagService), which asks for one user's flags every minute:
//!
//! ```
//! use std::sync::Arc;
//! use std::time::Duration;
//!
//! use milieu::{Error, Feed, FlagService, IntoSource, Setup, Source, SourceInfo};
//! use milieu_sources::client::{self, Endpoint};
//!
//! #[derive(Clone)]
//! struct Switchboard {
//!     endpoint: Endpoint,
//! }
//!
//! impl FlagService for Switchboard {}
//!
//! impl Source for Switchboard {
//!     async fn load(&self, feed: Feed) -> Result<(), Error> {
//!         let context = feed.flag_context()?;
//!         let visitor = match context.user_id() {
//!             Some(user) => user.to_owned(),
//!             None => client::session_id(&context),
//!         };
//!         let request = self.endpoint.request(&feed).await?.query("visitor", &visitor);
//!         loop {
//!             let flags = feed.timed(request.fetch_document(feed.size_limit())).await?;
//!             feed.snapshot(flags)?;
//!             client::pause(&feed, Duration::from_secs(60)).await;
//!         }
//!     }
//!
//!     fn info(&self) -> SourceInfo {
//!         self.endpoint.info().flag_service(Arc::new(self.clone()))
//!     }
//! }
//!
//! let endpoint = Endpoint::url_from("flagsUrl").header_from("authorization", "flagsToken");
//! let setup = Setup::new().source(Switchboard { endpoint }.at("flags"));
//! ```

mod dates;
mod endpoint;
mod event_parser;
mod event_stream;
mod request;
mod response;
mod session;
mod waits;

pub use dates::format_rfc3339;
pub use endpoint::Endpoint;
pub use event_parser::Event;
pub use event_stream::EventStream;
pub use request::Request;
pub use response::Response;
pub use session::session_id;
#[cfg(all(feature = "server", not(target_family = "wasm")))]
pub(crate) use session::{SESSION_KEY, random_id, session_in_cookies};
pub use waits::{
    cut_short_when_online, is_online, is_visible, pause, unless_offline, until_back, until_left,
    until_online, until_visibility_changes, until_visible,
};

pub use crate::platform::Credentials;
