//! Walking over every subschema, and over nothing that only looks like one.

use milieu::Value;
use serde_json::Map;

/// The keywords whose values are data.
const DATA_KEYWORDS: [&str; 4] = ["const", "default", "enum", "examples"];
/// The keywords whose members have names of the author's own, which may be those of keywords.
const NAMING_KEYWORDS: [&str; 5] = [
    "$defs",
    "definitions",
    "dependentSchemas",
    "patternProperties",
    "properties",
];

/// Calls `visit` with the keywords of each subschema in `schema`, the inner ones first.
pub fn for_each(schema: &mut Value, visit: &mut dyn FnMut(&mut Map<String, Value>)) {
    match schema {
        Value::Array(branches) => branches.iter_mut().for_each(|it| for_each(it, visit)),
        Value::Object(keywords) => {
            for (keyword, value) in keywords.iter_mut() {
                match value {
                    Value::Object(members) if NAMING_KEYWORDS.contains(&keyword.as_str()) => {
                        members.values_mut().for_each(|it| for_each(it, visit));
                    }
                    _ if DATA_KEYWORDS.contains(&keyword.as_str()) => {}
                    _ => for_each(value, visit),
                }
            }
            visit(keywords);
        }
        _ => {}
    }
}
