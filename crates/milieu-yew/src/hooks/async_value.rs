//! A value to suspend on.

use std::cell::Cell;
use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::{AbortHandle, abortable};
use milieu::__private::{is_served, without_null};
use milieu::{AsPath, Environment, Lookup, Path, Readable, Snapshot};
use yew::prelude::*;
use yew::suspense::{Suspension, SuspensionResult};

use super::select::use_snapshot;
use crate::{use_env_select, use_environment};

/// Suspends until there is a value at `path`, or until `due` has passed, which gives `None`.
/// It stays live afterwards.
///
/// A server never suspends on it, since Yew would wait for good: a value that the server lacks is
/// `None`, there and in the hydrated component, until it comes.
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

#[hook]
fn use_async<T>(path: Lookup<T>, due: Option<Duration>) -> SuspensionResult<Option<T>>
where
    T: Clone + PartialEq + 'static,
{
    let (environment, place) = (use_environment(), path.resolve_path(&Path::root()));
    let read = move |snapshot: &Snapshot| without_null(snapshot).get_or_log(&path);
    let value = use_env_select(read.clone());
    let was_served = use_memo((), |()| Cell::new(!cfg!(target_family = "wasm")));
    was_served.set(is_served(&use_snapshot(environment.clone())) || was_served.get());
    // No effect runs while the component is suspended, so the wait starts here.
    let waiting = use_memo(
        (environment, place, value.is_none() && !was_served.get()),
        |(environment, _, waits)| {
            waits.then(|| {
                Waiting::start(
                    environment,
                    Box::new(move |snapshot| read(snapshot).map(drop)),
                    due,
                )
            })
        },
    );
    match &*waiting {
        Some(Waiting(suspension, _)) if !suspension.resumed() => Err(suspension.clone()),
        _ => Ok(value),
    }
}

struct Waiting(Suspension, AbortHandle);

type Condition = Box<dyn Fn(&Snapshot) -> Option<()> + Send>;

impl Waiting {
    fn start(environment: &Environment, is_set: Condition, due: Option<Duration>) -> Self {
        let wait = environment.wait_for(is_set);
        let (wait, abort) = abortable(match due {
            Some(due) => wait.due(due).map(drop).left_future(),
            None => wait.right_future(),
        });
        Self(Suspension::from_future(wait.map(drop)), abort)
    }
}

impl Drop for Waiting {
    fn drop(&mut self) {
        self.1.abort();
    }
}
