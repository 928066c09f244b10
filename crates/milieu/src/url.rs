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
    let (start, _user_info, rest) = split_user_info(url);
    let whole = format!("{start}{rest}");
    let query = whole.bytes().position(|byte| matches!(byte, b'?' | b'#'));
    query
        .and_then(|end| whole.get(..end))
        .unwrap_or(&whole)
        .into()
}

/// The password in a URL's user info, even if it has a `/`, `?` or `#` that should have been escaped.
///
/// ```
/// assert_eq!(milieu::url_password("postgres://ann:a/b@db.test/shop"), Some("a/b"));
/// assert_eq!(milieu::url_password("https://cdn.test:8443/icons@2"), None);
/// ```
pub fn url_password(url: &str) -> Option<&str> {
    let (_, user_info, _) = split_user_info(url);
    Some(user_info.strip_suffix('@')?.split_once(':')?.1)
}

/// A URL up to its `//`, its user info with the `@`, and the rest.
fn split_user_info(url: &str) -> (&str, &str, &str) {
    let (scheme, after_slash) = split_at_first(url, '/');
    let is_scheme = scheme.is_empty() || scheme.ends_with(':');
    let Some(after_scheme) = after_slash.strip_prefix('/').filter(|_| is_scheme) else {
        return ("", "", url);
    };
    let length = user_info_length(after_scheme.as_bytes());
    let (user_info, rest) = after_scheme.split_at_checked(length).unwrap_or_default();
    (
        url.get(..scheme.len() + 2).unwrap_or_default(),
        user_info,
        rest,
    )
}

/// User info ends at the last `@` before the path. While the text so far is no host and port, such as
/// `ann:pass`, a slash is part of a password and starts no path.
fn user_info_length(after_scheme: &[u8]) -> usize {
    enum Seen {
        Host,
        Colon,
        Port,
        Password,
        /// An IPv6 address, a list of hosts, or the host after user info.
        SurelyHost,
    }
    let mut seen = Seen::Host;
    let mut length = 0;
    for (index, byte) in after_scheme.iter().enumerate() {
        seen = match (seen, byte) {
            (_, b'@') => {
                length = index + 1;
                Seen::SurelyHost
            }
            (Seen::Host | Seen::Port | Seen::SurelyHost, b'/' | b'?' | b'#') => break,
            (Seen::Host, b'[') | (Seen::Port, b',') => Seen::SurelyHost,
            (Seen::Host, b':') => Seen::Colon,
            (Seen::Colon | Seen::Port, b'0'..=b'9') => Seen::Port,
            (Seen::Colon | Seen::Port, _) => Seen::Password,
            (seen, _) => seen,
        };
    }
    length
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
