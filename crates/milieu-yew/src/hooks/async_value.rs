//! The hook that suspends until a value has arrived.

use std::cell::Cell;
use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::{AbortHandle, abortable};
use milieu::adapter::without_null;
use milieu::ssr::is_server_view;
use milieu::{AsPath, Environment, Error, Lookup, Path, Readable, Snapshot};
use yew::prelude::*;
use yew::suspense::{Suspension, SuspensionResult};

use super::select::use_env_select;
use crate::bridge::use_snapshot;
use crate::context::use_environment;
use crate::rendering::IS_BROWSER;

/// Suspends until there is a value at `path`, or until `due` has passed, which gives `None`.
/// The value stays live afterwards.
///
/// On a server the hook never suspends, since Yew would wait forever. A value that the server lacks
/// is `None`, on the server and in the hydrated component, until the value arrives.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// # use std::time::Duration;
/// #[component]
/// fn Offer() -> HtmlResult {
///     let offer = use_env_async::<String>("offer", Duration::from_secs(3))?;
///     Ok(html! { <p>{offer.unwrap_or("No offer today".into())}</p> })
/// }
///
/// let page = html! { <Suspense fallback="Looking for offers…"><Offer/></Suspense> };
/// ```
pub fn use_env_async<T: Clone + PartialEq + 'static>(
    path: impl Readable<T> + Send + Sync + 'static,
    due: impl Into<Option<Duration>>,
) -> impl Hook<Output = SuspensionResult<Option<T>>> {
    use_async(Lookup::new(path), due.into())
}

/// The body of [`use_env_async`], in a signature that `#[hook]` can rewrite.
#[hook]
fn use_async<T>(path: Lookup<T>, due: Option<Duration>) -> SuspensionResult<Option<T>>
where
    T: Clone + PartialEq + 'static,
{
    let environment = use_environment();
    let resolved_path = path.resolve_path(&Path::root());
    let read = move |snapshot: &Snapshot| without_null(snapshot).get_or_log(&path);
    let value = use_env_select(read.clone());
    let is_server_rendered = use_is_server_rendered(environment.clone());

    let inputs = WaitInputs {
        environment,
        resolved_path,
        must_wait: value.is_none() && !is_server_rendered,
    };
    // No effect runs while the component is suspended, so a memo starts the wait.
    let wait = use_memo(inputs, |inputs| {
        if !inputs.must_wait {
            return None;
        }
        let is_set: Condition = Box::new(move |snapshot| read(snapshot).map(|_value| ()));
        Some(Wait::start(&inputs.environment, is_set, due))
    });
    match &*wait {
        Some(wait) if !wait.suspension.resumed() => Err(wait.suspension.clone()),
        _ => Ok(value),
    }
}

/// Whether the component is on a server, or has ever rendered from the server's view.
#[hook]
fn use_is_server_rendered(environment: Environment) -> bool {
    let is_server_rendered = use_memo((), |()| Cell::new(!IS_BROWSER));
    let snapshot = use_snapshot(environment);
    if is_server_view(&snapshot) {
        is_server_rendered.set(true);
    }
    is_server_rendered.get()
}

/// The dependencies of a wait. A change to any of them cancels the wait, and may start a new one.
#[derive(PartialEq)]
struct WaitInputs {
    environment: Environment,
    resolved_path: Result<Path, Error>,
    must_wait: bool,
}

/// Returns `Some` once the wait is over, as [`Environment::wait_for`] expects.
type Condition = Box<dyn Fn(&Snapshot) -> Option<()> + Send>;

/// A running wait for a value. Dropping this struct cancels the wait.
struct Wait {
    /// Resumes when the value is set, or when the due time has passed.
    suspension: Suspension,
    abort_handle: AbortHandle,
}

impl Wait {
    fn start(environment: &Environment, is_set: Condition, due: Option<Duration>) -> Self {
        let until_set = environment.wait_for(is_set);
        let until_set_or_due = match due {
            Some(due) => until_set.due(due).map(drop).left_future(),
            None => until_set.right_future(),
        };
        let (wait, abort_handle) = abortable(until_set_or_due);
        Self {
            suspension: Suspension::from_future(wait.map(drop)),
            abort_handle,
        }
    }
}

impl Drop for Wait {
    fn drop(&mut self) {
        self.abort_handle.abort();
    }
}
