//! Flags and guarded routes.

use std::time::Duration;

use common_fixtures::setups;
use leptos::prelude::*;
use leptos_router::components::{A, Route, Router, Routes};
use leptos_router::path;
use milieu_leptos::prelude::*;

use crate::parts::{Built, provide};

pub fn flags() -> AnyView {
    provide(setups::flags());
    let pending = || view! { <Built name="pending"/> };
    let labs = move || {
        view! {
            <RouteGuard flag="flags.labs" redirect="/" due=Duration::from_secs(5) pending>
                <Built name="labs"/>
                <input aria-label="Idea"/>
            </RouteGuard>
        }
    };
    let account = move || {
        view! {
            <RouteGuard flag=Flag::present(["user.id", "user.name"]) redirect="/" pending>
                <Built name="account"/>
            </RouteGuard>
        }
    };
    view! {
        <Router>
            <A href="/labs">"To labs"</A>
            <A href="/features">"To features"</A>
            <A href="/account">"To the account"</A>
            <Routes fallback=|| view! { <Built name="not found"/> }>
                <Route path=path!("/") view=|| view! { <Built name="home"/> }/>
                <Route path=path!("/features") view=Features/>
                <Route path=path!("/labs") view=labs/>
                <Route path=path!("/account") view=account/>
            </Routes>
        </Router>
    }
    .into_any()
}

#[component]
fn Features() -> impl IntoView {
    let name = RwSignal::new("flags.first");
    view! {
        <button on:click=move |_| name.set("flags.second")>"Other flag"</button>
        <div id="named">
            <Feature flag=move || name.get() fallback=|| view! { <Built name="off"/> }>
                <Built name="on"/>
            </Feature>
        </div>
        <p id="variant">
            <Feature
                flag=Flag::variant("flags.color", "blue")
                pending=|| "pending"
                fallback=|| "other"
            >
                "blue"
            </Feature>
        </p>
    }
}
