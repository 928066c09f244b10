//! The app in islands mode.

use leptos::prelude::*;
use leptos_router::components::{Route, Router, Routes};
use leptos_router::path;
use milieu_leptos::prelude::*;

use crate::{Counter, Layout};

#[component]
pub fn App() -> impl IntoView {
    provide_environment(common_fixtures::rendered::setup());
    let page = || view! { <h1>{use_env_value::<String>("title")}</h1> <Island/> <Island/> };
    view! {
        <EnvironmentGate>
            <Router>
                <Routes fallback=|| "Not found">
                    <Route path=path!("/") view=page/>
                </Routes>
            </Router>
        </EnvironmentGate>
    }
}

#[island]
fn Island() -> impl IntoView {
    view! {
        <h2>{use_env_value::<String>("title")}</h2>
        <Feature flag="isEarly" fallback=|| view! { <i>"server"</i> }>
            <b class="early">"early"</b>
        </Feature>
        <Layout/>
        <Counter/>
    }
}
