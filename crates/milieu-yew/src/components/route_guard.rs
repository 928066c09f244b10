//! A page behind a flag.

use std::time::Duration;

use futures_util::future::{OptionFuture, abortable};
use milieu::__private::turns_away;
use yew::prelude::*;
use yew_router::Routable;
use yew_router::hooks::{use_location, use_navigator};

use crate::rendering::use_handed;
use crate::{FlagProp, use_environment, use_flag};

/// The props of [`RouteGuard`].
#[derive(Clone, PartialEq, Properties)]
#[non_exhaustive]
pub struct RouteGuardProps<R: Routable> {
    /// Dotted text, a typed key or any [`Flag`](crate::Flag).
    pub flag: FlagProp,
    /// Where to go when the flag is off, or is still pending at the due time.
    pub redirect: R,
    /// How long the flag may be pending. By default there is no limit.
    #[prop_or_default]
    pub due: Option<Duration>,
    /// Shown while the flag is pending. By default, nothing.
    #[prop_or_default]
    pub pending: Html,
    /// The page. It is mounted when the flag comes on.
    #[prop_or_default]
    pub children: Html,
}

/// Wraps a route's view: shows the page while a flag is on, and redirects when it is off.
///
/// While the flag is pending it shows `pending` and never redirects, until `due` has passed. It
/// follows live changes, and its redirect leaves the Back button working. To wait for paths
/// instead of a flag, pass [`Flag::present`](crate::Flag::present).
///
/// On a server a flag that is off gives an HTTP redirect, and one that only the browser can know is pending.
///
/// # Panics
///
/// If no router lies above it.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// # use std::time::Duration;
/// # use yew_router::Routable;
/// #[derive(Clone, PartialEq, Routable)]
/// enum Route {
///     #[at("/")]
///     Home,
///     #[at("/labs")]
///     Labs,
/// }
///
/// let labs = html! {
///     <RouteGuard<Route> flag="flags.labs" redirect={Route::Home} due={Duration::from_secs(5)} pending="…">
///         <h2>{"Labs"}</h2>
///     </RouteGuard<Route>>
/// };
/// ```
#[component]
pub fn RouteGuard<R: Routable + 'static>(props: &RouteGuardProps<R>) -> Html {
    let RouteGuardProps {
        flag: FlagProp { flag, .. },
        redirect,
        due,
        pending,
        children,
    } = props.clone();
    let (environment, handed, state) = (use_environment(), use_handed(), use_flag(flag.clone()));
    let navigator = use_navigator().expect("a <RouteGuard> needs a router above it");
    if let Some(handed) = handed.filter(|_| turns_away(state, || false)) {
        handed.redirect.emit(format!(
            "{}{}",
            navigator.basename().unwrap_or_default(),
            redirect.to_path()
        ));
    }
    // Yew keeps this component if the next route has a guard in the same place.
    let page = use_location().map(|location| location.path().to_owned());
    let latest_flag = use_mut_ref(|| flag.clone());
    *latest_flag.borrow_mut() = flag;
    use_effect_with(
        (state, redirect, due, page),
        move |(state, redirect, ..)| {
            let timer = due
                .filter(|_| state.is_pending())
                .map(|due| environment.sleep(due));
            let redirect = redirect.clone();
            // It asks the environment again, since what was rendered may be the server's view.
            let (decide, abort) = abortable(async move {
                let is_overdue = OptionFuture::from(timer).await.is_some();
                let flag = latest_flag.borrow().clone();
                if turns_away(environment.flag(flag), || is_overdue) {
                    navigator.replace(&redirect);
                }
            });
            yew::platform::spawn_local(async move { _ = decide.await });
            move || abort.abort()
        },
    );
    html! { <><key="pending">{state.is_pending().then_some(pending)}</><key="page">{state.is_on().then_some(children)}</></> }
}
