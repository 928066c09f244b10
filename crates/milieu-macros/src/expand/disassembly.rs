//! The expression for the core's `Disassembly`, which takes a value apart and puts it together.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::ask;
use crate::model::Variant;

/// How a value is written in an expression or a pattern.
#[derive(Clone, Copy)]
pub enum Constructor<'a> {
    /// With the name of its struct or enum.
    Named(&'a Ident),
    Tuple,
}

impl Constructor<'_> {
    /// A value of `variant` with these fields.
    fn with_fields(self, variant: &Variant, values: &[TokenStream]) -> TokenStream {
        let Self::Named(ident) = self else {
            return quote!((#(#values,)*));
        };
        // Braces also do for a tuple or unit variant: `Variant { 0: value }`.
        let members = variant.fields.iter().map(|field| &field.member);
        let variant_ident = variant.ident.iter();
        quote!(#ident #(::#variant_ident)* { #(#members: #values),* })
    }
}

pub fn of(ty: &dyn ToTokens, variants: &[Variant], constructor: Constructor<'_>) -> TokenStream {
    let mut borrowing_arms = Vec::new();
    let mut moving_arms = Vec::new();
    let mut assembling_arms = Vec::new();
    for (index, variant) in variants.iter().enumerate() {
        let count = variant.fields.len();
        let names: Vec<TokenStream> = (0..count)
            .map(|field| format_ident!("__field{field}").into_token_stream())
            .collect();
        let pattern = constructor.with_fields(variant, &names);
        borrowing_arms.push(quote! {
            #pattern => (#index, ::std::vec![#(#names as &dyn ::core::any::Any),*])
        });
        moving_arms.push(quote!(#pattern => ::std::vec![#(__milieu::boxed(#names)),*]));

        let parts = vec![quote!(__milieu::next_part(__parts)); count];
        let value = constructor.with_fields(variant, &parts);
        if index + 1 == variants.len() {
            assembling_arms.push(quote!(_ => #value));
        } else {
            assembling_arms.push(quote!(#index => #value));
        }
    }

    let ask = ask(ty);
    quote! {
        __milieu::Disassembly {
            borrow: |__value| match __milieu::borrow::<#ty>(__value) { #(#borrowing_arms,)* },
            into_parts: |__value| {
                if #ask::HAS_DROP {
                    return ::core::result::Result::Err(__value);
                }
                #ask::end_if_has_drop();
                ::core::result::Result::Ok(match __milieu::unbox::<#ty>(__value) { #(#moving_arms,)* })
            },
            assemble: |__variant, __parts| {
                let __parts = &mut ::core::iter::IntoIterator::into_iter(__parts);
                __milieu::boxed::<#ty>(match __variant { #(#assembling_arms,)* })
            },
        }
    }
}
