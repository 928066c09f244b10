//! The gate, which holds its children back until a load is ready.
//!
//! A gate has two parts: the notice (the fallback or the error view) and the content (the
//! children). Each part is rebuilt separately, so the children keep their state when a notice comes
//! or goes.

use std::sync::{Arc, Mutex};

use leptos::prelude::*;
use milieu::adapter::{
    GateNotice, GateView, NOTICE_FOR_OPERATOR, NOTICE_FOR_VISITOR, list_problems, load_status,
    observe,
};
use milieu::{Error, LoadStatus, LoaderHandle};
use milieu_sources::adapter::focus_error_view;

use super::{ReactiveView, reactive_view};
use crate::context::use_environment;
use crate::sync::lock;

/// Shows `fallback` while the environment loads, the children once the load is ready, and an error
/// view if the load fails.
///
/// No child is built before the load is ready. A gate that is mounted later opens at once.
///
/// On a server the root gate is open. If the browser's load then fails, the error view appears
/// above the children.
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
    /// Shown if the load fails. By default, one `role="alert"` element with a retry button and a
    /// list of the problems.
    #[prop(optional)]
    error: ErrorView,
    /// Built once the load is ready.
    children: ChildrenFn,
) -> impl IntoView {
    gate(use_environment().loader(), fallback, error, children)
}

/// The view of a gate that waits for the load of `loader`.
pub(super) fn gate(
    loader: LoaderHandle,
    fallback: ViewFn,
    error: ErrorView,
    children: ChildrenFn,
) -> impl IntoView {
    let state = Arc::new(GateState {
        view: Mutex::new(GateView::new(&LoadStatus::Idle, false)),
        notice_changed: ArcTrigger::new(),
        content_changed: ArcTrigger::new(),
    });
    follow_load(state.clone(), &loader);
    [
        notice_view(state.clone(), loader, fallback, error),
        content_view(state, children),
    ]
}

/// Keeps `state` in step with the load's status until the current owner is cleaned up.
fn follow_load(state: Arc<GateState>, loader: &LoaderHandle) {
    let watched_loader = loader.clone();
    let subscription = observe(loader.environment(), move |snapshot| {
        state.update(&load_status(&watched_loader, snapshot));
    });
    on_cleanup(move || drop(subscription));
}

/// The fallback, the error view, or nothing.
fn notice_view(
    state: Arc<GateState>,
    loader: LoaderHandle,
    fallback: ViewFn,
    error: ErrorView,
) -> ReactiveView {
    reactive_view(move || {
        state.notice_changed.track();
        let notice = lock(&state.view).notice.clone();
        untrack(|| match notice {
            Some(GateNotice::Fallback) => fallback.run(),
            Some(GateNotice::Failure(cause)) => (error.render)(cause, loader.clone()),
            _ => ().into_any(),
        })
    })
}

/// The children once the gate is open, and nothing before.
fn content_view(state: Arc<GateState>, children: ChildrenFn) -> ReactiveView {
    reactive_view(move || {
        state.content_changed.track();
        let is_open = lock(&state.view).is_open;
        if is_open {
            untrack(&*children)
        } else {
            ().into_any()
        }
    })
}

/// The current view of a gate, with a trigger for each of the two parts.
struct GateState {
    view: Mutex<GateView>,
    notice_changed: ArcTrigger,
    content_changed: ArcTrigger,
}

impl GateState {
    /// Stores the view for `status`, and notifies each part that has changed.
    fn update(&self, status: &LoadStatus) {
        let mut view = lock(&self.view);
        let next = GateView::new(status, view.is_open);
        let has_content_changed = next.is_open != view.is_open;
        let has_notice_changed = next.notice != view.notice;
        *view = next;
        // Unlock before notifying, since each part locks the view when it is rebuilt.
        drop(view);

        if has_notice_changed {
            self.notice_changed.notify();
        }
        if has_content_changed {
            self.content_changed.notify();
        }
    }
}

/// The view that a gate shows when its load has failed.
///
/// To replace the default view, pass one as the `error` prop of [`EnvironmentGate`],
/// [`EnvironmentProvider`](crate::EnvironmentProvider) or
/// [`EnvironmentScope`](crate::EnvironmentScope).
#[derive(Clone)]
pub struct ErrorView {
    render: Arc<dyn Fn(Error, LoaderHandle) -> AnyView + Send + Sync>,
}

impl ErrorView {
    /// Makes an error view from a function of the error and the loader. The view can call
    /// [`LoaderHandle::retry`] to try the load again.
    pub fn new<V: IntoView + 'static>(
        view: impl Fn(Error, LoaderHandle) -> V + Send + Sync + 'static,
    ) -> Self {
        Self {
            render: Arc::new(move |error, loader| view(error, loader).into_any()),
        }
    }
}

/// `<div role="alert" class="milieu-error">`, with a sentence and a retry button for the visitor,
/// and below those a `<ul>` of the problems for the operator.
impl Default for ErrorView {
    fn default() -> Self {
        Self::new(|error, loader| {
            focus_error_view();
            let problems = list_items(&list_problems(&error));
            view! {
                <div role="alert" class="milieu-error">
                    <p>{NOTICE_FOR_VISITOR}</p>
                    <button type="button" on:click=move |_| loader.retry()>"Retry"</button>
                    <p>{NOTICE_FOR_OPERATOR}</p>
                    <ul>{problems}</ul>
                </div>
            }
        })
    }
}

/// An `<li>` for each problem. They are joined in pairs, since the code that renders a `Vec` can also
/// update one, and would add a kilobyte to the wasm.
fn list_items(problems: &[String]) -> AnyView {
    match problems {
        [] => ().into_any(),
        [problem] => view! { <li>{problem.clone()}</li> }.into_any(),
        _ => {
            let (first, second) = problems.split_at(problems.len() / 2);
            (list_items(first), list_items(second)).into_any()
        }
    }
}
