//! The hook that suspends until a value has arrived.

use std::cell::Cell;
use std::future::pending;
use std::rc::Rc;
use std::time::Duration;

use dioxus::core::{SuspendedFuture, Task, schedule_update};
use dioxus::prelude::*;
use milieu::adapter::{by_ref, without_null};
use milieu::{Environment, Readable};

use super::select::use_env_select;
use crate::bridge::use_keyed;
use crate::context::use_environment;
use crate::rendering::is_server_rendered;

/// Suspends until there is a value at `path`, or until `due` has passed, which gives `None`.
/// The value stays live afterwards.
///
/// Call the hook with `?`, after the component's other hooks, below a `SuspenseBoundary`.
///
/// On a server, and where it hydrates, the hook never suspends. A value that the server lacks is `None` until it comes.
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// # use std::time::Duration;
/// #[component]
/// fn Offer() -> Element {
///     let offer = use_env_async::<String>("offer", Duration::from_secs(3))?;
///     rsx! { p { {offer().unwrap_or("No offer today".into())} } }
/// }
///
/// # #[component] fn Page() -> Element {
/// rsx! { SuspenseBoundary { fallback: |_| rsx! { "Looking for offers…" }, Offer {} } }
/// # }
/// ```
#[track_caller]
pub fn use_env_async<T: PartialEq + 'static>(
    path: impl Readable<T> + 'static,
    due: impl Into<Option<Duration>>,
) -> Result<Memo<Option<T>>, RenderError> {
    let environment = use_environment();
    let value = use_env_select(move |snapshot| without_null(snapshot).get_or_log(by_ref(&path)));
    // No source of the browser's runs on a server, which would wait for ever.
    let may_wait = !use_hook(is_server_rendered);
    let is_missing = value.read().is_none() && may_wait;
    let wait = use_keyed((is_missing, due.into()), |&(is_missing, due)| {
        is_missing.then(|| Wait::start(&environment, due))
    });
    match &*wait {
        Some(wait) if !wait.is_overdue.get() => {
            Err(RenderError::Suspended(SuspendedFuture::new(wait.task)))
        }
        _ => Ok(value),
    }
}

/// The wait for the due time. A value that comes sooner renders the component, which drops this.
struct Wait {
    task: Task,
    is_overdue: Rc<Cell<bool>>,
}

impl Wait {
    fn start(environment: &Environment, due: Option<Duration>) -> Self {
        let is_overdue = Rc::new(Cell::new(false));
        let timer = due.map(|due| environment.sleep(due));
        let render = schedule_update();
        let task = spawn({
            let is_overdue = is_overdue.clone();
            async move {
                match timer {
                    Some(timer) => timer.await,
                    None => pending().await,
                }
                is_overdue.set(true);
                render();
            }
        });
        Self { task, is_overdue }
    }
}

impl Drop for Wait {
    fn drop(&mut self) {
        // Without a runtime, the whole app is being dropped, and its tasks with it.
        if dioxus::core::Runtime::try_current().is_some() {
            self.task.cancel();
        }
    }
}
