//! The builds of the app that a server serves, and the values for a tab that may run another.

use std::sync::Arc;

use milieu::Error;
use milieu::ssr::OwnValues;

use super::{RequestEnvironment, ServerEnvironment};
use crate::sync::lock;

/// The public values for one open tab.
#[derive(Clone, Debug, Hash)]
#[non_exhaustive]
pub struct TabValues {
    /// The values, as [inline JSON](RequestEnvironment::inline_json).
    pub json: Arc<str>,
    /// The id of the build that is served, if the tab runs another. The values then include the
    /// defaults, and `null` for each declared value that is not set.
    pub served_build: Option<Arc<str>>,
}

/// The id of the build with this page, wasm or name. Every replica finds the same.
pub(super) fn build_id(content: &[u8]) -> Arc<str> {
    let mut checksum = flate2::Crc::new();
    checksum.update(content);
    format!("{:08x}", checksum.sum()).into()
}

impl ServerEnvironment {
    /// Says that this server now serves the build whose page is `content`, in the place of the build
    /// `replaced`. Returns the new id. The pages of `milieu-server` do this themselves.
    pub fn serve_build(&self, content: &[u8], replaced: Option<&str>) -> Arc<str> {
        let id = build_id(content);
        let mut builds = lock(self.builds());
        builds.retain(|other| *other != id && Some(&**other) != replaced);
        builds.push(id.clone());
        drop(builds);
        self.announce_change();
        id
    }

    /// The values of `request` for a tab that has named `tab_build` as its own, in the header
    /// [`BUILD_ID_NAME`](crate::adapter::BUILD_ID_NAME).
    pub fn tab_values(
        &self,
        request: &RequestEnvironment,
        tab_build: Option<&str>,
    ) -> Result<TabValues, Error> {
        if self.other_build_than(tab_build).is_some() {
            return self.present_values(request.values().own_values(), tab_build);
        }
        Ok(TabValues {
            json: request.inline_json().clone(),
            served_build: None,
        })
    }

    /// The server's present values under `own`.
    pub(super) fn present_values(
        &self,
        own: &OwnValues,
        tab_build: Option<&str>,
    ) -> Result<TabValues, Error> {
        let served_build = self.other_build_than(tab_build);
        let json = match served_build {
            Some(_) => self.publisher().complete_json_with(own)?,
            None => self.publisher().inline_json_with(own)?,
        };
        Ok(TabValues { json, served_build })
    }

    /// The latest build that is served, unless the tab's is served too or is unknown.
    fn other_build_than(&self, tab_build: Option<&str>) -> Option<Arc<str>> {
        let (tab_build, builds) = (tab_build?, lock(self.builds()));
        let is_served = builds.iter().any(|build| **build == *tab_build);
        builds.last().filter(|_| !is_served).cloned()
    }
}
