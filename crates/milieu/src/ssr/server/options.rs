//! What a server does beyond publishing its values.

use crate::path::Path;

/// The options of [`Publisher::start_with`](super::Publisher::start_with). `ServerSetup` in
/// `milieu-sources` has a method for each, with the details.
#[derive(Clone, Debug, Default)]
pub struct ServerOptions {
    pub(super) rules: Option<Section>,
    pub(super) tenants: Option<Section>,
    pub(super) allowed_keys: Vec<Path>,
    pub(super) later_values: Vec<Path>,
    pub(super) is_strict: bool,
    pub(super) only_checks: bool,
}

/// The section that holds the rules or the tenants.
#[derive(Clone, Debug)]
pub(super) struct Section {
    pub path: Path,
    /// Where the flags lie.
    pub flags: Path,
}

impl ServerOptions {
    /// The section at `path` holds rules for the flags at `flags`.
    #[cfg(feature = "rules")]
    pub fn set_rules(&mut self, path: Path, flags: Path) {
        self.rules = Some(Section { path, flags });
    }

    /// The section at `path` holds values for each host. The flags lie at `flags`.
    pub fn set_tenants(&mut self, path: Path, flags: Path) {
        self.tenants = Some(Section { path, flags });
    }

    /// The key at `path`, and each below it, need be no field of a struct.
    pub fn allow_unknown(&mut self, path: Path) {
        self.allowed_keys.push(path);
    }

    /// A [check](Self::only_check) does without the values at and below `path`.
    pub fn comes_later(&mut self, path: Path) {
        self.later_values.push(path);
    }

    /// Each warning fails the start.
    pub fn be_strict(&mut self) {
        self.is_strict = true;
    }

    /// The sources are read once, and each unknown key fails the start. No request is to be served.
    pub fn only_check(&mut self) {
        self.only_checks = true;
    }

    pub(super) fn section_paths(&self) -> Vec<Path> {
        let sections = self.rules.iter().chain(&self.tenants);
        sections.map(|section| section.path.clone()).collect()
    }
}
