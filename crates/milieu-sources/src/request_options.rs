//! The constructors and options that every built-in source on the network has.

/// Gives a source the constructors and options of its [`Endpoint`](crate::client::Endpoint), and a
/// `Debug` that shows neither the URL's query nor the headers, which may hold tokens.
///
/// The source has the field `endpoint` and the function `from_endpoint`. The literal says what the
/// source takes from its URL, for the docs of `new`.
macro_rules! request_options {
    ($source:ident, $what_it_takes:literal) => {
        impl $source {
            #[doc = concat!("Takes ", $what_it_takes, ".")]
            pub fn new(url: impl Into<String>) -> Self {
                Self::from_endpoint($crate::client::Endpoint::new(url))
            }

            /// Takes the URL that the environment holds at `path`, once the required sources
            /// declared before this one are done. If it is unset or empty then, this source is
            /// skipped.
            pub fn url_from(path: impl milieu::AsPath) -> Self {
                Self::from_endpoint($crate::client::Endpoint::url_from(path))
            }

            /// Adds a request header. An invalid name or value fails the source; the value is never
            /// printed.
            pub fn header(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
                self.endpoint = self.endpoint.header(name, value);
                self
            }

            /// Adds a request header whose value is read as [`Self::url_from`] reads a URL.
            pub fn header_from(
                mut self,
                name: impl Into<String>,
                path: impl milieu::AsPath,
            ) -> Self {
                self.endpoint = self.endpoint.header_from(name, path);
                self
            }

            /// Adds a request header while the environment has a text at `path`, such as a token after
            /// signing in. The source is started afresh when that text comes, changes or goes.
            pub fn optional_header_from(
                mut self,
                name: impl Into<String>,
                path: impl milieu::AsPath,
            ) -> Self {
                self.endpoint = self.endpoint.optional_header_from(name, path);
                self
            }

            /// Whether a browser sends cookies. By default they go to the page's own origin only.
            pub fn credentials(mut self, credentials: $crate::client::Credentials) -> Self {
                self.endpoint = self.endpoint.credentials(credentials);
                self
            }
        }

        impl std::fmt::Debug for $source {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_tuple(stringify!($source))
                    .field(&self.endpoint.name())
                    .finish()
            }
        }
    };
}

pub(crate) use request_options;
