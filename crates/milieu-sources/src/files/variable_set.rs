//! A set of environment variables, gathered from the process and from `.env` files.
//!
//! The `Variables` source and the `milieu` command each fill a [`VariableSet`], and then choose
//! from it by name or by prefix.

use std::collections::{BTreeMap, btree_map};
use std::ffi::{OsStr, OsString};
use std::fmt;
use std::path::Path;

use milieu::{Error, SizeLimit};

use super::{Prefix, dotenv, read_file};

#[derive(Debug, thiserror::Error)]
enum NotUtf8 {
    #[error("the name of the variable {} is not UTF-8", .variable.display())]
    Name { variable: OsString },
    #[error("the value of the variable {variable} is not UTF-8")]
    Value { variable: String },
}

/// Environment variables by name. One that is not UTF-8 is an error only once it is asked for.
#[derive(Clone, Default)]
pub struct VariableSet {
    values: BTreeMap<OsString, OsString>,
}

impl VariableSet {
    /// Adds environment variables, which replace earlier ones of the same names.
    pub fn add(
        &mut self,
        variables: impl IntoIterator<Item = (impl Into<OsString>, impl Into<OsString>)>,
    ) {
        for (name, value) in variables {
            self.values.insert(name.into(), value.into());
        }
    }

    /// Adds the environment variables of a `.env` file, as [`VariableSet::add`] does.
    pub fn add_file(&mut self, path: &Path, limit: SizeLimit) -> Result<(), Error> {
        let bytes = read_file(path, limit)?;
        let variables = dotenv::parse(&path.display().to_string(), &bytes)?;
        self.add(variables);
        Ok(())
    }

    /// The value of an environment variable, or `None` if the variable is not set.
    pub fn get(&self, name: &str) -> Result<Option<&str>, Error> {
        let Some(value) = self.values.get(OsStr::new(name)) else {
            return Ok(None);
        };
        Ok(Some(decode_value(name, value)?))
    }

    /// The name and value of each environment variable that starts with `prefix`, sorted by name.
    pub fn starting_with<'a>(
        &'a self,
        prefix: &'a Prefix,
    ) -> impl Iterator<Item = Result<(&'a str, &'a str), Error>> {
        let prefix = prefix.as_str().as_bytes();
        self.values
            .iter()
            .filter(move |(name, _)| name.as_encoded_bytes().starts_with(prefix))
            .map(|(name, value)| {
                let name = decode_name(name)?;
                let value = decode_value(name, value)?;
                Ok((name, value))
            })
    }
}

impl IntoIterator for VariableSet {
    type Item = (OsString, OsString);
    type IntoIter = btree_map::IntoIter<OsString, OsString>;

    fn into_iter(self) -> Self::IntoIter {
        self.values.into_iter()
    }
}

/// Shows only the names, because the values may be secrets.
impl fmt::Debug for VariableSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.values.keys()).finish()
    }
}

fn decode_name(name: &OsStr) -> Result<&str, Error> {
    name.to_str().ok_or_else(|| {
        Error::new(NotUtf8::Name {
            variable: name.to_owned(),
        })
    })
}

fn decode_value<'a>(name: &str, value: &'a OsStr) -> Result<&'a str, Error> {
    value.to_str().ok_or_else(|| {
        Error::new(NotUtf8::Value {
            variable: name.to_owned(),
        })
    })
}
