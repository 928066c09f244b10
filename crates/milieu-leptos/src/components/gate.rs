//! Holding children back until the load is ready.

use std::sync::{Arc, Mutex};

use leptos::prelude::*;
use leptos::{attr, html};
use milieu::__private::{GateView, Notice, lock, observe, status_in};
use milieu::{Error, LoadStatus, LoaderHandle};

use super::reactive;
use crate::use_environment;

/// Shows `fallback` while the environment loads, its children once it is ready, and otherwise an
/// error view. No child is built before then, and a gate mounted after the load opens at once.
///
/// On a server the root gate is open. If the browser's load then fails, the error view stands above the children.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// # #[component] fn App() -> impl IntoView {
/// view! {
///     <EnvironmentGate
///         fallback=|| "Loading…"
///         error=ErrorView::new(|error, loader| view! {
///             <p role="alert">{error.to_string()}</p>
///             <button on:click=move |_| loader.retry()>"Once more"</button>
///         })
///     >
///         "Ready"
///     </EnvironmentGate>
/// }
/// # }
/// ```
#[component]
pub fn EnvironmentGate(
    /// Shown while the load runs. By default, nothing.
    #[prop(optional, into)]
    fallback: ViewFn,
    /// Shown if the load fails. By default, one `role="alert"` element with the cause and a retry button.
    #[prop(optional)]
    error: ErrorView,
    /// Built once the load is ready.
    children: ChildrenFn,
) -> impl IntoView {
    gate(use_environment().loader(), fallback, error, children)
}

pub(super) fn gate(
    loader: LoaderHandle,
    fallback: ViewFn,
    error: ErrorView,
    children: ChildrenFn,
) -> impl IntoView {
    let shown = Arc::new(Shown {
        view: Mutex::new(GateView::new(&LoadStatus::Idle, false)),
        notice: ArcTrigger::new(),
        content: ArcTrigger::new(),
    });
    let (updated, asked) = (shown.clone(), loader.clone());
    let subscription = observe(
        loader.environment(),
        Box::new(move |snapshot| updated.update(&status_in(&asked, snapshot))),
    );
    on_cleanup(move || drop(subscription));
    let noticed = shown.clone();
    let notice = reactive(move || {
        noticed.notice.track();
        let notice = lock(&noticed.view).notice.clone();
        untrack(|| match notice {
            Notice::Nothing => ().into_any(),
            Notice::Fallback => fallback.run(),
            Notice::Failure(cause) => (error.0)(cause, loader.clone()),
        })
    });
    let content = reactive(move || {
        shown.content.track();
        let is_open = lock(&shown.view).is_open;
        if is_open {
            untrack(&*children)
        } else {
            ().into_any()
        }
    });
    [notice, content]
}

struct Shown {
    view: Mutex<GateView>,
    notice: ArcTrigger,
    content: ArcTrigger,
}

impl Shown {
    fn update(&self, status: &LoadStatus) {
        let (opens, has_news) = {
            let mut view = lock(&self.view);
            let next = GateView::new(status, view.is_open);
            let changes = (next.is_open != view.is_open, next.notice != view.notice);
            *view = next;
            changes
        };
        for (trigger, has_changed) in [(&self.notice, has_news), (&self.content, opens)] {
            if has_changed {
                trigger.notify();
            }
        }
    }
}

/// What a gate shows when its load has failed.
#[derive(Clone)]
pub struct ErrorView(Arc<dyn Fn(Error, LoaderHandle) -> AnyView + Send + Sync>);

impl ErrorView {
    /// A view of the error. Call [`LoaderHandle::retry`] to try again.
    pub fn new<V: IntoView + 'static>(
        view: impl Fn(Error, LoaderHandle) -> V + Send + Sync + 'static,
    ) -> Self {
        Self(Arc::new(move |error, loader| {
            view(error, loader).into_any()
        }))
    }
}

/// `<div role="alert" class="milieu-error">`, holding the cause in a `<pre>` and a retry button.
impl Default for ErrorView {
    fn default() -> Self {
        // `wrap` makes long lines break, with no style that a CSP could refuse.
        Self::new(|error, loader| {
            view! {
                <div role="alert" class="milieu-error">
                    {html::pre().child(error.to_string()).add_any_attr(attr::wrap(""))}
                    <button type="button" on:click=move |_| loader.retry()>"Retry"</button>
                </div>
            }
        })
    }
}
