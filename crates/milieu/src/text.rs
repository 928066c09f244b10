//! The string type of keys, path segments and stored values.

/// An immutable string that is cheap to clone. A short one needs no allocation.
#[cfg(not(target_family = "wasm"))]
pub(crate) type SharedStr = ecow::EcoString;

/// An immutable string that is cheap to clone. In a browser, the code that stores short strings
/// inline would cost more than it saves.
#[cfg(target_family = "wasm")]
pub(crate) type SharedStr = std::sync::Arc<str>;
