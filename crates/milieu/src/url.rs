//! URLs: joining them, and showing them without their secrets.

/// Joins a base URL and a relative path with exactly one slash.
///
/// ```
/// assert_eq!(milieu::join_url("https://api.test/v1/", "/orders"), "https://api.test/v1/orders");
/// assert_eq!(milieu::join_url("/api?key=1", "orders?page=2"), "/api/orders?page=2&key=1");
/// ```
pub fn join_url(base: &str, path: &str) -> String {
    let (base, _) = split_at_first(base, '#');
    let (base, base_query) = split_at_first(base, '?');
    let (path, fragment) = split_at_first(path, '#');

    let base = base.trim_end_matches('/');
    let path = path.trim_start_matches('/');
    let mut url = format!("{base}/{path}");
    if !base_query.is_empty() {
        url.push(if path.contains('?') { '&' } else { '?' });
        url.push_str(base_query);
    }
    if !fragment.is_empty() {
        url.push('#');
        url.push_str(fragment);
    }
    url
}

/// A URL without its user info, query and fragment, as errors and explanations show one.
///
/// ```
/// let url = "https://ann:pw@api.test/config.json?token=1";
/// assert_eq!(milieu::redact_url(url), "https://api.test/config.json");
/// ```
pub fn redact_url(url: &str) -> String {
    let (url, _) = split_at_first(url, '#');
    let (url, _) = split_at_first(url, '?');

    let (scheme, rest) = split_at_first(url, '/');
    let is_scheme = scheme.is_empty() || scheme.ends_with(':');
    if is_scheme && let Some(authority_and_path) = rest.strip_prefix('/') {
        return format!("{scheme}//{}", without_user_info(authority_and_path));
    }
    url.to_owned()
}

fn without_user_info(authority_and_path: &str) -> &str {
    let (authority, _) = split_at_first(authority_and_path, '/');
    match authority.bytes().rposition(|byte| byte == b'@') {
        Some(at_sign) => authority_and_path.get(at_sign + 1..).unwrap_or_default(),
        None => authority_and_path,
    }
}

/// The text before and after the first `separator`, which is ASCII. Without one, all of the text is before it.
fn split_at_first(text: &str, separator: char) -> (&str, &str) {
    // A search for a byte needs less code in the bundle than `split_once` does.
    let Some(index) = text.bytes().position(|byte| char::from(byte) == separator) else {
        return (text, "");
    };
    let before = text.get(..index).unwrap_or_default();
    (before, text.get(index + 1..).unwrap_or_default())
}
