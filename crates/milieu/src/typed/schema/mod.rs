//! The JSON Schema of a configuration.
//!
//! It describes documents as serde would take them, and admits all that a load accepts in that
//! form. It does not know the app's checks, nor all that a plain type refuses.

mod plain;

use std::any::TypeId;

use serde_json::{Map, Value, json};

use super::defaults::{Fallback, fallback_of};
use super::kinds::enumeration::{Enum, Style, Tagging, Variant};
use super::kinds::structure::{Field, Role, Struct};
use super::outline::{Declaration, Outline};
use super::parts::PartName;
use super::tables::KindFn;
use crate::path::{LazyPath, Path};
use crate::settings::Settings;

pub(crate) fn document(root: &Declaration) -> Value {
    let mut writer = Writer {
        settings: &Settings::default(),
        open: Vec::new(),
        recursive: Vec::new(),
        definitions: Map::new(),
    };
    let mut schema = writer.of_type(root.kind, None);
    for &segment in root.at.iter().rev() {
        let mut outer = Object::default();
        if is_needed(&schema) {
            outer.required.push(segment.into());
        }
        outer.properties.insert(segment.into(), schema);
        schema = outer.finish();
    }
    schema["$schema"] = "https://json-schema.org/draft/2020-12/schema".into();
    schema["title"] = root.name.text().into();
    if !writer.definitions.is_empty() {
        schema["$defs"] = writer.definitions.into();
    }
    schema
}

struct Writer<'a> {
    settings: &'a Settings,
    /// The types whose schemas are being written.
    open: Vec<TypeId>,
    /// The types that hold themselves. Only these are in `definitions`.
    recursive: Vec<TypeId>,
    definitions: Map<String, Value>,
}

impl Writer<'_> {
    /// The schema of a value, with its default in it. A struct's default belongs to its fields.
    fn of_type(&mut self, kind: KindFn, fallback: Option<&dyn Fallback>) -> Value {
        let outline = Outline::of(kind);
        let default = fallback
            .filter(|_| !is_section(outline))
            .and_then(Fallback::to_tree);
        let mut schema = self.of_outline(outline, fallback);
        if let Some(default) = default {
            set_default(&mut schema, default.to_value());
        }
        schema
    }

    fn of_outline(&mut self, outline: Outline, fallback: Option<&dyn Fallback>) -> Value {
        let inside = || fallback_of(PartName::Item(0), fallback);
        match outline {
            Outline::Plain(plain) => plain::of_type(plain, self.settings),
            Outline::BySerde(by_serde) => match by_serde.declared {
                Some(declared) => self.of_outline(Outline::of(declared), fallback),
                None => {
                    let mut schema = plain::of_type(&by_serde.plain, self.settings);
                    describe(&mut schema, by_serde.doc.text());
                    schema
                }
            },
            Outline::Optional(inner) => nullable(self.of_type(inner, inside().as_deref())),
            Outline::Pointer(inner) => self.of_type(inner, inside().as_deref()),
            Outline::List { item, length } => {
                let mut schema = json!({ "type": "array", "items": self.of_type(item, None) });
                if let Some(length) = length {
                    schema["minItems"] = length.into();
                    schema["maxItems"] = length.into();
                }
                schema
            }
            Outline::Map(value) => {
                json!({ "type": "object", "additionalProperties": self.of_type(value, None) })
            }
            Outline::Struct(fields) => self.of_derived(fields.declaration, |writer| {
                writer.of_fields(fields, fallback)
            }),
            Outline::Enum(choice) => {
                let declaration = choice.variants[0].fields.declaration;
                self.of_derived(declaration, |writer| writer.of_enum(choice, fallback))
            }
        }
    }

    /// What `write` gives, unless the type lies inside itself.
    fn of_derived(
        &mut self,
        declaration: &Declaration,
        write: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        if self.open.contains(&declaration.id()) {
            return self.refer_to(declaration);
        }
        self.open.push(declaration.id());
        let mut schema = write(self);
        self.open.pop();
        describe(&mut schema, declaration.doc.text());
        schema
    }

    /// A reference to the definition of a type that holds itself.
    fn refer_to(&mut self, declaration: &Declaration) -> Value {
        let id = declaration.id();
        let is_new = !self.recursive.contains(&id);
        if is_new {
            self.recursive.push(id);
        }
        // Two modules may each have a type of this name.
        let number = self.recursive.iter().take_while(|it| **it != id).count() + 1;
        let name = format!("{}{number}", declaration.name.text());
        if is_new {
            let outer = std::mem::take(&mut self.open);
            let definition = self.of_type(declaration.kind, None);
            self.definitions.insert(name.clone(), definition);
            self.open = outer;
        }
        json!({ "$ref": format!("#/$defs/{name}") })
    }

    fn of_fields(&mut self, section: &'static Struct, fallback: Option<&dyn Fallback>) -> Value {
        let root = Path::root();
        let root = LazyPath::Start(&root);
        let fallbacks = section.fallbacks(fallback, root, self.settings);
        let mut object = Object::default();
        for (index, field) in section.fields.iter().enumerate() {
            if field.role == Role::Skipped {
                continue;
            }
            let fallback = fallbacks.of_field(index, field.lazy_path_in(&root));
            let mut has_default = false;
            if let Some(fallback) = &fallback {
                fallback.inspect(&mut |_| has_default = true);
            }
            let schema = self.of_type(field.kind, fallback.as_deref());
            let is_optional = (field.kind)().is_optional(self.settings);
            match field.role {
                Role::Content => return schema,
                Role::Flattened => object.add_flattened(&schema, is_optional),
                // In the app, `null` is "not set", which a default then fills.
                _ if has_default || is_optional => object.add_field(field, nullable(schema), false),
                _ if is_section(Outline::of(field.kind)) && !is_needed(&schema) => {
                    object.add_field(field, nullable(schema), false);
                }
                _ => object.add_field(field, schema, true),
            }
        }
        if section.denies_unknown_fields && object.all_of.is_empty() {
            object.others.get_or_insert(false.into());
        }
        object.finish()
    }

    fn of_enum(&mut self, choice: &Enum, fallback: Option<&dyn Fallback>) -> Value {
        let mut default_variant = None;
        if let Some(fallback) = fallback {
            fallback.inspect(&mut |value| default_variant = Some((choice.variant_of_value)(value)));
        }
        let mut words = Vec::new();
        let mut takes_any_word = false;
        let mut branches = Vec::new();
        for (index, variant) in choice.variants.iter().enumerate() {
            let is_default = default_variant == Some(index);
            let content = match variant.style {
                Style::Skipped => continue,
                Style::Unit | Style::Other if variant.tagging == Tagging::External => {
                    words.extend(variant.names);
                    takes_any_word |= matches!(variant.style, Style::Other);
                    continue;
                }
                Style::Unit | Style::Other => None,
                Style::Opaque => Some(json!({})),
                Style::Fields(_) => {
                    Some(self.of_fields(variant.fields, fallback.filter(|_| is_default)))
                }
            };
            let mut branch = of_variant(choice, variant, content, is_default);
            describe(&mut branch, variant.doc.text());
            branches.push(branch);
        }
        if takes_any_word || !words.is_empty() {
            branches.insert(0, of_words(&words, takes_any_word));
        }
        any_of(branches)
    }
}

fn is_section(outline: Outline) -> bool {
    matches!(outline.unwrapped(), Outline::Struct(_))
}

/// The schema of an object, as it is gathered from fields.
#[derive(Default)]
struct Object {
    properties: Map<String, Value>,
    required: Vec<Value>,
    /// The schema of `additionalProperties`.
    others: Option<Value>,
    all_of: Vec<Value>,
}

impl Object {
    fn add_field(&mut self, field: &Field, mut schema: Value, is_required: bool) {
        for alias in field.aliases {
            let mut of_alias = without_defaults(schema.clone());
            describe(&mut of_alias, &format!("Another name of {}.", field.name));
            // The command line reads this, and writes the value under the field's own name.
            of_alias["x-aliasOf"] = field.name.into();
            self.properties.insert((*alias).into(), of_alias);
        }
        describe(&mut schema, field.doc.text());
        self.properties.insert(field.name.into(), schema);
        if is_required && field.aliases.is_empty() {
            self.required.push(field.name.into());
        } else if is_required {
            let names = field.names().map(|name| json!({ "required": [name] }));
            self.all_of.push(any_of(names.collect()));
        }
    }

    fn add_flattened(&mut self, schema: &Value, is_optional: bool) {
        let list_at = |keyword: &str| schema[keyword].as_array().cloned().unwrap_or_default();
        if let Some(properties) = schema["properties"].as_object() {
            self.properties.extend(properties.clone());
        }
        if schema["additionalProperties"].is_object() {
            self.others = Some(schema["additionalProperties"].clone());
        }
        let mut variants = list_at("anyOf");
        for variant in variants.iter_mut().filter_map(Value::as_object_mut) {
            // The variant's object has the other fields beside it here.
            variant.remove("maxProperties");
            variant.remove("additionalProperties");
        }
        if is_optional && !variants.is_empty() {
            variants.push(json!({}));
        }
        if !variants.is_empty() {
            self.all_of.push(any_of(variants));
        }
        if !is_optional {
            self.required.extend(list_at("required"));
            self.all_of.extend(list_at("allOf"));
        }
    }

    fn finish(self) -> Value {
        let mut schema = json!({ "type": "object", "properties": self.properties });
        if !self.required.is_empty() {
            schema["required"] = self.required.into();
        }
        if let Some(others) = self.others {
            schema["additionalProperties"] = others;
        }
        if !self.all_of.is_empty() {
            schema["allOf"] = self.all_of.into();
        }
        schema
    }
}

/// The schema of one variant, around that of its `content`. The default variant needs no tag.
fn of_variant(choice: &Enum, variant: &Variant, content: Option<Value>, is_default: bool) -> Value {
    let mut object = Object::default();
    let tag = match variant.tagging {
        Tagging::Untagged => return content.unwrap_or(json!({ "type": "null" })),
        Tagging::External => return under_name(variant.names, &content.unwrap_or_default()),
        Tagging::Internal { tag } => {
            if let Some(content) = content {
                object.add_flattened(&content, false);
                object.others = content.get("additionalProperties").cloned();
            }
            tag
        }
        Tagging::Adjacent { tag, content: key } => {
            if let Some(content) = content {
                if is_needed(&content) && !is_default {
                    object.required.push(key.into());
                }
                object.properties.insert(key.into(), content);
            }
            if variant.fields.denies_unknown_fields {
                object.others = Some(false.into());
            }
            tag
        }
    };
    let mut name = of_words(variant.names, false);
    if matches!(variant.style, Style::Other) {
        let others = choice
            .variants
            .iter()
            .filter(|it| !std::ptr::eq(*it, variant));
        let taken: Vec<&str> = others.flat_map(|it| it.names).copied().collect();
        name = json!({ "type": "string", "not": { "enum": taken } });
    }
    object.properties.insert(tag.into(), name);
    if !is_default {
        object.required.push(tag.into());
    }
    object.finish()
}

/// An object with one member, which has one of these names.
fn under_name(names: &[&str], content: &Value) -> Value {
    let mut object = Object::default();
    for name in names {
        object.properties.insert((*name).into(), content.clone());
    }
    if let [only] = names {
        object.required.push((*only).into());
    } else {
        let required = names.iter().map(|name| json!({ "required": [name] }));
        object.all_of.push(any_of(required.collect()));
    }
    let mut schema = object.finish();
    schema["maxProperties"] = 1.into();
    schema
}

/// The names of an enum's unit variants. With `#[serde(other)]` they are only examples.
fn of_words(words: &[&str], takes_any_word: bool) -> Value {
    let keyword = if takes_any_word { "examples" } else { "enum" };
    json!({ "type": "string", keyword: words })
}

fn any_of(mut branches: Vec<Value>) -> Value {
    match branches.len() {
        0 => json!({ "not": {} }),
        1 => branches.remove(0),
        _ => json!({ "anyOf": branches }),
    }
}

/// Whether a document must have the value. A section need not be there if none of its fields must.
fn is_needed(schema: &Value) -> bool {
    let admits_null = schema["type"]
        .as_array()
        .is_some_and(|it| it.contains(&"null".into()));
    let is_section = schema.get("properties").is_some();
    let has_needed_field = schema.get("required").is_some() || schema.get("allOf").is_some();
    !admits_null && (!is_section || has_needed_field)
}

/// The default of a plain struct belongs to its fields.
fn set_default(schema: &mut Value, default: Value) {
    match default {
        Value::Null => {}
        Value::Object(defaults) if schema.get("properties").is_some() => {
            for (name, default) in defaults {
                if let Some(member) = schema["properties"].get_mut(&name) {
                    set_default(member, default);
                }
            }
        }
        default => schema["default"] = default,
    }
}

/// An alias has no default, or a tool that fills defaults in would set the field twice.
fn without_defaults(mut schema: Value) -> Value {
    if let Some(keywords) = schema.as_object_mut() {
        keywords.remove("default");
    }
    if let Some(Value::Object(properties)) = schema.get_mut("properties") {
        for property in properties.values_mut() {
            *property = without_defaults(property.take());
        }
    }
    schema
}

fn describe(schema: &mut Value, doc: &str) {
    if !doc.is_empty() {
        schema["description"] = doc.into();
    }
}

fn nullable(mut schema: Value) -> Value {
    let only_null = json!({ "type": "null" });
    if let Some(kind @ Value::String(_)) = schema.get_mut("type") {
        if kind != "null" {
            *kind = json!([kind, "null"]);
        }
        if let Some(Value::Array(words)) = schema.get_mut("enum") {
            words.push(Value::Null);
        }
    } else if let Some(Value::Array(branches)) = schema.get_mut("anyOf") {
        if !branches.contains(&only_null) {
            branches.push(only_null);
        }
    } else if schema.get("$ref").is_some() {
        schema = json!({ "anyOf": [schema, only_null] });
    }
    schema
}
