//! The app's own writes.

use serde::Serialize;

use super::Environment;
use crate::as_path::{Absolute, AsPath};
use crate::configuration::{Field, Key, document_for, key_of_field};
use crate::document::Document;
use crate::error::{Error, ErrorKind};
use crate::path::Path;
use crate::store::{MergeOptions, Writer};

#[derive(Debug, thiserror::Error)]
enum UnwritableValue {
    #[error("the value cannot be written as JSON: {0}")]
    NotJson(serde_json::Error),
    #[error("only an object can be added or merged, not {0}")]
    NotAnObject(String),
}

impl From<UnwritableValue> for Error {
    fn from(cause: UnwritableValue) -> Self {
        let error = Self::with_kind(ErrorKind::Value, &cause);
        match cause {
            UnwritableValue::NotJson(cause) => error.caused_by(cause),
            UnwritableValue::NotAnObject(_) => error,
        }
    }
}

/// A path that a `T` may be written to: any plain path, a [`Field<T>`] or a [`Key<T>`].
///
/// Take `impl Writable<T>` in a function of your own that writes. Only Milieu implements it.
#[diagnostic::on_unimplemented(
    message = "a `{T}` cannot be written to `{Self}`",
    note = "a typed key takes the type of its field"
)]
pub trait Writable<T>: AsPath {
    /// What to store for `value`, if that is not just what its `Serialize` writes.
    #[doc(hidden)]
    fn document_for(&self, _value: &T) -> Result<Option<Document>, Error> {
        Ok(None)
    }
}

impl<T> Writable<T> for &str {}
impl<T> Writable<T> for String {}
impl<T> Writable<T> for &String {}
impl<T> Writable<T> for Path {}
impl<T> Writable<T> for &Path {}
impl<T, S: AsRef<str>, const N: usize> Writable<T> for [S; N] {}
impl<T, S: AsRef<str>> Writable<T> for &[S] {}
impl<T, S: AsRef<str>> Writable<T> for Vec<S> {}

impl<T, P: Writable<T>> Writable<T> for Absolute<P> {
    fn document_for(&self, value: &T) -> Result<Option<Document>, Error> {
        self.0.document_for(value)
    }
}

impl<T> Writable<T> for Key<T> {
    fn document_for(&self, value: &T) -> Result<Option<Document>, Error> {
        document_for(self, value)
    }
}

impl<T> Writable<T> for &Key<T> {
    fn document_for(&self, value: &T) -> Result<Option<Document>, Error> {
        document_for(self, value)
    }
}

impl<T, P> Writable<T> for Field<T, P> {
    fn document_for(&self, value: &T) -> Result<Option<Document>, Error> {
        document_for(key_of_field(self), value)
    }
}

impl<T, P> Writable<T> for &Field<T, P> {
    fn document_for(&self, value: &T) -> Result<Option<Document>, Error> {
        document_for(key_of_field(self), value)
    }
}

/// A write shows at once, and stays above whatever sources send later until [`Environment::reset`].
/// One that would break a [typed configuration](crate::Configuration) is refused whole.
///
/// Prefer [`upsert`](Self::upsert) for one value and [`merge`](Self::merge) for several. `create`, `update`, `add` and
/// the `_preserving` ones are there for apps that come from Angular.
impl Environment {
    /// Sets a value that does not exist yet. It fails with [`ErrorKind::Exists`] if the path has a
    /// value, or runs through one that is neither an object nor `null`.
    pub fn create<T: Serialize>(&self, path: impl Writable<T>, value: T) -> Result<(), Error> {
        self.set(&path, &document_at(&path, &value)?, must_not_exist)
    }

    /// Replaces a value. It fails with [`ErrorKind::Missing`] if there is none.
    pub fn update<T: Serialize>(&self, path: impl Writable<T>, value: T) -> Result<(), Error> {
        self.set(&path, &document_at(&path, &value)?, must_exist)
    }

    /// Sets a value, whether or not there is one.
    ///
    /// ```
    /// # use milieu::{Environment, json};
    /// let environment = Environment::from_values(json!({ "theme": "light" }))?;
    /// environment.upsert("theme", "dark")?;
    /// assert_eq!(environment.require::<String>("theme")?, "dark");
    ///
    /// environment.reset()?;
    /// assert_eq!(environment.require::<String>("theme")?, "light");
    /// # Ok::<(), milieu::Error>(())
    /// ```
    pub fn upsert<T: Serialize>(&self, path: impl Writable<T>, value: T) -> Result<(), Error> {
        self.set(&path, &document_at(&path, &value)?, |_, _| Ok(()))
    }

    /// Removes a value, whichever layers have it. It fails with [`ErrorKind::Missing`] if there is
    /// none.
    pub fn delete(&self, path: impl AsPath) -> Result<(), Error> {
        let path = self.snapshot().resolve(&path)?;
        self.store().write(self.view, &|writer| {
            must_exist(writer, &path)?;
            writer.delete(&path)
        })
    }

    /// Sets each member of an object, replacing what it had whole.
    pub fn add(&self, values: impl Serialize) -> Result<(), Error> {
        let options = MergeOptions {
            is_deep: false,
            preserves: false,
        };
        self.set_members(&to_document(&values)?, options)
    }

    /// Sets those members of an object that have no value yet.
    pub fn add_preserving(&self, values: impl Serialize) -> Result<(), Error> {
        let options = MergeOptions {
            is_deep: false,
            preserves: true,
        };
        self.set_members(&to_document(&values)?, options)
    }

    /// Merges an object in deeply. Lists are replaced.
    pub fn merge(&self, values: impl Serialize) -> Result<(), Error> {
        let options = MergeOptions {
            is_deep: true,
            preserves: false,
        };
        self.set_members(&to_document(&values)?, options)
    }

    /// Merges an object in deeply, wherever there is no value yet.
    pub fn merge_preserving(&self, values: impl Serialize) -> Result<(), Error> {
        let options = MergeOptions {
            is_deep: true,
            preserves: true,
        };
        self.set_members(&to_document(&values)?, options)
    }

    /// Takes back every write made to this environment, whatever the prefix.
    pub fn reset(&self) -> Result<(), Error> {
        self.store().reset_writes()
    }

    fn set(
        &self,
        path: &dyn AsPath,
        value: &Document,
        precondition: fn(&Writer<'_>, &Path) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let path = self.snapshot().resolve(path)?;
        self.store().write(self.view, &|writer| {
            precondition(writer, &path)?;
            writer.set(&path, writer.adopt(value)?)
        })
    }

    fn set_members(&self, values: &Document, options: MergeOptions) -> Result<(), Error> {
        self.store().write(self.view, &|writer| {
            let values = writer.adopt(values)?;
            let Some(members) = values.as_map() else {
                return Err(UnwritableValue::NotAnObject(values.describe()).into());
            };
            writer.merge(&self.prefix, members, options)
        })
    }
}

fn must_exist(writer: &Writer<'_>, path: &Path) -> Result<(), Error> {
    if !writer.exists(path)? {
        return Err(Error::missing(path));
    }
    Ok(())
}

fn must_not_exist(writer: &Writer<'_>, path: &Path) -> Result<(), Error> {
    if let Some(taken) = writer.obstacle(path)? {
        return Err(Error::at_path(ErrorKind::Exists, &taken, &"already exists"));
    }
    Ok(())
}

fn document_at<T: Serialize>(path: &impl Writable<T>, value: &T) -> Result<Document, Error> {
    match path.document_for(value)? {
        Some(document) => Ok(document),
        None => to_document(value),
    }
}

fn to_document(value: &impl Serialize) -> Result<Document, Error> {
    let value = serde_json::to_value(value).map_err(UnwritableValue::NotJson)?;
    Ok(value.into())
}
