//! Generating the code for a type that derives `Configuration`. The derive calls [`expand`].
//!
//! The generated code only picks a kind for the type and for each field. The `milieu` crate has the
//! rules of each kind. In the generated code, `__milieu` is the
//! facade's `__private` module, and every other name starts with `__` so as to hide none of the app's.

mod disassembly;
mod fields;
mod keys;
mod serialize_with;
mod tables;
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
    let tables = tables::of_item(item);
    // The anonymous constant keeps the imports and the helper structs out of the app's namespace.
    let code = quote! {
        #[allow(dead_code, deprecated, non_snake_case, unreachable_code, unused_imports, unused_parens, unused_qualifications)]
        #[allow(clippy::all, clippy::pedantic)]
        const _: () = {
            use #crate_path::__private as __milieu;
            use __milieu::Otherwise as _;

            #accessors

            #tables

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

                fn declaration() -> &'static __milieu::Declaration {
                    &__DECLARATION
                }

                const __TYPE: __milieu::Type = __TYPE;

                const __PARTS_TO_WRITE: ::core::option::Option<__milieu::PartsFn> =
                    __milieu::parts_to_write(<__milieu::Ask<#ident>>::SERIALIZE, __TYPE.parts);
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

/// A type whose constants tell which traits `ty` has. The core's `ask` module explains how.
fn ask(ty: &dyn quote::ToTokens) -> TokenStream {
    quote!(<__milieu::Ask<#ty>>)
}
