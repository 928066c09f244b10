//! The variables of the process.

use std::ffi::OsString;
use std::path::PathBuf;

use milieu::{AsPath, Document, Error, Feed, Path, SizeLimit, Source, SourceInfo, Value};

use super::file::read_file_as;
use super::{Assignment, Prefix, VariableSet, combine};

/// Process variables, chosen by prefix or by name. Their values are text, and are private.
///
/// After the prefix, `__` nests and a number indexes a list: `APP_API__BASE_URL` sets `api.baseUrl`
/// in whichever spelling a lower layer has, and `APP_HOSTS__1` changes that item only.
///
/// - **When:** at once, and again on each reload.
/// - **Failure:** a chosen variable that is not UTF-8, two variables for one path, or a file that
///   cannot be read. The error lists every problem.
/// - **Id:** `variables`.
///
/// ```
/// # use milieu::{Environment, Setup};
/// # use milieu_sources::Variables;
/// let variables = Variables::prefixed("APP")
///     .variable("DATABASE_URL", "db.url")
///     .supplied([("APP_PAGE_SIZE", "24"), ("DATABASE_URL", "postgres:shop")]);
/// let environment = Environment::new();
/// let _loader = environment.load(Setup::new().source(variables))?;
/// assert_eq!(environment.require::<u32>("pageSize")?, 24);
/// assert_eq!(environment.require::<String>("db.url")?, "postgres:shop");
/// # Ok::<(), milieu::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Variables {
    prefix: Option<String>,
    named: Vec<(String, Result<Path, Error>)>,
    /// Each with whether it must exist.
    env_files: Vec<(PathBuf, bool)>,
    supplied: Option<VariableSet>,
    keeps_empty: bool,
    reads_secret_files: bool,
}

impl Variables {
    /// No variables yet; name them with [`Variables::variable`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Every variable whose name starts with `prefix`. `APP` and `APP_` are the same.
    pub fn prefixed(prefix: impl Into<String>) -> Self {
        Self {
            prefix: Some(prefix.into()),
            ..Self::default()
        }
    }

    /// Also the variable with this whole name, at this path.
    pub fn variable(mut self, name: impl Into<String>, path: impl AsPath) -> Self {
        self.named
            .push((name.into(), path.resolve_path(&Path::root())));
        self
    }

    /// Variables from a `.env` file, beneath the process's own and above those of earlier files.
    pub fn env_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.env_files.push((path.into(), true));
        self
    }

    /// [`Variables::env_file`] for a file that may be missing, as `.env` is in production.
    pub fn optional_env_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.env_files.push((path.into(), false));
        self
    }

    /// Makes `NAME_FILE` set what `NAME` would, to the text of that file less one final line break.
    /// That is how Docker and Kubernetes hand secrets over.
    pub fn secret_files(self) -> Self {
        Self {
            reads_secret_files: true,
            ..self
        }
    }

    /// Takes empty variables as empty text. By default they are skipped.
    pub fn keep_empty(self) -> Self {
        Self {
            keeps_empty: true,
            ..self
        }
    }

    /// For tests: these variables in place of the process's own.
    pub fn supplied(
        mut self,
        variables: impl IntoIterator<Item = (impl Into<OsString>, impl Into<OsString>)>,
    ) -> Self {
        self.supplied.get_or_insert_default().add(variables);
        self
    }

    fn gather(&self, limit: SizeLimit) -> Result<VariableSet, Error> {
        let mut set = VariableSet::default();
        for (path, must_exist) in &self.env_files {
            if *must_exist || !matches!(path.try_exists(), Ok(false)) {
                set.add_file(path, limit)?;
            }
        }
        match &self.supplied {
            Some(supplied) => set.add(supplied.clone()),
            None => set.add(std::env::vars_os()),
        }
        Ok(set)
    }

    /// The name of the variable that `name` stands in for, if it names a secret's file.
    fn secret_name<'a>(&self, name: &'a str) -> Option<&'a str> {
        name.strip_suffix("_FILE")
            .filter(|name| self.reads_secret_files && !name.ends_with('_'))
    }

    fn assignment(
        &self,
        variable: &str,
        value: &str,
        path: Result<Path, Error>,
        is_file: bool,
        limit: SizeLimit,
    ) -> Result<Option<Assignment>, Error> {
        let secret;
        let text = match is_file {
            true if value.is_empty() => return Ok(None),
            true => {
                // The path is not printed: an operator may have put the secret itself there.
                let shown = format!("the file that {variable} names");
                let bytes = read_file_as(&shown, value.as_ref(), limit)?;
                secret = Document::decode(&shown, &bytes)?.into_owned();
                secret
                    .strip_suffix("\r\n")
                    .or_else(|| secret.strip_suffix('\n'))
                    .unwrap_or(&secret)
            }
            false => value,
        };
        if text.is_empty() && !self.keeps_empty {
            return Ok(None);
        }
        Ok(Some(Assignment {
            variable: variable.to_owned(),
            path: path?,
            value: Value::from(text).into(),
        }))
    }

    fn read(&self, limit: SizeLimit) -> Result<Document, Error> {
        let set = self.gather(limit)?;
        let mut found = Vec::new();
        for (name, path) in &self.named {
            let file_name = self.reads_secret_files.then(|| format!("{name}_FILE"));
            for (variable, is_file) in [(name, false)]
                .into_iter()
                .chain(file_name.iter().map(|name| (name, true)))
            {
                let value = set.get(variable).transpose();
                found.extend(
                    value.map(|value| {
                        self.assignment(variable, value?, path.clone(), is_file, limit)
                    }),
                );
            }
        }
        if let Some(prefix) = self.prefix.as_deref().map(Prefix::new).transpose()? {
            let is_named = |name: &str| {
                self.named
                    .iter()
                    .any(|(other, _)| other == name || Some(&**other) == self.secret_name(name))
            };
            for variable in set
                .starting_with(&prefix)
                .filter(|variable| !matches!(variable, Ok((name, _)) if is_named(name)))
            {
                found.push(variable.and_then(|(name, value)| {
                    let secret = self
                        .secret_name(name)
                        .filter(|secret| secret.starts_with(prefix.as_str()));
                    self.assignment(
                        name,
                        value,
                        prefix.path(secret.unwrap_or(name)),
                        secret.is_some(),
                        limit,
                    )
                }));
            }
        }
        let mut problems = Vec::new();
        let assignments = found
            .into_iter()
            .filter_map(|found| found.map_err(|problem| problems.push(problem)).ok()?)
            .collect();
        let document = combine(assignments, &mut problems);
        match problems.is_empty() {
            true => Ok(document),
            false => Err(Error::new(
                problems
                    .iter()
                    .map(Error::to_string)
                    .collect::<Vec<String>>()
                    .join("; "),
            )),
        }
    }
}

impl Source for Variables {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        feed.snapshot(self.read(feed.size_limit())?)
    }

    fn info(&self) -> SourceInfo {
        SourceInfo::named("variables").private().at_once()
    }
}
