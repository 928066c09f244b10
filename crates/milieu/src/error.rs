//! The one error type.

use std::fmt::{self, Debug, Display};
use std::sync::Arc;

use crate::Path;

/// What went wrong, in a sentence that names the path, the source and the cause.
///
/// A source or initializer of your own makes one with [`Error::new`].
#[derive(Clone)]
pub struct Error(Arc<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    message: String,
    path: Option<Path>,
    source_id: Option<Arc<str>>,
    problems: Vec<Error>,
    severity: Severity,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Severity {
    Passing,
    Permanent,
    Fatal,
}

/// The broad class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A path is malformed.
    Path,
    /// A value that had to be there is not.
    Missing,
    /// [`create`](crate::Environment::create) met an existing value.
    Exists,
    /// A value is not of the type asked for, or a check refused it.
    Value,
    /// A name has several twins, or an index leaves a gap in a list.
    Conflict,
    /// The environment does not fit its typed configuration; see [`Error::problems`].
    Validation,
    /// Bytes are not a readable document, or are past a limit.
    Document,
    /// A source failed to load.
    Source,
    /// A source took too long.
    Timeout,
    /// A source has nothing to load, because the path that holds its URL is not set.
    Skipped,
    /// The app set Milieu up in a way that cannot work.
    Setup,
    /// Made by [`Error::new`].
    Other,
}

impl Error {
    /// An error with this message. It may be shown on the page, so keep secrets out of it.
    pub fn new(message: impl Display) -> Self {
        Self::of(ErrorKind::Other, message.to_string())
    }

    /// Marks a source's failure as one that trying again cannot mend, such as a refused token.
    /// A fallback still takes over.
    #[must_use]
    pub fn permanent(self) -> Self {
        self.with(|details| details.severity = Severity::Permanent)
    }

    /// Marks a source's failure as one that must be seen: no retry, and no fallback takes over.
    #[must_use]
    pub fn fatal(self) -> Self {
        self.with(|details| details.severity = Severity::Fatal)
    }

    /// The class of this error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The path it is about, if any.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_ref()
    }

    /// The id of the source that failed, or that supplied the value at fault.
    pub fn source_id(&self) -> Option<&str> {
        self.0.source_id.as_deref()
    }

    /// The errors it is made of: each problem of a validation, each cause in a fallback chain,
    /// or the cause of a source's failure.
    pub fn problems(&self) -> &[Error] {
        &self.0.problems
    }

    pub(crate) fn of(kind: ErrorKind, message: String) -> Self {
        Self(Arc::new(Details {
            kind,
            message,
            path: None,
            source_id: None,
            problems: Vec::new(),
            severity: Severity::Passing,
        }))
    }

    /// A sentence that starts by naming the property.
    pub(crate) fn about(kind: ErrorKind, path: &Path, predicate: &str) -> Self {
        let message = match path.is_root() {
            true => format!("the environment {predicate}"),
            false => format!("the environment property \"{path}\" {predicate}"),
        };
        Self::of(kind, message).with(|details| details.path = Some(path.clone()))
    }

    pub(crate) fn missing(path: &Path) -> Self {
        Self::about(ErrorKind::Missing, path, "is not defined")
    }

    /// A heading, and below it one line for each problem.
    pub(crate) fn list(kind: ErrorKind, heading: &str, problems: Vec<Error>) -> Self {
        let mut message = heading.to_owned();
        for problem in &problems {
            message.push_str("\n- ");
            message.push_str(&problem.0.message);
        }
        Self::of(kind, message).with(|details| details.problems = problems)
    }

    pub(crate) fn source_failed(id: &Arc<str>, cause: Error) -> Self {
        let message = format!("the environment source \"{id}\" failed to load: {cause}");
        Self::of(ErrorKind::Source, message).with(|details| {
            details.source_id = Some(id.clone());
            details.problems = vec![cause];
        })
    }

    pub(crate) fn blaming(self, source_id: Option<&Arc<str>>) -> Self {
        self.with(|details| details.source_id = source_id.cloned())
    }

    pub(crate) fn into_kind(self, kind: ErrorKind) -> Self {
        self.with(|details| details.kind = kind)
    }

    pub(crate) fn is_permanent(&self) -> bool {
        self.0.severity >= Severity::Permanent
    }

    pub(crate) fn is_fatal(&self) -> bool {
        self.0.severity == Severity::Fatal
    }

    pub(crate) fn message(&self) -> &str {
        &self.0.message
    }

    fn with(mut self, change: impl FnOnce(&mut Details)) -> Self {
        change(Arc::make_mut(&mut self.0));
        self
    }
}

/// Errors are equal if they are of one kind and say the same.
impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        self.kind() == other.kind() && self.message() == other.message()
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())
    }
}

/// The message, so that `expect` and a `main` that returns an error print something readable.
impl Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

impl From<&str> for Error {
    fn from(message: &str) -> Self {
        Self::new(message)
    }
}

impl From<String> for Error {
    fn from(message: String) -> Self {
        Self::of(ErrorKind::Other, message)
    }
}

/// Gives a type that holds closures or private values a `Debug` that shows only its name.
macro_rules! opaque_debug {
    ($($name:ident $(<$($parameter:tt),+>)?),+) => {$(
        impl$(<$($parameter),+>)? std::fmt::Debug for $name$(<$($parameter),+>)? {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    )+};
}
pub(crate) use opaque_debug;
