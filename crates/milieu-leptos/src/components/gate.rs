//! Holding children back until the load is ready.

use std::sync::Arc;

use leptos::prelude::*;
use milieu::__private::{GateView, Notice};
use milieu::{Error, LoaderHandle};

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
    let (is_open, notice) = (ArcRwSignal::new(false), ArcRwSignal::new(Notice::Fallback));
    let subscription = loader.watch_status({
        let (is_open, notice) = (is_open.clone(), notice.clone());
        move |status| {
            let view = GateView::new(status, is_open.get_untracked());
            if view.is_open != is_open.get_untracked() {
                is_open.set(view.is_open);
            }
            notice.set(view.notice);
        }
    });
    on_cleanup(move || drop(subscription));
    let notice = move || {
        let notice = notice.get();
        untrack(|| match notice {
            Notice::Nothing => ().into_any(),
            Notice::Fallback => fallback.run(),
            Notice::Failure(cause) => (error.0)(cause, loader.clone()),
        })
    };
    let content = move || if is_open.get() { untrack(&*children) } else { ().into_any() };
    // One type for both, so that the wasm has the code to render it once.
    let parts: [Box<dyn Fn() -> AnyView + Send>; 2] = [Box::new(notice), Box::new(content)];
    parts
}

/// What a gate shows when its load has failed.
#[derive(Clone)]
pub struct ErrorView(Arc<dyn Fn(Error, LoaderHandle) -> AnyView + Send + Sync>);

impl ErrorView {
    /// A view of the error. Call [`LoaderHandle::retry`] to try again.
    pub fn new<V: IntoView + 'static>(
        view: impl Fn(Error, LoaderHandle) -> V + Send + Sync + 'static,
    ) -> Self {
        Self(Arc::new(move |error, loader| view(error, loader).into_any()))
    }
}

/// `<div role="alert" class="milieu-error">`, holding the cause in a `<pre>` and a retry button.
impl Default for ErrorView {
    fn default() -> Self {
        Self::new(|error, loader| {
            view! {
                <div role="alert" class="milieu-error">
                    <pre style:white-space="pre-wrap">{error.to_string()}</pre>
                    <button type="button" on:click=move |_| loader.retry()>"Retry"</button>
                </div>
            }
        })
    }
}
