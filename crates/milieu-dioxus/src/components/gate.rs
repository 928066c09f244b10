//! The gate, which holds its children back until a load is ready.
//!
//! A gate has two parts: the notice (the fallback or the error view) and the content (the
//! children).

use std::cell::Cell;
use std::rc::Rc;

use dioxus::prelude::*;
use milieu::adapter::{
    GateNotice, GateView, NOTICE_FOR_OPERATOR, NOTICE_FOR_VISITOR, list_problems, load_status,
};
use milieu::{Error, LoaderHandle};
use milieu_sources::adapter::focus_error_view;

use crate::bridge::use_select;
use crate::context::use_environment;

/// The props of [`EnvironmentGate`].
#[derive(Clone, PartialEq, Props)]
#[non_exhaustive]
pub struct EnvironmentGateProps {
    /// Shown while the load runs. By default, nothing.
    pub fallback: Option<Element>,
    /// Shown if the load fails. By default, one `role="alert"` element with a retry button and a
    /// list of the problems.
    #[props(default)]
    pub error: ErrorView,
    /// Mounted once the load is ready.
    pub children: Element,
}

/// Shows `fallback` while the environment loads, the children once the load is ready, and an error
/// view if the load fails.
///
/// No child component runs before the load is ready. A gate that is mounted later opens at once.
/// Dioxus fills in the children's own text and attributes beforehand, so read values in a component
/// inside the gate.
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// # #[component] fn App() -> Element {
/// let error = ErrorView::new(|error, loader| rsx! {
///     button { onclick: move |_| loader.retry(), "{error}. Once more?" }
/// });
/// rsx! { EnvironmentGate { fallback: rsx! { "Loading…" }, error, "Ready" } }
/// # }
/// ```
pub fn EnvironmentGate(props: EnvironmentGateProps) -> Element {
    use_gate(use_environment().loader(), props)
}

/// The view of a gate that waits for the load of `loader`.
pub(super) fn use_gate(loader: LoaderHandle, props: EnvironmentGateProps) -> Element {
    let was_open = use_hook(|| Rc::new(Cell::new(false)));
    let watched_loader = loader.clone();
    let status = use_select(
        loader.environment().clone(),
        Box::new(move |snapshot| load_status(&watched_loader, snapshot)),
    );
    let view = GateView::new(&status.read(), was_open.get());
    was_open.set(view.is_open);

    let notice = match view.notice {
        Some(GateNotice::Fallback) => props.fallback,
        Some(GateNotice::Failure(cause)) => Some(props.error.render(cause, loader)),
        _ => None,
    };
    rsx! {
        {notice}
        if view.is_open { {props.children} }
    }
}

/// The view that a gate shows when its load has failed.
///
/// The default is `<div role="alert" class="milieu-error">`, with a sentence and a retry button for
/// the visitor, and below those a `<ul>` of the problems for the operator.
/// To replace the default, pass an `ErrorView` as the `error` prop of [`EnvironmentGate`],
/// [`EnvironmentProvider`](crate::EnvironmentProvider) or
/// [`EnvironmentScope`](crate::EnvironmentScope).
#[derive(Clone, Default)]
pub struct ErrorView {
    /// The app's own view, or `None` for the default.
    custom: Option<Rc<dyn Fn(Error, LoaderHandle) -> Element>>,
}

impl ErrorView {
    /// Makes an error view from a function of the error and the loader. The view can call
    /// [`LoaderHandle::retry`] to try the load again.
    pub fn new(view: impl Fn(Error, LoaderHandle) -> Element + 'static) -> Self {
        Self {
            custom: Some(Rc::new(view)),
        }
    }

    fn render(&self, error: Error, loader: LoaderHandle) -> Element {
        match &self.custom {
            Some(view) => view(error, loader),
            None => default_error_view(&error, loader),
        }
    }
}

/// Two error views are equal if both are the default, or if one is a clone of the other.
impl PartialEq for ErrorView {
    fn eq(&self, other: &Self) -> bool {
        match (&self.custom, &other.custom) {
            (Some(own), Some(other)) => Rc::ptr_eq(own, other),
            (None, None) => true,
            _ => false,
        }
    }
}

fn default_error_view(error: &Error, loader: LoaderHandle) -> Element {
    focus_error_view();
    rsx! {
        div { role: "alert", class: "milieu-error",
            p { {NOTICE_FOR_VISITOR} }
            button { r#type: "button", onclick: move |_| loader.retry(), "Retry" }
            p { {NOTICE_FOR_OPERATOR} }
            ul {
                for problem in list_problems(error) {
                    li { {problem} }
                }
            }
        }
    }
}
