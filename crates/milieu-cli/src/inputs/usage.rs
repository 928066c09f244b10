//! Which files the input options name, and whether the options make sense together.
//!
//! `load` reads the files that are found here. `inject` and `write` use the same list to refuse an
//! output that is also an input.

use std::path::{Path, PathBuf};

use crate::args::{InputFile, Inputs};
use crate::failure::UsageError;
use crate::terminal::is_dash;

const PROFILE_PLACEHOLDER: &str = "{profile}";

/// The files of each option, with `{profile}` filled in.
pub struct InputPaths {
    pub json: Vec<InputFile>,
    pub env: Vec<InputFile>,
    pub templates: Vec<PathBuf>,
    pub maps: Vec<PathBuf>,
    pub schema: Option<PathBuf>,
    pub has_place_for_profile: bool,
}

impl InputPaths {
    /// Refuses options that cannot work together.
    pub fn of(inputs: &Inputs) -> Result<Self, UsageError> {
        let reads_variables =
            !inputs.template.is_empty() || !inputs.map.is_empty() || !inputs.prefix.is_empty();
        if !inputs.files.env.is_empty() && !reads_variables {
            return Err(UsageError::EnvFileAlone);
        }

        let profile = Profile::of(inputs);
        let files = inputs
            .files
            .json
            .iter()
            .chain(&inputs.files.env)
            .map(|it| &it.path);
        let mut names = files
            .chain(&inputs.template)
            .chain(&inputs.map)
            .chain(&inputs.schema);
        let paths = Self {
            has_place_for_profile: names
                .any(|it| it.to_string_lossy().contains(PROFILE_PLACEHOLDER)),
            json: profile.fill_in_files(&inputs.files.json)?,
            env: profile.fill_in_files(&inputs.files.env)?,
            templates: profile.fill_in_all(&inputs.template)?,
            maps: profile.fill_in_all(&inputs.map)?,
            schema: profile.fill_in_all(inputs.schema.as_slice())?.pop(),
        };
        if paths.all().filter(|path| is_dash(path)).count() > 1 {
            return Err(UsageError::StandardInputTwice);
        }
        Ok(paths)
    }

    pub fn all(&self) -> impl Iterator<Item = &PathBuf> {
        let files = self.json.iter().chain(&self.env).map(|file| &file.path);
        files
            .chain(&self.templates)
            .chain(&self.maps)
            .chain(&self.schema)
    }
}

/// The files to read: all but the optional ones that are missing.
pub fn to_read(files: &[InputFile]) -> impl Iterator<Item = &PathBuf> {
    // If the check itself fails, the file is read all the same, which reports the cause.
    let is_missing = |path: &Path| !is_dash(path) && matches!(path.try_exists(), Ok(false));
    files
        .iter()
        .filter(move |file| !(file.is_optional && is_missing(&file.path)))
        .map(|file| &file.path)
}

/// `--profile`, or else the environment variable `MILIEU_PROFILE`. Empty if there is none.
struct Profile(String);

impl Profile {
    fn of(inputs: &Inputs) -> Self {
        let from_variable = || std::env::var("MILIEU_PROFILE").ok();
        Self(
            inputs
                .profile
                .clone()
                .or_else(from_variable)
                .unwrap_or_default(),
        )
    }

    fn fill_in_files(&self, files: &[InputFile]) -> Result<Vec<InputFile>, UsageError> {
        let mut filled = Vec::new();
        for &InputFile {
            ref path,
            is_optional,
        } in files
        {
            match self.fill_in(path) {
                Ok(path) => filled.push(InputFile { path, is_optional }),
                // With no profile, there is no such file.
                Err(_) if is_optional => {}
                Err(mistake) => return Err(mistake),
            }
        }
        Ok(filled)
    }

    fn fill_in_all(&self, paths: &[PathBuf]) -> Result<Vec<PathBuf>, UsageError> {
        paths.iter().map(|path| self.fill_in(path)).collect()
    }

    /// Fills the profile in, in lower case unless only the file with the profile as typed exists.
    fn fill_in(&self, path: &Path) -> Result<PathBuf, UsageError> {
        let name = match path.to_str() {
            Some(name) if name.contains(PROFILE_PLACEHOLDER) => name,
            _ => return Ok(path.to_owned()),
        };
        if self.0.is_empty() {
            return Err(UsageError::MissingProfile {
                file: path.to_owned(),
            });
        }
        let as_typed = PathBuf::from(name.replace(PROFILE_PLACEHOLDER, &self.0));
        let lower_case = PathBuf::from(name.replace(PROFILE_PLACEHOLDER, &self.0.to_lowercase()));
        if as_typed.exists() && !lower_case.exists() {
            Ok(as_typed)
        } else {
            Ok(lower_case)
        }
    }
}
