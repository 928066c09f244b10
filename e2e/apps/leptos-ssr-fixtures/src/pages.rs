//! The app and its pages.

use std::time::Duration;

use common_fixtures::bridge::{connect, note};
use common_fixtures::rendered::{everything, greeting, quick_scope, setup, slow_scope, stamp};
use leptos::prelude::*;
use leptos_meta::{Title, provide_meta_context};
use leptos_router::SsrMode;
use leptos_router::components::{A, Route, Router, Routes};
use leptos_router::path;
use leptos_router::static_routes::StaticRoute;
use milieu_leptos::prelude::*;

use crate::{Counter, Layout};

#[component]
pub fn App() -> impl IntoView {
    provide_meta_context();
    let environment = provide_environment(setup());
    Effect::new(move || connect(&environment));
    let title = use_env_value_or::<String>("title", String::new());
    #[cfg(feature = "split")]
    let split = crate::split::Guarded;
    #[cfg(not(feature = "split"))]
    let split = || "Not split";
    view! {
        <EnvironmentGate fallback=|| "Loading…">
            <Title text=move || title.get()/>
            <h1>{title}</h1>
            <Counter/>
            <Router>
                <A href="/split">"To the split page"</A>
                <Routes fallback=|| "Not found">
                    <Route path=path!("/") view=Home/>
                    <Route path=path!("/static/:name") view=static_page ssr=SsrMode::Static(StaticRoute::new())/>
                    <Route path=path!("/guarded") view=guarded_page/>
                    <Route path=path!("/scopes") view=Scopes/>
                    <Route path=path!("/suspended") view=Suspended/>
                    <Route path=path!("/resource") view=resource_page/>
                    <Route path=path!("/split") view=split/>
                    <Route path=path!("/lazy") view=lazy_page()/>
                </Routes>
            </Router>
        </EnvironmentGate>
        <EnvironmentInspector/>
    }
}

#[cfg(feature = "split")]
fn lazy_page() -> leptos_router::Lazy<crate::split::Page> {
    leptos_router::Lazy::new()
}

#[cfg(not(feature = "split"))]
fn lazy_page() -> fn() -> &'static str {
    || "Not split"
}

/// Leptos reads a static route's title when the route's signals may be out of reach.
fn static_page() -> impl IntoView {
    let title = use_env_value_or::<String>("title", String::new()).get_untracked();
    view! { <Title text=title/> <Home/> }
}

fn guarded_page() -> impl IntoView {
    view! {
        <RouteGuard flag="flags.labs" redirect="/" pending=|| "pending">
            <h2>"Labs"</h2>
        </RouteGuard>
    }
}

fn resource_page() -> impl IntoView {
    view! { <Suspense><Show when=|| true><Misplaced/></Show></Suspense> }
}

#[component]
fn Home() -> impl IntoView {
    let secret = ServerAction::<UseSecret>::new();
    let (font, _) = use_env_static::<String>("look.font");
    let (color, _) = use_env_static::<String>("color");
    view! {
        <Layout/>
        <p id="greeting">{use_env_value(greeting())}</p>
        <p id="static">{font} " " {color}</p>
        <p id="everything">{use_env_select(everything)}</p>
        <p id="beta">
            <Feature flag="flags.beta" fallback=|| shown("off") pending=|| shown("pending")>
                {shown("on")}
            </Feature>
        </p>
        <button on:click=move |_| _ = secret.dispatch(UseSecret {})>"Ask the server"</button>
        <p id="answer">{move || secret.value().get().map(|answer| format!("{answer:?}"))}</p>
    }
}

/// Notes that a flag's `state` has been rendered, and returns the text to show.
fn shown(state: &'static str) -> &'static str {
    note(state);
    state
}

#[server(endpoint = "secret")]
async fn use_secret() -> Result<String, ServerFnError> {
    let private = use_private_environment();
    Ok(common_fixtures::server::use_secret(&private)?)
}

#[component]
fn Scopes() -> impl IntoView {
    let quick = || {
        view! {
            <Feature flag="quick" fallback=|| view! { <i>"default"</i> }><b>"source"</b></Feature>
        }
    };
    view! {
        <div id="slow">
            <EnvironmentScope setup=slow_scope() fallback=|| "Loading the scope…">
                {use_env_value::<String>("scope.name")}
            </EnvironmentScope>
        </div>
        <div id="quick">
            <EnvironmentScope setup=quick_scope()>{quick()}</EnvironmentScope>
        </div>
        <div id="nested">
            <EnvironmentProvider setup=quick_scope()>{quick()}</EnvironmentProvider>
        </div>
    }
}

/// A streamed page, part of which is rendered well after the rest.
#[component]
fn Suspended() -> impl IntoView {
    let environment = use_environment();
    // This write must not reach another request.
    let tenant = environment.get::<String>("tenant").ok().flatten();
    _ = environment.create("visitor", tenant);

    let slow = Resource::new(
        || (),
        move |()| environment.sleep(Duration::from_millis(30)),
    );
    let offer = use_env_async::<String>("look.offer", None);
    let title = use_env_async::<String>("title", None);
    let late = move || {
        Suspend::new(async move {
            slow.await;
            view! { <p class="stamp">{use_env_select(stamp)}</p> <Layout/> }
        })
    };
    view! {
        <p class="stamp">{use_env_select(stamp)}</p>
        <Suspense fallback=|| "streaming">{late}</Suspense>
        <p id="offer">
            <Suspense fallback=|| "no offer yet">
                {move || Suspend::new(offer.into_future())}
            </Suspense>
        </p>
        <p id="known"><Suspense>{move || title.get()}</Suspense></p>
    }
}

/// Makes the mistake of awaiting `use_env_async` in a `Resource`. The server must still answer.
#[component]
fn Misplaced() -> impl IntoView {
    let offer = use_env_async::<String>("look.offer", None);
    let offer = Resource::new(|| (), move |()| offer.into_future());
    move || offer.get()
}
