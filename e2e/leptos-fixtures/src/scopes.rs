//! Scopes, private and shared.

use leptos::prelude::*;
use milieu_leptos::prelude::*;

use crate::bridge::{Built, Shown, Toggle, note, provide};

pub fn scopes() -> AnyView {
    provide(Setup::new().defaults(json!({ "owner": "parent", "common": "first" })));
    let own = || Setup::new().source(Http::new("scope.json").retry(1).required());
    let shared = || Setup::new().source(Http::new("shared.json").required());
    view! {
        <Toggle name="Scope">
            <EnvironmentScope setup=own() fallback=|| "Loading the scope…">
                <Shown id="inside" path="owner"/>
                <Shown id="inherited" path="common"/>
                <Task/>
            </EnvironmentScope>
            <Shown id="sibling" path="owner"/>
        </Toggle>
        <Toggle name="Shared">
            <EnvironmentScope setup=shared() shared="feature"><Built name="shared child"/></EnvironmentScope>
        </Toggle>
        <Shown id="parent" path="owner"/>
        <Shown id="kept" path="kept"/>
    }
    .into_any()
}

#[component]
fn Task() -> impl IntoView {
    let (environment, tasks) = (use_environment(), use_latest_tasks());
    let start = move |_| {
        let timer = environment.sleep(std::time::Duration::from_secs(1));
        tasks.run((), (), |()| async {
            timer.await;
            note("task finished");
        });
    };
    view! { <button on:click=start>"Task"</button> }
}
