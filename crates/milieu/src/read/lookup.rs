//! A read with options.

use std::fmt::Display;
use std::sync::Arc;

use super::{Interpolation, Readable, Snapshot, UrlType};
use crate::as_path::AsPath;
use crate::debug::opaque_debug;
use crate::error::{Error, ErrorKind};
use crate::path::Path;

/// Gives the full path for a reader's prefix.
type Resolve = dyn Fn(&Path) -> Result<Path, Error> + Send + Sync;
/// Reads the value, and applies the options so far.
type Read<T> = dyn Fn(&Snapshot) -> Result<Option<T>, Error> + Send + Sync;

/// A path with options, accepted wherever a path is read. Options apply in the order written.
///
/// Use one to give a read a default, a conversion, a prefix or interpolation.
///
/// ```
/// # use milieu::{Environment, Lookup, json};
/// # use std::time::Duration;
/// let environment = Environment::from_values(json!({ "api": { "timeout": "30" } }))?;
///
/// let timeout = Lookup::<u64>::new("timeout").prefix("api").map(Duration::from_secs);
/// assert_eq!(environment.require(timeout)?, Duration::from_secs(30));
///
/// let greeting = Lookup::<String>::new("greeting")
///     .or("Hi, {{ name }}!")
///     .interpolate(json!({ "name": "Zoë" }));
/// assert_eq!(environment.require(greeting)?, "Hi, Zoë!");
/// # Ok::<(), milieu::Error>(())
/// ```
#[must_use]
pub struct Lookup<T> {
    resolve: Arc<Resolve>,
    read: Arc<Read<T>>,
}

opaque_debug!(Lookup<T>);

impl<T: 'static> Lookup<T> {
    /// Reads this path or typed key, so far with no options.
    pub fn new(path: impl Readable<T> + Send + Sync + 'static) -> Self {
        let path = Arc::new(path);
        let path_to_read = path.clone();
        Self {
            resolve: Arc::new(move |prefix| path.resolve_path(prefix)),
            read: Arc::new(move |snapshot| path_to_read.read_from(snapshot)),
        }
    }

    /// Gives `default` where the value is not set. A value of the wrong type is still an error.
    pub fn or(self, default: impl Into<T>) -> Self
    where
        T: Clone + Send + Sync,
    {
        let default = default.into();
        self.then(move |value, _, _| Ok(value.or_else(|| Some(default.clone()))))
    }

    /// Makes a value that is not set an error: `the setting "a" is not defined`.
    pub fn required(self) -> Self {
        self.then(|value, snapshot, resolve| match value {
            Some(value) => Ok(Some(value)),
            None => Err(snapshot.missing(&resolve(snapshot.prefix())?)),
        })
    }

    /// Counts a value as not set unless `keep` accepts it.
    pub fn filter(self, keep: impl Fn(&T) -> bool + Send + Sync + 'static) -> Self {
        self.then(move |value, _, _| Ok(value.filter(&keep)))
    }

    /// Converts the value, if there is one.
    pub fn map<U: 'static>(self, convert: impl Fn(T) -> U + Send + Sync + 'static) -> Lookup<U> {
        self.then(move |value, _, _| Ok(value.map(&convert)))
    }

    /// Converts the value with a function that can fail. The error names path and source.
    pub fn try_map<U: 'static, E: Display>(
        self,
        convert: impl Fn(T) -> Result<U, E> + Send + Sync + 'static,
    ) -> Lookup<U> {
        self.then(move |value, snapshot, resolve| {
            let Some(value) = value else {
                return Ok(None);
            };
            match convert(value) {
                Ok(converted) => Ok(Some(converted)),
                Err(reason) => {
                    let path = resolve(snapshot.prefix())?;
                    Err(conversion_failed(snapshot, &path, &reason))
                }
            }
        })
    }

    /// Reads below this base path, which in turn lies below any prefix that is in force.
    pub fn prefix(self, prefix: impl AsPath + Send + Sync + 'static) -> Self {
        let Self { resolve, read } = self;
        let prefix = Arc::new(prefix);
        let prefix_for_read = prefix.clone();
        Self {
            resolve: Arc::new(move |outer| resolve(&prefix.resolve_path(outer)?)),
            read: Arc::new(move |snapshot| {
                let prefix = snapshot.resolve(&*prefix_for_read)?;
                read(&snapshot.with_prefix(prefix))
            }),
        }
    }

    /// This lookup with one more option, which gets the result of the options before it.
    fn then<U, F>(self, option: F) -> Lookup<U>
    where
        F: Fn(Option<T>, &Snapshot, &Resolve) -> Result<Option<U>, Error> + Send + Sync + 'static,
    {
        let Self { resolve, read } = self;
        Lookup {
            resolve: resolve.clone(),
            read: Arc::new(move |snapshot| option(read(snapshot)?, snapshot, &*resolve)),
        }
    }
}

impl Lookup<String> {
    /// Fills the placeholders in the text from a JSON object, or from an [`Interpolation`].
    pub fn interpolate(self, variables: impl Into<Interpolation>) -> Self {
        let interpolation = variables.into();
        self.then(move |text, snapshot, _| match text {
            Some(text) => interpolation.fill(&text, snapshot).map(Some),
            None => Ok(None),
        })
    }
}

fn conversion_failed(snapshot: &Snapshot, path: &Path, reason: &dyn Display) -> Error {
    let Some(node) = snapshot.node_at(path) else {
        let predicate = format!("has a default that cannot be converted: {reason}");
        return Error::at_path(ErrorKind::Value, path, &predicate);
    };
    let found = node.describe_with_origin();
    // The reason may quote the value.
    let predicate = if node.is_private() {
        format!("is {found}, which cannot be converted")
    } else {
        format!("is {found}, which cannot be converted: {reason}")
    };
    Error::at_path(ErrorKind::Value, path, &predicate).with_source_id(node.source_id())
}

impl<T> Clone for Lookup<T> {
    fn clone(&self) -> Self {
        Self {
            resolve: self.resolve.clone(),
            read: self.read.clone(),
        }
    }
}

impl<T> AsPath for Lookup<T> {
    fn resolve_path(&self, prefix: &Path) -> Result<Path, Error> {
        (self.resolve)(prefix)
    }
}

impl<T> AsPath for &Lookup<T> {
    fn resolve_path(&self, prefix: &Path) -> Result<Path, Error> {
        (self.resolve)(prefix)
    }
}

#[diagnostic::do_not_recommend]
impl<T> Readable<T> for Lookup<T> {
    fn read_from(&self, snapshot: &Snapshot) -> Result<Option<T>, Error> {
        (self.read)(snapshot)
    }
}

#[diagnostic::do_not_recommend]
impl<T> Readable<T> for &Lookup<T> {
    fn read_from(&self, snapshot: &Snapshot) -> Result<Option<T>, Error> {
        (self.read)(snapshot)
    }
}

impl<T> UrlType<String> for Lookup<T> {}
impl<T> UrlType<String> for &Lookup<T> {}
