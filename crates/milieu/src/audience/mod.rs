//! The flag context of an environment, and what its change does to the flag services.

mod context;
mod link;

use std::any::Any;
use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, ready};

pub use context::FlagContext;
use link::Link;

use crate::error::opaque_debug;
use crate::threads::lock;
use crate::{Environment, Error, Feed, Setup, Snapshot, Wait};

type Initial = Arc<dyn Fn(&Snapshot) -> FlagContext + Send + Sync>;

#[derive(Default)]
struct Audience {
    initial: Option<Initial>,
    /// `None` until it is first needed.
    context: Mutex<Option<FlagContext>>,
    links: Mutex<Vec<Link>>,
}

impl Setup {
    /// Whom the flag services evaluate for at first. By default, an anonymous visitor.
    pub fn flag_context(self, context: FlagContext) -> Self {
        self.flag_context_with(move |_| context.clone())
    }

    /// [`Setup::flag_context`] from values, read when the first flag service starts. By then there
    /// are the defaults, a server's public values, and earlier sources that answer at once.
    pub fn flag_context_with(
        self,
        read: impl Fn(&Snapshot) -> FlagContext + Send + Sync + 'static,
    ) -> Self {
        let audience: Arc<dyn Any + Send + Sync> = Arc::new(Audience {
            initial: Some(Arc::new(read)),
            ..Audience::default()
        });
        self.adjust(move |settings| {
            settings.audience = Arc::new(Mutex::new(Some(audience.clone())))
        })
    }
}

impl Environment {
    /// Whom the flag services evaluate for.
    pub fn flag_context(&self) -> FlagContext {
        let audience = self.audience();
        if let Some(context) = lock(&audience.context).clone() {
            return context;
        }
        let snapshot = Snapshot::new(self.store.state(), crate::Path::root(), true);
        let initial = audience
            .initial
            .as_ref()
            .map(|read| read(&snapshot))
            .unwrap_or_default();
        lock(&audience.context).get_or_insert(initial).clone()
    }

    /// Makes every flag service fetch again, at once, and drop any answer that is still on its way.
    ///
    /// Until the new answer, flags that are not on are pending. If a user was signed in and no
    /// longer is, their flags are gone when this returns. The result may be awaited, or dropped.
    ///
    /// ```
    /// # use milieu::{Environment, Error, FlagContext};
    /// async fn sign_in(environment: &Environment, id: &str) -> Result<(), Error> {
    ///     environment.set_flag_context(FlagContext::user(id)).await
    /// }
    /// ```
    pub fn set_flag_context(&self, context: FlagContext) -> Refetch {
        let (audience, before) = (self.audience(), self.flag_context());
        let withdraws = before.user_id().is_some() && before.user_id() != context.user_id();
        let is_new = before != context;
        *lock(&audience.context) = Some(context);
        // A copy, since watchers run during a restart and may come here again.
        let links = lock(&audience.links).clone();
        let waits = links.iter().filter_map(|link| {
            if is_new {
                link.restart(withdraws);
            }
            link.done()
        });
        Refetch {
            waits: waits.collect(),
            failure: None,
        }
    }

    fn audience(&self) -> Arc<Audience> {
        let settings = self.store.state().settings.clone();
        let audience = lock(&settings.audience)
            .get_or_insert_with(|| Arc::new(Audience::default()))
            .clone();
        audience.downcast().unwrap_or_default()
    }
}

/// Gives a request a flag context that is its alone, and starts as the setup says.
#[cfg(not(target_family = "wasm"))]
pub(crate) fn detach(settings: &mut crate::settings::Settings) {
    let initial = lock(&settings.audience)
        .clone()
        .and_then(|shared| shared.downcast::<Audience>().ok()?.initial.clone());
    let own = initial.map(|initial| {
        Arc::new(Audience {
            initial: Some(initial),
            ..Audience::default()
        }) as Arc<dyn Any + Send + Sync>
    });
    settings.audience = Arc::new(Mutex::new(own));
}

impl Feed {
    /// For a flag service: the context to ask with. The source is started afresh when it changes.
    #[doc(hidden)]
    pub fn flag_context(&self) -> Result<FlagContext, Error> {
        let (link, audience) = (Link::new(self)?, self.environment().audience());
        {
            let mut links = lock(&audience.links);
            links.retain(|other| other.is_running() && !other.is_same(&link));
            links.push(link);
        }
        Ok(self.environment().flag_context())
    }
}

/// Ends when every flag service has answered for a new context, or has failed to.
pub struct Refetch {
    waits: Vec<Wait<Result<(), Error>>>,
    failure: Option<Error>,
}

opaque_debug!(Refetch);

impl Future for Refetch {
    type Output = Result<(), Error>;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        while let Some(wait) = self.waits.last_mut() {
            self.failure = ready!(Pin::new(wait).poll(context))
                .err()
                .or(self.failure.take());
            self.waits.pop();
        }
        Poll::Ready(self.failure.take().map_or(Ok(()), Err))
    }
}
