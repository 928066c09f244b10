//! The gate, which holds its children back until a load is ready.
//!
//! A gate has two parts: the notice (the fallback or the error view) and the content (the
//! children).

use std::cell::Cell;
use std::rc::Rc;

use milieu::adapter::{
    GateNotice, GateView, NOTICE_FOR_OPERATOR, NOTICE_FOR_VISITOR, list_problems, load_status,
};
use milieu::{Error, LoaderHandle};
use milieu_sources::adapter::focus_error_view;
use yew::prelude::*;

use crate::bridge::use_select;
use crate::context::use_environment;

/// The props of [`EnvironmentGate`].
#[derive(Clone, PartialEq, Properties)]
#[non_exhaustive]
pub struct EnvironmentGateProps {
    /// Shown while the load runs. By default, nothing.
    #[prop_or_default]
    pub fallback: Html,
    /// Shown if the load fails. By default, one `role="alert"` element with a retry button and a
    /// list of the problems.
    #[prop_or_default]
    pub error: ErrorView,
    /// Mounted once the load is ready.
    #[prop_or_default]
    pub children: Html,
}

/// Shows `fallback` while the environment loads, the children once the load is ready, and an error
/// view if the load fails.
///
/// No child is mounted before the load is ready. A gate that is mounted later opens at once.
///
/// On a server the root gate is open. If the browser's load then fails, the error view appears
/// above the children.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// let error = ErrorView::new(|error, loader| html! {
///     <button onclick={move |_| loader.retry()}>{format!("{error}. Once more?")}</button>
/// });
/// let page = html! { <EnvironmentGate fallback="Loading…" {error}>{"Ready"}</EnvironmentGate> };
/// ```
#[component]
pub fn EnvironmentGate(props: &EnvironmentGateProps) -> Html {
    let loader = use_environment().loader();
    use_gate(loader, props.clone())
}

/// The view of a gate that waits for the load of `loader`.
#[hook]
pub(super) fn use_gate(loader: LoaderHandle, props: EnvironmentGateProps) -> Html {
    // A gate that has opened stays open, until it is given another loader.
    let was_open = use_memo(loader.clone(), |_| Cell::new(false));
    let watched_loader = loader.clone();
    let status = use_select(
        loader.environment().clone(),
        Box::new(move |snapshot| load_status(&watched_loader, snapshot)),
    );
    let GateView {
        is_open, notice, ..
    } = GateView::new(&status, was_open.get());
    was_open.set(is_open);

    let notice = match notice {
        Some(GateNotice::Fallback) => props.fallback,
        Some(GateNotice::Failure(cause)) => props.error.render(cause, loader),
        _ => Html::default(),
    };
    let content = if is_open { Some(props.children) } else { None };
    // Keyed, so that the children keep their state when a notice comes or goes.
    html! {
        <>
            <key="notice">{notice}</>
            <key="content">{content}</>
        </>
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
    custom: Option<Rc<dyn Fn(Error, LoaderHandle) -> Html>>,
}

impl ErrorView {
    /// Makes an error view from a function of the error and the loader. The view can call
    /// [`LoaderHandle::retry`] to try the load again.
    pub fn new(view: impl Fn(Error, LoaderHandle) -> Html + 'static) -> Self {
        Self {
            custom: Some(Rc::new(view)),
        }
    }

    fn render(&self, error: Error, loader: LoaderHandle) -> Html {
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

impl html::ImplicitClone for ErrorView {}

fn default_error_view(error: &Error, loader: LoaderHandle) -> Html {
    focus_error_view();
    let item = |problem: String| html! { <li>{problem}</li> };
    html! {
        <div role="alert" class="milieu-error">
            <p>{NOTICE_FOR_VISITOR}</p>
            <button type="button" onclick={move |_| loader.retry()}>{"Retry"}</button>
            <p>{NOTICE_FOR_OPERATOR}</p>
            <ul>{list_problems(error).into_iter().map(item).collect::<Html>()}</ul>
        </div>
    }
}
