//! The errors and warnings of one run. They are gathered, so that one run reports them all.

use std::collections::HashSet;
use std::fmt::Display;

use milieu::Error;

use crate::failure::Failure;
use crate::terminal;

#[derive(Default)]
pub struct Findings {
    pub problems: Vec<Error>,
    warnings: Vec<Error>,
    texts_of_warnings: HashSet<String>,
}

impl Findings {
    /// Adds a warning, unless it is there already.
    pub fn warn(&mut self, warning: impl Display) {
        let warning = Error::new(warning);
        if self.texts_of_warnings.insert(warning.to_string()) {
            self.warnings.push(warning);
        }
    }

    pub fn has_warnings(&self) -> bool {
        !self.warnings.is_empty()
    }

    /// Prints the warnings, and fails if there is a problem. With `--strict`, each warning is one.
    pub fn settle(mut self, is_strict: bool) -> Result<(), Failure> {
        if is_strict {
            self.problems.append(&mut self.warnings);
        }
        for warning in self.warnings {
            terminal::warning(warning);
        }
        if self.problems.is_empty() {
            Ok(())
        } else {
            Err(Failure::Problems(self.problems))
        }
    }
}
