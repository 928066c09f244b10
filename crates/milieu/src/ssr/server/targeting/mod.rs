//! Targeting: giving visitors different values, by sections of the server's own values.
//!
//! A *tenant* is a host with values of its own. An *audience* is all visitors of one tenant, or of none.
//! A *rule* sets one flag for each visitor of an audience. Each becomes a layer:
//!
//! ```text
//! defaults < rules < files < the tenant < the files' flags that are off < variables < a request's own
//! ```
//!
//! Targeting is also a [`Check`], so an edit that breaks a rule or a tenant is refused as any other is.

mod audience;
mod findings;
mod public_flags;
#[cfg_attr(not(feature = "rules"), path = "no_rules.rs")]
mod rules;
mod tenants;
mod visitor;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

pub(super) use audience::{Audience, Ruled};
use findings::Findings;
use rules::Rules;
pub use visitor::Visitor;

use super::options::Section;
use super::unknown_keys::UnknownKeys;
use super::{PublicValues, ServerOptions};
use crate::error::Error;
use crate::path::Path;
use crate::settings::Settings;
use crate::store::{Check, Layer, State, Values};
use crate::sync::lock;
use crate::value::Node;

/// For each rule, which of its values a visitor gets. `None` for an enum that is off.
type Outcomes = Vec<Option<usize>>;

pub(super) struct Targeting {
    rules: Option<Section>,
    tenants: Option<Section>,
    /// See [`PublicValues::named_paths`].
    pub public_paths: Vec<Path>,
    /// The audiences of the latest values that were asked for, with those values.
    latest: Mutex<Option<(Arc<Values>, Arc<Audiences>)>>,
    /// The time of the last call of [`Targeting::has_passed_a_date`].
    dates_seen_until: Mutex<Duration>,
}

/// All that one version of the server's values comes to.
pub(super) struct Audiences {
    base: Arc<Audience>,
    tenants: BTreeMap<String, Arc<Audience>>,
    findings: Findings,
}

impl Targeting {
    pub fn new(options: &ServerOptions, public_values: &PublicValues) -> Self {
        Self {
            rules: options.rules.clone(),
            tenants: options.tenants.clone(),
            public_paths: public_values.named_paths(),
            latest: Mutex::default(),
            dates_seen_until: Mutex::default(),
        }
    }

    /// They are worked out once for each change of the `server`'s values.
    pub fn audiences_in(&self, server: &State) -> Arc<Audiences> {
        // The first merge logs its conflicts, which must not happen under the lock.
        server.merged();
        let mut latest = lock(&self.latest);
        if let Some((values, audiences)) = &*latest
            && Arc::ptr_eq(values, server.values())
        {
            return audiences.clone();
        }
        let audiences = Arc::new(self.read(server.values(), server.settings()));
        *latest = Some((server.values().clone(), audiences.clone()));
        audiences
    }

    pub fn has_passed_a_date(&self, server: &State) -> bool {
        let now = time_in(server.settings());
        let before = std::mem::replace(&mut *lock(&self.dates_seen_until), now);
        // The clock may also have been set back.
        let has_passed = |date: &Duration| (before < *date) != (now < *date);
        let audiences = self.audiences_in(server);
        let mut dates = audiences.all().flat_map(|it| it.rules.dates());
        dates.any(has_passed)
    }

    /// The keys that nothing reads, in the `server`'s own values and in those of its tenants.
    pub fn unknown_keys(&self, server: &State) -> Vec<Error> {
        let defaults = server.layers().iter().filter(|it| it.info.holds_defaults());
        let search = UnknownKeys {
            values: server.values(),
            settings: server.settings(),
            declared: &self.public_paths,
            models: defaults.map(Layer::tree).collect(),
        };
        let mut unknown = search.in_tree(server.merged());
        unknown.extend_from_slice(&self.audiences_in(server).findings.unknown_keys);
        unknown
    }

    fn read(&self, server: &Values, settings: &Settings) -> Audiences {
        // The merge is made first, so that every copy of these values shares it.
        server.view(settings);
        let values = Arc::new(server.in_force_without_check(self));
        let mut findings = Findings::default();
        let base = Arc::new(self.audience(None, values, None, settings, &mut findings));

        let mut tenants = BTreeMap::new();
        if let Some(section) = &self.tenants {
            // A tenant has the base's faults too, which are told once.
            let mut known = base.values.problems(settings);
            known.extend(findings.problems.iter().chain(&findings.remarks).cloned());
            for (host, tree) in tenants::list(section, &base.values, settings, &mut findings) {
                let mut own = Findings::default();
                let tenant = self.tenant(&host, &tree, section, &base, settings, &mut own);
                findings.add_new(own, &known, &|error| tenant.name_in(error));
                tenants.insert(host, Arc::new(tenant));
            }
        }
        Audiences {
            base,
            tenants,
            findings,
        }
    }

    /// The audience of the tenant whose own values are `tree`.
    fn tenant(
        &self,
        host: &str,
        tree: &Node,
        section: &Section,
        base: &Audience,
        settings: &Settings,
        findings: &mut Findings,
    ) -> Audience {
        let values = tenants::lay_over(&base.values, tree, section, settings, findings);
        findings.problems.extend(values.problems(settings));
        let search = UnknownKeys {
            values: &base.values,
            settings,
            declared: &self.public_paths,
            models: vec![&base.values.view(settings).root],
        };
        let unknown_keys = search.in_tree(tree).into_iter();
        findings.unknown_keys = unknown_keys
            .map(|it| tenants::with_hint(it, host))
            .collect();
        self.audience(Some(host), Arc::new(values), Some(base), settings, findings)
    }

    fn audience(
        &self,
        host: Option<&str>,
        values: Arc<Values>,
        base: Option<&Audience>,
        settings: &Settings,
        findings: &mut Findings,
    ) -> Audience {
        let rules = match (&self.rules, base) {
            (None, _) => Arc::default(),
            (Some(section), Some(base)) if base.has_same_at(&section.path, &values, settings) => {
                base.rules.clone()
            }
            (Some(section), _) => Arc::new(Rules::read(section, &values, settings, findings)),
        };
        findings.remarks.extend(rules.beaten_in(&values, settings));
        let flags_path = self.rules.as_ref().map(|it| it.flags.clone());
        Audience::new(host, values, rules, flags_path.unwrap_or_default())
    }
}

impl Check for Targeting {
    fn problems(&self, values: &Values, settings: &Settings) -> Vec<Error> {
        self.read(values, settings).findings.problems
    }
}

impl Audiences {
    pub fn of(&self, visitor: Option<&Visitor>) -> &Arc<Audience> {
        let tenant = visitor.and_then(|it| self.tenants.get(it.host()?));
        tenant.unwrap_or(&self.base)
    }

    /// The base first.
    pub fn all(&self) -> impl Iterator<Item = &Arc<Audience>> {
        std::iter::once(&self.base).chain(self.tenants.values())
    }

    /// The warnings and notices about these values.
    pub fn remarks(&self) -> Vec<Error> {
        [&self.findings.remarks[..], &self.findings.unknown_keys].concat()
    }
}

/// The time since the Unix epoch. Without a clock it stands still.
fn time_in(settings: &Settings) -> Duration {
    settings.clock().map(|it| it.now()).unwrap_or_default()
}
