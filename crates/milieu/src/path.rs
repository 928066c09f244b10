//! Paths, and the things that can stand for one.

use std::fmt::{self, Debug, Display};
use std::str::FromStr;

use crate::document::MAX_DEPTH;
use crate::spelling::are_twins;
use crate::tree::Str;
use crate::{Error, ErrorKind};

/// Where a value lies: a list of segments, each a key or a list index.
///
/// Most calls take dotted text such as `"api.url"` or `"hosts.0"` instead, or an array such as
/// `["flags", "beta.search"]` for keys that hold a dot.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Path(Vec<Str>);

impl Path {
    /// The path of the whole environment.
    pub const fn root() -> Self {
        Self(Vec::new())
    }

    /// A path of these segments, which may hold dots. An empty segment is an error.
    pub fn new<S: AsRef<str>>(segments: impl IntoIterator<Item = S>) -> Result<Self, Error> {
        Self::root().extended(&mut segments.into_iter().map(|segment| segment.as_ref().into()))
    }

    /// The segments, outermost first.
    pub fn segments(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator + Clone {
        self.0.iter().map(|segment| &**segment)
    }

    /// Whether this is the path of the whole environment.
    #[inline]
    pub fn is_root(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether this path lies at or below `other`, in any spelling.
    pub fn starts_with(&self, other: &Path) -> bool {
        self.0.len() >= other.0.len() && self.0.iter().zip(&other.0).all(|(a, b)| are_twins(a, b))
    }

    /// This path, followed by the segments of `other`.
    #[must_use]
    pub fn join(&self, other: &Path) -> Self {
        let mut path = self.clone();
        other
            .0
            .iter()
            .for_each(|segment| path.0.push(segment.clone()));
        path
    }

    /// This path and one more key, exactly as a document spells it.
    #[must_use]
    pub fn child(&self, key: &str) -> Self {
        let mut path = self.clone();
        path.0.push(key.into());
        path
    }

    pub(crate) fn parts(&self) -> &[Str] {
        &self.0
    }

    pub(crate) fn from_parts(parts: &[Str]) -> Self {
        Self(parts.to_vec())
    }

    fn extended(&self, segments: &mut dyn Iterator<Item = Str>) -> Result<Self, Error> {
        let mut path = self.clone();
        let mut fault = None;
        for segment in segments {
            if segment.is_empty() {
                fault = Some("has an empty segment");
            } else if path.0.len() == MAX_DEPTH {
                fault = Some("goes on for more than 64 segments");
                break;
            }
            path.0.push(segment);
        }
        match fault {
            Some(fault) => Err(Error::of(
                ErrorKind::Path,
                format!("the path \"{path}\" {fault}"),
            )),
            None => Ok(path),
        }
    }
}

/// The list index that a segment spells: digits only, with no leading zero.
pub(crate) fn index_of(segment: &str) -> Option<usize> {
    if segment.is_empty() || (segment.len() > 1 && segment.starts_with('0')) {
        return None;
    }
    segment.bytes().try_fold(0_usize, |index, byte| {
        let digit = byte.is_ascii_digit().then(|| usize::from(byte - b'0'))?;
        Some(index.saturating_mul(10).saturating_add(digit))
    })
}

/// A path under construction during a walk. It costs nothing until an error needs it.
#[derive(Clone, Copy)]
pub(crate) enum Trail<'a> {
    Start(&'a Path),
    Key(&'a Trail<'a>, &'a str),
    Index(&'a Trail<'a>, usize),
}

impl Trail<'_> {
    pub fn to_path(self) -> Path {
        match self {
            Self::Start(path) => path.clone(),
            Self::Key(parent, key) => parent.to_path().child(key),
            Self::Index(parent, index) => parent.to_path().child(&index.to_string()),
        }
    }
}

impl FromStr for Path {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        text.resolve_path(&Self::root())
    }
}

/// Dotted text. A segment that holds a dot is put in brackets: `flags[beta.search]`.
impl Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, segment) in self.segments().enumerate() {
            match (segment.as_bytes().contains(&b'.'), index) {
                (true, _) => write!(f, "[{segment}]")?,
                (false, 0) => f.write_str(segment)?,
                (false, _) => write!(f, ".{segment}")?,
            }
        }
        Ok(())
    }
}

impl Debug for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Path({self})")
    }
}

/// Something that names a path: dotted text, an array of segments, a [`Path`], a typed
/// [`Key`](crate::Key), or a closure that returns one of these. Only Milieu implements it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a path",
    note = "a path is dotted text, an array of segments, a typed key, or a closure that returns one"
)]
pub trait AsPath {
    /// The full path, for a reader whose base path is `prefix`.
    #[doc(hidden)]
    fn resolve_path(&self, prefix: &Path) -> Result<Path, Error>;
}

/// A path that starts at the root, whatever prefix is in force.
///
/// ```
/// # use milieu::{Absolute, Environment, json};
/// let environment = Environment::from_values(json!({ "name": "Shop", "api": { "name": "v2" } }))?;
/// let api = environment.with_prefix("api")?;
/// assert_eq!(api.require::<String>("name")?, "v2");
/// assert_eq!(api.require::<String>(Absolute("name"))?, "Shop");
/// # Ok::<(), milieu::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Absolute<P>(pub P);

impl<P: AsPath> AsPath for Absolute<P> {
    fn resolve_path(&self, _prefix: &Path) -> Result<Path, Error> {
        self.0.resolve_path(&Path::root())
    }
}

#[diagnostic::do_not_recommend]
impl<F: Fn() -> P, P: AsPath> AsPath for F {
    fn resolve_path(&self, prefix: &Path) -> Result<Path, Error> {
        self().resolve_path(prefix)
    }
}

macro_rules! as_path {
    ($([$($generics:tt)*] $type:ty),+ => |$this:ident, $prefix:ident| $body:expr) => {$(
        impl<$($generics)*> AsPath for $type {
            fn resolve_path(&self, $prefix: &Path) -> Result<Path, Error> {
                let $this = self;
                $body
            }
        }
    )+};
}

as_path!([] &str, [] String, [] &String => |text, prefix| {
    prefix.extended(&mut text.split('.').map(Str::from))
});
as_path!([S: AsRef<str>, const N: usize] [S; N], [S: AsRef<str>] &[S], [S: AsRef<str>] Vec<S> => |list, prefix| {
    prefix.extended(&mut list.iter().map(|segment| segment.as_ref().into()))
});
as_path!([] Path, [] &Path => |path, prefix| Ok(prefix.join(path)));

pub(crate) fn resolve_all(
    paths: impl IntoIterator<Item: AsPath>,
    prefix: &Path,
) -> Result<Vec<Path>, Error> {
    paths
        .into_iter()
        .map(|path| path.resolve_path(prefix))
        .collect()
}
