//! The server's side: one load for the process, and environments of its own for each request.

use std::collections::HashSet;
use std::pin::pin;
use std::sync::{Arc, Mutex, OnceLock};

use futures_util::future::{Either, select};

use super::own_values::name_of_request_load;
use super::selection::Selection;
use super::{OwnValues, PublicValues, parse_inline_json};
use crate::debug::opaque_debug;
use crate::document::Document;
use crate::environment::{Environment, SharedFlagContext};
use crate::error::{Error, ErrorKind};
use crate::load::{Loader, Setup};
use crate::path::Path;
use crate::status::{LoadName, LoadStatus};
use crate::store::{Check, State, Timing};
use crate::sync::lock;
use crate::value::Node;

/// The most remarks that are logged. Requests could bring new keys without end.
const MAX_REMARKS: usize = 10_000;

/// An environment in the server's view that has none of the server's values. Render from it where
/// there is no request, such as while a router lists its routes. A load into it starts no source.
pub fn environment_without_request() -> Environment {
    let state = State::default().with_server_values(Document::default());
    Environment::from_state(state.to_server_view())
}

/// Runs a server's sources, and makes what each request sees of their values.
///
/// A server has one. See the [module's example](super).
pub struct Publisher {
    private: Environment,
    /// The browser's defaults and sources, declared but not started.
    browser: Environment,
    browser_checks: Vec<Arc<dyn Check>>,
    public_values: PublicValues,
    /// The page for the latest private values, so that they are serialized once for each change.
    latest_page: Mutex<Option<Page>>,
    /// The remarks on what is public that have been logged.
    logged: Mutex<HashSet<String>>,
}

/// The public side of one version of the private values.
#[derive(Clone)]
struct Page {
    made_from: Arc<State>,
    /// The public part of those values, which shares with them what it can.
    public: Node,
    /// The same and its JSON for tabs of another build, once one has asked.
    complete: Arc<OnceLock<(Node, Arc<str>)>>,
    server_view: Arc<State>,
    inline_json: Arc<str>,
}

/// Whom public values are for.
#[derive(Clone, Copy)]
enum Tab {
    OfThisBuild,
    OfOtherBuild,
}

/// The values that one request sees, from a [`Publisher`]. No other request shares any of them.
#[derive(Clone)]
pub struct RequestValues {
    public: Environment,
    private: Environment,
    inline_json: Arc<str>,
    own: OwnValues,
}

opaque_debug!(Publisher, RequestValues);

impl RequestValues {
    /// The server's view, for components to read.
    pub fn public(&self) -> &Environment {
        &self.public
    }

    /// Every value, for server code to read.
    pub fn private(&self) -> &Environment {
        &self.private
    }

    /// The public values, as the content of the page's inline block.
    pub fn inline_json(&self) -> &Arc<str> {
        &self.inline_json
    }

    /// What the request's own sources have said.
    pub fn own_values(&self) -> &OwnValues {
        &self.own
    }
}

impl Publisher {
    /// Starts the load of the `server` setup, above the defaults of the `browser` setup. Spawn the
    /// loader, and await [`Environment::ready`] on [`Publisher::private`] before the first request.
    ///
    /// The server's environment starts with the settings of `browser`, such as its clock.
    pub fn start(
        mut server: Setup,
        browser: Setup,
        public_values: PublicValues,
    ) -> Result<(Self, Loader), Error> {
        for put_in_force in &public_values.configurations {
            server = put_in_force(server);
        }
        let server = server.above_defaults_of(&browser);
        let browser_checks = browser.checks().to_vec();
        let declared = environment_without_request();
        drop(declared.load(browser)?);

        let private = Environment::from_state(declared.store().state().for_private_values());
        let loader = private.load(server)?;
        let publisher = Self {
            private,
            browser: declared,
            browser_checks,
            public_values,
            latest_page: Mutex::new(None),
            logged: Mutex::default(),
        };
        Ok((publisher, loader))
    }

    /// The environment of the process, with every value. It follows the live sources.
    pub fn private(&self) -> &Environment {
        &self.private
    }

    /// Logs each of the browser's defaults that a private value hides. Pages go on showing such a
    /// default, which the operator may not expect. Call it once the load is ready.
    pub fn warn_about_shadowed_defaults(&self) {
        let private = self.private.store().state();
        let browser = self.browser.store().state();
        let mut selection = Selection::new(&self.public_values, private.settings());
        let (defaults, values) = (browser.merged(), private.merged());
        let public = selection.public_part(values, defaults, None);
        selection.find_shadowed_defaults(defaults, values, Some(&public), &Path::root());
        self.log_once(&selection.remarks);
    }

    /// Fails if no browser could start from the public values, because they do not fit its typed
    /// configuration and none of its required sources could mend that. Call it once the load is
    /// ready.
    pub fn check_public_values(&self) -> Result<(), Error> {
        let view = self.page_for(self.private.store().state())?.server_view;
        let mut problems = Vec::new();
        for check in &self.browser_checks {
            problems.append(&mut check.problems(view.merged(), view.settings()));
        }
        problems.retain(|problem| !could_be_mended_in_browser(problem, &view));
        if problems.is_empty() {
            return Ok(());
        }
        let heading = "the public values do not fit the browser's configuration; \
            are they all declared public?";
        Err(Error::list(ErrorKind::Validation, heading, problems))
    }

    /// The present values, fixed for one request.
    pub fn request(&self) -> Result<RequestValues, Error> {
        let state = self.private.store().state();
        let private = copy_for_request(&self.private, &state);
        Ok(self.request_values(self.page_for(state)?, private, OwnValues::default()))
    }

    /// [`Publisher::request`], with the request's own sources above the server's. It waits until
    /// all of them are done, since a page cannot take up values that come later.
    pub async fn request_with(&self, setup: Setup) -> Result<RequestValues, Error> {
        let shared = self.page_for(self.private.store().state())?;
        let none = OwnValues::default();
        let (private, own) = self.load(&shared.made_from, setup, &none).await?;
        let page = self.make_page(private.store().state(), Some(&shared.public))?;
        Ok(self.request_values(page, private, own))
    }

    /// The inline JSON that `request` would have if it came now: the server's present values, under
    /// the answers that the request's own sources gave. It fails if those no longer fit.
    pub fn renewed_inline_json(&self, request: &RequestValues) -> Result<Arc<str>, Error> {
        self.inline_json_with(&request.own)
    }

    /// [`Publisher::renewed_inline_json`] for a stream, which has kept only the request's own values.
    pub fn inline_json_with(&self, own: &OwnValues) -> Result<Arc<str>, Error> {
        let shared = self.page_for(self.private.store().state())?;
        match own.above(&shared.made_from) {
            Some(state) => Ok(self
                .select(&state?, Some(&shared.public), Tab::OfThisBuild)
                .1),
            None => Ok(shared.inline_json),
        }
    }

    /// [`Publisher::inline_json_with`] for a tab that runs another build. It has the defaults too, and
    /// `null` for each declared value that is not set.
    pub fn complete_json_with(&self, own: &OwnValues) -> Result<Arc<str>, Error> {
        let page = self.page_for(self.private.store().state())?;
        let make = || self.select(&page.made_from, None, Tab::OfOtherBuild);
        let (shared, json) = page.complete.get_or_init(make);
        match own.above(&page.made_from) {
            Some(state) => Ok(self.select(&state?, Some(shared), Tab::OfOtherBuild).1),
            None => Ok(json.clone()),
        }
    }

    /// The own values of a request that has `setup` and comes now. An optional source that fails
    /// keeps its `earlier` answer.
    pub async fn ask_again(&self, setup: Setup, earlier: &OwnValues) -> Result<OwnValues, Error> {
        let server = self.private.store().state();
        Ok(self.load(&server, setup, earlier).await?.1)
    }

    /// Runs a request's own sources above the `server`'s values.
    async fn load(
        &self,
        server: &State,
        setup: Setup,
        earlier: &OwnValues,
    ) -> Result<(Environment, OwnValues), Error> {
        let private = copy_for_request(&self.private, &server.with_new_writes_layer());
        let checks = setup.checks().to_vec();
        let name = name_of_request_load();
        let loader = private.load_as(name.clone(), setup.for_one_request())?;
        let outcome = private.wait_for(move |it| outcome_of(it.state_for_statuses(), &name));
        match select(outcome, pin!(loader)).await {
            Either::Left((outcome, _)) => outcome?,
            Either::Right(((), outcome)) => outcome.await?,
        }
        let own = OwnValues::of(&private.store().state(), server, checks, earlier);
        Ok((private, own))
    }

    fn request_values(&self, page: Page, private: Environment, own: OwnValues) -> RequestValues {
        RequestValues {
            public: copy_for_request(&self.browser, &page.server_view),
            private,
            inline_json: page.inline_json,
            own,
        }
    }

    /// The page of a request that has no sources of its own.
    fn page_for(&self, private: Arc<State>) -> Result<Page, Error> {
        if let Some(page) = &*lock(&self.latest_page)
            && page.made_from.has_same_layers(&private)
        {
            return Ok(Page {
                made_from: private,
                ..page.clone()
            });
        }
        let page = self.make_page(private, None)?;
        *lock(&self.latest_page) = Some(page.clone());
        Ok(page)
    }

    fn make_page(&self, private: Arc<State>, shared: Option<&Node>) -> Result<Page, Error> {
        let (public, inline_json) = self.select(&private, shared, Tab::OfThisBuild);
        // The values are read back from the text, so that both sides start from the very same ones,
        // and no private origin comes along.
        let browser = self.browser.store().state();
        let state = browser.with_server_values(parse_inline_json(&inline_json)?);
        Ok(Page {
            made_from: private,
            public,
            complete: Arc::default(),
            server_view: Arc::new(state.to_server_view()),
            inline_json,
        })
    }

    /// The public part of a state, and its inline JSON. Every page, document and event comes from here.
    fn select(&self, private: &State, shared: Option<&Node>, tab: Tab) -> (Node, Arc<str>) {
        let browser = self.browser.store().state();
        let mut selection = Selection::new(&self.public_values, private.settings());
        let public = match tab {
            Tab::OfThisBuild => selection.public_part(private.merged(), browser.merged(), shared),
            Tab::OfOtherBuild => selection.complete_part(private.merged(), shared),
        };
        let inline_json = Document::from_node(public.clone()).to_inline_json();

        let name = "the JSON of the public values, which the app therefore cannot read,";
        let too_large = browser.settings().size_limit.check(name, inline_json.len());
        selection.remarks.extend(too_large.err());
        self.log_once(&selection.remarks);
        (public, inline_json.into())
    }

    fn log_once(&self, remarks: &[Error]) {
        for remark in remarks {
            let mut logged = lock(&self.logged);
            let is_new = logged.len() < MAX_REMARKS && logged.insert(remark.to_string());
            drop(logged);
            if is_new {
                self.private.store().state().settings().log(remark);
            }
        }
    }
}

/// An environment that starts from `state`, and that neither reaches nor is reached by another.
/// Its flag context starts as that of `original` did.
fn copy_for_request(original: &Environment, state: &State) -> Environment {
    let copy = Environment::from_state(state.for_request());
    if let Some(initial) = original.shared_flag_context().initial() {
        copy.start_flag_context(SharedFlagContext::starting_from(initial));
    }
    copy
}

/// The outcome of a load once it has failed, or once it is ready and all its sources are done.
fn outcome_of(state: &State, name: &LoadName) -> Option<Result<(), Error>> {
    let load = state.load(name)?;
    let are_all_done = load.layers.iter().all(|it| state.progress(it).is_done());
    match &load.status {
        LoadStatus::Failed(error) => Some(Err(error.clone())),
        LoadStatus::Ready if are_all_done => Some(Ok(())),
        _ => None,
    }
}

/// Whether one of the browser's required sources could supply the value that a problem is about.
fn could_be_mended_in_browser(problem: &Error, view: &State) -> bool {
    let reaches_problem = |source_path: &Path| match problem.path() {
        Some(path) => path.starts_with(source_path) || source_path.starts_with(path),
        None => true,
    };
    view.layers().iter().any(|layer| {
        let info = &layer.info;
        info.is_required && info.timing != Timing::FromPage && reaches_problem(&info.path)
    })
}
