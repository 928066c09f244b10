//! Generating the code for a type that derives `Configuration`. The derive calls [`expand`].
//!
//! The generated code only describes the type. The `milieu` crate works out reading, defaults,
//! validation and the JSON Schema from that description. In the generated code, `__milieu` is the
//! facade's `__private` module, and every other name starts with `__` so as to hide none of the app's.

mod assembly;
mod description;
mod keys;
mod types;

use proc_macro2::TokenStream;
use quote::quote;
use syn::Path;

use crate::model::Item;
use crate::type_names::replace_self;

/// All code for one type. `facade` is the crate to refer to, unless the type names another.
pub fn expand(item: &Item, facade: &Path) -> TokenStream {
    let crate_path = item.options.crate_path.as_ref().unwrap_or(facade);
    let ident = &item.ident;
    let accessors = keys::accessors(item);
    let description = description::of_item(item);
    // The anonymous constant keeps the imports and the helper structs out of the app's namespace.
    let code = quote! {
        #[allow(deprecated, non_snake_case, unreachable_code, unused_imports, unused_qualifications)]
        #[allow(clippy::all, clippy::pedantic)]
        const _: () = {
            use #crate_path::__private as __milieu;
            use __milieu::{HasClone as _, HasDrop as _, HasPartialEq as _, HasSerialize as _};
            use __milieu::{IsBoxedSection as _, IsHolder as _, IsList as _, IsMap as _};
            use __milieu::{IsOtherwise as _, IsSection as _, LacksTrait as _};

            #accessors

            static __DESCRIPTION: __milieu::Derived = #description;

            #[automatically_derived]
            impl __milieu::Configuration for #ident {
                type Keys = __Keys;

                fn keys_below(__parent: __milieu::KeyParent) -> __Keys {
                    __Keys(__parent)
                }

                type Fields<__P: __milieu::Presence> = __Fields<__P>;

                fn fields_below<__P: __milieu::Presence>(__parent: __milieu::KeyParent) -> __Fields<__P> {
                    __Fields(__parent, ::core::marker::PhantomData)
                }

                fn description() -> &'static __milieu::Derived {
                    &__DESCRIPTION
                }
            }
        };
    };
    replace_self(code, ident)
}

/// The expression `Some(value)` or `None`.
fn option_expression(value: Option<TokenStream>) -> TokenStream {
    match value {
        Some(value) => quote!(::core::option::Option::Some(#value)),
        None => quote!(::core::option::Option::None),
    }
}

/// An expression whose methods tell which traits `ty` has. The core's `ask` module explains how.
fn ask_about(ty: &dyn quote::ToTokens) -> TokenStream {
    quote!((&__milieu::ask::<#ty>()))
}
