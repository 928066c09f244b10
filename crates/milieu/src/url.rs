//! URLs: joining them, and showing them without their secrets.

/// Joins a base URL and a relative path with exactly one slash.
///
/// ```
/// assert_eq!(milieu::join_url("https://api.test/v1/", "/orders"), "https://api.test/v1/orders");
/// assert_eq!(milieu::join_url("/api?key=1", "orders?page=2"), "/api/orders?page=2&key=1");
/// ```
pub fn join_url(base: &str, path: &str) -> String {
    let (base, _) = split(base, '#');
    let (base, base_query) = split(base, '?');
    let (path, fragment) = split(path, '#');
    let mut url = format!(
        "{}/{}",
        base.trim_end_matches('/'),
        path.trim_start_matches('/')
    );
    for (mark, part) in [
        (if path.contains('?') { '&' } else { '?' }, base_query),
        ('#', fragment),
    ] {
        if !part.is_empty() {
            url.push(mark);
            url.push_str(part);
        }
    }
    url
}

/// A URL without its user info, query and fragment, which is how errors and explanations show one.
///
/// ```
/// assert_eq!(milieu::redact_url("https://ann:pw@api.test/c.json?token=1"), "https://api.test/c.json");
/// ```
pub fn redact_url(url: &str) -> String {
    let (url, _) = split(split(url, '#').0, '?');
    let (scheme, rest) = split(url, '/');
    match rest
        .strip_prefix('/')
        .filter(|_| scheme.is_empty() || scheme.ends_with(':'))
    {
        Some(rest) => {
            let (authority, _) = split(rest, '/');
            let host = authority
                .bytes()
                .rposition(|byte| byte == b'@')
                .map_or(0, |at| at + 1);
            format!("{scheme}//{}", rest.get(host..).unwrap_or_default())
        }
        None => url.to_owned(),
    }
}

fn split(text: &str, at: char) -> (&str, &str) {
    text.split_once(at).unwrap_or((text, ""))
}
