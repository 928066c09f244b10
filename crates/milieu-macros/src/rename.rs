//! Serde's `rename_all` rules for the names of fields and variants.
//!
//! The `model` module applies them, so that a field's key is the name that serde reads.

/// The name of a `snake_case` field under `rule`, or `None` if serde has no such rule.
pub fn field(rule: &str, field: &str) -> Option<String> {
    let renamed = match rule {
        "lowercase" | "snake_case" => field.to_owned(),
        "UPPERCASE" | "SCREAMING_SNAKE_CASE" => field.to_ascii_uppercase(),
        "kebab-case" => field.replace('_', "-"),
        "SCREAMING-KEBAB-CASE" => field.replace('_', "-").to_ascii_uppercase(),
        "PascalCase" => pascal_case(field),
        "camelCase" => with_small_initial(pascal_case(field)),
        _ => return None,
    };
    Some(renamed)
}

/// The name of a `PascalCase` variant under `rule`, or `None` if serde has no such rule.
pub fn variant(rule: &str, variant: &str) -> Option<String> {
    match rule {
        "PascalCase" => Some(variant.to_owned()),
        "lowercase" => Some(variant.to_ascii_lowercase()),
        "UPPERCASE" => Some(variant.to_ascii_uppercase()),
        "camelCase" => Some(with_small_initial(variant.to_owned())),
        _ => field(rule, &snake_case(variant)),
    }
}

fn snake_case(variant: &str) -> String {
    let mut name = String::new();
    for (index, character) in variant.char_indices() {
        if index > 0 && character.is_uppercase() {
            name.push('_');
        }
        name.push(character.to_ascii_lowercase());
    }
    name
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

fn with_small_initial(mut name: String) -> String {
    if let Some(first) = name.get_mut(..1) {
        first.make_ascii_lowercase();
    }
    name
}
