//! The variables that there are to choose from.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::path::Path;

use milieu::{Error, SizeLimit};

use super::{Prefix, dotenv, read_file};

/// Variables by name. One that is not UTF-8 is an error only once it is asked for.
#[derive(Clone, Default)]
pub struct VariableSet(BTreeMap<OsString, OsString>);

impl VariableSet {
    /// Adds variables above those so far.
    pub fn add(
        &mut self,
        variables: impl IntoIterator<Item = (impl Into<OsString>, impl Into<OsString>)>,
    ) {
        self.0.extend(
            variables
                .into_iter()
                .map(|(name, value)| (name.into(), value.into())),
        );
    }

    /// Adds the variables of a `.env` file above those so far.
    pub fn add_file(&mut self, path: &Path, limit: SizeLimit) -> Result<(), Error> {
        self.add(dotenv::parse(
            &path.display().to_string(),
            &read_file(path, limit)?,
        )?);
        Ok(())
    }

    /// The value of a variable, if it is set.
    pub fn get(&self, name: &str) -> Result<Option<&str>, Error> {
        let value = self.0.get(OsStr::new(name));
        value
            .map(|value| value.to_str().ok_or_else(|| not_utf8("value", name)))
            .transpose()
    }

    /// The name and value of each variable that starts with `prefix`, in the order of their names.
    pub fn starting_with<'a>(
        &'a self,
        prefix: &'a Prefix,
    ) -> impl Iterator<Item = Result<(&'a str, &'a str), Error>> {
        let chosen = self.0.iter().filter(|(name, _)| {
            name.as_encoded_bytes()
                .starts_with(prefix.as_str().as_bytes())
        });
        chosen.map(|(name, value)| {
            let name = name
                .to_str()
                .ok_or_else(|| not_utf8("name", &name.to_string_lossy()))?;
            Ok((name, value.to_str().ok_or_else(|| not_utf8("value", name))?))
        })
    }
}

impl IntoIterator for VariableSet {
    type Item = (OsString, OsString);
    type IntoIter = std::collections::btree_map::IntoIter<OsString, OsString>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

fn not_utf8(part: &str, name: &str) -> Error {
    Error::new(format!("the {part} of the variable {name} is not UTF-8"))
}

/// The names only.
impl std::fmt::Debug for VariableSet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.0.keys()).finish()
    }
}
