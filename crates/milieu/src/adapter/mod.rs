//! The rules that every framework's crate follows, so that they all behave alike.
//!
//! An app does not need this module. Use it to write an *adapter*: a crate like `milieu-leptos`
//! for another framework. The rest of what an adapter needs is in [`ssr`](crate::ssr) for server
//! rendering, and in `milieu_sources::adapter` for starting loads.
//!
//! | to build | use |
//! |---|---|
//! | a hook that reads at once after a change | [`observe`] |
//! | a hook that reads when its framework asks | [`TrackedRead`] |
//! | hooks for values | [`by_ref`], [`without_null`], [`whole_configuration`], [`StaticValue`] |
//! | a gate | [`GateView`], [`load_status`] |
//! | `Feature` and a route guard | [`feature_state`], [`guard_redirects`] |
//! | a shared scope | [`load_shared`] |

mod components;
mod reads;
mod static_value;

pub use components::{
    GateNotice, GateView, feature_state, guard_redirects, have_same_root, load_shared, load_status,
};
pub use reads::{
    TrackedRead, by_ref, observe, whole_configuration, without_counting, without_null,
};
pub use static_value::StaticValue;
