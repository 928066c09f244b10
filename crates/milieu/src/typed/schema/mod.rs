//! The JSON Schema of a configuration.
//!
//! It describes documents as serde would take them, and admits all that a load accepts in that
//! form. It does not know the app's checks, nor all that a plain type refuses.

mod probe;

use std::any::TypeId;

use serde_json::{Map, Value, json};

pub(super) use probe::ReadProbe;

use super::description::{Container, Derived, Field, Holds, Role, Style, Tagging, Type, Variant};
use super::fallback::{Fallback, FieldFallbacks};
use super::picture::Purpose;
use super::reading::Reading;
use crate::path::{LazyPath, Path};
use crate::settings::Settings;

pub(super) fn document(root: &'static Derived) -> Value {
    let settings = Settings::default();
    let mut writer = Writer {
        reading: Reading::new(root, &settings),
        settings: &settings,
        open: Vec::new(),
        recursive: Vec::new(),
        definitions: Map::new(),
    };
    let mut schema = writer.of_type(Type::Derived(root), &mut Fallback::default());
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
    reading: Reading<'a>,
    settings: &'a Settings,
    /// The types whose schemas are being written.
    open: Vec<TypeId>,
    /// The types that hold themselves. Only these are in `definitions`.
    recursive: Vec<TypeId>,
    definitions: Map<String, Value>,
}

impl Writer<'_> {
    /// The schema of a value, with its default in it. A struct's default belongs to its fields.
    fn of_type(&mut self, ty: Type, fallback: &mut Fallback<'_>) -> Value {
        let mut default = None;
        if ty.unwrapped().as_struct().is_none() {
            default = fallback.picture(ty, Purpose::Show);
        }
        let mut schema = match ty {
            Type::Plain(plain) => probe::of_type(plain.probe),
            Type::Container(container) => self.of_container(container, fallback),
            Type::Derived(derived) => self.of_derived(derived, fallback),
        };
        if let Some(default) = default {
            set_default(&mut schema, default.to_value());
        }
        schema
    }

    fn of_container(&mut self, container: Container, fallback: &mut Fallback<'_>) -> Value {
        let inner = (container.inner)();
        let ty = Type::Container(container);
        match container.holds {
            Holds::Option => nullable(fallback.inside(ty, |it| self.of_type(inner, it))),
            Holds::Pointer => fallback.inside(ty, |it| self.of_type(inner, it)),
            Holds::List { length } => {
                let items = self.of_type(inner, &mut Fallback::default());
                let mut schema = json!({ "type": "array", "items": items });
                if let Some(length) = length {
                    schema["minItems"] = length.into();
                    schema["maxItems"] = length.into();
                }
                schema
            }
            Holds::Map { .. } => {
                let values = self.of_type(inner, &mut Fallback::default());
                json!({ "type": "object", "additionalProperties": values })
            }
        }
    }

    fn of_derived(&mut self, derived: &'static Derived, fallback: &mut Fallback<'_>) -> Value {
        let id = (derived.id)();
        if self.open.contains(&id) {
            return self.refer_to(derived);
        }
        self.open.push(id);
        let mut schema = if derived.is_enum && (derived.reads_as_described)() {
            self.of_enum(derived, fallback)
        } else if derived.has_named_fields() || Type::Derived(derived).as_struct().is_some() {
            self.of_fields(derived, 0, fallback)
        } else {
            probe::of_type((derived.plain)().probe)
        };
        self.open.pop();
        describe(&mut schema, derived.doc.text());
        schema
    }

    /// A reference to the definition of a type that holds itself.
    fn refer_to(&mut self, derived: &'static Derived) -> Value {
        let id = (derived.id)();
        let is_new = !self.recursive.contains(&id);
        if is_new {
            self.recursive.push(id);
        }
        // Two modules may each have a type of this name.
        let number = self.recursive.iter().take_while(|it| **it != id).count() + 1;
        let name = format!("{}{number}", derived.name.text());
        if is_new {
            let outer = std::mem::take(&mut self.open);
            let definition = self.of_derived(derived, &mut Fallback::default());
            self.definitions.insert(name.clone(), definition);
            self.open = outer;
        }
        json!({ "$ref": format!("#/$defs/{name}") })
    }

    fn of_fields(
        &mut self,
        derived: &'static Derived,
        index: usize,
        fallback: &mut Fallback<'_>,
    ) -> Value {
        let root = Path::root();
        let mut fallbacks = FieldFallbacks::new(
            derived,
            index,
            LazyPath::Start(&root),
            self.settings,
            fallback,
        );
        let mut object = Object::default();
        for (index, field) in derived.variants[index].fields.iter().enumerate() {
            if field.role == Role::Skipped {
                continue;
            }
            let ty = (field.ty)();
            let (schema, has_default) = fallbacks.of_field(index, |fallback| {
                let has_default = fallback.get().is_some();
                (self.of_type(ty, fallback), has_default)
            });
            let is_optional = self.reading.is_optional(ty);
            match field.role {
                Role::Content => return schema,
                Role::Flattened => object.add_flattened(&schema, is_optional),
                // In the app, `null` is "not set", which a default then fills.
                _ if has_default => object.add_field(field, nullable(schema), false),
                _ => {
                    let is_section = ty.unwrapped().as_struct().is_some();
                    let is_required = !is_optional && (!is_section || is_needed(&schema));
                    let schema = if is_required {
                        schema
                    } else {
                        nullable(schema)
                    };
                    object.add_field(field, schema, is_required);
                }
            }
        }
        if derived.denies_unknown_fields && object.all_of.is_empty() {
            object.others.get_or_insert(false.into());
        }
        object.finish()
    }

    fn of_enum(&mut self, derived: &'static Derived, fallback: &mut Fallback<'_>) -> Value {
        let default_variant = fallback.get().map(|it| (derived.assembly.parts)(it).0);
        let mut words = Vec::new();
        let mut takes_any_word = false;
        let mut branches = Vec::new();
        for (index, variant) in derived.variants.iter().enumerate() {
            let is_default = default_variant == Some(index);
            let content = match variant.style {
                Style::Skipped => continue,
                Style::Unit | Style::Other if variant.tagging == Tagging::External => {
                    words.extend(variant.names);
                    takes_any_word |= variant.style == Style::Other;
                    continue;
                }
                Style::Unit | Style::Other => None,
                Style::Opaque => Some(json!({})),
                _ if is_default => Some(self.of_fields(derived, index, fallback)),
                _ => Some(self.of_fields(derived, index, &mut Fallback::default())),
            };
            let mut branch = of_variant(derived, variant, content, is_default);
            describe(&mut branch, variant.doc.text());
            branches.push(branch);
        }
        if takes_any_word || !words.is_empty() {
            branches.insert(0, of_words(&words, takes_any_word));
        }
        any_of(branches)
    }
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
fn of_variant(
    derived: &Derived,
    variant: &Variant,
    content: Option<Value>,
    is_default: bool,
) -> Value {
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
            if derived.denies_unknown_fields {
                object.others = Some(false.into());
            }
            tag
        }
    };
    let mut name = of_words(variant.names, false);
    if variant.style == Style::Other {
        let others = derived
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
