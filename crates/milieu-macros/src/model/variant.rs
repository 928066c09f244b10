//! One variant of an enum. A struct counts as a single variant with no name.

use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::{Error, Fields, Ident, LitStr, Result};

use super::{Field, Options, Role};
use crate::attributes::{
    doc_comment, for_each_option, parse_text, parse_texts_for_deserializing, skip_option,
};
use crate::rename;

pub struct Variant {
    /// `None` for a struct.
    pub ident: Option<Ident>,
    /// The name that serde reads, and then its aliases.
    pub names: Vec<String>,
    is_renamed: bool,
    pub doc: String,
    pub style: Style,
    /// Whether the variant itself has `#[serde(untagged)]`.
    pub is_untagged: bool,
    pub fields: Vec<Field>,
    /// The rule of the variant's own `#[serde(rename_all = "…")]`.
    rename_rule: Option<LitStr>,
}

/// How the variant is read. The core's `Style` explains each, and has one for the first two.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Named,
    Newtype,
    Unit,
    Other,
    Skipped,
    Opaque,
}

impl Variant {
    pub fn of_struct(fields: &Fields, options: &Options) -> Result<Self> {
        let mut variant = Self::without_fields(fields);
        variant.parse_fields(fields, options.rename_rule.as_ref(), options)?;
        Ok(variant)
    }

    pub fn parse(input: &syn::Variant, options: &Options) -> Result<Self> {
        let mut name = input.ident.unraw().to_string();
        if let Some(rule) = &options.rename_rule {
            name = rename::variant(&rule.value(), &name)
                .ok_or_else(|| Error::new_spanned(rule, "serde has no such rule"))?;
        }
        let mut variant = Self::without_fields(&input.fields);
        variant.ident = Some(input.ident.clone());
        variant.names.push(name);
        variant.doc = doc_comment(&input.attrs);
        for_each_option(&input.attrs, "milieu", |_, option| {
            Err(option.error("a variant takes no option; put a check on a field, or on the enum"))
        })?;
        for_each_option(&input.attrs, "serde", |name, option| {
            variant.apply_serde_option(name, option)
        })?;
        let rule = variant
            .rename_rule
            .clone()
            .or(options.field_rename_rule.clone());
        variant.parse_fields(&input.fields, rule.as_ref(), options)?;
        Ok(variant)
    }

    /// The fields of a tuple type, which is described like a tuple struct.
    pub fn of_tuple(tuple: &syn::TypeTuple) -> Self {
        let mut variant = Self::without_fields(&Fields::Unit);
        variant.style = Style::Opaque;
        for (index, ty) in tuple.elems.iter().enumerate() {
            variant.fields.push(Field::of_tuple(index, ty));
        }
        variant
    }

    /// Whether the fields are read one by one. Otherwise their types may lack `Deserialize`.
    pub fn is_read_by_field(&self) -> bool {
        matches!(self.style, Style::Named | Style::Newtype)
    }

    fn without_fields(fields: &Fields) -> Self {
        let style = match fields {
            Fields::Named(_) => Style::Named,
            Fields::Unnamed(fields) if fields.unnamed.len() == 1 => Style::Newtype,
            Fields::Unnamed(_) => Style::Opaque,
            Fields::Unit => Style::Unit,
        };
        Self {
            ident: None,
            names: Vec::new(),
            is_renamed: false,
            doc: String::new(),
            style,
            is_untagged: false,
            fields: Vec::new(),
            rename_rule: None,
        }
    }

    fn parse_fields(
        &mut self,
        fields: &Fields,
        rule: Option<&LitStr>,
        options: &Options,
    ) -> Result<()> {
        for (index, field) in fields.iter().enumerate() {
            self.fields.push(Field::parse(field, index, rule)?);
        }
        if options.is_converted {
            self.style = Style::Opaque;
        } else if options.is_transparent {
            self.style = Style::Newtype;
            for field in &mut self.fields {
                if field.serde_default.is_some() || field.is_phantom() {
                    field.role = Role::Skipped;
                }
            }
        }
        if self.style == Style::Newtype {
            match self.fields.iter_mut().find(|it| it.role != Role::Skipped) {
                Some(field) => field.role = Role::Content,
                None => self.style = Style::Opaque,
            }
        }
        Ok(())
    }

    fn apply_serde_option(&mut self, name: &str, option: &ParseNestedMeta<'_>) -> Result<()> {
        match name {
            "rename" => {
                for name in parse_texts_for_deserializing(option)? {
                    // The first is the variant's name, and serde takes any other as an alias.
                    if std::mem::replace(&mut self.is_renamed, true) {
                        self.names.push(name.value());
                    } else {
                        self.names[0] = name.value();
                    }
                }
            }
            "alias" => self.names.push(parse_text(option)?),
            "rename_all" => {
                if let Some(rule) = parse_texts_for_deserializing(option)?.pop() {
                    self.rename_rule = Some(rule);
                }
            }
            "other" => self.style = Style::Other,
            "untagged" => self.is_untagged = true,
            "skip" | "skip_deserializing" => self.style = Style::Skipped,
            "with" | "deserialize_with" => {
                self.style = Style::Opaque;
                skip_option(option)?;
            }
            _ => skip_option(option)?,
        }
        Ok(())
    }
}
