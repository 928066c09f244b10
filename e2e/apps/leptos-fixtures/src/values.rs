//! The ways to read a value.

use std::time::Duration;

use common_fixtures::bridge::note;
use common_fixtures::setups;
use leptos::prelude::*;
use milieu_leptos::prelude::*;

use crate::parts::{Shown, Toggle, provide};

fn or_none(value: Signal<Option<u32>>) -> impl IntoView {
    move || match value.get() {
        Some(value) => value.to_string(),
        None => "none".into(),
    }
}

fn error_text(errors: Errors) -> String {
    errors
        .into_iter()
        .map(|(_id, error)| error.to_string())
        .collect()
}

/// Shows one value through each kind of hook, and reads below prefixes.
pub fn kinds() -> AnyView {
    provide(Setup::new());
    let (fixed, clear) = use_env_static::<u32>("a");
    let own = RwSignal::new(Some(7));
    let path = RwSignal::new("a");
    let show_errors = |errors: ArcRwSignal<Errors>| move || error_text(errors.get());
    view! {
        <p id="live">{or_none(use_env_value("a"))}</p>
        <p id="static">{or_none(fixed)}</p>
        <button on:click=move |_| clear()>"Clear"</button>
        <p id="own">{or_none(use_own_or_env(own, "a"))}</p>
        <button on:click=move |_| own.set(None)>"Unset"</button>
        <p id="reactive">{or_none(use_env_value(move || path.get()))}</p>
        <button on:click=move |_| path.set("b")>"Other path"</button>
        <p id="result">
            <ErrorBoundary fallback=show_errors>{use_env_result::<u32>("a")}</ErrorBoundary>
        </p>
        <EnvironmentPrefix path="outer">
            <EnvironmentPrefix path="inner">
                <Shown id="nested" path="name"/>
                <p id="absolute">{use_env_value::<String>(Absolute("name"))}</p>
            </EnvironmentPrefix>
            <Shown id="outer" path="name"/>
        </EnvironmentPrefix>
        <Shown id="sibling" path="name"/>
        <Toggle name="Async"><Offer path/></Toggle>
    }
    .into_any()
}

#[component]
fn Offer(path: RwSignal<&'static str>) -> impl IntoView {
    let offer = use_env_async::<String>(move || path.get(), Duration::from_secs(3));
    let text = move || Suspend::new(async move { offer.await.unwrap_or_else(|| "overdue".into()) });
    view! { <p id="async"><Suspense fallback=|| "suspended">{text}</Suspense></p> }
}

/// A thousand readers, each of which notes its own renders.
pub fn thousand() -> AnyView {
    provide(setups::thousand());
    let item = |index: u32| {
        let value = use_env_value::<u32>(format!("k{index}"));
        let text = move || {
            note(&format!("k{index}"));
            value.get()
        };
        view! { <li>{text}</li> }
    };
    (0..1000).map(item).collect_view().into_any()
}
