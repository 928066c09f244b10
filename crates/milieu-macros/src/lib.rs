//! The derive behind Milieu's typed configuration. Use it through `milieu` or an adapter.
//!
//! The `model` module reads the type and its attributes, and `expand` generates the code.

mod attributes;
mod expand;
mod model;
mod rename;
mod type_names;

use proc_macro::TokenStream;
use syn::{DeriveInput, Path, parse_macro_input, parse_quote};

/// Defines the derive for one crate that re-exports it, the *facade*.
///
/// Each facade needs a derive of its own, because the generated code must name a crate that the
/// app depends on directly.
macro_rules! define_derive {
    (name: $name:ident, function: $function:ident, facade: $facade:ident) => {
        /// Derives typed fields and keys, defaults, validation and a JSON Schema from a struct or enum that
        /// also derives `Deserialize`.
        ///
        /// Serde's attributes are honoured. A field whose type derives this too is a nested
        /// configuration, also inside an `Option`, a pointer, a list or a map.
        ///
        /// Milieu adds these attributes:
        ///
        /// - `#[milieu(default = 12)]`, on a field, gives its default. A literal, or a list of
        ///   literals, is read as a source's value would be, so `"30s"` does for a duration that is
        ///   written that way. Any other expression is a Rust value of the field's type. Serde
        ///   itself does not see this default.
        /// - `#[milieu(check = function)]`, on a field or the type, refuses the value if
        ///   `function(&value)` returns an `Err`. The error must implement `Display`.
        /// - `#[milieu(at = "dotted.path")]`, on the type, says where it lies if not at the root.
        /// - `#[milieu(crate = path)]`, on the type, gives the name of Milieu's crate if the app
        ///   has renamed it.
        /// - `#[milieu(no_keys_method)]`, on the type, leaves the name `keys` to a method of its
        ///   own. The keys are then `<Type as Configuration>::keys()`.
        #[proc_macro_derive($name, attributes(milieu, serde))]
        pub fn $function(input: TokenStream) -> TokenStream {
            derive(input, &parse_quote!(::$facade))
        }
    };
}

define_derive!(name: Configuration, function: for_core, facade: milieu);
define_derive!(name: DioxusConfiguration, function: for_dioxus, facade: milieu_dioxus);
define_derive!(name: LeptosConfiguration, function: for_leptos, facade: milieu_leptos);
define_derive!(name: ServerConfiguration, function: for_server, facade: milieu_server);
define_derive!(name: YewConfiguration, function: for_yew, facade: milieu_yew);

fn derive(input: TokenStream, facade: &Path) -> TokenStream {
    let input = parse_macro_input!(input as DeriveInput);
    let output = match model::Item::parse(&input) {
        Ok(model) => expand::expand(&model, facade),
        Err(error) => error.into_compile_error(),
    };
    output.into()
}
