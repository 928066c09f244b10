//! Telling by its name or its text that a value is a secret.
//!
//! The `milieu` command asks before it publishes a variable, and a server when it starts. A false
//! alarm stops a container, so names such as `API_KEY` and `TOKEN`, which are often public, pass.

use std::fmt::{self, Display};

use milieu::{Document, Path, Value, url_password};

/// Words that name a secret. A word that ends in one counts too, as `DBPASSWORD` does.
const SECRET_WORDS: [&str; 6] = [
    "PASSWORD",
    "PASSWD",
    "PASSPHRASE",
    "SECRET",
    "SECRETKEY",
    "PRIVATEKEY",
];
/// Words that name a secret if `KEY` or `TOKEN` follows.
const SECRET_KINDS_OF_KEY: [&str; 6] = [
    "PRIVATE",
    "SIGNING",
    "ENCRYPTION",
    "MASTER",
    "ADMIN",
    "ROLE",
];
/// Words that name a secret in most apps but not in all, as in `DB_PASS` and `DAY_PASS`.
const DOUBTFUL_WORDS: [&str; 5] = ["PASS", "PWD", "CREDENTIALS", "SECRETS", "PASSWORDS"];
/// After a secret's word, these and numbers still name the secret itself: `SECRET_KEY_B64`.
const WORDS_FOR_THE_SECRET: [&str; 16] = [
    "KEY",
    "ACCESS",
    "TOKEN",
    "BASE",
    "B",
    "HEX",
    "PEM",
    "HASH",
    "VALUE",
    "STRING",
    "PRIMARY",
    "SECONDARY",
    "OLD",
    "PREVIOUS",
    "PROD",
    "PRODUCTION",
];
/// After a secret's word, these name a fact about it: `PASSWORD_MIN_LENGTH`.
const WORDS_ABOUT_THE_SECRET: [&str; 34] = [
    "URL",
    "URI",
    "LINK",
    "PATH",
    "ROUTE",
    "PAGE",
    "ENDPOINT",
    "LENGTH",
    "MIN",
    "MAX",
    "POLICY",
    "RULES",
    "PATTERN",
    "REGEX",
    "STRENGTH",
    "HINT",
    "HELP",
    "LABEL",
    "TITLE",
    "TEXT",
    "MESSAGE",
    "PLACEHOLDER",
    "NAME",
    "FIELD",
    "MODE",
    "TYPE",
    "RESET",
    "ENABLED",
    "REQUIRED",
    "EXPIRY",
    "TTL",
    "DAYS",
    "TIMEOUT",
    "ATTEMPTS",
];
/// How the secret keys of well-known services start.
const TOKEN_PREFIXES: [&str; 8] = [
    "sk_live_",
    "sk_test_",
    "rk_live_",
    "whsec_",
    "ghp_",
    "github_pat_",
    "glpat-",
    "xoxb-",
];
const MIN_TOKEN_LENGTH: usize = 20;

/// Why a value looks like a secret. Its text completes "it looks like a secret, since …".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SecretSign {
    /// Its name is a secret's, such as `SECRET_KEY`.
    Name,
    /// Its name may be a secret's, such as `SECRET_SANTA`.
    DoubtfulName,
    /// It holds a URL or connection string with a password.
    Password,
    /// It holds a private key, or a token of a kind that is always secret.
    Key,
}

impl Display for SecretSign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Name => "its name says so",
            Self::DoubtfulName => "its name suggests so",
            Self::Password => "it holds a password",
            Self::Key => "it holds a secret key",
        })
    }
}

/// Each value in `value` that looks like a secret, with its path. `path` is that of `value`, in any
/// spelling. Text that is a JSON object or list is searched too. A boolean is no secret.
///
/// ```
/// use milieu::{Path, json};
/// use milieu_sources::files::{SecretSign, find_secrets};
///
/// let values = json!({ "auth": { "clientSecret": "…", "showPassword": true } });
/// let secrets = find_secrets(&Path::root(), &values);
/// assert_eq!(secrets, [("auth.clientSecret".parse()?, SecretSign::Name)]);
/// # Ok::<(), milieu::Error>(())
/// ```
pub fn find_secrets(path: &Path, value: &Value) -> Vec<(Path, SecretSign)> {
    let mut search = Search {
        segments: path.segments().map(String::from).collect(),
        found: Vec::new(),
    };
    search.value(value, path.segments().any(has_telling_word));
    search.found
}

/// A path is made and read only for the few values that need that, so depth adds nothing to a value's cost.
struct Search {
    segments: Vec<String>,
    found: Vec<(Path, SecretSign)>,
}

impl Search {
    fn value(&mut self, value: &Value, is_name_telling: bool) {
        match value {
            Value::Null | Value::Bool(_) => {}
            Value::Object(members) => {
                for (key, member) in members {
                    self.child(
                        key.clone(),
                        member,
                        is_name_telling || has_telling_word(key),
                    );
                }
            }
            Value::Array(items) => {
                for (index, item) in items.iter().enumerate() {
                    self.child(index.to_string(), item, is_name_telling);
                }
            }
            Value::Number(_) => self.scalar(None, is_name_telling),
            Value::String(text) => {
                if let Some(inner) = parse_container(text) {
                    self.value(&inner, is_name_telling);
                } else if !is_boolean_or_blank(value) {
                    self.scalar(sign_in_text(text), is_name_telling);
                }
            }
        }
    }

    fn child(&mut self, segment: String, value: &Value, is_name_telling: bool) {
        self.segments.push(segment);
        self.value(value, is_name_telling);
        self.segments.pop();
    }

    fn scalar(&mut self, in_text: Option<SecretSign>, is_name_telling: bool) {
        let in_name = is_name_telling.then(|| sign_in_name(&self.segments));
        for sign in in_text.into_iter().chain(in_name.flatten()) {
            let path = self
                .segments
                .iter()
                .fold(Path::root(), |path, it| path.child(it));
            self.found.push((path, sign));
        }
    }
}

fn parse_container(text: &str) -> Option<Value> {
    if !text.trim_start().starts_with(['{', '[']) {
        return None;
    }
    Some(Document::parse_value("", text).ok()?.to_value())
}

fn is_boolean_or_blank(text: &Value) -> bool {
    Document::from(text).read::<bool>().is_ok()
}

/// One word of a name, in upper case.
struct Word {
    text: String,
    ends_segment: bool,
}

/// Whether `segment` has a word without which no name is a secret's.
fn has_telling_word(segment: &str) -> bool {
    words_of([segment]).iter().any(|Word { text, .. }| {
        ["KEY", "TOKEN"].contains(&text.as_str())
            || DOUBTFUL_WORDS.contains(&text.as_str())
            || SECRET_WORDS.iter().any(|it| text.ends_with(it))
    })
}

fn sign_in_name(segments: &[String]) -> Option<SecretSign> {
    let words = words_of(segments.iter().map(String::as_str));
    let is_in = |list: &[&str], word: &Word| list.contains(&word.text.as_str());
    let mut sign = None;
    for (index, word) in words.iter().enumerate() {
        let is_secret_key = is_in(&["KEY", "TOKEN"], word)
            && index > 0
            && is_in(&SECRET_KINDS_OF_KEY, &words[index - 1]);
        let names_secret = is_secret_key || SECRET_WORDS.iter().any(|it| word.text.ends_with(it));

        let later = &words[index + 1..];
        if later.iter().any(|it| is_in(&WORDS_ABOUT_THE_SECRET, it)) {
            continue;
        }
        let is_the_secret = word.ends_segment
            || later
                .iter()
                .all(|it| is_in(&WORDS_FOR_THE_SECRET, it) || it.text.parse::<u32>().is_ok());
        if names_secret && is_the_secret {
            return Some(SecretSign::Name);
        }
        if names_secret || (is_in(&DOUBTFUL_WORDS, word) && word.ends_segment) {
            sign = Some(SecretSign::DoubtfulName);
        }
    }
    sign
}

/// Splits each segment at its separators, before a number, and before a capital after a small letter.
fn words_of<'a>(segments: impl IntoIterator<Item = &'a str>) -> Vec<Word> {
    let mut words: Vec<Word> = Vec::new();
    for segment in segments {
        let mut spaced = String::new();
        let mut previous = ' ';
        for character in segment.chars() {
            let starts_number = character.is_ascii_digit() && previous.is_alphabetic();
            if starts_number || (character.is_uppercase() && previous.is_lowercase()) {
                spaced.push(' ');
            }
            previous = character;
            spaced.push(character.to_ascii_uppercase());
        }
        for text in spaced.split(|it: char| !it.is_alphanumeric()) {
            if !text.is_empty() {
                words.push(Word {
                    text: text.to_owned(),
                    ends_segment: false,
                });
            }
        }
        if let Some(last) = words.last_mut() {
            last.ends_segment = true;
        }
    }
    words
}

fn sign_in_text(text: &str) -> Option<SecretSign> {
    let is_token = |word: &str| {
        word.len() >= MIN_TOKEN_LENGTH && TOKEN_PREFIXES.iter().any(|it| word.starts_with(it))
    };
    if text.contains("PRIVATE KEY-----") || text.split([' ', ',', '"', '\'', '=']).any(is_token) {
        return Some(SecretSign::Key);
    }
    let has_password = text.split("://").skip(1).any(has_password_before_host)
        || text.split(['?', '&', ';']).any(is_password_parameter);
    has_password.then_some(SecretSign::Password)
}

/// Whether the text after a URL's `://` starts with `user:password@`.
fn has_password_before_host(after_scheme: &str) -> bool {
    let url = after_scheme.split_whitespace().next().unwrap_or_default();
    url_password(&format!("//{url}")).is_some_and(is_real_password)
}

fn is_password_parameter(parameter: &str) -> bool {
    let Some((name, value)) = parameter.split_once('=') else {
        return false;
    };
    let name = name.trim().to_ascii_lowercase();
    ["password", "pwd", "client_secret", "accountkey"].contains(&name.as_str())
        && is_real_password(value)
        && !is_boolean_or_blank(&value.into())
}

/// A placeholder such as `{password}` or `***` is none.
fn is_real_password(password: &str) -> bool {
    !password.is_empty() && !password.starts_with(['{', '<', '*']) && !password.starts_with("${")
}
