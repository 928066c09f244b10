//! Whether the latest values of a server's sources are in force.

use std::error::Error as _;
use std::io;

use super::Publisher;
use crate::error::{Error, ErrorKind};
use crate::status::SourceState;
use crate::store::State;

impl Publisher {
    /// Fails, with each reason, if a source's latest values are not in force.
    pub fn health(&self) -> Result<(), Error> {
        let problems = source_problems(&self.private.store().state());
        if problems.is_empty() {
            return Ok(());
        }
        let heading = "the latest settings are not in force:";
        Err(Error::list(ErrorKind::Source, heading, problems))
    }
}

/// The error of each source that has failed or is refused. An optional source that is skipped, or whose
/// file has never been there, has no values to miss.
pub(super) fn source_problems(state: &State) -> Vec<Error> {
    let mut problems = Vec::new();
    for layer in state.layers().iter().filter(|it| it.info.is_source()) {
        let status = state.source_status(layer);
        let Some(error) = status.error() else {
            continue;
        };
        let is_absent = status.state() == SourceState::Skipped || is_missing_file(error);
        if !is_absent || status.is_required() || state.progress(layer.id()).has_loaded() {
            problems.push(error.clone());
        }
    }
    problems
}

fn is_missing_file(error: &Error) -> bool {
    let causes = std::iter::successors(error.source(), |&cause| cause.source());
    let mut io_errors = causes.filter_map(|cause| cause.downcast_ref::<io::Error>());
    io_errors.any(|cause| cause.kind() == io::ErrorKind::NotFound)
}
