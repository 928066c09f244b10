//! What the command does about a value that looks like a secret.
//!
//! A variable is refused where the sign is sure and nobody has chosen to publish that key. What
//! the operator has written down, in a template, map or file, gets a warning at most for its name.

use milieu::{Error, Path, Value};
use milieu_sources::files::{SecretSign, find_secrets};

use super::context::Context;

#[derive(Debug, thiserror::Error)]
#[error(
    "{subject} looks like a secret, since {sign}, and the output is public; remove it, or pass \
     --allow {name} to publish it"
)]
struct LooksSecret<'a> {
    subject: String,
    sign: SecretSign,
    /// What `--allow` takes.
    name: &'a str,
}

/// Checks the `text` that the variable `name` gives `path`. Returns whether it may be published.
pub fn check_value(name: &str, path: &Path, text: &str, context: &mut Context<'_>) -> bool {
    if context.is_allowed(name) {
        return true;
    }
    for (found_at, sign) in find_secrets(path, &text.into()) {
        let is_by_name = matches!(sign, SecretSign::Name | SecretSign::DoubtfulName);
        // A key that the app's files or schema have is there to be published.
        if is_by_name && context.is_known_key(&found_at) {
            continue;
        }
        let mut subject = context.variables.describe(name);
        if found_at != *path {
            subject = format!("\"{found_at}\" in {subject}");
        }
        let finding = LooksSecret {
            subject,
            sign,
            name,
        };
        if sign == SecretSign::DoubtfulName {
            context.report.findings.warn(finding);
        } else {
            context.report.refuse(path, Error::new(finding));
            return false;
        }
    }
    true
}

/// [`check_value`] for a variable that a template or map names. The key is the author's choice,
/// so only the variable's own name is looked at, and only for a warning.
pub fn check_named_variable(
    name: &str,
    path: &Path,
    text: &str,
    context: &mut Context<'_>,
) -> bool {
    if context.is_allowed(name) {
        return true;
    }
    for (_, sign) in find_secrets(&Path::root().child(name), &text.into()) {
        let subject = context.variables.describe(name);
        let finding = LooksSecret {
            subject,
            sign,
            name,
        };
        if matches!(sign, SecretSign::Name | SecretSign::DoubtfulName) {
            context.report.findings.warn(finding);
        } else {
            context.report.refuse(path, Error::new(finding));
            return false;
        }
    }
    true
}

/// Warns about each value of `file`, which lies at `path`, that holds a password or a secret key.
pub fn check_file(file: &str, path: &Path, values: &Value, context: &mut Context<'_>) {
    for (found_at, sign) in find_secrets(path, values) {
        let name = &found_at.to_string();
        if matches!(sign, SecretSign::Password | SecretSign::Key) && !context.is_allowed(name) {
            let subject = format!("\"{found_at}\" in {file}");
            context.report.findings.warn(LooksSecret {
                subject,
                sign,
                name,
            });
        }
    }
}

/// Warns about each value of `file` whose key is a secret's, as a server's own file has. A key that the
/// schema has is there to be published, and so is the empty place for one.
pub fn check_names_in_file(file: &str, values: &Value, context: &mut Context<'_>) {
    for (path, sign) in find_secrets(&Path::root(), values) {
        let name = &path.to_string();
        let is_empty = path.segments().fold(values, |value, key| &value[key]) == "";
        let is_declared = context.schema.is_some_and(|schema| schema.names(&path));
        if sign == SecretSign::Name && !is_empty && !is_declared {
            let subject = format!("\"{path}\" in {file}");
            context.warn_about(
                name,
                LooksSecret {
                    subject,
                    sign,
                    name,
                },
            );
        }
    }
}
