//! The two structs that have a method for each field, behind `keys()` and `fields()`.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{Ident, Member};

use super::ask;
use super::types::{self, Use};
use crate::model::{Field, Item, Role};

pub fn accessors(item: &Item) -> TokenStream {
    let ident = &item.ident;
    let visibility = &item.visibility;
    let variant = &item.variants[0];
    let mut key_methods = Vec::new();
    let mut field_methods = Vec::new();
    if !item.is_enum && variant.is_read_by_field() {
        for (index, field) in variant.fields.iter().enumerate() {
            if let Member::Named(name) = &field.member
                && field.role != Role::Skipped
            {
                key_methods.push(key_method(name, field, index));
                field_methods.push(field_method(name, field, index));
            }
        }
    }
    let mut code = quote! {
        #[doc(hidden)]
        #[derive(Debug)]
        #[allow(dead_code)]
        #visibility struct __Keys(__milieu::KeyParent);

        #[allow(dead_code)]
        impl __Keys { #(#key_methods)* }

        #[doc(hidden)]
        #[derive(Debug)]
        #[allow(dead_code)]
        #visibility struct __Fields<__P>(__milieu::KeyParent, ::core::marker::PhantomData<__P>);

        #[allow(dead_code)]
        impl<__P> __Fields<__P> { #(#field_methods)* }
    };
    if !item.options.has_no_keys_method {
        code.extend(quote! {
            #[allow(dead_code)]
            impl #ident {
                /// The key of the whole value. That of a struct has a method for each field's key.
                /// Prefer `fields()`.
                #visibility fn keys() -> __milieu::Key<#ident> {
                    __milieu::key_of_whole()
                }
            }
        });
    }
    code
}

fn key_method(name: &Ident, field: &Field, index: usize) -> TokenStream {
    let Field {
        visibility, doc, ..
    } = field;
    let key_type = field.key_type();
    let parts = parts_of_key(field, index);
    quote! {
        #[doc = #doc]
        #visibility fn #name(&self) -> __milieu::Key<#key_type> {
            self.0.key(#index, const { #parts })
        }
    }
}

fn field_method(name: &Ident, field: &Field, index: usize) -> TokenStream {
    let Field {
        visibility, doc, ..
    } = field;
    let key_type = field.key_type();
    let parts = parts_of_key(field, index);
    // A field that is no `Option` is there whenever its struct is.
    let presence = match field.type_inside_option() {
        Some(_) => quote!(__milieu::Optional),
        None => quote!(__P),
    };
    quote! {
        #[doc = #doc]
        #visibility fn #name(&self) -> __milieu::PublicField<#key_type, #presence> {
            self.0.field(#index, const { #parts })
        }
    }
}

/// The table with which a value is written through the key. That of an `Option` takes the value inside.
fn parts_of_key(field: &Field, index: usize) -> TokenStream {
    let ty = match field.type_inside_option() {
        Some(inner) => types::of_type(inner, Use::Read),
        None => format_ident!("__FIELD_0_{index}").into_token_stream(),
    };
    let ask = ask(field.key_type());
    quote!(__milieu::parts_to_write(#ask::SERIALIZE, (#ty).parts))
}
