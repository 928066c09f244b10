//! The JSON Schema of a configuration.

use std::any::TypeId;

use serde_json::{Map, Value, json};

use super::Configuration;
pub use super::probe::{Probe, Sighting, of_type};

/// The structs whose schemas are being written, so that one which holds itself comes to an end.
pub type Open = Vec<TypeId>;

/// What only the schema needs to know about a struct.
#[derive(Debug)]
pub struct Outline {
    pub title: &'static str,
    pub doc: &'static str,
    pub denies_unknown_fields: bool,
    /// In the order of [`Description::fields`](super::support::Description::fields).
    pub fields: Vec<FieldOutline>,
}

/// A field's doc comment, and the function that writes its schema.
type FieldOutline = (&'static str, fn(&mut Open) -> Value);

pub(super) fn document<T: Configuration>() -> Value {
    let inner = of_struct::<T>(&mut Vec::new());
    let mut schema = T::describe()
        .at
        .iter()
        .rev()
        .fold(inner, |inner, &segment| {
            let required: &[&str] = if needs_values(&inner) {
                &[segment]
            } else {
                &[]
            };
            object(
                Map::from_iter([(segment.into(), inner)]),
                required.iter().map(|&name| name.into()).collect(),
            )
        });
    schema["$schema"] = "https://json-schema.org/draft/2020-12/schema".into();
    schema["title"] = T::outline().title.into();
    schema
}

pub(super) fn of_struct<T: Configuration>(open: &mut Open) -> Value {
    if open.contains(&TypeId::of::<T>()) {
        return json!({ "type": "object" });
    }
    open.push(TypeId::of::<T>());
    let outline = T::outline();
    let (mut properties, mut required, mut others) = (Map::new(), Vec::new(), None);
    for (field, (doc, schema)) in T::describe().fields.iter().zip(&outline.fields) {
        let mut schema = schema(open);
        let Some(name) = field.name else {
            properties.extend(
                schema["properties"]
                    .as_object()
                    .cloned()
                    .unwrap_or_default(),
            );
            if field.is_required {
                required.extend(schema["required"].as_array().cloned().unwrap_or_default());
            }
            others = schema
                .get("additionalProperties")
                .filter(|others| others.is_object())
                .cloned()
                .or(others);
            continue;
        };
        let is_section = (field.nesting)().is_some_and(|nesting| nesting.collections == 0);
        if field.is_required && (!is_section || needs_values(&schema)) {
            required.push(name.into());
        }
        if let Some(default) = field.default {
            set_default(&mut schema, default());
            // In the app, `null` is "not set", which a default then fills.
            schema = nullable(schema);
        }
        describe(&mut schema, doc);
        properties.insert(name.into(), schema);
    }
    open.pop();
    let mut schema = object(properties, required);
    describe(&mut schema, outline.doc);
    if let Some(others) = others.or(outline.denies_unknown_fields.then_some(false.into())) {
        schema["additionalProperties"] = others;
    }
    schema
}

/// A section's default belongs to its fields, which it also keeps from being required.
fn set_default(schema: &mut Value, default: Option<Value>) {
    match (default, schema.get("properties").is_some()) {
        (Some(Value::Object(defaults)), true) => {
            for (name, default) in defaults {
                if let Some(Value::Array(required)) = schema.get_mut("required") {
                    required.retain(|required| *required != *name);
                }
                if let Some(member) = schema["properties"].get_mut(&name) {
                    set_default(member, Some(default));
                }
            }
        }
        (Some(default), _) if !default.is_null() => schema["default"] = default,
        _ => {}
    }
}

fn describe(schema: &mut Value, doc: &str) {
    if !doc.is_empty() {
        schema["description"] = doc.into();
    }
}

fn needs_values(schema: &Value) -> bool {
    schema["required"]
        .as_array()
        .is_some_and(|required| !required.is_empty())
}

pub(super) fn object(properties: Map<String, Value>, required: Vec<Value>) -> Value {
    let mut schema = json!({ "type": "object", "properties": properties });
    if !required.is_empty() {
        schema["required"] = required.into();
    }
    schema
}

pub(super) fn nullable(mut schema: Value) -> Value {
    if let Some(kind @ Value::String(_)) = schema.get_mut("type") {
        *kind = json!([kind, "null"]);
        if let Some(Value::Array(variants)) = schema.get_mut("enum") {
            variants.push(Value::Null);
        }
    }
    schema
}
