//! The schema of a plain type, which is learnt by asking its `Deserialize`.
//!
//! So a field needs no trait but `Deserialize`, and the app no crate but its adapter.

use serde_json::{Value, json};

use super::{Object, any_of, nullable, of_words, under_name};
use crate::deserialize::{Asked, Scalar};
use crate::settings::Settings;
use crate::typed::kinds::plain::{Plain, PlainType};
use crate::value::{Data, Node};

type Names = &'static [&'static str];

/// A recursive type is followed this far.
const MAX_LEVELS: usize = 16;

pub(super) fn of_type(plain: &Plain, settings: &Settings) -> Value {
    let mut writer = Writer {
        settings,
        open: Vec::new(),
    };
    writer.of_type(&PlainType::new(plain), 0)
}

struct Writer<'a> {
    settings: &'a Settings,
    /// The names in each struct and enum on the way, by which a recursive one is known.
    open: Vec<Names>,
}

impl Writer<'_> {
    fn of_type(&mut self, ty: &PlainType, level: usize) -> Value {
        if level >= MAX_LEVELS {
            return json!({});
        }
        let answer = ty.ask(None, self.settings);
        let schema = match answer.asked {
            Asked::Boolean => json!({ "type": "boolean" }),
            Asked::Identifier => json!({ "type": "string" }),
            Asked::Scalar(scalar) => self.without_refused_zero(of_scalar(scalar), ty),
            Asked::List { length: None } => {
                json!({ "type": "array", "items": self.of_type(&ty.child(None), level + 1) })
            }
            Asked::List { length } => {
                json!({ "type": "array", "minItems": length, "maxItems": length })
            }
            Asked::Map => {
                let values = self.of_type(&ty.value_of_map(), level + 1);
                json!({ "type": "object", "additionalProperties": values })
            }
            Asked::Struct { fields, .. } if self.open.contains(&fields) => {
                json!({ "type": "object" })
            }
            Asked::Struct { fields, .. } => self.of_struct(ty, fields, level),
            Asked::Enum { variants, .. } if !self.open.contains(&variants) => {
                self.of_enum(ty, variants, level)
            }
            _ => json!({}),
        };
        if answer.is_optional {
            nullable(schema)
        } else {
            schema
        }
    }

    fn of_struct(&mut self, ty: &PlainType, fields: Names, level: usize) -> Value {
        self.open.push(fields);
        let mut object = Object::default();
        for &name in fields {
            let field = self.of_type(&ty.child(Some(&name.into())), level + 1);
            object.properties.insert(name.into(), field);
        }
        self.open.pop();
        object.finish()
    }

    fn of_enum(&mut self, ty: &PlainType, variants: Names, level: usize) -> Value {
        self.open.push(variants);
        let mut words = Vec::new();
        let mut branches = Vec::new();
        for &name in variants {
            if ty.is_unit_variant(name, self.settings) {
                words.push(name);
            } else {
                let content = self.of_type(&ty.child(Some(&name.into())), level + 1);
                branches.push(under_name(&[name], &content));
            }
        }
        self.open.pop();
        if !words.is_empty() {
            let takes_any_word = ty.is_unit_variant("\0", self.settings);
            branches.insert(0, of_words(&words, takes_any_word));
        }
        any_of(branches)
    }

    /// A `NonZero` type asks for an ordinary integer, and only then refuses zero.
    fn without_refused_zero(&self, mut schema: Value, ty: &PlainType) -> Value {
        let takes = |digits: &str| ty.fits(Node::new(Data::Number(digits.into())), self.settings);
        if schema["type"] == "integer" && !takes("0") && takes("1") {
            if schema["minimum"] == 0 {
                schema["minimum"] = 1.into();
            } else {
                schema["not"] = json!({ "const": 0 });
            }
        }
        schema
    }
}

fn of_scalar(scalar: Scalar) -> Value {
    match scalar {
        Scalar::Integer { lowest, highest } => {
            json!({ "type": "integer", "minimum": -i128::from(lowest), "maximum": highest })
        }
        Scalar::WideInteger { is_signed: true } => json!({ "type": "integer" }),
        Scalar::WideInteger { is_signed: false } => json!({ "type": "integer", "minimum": 0 }),
        Scalar::Float => json!({ "type": "number" }),
        // A `Url` needs a scheme. The format `uri` would ask for more, and refuse some URLs that load.
        Scalar::Text("url::Url") => json!({
            "type": "string",
            "pattern": r"^\s*[A-Za-z][A-Za-z0-9+.-]*:",
            "examples": ["https://example.com/"],
        }),
        Scalar::Text(_) => json!({ "type": "string" }),
        Scalar::Character => json!({ "type": "string", "minLength": 1, "maxLength": 1 }),
        Scalar::Null => json!({ "type": "null" }),
    }
}
