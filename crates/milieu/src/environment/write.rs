//! The app's own writes.

use serde::Serialize;

use crate::store::Writer;
use crate::{Absolute, AsPath, Document, Environment, Error, ErrorKind, Key, Path};

/// A path that a `T` may be written to: any plain path, or a [`Key<T>`]. Only Milieu implements it.
#[diagnostic::on_unimplemented(
    message = "a `{T}` cannot be written to `{Self}`",
    note = "a typed key takes the type of its field"
)]
pub trait Writable<T>: AsPath {}

impl<T> Writable<T> for &str {}
impl<T> Writable<T> for String {}
impl<T> Writable<T> for &String {}
impl<T> Writable<T> for Path {}
impl<T> Writable<T> for &Path {}
impl<T, S: AsRef<str>, const N: usize> Writable<T> for [S; N] {}
impl<T, S: AsRef<str>> Writable<T> for &[S] {}
impl<T, S: AsRef<str>> Writable<T> for Vec<S> {}
impl<T, P: Writable<T>> Writable<T> for Absolute<P> {}
impl<T> Writable<T> for Key<T> {}
impl<T> Writable<T> for &Key<T> {}

/// A write shows at once, and stays above whatever sources send later until [`Environment::reset`].
/// One that would break a [typed configuration](crate::Configuration) is refused whole.
impl Environment {
    /// Sets a value that does not exist yet. It fails with [`ErrorKind::Exists`] if the path has a
    /// value, or runs through one that is neither an object nor `null`.
    pub fn create<T: Serialize>(&self, path: impl Writable<T>, value: T) -> Result<(), Error> {
        self.set(
            &path,
            Some(document(&value)?),
            |writer, path| match writer.obstacle(path)? {
                Some(taken) => Err(Error::about(ErrorKind::Exists, &taken, "already exists")),
                None => Ok(()),
            },
        )
    }

    /// Replaces a value. It fails with [`ErrorKind::Missing`] if there is none.
    pub fn update<T: Serialize>(&self, path: impl Writable<T>, value: T) -> Result<(), Error> {
        self.set(&path, Some(document(&value)?), must_exist)
    }

    /// Sets a value, whether or not there is one.
    pub fn upsert<T: Serialize>(&self, path: impl Writable<T>, value: T) -> Result<(), Error> {
        self.set(&path, Some(document(&value)?), |_, _| Ok(()))
    }

    /// Removes a value, whichever layers have it. It fails with [`ErrorKind::Missing`] if there is none.
    pub fn delete(&self, path: impl AsPath) -> Result<(), Error> {
        self.set(&path, None, must_exist)
    }

    /// Sets each member of an object, replacing what it had whole.
    pub fn add(&self, values: impl Serialize) -> Result<(), Error> {
        self.write_all(&document(&values)?, false, false)
    }

    /// Sets those members of an object that have no value yet.
    pub fn add_preserving(&self, values: impl Serialize) -> Result<(), Error> {
        self.write_all(&document(&values)?, false, true)
    }

    /// Merges an object in deeply. Lists are replaced.
    pub fn merge(&self, values: impl Serialize) -> Result<(), Error> {
        self.write_all(&document(&values)?, true, false)
    }

    /// Merges an object in deeply, wherever there is no value yet.
    pub fn merge_preserving(&self, values: impl Serialize) -> Result<(), Error> {
        self.write_all(&document(&values)?, true, true)
    }

    /// Takes back every write made to this environment, whatever the prefix.
    pub fn reset(&self) -> Result<(), Error> {
        self.store.change(&mut |state| {
            Writer::reset(state);
            Ok(())
        })
    }

    fn set(
        &self,
        path: &dyn AsPath,
        value: Option<Document>,
        precondition: fn(&Writer<'_>, &Path) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let path = path.resolve_path(&self.prefix)?;
        self.store.change(&mut |state| {
            let mut writer = Writer::new(state, self.is_unmasked);
            precondition(&writer, &path)?;
            let node = value
                .as_ref()
                .map(|value| writer.adopt(value))
                .transpose()?;
            writer.set(&path, node)
        })
    }

    fn write_all(&self, values: &Document, deep: bool, preserve: bool) -> Result<(), Error> {
        self.store.change(&mut |state| {
            let mut writer = Writer::new(state, self.is_unmasked);
            let node = writer.adopt(values)?;
            let members = node.as_map().ok_or_else(|| {
                Error::of(
                    ErrorKind::Value,
                    format!(
                        "only an object can be added or merged, not {}",
                        node.description()
                    ),
                )
            })?;
            writer.merge(&self.prefix, members, deep, preserve)
        })
    }
}

fn must_exist(writer: &Writer<'_>, path: &Path) -> Result<(), Error> {
    writer
        .exists(path)?
        .then_some(())
        .ok_or_else(|| Error::missing(path))
}

fn document(value: &impl Serialize) -> Result<Document, Error> {
    serde_json::to_value(value)
        .map(Document::from)
        .map_err(|cause| {
            Error::of(
                ErrorKind::Value,
                format!("the value cannot be written as JSON: {cause}"),
            )
        })
}
