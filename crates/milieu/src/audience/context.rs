//! Whom flags are evaluated for.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::error::opaque_debug;

/// The user and properties for which a flag service evaluates its flags.
///
/// Give the first one to [`Setup::flag_context`](crate::Setup::flag_context), and later ones to
/// [`Environment::set_flag_context`](crate::Environment::set_flag_context). None of it is ever printed.
///
/// ```
/// # use milieu::FlagContext;
/// let ann = FlagContext::user("ann").property("plan", "pro").property("seats", 12);
/// assert_eq!(ann.user_id(), Some("ann"));
/// ```
#[derive(Clone, Default, PartialEq)]
#[must_use]
pub struct FlagContext {
    user_id: Option<String>,
    session_id: Option<String>,
    properties: BTreeMap<String, Value>,
}

opaque_debug!(FlagContext);

impl FlagContext {
    /// Nobody is signed in.
    pub fn anonymous() -> Self {
        Self::default()
    }

    /// The user with this id. An empty one is anonymous.
    pub fn user(id: impl Into<String>) -> Self {
        Self {
            user_id: Some(id.into()).filter(|id| !id.is_empty()),
            ..Self::default()
        }
    }

    /// What keeps an anonymous visitor's gradual rollouts steady. By default a browser keeps a
    /// random id. A server that evaluates flags for its requests should pass one from a cookie.
    pub fn session(self, id: impl Into<String>) -> Self {
        Self {
            session_id: Some(id.into()).filter(|id| !id.is_empty()),
            ..self
        }
    }

    /// Adds something that the service's rules can look at.
    pub fn property(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        self.properties.insert(name.into(), value.into());
        self
    }

    /// The user's id, if one is signed in.
    pub fn user_id(&self) -> Option<&str> {
        self.user_id.as_deref()
    }

    /// The session's id, if the app has set one.
    pub fn session_id(&self) -> Option<&str> {
        self.session_id.as_deref()
    }

    /// The properties, in the order of their names.
    pub fn properties(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.properties
            .iter()
            .map(|(name, value)| (name.as_str(), value))
    }

    /// Text that no other context has. Cache entries hold a hash of it, so it must not change.
    pub(crate) fn fingerprint(&self) -> String {
        let ids = [self.user_id(), self.session_id()].map(Value::from);
        let properties = self
            .properties()
            .flat_map(|(name, value)| [name.into(), value.clone()]);
        crate::Document::from(ids.into_iter().chain(properties).collect::<Value>()).to_json()
    }
}
