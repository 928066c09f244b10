//! Reading a value as a type.

mod access;
mod attempt;
mod failure;
mod hidden;
mod interpolate;
mod lookup;
#[cfg(not(target_family = "wasm"))]
mod plain;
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

use crate::{Absolute, AsPath, Environment, Error, Path, Snapshot};

/// Something that can be read as a `T`: any path if `T` implements `Deserialize`, a typed
/// [`Key<T>`](crate::Key), a [`Lookup<T>`], or a closure that returns one of these. Only Milieu implements it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read as `{T}`",
    note = "a typed key is read as the type of its field; a plain path as any type that implements `Deserialize`"
)]
pub trait Readable<T>: AsPath {
    #[doc(hidden)]
    fn read_from(&self, snapshot: &Snapshot) -> Result<Option<T>, Error>;

    /// The result, if there is a short way to it.
    #[doc(hidden)]
    fn read_plainly(&self, _environment: &Environment) -> Option<Option<T>> {
        None
    }
}

macro_rules! readable {
    ($([$($generics:tt)*] $type:ty $(, $text:ident)?;)+) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: DeserializeOwned, $($generics)*> Readable<T> for $type {
            fn read_from(&self, snapshot: &Snapshot) -> Result<Option<T>, Error> {
                snapshot.read_at(&self.resolve_path(&snapshot.prefix)?, |reader| T::deserialize(reader))
            }

            $(
                #[cfg(not(target_family = "wasm"))]
                #[inline]
                fn read_plainly(&self, environment: &Environment) -> Option<Option<T>> {
                    let $text: &str = self;
                    plain::read(environment, $text)
                }
            )?
        }
    )+};
}

readable! {
    [] &str, text;
    [] String, text;
    [] &String, text;
    [] Path;
    [] &Path;
    [S: AsRef<str>, const N: usize] [S; N];
    [S: AsRef<str>] &[S];
    [S: AsRef<str>] Vec<S>;
}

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
