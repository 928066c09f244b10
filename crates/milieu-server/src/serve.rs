//! The way from a [`ServerEnvironment`] to the three things that it serves.

use std::path::PathBuf;

use milieu::Error;
use milieu_sources::ServerEnvironment;
use milieu_sources::html::Template;

use crate::json::ServeJson;
use crate::page::ServePage;
use crate::stream::ServeStream;

/// What a [`ServerEnvironment`] can serve. Only that type implements this.
///
/// Each result is a service for Axum's `route_service`, and a handler for Actix's `web::to`. Behind
/// the environment's [layer](ServerEnvironment::layer), it also has a request's own values.
pub trait ServeExt: sealed::Sealed {
    /// The built `index.html` at `path`, with the present public values in it. A new build of the
    /// file is taken up. It fails if the file is missing or cannot take the values.
    fn page(&self, path: impl Into<PathBuf>) -> Result<ServePage, Error>;

    /// [`page`](ServeExt::page) for HTML that is in the binary, as from `include_str!`.
    fn embedded_page(&self, html: impl AsRef<[u8]>) -> Result<ServePage, Error>;

    /// The public values as JSON.
    fn json(&self) -> ServeJson;

    /// The public values, and each change to them, as server-sent events.
    fn stream(&self) -> ServeStream;
}

impl ServeExt for ServerEnvironment {
    fn page(&self, path: impl Into<PathBuf>) -> Result<ServePage, Error> {
        ServePage::of_file(self.clone(), path.into())
    }

    fn embedded_page(&self, html: impl AsRef<[u8]>) -> Result<ServePage, Error> {
        let template = Template::new("the embedded page", html.as_ref().to_vec());
        ServePage::of_template(self.clone(), template)
    }

    fn json(&self) -> ServeJson {
        ServeJson::new(self.clone())
    }

    fn stream(&self) -> ServeStream {
        ServeStream::new(self.clone())
    }
}

mod sealed {
    pub trait Sealed {}

    impl Sealed for milieu_sources::ServerEnvironment {}
}
