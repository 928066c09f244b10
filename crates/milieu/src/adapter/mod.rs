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
//! | `use_config` and `config` | [`FieldReader`], [`read_field`], [`declares`], [`WeakEnvironment`] |
//! | a gate | [`GateView`], [`load_status`] |
//! | the default error view | [`NOTICE_FOR_VISITOR`], [`NOTICE_FOR_OPERATOR`], [`list_problems`] |
//! | an inspector | [`describe_fields`], [`unknown_keys`], [`variable_name`], [`source_values`], [`problems`], [`scope_name`] |
//! | `Feature` and a route guard | [`feature_state`], [`guard_redirects`] |
//! | a plain struct, with no environment | [`load_once()`] |
//! | a shared scope | [`load_shared`] |

mod components;
mod fields;
mod inspect;
mod load_once;
mod reads;
mod static_value;

pub use components::{
    GateNotice, GateView, NOTICE_FOR_OPERATOR, NOTICE_FOR_VISITOR, feature_state, guard_redirects,
    have_same_root, list_problems, load_shared, load_status,
};
pub use fields::{FieldReader, declares, read_field};
pub use inspect::{
    SourceValues, describe_fields, problems, scope_name, source_values, unknown_keys, variable_name,
};
pub use load_once::load_once;
pub use reads::{
    TrackedRead, by_ref, observe, whole_configuration, without_counting, without_null,
};
pub use static_value::StaticValue;

pub use crate::environment::WeakEnvironment;
pub use crate::typed::survey::{FieldDescription, UnknownKey};
