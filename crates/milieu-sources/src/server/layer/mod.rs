//! The middleware that gives each request its environment.
//!
//! This module has its options, and [`exchange`] what it does to one request and its response. The
//! other two fit that to Tower and to Actix.

#[cfg(feature = "actix")]
mod actix;
mod exchange;
mod tower;

use std::fmt::{self, Debug};
use std::sync::Arc;

use http::request::Parts;
use milieu::Setup;

pub use self::tower::EnvironmentService;
use super::ServerEnvironment;
use super::choice::{Chooser, FromRequest};

/// The middleware that puts a [`RequestEnvironment`](super::RequestEnvironment) in each request's
/// extensions, and turns a route guard's redirect into status 302. [`ServerEnvironment::layer`]
/// makes one.
///
/// It is a Tower layer. With the feature `actix`, Actix's `wrap` takes it too.
#[derive(Clone)]
#[must_use]
pub struct EnvironmentLayer {
    server: ServerEnvironment,
    chooser: Chooser,
}

impl EnvironmentLayer {
    /// Lets a request add sources of its own, such as a user's flags from a service. Their
    /// values are private unless declared public. If a required one fails, the answer is status
    /// 503.
    ///
    /// `setup` is called for every request that passes the layer, so return `None` for assets.
    /// The answer to any other request gets `Cache-Control: private`, unless it has that header.
    /// For an [open stream](ServerEnvironment::updates), it is called again after each change of the
    /// server's values.
    ///
    /// ```
    /// # use milieu::{IntoSource, Setup, json};
    /// # use milieu_sources::request_host;
    /// # fn wire(environment: milieu_sources::ServerEnvironment) {
    /// let layer = environment.layer().per_request(|request| {
    ///     let is_moss = request_host(request)? == "moss.shop.test";
    ///     is_moss.then(|| Setup::new().source(json!({ "shopName": "Moss" }).id("tenant")))
    /// });
    /// # }
    /// ```
    pub fn per_request(
        mut self,
        setup: impl Fn(&Parts) -> Option<Setup> + Send + Sync + 'static,
    ) -> Self {
        self.server.expect_personal_requests();
        self.chooser.own_sources = Some(FromRequest::Parts(Arc::new(setup)));
        self
    }

    /// Gives each visitor a steady id for flag services, so that a gradual rollout reaches its
    /// share of anonymous visitors, and each of them on every visit.
    ///
    /// The id is a random one in the cookie `milieu.session.v1`, which lasts a year. It is set only
    /// if the server has rules, or the request has [sources of its own](Self::per_request). The browser's
    /// flag services use the same id. A flag context with its own session keeps that.
    pub fn session_cookie(mut self) -> Self {
        self.chooser.has_session_cookie = true;
        self
    }
}

impl ServerEnvironment {
    /// The middleware that gives each request its environment. Put it around the whole
    /// router, so that pages, server functions and the fallback all have one.
    pub fn layer(&self) -> EnvironmentLayer {
        EnvironmentLayer {
            server: self.clone(),
            chooser: self.chooser().clone(),
        }
    }
}

impl Debug for EnvironmentLayer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EnvironmentLayer").finish_non_exhaustive()
    }
}
