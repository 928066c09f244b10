//! Warning of a URL whose scheme has been forgotten, but which is valid all the same.
//!
//! `localhost:3000` is a URL with the scheme `localhost`, so the schema and the app both take it.

use std::cell::LazyCell;

use milieu::{Environment, Path, Value};

use crate::args::Inputs;
use crate::findings::Findings;
use crate::origins::Origins;
use crate::schema::{Place, Schema};

/// JSON Schema's formats for a whole URL, and the one that many schemas use besides.
const URL_FORMATS: [&str; 3] = ["uri", "iri", "url"];
/// Schemes that are rightly followed by a short number.
const PHONE_SCHEMES: [&str; 2] = ["tel", "sms"];

/// Warns of each value that should be a URL, and looks like a host with a port.
pub fn warn_about_missing_schemes(
    schema: &Schema,
    environment: &Environment,
    inputs: &Inputs,
    findings: &mut Findings,
) {
    let snapshot = environment.snapshot();
    let origins = LazyCell::new(|| Origins::of(&snapshot));
    let mut paths = Vec::new();
    find_below(
        &schema.root(),
        &snapshot.get_all(),
        &Path::root(),
        &mut paths,
    );
    for path in paths {
        let is_allowed = |name: &str| inputs.allow.iter().any(|it| it == name);
        if is_allowed(&path.to_string()) || origins.names_at(&path).into_iter().any(is_allowed) {
            continue;
        }
        findings.warn(format_args!(
            "\"{path}\"{} looks like a host and a port, not a URL; put a scheme such as https:// \
             before it",
            origins.set_by(&path)
        ));
    }
}

fn find_below(place: &Place<'_>, value: &Value, path: &Path, found: &mut Vec<Path>) {
    let children: Vec<(String, &Value)> = match value {
        Value::String(text) => {
            if is_for_url(place) && is_host_and_port(text) {
                found.push(path.clone());
            }
            return;
        }
        Value::Object(members) => members.iter().map(|(key, it)| (key.clone(), it)).collect(),
        Value::Array(items) => (0..)
            .map(|index: usize| index.to_string())
            .zip(items)
            .collect(),
        _ => return,
    };
    for (segment, child) in children {
        if let Some(child_place) = place.child(&segment) {
            find_below(&child_place, child, &path.child(&segment), found);
        }
    }
}

fn is_for_url(place: &Place<'_>) -> bool {
    let format = place.keyword("format").and_then(Value::as_str);
    format.is_some_and(|format| URL_FORMATS.contains(&format))
        || place
            .example()
            .is_some_and(|example| example.contains("://"))
}

/// Whether `text` is a name, a colon and a port, with or without a path after it.
fn is_host_and_port(text: &str) -> bool {
    let Some((host, rest)) = text.trim_ascii().split_once(':') else {
        return false;
    };
    let port = rest.split(['/', '?', '#']).next().unwrap_or_default();
    // A scheme starts with a letter. Anything else is no valid URL, which validation reports.
    host.starts_with(|first: char| first.is_ascii_alphabetic())
        && !PHONE_SCHEMES.contains(&host)
        && port.parse::<u16>().is_ok()
}
