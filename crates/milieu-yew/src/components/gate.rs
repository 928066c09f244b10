//! Holding children back until the load is ready.

use std::cell::Cell;
use std::rc::Rc;

use milieu::__private::{GateView, Notice, status_in};
use milieu::{Error, LoaderHandle};
use yew::prelude::*;

use crate::hooks::use_select;
use crate::use_environment;

/// The props of [`EnvironmentGate`].
#[derive(Clone, PartialEq, Properties)]
#[non_exhaustive]
pub struct EnvironmentGateProps {
    /// Shown while the load runs. By default, nothing.
    #[prop_or_default]
    pub fallback: Html,
    /// Shown if the load fails. By default, one `role="alert"` element with the cause and a retry button.
    #[prop_or_default]
    pub error: ErrorView,
    /// Mounted once the load is ready.
    #[prop_or_default]
    pub children: Html,
}

/// Shows `fallback` while the environment loads, its children once it is ready, and otherwise an
/// error view. No child is mounted before then, and a gate mounted after the load opens at once.
///
/// On a server the root gate is open. If the browser's load then fails, the error view stands above the children.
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

#[hook]
pub(super) fn use_gate(loader: LoaderHandle, props: EnvironmentGateProps) -> Html {
    let (was_open, asked) = (
        use_memo(loader.clone(), |_| Cell::new(false)),
        loader.clone(),
    );
    let status = use_select(
        loader.environment().clone(),
        Box::new(move |snapshot| status_in(&asked, snapshot)),
    );
    let GateView { is_open, notice } = GateView::new(&status, was_open.get());
    was_open.set(is_open);
    let notice = match notice {
        Notice::Nothing => Html::default(),
        Notice::Fallback => props.fallback,
        Notice::Failure(cause) => props.error.0.map_or_else(
            || alert(&cause, loader.clone()),
            |view| view(cause.clone(), loader.clone()),
        ),
    };
    // Keyed, so that the children keep their state when a notice comes or goes.
    html! { <><key="notice">{notice}</><key="content">{is_open.then_some(props.children)}</></> }
}

/// What a gate shows when its load has failed. The default is `<div role="alert" class="milieu-error">`,
/// holding the cause and a retry button.
#[derive(Clone, Default)]
pub struct ErrorView(Option<Rc<dyn Fn(Error, LoaderHandle) -> Html>>);

impl ErrorView {
    /// A view of the error. Call [`LoaderHandle::retry`] to try again.
    pub fn new(view: impl Fn(Error, LoaderHandle) -> Html + 'static) -> Self {
        Self(Some(Rc::new(view)))
    }
}

impl PartialEq for ErrorView {
    fn eq(&self, other: &Self) -> bool {
        let address = |view: &Self| view.0.as_ref().map(|view| Rc::as_ptr(view).cast::<()>());
        address(self) == address(other)
    }
}

impl html::ImplicitClone for ErrorView {}

/// `wrap` makes long lines break, with no style that a CSP could refuse.
fn alert(error: &Error, loader: LoaderHandle) -> Html {
    html! {
        <div role="alert" class="milieu-error">
            <pre wrap="">{error.to_string()}</pre>
            <button type="button" onclick={move |_| loader.retry()}>{"Retry"}</button>
        </div>
    }
}
