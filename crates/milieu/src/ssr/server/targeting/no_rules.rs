//! The rules of a build without the feature `rules`, in which no section can be named for them.

use std::time::Duration;

use super::findings::Findings;
use crate::environment::FlagContext;
use crate::error::Error;
use crate::settings::Settings;
use crate::ssr::server::options::Section;
use crate::store::Values;

#[derive(Default)]
pub(super) struct Rules;

impl Rules {
    pub fn read(_: &Section, _: &Values, _: &Settings, _: &mut Findings) -> Self {
        Self
    }

    pub fn apply(&self, _: &Values, _: &FlagContext, _: Duration) -> Option<Values> {
        None
    }

    pub fn beaten_in(&self, _: &Values, _: &Settings) -> Vec<Error> {
        Vec::new()
    }

    pub fn dates(&self) -> &[Duration] {
        &[]
    }
}
