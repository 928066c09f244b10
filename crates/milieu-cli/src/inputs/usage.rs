//! Which files the input options name, and whether the options make sense together.
//!
//! `load` checks the options before it reads anything. `inject` and `write` use the list of files
//! to refuse an output that is also an input.

use std::path::{Path, PathBuf};

use crate::args::Inputs;
use crate::failure::UsageError;

const PROFILE_PLACEHOLDER: &str = "{profile}";

/// Refuses options that cannot work together.
pub fn check(inputs: &Inputs) -> Result<(), UsageError> {
    let reads_variables =
        !inputs.template.is_empty() || !inputs.map.is_empty() || !inputs.prefix.is_empty();
    if !inputs.env_file.is_empty() && !reads_variables {
        return Err(UsageError::EnvFileAlone);
    }

    let files = all_files(inputs)?;
    let standard_input_count = files.iter().filter(|path| is_standard_input(path)).count();
    if standard_input_count > 1 {
        return Err(UsageError::StandardInputTwice);
    }
    Ok(())
}

/// Every file that the input options name.
pub fn all_files(inputs: &Inputs) -> Result<Vec<PathBuf>, UsageError> {
    let mut files = json_files(inputs)?;
    files.extend_from_slice(&inputs.template);
    files.extend_from_slice(&inputs.map);
    files.extend_from_slice(&inputs.env_file);
    if let Some(schema) = &inputs.schema {
        files.push(schema.clone());
    }
    Ok(files)
}

/// The files of `--file`, with `{profile}` filled in.
pub fn json_files(inputs: &Inputs) -> Result<Vec<PathBuf>, UsageError> {
    let profile = profile(inputs);
    inputs
        .file
        .iter()
        .map(|path| fill_in_profile(path, profile.as_deref()))
        .collect()
}

/// `--profile`, or else the environment variable `MILIEU_PROFILE`, in lower case. `None` if empty.
fn profile(inputs: &Inputs) -> Option<String> {
    let profile = match &inputs.profile {
        Some(profile) => profile.clone(),
        None => std::env::var("MILIEU_PROFILE").ok()?,
    };
    if profile.is_empty() {
        return None;
    }
    Some(profile.to_lowercase())
}

fn fill_in_profile(path: &Path, profile: Option<&str>) -> Result<PathBuf, UsageError> {
    let name = match path.to_str() {
        Some(name) if name.contains(PROFILE_PLACEHOLDER) => name,
        _ => return Ok(path.to_owned()),
    };
    let Some(profile) = profile else {
        return Err(UsageError::MissingProfile {
            file: path.to_owned(),
        });
    };
    Ok(PathBuf::from(name.replace(PROFILE_PLACEHOLDER, profile)))
}

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}
