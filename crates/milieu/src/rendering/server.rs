//! The server's side: one load for the process, and environments of its own for each request.

use std::pin::pin;
use std::sync::{Arc, Mutex};

use futures_util::future::{Either, select};

use super::{Declarations, served, set_snapshot, snapshot_from};
use crate::audience::detach;
use crate::error::opaque_debug;
use crate::load::begin;
use crate::store::{Check, STATUS, Side, State, Store};
use crate::threads::lock;
use crate::tree::Node;
use crate::{
    Document, Environment, Error, ErrorKind, LoadStatus, Loader, LoaderHandle, Path, Setup,
};

/// An environment as a server renders from it, but with no values of the server's.
pub fn unstarted() -> Environment {
    let mut state = State::new();
    state.side = Side::Served;
    set_snapshot(&mut state, Document::default());
    Environment::of(Store::new(state))
}

/// If a server renders from this load's environment: records what its sources would keep pending,
/// and returns that they must not start.
pub(crate) fn hold_back(loader: &LoaderHandle, mistake: Option<&Error>) -> bool {
    let store = &loader.environment.store;
    let is_served = store.state().side == Side::Served;
    if is_served {
        mistake.inspect(|mistake| loader.environment.log(mistake));
        store.note(&mut |state| {
            *state = served(state);
            state.status_revision += 1;
        });
    }
    is_served
}

/// Makes what each request sees of the server's environment.
pub struct Publisher {
    private: Environment,
    /// The browser's defaults and unstarted sources.
    browser: Arc<State>,
    browser_checks: Vec<Check>,
    declarations: Declarations,
    /// The latest page, with the private values that it was made from.
    latest: Mutex<Option<(Node, Page)>>,
}

#[derive(Clone)]
struct Page {
    state: Arc<State>,
    inline_json: Arc<str>,
}

/// What one request sees. No other request shares any of it.
#[derive(Clone)]
pub struct Views {
    /// What components read.
    pub public: Environment,
    /// What server code reads.
    pub private: Environment,
    /// The public values, as the content of the inline block.
    pub inline_json: Arc<str>,
}

opaque_debug!(Publisher, Views);

impl Publisher {
    /// Starts the load of the server's sources, above the browser's defaults.
    pub fn start(
        mut server: Setup,
        mut browser: Setup,
        declarations: Declarations,
    ) -> Result<(Self, Loader), Error> {
        server.gather_defaults();
        browser.gather_defaults();
        server.defaults.splice(..0, browser.defaults.clone());
        let (browser_checks, declared) = (browser.checks.clone(), unstarted());
        drop(declared.load(browser)?);
        let (browser, mut state) = (declared.store.state(), State::new());
        (state.side, state.settings) = (Side::Private, browser.settings.clone());
        Arc::make_mut(&mut state.settings).audience = Arc::default();
        let private = Environment::of(Store::new(state));
        let loader = private.load(server)?;
        Ok((
            Self {
                private,
                browser,
                browser_checks,
                declarations,
                latest: Mutex::new(None),
            },
            loader,
        ))
    }

    /// The environment of the process.
    pub fn private(&self) -> &Environment {
        &self.private
    }

    /// Once the load is ready: warns of hidden defaults, and fails if no browser could start from
    /// the public values.
    pub fn review(&self) -> Result<(), Error> {
        let (private, mut warnings) = (self.private.store.state(), Vec::new());
        self.declarations.find_hidden(
            &self.browser.merged,
            &private.merged,
            &Path::root(),
            &mut warnings,
        );
        warnings
            .iter()
            .for_each(|warning| private.settings.log(warning));

        let page = self.page(&private.merged)?.state;
        let mut problems = Vec::new();
        page.find_problems(&self.browser_checks, &mut problems);
        problems.retain(|problem| {
            let reaches = |place: &Path| {
                problem
                    .path()
                    .is_none_or(|path| path.starts_with(place) || place.starts_with(path))
            };
            !page
                .layers
                .iter()
                .any(|layer| layer.info.required && reaches(&layer.info.path))
        });
        let heading = "the public values do not fit the browser's configuration; are they all declared public?";
        if problems.is_empty() {
            Ok(())
        } else {
            Err(Error::list(ErrorKind::Validation, heading, problems))
        }
    }

    /// The present values, fixed for one request.
    pub fn views(&self) -> Result<Views, Error> {
        let private = self.private.store.state();
        let latest = lock(&self.latest)
            .clone()
            .filter(|(values, _)| values.is_same(&private.merged));
        let page = match latest {
            Some((_, page)) => page,
            None => {
                let page = self.page(&private.merged)?;
                *lock(&self.latest) = Some((private.merged.clone(), page.clone()));
                page
            }
        };
        Ok(Views {
            public: fork(&page.state),
            private: fork(&private),
            inline_json: page.inline_json,
        })
    }

    /// [`Publisher::views`], with the request's own sources above the server's. It waits until all
    /// of them are done, since a page cannot take up what comes later.
    pub async fn views_with(&self, setup: Setup) -> Result<Views, Error> {
        const NAME: &str = "request";
        let private = fork(&self.private.store.state());
        let loader = begin(
            LoaderHandle {
                environment: private.clone(),
                name: Some(NAME.into()),
            },
            setup,
        )?;
        let done = private.wait_for(|snapshot| {
            snapshot.note(STATUS);
            let (state, load) = (&snapshot.state, snapshot.state.load(Some(NAME))?);
            let mut layers = load.layers.iter().filter_map(|info| state.layer(info));
            match &load.status {
                LoadStatus::Failed(error) => Some(Err(error.clone())),
                LoadStatus::Ready if layers.all(|layer| layer.progress.is_done()) => Some(Ok(())),
                _ => None,
            }
        });
        match select(done, pin!(loader)).await {
            Either::Left((outcome, _)) => outcome?,
            Either::Right(((), done)) => done.await?,
        }
        let page = self.page(&private.store.state().merged)?;
        Ok(Views {
            public: fork(&page.state),
            private,
            inline_json: page.inline_json,
        })
    }

    fn page(&self, private: &Node) -> Result<Page, Error> {
        let public = Document::from_node(self.declarations.select(private, &self.browser.merged));
        let inline_json = public.to_inline_json();
        // Read back from the text, so that both sides start from the very same, and no origin comes along.
        let mut state = State::clone(&self.browser);
        set_snapshot(&mut state, snapshot_from(&inline_json)?);
        Ok(Page {
            state: Arc::new(served(&state)),
            inline_json: inline_json.into(),
        })
    }
}

/// An environment that starts as `state` is, and that nothing else reaches or is reached by.
fn fork(state: &State) -> Environment {
    let mut state = state.clone();
    state
        .loads
        .iter_mut()
        .for_each(|load| load.control = Arc::default());
    detach(Arc::make_mut(&mut state.settings));
    Environment::of(Store::new(state))
}
