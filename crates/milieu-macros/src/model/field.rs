//! One field of a struct or of an enum's variant.

use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::{Error, Expr, ExprPath, LitStr, Member, Result, Token, Type, Visibility, parse_quote};

use super::default::FieldDefault;
use crate::attributes::{
    doc_comment, for_each_option, parse_check, parse_default, parse_quoted_path, parse_text,
    parse_texts_for_deserializing, skip_option,
};
use crate::rename;
use crate::type_names::{last_segment, type_arguments};

pub struct Field {
    /// The field's name in Rust, or its index.
    pub member: Member,
    pub visibility: Visibility,
    pub ty: Type,
    pub doc: String,
    /// The field's name after `rename` and `rename_all`.
    pub name: String,
    is_renamed: bool,
    pub aliases: Vec<String>,
    pub role: Role,
    /// The function of `#[milieu(check = …)]`.
    pub check: Option<Expr>,
    /// Set by `#[serde(default)]`, to its function if it names one.
    pub serde_default: Option<Option<ExprPath>>,
    /// The value of `#[milieu(default = …)]`.
    pub own_default: Option<FieldDefault>,
    /// The function of `#[serde(deserialize_with = "…")]` or `#[serde(with = "…")]`.
    pub deserialize_with: Option<ExprPath>,
    /// The function of `#[serde(serialize_with = "…")]`.
    pub serialize_with: Option<ExprPath>,
    /// The module or type of `#[serde(with = "…")]`.
    pub with: Option<ExprPath>,
}

/// Where the field's value lies. The core's `Role` explains each.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Named,
    Flattened,
    Content,
    Skipped,
}

impl Field {
    pub fn parse(input: &syn::Field, index: usize, rename_rule: Option<&LitStr>) -> Result<Self> {
        let mut field = Self::of_tuple(index, &input.ty);
        field.visibility = input.vis.clone();
        field.doc = doc_comment(&input.attrs);
        if let Some(ident) = &input.ident {
            field.member = Member::Named(ident.clone());
            field.name = ident.unraw().to_string();
            if let Some(rule) = rename_rule {
                field.name = rename::field(&rule.value(), &field.name)
                    .ok_or_else(|| Error::new_spanned(rule, "serde has no such rule"))?;
            }
        }
        for_each_option(&input.attrs, "serde", |name, option| {
            field.apply_serde_option(name, option)
        })?;
        // Milieu's options come second, since a default depends on serde's.
        for_each_option(&input.attrs, "milieu", |name, option| {
            field.apply_milieu_option(name, option)
        })?;
        // Serde lets an alias repeat the name.
        field.aliases.retain(|alias| *alias != field.name);
        Ok(field)
    }

    /// The field at `index` of a tuple, with no options.
    pub fn of_tuple(index: usize, ty: &Type) -> Self {
        Self {
            member: Member::Unnamed(index.into()),
            visibility: Visibility::Inherited,
            ty: ty.clone(),
            doc: String::new(),
            name: index.to_string(),
            is_renamed: false,
            aliases: Vec::new(),
            role: Role::Named,
            check: None,
            serde_default: None,
            own_default: None,
            deserialize_with: None,
            serialize_with: None,
            with: None,
        }
    }

    fn apply_milieu_option(&mut self, name: &str, option: &ParseNestedMeta<'_>) -> Result<()> {
        match name {
            "check" => {
                self.check = Some(parse_check(option)?);
                Ok(())
            }
            "default" => self.parse_own_default(option),
            "rename" => {
                Err(option.error("write this as `#[serde(rename = \"…\")]`, which Milieu honours"))
            }
            _ => Err(option.error("a field takes `default = value` and `check = function`")),
        }
    }

    /// Parses `default = value`, or a bare `default` for the type's own.
    fn parse_own_default(&mut self, option: &ParseNestedMeta<'_>) -> Result<()> {
        if self.serde_default.is_some() || self.own_default.is_some() {
            return Err(option.error("this field has a default already; keep one of the two"));
        }
        self.own_default = Some(if option.input.peek(Token![=]) {
            FieldDefault::new(option.value()?.parse()?, self)?
        } else {
            FieldDefault::of_type(self)
        });
        Ok(())
    }

    fn apply_serde_option(&mut self, name: &str, option: &ParseNestedMeta<'_>) -> Result<()> {
        match name {
            "rename" => {
                for name in parse_texts_for_deserializing(option)? {
                    // The first is the field's name, and serde takes any other as an alias.
                    if !std::mem::replace(&mut self.is_renamed, true) {
                        self.name = name.value();
                    }
                    self.add_alias(name.value());
                }
            }
            "alias" => self.add_alias(parse_text(option)?),
            "default" => self.serde_default = Some(parse_default(option)?),
            "flatten" if self.role != Role::Skipped => self.role = Role::Flattened,
            "skip" | "skip_deserializing" => self.role = Role::Skipped,
            "deserialize_with" => self.deserialize_with = Some(parse_quoted_path(option)?),
            "serialize_with" => self.serialize_with = Some(parse_quoted_path(option)?),
            "with" => {
                let module = parse_quoted_path(option)?;
                self.deserialize_with = Some(parse_quote!(#module::deserialize));
                self.with = Some(module);
            }
            _ => skip_option(option)?,
        }
        Ok(())
    }

    fn add_alias(&mut self, alias: String) {
        if !self.aliases.contains(&alias) {
            self.aliases.push(alias);
        }
    }

    /// The default that an attribute of the field gives it.
    pub fn default(&self) -> Option<FieldDefault> {
        match &self.serde_default {
            Some(Some(function)) => Some(FieldDefault::Computed(parse_quote!(#function()))),
            Some(None) => Some(FieldDefault::of_type(self)),
            None => self.own_default.clone(),
        }
    }

    /// The `T` of the field's `Key<T>`: the field's type, without the `Option` if optional.
    pub fn key_type(&self) -> &Type {
        self.type_inside_option().unwrap_or(&self.ty)
    }

    /// The `T` of an `Option<T>` for which serde reads a missing value as `None`.
    pub fn type_inside_option(&self) -> Option<&Type> {
        // A custom function reads the whole `Option`, and serde then requires the field.
        if self.deserialize_with.is_some() || last_segment(&self.ty)?.ident != "Option" {
            return None;
        }
        type_arguments(&self.ty)?.first().copied()
    }

    pub(super) fn is_phantom(&self) -> bool {
        last_segment(&self.ty).is_some_and(|segment| segment.ident == "PhantomData")
    }
}
