//! Outside a browser, `config` reads a request's values, a test's, or those that all requests share.
//!
//! A framework's own context is not asked. Leptos leaves a request's context behind on its thread,
//! where a task of another request would find it.

use std::any::Any;
use std::cell::RefCell;
use std::sync::{Arc, Mutex, Weak};

use milieu::Environment;

use super::{Declares, NOT_DECLARED};
use crate::sync::lock;

const REQUEST_UNKNOWN: &str = "requests have values of their own, and this code runs outside the \
    task of any request. Read the value with `use_config` in a component, and pass it on";
const SEVERAL_SERVERS: &str = "several servers run in this process, and this code runs outside the \
    task of any request. Read the value from one server's environment";

/// The part of a server that `config` needs.
pub(crate) trait Server: Any + Send + Sync {
    /// The public values that a request without sources of its own would get now.
    fn public_values(&self) -> Option<Environment>;

    /// Whether requests may have other values: by tenants, rules or sources of their own.
    fn has_personal_requests(&self) -> bool;
}

static SERVERS: Mutex<Vec<Weak<dyn Server>>> = Mutex::new(Vec::new());

thread_local! {
    /// The public values of the request whose future this thread is polling.
    static REQUEST: RefCell<Option<Environment>> = const { RefCell::new(None) };
}

/// Outside a browser an environment may be one request's, so it is not offered to other code.
pub(crate) fn add(_environment: &Environment) {}

pub(crate) fn remove(_environment: &Environment) {}

#[cfg(feature = "server")]
pub(crate) fn add_server(server: Weak<dyn Server>) {
    let mut servers = lock(&SERVERS);
    servers.retain(|other| other.strong_count() > 0);
    servers.push(server);
}

/// The servers that are running in this process.
pub(crate) fn servers() -> Vec<Arc<dyn Server>> {
    lock(&SERVERS).iter().filter_map(Weak::upgrade).collect()
}

/// Runs `future` with `config` reading these public values, and no other future.
#[cfg(feature = "server")]
pub(crate) async fn as_request<F: Future>(public: &Environment, future: F) -> F::Output {
    /// Puts the earlier value back, also after a panic.
    struct Restore(Option<Environment>);

    impl Drop for Restore {
        fn drop(&mut self) {
            REQUEST.set(self.0.take());
        }
    }

    let mut future = std::pin::pin!(future);
    std::future::poll_fn(|context| {
        let _restore = Restore(REQUEST.replace(Some(public.clone())));
        future.as_mut().poll(context)
    })
    .await
}

pub(super) fn find(
    declares: Declares<'_>,
    of_test: Option<Environment>,
) -> Result<Environment, &'static str> {
    if let Some(request) = REQUEST.with_borrow(Option::clone) {
        return if declares(&request) {
            Ok(request)
        } else {
            Err(NOT_DECLARED)
        };
    }
    if let Some(environment) = of_test {
        return Ok(environment);
    }

    let mut found = Vec::new();
    for server in servers() {
        if let Some(public) = server.public_values()
            && declares(&public)
        {
            found.push((public, server.has_personal_requests()));
        }
    }
    match &found[..] {
        [] => Err(NOT_DECLARED),
        [(public, false)] => Ok(public.clone()),
        [(_, true)] => Err(REQUEST_UNKNOWN),
        _ => Err(SEVERAL_SERVERS),
    }
}
