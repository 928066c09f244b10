//! The struct that has a method for each field's key, and the `keys()` function that leads to it.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Member;

use crate::model::{Field, Item, Role};

pub fn keys_struct(item: &Item) -> TokenStream {
    let ident = &item.ident;
    let visibility = &item.visibility;
    let variant = &item.variants[0];
    let mut methods = Vec::new();
    if !item.is_enum && variant.is_read_by_field() {
        let fields = variant.fields.iter().enumerate();
        methods.extend(fields.filter_map(|(index, field)| key_method(field, index)));
    }
    let mut code = quote! {
        #[doc(hidden)]
        #[derive(Debug)]
        #[allow(dead_code)]
        #visibility struct __Keys(__milieu::KeyParent);

        #[allow(dead_code)]
        impl __Keys { #(#methods)* }
    };
    if !item.options.has_no_keys_method {
        code.extend(quote! {
            #[allow(dead_code)]
            impl #ident {
                /// The key of the whole value. That of a struct has a method for each field's key.
                #visibility fn keys() -> __milieu::Key<#ident> {
                    <#ident as __milieu::Configuration>::keys()
                }
            }
        });
    }
    code
}

/// The method that returns one field's key. A field that is skipped or has no name gets none.
fn key_method(field: &Field, index: usize) -> Option<TokenStream> {
    let Member::Named(ident) = &field.member else {
        return None;
    };
    if field.role == Role::Skipped {
        return None;
    }
    let Field {
        visibility, doc, ..
    } = field;
    let key_type = field.key_type();
    Some(quote! {
        #[doc = #doc]
        #visibility fn #ident(&self) -> __milieu::Key<#key_type> {
            self.0.key(#index)
        }
    })
}
