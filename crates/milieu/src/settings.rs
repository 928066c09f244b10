//! The choices that hold for a whole environment. A [`Setup`](crate::Setup) makes them.

use std::any::Any;
use std::borrow::Cow;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crate::clock::{Clock, Sleep};
use crate::error::{Error, ErrorKind};
use crate::hash::hash_text;
use crate::path::Path;
use crate::sync::lock;

/// How many logged messages are remembered, so that they are not logged again.
const REMEMBERED_MESSAGES: usize = 1024;

pub(crate) type Logger = Arc<dyn Fn(&Error) + Send + Sync>;

#[derive(Clone)]
pub(crate) struct Settings {
    pub true_words: &'static [&'static str],
    pub false_words: &'static [&'static str],
    /// `None` for the default ones.
    pub delimiters: Option<Arc<Delimiters>>,
    /// Whether interpolation looks names up in the environment.
    pub interpolates_from_environment: bool,
    pub size_limit: SizeLimit,
    /// See [`Setup::variable_prefix`](crate::Setup::variable_prefix).
    pub variable_prefix: &'static str,
    pub clock: Option<Arc<dyn Clock>>,
    pub logger: Option<Logger>,
    /// Whether these are the settings of a load for one request to a server.
    pub is_for_one_request: bool,
    /// See [`Setup::flag_session`](crate::Setup::flag_session).
    pub flag_session: Option<Arc<str>>,
    /// The typed configurations that a server publishes.
    #[cfg(not(target_family = "wasm"))]
    pub published: Vec<std::any::TypeId>,
    /// The keys of a server that need be no field: its rules, its tenants, and those that it allows.
    #[cfg(not(target_family = "wasm"))]
    pub known_keys: Vec<Path>,
    pub shared: Arc<SharedMemory>,
}

/// The memory that an environment shares with its scopes and, on a server, with its requests.
#[derive(Default)]
pub(crate) struct SharedMemory {
    /// The hashes of the latest messages that were logged.
    logged: Mutex<Vec<u32>>,
    /// At most one value of each type.
    values: Mutex<Vec<Arc<dyn Any + Send + Sync>>>,
}

impl SharedMemory {
    /// The one value of the type `T`, which is made when it is first asked for.
    pub fn get<T: Any + Default + Send + Sync>(&self) -> Arc<T> {
        let mut values = lock(&self.values);
        for value in values.iter() {
            if let Ok(value) = value.clone().downcast() {
                return value;
            }
        }
        let value = Arc::new(T::default());
        values.push(value.clone());
        value
    }
}

/// The texts that open and close a placeholder in interpolation.
#[derive(Clone)]
pub(crate) struct Delimiters {
    pub open: Cow<'static, str>,
    pub close: Cow<'static, str>,
}

impl Delimiters {
    pub const DEFAULT: &Self = &Self {
        open: Cow::Borrowed("{{"),
        close: Cow::Borrowed("}}"),
    };
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            true_words: &["true", "1", "yes", "on"],
            false_words: &["false", "0", "no", "off"],
            delimiters: None,
            interpolates_from_environment: false,
            size_limit: SizeLimit::default(),
            variable_prefix: "APP",
            clock: None,
            logger: None,
            is_for_one_request: false,
            flag_session: None,
            #[cfg(not(target_family = "wasm"))]
            published: Vec::new(),
            #[cfg(not(target_family = "wasm"))]
            known_keys: Vec::new(),
            shared: Arc::default(),
        }
    }
}

impl Settings {
    pub fn log(&self, error: &Error) {
        if let Some(logger) = &self.logger {
            logger(error);
        }
    }

    /// Logs an error unless it has been logged lately, as it has when many hooks read one bad value.
    pub fn log_once(&self, error: &Error) {
        if self.remember(error) {
            self.log(error);
        }
    }

    /// Notes that `error` is being logged. Returns whether its message is new.
    fn remember(&self, error: &Error) -> bool {
        let hash = hash_text(error.message());
        let mut logged = lock(&self.shared.logged);
        if logged.contains(&hash) {
            return false;
        }
        if logged.len() == REMEMBERED_MESSAGES {
            logged.clear();
        }
        logged.push(hash);
        true
    }

    #[cfg(not(target_family = "wasm"))]
    pub fn known_keys(&self) -> &[Path] {
        &self.known_keys
    }

    #[cfg(target_family = "wasm")]
    pub fn known_keys(&self) -> &[Path] {
        &[]
    }

    pub fn is_known_key(&self, path: &Path) -> bool {
        self.known_keys()
            .iter()
            .any(|known| path.starts_with(known))
    }

    pub fn clock(&self) -> Result<&dyn Clock, Error> {
        match &self.clock {
            Some(clock) => Ok(clock.as_ref()),
            None => Err(Error::with_kind(ErrorKind::Setup, &NoClock).permanent()),
        }
    }

    pub fn sleep(&self, duration: Duration) -> Result<Sleep, Error> {
        Ok(self.clock()?.sleep(duration))
    }
}

#[derive(Debug, thiserror::Error)]
#[error("a timer is needed, but the environment has no clock; give it one with `Setup::clock`")]
struct NoClock;

const MEBIBYTE: usize = 1 << 20;

/// The most bytes that a document, message or interpolated text may have.
///
/// It is 8 MiB unless [`Setup::size_limit`](crate::Setup::size_limit) says otherwise. A source of
/// your own gets it from [`Feed::size_limit`](crate::Feed::size_limit), and applies it as it reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SizeLimit(usize);

impl Default for SizeLimit {
    fn default() -> Self {
        Self(8 * MEBIBYTE)
    }
}

impl SizeLimit {
    /// A limit of this many bytes.
    pub const fn new(bytes: usize) -> Self {
        Self(bytes)
    }

    /// The limit in bytes.
    pub const fn bytes(self) -> usize {
        self.0
    }

    /// Refuses a size past the limit. Call it as bytes come in, so that the rest is never read.
    /// `name` says in the error what is too large.
    pub fn check(self, name: &str, size: usize) -> Result<(), Error> {
        if size <= self.0 {
            return Ok(());
        }
        let (amount, unit) = if self.0.is_multiple_of(MEBIBYTE) {
            (self.0 / MEBIBYTE, "MiB")
        } else {
            (self.0, "bytes")
        };
        let cause = TooLarge { name, amount, unit };
        Err(Error::with_kind(ErrorKind::Document, &cause))
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{name} is larger than the limit of {amount} {unit}")]
struct TooLarge<'a> {
    name: &'a str,
    amount: usize,
    unit: &'static str,
}
