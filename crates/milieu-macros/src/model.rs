//! The derive's view of a struct: its fields, and its `#[milieu(…)]` and `#[serde(…)]` options.
//!
//! The derive calls [`Struct::parse`] and hands the result to `expand`. Every compile error that
//! the derive itself reports arises during this parse.

use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::{
    Data, DeriveInput, Error, Expr, Fields, FieldsNamed, GenericArgument, Ident, LitStr, Path,
    PathArguments, Result, Type, Visibility, parse_quote,
};

use crate::attributes::{
    doc_comment, for_each_option, parse_check, parse_default, parse_dotted_path, parse_quoted_path,
    parse_text_for_deserializing, skip_option,
};
use crate::rename;

/// A struct that derives `Configuration`.
pub struct Struct {
    pub ident: Ident,
    pub visibility: Visibility,
    pub doc: String,
    /// The fields that serde reads. Skipped fields are left out.
    pub fields: Vec<Field>,
    /// The segments of `#[milieu(at = "…")]`. Empty for a struct at the root.
    pub at: Vec<String>,
    /// The function of `#[milieu(check = …)]`.
    pub check: Option<Expr>,
    /// The path of `#[milieu(crate = …)]`.
    pub crate_path: Option<Path>,
    /// The function behind `#[serde(default)]`, which gives a whole struct.
    pub default: Option<Path>,
    pub denies_unknown_fields: bool,
    /// The rule of `#[serde(rename_all = "…")]`.
    rename_rule: Option<LitStr>,
}

/// One field of a [`Struct`].
pub struct Field {
    pub ident: Ident,
    pub visibility: Visibility,
    pub ty: Type,
    pub doc: String,
    /// The function of `#[milieu(check = …)]`.
    pub check: Option<Expr>,
    /// The function behind `#[serde(default)]`.
    pub default: Option<Path>,
    /// The function of `#[serde(deserialize_with = "…")]` or `#[serde(with = "…")]`.
    pub deserialize_with: Option<Path>,
    /// The function of `#[serde(serialize_with = "…")]`.
    pub serialize_with: Option<Path>,
    /// The field's name after `rename` and `rename_all`.
    serde_name: String,
    is_flattened: bool,
    is_skipped: bool,
}

impl Struct {
    pub fn parse(input: &DeriveInput) -> Result<Self> {
        let Some(fields) = named_fields(input) else {
            let message = "`Configuration` needs a struct with named fields";
            return Err(Error::new_spanned(&input.ident, message));
        };
        if !input.generics.params.is_empty() {
            let message = "a `Configuration` cannot be generic";
            return Err(Error::new_spanned(&input.generics, message));
        }

        let mut model = Self {
            ident: input.ident.clone(),
            visibility: input.vis.clone(),
            doc: doc_comment(&input.attrs),
            fields: Vec::new(),
            at: Vec::new(),
            check: None,
            crate_path: None,
            default: None,
            denies_unknown_fields: false,
            rename_rule: None,
        };
        for_each_option(&input.attrs, "milieu", |name, option| {
            model.apply_milieu_option(name, option)
        })?;
        for_each_option(&input.attrs, "serde", |name, option| {
            model.apply_serde_option(name, option)
        })?;
        for field in &fields.named {
            let field = Field::parse(field, model.rename_rule.as_ref())?;
            if !field.is_skipped {
                model.fields.push(field);
            }
        }
        Ok(model)
    }

    fn apply_milieu_option(&mut self, name: &str, option: &ParseNestedMeta<'_>) -> Result<()> {
        match name {
            "at" => self.at = parse_dotted_path(option)?,
            "check" => self.check = Some(parse_check(option)?),
            "crate" => self.crate_path = Some(option.value()?.parse()?),
            _ => {
                return Err(option.error(
                    "a struct takes `at = \"path\"`, `check = function` and `crate = path`",
                ));
            }
        }
        Ok(())
    }

    fn apply_serde_option(&mut self, name: &str, option: &ParseNestedMeta<'_>) -> Result<()> {
        match name {
            "rename_all" => {
                if let Some(rule) = parse_text_for_deserializing(option)? {
                    self.rename_rule = Some(rule);
                }
            }
            "default" => self.default = Some(parse_default(option)?),
            "deny_unknown_fields" => self.denies_unknown_fields = true,
            "transparent" | "from" | "try_from" | "remote" => {
                return Err(option.error(format!(
                    "with `{name}` the fields are not what is read, so they can have no keys"
                )));
            }
            _ => skip_option(option)?,
        }
        Ok(())
    }
}

/// `None` for an enum, a union, a tuple struct or a unit struct.
fn named_fields(input: &DeriveInput) -> Option<&FieldsNamed> {
    let Data::Struct(data) = &input.data else {
        return None;
    };
    let Fields::Named(fields) = &data.fields else {
        return None;
    };
    Some(fields)
}

impl Field {
    fn parse(field: &syn::Field, rename_rule: Option<&LitStr>) -> Result<Self> {
        let Some(ident) = &field.ident else {
            return Err(Error::new_spanned(field, "this field needs a name"));
        };
        let mut serde_name = ident.unraw().to_string();
        if let Some(rule) = rename_rule {
            serde_name = rename::apply(&rule.value(), &serde_name)
                .ok_or_else(|| Error::new_spanned(rule, "serde has no such rule"))?;
        }

        let mut model = Self {
            ident: ident.clone(),
            visibility: field.vis.clone(),
            ty: field.ty.clone(),
            doc: doc_comment(&field.attrs),
            check: None,
            default: None,
            deserialize_with: None,
            serialize_with: None,
            serde_name,
            is_flattened: false,
            is_skipped: false,
        };
        for_each_option(&field.attrs, "milieu", |name, option| {
            model.apply_milieu_option(name, option)
        })?;
        for_each_option(&field.attrs, "serde", |name, option| {
            model.apply_serde_option(name, option)
        })?;
        Ok(model)
    }

    fn apply_milieu_option(&mut self, name: &str, option: &ParseNestedMeta<'_>) -> Result<()> {
        match name {
            "check" => {
                self.check = Some(parse_check(option)?);
                Ok(())
            }
            "default" | "rename" => Err(option.error(format!(
                "write this as `#[serde({name} = \"…\")]`, which Milieu honours"
            ))),
            _ => Err(option.error("a field takes `check = function`")),
        }
    }

    fn apply_serde_option(&mut self, name: &str, option: &ParseNestedMeta<'_>) -> Result<()> {
        match name {
            "rename" => {
                if let Some(new_name) = parse_text_for_deserializing(option)? {
                    self.serde_name = new_name.value();
                }
            }
            "default" => self.default = Some(parse_default(option)?),
            "flatten" => self.is_flattened = true,
            "skip" | "skip_deserializing" => self.is_skipped = true,
            "deserialize_with" => self.deserialize_with = Some(parse_quoted_path(option)?),
            "serialize_with" => self.serialize_with = Some(parse_quoted_path(option)?),
            "with" => {
                let module = parse_quoted_path(option)?;
                self.deserialize_with = Some(parse_quote!(#module::deserialize));
            }
            "alias" => {
                return Err(option.error(
                    "a key has one path, so `alias` cannot be honoured; other spellings of the \
                     name, such as `API_URL` for `apiUrl`, match anyway",
                ));
            }
            _ => skip_option(option)?,
        }
        Ok(())
    }

    /// The field's segment in a path. A flattened field has none, and lies at the struct's path.
    pub fn segment(&self) -> Option<&str> {
        if self.is_flattened {
            None
        } else {
            Some(&self.serde_name)
        }
    }

    /// The `T` of the field's `Key<T>`: the field's type, without the `Option` if optional.
    pub fn key_type(&self) -> &Type {
        self.type_inside_option().unwrap_or(&self.ty)
    }

    /// Whether the field is an `Option` for which serde reads a missing value as `None`.
    pub fn is_optional(&self) -> bool {
        self.type_inside_option().is_some()
    }

    fn type_inside_option(&self) -> Option<&Type> {
        // A custom function reads the whole `Option`, and serde then requires the field.
        if self.deserialize_with.is_some() {
            return None;
        }
        // A type that comes from a `macro_rules!` parameter is wrapped in an invisible group.
        let mut ty = &self.ty;
        while let Type::Group(group) = ty {
            ty = &group.elem;
        }
        let Type::Path(type_path) = ty else {
            return None;
        };
        let last_segment = type_path.path.segments.last()?;
        if last_segment.ident != "Option" {
            return None;
        }
        let PathArguments::AngleBracketed(generics) = &last_segment.arguments else {
            return None;
        };
        match generics.args.first()? {
            GenericArgument::Type(inner) => Some(inner),
            _ => None,
        }
    }
}
