//! All visitors of one tenant, or of none: the values that they share, and each one's own flags.

use std::sync::{Arc, OnceLock};

use super::public_flags::PublicFlags;
use super::rules::Rules;
use super::{Outcomes, Visitor, time_in};
use crate::environment::FlagContext;
use crate::error::{Error, ErrorKind};
use crate::path::Path;
use crate::settings::Settings;
use crate::ssr::server::page::{PageMaker, SharedPage, Tab};
use crate::store::{State, Values};

pub(in crate::ssr) struct Audience {
    /// `None` for the base.
    host: Option<String>,
    pub(super) values: Arc<Values>,
    pub(super) rules: Arc<Rules>,
    flags_path: Path,
    /// Whether the app has a check that sees several flags at once.
    checks_flags_together: bool,
    public_flags: OnceLock<PublicFlags>,
    pub page: SharedPage,
}

/// An audience's state, with one visitor's flags.
pub(in crate::ssr) struct Ruled {
    pub state: State,
    outcomes: Outcomes,
}

impl Audience {
    pub(super) fn new(
        host: Option<&str>,
        values: Arc<Values>,
        rules: Arc<Rules>,
        flags_path: Path,
    ) -> Self {
        let mut configurations = values.configurations().into_iter();
        Self {
            host: host.map(String::from),
            checks_flags_together: configurations.any(|it| it.may_relate_members_of(&flags_path)),
            values,
            rules,
            flags_path,
            public_flags: OnceLock::new(),
            page: SharedPage::default(),
        }
    }

    /// The `server`'s state, with the values that all of this audience share.
    pub fn state_on(&self, server: &State) -> State {
        server.with_values(self.values.clone())
    }

    /// [`Audience::state_on`], with the flags that the rules give `visitor`. `None` if there is no rule.
    pub fn ruled_state_on(&self, server: &State, visitor: Option<&Visitor>) -> Option<Ruled> {
        let (settings, anonymous) = (server.settings(), FlagContext::anonymous());
        let context = visitor.map_or(&anonymous, Visitor::context);
        let ruled = self.with_outcomes(server, self.rules.evaluate(context, time_in(settings))?);
        // Each rule has been found to fit alone.
        if !self.checks_flags_together {
            return Some(ruled);
        }
        let problems = ruled.state.values().problems(settings);
        if problems.is_empty() {
            return Some(ruled);
        }
        let heading = "some visitors get no rule, since their flags would break a check:";
        settings.log_once(&self.name_in(Error::list(ErrorKind::Validation, heading, problems)));
        Some(self.with_outcomes(server, Outcomes::new()))
    }

    fn with_outcomes(&self, server: &State, outcomes: Outcomes) -> Ruled {
        let state = server.with_values(Arc::new(self.rules.apply(&self.values, &outcomes)));
        Ruled { state, outcomes }
    }

    /// The inline JSON of a visitor, for a tab of this build. `shared` is from [`Audience::state_on`].
    pub fn ruled_json(&self, maker: &PageMaker, shared: &State, ruled: &Ruled) -> Arc<str> {
        let page = self.page.published(maker, shared, Tab::OfThisBuild);
        let publish = |outcomes: &Outcomes| {
            let state = self.with_outcomes(shared, outcomes.clone()).state;
            maker
                .publish(&state, Some(&page.tree), Tab::OfThisBuild)
                .tree
        };
        let flags = self.public_flags.get().unwrap_or_else(|| {
            // This calls the app's logger, which may make a request, and so must not run inside the cell.
            let flags =
                PublicFlags::new(&page.tree, &self.flags_path, &self.rules.flags(), publish);
            self.public_flags.get_or_init(|| flags)
        });
        flags
            .inline_json(&ruled.outcomes)
            .map_or_else(|| page.inline_json.clone(), Arc::from)
    }

    /// `error`, with the name of the tenant that it holds for. It then has no path, so that nobody is
    /// advised to set a variable, which would hold for all tenants.
    pub fn name_in(&self, error: Error) -> Error {
        match &self.host {
            Some(host) => {
                Error::wrapping(error.kind(), &format!("for the tenant \"{host}\""), error)
            }
            None => error,
        }
    }

    pub(super) fn has_same_at(&self, path: &Path, other: &Values, settings: &Settings) -> bool {
        self.values.view(settings).root.get(path) == other.view(settings).root.get(path)
    }
}
