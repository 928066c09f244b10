//! The one error type that Milieu's API returns.
//!
//! Each module has private, typed causes of its own, and turns them into an [`Error`] where they
//! leave the module.

use std::error::Error as StdError;
use std::fmt::{self, Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;
use std::time::Duration;

use crate::path::Path;
use crate::sync::make_mut;

/// What went wrong, in a sentence that names the path, the source and the cause.
///
/// A source or initializer of your own makes one with [`Error::new`].
/// [`source`](StdError::source) leads to the error beneath, such as an [`std::io::Error`].
///
/// ```
/// use std::error::Error as _;
///
/// use milieu::Error;
///
/// fn read(path: &str) -> Result<String, Error> {
///     std::fs::read_to_string(path)
///         .map_err(|cause| Error::new(format!("{path} cannot be read")).caused_by(cause))
/// }
///
/// let error = read("missing.json").unwrap_err();
/// assert!(error.source().unwrap().is::<std::io::Error>());
/// ```
#[derive(Clone)]
pub struct Error(Arc<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    message: String,
    path: Option<Path>,
    source_id: Option<Arc<str>>,
    problems: Vec<Error>,
    layout: Layout,
    cause: Option<Arc<dyn StdError + Send + Sync>>,
    severity: Severity,
}

/// How an error's message is made of its problems.
#[derive(Clone, Copy, PartialEq)]
enum Layout {
    /// One sentence, which may end in that of its one problem.
    Sentence,
    /// A line for each problem, or for each of theirs.
    List,
    /// A list of the failures in a fallback chain.
    Alternatives,
}

/// What the loader may still try after a source has failed with an error.
#[derive(Clone, Copy, PartialEq)]
enum Severity {
    /// A retry or a fallback may help.
    Temporary,
    /// Only a fallback may help.
    Permanent,
    /// Neither is tried.
    Fatal,
}

/// The broad class of an [`Error`]. Match on this, since the wording of an error may change.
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
    /// No fault, but a line for a server's log: an accepted change, or a kill switch that is in use.
    Notice,
}

impl Error {
    /// An error with this message. It may be shown on the page, so keep secrets out of it.
    pub fn new(message: impl Display) -> Self {
        Self::with_kind(ErrorKind::Other, &message)
    }

    /// The error of the kind [`ErrorKind::Timeout`], for the request or source with this name.
    pub fn timed_out(name: &str, timeout: Duration) -> Self {
        // Wider numbers, such as that of `as_millis`, would each link formatting code of their own.
        let seconds = usize::try_from(timeout.as_secs()).unwrap_or(usize::MAX);
        let (amount, unit) = match timeout.subsec_millis() as usize {
            0 => (seconds, "s"),
            millis => (seconds.saturating_mul(1000).saturating_add(millis), "ms"),
        };
        Self::with_kind(
            ErrorKind::Timeout,
            &format_args!("{name} timed out after {amount} {unit}"),
        )
    }

    /// Records the error beneath this one, which [`source`](StdError::source) then returns.
    ///
    /// Error reporters print the whole chain, so `cause` must not show a secret either.
    #[must_use]
    pub fn caused_by(mut self, cause: impl StdError + Send + Sync + 'static) -> Self {
        self.details_mut().cause = Some(Arc::new(cause));
        self
    }

    /// Marks a source's failure as one that trying again cannot mend, such as a refused token.
    /// A fallback still takes over.
    #[must_use]
    pub fn permanent(mut self) -> Self {
        self.details_mut().severity = Severity::Permanent;
        self
    }

    /// Marks a source's failure as one that must be seen: no retry, and no fallback takes over.
    #[must_use]
    pub fn fatal(mut self) -> Self {
        self.details_mut().severity = Severity::Fatal;
        self
    }

    /// The class of this error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The path of the value that this error is about, if any.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_ref()
    }

    /// The id of the source that failed, or that supplied the value at fault.
    pub fn source_id(&self) -> Option<&str> {
        self.0.source_id.as_deref()
    }

    /// The errors that this one is made of: each problem of a validation, each cause in a fallback
    /// chain, or the cause of a source's or an initializer's failure.
    pub fn problems(&self) -> &[Error] {
        &self.0.problems
    }

    pub(crate) fn with_kind(kind: ErrorKind, message: &dyn Display) -> Self {
        Self(Arc::new(Details {
            kind,
            message: message.to_string(),
            path: None,
            source_id: None,
            problems: Vec::new(),
            layout: Layout::Sentence,
            cause: None,
            severity: Severity::Temporary,
        }))
    }

    /// An error about the value at `path`. `predicate` is the rest of a sentence whose subject is
    /// that value, such as "is not defined".
    pub(crate) fn at_path(kind: ErrorKind, path: &Path, predicate: &dyn Display) -> Self {
        let message = if path.is_root() {
            format!("the environment {predicate}")
        } else {
            format!("the setting \"{path}\" {predicate}")
        };
        let mut error = Self::with_kind(kind, &message);
        error.details_mut().path = Some(path.clone());
        error
    }

    pub(crate) fn missing(path: &Path) -> Self {
        Self::at_path(ErrorKind::Missing, path, &"is not defined")
    }

    /// A heading, and below it one line for each problem.
    pub(crate) fn list(kind: ErrorKind, heading: &str, problems: Vec<Error>) -> Self {
        let mut message = heading.to_owned();
        for problem in &problems {
            message.push_str("\n- ");
            message.push_str(problem.message());
        }
        let mut error = Self::with_kind(kind, &message);
        let details = error.details_mut();
        details.problems = problems;
        details.layout = Layout::List;
        error
    }

    /// The environment does not fit a typed configuration, in these ways.
    pub(crate) fn invalid(problems: Vec<Error>) -> Self {
        let heading = "the environment is not valid:";
        Self::list(ErrorKind::Validation, heading, problems)
    }

    /// The failure of a fallback chain: one flat list of causes, however many chains lie inside each other.
    pub(crate) fn both_failed(first: Error, second: Error) -> Self {
        let both_skipped =
            first.kind() == ErrorKind::Skipped && second.kind() == ErrorKind::Skipped;
        let severity = match (first.0.severity, second.0.severity) {
            (_, Severity::Fatal) => Severity::Fatal,
            (Severity::Temporary, _) | (_, Severity::Temporary) => Severity::Temporary,
            _ => Severity::Permanent,
        };
        let mut causes = Vec::new();
        first.add_as_alternative(&mut causes);
        second.add_as_alternative(&mut causes);
        let kind = if both_skipped {
            ErrorKind::Skipped
        } else {
            ErrorKind::Source
        };
        let mut error = Self::list(kind, "every alternative failed:", causes);
        let details = error.details_mut();
        details.layout = Layout::Alternatives;
        details.severity = severity;
        error
    }

    fn add_as_alternative(self, causes: &mut Vec<Error>) {
        if self.0.layout != Layout::Alternatives {
            return causes.push(self);
        }
        for cause in self.problems() {
            causes.push(cause.clone());
        }
    }

    /// `context`, followed by the message of `cause`.
    pub(crate) fn wrapping(kind: ErrorKind, context: &dyn Display, cause: Error) -> Self {
        let mut error = Self::with_kind(kind, &format_args!("{context}: {cause}"));
        let details = error.details_mut();
        if cause.is_list() {
            details.layout = Layout::List;
        }
        details.problems = vec![cause];
        error
    }

    pub(crate) fn source_failed(id: &Arc<str>, cause: Error) -> Self {
        let context = format!("the environment source \"{id}\" failed to load");
        Self::wrapping(ErrorKind::Source, &context, cause).with_source_id(Some(id))
    }

    pub(crate) fn with_source_id(mut self, source_id: Option<&Arc<str>>) -> Self {
        self.details_mut().source_id = source_id.cloned();
        self
    }

    /// This error, with one more clause at the end of its message.
    pub(crate) fn with_remark(mut self, remark: &dyn Display) -> Self {
        let message = format!("{self}; {remark}");
        self.details_mut().message = message;
        self
    }

    /// For a missing value about which nothing more has been said: says which document lacks it.
    pub(crate) fn name_document(&mut self, name: &str) {
        if self.path().is_some_and(|path| *self == Self::missing(path)) {
            let message = &mut self.details_mut().message;
            message.push_str(" in ");
            message.push_str(name);
        }
    }

    pub(crate) fn into_kind(mut self, kind: ErrorKind) -> Self {
        self.details_mut().kind = kind;
        self
    }

    /// Whether a retry is pointless. A fatal error is permanent too.
    pub(crate) fn is_permanent(&self) -> bool {
        self.0.severity != Severity::Temporary
    }

    /// Whether the message lists several problems, as a heading and lines.
    pub(crate) fn is_list(&self) -> bool {
        self.0.layout != Layout::Sentence
    }

    /// Whether this is the failure of a fallback chain.
    pub(crate) fn lists_alternatives(&self) -> bool {
        self.0.layout == Layout::Alternatives
    }

    pub(crate) fn is_fatal(&self) -> bool {
        self.0.severity == Severity::Fatal
    }

    pub(crate) fn message(&self) -> &str {
        &self.0.message
    }

    fn details_mut(&mut self) -> &mut Details {
        make_mut(&mut self.0)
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

impl StdError for Error {
    /// The error given to [`Error::caused_by`], or the cause of a source's or an initializer's
    /// failure. For a fallback chain, that is the failure of its last alternative.
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        if let Some(cause) = &self.0.cause {
            return Some(cause.as_ref());
        }
        // The problems of a validation stand side by side; none of them is the cause.
        if self.kind() == ErrorKind::Validation {
            return None;
        }
        Some(self.problems().last()?)
    }
}

// The boxed cause would take these two away. An error never changes once it is shared, so no
// panic can leave one half-changed.
impl UnwindSafe for Error {}
impl RefUnwindSafe for Error {}

impl From<&str> for Error {
    fn from(message: &str) -> Self {
        Self::new(message)
    }
}

impl From<String> for Error {
    fn from(message: String) -> Self {
        Self::new(message)
    }
}
