//! A server-rendered app for the browser tests.

#![allow(
    missing_docs,
    missing_debug_implementations,
    reason = "only the tests use this crate"
)]

use std::time::Duration;

use common_fixtures::bridge::{connect, note};
use common_fixtures::rendered::{everything, greeting, quick_scope, setup, slow_scope, stamp};
use milieu_yew::prelude::*;
use yew::prelude::*;
use yew::suspense::use_future;
use yew_router::history::AnyHistory;
use yew_router::prelude::*;

#[derive(Clone, PartialEq, Routable)]
enum Route {
    #[at("/")]
    Home,
    #[at("/guarded")]
    Guarded,
    #[at("/scopes")]
    Scopes,
    #[at("/suspended")]
    Suspended,
}

pub fn app(history: AnyHistory) -> Html {
    let page = html! {
        <Router {history}>
            <EnvironmentGate fallback="Loading…">
                <Top/>
                <Switch<Route> render={page}/>
            </EnvironmentGate>
            <EnvironmentInspector/>
        </Router>
    };
    provide_environment(setup, page)
}

#[cfg(feature = "hydrate")]
#[wasm_bindgen::prelude::wasm_bindgen]
pub fn hydrate() {
    let history = yew_router::history::BrowserHistory::new();
    milieu_yew::hydrate(setup(), app(history.into()));
}

fn page(route: Route) -> Html {
    match route {
        Route::Home => html! { <Home/> },
        Route::Guarded => html! {
            <RouteGuard<Route> flag="flags.labs" redirect={Route::Home} pending="pending">
                <h2>{"Labs"}</h2>
            </RouteGuard<Route>>
        },
        Route::Scopes => scopes_page(),
        Route::Suspended => html! { <Suspended/> },
    }
}

fn scopes_page() -> Html {
    let quick = html! {
        <Feature flag="quick" fallback={html! { <i>{"default"}</i> }}><b>{"source"}</b></Feature>
    };
    html! {
        <>
            <div id="slow">
                <EnvironmentScope setup={|()| slow_scope()} fallback="Loading the scope…">
                    <ScopeName/>
                </EnvironmentScope>
            </div>
            <div id="quick">
                <EnvironmentScope setup={|()| quick_scope()}>{quick.clone()}</EnvironmentScope>
            </div>
            <div id="nested">
                <EnvironmentProvider setup={|()| quick_scope()}>{quick}</EnvironmentProvider>
            </div>
        </>
    }
}

/// The heading and the counter above every page. Also tells the test that the page has hydrated.
#[component]
fn Top() -> Html {
    let title = use_env_value::<String>("title");
    let count = use_state(|| 0);
    let environment = use_environment();
    use_effect_with(environment, |environment| {
        connect(environment);
        note("hydrated");
    });
    let label = format!("Clicked {}", *count);
    html! { <><h1>{title}</h1><button onclick={move |_| count.set(*count + 1)}>{label}</button></> }
}

/// A component whose structure differs between the server's values and the browser's.
#[component]
fn Layout() -> Html {
    html! {
        <div class="layout">
            <Feature flag="look.wide" fallback={html! { <ul><li>{"narrow"}</li></ul> }}>
                <article><b>{"wide"}</b></article>
            </Feature>
        </div>
    }
}

#[component]
fn Home() -> Html {
    let (font, _) = use_env_static::<String>("look.font");
    let (color, _) = use_env_static::<String>("color");
    let greeting = use_env_value(greeting());
    let everything = use_env_select(everything);
    let beta = use_flag("flags.beta");
    let beta = format!("{beta:?}").to_lowercase();
    use_memo(beta.clone(), |beta| note(beta));
    html! {
        <>
            <Layout/>
            <p id="greeting">{greeting}</p>
            <p id="static">{[font, color].map(Option::unwrap_or_default).join(" ")}</p>
            <p id="everything">{everything}</p>
            <p id="beta">{beta}</p>
        </>
    }
}

#[component]
fn ScopeName() -> Html {
    let value = use_env_value::<String>("scope.name");
    html! { <>{value}</> }
}

#[component]
fn Suspended() -> Html {
    let environment = use_environment();
    // This write must not reach another request.
    use_memo(environment, |environment| {
        let tenant = environment.get::<String>("tenant").ok().flatten();
        environment.create("visitor", tenant)
    });
    let stamp = use_env_select(stamp);
    html! {
        <>
            <p class="stamp">{stamp}</p>
            <Suspense fallback="streaming"><Late/></Suspense>
            <Suspense><Offer/></Suspense>
        </>
    }
}

/// A part that is rendered well after the rest, and hydrates after the browser's values have shown.
#[component]
fn Late() -> HtmlResult {
    let environment = use_environment();
    use_future(move || environment.sleep(Duration::from_millis(30)))?;
    let value = use_env_select(stamp);
    Ok(html! { <><p class="stamp">{value}</p><Layout/></> })
}

#[component]
fn Offer() -> HtmlResult {
    let offer = use_env_async::<String>("look.offer", None)?;
    let title = use_env_async::<String>("title", None)?;
    Ok(html! {
        <>
            <p id="offer">{offer.unwrap_or_else(|| "no offer yet".into())}</p>
            <p id="known">{title}</p>
        </>
    })
}
