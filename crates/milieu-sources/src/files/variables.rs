//! The [`Variables`] source, with which a server reads its process's environment variables.
//!
//! A load gathers the variables of the process and of any `.env` files, chooses among them by name
//! and by prefix, and combines the chosen ones into one document.

use std::ffi::OsString;
use std::path::PathBuf;

use milieu::{AsPath, Document, Error, Feed, Path, SizeLimit, Source, SourceInfo};

use super::file::{read_file_as, text_of_value};
use super::names::combine_all;
use super::{Assignment, KnownKeys, Prefix, VariableSet};

/// With [`Variables::secret_files`], the ending of a name whose value is the path of a file.
const SECRET_FILE_SUFFIX: &str = "_FILE";

#[derive(Debug, thiserror::Error)]
#[error(
    "{0} are left out, since Kubernetes has set them for a Service; set `enableServiceLinks: \
     false` on the pod, or choose one by its name with `Variables::variable`"
)]
struct ServiceLinks(String);

/// Environment variables, chosen by prefix or by name. Their values are text, and are private.
///
/// After the prefix, `__` nests and a number indexes a list: `APP_API__BASE_URL` sets `api.baseUrl`
/// in whichever spelling a lower layer has, and `APP_HOSTS__1` changes that item only.
///
/// - **When:** at once, and again on each reload.
/// - **Failure:** a chosen variable that is not UTF-8, two variables for one path, or a file that
///   cannot be read. The error lists every problem.
/// - **Warnings:** a value or name that looks like a slip is logged, and read as it is. The
///   variables that Kubernetes sets for a Service are left out, unless they are chosen by name.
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
    named: Vec<NamedVariable>,
    env_files: Vec<EnvFile>,
    /// The environment variables to use in place of the process's own.
    supplied: Option<VariableSet>,
    keeps_empty: bool,
    reads_secret_files: bool,
}

/// An environment variable that is chosen by its whole name.
#[derive(Clone, Debug)]
struct NamedVariable {
    name: String,
    /// The path to set. A malformed path fails a load in which the variable has a value.
    path: Result<Path, Error>,
}

#[derive(Clone, Debug)]
struct EnvFile {
    path: PathBuf,
    is_optional: bool,
}

impl Variables {
    /// Chooses no environment variables yet; name them with [`Variables::variable`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Every environment variable whose name starts with `prefix`. `APP` and `APP_` are the same.
    pub fn prefixed(prefix: impl Into<String>) -> Self {
        Self {
            prefix: Some(prefix.into()),
            ..Self::default()
        }
    }

    /// Also reads the environment variable with this whole name, and puts its value at `path`.
    pub fn variable(mut self, name: impl Into<String>, path: impl AsPath) -> Self {
        self.named.push(NamedVariable {
            name: name.into(),
            path: Path::resolve(path),
        });
        self
    }

    /// Adds the environment variables of a `.env` file, beneath the process's own and above those
    /// of earlier files.
    pub fn env_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.env_files.push(EnvFile {
            path: path.into(),
            is_optional: false,
        });
        self
    }

    /// [`Variables::env_file`] for a file that may be missing, as `.env` is in production.
    pub fn optional_env_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.env_files.push(EnvFile {
            path: path.into(),
            is_optional: true,
        });
        self
    }

    /// Lets the environment variable `NAME_FILE` stand in for `NAME`. The value is then the text
    /// of the file that `NAME_FILE` names, less one final line break. Docker and Kubernetes hand
    /// secrets over in this way.
    pub fn secret_files(self) -> Self {
        Self {
            reads_secret_files: true,
            ..self
        }
    }

    /// Takes empty environment variables as empty text, or as `None` for an `Option` that takes no such text.
    /// By default they are skipped.
    pub fn keep_empty(self) -> Self {
        Self {
            keeps_empty: true,
            ..self
        }
    }

    /// For tests: uses these environment variables in place of the process's own.
    pub fn supplied(
        mut self,
        variables: impl IntoIterator<Item = (impl Into<OsString>, impl Into<OsString>)>,
    ) -> Self {
        self.supplied.get_or_insert_default().add(variables);
        self
    }

    /// Reads the chosen environment variables into one document. The error lists every problem.
    fn read(&self, feed: &Feed) -> Result<Document, Error> {
        let limit = feed.size_limit();
        let environment = feed.environment();
        let available = self.gather(limit)?;
        let mut candidates = self.choose_by_name(&available);
        if let Some(prefix) = &self.prefix {
            let prefix = Prefix::new(prefix)?;
            candidates.extend(self.choose_by_prefix(&available, &prefix, feed));
        }
        for chosen in candidates.iter().flatten() {
            if let Some(doubt) = available.find_doubt(&chosen.name) {
                environment.log(&doubt);
            }
        }

        let mut assignments = Vec::new();
        let mut problems = Vec::new();
        for candidate in candidates {
            match candidate.and_then(|chosen| self.to_assignment(chosen, limit)) {
                Ok(Some(assignment)) => assignments.push(assignment),
                Ok(None) => {}
                Err(problem) => problems.push(problem),
            }
        }
        combine_all(assignments, problems)
    }

    /// The environment variables of the `.env` files and, above them, those of the process.
    fn gather(&self, limit: SizeLimit) -> Result<VariableSet, Error> {
        let mut available = VariableSet::default();
        for file in &self.env_files {
            // If the check itself fails, the file is read all the same, which reports the cause.
            if file.is_optional && matches!(file.path.try_exists(), Ok(false)) {
                continue;
            }
            available.add_file(&file.path, limit)?;
        }
        match &self.supplied {
            Some(supplied) => available.add(supplied.clone()),
            None => available.add(std::env::vars_os()),
        }
        if self.keeps_empty {
            available.trust_empty();
        }
        Ok(available)
    }

    /// The environment variables that [`Variables::variable`] names and that are set.
    fn choose_by_name(&self, available: &VariableSet) -> Vec<Result<Chosen, Error>> {
        let mut candidates = Vec::new();
        for named in &self.named {
            let mut names = vec![(named.name.clone(), Content::Value)];
            if self.reads_secret_files {
                let file_variable = format!("{}{SECRET_FILE_SUFFIX}", named.name);
                names.push((file_variable, Content::SecretFilePath));
            }
            for (name, content) in names {
                match available.get(&name) {
                    Ok(Some(text)) => candidates.push(Ok(Chosen {
                        name,
                        text: text.to_owned(),
                        content,
                        path: named.path.clone(),
                    })),
                    Ok(None) => {}
                    Err(problem) => candidates.push(Err(problem)),
                }
            }
        }
        candidates
    }

    /// The environment variables that start with `prefix`, except those that are chosen by name.
    /// The `environment` has the values of the sources so far, and takes the warnings.
    fn choose_by_prefix(
        &self,
        available: &VariableSet,
        prefix: &Prefix,
        feed: &Feed,
    ) -> Vec<Result<Chosen, Error>> {
        let environment = feed.environment();
        let lower = KnownKeys::of(&feed.known_keys().to_value());
        let mut service_links = Vec::new();
        let mut candidates = Vec::new();
        for variable in available.starting_with(prefix) {
            let (name, text) = match variable {
                Ok(variable) => variable,
                Err(problem) => {
                    candidates.push(Err(problem));
                    continue;
                }
            };
            if self.is_chosen_by_name(name) {
                continue;
            }
            if available.is_service_link(name) {
                service_links.push(name);
                continue;
            }
            let (content, name_of_path) = match self.secret_name(name) {
                // `APP_FILE` is no secret's file: it sets the key `file`.
                Some(secret) if secret.starts_with(prefix.as_str()) => {
                    (Content::SecretFilePath, secret)
                }
                _ => (Content::Value, name),
            };
            if !text.is_empty()
                && let Some(slip) = lower.find_slip(prefix, name_of_path)
            {
                environment.log(&slip);
            }
            candidates.push(Ok(Chosen {
                name: name.to_owned(),
                text: text.to_owned(),
                content,
                path: prefix.path(name_of_path),
            }));
        }
        if !service_links.is_empty() {
            environment.log(&Error::new(ServiceLinks(service_links.join(", "))));
        }
        candidates
    }

    fn is_chosen_by_name(&self, name: &str) -> bool {
        let secret = self.secret_name(name);
        self.named
            .iter()
            .any(|named| named.name == name || Some(named.name.as_str()) == secret)
    }

    /// `NAME` for `NAME_FILE`, if secret files are read.
    fn secret_name<'a>(&self, name: &'a str) -> Option<&'a str> {
        if !self.reads_secret_files {
            return None;
        }
        let secret = name.strip_suffix(SECRET_FILE_SUFFIX)?;
        // `APP_LOG__FILE` is no secret's file: it sets `log.file`.
        if secret.ends_with('_') {
            return None;
        }
        Some(secret)
    }

    /// The assignment that an environment variable makes, or `None` if it is skipped as empty.
    fn to_assignment(&self, chosen: Chosen, limit: SizeLimit) -> Result<Option<Assignment>, Error> {
        let text = match chosen.content {
            Content::Value => chosen.text,
            Content::SecretFilePath if chosen.text.is_empty() => return Ok(None),
            Content::SecretFilePath => read_secret_file(&chosen.name, &chosen.text, limit)?,
        };
        if text.is_empty() && !self.keeps_empty {
            return Ok(None);
        }
        let mut value = Document::from_text(&text);
        if text.is_empty() {
            value = value.written_as("");
        }
        Ok(Some(Assignment::new(chosen.name, chosen.path?, value)))
    }
}

impl Source for Variables {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        feed.snapshot(self.read(&feed)?)
    }

    fn info(&self) -> SourceInfo {
        let named = self.named.clone();
        let prefix = self.prefix.as_deref().and_then(|it| Prefix::new(it).ok());
        SourceInfo::named("variables")
            .private()
            .at_once()
            .loose_keys()
            .variable_names(move |path| variable_for(path, &named, prefix.as_ref()))
    }
}

/// The variable that sets `path`. `None` if none is chosen, or if no shell could spell its name.
fn variable_for(path: &Path, named: &[NamedVariable], prefix: Option<&Prefix>) -> Option<String> {
    for variable in named {
        if let Ok(target) = &variable.path
            && target.starts_with(path)
            && path.starts_with(target)
        {
            return Some(variable.name.clone());
        }
    }
    let name = prefix?.variable_name(path);
    let is_spellable = name
        .bytes()
        .all(|it| it.is_ascii_alphanumeric() || it == b'_');
    (is_spellable && !path.is_root()).then_some(name)
}

/// An environment variable that is set, and that the source reads.
struct Chosen {
    name: String,
    text: String,
    content: Content,
    /// The path to set. A malformed path is a problem only if the variable is not skipped as empty.
    path: Result<Path, Error>,
}

/// The meaning of an environment variable's text.
enum Content {
    /// The text is the value.
    Value,
    /// The text is the path of a file that holds the value.
    SecretFilePath,
}

/// The text of the file at `path`, which `variable` names, less one final line break.
fn read_secret_file(variable: &str, path: &str, limit: SizeLimit) -> Result<String, Error> {
    // Errors leave the path out, because an operator may have put the secret itself there.
    let name_in_errors = format!("the file that {variable} names");
    let bytes = read_file_as(&name_in_errors, path.as_ref(), limit)?;
    text_of_value(&name_in_errors, &bytes)
}
