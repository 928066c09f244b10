//! The things that an app can pass where a path is wanted, and their conversion to a [`Path`].

use std::any::TypeId;
use std::str::FromStr;

use crate::error::{Error, ErrorKind};
use crate::path::{MAX_DEPTH, Path, split_segments};
use crate::text::SharedStr;

/// Something that names a path: dotted text, an array of segments, a [`Path`], a typed
/// [`Key`](crate::Key), or a closure that returns one of these. Only Milieu implements it.
///
/// Take `impl AsPath` in a function of your own, and convert it with [`Path::resolve`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a path",
    note = "a path is dotted text, an array of segments, a typed key, or a closure that returns one"
)]
pub trait AsPath {
    /// The full path, for a reader whose base path is `prefix`.
    #[doc(hidden)]
    fn resolve_path(&self, prefix: &Path) -> Result<Path, Error>;

    /// For a typed path: the type that it starts from.
    #[doc(hidden)]
    fn starting_type(&self) -> Option<TypeId> {
        None
    }
}

/// A path that starts at the root, whatever prefix is in force.
///
/// ```
/// # use milieu::{Absolute, Environment, json};
/// let values = json!({ "name": "Shop", "api": { "name": "v2" } });
/// let api = Environment::from_values(values)?.with_prefix("api")?;
/// assert_eq!(api.require::<String>("name")?, "v2");
/// assert_eq!(api.require::<String>(Absolute("name"))?, "Shop");
/// # Ok::<(), milieu::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Absolute<P>(pub P);

#[derive(Debug, thiserror::Error)]
enum MalformedPath {
    #[error("the path \"{0}\" has an empty segment")]
    EmptySegment(Path),
    #[error("the path \"{0}\" goes on for more than 64 segments")]
    TooLong(Path),
}

impl From<MalformedPath> for Error {
    fn from(cause: MalformedPath) -> Self {
        Self::with_kind(ErrorKind::Path, &cause)
    }
}

impl Path {
    /// A path of these segments, which may hold dots. An empty segment is an error.
    pub fn new<S: AsRef<str>>(segments: impl IntoIterator<Item = S>) -> Result<Self, Error> {
        let mut segments = segments.into_iter().map(|segment| segment.as_ref().into());
        append_segments(&Self::root(), &mut segments)
    }

    /// The path that `path` names, from the root.
    ///
    /// ```
    /// # use milieu::Path;
    /// assert_eq!(Path::resolve("api.url")?, Path::resolve(["api", "url"])?);
    /// assert!(Path::resolve("api..url").is_err());
    /// # Ok::<(), milieu::Error>(())
    /// ```
    pub fn resolve(path: impl AsPath) -> Result<Self, Error> {
        path.resolve_path(&Self::root())
    }
}

impl FromStr for Path {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::resolve(text)
    }
}

fn append_segments(
    prefix: &Path,
    segments: &mut dyn Iterator<Item = SharedStr>,
) -> Result<Path, Error> {
    let mut rest = Path::root();
    // One more than a path may have, so that an endless iterator ends.
    for segment in segments.take(MAX_DEPTH + 1) {
        rest.push(segment);
    }
    join_checked(prefix, &rest)
}

/// `prefix` and then `rest`, unless `rest` has an empty segment or makes the path too long.
fn join_checked(prefix: &Path, rest: &Path) -> Result<Path, Error> {
    let path = prefix.join(rest);
    if path.depth() > MAX_DEPTH {
        let start = Path::from_slice(&path.as_slice()[..MAX_DEPTH]);
        return Err(MalformedPath::TooLong(start).into());
    }
    if rest.segments().any(str::is_empty) {
        return Err(MalformedPath::EmptySegment(path).into());
    }
    Ok(path)
}

impl AsPath for &str {
    fn resolve_path(&self, prefix: &Path) -> Result<Path, Error> {
        join_checked(prefix, &split_segments(self))
    }
}

impl AsPath for String {
    fn resolve_path(&self, prefix: &Path) -> Result<Path, Error> {
        self.as_str().resolve_path(prefix)
    }
}

impl AsPath for &String {
    fn resolve_path(&self, prefix: &Path) -> Result<Path, Error> {
        self.as_str().resolve_path(prefix)
    }
}

impl<S: AsRef<str>> AsPath for &[S] {
    fn resolve_path(&self, prefix: &Path) -> Result<Path, Error> {
        let mut segments = self.iter().map(|segment| segment.as_ref().into());
        append_segments(prefix, &mut segments)
    }
}

impl<S: AsRef<str>, const N: usize> AsPath for [S; N] {
    fn resolve_path(&self, prefix: &Path) -> Result<Path, Error> {
        self.as_slice().resolve_path(prefix)
    }
}

impl<S: AsRef<str>> AsPath for Vec<S> {
    fn resolve_path(&self, prefix: &Path) -> Result<Path, Error> {
        self.as_slice().resolve_path(prefix)
    }
}

impl AsPath for Path {
    fn resolve_path(&self, prefix: &Path) -> Result<Path, Error> {
        Ok(prefix.join(self))
    }
}

impl AsPath for &Path {
    fn resolve_path(&self, prefix: &Path) -> Result<Path, Error> {
        Ok(prefix.join(self))
    }
}

impl<P: AsPath> AsPath for Absolute<P> {
    fn resolve_path(&self, _prefix: &Path) -> Result<Path, Error> {
        self.0.resolve_path(&Path::root())
    }

    fn starting_type(&self) -> Option<TypeId> {
        self.0.starting_type()
    }
}

#[diagnostic::do_not_recommend]
impl<F: Fn() -> P, P: AsPath> AsPath for F {
    fn resolve_path(&self, prefix: &Path) -> Result<Path, Error> {
        self().resolve_path(prefix)
    }

    fn starting_type(&self) -> Option<TypeId> {
        self().starting_type()
    }
}
