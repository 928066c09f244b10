//! Serde's `rename_all`, for field names.

/// The name of a `snake_case` field under `rule`, or `None` if serde has no such rule.
pub fn apply(rule: &str, field: &str) -> Option<String> {
    let capitalized = || -> String {
        let capitalize = |word: &str| -> String {
            let mut letters = word.chars();
            letters
                .next()
                .map(|first| first.to_ascii_uppercase())
                .into_iter()
                .chain(letters)
                .collect()
        };
        field.split('_').map(capitalize).collect()
    };
    Some(match rule {
        "lowercase" | "snake_case" => field.to_owned(),
        "UPPERCASE" | "SCREAMING_SNAKE_CASE" => field.to_ascii_uppercase(),
        "kebab-case" => field.replace('_', "-"),
        "SCREAMING-KEBAB-CASE" => field.replace('_', "-").to_ascii_uppercase(),
        "PascalCase" => capitalized(),
        "camelCase" => {
            let mut name = capitalized();
            if let Some(first) = name.get_mut(..1) {
                first.make_ascii_lowercase();
            }
            name
        }
        _ => return None,
    })
}
