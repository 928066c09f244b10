//! A read with options.

use std::fmt::Display;
use std::sync::Arc;

use super::{Interpolation, Readable};
use crate::error::opaque_debug;
use crate::{AsPath, Error, ErrorKind, Path, Snapshot};

type Locate = dyn Fn(&Path) -> Result<Path, Error> + Send + Sync;
type Run<T> = dyn Fn(&Snapshot) -> Result<Option<T>, Error> + Send + Sync;

/// A path with options, accepted wherever a path is read. Options apply in the order written.
///
/// ```
/// # use milieu::{Environment, Lookup, json};
/// # use std::time::Duration;
/// let environment = Environment::from_values(json!({ "api": { "timeout": "30" } }))?;
///
/// let timeout = Lookup::<u64>::new("timeout").prefix("api").map(Duration::from_secs);
/// assert_eq!(environment.require(timeout)?, Duration::from_secs(30));
///
/// let greeting = Lookup::<String>::new("greeting").or("Hi, {{ name }}!").interpolate(json!({ "name": "Zoë" }));
/// assert_eq!(environment.require(greeting)?, "Hi, Zoë!");
/// # Ok::<(), milieu::Error>(())
/// ```
#[must_use]
pub struct Lookup<T> {
    locate: Arc<Locate>,
    run: Arc<Run<T>>,
}

opaque_debug!(Lookup<T>);

impl<T: 'static> Lookup<T> {
    /// Reads this path or typed key, so far with no options.
    pub fn new(path: impl Readable<T> + Send + Sync + 'static) -> Self {
        let path = Arc::new(path);
        let located = path.clone();
        Self {
            locate: Arc::new(move |prefix| located.resolve_path(prefix)),
            run: Arc::new(move |snapshot| path.read_from(snapshot)),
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

    /// Makes a value that is not set an error: `the environment property "a" is not defined`.
    pub fn required(self) -> Self {
        self.then(|value, snapshot, locate| match value {
            Some(value) => Ok(Some(value)),
            None => Err(Error::missing(&locate(&snapshot.prefix)?)),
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
        self.then(
            move |value, snapshot, locate| match value.map(&convert).transpose() {
                Ok(value) => Ok(value),
                Err(reason) => Err(unconverted(snapshot, &locate(&snapshot.prefix)?, &reason)),
            },
        )
    }

    /// Reads below this base path, which in turn lies below any prefix that is in force.
    pub fn prefix(self, prefix: impl AsPath + Send + Sync + 'static) -> Self {
        let Self { locate, run } = self;
        let prefix = Arc::new(prefix);
        let base = prefix.clone();
        Self {
            locate: Arc::new(move |outer| locate(&base.resolve_path(outer)?)),
            run: Arc::new(move |snapshot| {
                run(&snapshot.with_prefix(prefix.resolve_path(&snapshot.prefix)?))
            }),
        }
    }

    fn then<U>(
        self,
        next: impl Fn(Option<T>, &Snapshot, &Locate) -> Result<Option<U>, Error> + Send + Sync + 'static,
    ) -> Lookup<U> {
        let Self { locate, run } = self;
        Lookup {
            locate: locate.clone(),
            run: Arc::new(move |snapshot| next(run(snapshot)?, snapshot, &*locate)),
        }
    }
}

impl Lookup<String> {
    /// Fills the placeholders in the text from a JSON object, or from an [`Interpolation`].
    pub fn interpolate(self, variables: impl Into<Interpolation>) -> Self {
        let interpolation = variables.into();
        self.then(move |text, snapshot, _| {
            text.map(|text| interpolation.fill(&text, snapshot))
                .transpose()
        })
    }
}

fn unconverted(snapshot: &Snapshot, path: &Path, reason: &dyn Display) -> Error {
    let node = snapshot.find(path).ok().flatten();
    let predicate = match node {
        Some(node) if node.is_private() => {
            format!(
                "is {}{}, which cannot be converted",
                node.description(),
                node.attribution()
            )
        }
        Some(node) => format!(
            "is {}{}, which cannot be converted: {reason}",
            node.description(),
            node.attribution()
        ),
        None => format!("has a default that cannot be converted: {reason}"),
    };
    Error::about(ErrorKind::Value, path, &predicate).blaming(node.and_then(|node| node.source_id()))
}

impl<T> Clone for Lookup<T> {
    fn clone(&self) -> Self {
        Self {
            locate: self.locate.clone(),
            run: self.run.clone(),
        }
    }
}

macro_rules! readable {
    ($($type:ty),+) => {$(
        impl<T> AsPath for $type {
            fn resolve_path(&self, prefix: &Path) -> Result<Path, Error> {
                (self.locate)(prefix)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T> Readable<T> for $type {
            fn read_from(&self, snapshot: &Snapshot) -> Result<Option<T>, Error> {
                (self.run)(snapshot)
            }
        }
    )+};
}

readable!(Lookup<T>, &Lookup<T>);
