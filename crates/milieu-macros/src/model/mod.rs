//! The derive's view of a type: its variants and fields, and their `#[milieu(…)]` and `#[serde(…)]`
//! options.
//!
//! The derive calls [`Item::parse`] and hands the result to `expand`. Every compile error that the
//! derive itself reports arises during this parse.

mod default;
mod field;
mod variant;

use syn::meta::ParseNestedMeta;
use syn::{
    Data, DeriveInput, Error, Expr, ExprPath, Ident, LitStr, Path, Result, TypeTuple, Visibility,
    parse_quote,
};

pub use default::FieldDefault;
pub use field::{Field, Role};
pub use variant::{Style, Variant};

use crate::attributes::{
    doc_comment, for_each_option, parse_check, parse_default, parse_dotted_path, parse_text,
    parse_texts_for_deserializing, skip_option,
};

/// A struct or enum that derives `Configuration`.
pub struct Item {
    pub ident: Ident,
    pub visibility: Visibility,
    pub doc: String,
    pub is_enum: bool,
    /// A struct has one.
    pub variants: Vec<Variant>,
    pub options: Options,
}

/// The options on the struct or enum itself.
#[derive(Default)]
pub struct Options {
    /// The segments of `#[milieu(at = "…")]`. Empty for a type at the root.
    pub at: Vec<String>,
    /// The function of `#[milieu(check = …)]`.
    pub check: Option<Expr>,
    /// The path of `#[milieu(crate = …)]`.
    pub crate_path: Option<Path>,
    pub has_no_keys_method: bool,
    /// The function behind `#[serde(default)]`, which gives a whole struct.
    pub default: Option<ExprPath>,
    pub denies_unknown_fields: bool,
    pub tag: Option<String>,
    pub content: Option<String>,
    pub is_untagged: bool,
    pub is_transparent: bool,
    /// Whether serde reads another type and converts it, so that the fields are not what is read.
    pub is_converted: bool,
    /// The rule of `#[serde(rename_all = "…")]`.
    rename_rule: Option<LitStr>,
    /// The rule of an enum's `#[serde(rename_all_fields = "…")]`.
    field_rename_rule: Option<LitStr>,
}

impl Item {
    pub fn parse(input: &DeriveInput) -> Result<Self> {
        if !input.generics.params.is_empty() {
            let message = "a `Configuration` cannot be generic";
            return Err(Error::new_spanned(&input.generics, message));
        }
        let mut options = Options::default();
        for_each_option(&input.attrs, "milieu", |name, option| {
            options.apply_milieu_option(name, option)
        })?;
        for_each_option(&input.attrs, "serde", |name, option| {
            options.apply_serde_option(name, option)
        })?;

        let variants = match &input.data {
            Data::Struct(data) => vec![Variant::of_struct(&data.fields, &options)?],
            Data::Enum(data) if !data.variants.is_empty() => {
                let variants = data.variants.iter();
                variants
                    .map(|it| Variant::parse(it, &options))
                    .collect::<Result<_>>()?
            }
            _ => {
                let message = "`Configuration` needs a struct, or an enum with a variant";
                return Err(Error::new_spanned(&input.ident, message));
            }
        };
        refuse_unseen_defaults(&variants, &options)?;
        Ok(Self {
            ident: input.ident.clone(),
            visibility: input.vis.clone(),
            doc: doc_comment(&input.attrs),
            is_enum: matches!(input.data, Data::Enum(_)),
            variants,
            options,
        })
    }

    /// A tuple, which is described like a tuple struct.
    pub fn of_tuple(tuple: &TypeTuple) -> Self {
        Self {
            ident: parse_quote!(tuple),
            visibility: Visibility::Inherited,
            doc: String::new(),
            is_enum: false,
            variants: vec![Variant::of_tuple(tuple)],
            options: Options::default(),
        }
    }
}

/// Serde does not see `#[milieu(default)]`, so that must not be on a field that only serde reads.
fn refuse_unseen_defaults(variants: &[Variant], options: &Options) -> Result<()> {
    let is_untagged = options.is_untagged || variants.iter().any(|it| it.is_untagged);
    for variant in variants {
        if variant.is_read_by_field() && !is_untagged {
            continue;
        }
        if let Some(field) = variant.fields.iter().find(|it| it.own_default.is_some()) {
            let message = "serde reads this field, and does not see `#[milieu(default)]`; write \
                           `#[serde(default = \"function\")]`";
            return Err(Error::new_spanned(&field.ty, message));
        }
    }
    Ok(())
}

impl Options {
    fn apply_milieu_option(&mut self, name: &str, option: &ParseNestedMeta<'_>) -> Result<()> {
        match name {
            "at" => self.at = parse_dotted_path(option)?,
            "check" => self.check = Some(parse_check(option)?),
            "crate" => self.crate_path = Some(option.value()?.parse()?),
            "no_keys_method" => self.has_no_keys_method = true,
            _ => {
                return Err(option.error(
                    "a struct or enum takes `at = \"path\"`, `check = function`, `crate = path` \
                     and `no_keys_method`",
                ));
            }
        }
        Ok(())
    }

    fn apply_serde_option(&mut self, name: &str, option: &ParseNestedMeta<'_>) -> Result<()> {
        match name {
            "rename_all" => {
                if let Some(rule) = parse_texts_for_deserializing(option)?.pop() {
                    self.rename_rule = Some(rule);
                }
            }
            "rename_all_fields" => {
                if let Some(rule) = parse_texts_for_deserializing(option)?.pop() {
                    self.field_rename_rule = Some(rule);
                }
            }
            "default" => {
                let of_type = parse_quote!(::core::default::Default::default);
                self.default = Some(parse_default(option)?.unwrap_or(of_type));
            }
            "deny_unknown_fields" => self.denies_unknown_fields = true,
            "tag" => self.tag = Some(parse_text(option)?),
            "content" => self.content = Some(parse_text(option)?),
            "untagged" => self.is_untagged = true,
            "transparent" => self.is_transparent = true,
            "from" | "try_from" | "remote" | "field_identifier" | "variant_identifier" => {
                self.is_converted = true;
                skip_option(option)?;
            }
            _ => skip_option(option)?,
        }
        Ok(())
    }
}
