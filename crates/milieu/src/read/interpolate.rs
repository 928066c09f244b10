//! Filling `{{ name }}` placeholders in text.

use std::borrow::Cow;

use serde_json::Value;

use crate::error::opaque_debug;
use crate::store::{Merger, Rule};
use crate::tree::{Kind, Node};
use crate::{Document, Error, Path, Snapshot};

#[derive(Clone)]
pub(crate) struct Syntax {
    pub delimiters: (Cow<'static, str>, Cow<'static, str>),
    pub uses_environment: bool,
}

impl Default for Syntax {
    fn default() -> Self {
        Self {
            delimiters: ("{{".into(), "}}".into()),
            uses_environment: false,
        }
    }
}

/// The local variables for [`Lookup::interpolate`](crate::Lookup::interpolate), and any options that
/// differ from the app's. A JSON object converts into one.
///
/// Unknown and `null` names stay as written, objects and lists become compact JSON, and inserted
/// text is not scanned again.
#[derive(Clone, Default)]
#[must_use]
pub struct Interpolation {
    variables: Document,
    delimiters: Option<(Cow<'static, str>, Cow<'static, str>)>,
    uses_environment: Option<bool>,
}

opaque_debug!(Interpolation);

impl Interpolation {
    /// Fills placeholders from the members of this object.
    pub fn new(variables: Value) -> Self {
        Self {
            variables: variables.into(),
            ..Self::default()
        }
    }

    /// What opens and closes a placeholder, in place of [the app's](crate::Setup::delimiters).
    pub fn delimiters(
        self,
        open: impl Into<Cow<'static, str>>,
        close: impl Into<Cow<'static, str>>,
    ) -> Self {
        Self {
            delimiters: Some((open.into(), close.into())),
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
        let settings = &snapshot.state.settings;
        let (open, close) = self
            .delimiters
            .as_ref()
            .unwrap_or(&settings.interpolation.delimiters);
        if open.is_empty() || close.is_empty() {
            return Err(Error::of(
                crate::ErrorKind::Setup,
                "the delimiters of a placeholder cannot be empty".into(),
            ));
        }
        let uses_environment = self
            .uses_environment
            .unwrap_or(settings.interpolation.uses_environment);
        let variables = match self.variables.node()? {
            locals if uses_environment => {
                Merger::new(Rule::default()).merge(&snapshot.state.merged, locals, None)
            }
            locals => locals.clone(),
        };
        let (mut filled, mut rest) = (String::new(), text);
        while let Some((before, after)) = rest.split_once(&**open)
            && let Some((name, after)) = after.split_once(&**close)
        {
            let path = name.trim().parse::<Path>().ok();
            if let Some(path) = path.as_ref().filter(|_| uses_environment) {
                snapshot.note(crate::store::path_hash(path));
            }
            filled.push_str(before);
            match path
                .map(|path| variables.find(&path))
                .transpose()?
                .flatten()
            {
                None
                | Some(Node {
                    kind: Kind::Null, ..
                }) => filled.extend([open, name, close]),
                Some(Node {
                    kind: Kind::Text(value),
                    ..
                }) => filled.push_str(value),
                Some(value) => filled.push_str(&value.to_json(false)),
            }
            rest = after;
            settings
                .size_limit
                .check("the interpolated text", filled.len())?;
        }
        filled.push_str(rest);
        settings
            .size_limit
            .check("the interpolated text", filled.len())?;
        Ok(filled)
    }
}

impl From<Value> for Interpolation {
    fn from(variables: Value) -> Self {
        Self::new(variables)
    }
}
