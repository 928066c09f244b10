//! The values of one request: the server's own, its tenant's, its rules' and its own sources'.

use std::pin::pin;
use std::sync::{Arc, OnceLock};

use futures_util::future::{Either, select};

use super::own_values::name_of_request_load;
use super::page::{PageMaker, Tab};
use super::server_check::ServerCheck;
use super::start::StartLog;
use super::targeting::{Audience, Ruled, Targeting};
use super::{OwnValues, PublicValues, ServerOptions, Visitor};
use crate::debug::opaque_debug;
use crate::document::Document;
use crate::environment::{Environment, SharedFlagContext};
use crate::error::Error;
use crate::load::{Loader, Setup};
use crate::status::{LoadName, LoadStatus};
use crate::store::{Check, State, Subscription};

/// An environment in the server's view that has none of the server's values. Render from it where
/// there is no request, such as while a router lists its routes. A load into it starts no source.
pub fn environment_without_request() -> Environment {
    let state = State::default().with_server_values(Document::default());
    Environment::from_state(state.to_server_view())
}

/// Runs a server's sources, and makes what each request sees of their values.
///
/// A server has one. See the [module's example](crate::ssr).
pub struct Publisher {
    pub(super) private: Environment,
    pub(super) browser_checks: Vec<Arc<dyn Check>>,
    pub(super) pages: PageMaker,
    pub(super) targeting: Arc<Targeting>,
    pub(super) options: ServerOptions,
    pub(super) start_log: StartLog,
    pub(super) history: OnceLock<Subscription>,
}

/// The values that one request sees, from a [`Publisher`]. No other request shares any of them.
#[derive(Clone)]
pub struct RequestValues {
    public: Environment,
    private: Environment,
    inline_json: Arc<str>,
    own: OwnValues,
    is_ruled: bool,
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

    /// Whether a rule has set a flag for this request, so that another visitor may get other values.
    pub fn is_ruled(&self) -> bool {
        self.is_ruled
    }
}

impl Publisher {
    /// Starts the load of the `server` setup, above the defaults of the `browser` setup. Spawn the
    /// loader, and await [`Environment::ready`] on [`Publisher::private`] before the first request.
    ///
    /// The server's environment starts with the settings of `browser`, such as its clock.
    pub fn start(
        server: Setup,
        browser: Setup,
        public_values: PublicValues,
    ) -> Result<(Self, Loader), Error> {
        let (options, log) = (ServerOptions::default(), StartLog::default());
        Self::begin(server, browser, public_values, options, log)
    }

    /// [`Publisher::start`] with options. Spawn the loader, and await [`Publisher::finish_start`].
    /// Nothing is logged until that ends.
    pub fn start_with(
        server: Setup,
        browser: Setup,
        public_values: PublicValues,
        options: ServerOptions,
    ) -> Result<(Self, Loader), Error> {
        let log = StartLog::default();
        Self::begin(log.hold(server), browser, public_values, options, log)
    }

    fn begin(
        mut server: Setup,
        browser: Setup,
        mut public_values: PublicValues,
        mut options: ServerOptions,
        start_log: StartLog,
    ) -> Result<(Self, Loader), Error> {
        for put_in_force in &public_values.configurations {
            server = put_in_force(server);
        }
        if options.only_checks {
            server = server.for_check(&options.later_values);
        } else {
            options.later_values.clear();
        }
        public_values.withheld = options.section_paths();
        let public_values = Arc::new(public_values);

        let for_server =
            |check: &Arc<dyn Check>| ServerCheck::around(check, &public_values, &options);
        let browser_checks = browser.checks().iter().map(for_server).collect();
        let mut checks: Vec<_> = server.checks().iter().map(for_server).collect();
        let targeting = Arc::new(Targeting::new(&options, &public_values));
        if !public_values.withheld.is_empty() {
            checks.push(targeting.clone());
        }
        let known_keys = [&public_values.withheld[..], &options.allowed_keys].concat();
        let server = server
            .above_defaults_of(&browser)
            .with_checks(checks)
            .adjust(move |settings| settings.known_keys.clone_from(&known_keys));

        let declared = environment_without_request();
        drop(declared.load(browser)?);
        let private = Environment::from_state(declared.store().state().for_private_values());
        let loader = private.load(server)?;
        let publisher = Self {
            private,
            browser_checks,
            pages: PageMaker::new(declared, public_values),
            targeting,
            options,
            start_log,
            history: OnceLock::new(),
        };
        Ok((publisher, loader))
    }

    /// The environment of the process, with every value. It follows the live sources.
    pub fn private(&self) -> &Environment {
        &self.private
    }

    /// The present values, fixed for one request of an unknown visitor.
    pub fn request(&self) -> Result<RequestValues, Error> {
        self.request_without_sources(OwnValues::default())
    }

    /// [`Publisher::request`], with the request's own sources above the server's. It waits until
    /// all of them are done, since a page cannot take up values that come later.
    pub async fn request_with(&self, setup: Setup) -> Result<RequestValues, Error> {
        self.request_for(Visitor::default(), Some(setup)).await
    }

    /// The values of a request of `visitor`, with the request's own sources if it has any.
    pub async fn request_for(
        &self,
        visitor: Visitor,
        setup: Option<Setup>,
    ) -> Result<RequestValues, Error> {
        let own = OwnValues::of_visitor(visitor);
        let Some(setup) = setup else {
            return self.request_without_sources(own);
        };
        let choice = self.choose(own.visitor());
        let (private, own) = self.load(&choice, setup, &own).await?;
        let state = private.store().state();
        self.request_values(&choice, Some(&state), private, own)
    }

    /// The inline JSON that `request` would have if it came now: the server's present values, under
    /// the answers that the request's own sources gave. It fails if those no longer fit.
    pub fn renewed_inline_json(&self, request: &RequestValues) -> Result<Arc<str>, Error> {
        self.inline_json_with(&request.own)
    }

    /// [`Publisher::renewed_inline_json`] for a stream, which has kept only the request's own values.
    pub fn inline_json_with(&self, own: &OwnValues) -> Result<Arc<str>, Error> {
        self.present_json(own, Tab::OfThisBuild)
    }

    /// [`Publisher::inline_json_with`] for a tab that runs another build. It has the defaults too, and
    /// `null` for each declared value that is not set.
    pub fn complete_json_with(&self, own: &OwnValues) -> Result<Arc<str>, Error> {
        self.present_json(own, Tab::OfOtherBuild)
    }

    /// The own values of a request that has `setup` and comes now, from the visitor of `earlier`. An
    /// optional source that fails keeps its `earlier` answer.
    pub async fn ask_again(&self, setup: Setup, earlier: &OwnValues) -> Result<OwnValues, Error> {
        let choice = self.choose(earlier.visitor());
        Ok(self.load(&choice, setup, earlier).await?.1)
    }

    /// Whether the `from` or `until` of a rule has come since the last call. Ask every second or so, and
    /// then renew the values of each open stream.
    pub fn has_passed_a_date(&self) -> bool {
        self.targeting
            .has_passed_a_date(&self.private.store().state())
    }

    fn choose(&self, visitor: Option<&Visitor>) -> Choice {
        let server = self.private.store().state();
        let audience = self.targeting.audiences_in(&server).of(visitor).clone();
        Choice {
            shared: audience.state_on(&server),
            ruled: audience.ruled_state_on(&server, visitor),
            audience,
        }
    }

    fn request_without_sources(&self, own: OwnValues) -> Result<RequestValues, Error> {
        let choice = self.choose(own.visitor());
        let private = self.private_copy(choice.state(), &own);
        self.request_values(&choice, None, private, own)
    }

    /// Runs a request's own sources above the chosen values.
    async fn load(
        &self,
        choice: &Choice,
        setup: Setup,
        earlier: &OwnValues,
    ) -> Result<(Environment, OwnValues), Error> {
        let private = self.private_copy(&choice.state().with_new_writes_layer(), earlier);
        let checks = setup.checks().to_vec();
        let name = name_of_request_load();
        let loader = private.load_as(name.clone(), setup.for_one_request())?;
        let outcome = private.wait_for(move |it| outcome_of(it.state_for_statuses(), &name));
        match select(outcome, pin!(loader)).await {
            Either::Left((outcome, _)) => outcome?,
            Either::Right(((), outcome)) => outcome.await?,
        }
        let own = OwnValues::of(&private.store().state(), choice.state(), checks, earlier);
        Ok((private, own))
    }

    /// The private environment of a request. Its flag services evaluate for the user that the rules do.
    fn private_copy(&self, state: &State, own: &OwnValues) -> Environment {
        let copy = copy_for_request(&self.private, state);
        if let Some(context) = own.visitor().and_then(Visitor::named_context).cloned() {
            let read = Arc::new(move |_: &_| context.clone());
            copy.start_flag_context(SharedFlagContext::starting_from(read));
        }
        copy
    }

    /// `with_sources` is the request's state, unless that is the one that its audience shares.
    fn request_values(
        &self,
        choice: &Choice,
        with_sources: Option<&State>,
        private: Environment,
        own: OwnValues,
    ) -> Result<RequestValues, Error> {
        let inline_json = self.json_of(choice, with_sources, Tab::OfThisBuild);
        let view = match (with_sources, &choice.ruled) {
            (None, None) => choice
                .audience
                .page
                .server_view(&self.pages, &choice.shared)?,
            _ => self.pages.server_view(&inline_json)?,
        };
        Ok(RequestValues {
            public: copy_for_request(&self.pages.browser, &view),
            private,
            inline_json,
            own,
            is_ruled: choice.ruled.is_some(),
        })
    }

    fn present_json(&self, own: &OwnValues, tab: Tab) -> Result<Arc<str>, Error> {
        let choice = self.choose(own.visitor());
        let with_sources = own.above(choice.state()).transpose()?;
        Ok(self.json_of(&choice, with_sources.as_ref(), tab))
    }

    fn json_of(&self, choice: &Choice, with_sources: Option<&State>, tab: Tab) -> Arc<str> {
        let shared = choice
            .audience
            .page
            .published(&self.pages, &choice.shared, tab);
        let state = match (with_sources, &choice.ruled, tab) {
            (Some(state), _, _) | (None, Some(Ruled { state, .. }), Tab::OfOtherBuild) => state,
            (None, Some(ruled), Tab::OfThisBuild) => {
                return choice
                    .audience
                    .ruled_json(&self.pages, &choice.shared, ruled);
            }
            (None, None, _) => return shared.inline_json.clone(),
        };
        self.pages
            .publish(state, Some(&shared.tree), tab)
            .inline_json
    }
}

/// The server's present values for one visitor.
struct Choice {
    audience: Arc<Audience>,
    /// The state that all of the audience share.
    shared: State,
    /// That state with the flags that rules have set, if there are any.
    ruled: Option<Ruled>,
}

impl Choice {
    fn state(&self) -> &State {
        self.ruled.as_ref().map_or(&self.shared, |it| &it.state)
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
pub(super) fn outcome_of(state: &State, name: &LoadName) -> Option<Result<(), Error>> {
    let load = state.load(name)?;
    let are_all_done = load.layers.iter().all(|it| state.progress(it).is_done());
    match &load.status {
        LoadStatus::Failed(error) => Some(Err(error.clone())),
        LoadStatus::Ready if are_all_done => Some(Ok(())),
        _ => None,
    }
}
