//! The things that an app can pass to a read.

use serde::de::DeserializeOwned;

use super::Snapshot;
use crate::as_path::{Absolute, AsPath};
use crate::error::Error;
use crate::path::Path;

/// Something that can be read as a `T`: any path if `T` implements `Deserialize`, a typed
/// [`Key<T>`](crate::Key), a [`Lookup<T>`](crate::Lookup), or a closure that returns one of these.
///
/// Take `impl Readable<T>` in a hook or function of your own, and pass it on to
/// [`Snapshot::get`]. Only Milieu implements it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read as `{T}`",
    note = "a typed key is read as the type of its field; a plain path as any type that implements `Deserialize`"
)]
pub trait Readable<T>: AsPath {
    #[doc(hidden)]
    fn read_from(&self, snapshot: &Snapshot) -> Result<Option<T>, Error>;
}

/// Makes a plain path readable as any type. The brackets hold its generic parameters.
macro_rules! readable_path {
    ([$($generics:tt)*] $type:ty) => {
        #[diagnostic::do_not_recommend]
        impl<T: DeserializeOwned, $($generics)*> Readable<T> for $type {
            fn read_from(&self, snapshot: &Snapshot) -> Result<Option<T>, Error> {
                let path = snapshot.resolve(self)?;
                snapshot.read_at(&path, |reader| T::deserialize(reader))
            }
        }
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
