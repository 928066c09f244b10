//! Filling `{{ name }}` placeholders in text.

use std::borrow::Cow;

use serde_json::Value;

use super::Snapshot;
use crate::debug::opaque_debug;
use crate::document::Document;
use crate::error::{Error, ErrorKind};
use crate::merge::merge_trees;
use crate::path::Path;
use crate::settings::Delimiters;
use crate::value::{Data, Found, Node};

/// The local variables for [`Lookup::interpolate`](crate::Lookup::interpolate), with options.
///
/// A JSON object converts into one, so name this type only where a read needs other options than
/// the app's.
///
/// Unknown and `null` names stay as written, objects and lists become compact JSON, and inserted
/// text is not scanned again.
#[derive(Clone, Default)]
#[must_use]
pub struct Interpolation {
    variables: Document,
    delimiters: Option<Delimiters>,
    uses_environment: Option<bool>,
}

opaque_debug!(Interpolation);

#[derive(Debug, thiserror::Error)]
#[error("the delimiters of a placeholder cannot be empty")]
struct EmptyDelimiter;

impl Interpolation {
    /// Fills placeholders from the members of this object.
    pub fn new(variables: Value) -> Self {
        Self {
            variables: variables.into(),
            ..Self::default()
        }
    }

    /// The texts that open and close a placeholder, in place of
    /// [the app's](crate::Setup::delimiters).
    pub fn delimiters(
        self,
        open: impl Into<Cow<'static, str>>,
        close: impl Into<Cow<'static, str>>,
    ) -> Self {
        Self {
            delimiters: Some(Delimiters {
                open: open.into(),
                close: close.into(),
            }),
            ..self
        }
    }

    /// Whether names are also looked up in the environment, from its root and beneath the local
    /// variables. It overrides [the app's choice](crate::Setup::interpolate_from_environment).
    pub fn use_environment(self, enabled: bool) -> Self {
        Self {
            uses_environment: Some(enabled),
            ..self
        }
    }

    pub(super) fn fill(&self, text: &str, snapshot: &Snapshot) -> Result<String, Error> {
        const NAME: &str = "the interpolated text";

        let settings = snapshot.settings();
        let chosen = self.delimiters.as_ref().or(settings.delimiters.as_deref());
        let Delimiters { open, close } = chosen.unwrap_or(Delimiters::DEFAULT);
        if open.is_empty() || close.is_empty() {
            return Err(Error::with_kind(ErrorKind::Setup, &EmptyDelimiter));
        }
        let uses_environment = self
            .uses_environment
            .unwrap_or(settings.interpolates_from_environment);
        let own = self.variables.node()?;
        let environment = uses_environment.then(|| snapshot.state().merged());

        let mut filled = String::new();
        let mut rest = text;
        while let Some((before, after_open)) = rest.split_once(&**open)
            && let Some((name, after_close)) = after_open.split_once(&**close)
        {
            let mut value = None;
            if let Ok(path) = name.trim().parse::<Path>() {
                if uses_environment {
                    snapshot.depend_on(&path);
                }
                value = find_variable(own, environment, &path)?;
            }
            filled.push_str(before);
            match value {
                None
                | Some(Node {
                    data: Data::Null, ..
                }) => filled.extend([open, name, close]),
                Some(Node {
                    data: Data::Text(text),
                    ..
                }) => filled.push_str(&text),
                Some(other) => filled.push_str(&other.to_json()),
            }
            settings.size_limit.check(NAME, filled.len())?;
            rest = after_close;
        }
        filled.push_str(rest);
        settings.size_limit.check(NAME, filled.len())?;
        Ok(filled)
    }
}

/// The value at `path` in an interpolation's `own` variables, laid over the environment's values.
fn find_variable(
    own: &Node,
    environment: Option<&Node>,
    path: &Path,
) -> Result<Option<Node>, Error> {
    let Some(environment) = environment else {
        return Ok(own.find(path)?.cloned());
    };
    // Merging copies the environment's top level, so it is done only where both have the key.
    let has_key = |tree: &Node| match path.segments().next() {
        Some(key) => !matches!(tree.child(key), Found::None) || !tree.is_map(),
        None => true,
    };
    let merged;
    let variables = if !has_key(own) {
        environment
    } else if !has_key(environment) {
        own
    } else {
        merged = merge_trees(environment.clone(), own);
        &merged
    };
    Ok(variables.find(path)?.cloned())
}

impl From<Value> for Interpolation {
    fn from(variables: Value) -> Self {
        Self::new(variables)
    }
}
