//! The differences between the three kinds of build: browser-only, hydrating and server.
//!
//! The rest of the crate calls the same functions in every build. This module chooses their
//! implementations:
//!
//! | build | `provide` | the functions about a request |
//! |---|---|---|
//! | browser-only | `browser`: starts the load | `browser`: there is no request |
//! | hydrating | `hydration`: takes the page's load | `browser`: there is no request |
//! | server | `server`: takes the request's environment | `server`: use the request |

#[cfg(not(all(feature = "ssr", not(target_family = "wasm"))))]
mod browser;
#[cfg(feature = "hydrate")]
pub(crate) mod hydration;
#[cfg(all(feature = "ssr", not(target_family = "wasm")))]
pub(crate) mod server;

#[cfg(not(any(feature = "hydrate", all(feature = "ssr", not(target_family = "wasm")))))]
pub(crate) use browser::provide;
#[cfg(all(
    feature = "router",
    not(all(feature = "ssr", not(target_family = "wasm")))
))]
pub(crate) use browser::{base_for_redirect, set_redirect};
#[cfg(not(all(feature = "ssr", not(target_family = "wasm"))))]
pub(crate) use browser::{build, environment_in_context, inline_json, public_environment};
#[cfg(all(
    feature = "hydrate",
    not(all(feature = "ssr", not(target_family = "wasm")))
))]
pub(crate) use hydration::provide;
#[cfg(all(feature = "ssr", not(target_family = "wasm")))]
pub(crate) use server::{
    base_for_redirect, build, environment_in_context, inline_json, provide, public_environment,
    set_redirect,
};
