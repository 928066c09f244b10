//! The derive behind Milieu's typed configuration. Use it through `milieu` or an adapter.

mod expand;
mod model;
mod rename;

use proc_macro::TokenStream;
use syn::{DeriveInput, parse_macro_input, parse_quote};

/// One derive for each crate that offers it, since the code it writes must name that crate.
macro_rules! derives {
    ($($derive:ident $function:ident $facade:ident),+) => {$(
        /// Derives typed keys, defaults, validation and a JSON Schema from a struct that also derives `Deserialize`.
        ///
        /// Serde's `rename`, `rename_all`, `default`, `flatten`, `skip`, `with`, `deserialize_with` and
        /// `deny_unknown_fields` are honoured. A field whose type derives this too is a nested configuration.
        ///
        /// | attribute | on | effect |
        /// |---|---|---|
        /// | `#[milieu(check = function)]` | a field or the struct | refuses the value if `function(&value)` returns an `Err`, which must implement `Display` |
        /// | `#[milieu(at = "dotted.path")]` | the struct | where the struct lies, if not at the root |
        /// | `#[milieu(crate = path)]` | the struct | the name of Milieu's crate, if the app has renamed it |
        #[proc_macro_derive($derive, attributes(milieu, serde))]
        pub fn $function(input: TokenStream) -> TokenStream {
            let input = parse_macro_input!(input as DeriveInput);
            match model::Struct::parse(&input) {
                Ok(model) => expand::expand(&model, &parse_quote!(::$facade)),
                Err(error) => error.into_compile_error(),
            }
            .into()
        }
    )+};
}

derives!(Configuration for_core milieu, LeptosConfiguration for_leptos milieu_leptos, YewConfiguration for_yew milieu_yew);
