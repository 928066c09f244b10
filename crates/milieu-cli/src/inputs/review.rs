//! Comparing the merged inputs with the schema, and saying how to mend what does not fit.

use std::cell::LazyCell;

use milieu::{Environment, Error};

use super::context::{Report, Typo};
use crate::args::Inputs;
use crate::origins::Origins;
use crate::schema::Schema;
use crate::unknown_keys::{self, UnknownKey};
use crate::validate::{self, Violation};

/// A missing value, with hints at what would supply it.
#[derive(Debug, thiserror::Error)]
#[error("{cause}{hints}")]
struct Missing {
    #[source]
    cause: Error,
    hints: String,
}

/// Warns of each key that looks like a typo, and notes the other keys that the schema lacks.
pub fn report_unknown_keys(
    schema: &Schema,
    environment: &Environment,
    inputs: &Inputs,
    report: &mut Report,
) {
    let snapshot = environment.snapshot();
    let origins = LazyCell::new(|| Origins::of(&snapshot));
    for UnknownKey { path, meant } in unknown_keys::find(schema, &snapshot.get_all()) {
        if inputs.allow.contains(&path.to_string()) {
            continue;
        }
        let written = format!("\"{path}\"{}", origins.set_by(&path));
        match meant {
            Some(meant) => {
                let has_dot = path
                    .segments()
                    .next_back()
                    .is_some_and(|key| key.contains('.'));
                let hint = if has_dot {
                    " A dot in a key does not nest; write a section instead"
                } else {
                    ""
                };
                report.findings.warn(format_args!(
                    "{written} is not in the schema; did you mean \"{meant}\"?{hint}"
                ));
                report.typos.push(Typo { written, meant });
            }
            None => report.notes_on_unknown_keys.push(format!(
                "{written} is not in the schema, so only a read by its path gets it"
            )),
        }
    }
}

/// Reports each way in which the merged values do not fit the schema.
pub fn report_violations(
    schema: &Schema,
    environment: &Environment,
    inputs: &Inputs,
    report: &mut Report,
) {
    for violation in validate::violations(schema, &environment.snapshot()) {
        if violation.is_advice {
            report.findings.warn(violation.error);
        } else if environment.contains_all([&violation.path]) {
            report.findings.problems.push(violation.error);
        } else if !report.is_refused(&violation.path) {
            let problem = with_hints(violation, inputs, &report.typos);
            report.findings.problems.push(problem);
        }
    }
}

fn with_hints(missing: Violation, inputs: &Inputs, typos: &[Typo]) -> Error {
    let mut hints = String::new();
    if let Some(prefix) = inputs.prefix.last() {
        hints += &format!("; set {}", prefix.variable_name(&missing.path));
    }
    if let Some(typo) = typos.iter().find(|it| missing.path.starts_with(&it.meant)) {
        hints += &format!("; is {} a typo of it?", typo.written);
    }
    Error::new(Missing {
        cause: missing.error,
        hints,
    })
}
