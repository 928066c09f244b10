//! The rules of a build without the feature `rules`, in which no section can be named for them.

use std::time::Duration;

use super::Outcomes;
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

    pub fn evaluate(&self, _: &FlagContext, _: Duration) -> Option<Outcomes> {
        None
    }

    pub fn apply(&self, values: &Values, _: &Outcomes) -> Values {
        values.clone()
    }

    pub fn flags(&self) -> Vec<(&str, usize)> {
        Vec::new()
    }

    pub fn beaten_in(&self, _: &Values, _: &Settings) -> Vec<Error> {
        Vec::new()
    }

    pub fn dates(&self) -> &[Duration] {
        &[]
    }
}
