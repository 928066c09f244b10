//! The state that `--template`, `--map` and `--prefix` share while they read environment variables.
//!
//! Each of them gets a [`Context`], through which it looks variables up and converts their text.
//! Problems go into one [`Report`] for the whole run.

use std::fmt::Display;

use milieu::{Document, Error, Path};
use milieu_sources::files::VariableSet;

use super::convert::{Beneath, Expected, Hints, ValueType};
use crate::args::Inputs;
use crate::findings::Findings;
use crate::schema::Schema;
use crate::unknown_keys::MAX_TYPO_SEARCHES;

/// The message leaves the variable's text out, because the text may be a secret set by mistake.
#[derive(Debug, thiserror::Error)]
#[error("the setting \"{path}\" should be {expected}, which the value of {variable} is not")]
struct WrongType {
    path: Path,
    expected: Expected,
    variable: String,
}

/// A path whose value came from an environment variable.
pub struct SetByVariable {
    pub path: Path,
    pub variable: String,
}

/// A key or an environment variable that nearly names a path of the schema.
pub struct Typo {
    /// The key with its file, or the variable, as a message names it.
    pub written: String,
    pub meant: Path,
}

/// The findings from reading the inputs, to be printed once all are read.
#[derive(Default)]
pub struct Report {
    pub findings: Findings,
    pub set_by_variables: Vec<SetByVariable>,
    pub typos: Vec<Typo>,
    pub notes_on_unknown_keys: Vec<String>,
    typo_searches: usize,
    /// The paths that lack a value because of a reported problem. Validation does not report
    /// these paths, or any below them, a second time as missing.
    refused: Vec<Path>,
}

impl Report {
    /// Whether one more name may be compared with all known ones. So many unknown names are no typos, and
    /// comparing them all would take time in step with the square of their number.
    pub fn may_search_for_typo(&mut self) -> bool {
        self.typo_searches += 1;
        self.typo_searches <= MAX_TYPO_SEARCHES
    }

    /// Records a problem that leaves `path` without its value.
    pub fn refuse(&mut self, path: &Path, problem: Error) {
        self.findings.problems.push(problem);
        self.refused.push(path.clone());
    }

    /// Records that an input could not be read. The input might have set any path.
    pub fn refuse_whole_input(&mut self, problem: Error) {
        self.refuse(&Path::root(), problem);
    }

    /// Whether a reported problem explains why `path` has no value.
    pub fn is_refused(&self, path: &Path) -> bool {
        self.refused.iter().any(|refused| path.starts_with(refused))
    }
}

/// Everything that one input needs in order to turn environment variables into values.
pub struct Context<'a> {
    pub inputs: &'a Inputs,
    pub variables: &'a VariableSet,
    pub schema: Option<&'a Schema>,
    /// The merged values of the inputs below this one.
    pub beneath: Beneath,
    pub report: &'a mut Report,
}

impl<'a> Context<'a> {
    /// The hints that the schema and the lower inputs give for `path`.
    pub fn hints(&self, path: &Path) -> Hints<'_> {
        Hints::at(path, self.schema, Some(&self.beneath))
    }

    /// Whether the schema or a lower input names the last key of `path`.
    pub fn is_known_key(&self, path: &Path) -> bool {
        let mut hints = self.hints(&Path::root());
        let mut is_known = false;
        for segment in path.segments() {
            is_known = hints.spelling(segment).is_some();
            hints = hints.child(segment);
        }
        is_known
    }

    /// Whether `--allow` names this variable or path.
    pub fn is_allowed(&self, name: &str) -> bool {
        self.inputs.allow.iter().any(|allowed| allowed == name)
    }

    /// Warns about the variable `name`, unless `--allow` names it.
    pub fn warn_about(&mut self, name: &str, warning: impl Display) {
        if !self.is_allowed(name) {
            self.report.findings.warn(warning);
        }
    }

    /// Warns if the value of the variable `name` looks like a slip.
    pub fn warn_about_doubt(&mut self, name: &str) {
        if let Some(doubt) = self.variables.find_doubt(name) {
            self.warn_about(name, doubt);
        }
    }

    /// The text of the environment variable `name`, which is to set `path`.
    ///
    /// `None` if the variable is unset, or is empty without `--keep-empty`. Text that is not UTF-8
    /// is reported, and gives `None` too.
    pub fn variable_text(&mut self, name: &str, path: &Path) -> Option<&'a str> {
        match self.variables.get(name) {
            Ok(text) => text.filter(|text| !text.is_empty() || self.inputs.keep_empty),
            Err(problem) => {
                self.report.refuse(path, problem);
                None
            }
        }
    }

    /// Converts the `text` of an environment variable into the value for `path`, and records that
    /// the variable sets the path. The type is a map's `format`, or else follows from the hints.
    ///
    /// `None` if the text counts as not set. Text of the wrong type is reported, and gives `None`
    /// too.
    pub fn convert(
        &mut self,
        variable: &str,
        path: &Path,
        text: &str,
        format: Option<ValueType>,
    ) -> Option<Document> {
        let hints = self.hints(path);
        let clears = text.is_empty() && self.inputs.keep_empty;
        let converted = match format {
            _ if clears => Ok(hints.empty_value(format)),
            Some(format) => hints.convert_to(format, text),
            None => hints.convert(text),
        };
        match converted {
            Ok(Some(value)) => {
                self.report.set_by_variables.push(SetByVariable {
                    path: path.clone(),
                    variable: variable.to_owned(),
                });
                Some(value.named(&self.variables.describe(variable)))
            }
            Ok(None) if clears => {
                self.warn_about(variable, format_args!(
                    "{variable} is empty, which \"{path}\" cannot be, so it is skipped; give it a value, or unset it"
                ));
                None
            }
            Ok(None) => None,
            Err(expected) => {
                let cause = WrongType {
                    path: path.clone(),
                    expected,
                    variable: self.variables.describe(variable),
                };
                self.report.refuse(path, Error::new(cause));
                None
            }
        }
    }
}
