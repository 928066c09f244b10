//! Serde's `rename_all` rules for field names.
//!
//! The `model` module applies them, so that a field's key is the name that serde reads.

/// The name of a `snake_case` field under `rule`, or `None` if serde has no such rule.
pub fn apply(rule: &str, field: &str) -> Option<String> {
    let renamed = match rule {
        "lowercase" | "snake_case" => field.to_owned(),
        "UPPERCASE" | "SCREAMING_SNAKE_CASE" => field.to_ascii_uppercase(),
        "kebab-case" => field.replace('_', "-"),
        "SCREAMING-KEBAB-CASE" => field.replace('_', "-").to_ascii_uppercase(),
        "PascalCase" => pascal_case(field),
        "camelCase" => camel_case(field),
        _ => return None,
    };
    Some(renamed)
}

fn pascal_case(field: &str) -> String {
    let mut name = String::new();
    for word in field.split('_') {
        let mut characters = word.chars();
        if let Some(first) = characters.next() {
            name.push(first.to_ascii_uppercase());
            name.extend(characters);
        }
    }
    name
}

fn camel_case(field: &str) -> String {
    let mut name = pascal_case(field);
    if let Some(first) = name.get_mut(..1) {
        first.make_ascii_lowercase();
    }
    name
}
