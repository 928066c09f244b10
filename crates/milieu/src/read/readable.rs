//! The things that an app can pass to a read.

use std::fmt::Display;

use serde::de::DeserializeOwned;

use super::Snapshot;
use crate::as_path::{Absolute, AsPath};
use crate::error::Error;
use crate::path::Path;

/// Something that can be read as a `T`: any path if `T` implements `Deserialize`, a
/// [`Field<T>`](crate::Field), a [`Key<T>`](crate::Key), a [`Lookup<T>`](crate::Lookup), or a closure
/// that returns one of these.
///
/// Take `impl Readable<T>` in a hook or function of your own, and pass it on to
/// [`Snapshot::get`]. Only Milieu implements it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read as `{T}`",
    note = "a typed key is read as the type of its field; a plain path as any type that implements `Deserialize`"
)]
pub trait Readable<T>: AsPath + UrlType<String> {
    #[doc(hidden)]
    fn read_from(&self, snapshot: &Snapshot) -> Result<Option<T>, Error>;
}

/// Something that can be read as a URL: a plain path, a [`Lookup<String>`](crate::Lookup), or a
/// field or key of any type that displays as one, such as `url::Url` or `http::Uri`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read as a URL",
    note = "the type of the field must implement `Display`"
)]
pub trait ReadableUrl<T: Display>: Readable<T> {}

impl<T: Display, P: Readable<T> + UrlType<T>> ReadableUrl<T> for P {}

/// Lets the compiler find the `T` of a [`ReadableUrl`]. A plain path is readable as any type, so it
/// implements this for `String` alone. A key is readable as one type, so it implements this for all.
pub trait UrlType<T> {}

/// Makes a plain path readable as any type. The brackets hold its generic parameters.
macro_rules! readable_path {
    ([$($generics:tt)*] $type:ty) => {
        #[diagnostic::do_not_recommend]
        impl<T: DeserializeOwned, $($generics)*> Readable<T> for $type {
            fn read_from(&self, snapshot: &Snapshot) -> Result<Option<T>, Error> {
                let path = self.resolve_path(snapshot.prefix())?;
                snapshot.read_at(&path, |reader| T::deserialize(reader))
            }
        }

        impl<$($generics)*> UrlType<String> for $type {}
    };
}

readable_path!([] & str);
readable_path!([] String);
readable_path!([] & String);
readable_path!([] Path);
readable_path!([] & Path);
readable_path!([S: AsRef<str>, const N: usize] [S; N]);
readable_path!([S: AsRef<str>] &[S]);
readable_path!([S: AsRef<str>] Vec<S>);

#[diagnostic::do_not_recommend]
impl<T, P: Readable<T>> Readable<T> for Absolute<P> {
    fn read_from(&self, snapshot: &Snapshot) -> Result<Option<T>, Error> {
        self.0.read_from(&snapshot.with_prefix(Path::root()))
    }
}

#[diagnostic::do_not_recommend]
impl<T, F: Fn() -> P, P: Readable<T>> Readable<T> for F {
    fn read_from(&self, snapshot: &Snapshot) -> Result<Option<T>, Error> {
        self().read_from(snapshot)
    }
}

impl<T, P: UrlType<T>> UrlType<T> for Absolute<P> {}
impl<T, F: Fn() -> P, P: UrlType<T>> UrlType<T> for F {}
