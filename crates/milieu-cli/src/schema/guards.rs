//! Keeping the validator out of the branches that a value is not meant for.
//!
//! The validator tries each branch of an `anyOf` or `oneOf` in full. For a recursive enum, that multiplies
//! with each level. A *guard* looks at a branch's tag and required members first. The branch asks for those
//! anyway, so the same values pass.

use milieu::{Value, json};
use serde_json::Map;

use super::{Schema, subschemas};

pub fn with_guarded_branches(schema: &Schema) -> Value {
    let mut root = schema.root.clone();
    // These drafts ignore `if`, and would then let anything pass.
    let draft = root["$schema"].as_str().unwrap_or_default();
    if draft.contains("draft-04") || draft.contains("draft-06") {
        return root;
    }
    subschemas::for_each(&mut root, &mut |keywords| {
        for keyword in ["anyOf", "oneOf"] {
            let branches = keywords.get_mut(keyword).and_then(Value::as_array_mut);
            let branches = branches.map(Vec::as_mut_slice).unwrap_or_default();
            let guards: Vec<_> = branches.iter().map(|it| guard_for(it, schema)).collect();
            // One object beside `null` needs no guard, and its missing members are then named.
            if guards.iter().flatten().count() < 2 {
                continue;
            }
            for (branch, guard) in branches.iter_mut().zip(guards) {
                if let Some(guard) = guard {
                    *branch = json!({ "if": guard, "then": branch, "else": false });
                }
            }
        }
    });
    root
}

/// The branch's tags or, if it has none, its required members.
fn guard_for(branch: &Value, schema: &Schema) -> Option<Value> {
    let place = schema.place_of(vec![branch]);
    let mut tags = Map::new();
    for subschema in &place.unconditional {
        for (name, member) in subschema["properties"].as_object().into_iter().flatten() {
            if let Some(word) = member.get("const") {
                tags.insert(name.clone(), json!({ "const": word }));
            } else if let Some(words) = member.get("enum") {
                tags.insert(name.clone(), json!({ "enum": words }));
            }
        }
    }
    let mut required = Vec::from_iter(place.required());
    if !tags.is_empty() {
        required.retain(|name| tags.contains_key(*name));
    }
    (!tags.is_empty() || !required.is_empty())
        .then(|| json!({ "properties": tags, "required": required }))
}
