//! Reading a value as a type.

mod access;
mod attempt;
mod failure;
mod hidden;
mod interpolate;
mod lookup;
mod reader;
mod scalar;

use serde::de::DeserializeOwned;

pub use attempt::Parse;
pub(crate) use attempt::{list_problems, read_node};
pub use failure::Failure;
pub use interpolate::Interpolation;
pub(crate) use interpolate::Syntax;
pub use lookup::Lookup;
pub use reader::Reader;

use crate::{Absolute, AsPath, Error, Path, Snapshot};

/// Something that can be read as a `T`: any path if `T` implements `Deserialize`, a typed
/// [`Key<T>`](crate::Key), a [`Lookup<T>`], or a closure that returns one of these.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read as `{T}`",
    note = "a typed key is read as the type of its field; a plain path as any type that implements `Deserialize`"
)]
pub trait Readable<T>: AsPath {
    #[doc(hidden)]
    fn read_from(&self, snapshot: &Snapshot) -> Result<Option<T>, Error>;
}

macro_rules! readable {
    ($([$($generics:tt)*] $type:ty),+ => |$this:ident, $snapshot:ident| $body:expr) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: DeserializeOwned, $($generics)*> Readable<T> for $type {
            fn read_from(&self, $snapshot: &Snapshot) -> Result<Option<T>, Error> {
                let $this = self;
                $body
            }
        }
    )+};
}

readable!([] &str, [] String, [] &String => |text, snapshot| snapshot.read_text(text));
readable!([] Path, [] &Path, [S: AsRef<str>, const N: usize] [S; N], [S: AsRef<str>] &[S], [S: AsRef<str>] Vec<S> => |path, snapshot| {
    snapshot.read_at(&path.resolve_path(&snapshot.prefix)?, |reader| T::deserialize(reader))
});

/// Lends out a path of any type. `&P` cannot do this, since it may be a closure.
pub fn by_ref<T>(path: &dyn Readable<T>) -> impl Readable<T> {
    struct Lent<'a, T>(&'a dyn Readable<T>);

    impl<T> AsPath for Lent<'_, T> {
        fn resolve_path(&self, prefix: &Path) -> Result<Path, Error> {
            self.0.resolve_path(prefix)
        }
    }

    #[diagnostic::do_not_recommend]
    impl<T> Readable<T> for Lent<'_, T> {
        fn read_from(&self, snapshot: &Snapshot) -> Result<Option<T>, Error> {
            self.0.read_from(snapshot)
        }
    }

    Lent(path)
}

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
