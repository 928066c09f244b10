//! The public side of a server's values. Every page, document and event is made here.

use std::collections::HashSet;
use std::sync::{Arc, Mutex, OnceLock};

use super::PublicValues;
use super::selection::Selection;
use crate::document::Document;
use crate::environment::Environment;
use crate::error::Error;
use crate::path::Path;
use crate::ssr::parse_inline_json;
use crate::store::State;
use crate::sync::lock;
use crate::value::Node;

/// The most remarks that are logged. Requests could bring new keys without end.
const MAX_REMARKS: usize = 10_000;

/// The public part of one state.
pub(super) struct Published {
    /// It shares with the private values what it can.
    pub tree: Node,
    pub inline_json: Arc<str>,
}

/// Whom public values are for.
#[derive(Clone, Copy)]
pub(super) enum Tab {
    OfThisBuild,
    OfOtherBuild,
}

/// The public side of values that many requests share. Each part is made once, when it is first needed.
#[derive(Default)]
pub(super) struct SharedPage {
    for_this_build: OnceLock<Published>,
    for_other_build: OnceLock<Published>,
    server_view: OnceLock<Result<Arc<State>, Error>>,
}

impl SharedPage {
    /// `private` is the state that this page belongs to.
    pub fn published(&self, maker: &PageMaker, private: &State, tab: Tab) -> &Published {
        let cell = match tab {
            Tab::OfThisBuild => &self.for_this_build,
            Tab::OfOtherBuild => &self.for_other_build,
        };
        if let Some(published) = cell.get() {
            return published;
        }
        // This calls the app's logger, which may make a request, and so must not run inside the cell.
        let published = maker.publish(private, None, tab);
        cell.get_or_init(|| published)
    }

    pub fn server_view(&self, maker: &PageMaker, private: &State) -> Result<Arc<State>, Error> {
        let json = &self.published(maker, private, Tab::OfThisBuild).inline_json;
        let view = self.server_view.get_or_init(|| maker.server_view(json));
        view.clone()
    }
}

pub(super) struct PageMaker {
    /// The browser's defaults and sources, declared but not started.
    pub browser: Environment,
    public_values: Arc<PublicValues>,
    /// The remarks on what is public that have been logged.
    logged: Mutex<HashSet<String>>,
}

impl PageMaker {
    pub fn new(browser: Environment, public_values: Arc<PublicValues>) -> Self {
        Self {
            browser,
            public_values,
            logged: Mutex::default(),
        }
    }

    /// For `shared`, see [`Selection::public_part`].
    pub fn publish(&self, private: &State, shared: Option<&Node>, tab: Tab) -> Published {
        let browser = self.browser.store().state();
        let mut selection = Selection::new(&self.public_values, private.settings());
        let tree = match tab {
            Tab::OfThisBuild => selection.public_part(private.merged(), browser.merged(), shared),
            Tab::OfOtherBuild => selection.complete_part(private.merged(), shared),
        };
        let inline_json = Document::from_node(tree.clone()).to_inline_json();

        let name = "the JSON of the public values, which the app therefore cannot read,";
        let too_large = browser.settings().size_limit.check(name, inline_json.len());
        selection.remarks.extend(too_large.err());
        self.log_once(&selection.remarks, private);
        Published {
            tree,
            inline_json: inline_json.into(),
        }
    }

    /// The state to render from. The values are read back from the text, so that both sides start from
    /// the very same ones, and no private origin comes along.
    pub fn server_view(&self, inline_json: &str) -> Result<Arc<State>, Error> {
        let browser = self.browser.store().state();
        let state = browser.with_server_values(parse_inline_json(inline_json)?);
        Ok(Arc::new(state.to_server_view()))
    }

    pub fn warn_about_shadowed_defaults(&self, private: &State) {
        let browser = self.browser.store().state();
        let mut selection = Selection::new(&self.public_values, private.settings());
        let (defaults, values) = (browser.merged(), private.merged());
        let public = selection.public_part(values, defaults, None);
        selection.find_shadowed_defaults(defaults, values, Some(&public), &Path::root());
        self.log_once(&selection.remarks, private);
    }

    fn log_once(&self, remarks: &[Error], private: &State) {
        for remark in remarks {
            let mut logged = lock(&self.logged);
            let is_new = logged.len() < MAX_REMARKS && logged.insert(remark.to_string());
            drop(logged);
            if is_new {
                private.settings().log(remark);
            }
        }
    }
}
