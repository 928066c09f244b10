//! The flag context: whom flag services evaluate their flags for.

use std::borrow::Borrow;
use std::panic::RefUnwindSafe;
use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, ready};

use serde_json::Value;

use super::{Environment, Wait};
use crate::debug::opaque_debug;
use crate::document::Document;
use crate::error::Error;
use crate::read::Snapshot;
use crate::sync::lock;
use crate::value::LayerId;

/// The user and properties for which a flag service evaluates its flags.
///
/// Give the first one to [`Setup::flag_context`](crate::Setup::flag_context), and later ones to
/// [`Environment::set_flag_context`]. None of it is ever printed.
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
    /// Sorted by name.
    properties: Vec<Property>,
}

/// Its value is kept in each form that is asked for. Only an app that sets a property then links
/// the code that converts, compares and drops a `Value`.
#[derive(Clone)]
struct Property {
    name: String,
    value: Arc<dyn Borrow<Value> + Send + Sync + RefUnwindSafe>,
    document: Document,
    json: String,
}

impl PartialEq for Property {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.json == other.json
    }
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
            user_id: unless_empty(id.into()),
            ..Self::default()
        }
    }

    /// The id that keeps an anonymous visitor's gradual rollouts steady. By default a browser keeps
    /// a random id. A server that evaluates flags for its requests should pass one from a cookie.
    pub fn session(self, id: impl Into<String>) -> Self {
        Self {
            session_id: unless_empty(id.into()),
            ..self
        }
    }

    /// Adds something that the service's rules can look at.
    pub fn property(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        let value: Value = value.into();
        let document = Document::from(&value);
        let property = Property {
            name: name.into(),
            value: Arc::new(value),
            json: document.to_json(),
            document,
        };
        self.properties.retain(|other| other.name != property.name);
        let position = self
            .properties
            .partition_point(|it| it.name < property.name);
        self.properties.insert(position, property);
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
        let properties = self.properties.iter();
        properties.map(|it| (it.name.as_str(), (*it.value).borrow()))
    }

    /// [`FlagContext::properties`] as documents, which add less to the bundle of a flag service.
    pub fn property_documents(&self) -> impl Iterator<Item = (&str, &Document)> {
        let properties = self.properties.iter();
        properties.map(|it| (it.name.as_str(), &it.document))
    }

    /// A text that no other context has. Cache entries hold a hash of it, so it must not change.
    pub(crate) fn fingerprint(&self) -> String {
        let to_json = |id: Option<&str>| match id {
            Some(id) => Document::from_text(id).to_json(),
            None => "null".into(),
        };
        let mut list = format!(
            "[{},{}",
            to_json(self.user_id()),
            to_json(self.session_id())
        );
        for Property { name, json, .. } in &self.properties {
            list += &format!(",{},{json}", to_json(Some(name)));
        }
        list + "]"
    }
}

fn unless_empty(id: String) -> Option<String> {
    if id.is_empty() { None } else { Some(id) }
}

/// Gives a flag context, which it may read from the values.
pub(crate) type ReadFlagContext = Arc<dyn Fn(&Snapshot) -> FlagContext + Send + Sync>;

/// A running flag service, as a change of the context sees it.
pub(crate) trait FlagContextListener: Send + Sync {
    fn source(&self) -> &LayerId;

    /// Whether the service's loader is still there.
    fn is_running(&self) -> bool;

    /// Makes the service ask again. If `user_has_left`, its flags go at once.
    fn restart(&self, user_has_left: bool);

    /// Waits for the service's next answer. `None` if its environment is gone.
    fn next_answer(&self) -> Option<Wait<Result<(), Error>>>;
}

/// The flag context of an environment and its scopes, and the services that depend on it.
#[derive(Default)]
pub(crate) struct SharedFlagContext {
    /// From the setup.
    initial: Option<ReadFlagContext>,
    /// `None` until the context is first needed. It is held as a function that returns it, so
    /// that an app with no flag service does not link the code that drops one.
    present: Mutex<Option<Arc<dyn Fn() -> FlagContext + Send + Sync>>>,
    listeners: Mutex<Vec<Arc<dyn FlagContextListener>>>,
}

impl SharedFlagContext {
    pub fn starting_from(initial: ReadFlagContext) -> Arc<Self> {
        Arc::new(Self {
            initial: Some(initial),
            ..Self::default()
        })
    }

    #[cfg(not(target_family = "wasm"))]
    pub fn initial(&self) -> Option<ReadFlagContext> {
        self.initial.clone()
    }

    /// Adds a listener, in place of the one from an earlier attempt of the same service.
    pub fn add_listener(&self, listener: Arc<dyn FlagContextListener>) {
        let mut listeners = lock(&self.listeners);
        listeners.retain(|other| other.is_running() && other.source() != listener.source());
        listeners.push(listener);
    }
}

impl Environment {
    /// Whom the flag services evaluate for.
    pub fn flag_context(&self) -> FlagContext {
        let shared = self.shared_flag_context();
        if let Some(present) = &*lock(&shared.present) {
            return present();
        }
        // No lock is held here, since this runs the app's code.
        let initial = match &shared.initial {
            Some(read) => read(&self.plain_handle().with_browser_view().snapshot()),
            None => FlagContext::anonymous(),
        };
        let mut present = lock(&shared.present);
        present.get_or_insert(Arc::new(move || initial.clone()))()
    }

    /// Makes every flag service fetch again, at once, and drop any answer that is still on its way.
    ///
    /// Until the new answer, flags that are not on are pending. If a user was signed in and no
    /// longer is, their flags are gone when this returns. The result may be awaited, or dropped.
    ///
    /// ```
    /// # use milieu::{Environment, Error, FlagContext};
    /// async fn sign_in(environment: &Environment, id: &str) -> Result<(), Error> {
    ///     environment.set_flag_context(FlagContext::user(id)).await
    /// }
    /// ```
    pub fn set_flag_context(&self, context: FlagContext) -> Refetch {
        let before = self.flag_context();
        let has_changed = before != context;
        let user_has_left = before.user_id().is_some() && before.user_id() != context.user_id();

        let shared = self.shared_flag_context();
        *lock(&shared.present) = Some(Arc::new(move || context.clone()));

        // A copy, since watchers run during a restart and may come here again.
        let listeners = lock(&shared.listeners).clone();
        let mut answers = Vec::new();
        for listener in listeners {
            if has_changed {
                listener.restart(user_has_left);
            }
            answers.extend(listener.next_answer());
        }
        Refetch {
            answers,
            failure: None,
        }
    }

    pub(crate) fn shared_flag_context(&self) -> Arc<SharedFlagContext> {
        lock(&self.shared.flag_context)
            .get_or_insert_default()
            .clone()
    }

    /// Gives this environment, and the scopes that are later made inside it, a context of its own.
    pub(crate) fn start_flag_context(&self, context: Arc<SharedFlagContext>) {
        *lock(&self.shared.flag_context) = Some(context);
    }
}

/// Ends when every flag service has answered for a new context, or has failed to.
///
/// [`Environment::set_flag_context`] returns it. Await it to go on only with the new user's flags;
/// the services fetch whether or not you do.
pub struct Refetch {
    answers: Vec<Wait<Result<(), Error>>>,
    failure: Option<Error>,
}

opaque_debug!(Refetch);

impl Future for Refetch {
    type Output = Result<(), Error>;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        while let Some(answer) = self.answers.last_mut() {
            if let Err(error) = ready!(Pin::new(answer).poll(context)) {
                self.failure = Some(error);
            }
            self.answers.pop();
        }
        match self.failure.take() {
            Some(error) => Poll::Ready(Err(error)),
            None => Poll::Ready(Ok(())),
        }
    }
}
