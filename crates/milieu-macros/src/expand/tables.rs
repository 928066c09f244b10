//! The statics that describe one struct, enum or tuple, and the expression for its `Type`.
//!
//! Each kind has three tables, which the core's `tables` module explains. So the type of each field
//! is a constant, from which each table takes the one function that it needs.

use std::collections::HashSet;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::TypeTuple;

use super::disassembly::{self, Constructor};
use super::fields::{self, of_check, of_default_function};
use super::types::{self, Use};
use super::{ask, option_expression};
use crate::model::{Field, Item, Options, Role, Style, Variant};

/// Items, which end in `static __DECLARATION` and `const __TYPE`.
pub fn of_item(item: &Item) -> TokenStream {
    let ident = &item.ident;
    let options = &item.options;
    let shared = shared_items(item, ident, Constructor::Named(ident));
    let variant = &item.variants[0];
    let is_untagged = options.is_untagged || item.variants.iter().any(|it| it.is_untagged);
    let choice = item.is_enum.then(|| enum_items(item));
    let described = if item.is_enum {
        quote!(__ENUM_TYPE)
    } else {
        quote!(__VARIANT_0)
    };

    let has_likely_form = !options.is_converted && (item.is_enum || variant.style == Style::Named);
    let by_serde = types::by_serde(
        ident,
        &quote!(<__milieu::Ask<#ident>>::PLAIN),
        &quote!(::core::option::Option::None),
        &described,
        has_likely_form.then_some(&described),
        &item.doc,
    );
    let ty = if options.is_converted || is_untagged || !(item.is_enum || variant.is_read_by_field())
    {
        by_serde
    } else if options.is_transparent {
        transparent(ident)
    } else {
        if_derived(ident, &described, &by_serde)
    };
    quote! {
        #shared
        #choice
        const __TYPE: __milieu::Type = #ty;
    }
}

/// The type of a tuple's parts. Serde reads a tuple, and this lets the checks inside it run.
pub fn of_tuple(tuple: &TypeTuple) -> TokenStream {
    let item = Item::of_tuple(tuple);
    let shared = shared_items(&item, tuple, Constructor::Tuple);
    quote!({ #shared const __TYPE: __milieu::Type = __VARIANT_0; __TYPE })
}

/// `described` if the type's `Deserialize` turns out to be derived, and otherwise `by_serde`.
fn if_derived(ident: &Ident, described: &TokenStream, by_serde: &TokenStream) -> TokenStream {
    let ask = ask(ident);
    let tables = ["kind", "merge", "parts"].map(|table| {
        let table = format_ident!("{table}");
        quote! {
            #table: || if #ask::has_derived_deserialize() {
                (const { #described.#table })()
            } else {
                (const { __BY_SERDE.#table })()
            }
        }
    });
    quote!({
        const __BY_SERDE: __milieu::Type = #by_serde;
        __milieu::Type { #(#tables),* }
    })
}

fn transparent(ident: &Ident) -> TokenStream {
    let ask = ask(ident);
    quote! {
        __milieu::Type {
            kind: || const {
                &__milieu::Transparent {
                    newtype: __milieu::Newtype(&__FIELDS_0),
                    plain: #ask::PLAIN,
                    parts: __VARIANT_0.parts,
                }
            },
            ..__VARIANT_0
        }
    }
}

/// The declaration, and the items of each variant.
fn shared_items(item: &Item, ty: &dyn ToTokens, constructor: Constructor<'_>) -> TokenStream {
    let Item { doc, options, .. } = item;
    let name = item.ident.to_string();
    let at = &options.at;
    let disassembly = disassembly::of(ty, &item.variants, constructor);
    let check = option_expression(options.check.as_ref().map(|it| of_check(it, ty, false)));
    let variants = item.variants.iter().enumerate();
    let variants = variants.map(|(index, variant)| variant_items(variant, index, ty, options));
    quote! {
        static __DECLARATION: __milieu::Declaration = __milieu::Declaration {
            name: __milieu::Note::new(#name),
            doc: __milieu::Note::new(#doc),
            type_id: ::core::any::TypeId::of::<#ty>,
            at: &[#(#at),*],
            kind: __TYPE.kind,
        };
        const __DISASSEMBLY: __milieu::Disassembly = #disassembly;
        const __CHECK: ::core::option::Option<__milieu::Check> = #check;
        #(#variants)*
    }
}

/// For the variant at index N: `static __FIELDS_N`, `const __PARTS_N`, and its type `const __VARIANT_N`.
fn variant_items(
    variant: &Variant,
    index: usize,
    ty: &dyn ToTokens,
    options: &Options,
) -> TokenStream {
    let fields_name = format_ident!("__FIELDS_{index}");
    let parts_name = format_ident!("__PARTS_{index}");
    let type_name = format_ident!("__VARIANT_{index}");
    let shared_name = format_ident!("__SHARED_{index}");

    let mut type_names = Vec::new();
    let mut types = Vec::new();
    let mut fields = Vec::new();
    for (position, field) in variant.fields.iter().enumerate() {
        let name = format_ident!("__FIELD_{index}_{position}");
        let is_read = variant.is_read_by_field() && field.role != Role::Skipped;
        types.push(match is_read {
            true => types::of_field(field),
            false => types::of_type(&field.ty, Use::Unread),
        });
        fields.push(fields::of_field(field, &name, variant, options));
        type_names.push(name);
    }

    let own_default = options
        .default
        .as_ref()
        .filter(|_| variant.is_read_by_field());
    let default =
        own_default.map(|it| of_default_function(&quote!(#it()), ty, &quote!(#type_name.parts)));
    let default = option_expression(default);
    let denies_unknown_fields = options.denies_unknown_fields;
    let ask = ask(ty);

    let merge =
        quote!(__milieu::StructMerge { of: &#fields_name, fields: &[#(#type_names.merge),*] });
    let content = variant
        .fields
        .iter()
        .position(|it| it.role == Role::Content);
    let mut shared_object = None;
    let (kind, merge) = if let Some(content) = content {
        let content = &type_names[content];
        let merge = quote!(__milieu::NewtypeMerge { content: #content.merge, fields: #merge });
        (quote!(const { &__milieu::Newtype(&#fields_name) }), merge)
    } else if is_regular(&variant.fields) && !denies_unknown_fields {
        (quote!(&#fields_name), merge)
    } else {
        shared_object = Some(quote! {
            static #shared_name: __milieu::SharedObject = __milieu::SharedObject::new(&#fields_name);
        });
        let merge = quote!(__milieu::SharedObjectMerge { members: &#shared_name, fields: #merge });
        (quote!(&#shared_name), merge)
    };

    quote! {
        #(const #type_names: __milieu::Type = #types;)*
        static #fields_name: __milieu::Struct = __milieu::Struct {
            declaration: &__DECLARATION,
            variant: #index,
            fields: &[#(#fields),*],
            default: #default,
            check: __CHECK,
            denies_unknown_fields: #denies_unknown_fields,
            assemble: __DISASSEMBLY.assemble,
        };
        #shared_object
        const #parts_name: __milieu::StructParts = __milieu::StructParts {
            of: &#fields_name,
            fields: &[#(#type_names.parts),*],
            disassembly: __DISASSEMBLY,
            clone: #ask::CLONE,
        };
        const #type_name: __milieu::Type = __milieu::Type {
            kind: || #kind,
            merge: || { static __MERGE: &dyn __milieu::Merge = &#merge; __MERGE },
            parts: || const { &#parts_name },
        };
    }
}

/// Whether no field is flattened, has an alias, or may be the twin of another. Names count as alike
/// here more often than they are twins, since the core's rule is not at hand.
fn is_regular(fields: &[Field]) -> bool {
    let mut names = HashSet::new();
    fields.iter().all(|field| {
        let letters = field.name.to_ascii_lowercase().replace(['_', '-'], "");
        field.role != Role::Flattened && field.aliases.is_empty() && names.insert(letters)
    })
}

/// `static __ENUM`, and its type `const __ENUM_TYPE`.
fn enum_items(item: &Item) -> TokenStream {
    let ident = &item.ident;
    let ask = ask(ident);
    let mut variants = Vec::new();
    let mut merges = Vec::new();
    let mut parts = Vec::new();
    for (index, variant) in item.variants.iter().enumerate() {
        let ty = format_ident!("__VARIANT_{index}");
        variants.push(of_variant(variant, index, &item.options));
        merges.push(option_expression(
            variant.is_read_by_field().then(|| quote!(#ty.merge)),
        ));
        parts.push(format_ident!("__PARTS_{index}"));
    }
    let has_field = item.variants.iter().any(|it| !it.fields.is_empty());
    let own_parts = option_expression(has_field.then(|| quote!(__ENUM_TYPE.parts)));
    let is_for_serde = |it: &Variant| matches!(it.style, Style::Skipped | Style::Opaque);
    let as_plain = item.variants.iter().any(is_for_serde).then(|| {
        let plain = types::plain(ident, Use::Read);
        quote!(#plain.parts)
    });
    let as_plain = option_expression(as_plain);
    quote! {
        static __ENUM: __milieu::Enum = __milieu::Enum {
            variants: &[#(#variants),*],
            plain: #ask::PLAIN,
            parts: #own_parts,
            variant_of_value: |__value| (const { __DISASSEMBLY.borrow })(__value).0,
        };
        const __ENUM_TYPE: __milieu::Type = __milieu::Type {
            kind: || &__ENUM,
            merge: || const { &__milieu::EnumMerge { of: &__ENUM, variants: &[#(#merges),*] } },
            parts: || const {
                &__milieu::EnumParts {
                    of: &__ENUM,
                    variants: &[#(#parts),*],
                    merge: __ENUM_TYPE.merge,
                    as_plain: #as_plain,
                }
            },
        };
    }
}

fn of_variant(variant: &Variant, index: usize, options: &Options) -> TokenStream {
    let Variant { names, doc, .. } = variant;
    let tagging = match (&options.tag, &options.content) {
        _ if options.is_untagged || variant.is_untagged => quote!(Untagged),
        (Some(tag), Some(content)) => quote!(Adjacent { tag: #tag, content: #content }),
        (Some(tag), None) => quote!(Internal { tag: #tag }),
        (None, _) => quote!(External),
    };
    let ty = format_ident!("__VARIANT_{index}");
    let style = match variant.style {
        Style::Named | Style::Newtype => quote!(Fields(#ty.kind)),
        Style::Unit => quote!(Unit),
        Style::Other => quote!(Other),
        Style::Skipped => quote!(Skipped),
        Style::Opaque => quote!(Opaque),
    };
    let fields = format_ident!("__FIELDS_{index}");
    quote! {
        __milieu::Variant {
            names: &[#(#names),*],
            doc: __milieu::Note::new(#doc),
            tagging: __milieu::Tagging::#tagging,
            style: __milieu::Style::#style,
            fields: &#fields,
        }
    }
}
