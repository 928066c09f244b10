//! Flags and guarded routes.

use std::time::Duration;

use milieu_yew::prelude::*;
use yew::prelude::*;
use yew_router::prelude::*;

use crate::parts::Built;

#[derive(Clone, PartialEq, Routable)]
enum Route {
    #[at("/")]
    Home,
    #[at("/features")]
    Features,
    #[at("/labs")]
    Labs,
    #[at("/account")]
    Account,
}

pub fn flags() -> Html {
    html! {
        <BrowserRouter>
            <Link<Route> to={Route::Labs}>{"To labs"}</Link<Route>>
            <Link<Route> to={Route::Features}>{"To features"}</Link<Route>>
            <Link<Route> to={Route::Account}>{"To the account"}</Link<Route>>
            <Switch<Route> render={page}/>
        </BrowserRouter>
    }
}

fn page(route: Route) -> Html {
    let pending = html! { <Built name="pending"/> };
    let redirect = Route::Home;
    match route {
        Route::Home => html! { <Built name="home"/> },
        Route::Features => html! { <Features/> },
        Route::Labs => html! {
            <RouteGuard<Route> flag="flags.labs" {redirect} due={Duration::from_secs(5)} {pending}>
                <Built name="labs"/>
                <input aria-label="Idea"/>
            </RouteGuard<Route>>
        },
        Route::Account => html! {
            <RouteGuard<Route> flag={Flag::present(["user.id", "user.name"])} {redirect} {pending}>
                <Built name="account"/>
            </RouteGuard<Route>>
        },
    }
}

#[component]
fn Features() -> Html {
    let name = use_state(|| "flags.first");
    let flag = *name;
    html! {
        <>
            <button onclick={move |_| name.set("flags.second")}>{"Other flag"}</button>
            <div id="named">
                <Feature {flag} fallback={html! { <Built name="off"/> }}>
                    <Built name="on"/>
                </Feature>
            </div>
            <p id="variant">
                <Feature
                    flag={Flag::variant("flags.color", "blue")}
                    pending={html!("pending")}
                    fallback="other"
                >
                    {"blue"}
                </Feature>
            </p>
        </>
    }
}
