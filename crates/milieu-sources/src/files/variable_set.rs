//! A set of environment variables, gathered from the process and from `.env` files.
//!
//! The `Variables` source and the `milieu` command each fill a [`VariableSet`], and then choose
//! from it by name or by prefix.

use std::collections::{BTreeMap, btree_map};
use std::ffi::{OsStr, OsString};
use std::fmt;
use std::path::Path;

use milieu::{Error, SizeLimit};

use super::doubts::{self, Doubt};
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
    /// The `.env` file of each variable that has its value from one.
    files: BTreeMap<OsString, String>,
    /// The doubts that only the adding of a variable could show.
    doubts: BTreeMap<OsString, Doubt>,
}

#[derive(Debug, thiserror::Error)]
#[error("{variable} {doubt}")]
struct Doubtful {
    variable: String,
    doubt: Doubt,
}

impl VariableSet {
    /// Adds environment variables, which replace earlier ones of the same names.
    pub fn add(
        &mut self,
        variables: impl IntoIterator<Item = (impl Into<OsString>, impl Into<OsString>)>,
    ) {
        for (name, value) in variables {
            let (name, value): (OsString, OsString) = (name.into(), value.into());
            self.doubts.remove(&name);
            if let Some(file) = self.files.remove(&name)
                && value.is_empty()
                && self.values.get(&name).is_some_and(|old| !old.is_empty())
            {
                self.doubts.insert(name.clone(), Doubt::HidesFile { file });
            }
            self.values.insert(name, value);
        }
    }

    /// Adds the environment variables of a `.env` file, as [`VariableSet::add`] does.
    pub fn add_file(&mut self, path: &Path, limit: SizeLimit) -> Result<(), Error> {
        let bytes = read_file(path, limit)?;
        let file = path.display().to_string();
        for variable in dotenv::parse(&file, &bytes)? {
            let name = OsString::from(variable.name);
            match variable.doubt {
                Some(doubt) => self.doubts.insert(name.clone(), doubt),
                None => self.doubts.remove(&name),
            };
            self.files.insert(name.clone(), file.clone());
            self.values.insert(name, variable.value.into());
        }
        Ok(())
    }

    /// The variable as messages name it: with its `.env` file, if it has its value from one.
    pub fn describe(&self, name: &str) -> String {
        match self.files.get(OsStr::new(name)) {
            Some(file) => format!("{name} in {file}"),
            None => name.to_owned(),
        }
    }

    /// A warning if the variable's value may not be the one that was meant: it has the quotes that
    /// Docker leaves, say, or a reference that nothing has expanded. It does not quote the value.
    pub fn find_doubt(&self, name: &str) -> Option<Error> {
        let doubt = if let Some(doubt) = self.doubts.get(OsStr::new(name)) {
            doubt.clone()
        } else if self.files.contains_key(OsStr::new(name)) {
            return None;
        } else {
            doubts::about_process_value(self.get(name).ok()??)?
        };
        let variable = self.describe(name);
        Some(Error::new(Doubtful { variable, doubt }))
    }

    /// Takes it as meant that an empty variable hides a file's value. Call it once all are added.
    pub fn trust_empty(&mut self) {
        self.doubts
            .retain(|_, doubt| !matches!(doubt, Doubt::HidesFile { .. }));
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
