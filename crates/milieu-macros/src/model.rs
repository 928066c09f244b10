//! Reading the struct and its attributes.

use proc_macro2::TokenStream;
use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::{
    Attribute, Data, DeriveInput, Error, Expr, Fields, GenericArgument, Ident, Lit, LitStr, Path,
    PathArguments, Result, Token, Type, Visibility, parse_quote,
};

use crate::rename;

pub struct Struct {
    pub ident: Ident,
    pub visibility: Visibility,
    pub doc: String,
    pub fields: Vec<Field>,
    pub at: Vec<String>,
    pub check: Option<Expr>,
    pub krate: Option<Path>,
    /// The function behind `#[serde(default)]`.
    pub default: Option<Path>,
    pub denies_unknown_fields: bool,
}

pub struct Field {
    pub ident: Ident,
    pub visibility: Visibility,
    pub ty: Type,
    pub doc: String,
    /// `None` if it is flattened.
    pub name: Option<String>,
    pub check: Option<Expr>,
    pub default: Option<Path>,
    pub deserialize_with: Option<Path>,
    pub serialize_with: Option<Path>,
}

impl Struct {
    pub fn parse(input: &DeriveInput) -> Result<Self> {
        let Data::Struct(syn::DataStruct {
            fields: Fields::Named(fields),
            ..
        }) = &input.data
        else {
            return Err(Error::new_spanned(
                &input.ident,
                "`Configuration` needs a struct with named fields",
            ));
        };
        if !input.generics.params.is_empty() {
            return Err(Error::new_spanned(
                &input.generics,
                "a `Configuration` cannot be generic",
            ));
        }
        let mut this = Self {
            ident: input.ident.clone(),
            visibility: input.vis.clone(),
            doc: doc(&input.attrs),
            fields: Vec::new(),
            at: Vec::new(),
            check: None,
            krate: None,
            default: None,
            denies_unknown_fields: false,
        };
        for_each_option(&input.attrs, "milieu", |name, meta| {
            match name {
                "at" => this.at = segments(&meta.value()?.parse()?)?,
                "check" => this.check = Some(check(meta)?),
                "crate" => this.krate = Some(meta.value()?.parse()?),
                _ => {
                    return Err(meta.error(
                        "a struct takes `at = \"path\"`, `check = function` and `crate = path`",
                    ));
                }
            }
            Ok(())
        })?;
        let mut rule = None;
        for_each_option(&input.attrs, "serde", |name, meta| {
            match name {
                "rename_all" => rule = for_deserializing(meta)?.or(rule.take()),
                "default" => this.default = Some(default(meta)?),
                "deny_unknown_fields" => this.denies_unknown_fields = true,
                "transparent" | "from" | "try_from" | "remote" => {
                    return Err(meta.error(format!(
                        "with `{name}` the fields are not what is read, so they can have no keys"
                    )));
                }
                _ => skip(meta)?,
            }
            Ok(())
        })?;
        for field in &fields.named {
            this.fields.extend(Field::parse(field, rule.as_ref())?);
        }
        Ok(this)
    }
}

impl Field {
    /// `None` for a field that serde skips.
    fn parse(field: &syn::Field, rule: Option<&LitStr>) -> Result<Option<Self>> {
        let ident = field
            .ident
            .clone()
            .ok_or_else(|| Error::new_spanned(field, "this field needs a name"))?;
        let mut name = ident.unraw().to_string();
        if let Some(rule) = rule {
            name = rename::apply(&rule.value(), &name)
                .ok_or_else(|| Error::new_spanned(rule, "serde has no such rule"))?;
        }
        let mut this = Self {
            ident,
            visibility: field.vis.clone(),
            ty: field.ty.clone(),
            doc: doc(&field.attrs),
            name: Some(name),
            check: None,
            default: None,
            deserialize_with: None,
            serialize_with: None,
        };
        for_each_option(&field.attrs, "milieu", |name, meta| match name {
            "check" => check(meta).map(|check| this.check = Some(check)),
            "default" | "rename" => Err(meta.error(format!(
                "write this as `#[serde({name} = \"…\")]`, which Milieu honours"
            ))),
            _ => Err(meta.error("a field takes `check = function`")),
        })?;
        let (mut is_skipped, mut is_flattened) = (false, false);
        for_each_option(&field.attrs, "serde", |name, meta| {
            match name {
                "rename" => {
                    this.name = for_deserializing(meta)?
                        .map(|name| name.value())
                        .or(this.name.take())
                }
                "default" => this.default = Some(default(meta)?),
                "flatten" => is_flattened = true,
                "skip" | "skip_deserializing" => is_skipped = true,
                "deserialize_with" => this.deserialize_with = Some(function(meta)?),
                "serialize_with" => this.serialize_with = Some(function(meta)?),
                "with" => {
                    let module = function(meta)?;
                    this.deserialize_with = Some(parse_quote!(#module::deserialize));
                }
                "alias" => {
                    return Err(meta.error("a key has one path, so `alias` cannot be honoured; other spellings of the name, such as `API_URL` for `apiUrl`, match anyway"));
                }
                _ => skip(meta)?,
            }
            Ok(())
        })?;
        this.name.take_if(|_| is_flattened);
        Ok((!is_skipped).then_some(this))
    }

    /// The `T` of an `Option<T>` that serde reads in its own way.
    pub fn optional_type(&self) -> Option<&Type> {
        let mut ty = &self.ty;
        while let Type::Group(group) = ty {
            ty = &group.elem;
        }
        let Type::Path(path) = ty else { return None };
        let last = path
            .path
            .segments
            .last()
            .filter(|last| last.ident == "Option" && self.deserialize_with.is_none())?;
        match &last.arguments {
            PathArguments::AngleBracketed(generics) => match generics.args.first()? {
                GenericArgument::Type(inner) => Some(inner),
                _ => None,
            },
            _ => None,
        }
    }
}

fn for_each_option(
    attributes: &[Attribute],
    namespace: &str,
    mut visit: impl FnMut(&str, &ParseNestedMeta<'_>) -> Result<()>,
) -> Result<()> {
    attributes
        .iter()
        .filter(|attribute| attribute.path().is_ident(namespace))
        .try_for_each(|attribute| {
            attribute.parse_nested_meta(|meta| {
                visit(
                    &meta
                        .path
                        .get_ident()
                        .map(Ident::to_string)
                        .unwrap_or_default(),
                    &meta,
                )
            })
        })
}

fn doc(attributes: &[Attribute]) -> String {
    let lines = attributes
        .iter()
        .filter(|attribute| attribute.path().is_ident("doc"))
        .filter_map(
            |attribute| match &attribute.meta.require_name_value().ok()?.value {
                Expr::Lit(syn::ExprLit {
                    lit: Lit::Str(line),
                    ..
                }) => Some(line.value().trim().to_owned()),
                _ => None,
            },
        );
    lines.collect::<Vec<String>>().join("\n").trim().to_owned()
}

fn segments(path: &LitStr) -> Result<Vec<String>> {
    let segments: Vec<String> = path.value().split('.').map(str::to_owned).collect();
    match segments.iter().any(String::is_empty) {
        true => Err(Error::new_spanned(path, "this path has an empty segment")),
        false => Ok(segments),
    }
}

fn check(meta: &ParseNestedMeta<'_>) -> Result<Expr> {
    match meta.value()?.parse()? {
        Expr::Lit(literal) => Err(Error::new_spanned(
            literal,
            "name the function without quotes: `check = function`",
        )),
        function => Ok(function),
    }
}

fn function(meta: &ParseNestedMeta<'_>) -> Result<Path> {
    meta.value()?.parse::<LitStr>()?.parse()
}

fn default(meta: &ParseNestedMeta<'_>) -> Result<Path> {
    if meta.input.peek(Token![=]) {
        function(meta)
    } else {
        Ok(parse_quote!(::core::default::Default::default))
    }
}

/// The text of `option = "…"`, or of `option(deserialize = "…")`.
fn for_deserializing(meta: &ParseNestedMeta<'_>) -> Result<Option<LitStr>> {
    if meta.input.peek(Token![=]) {
        return meta.value()?.parse().map(Some);
    }
    let mut text = None;
    meta.parse_nested_meta(|inner| {
        let value = inner.value()?.parse()?;
        if inner.path.is_ident("deserialize") {
            text = Some(value);
        }
        Ok(())
    })?;
    Ok(text)
}

/// Steps over an option that is serde's business alone.
fn skip(meta: &ParseNestedMeta<'_>) -> Result<()> {
    if meta.input.peek(Token![=]) {
        meta.value()?.parse::<Expr>()?;
    } else if meta.input.peek(syn::token::Paren) {
        let content;
        syn::parenthesized!(content in meta.input);
        content.parse::<TokenStream>()?;
    }
    Ok(())
}
