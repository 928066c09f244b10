//! Scopes, private and shared.

use common_fixtures::bridge::note;
use common_fixtures::setups;
use leptos::prelude::*;
use milieu_leptos::prelude::*;

use crate::parts::{Built, Shown, Toggle, provide};

pub fn scopes() -> AnyView {
    provide(setups::scope_parent());
    view! {
        <Toggle name="Scope">
            <EnvironmentScope setup=setups::scope() fallback=|| "Loading the scope…">
                <Shown id="inside" path="owner"/>
                <Shown id="inherited" path="common"/>
                <Task/>
            </EnvironmentScope>
            <Shown id="sibling" path="owner"/>
        </Toggle>
        <Toggle name="Shared">
            <EnvironmentScope setup=setups::shared_scope() shared="feature">
                <Built name="shared child"/>
            </EnvironmentScope>
        </Toggle>
        <Shown id="parent" path="owner"/>
        <Shown id="kept" path="kept"/>
    }
    .into_any()
}

/// A button that starts a slow task, which must be cancelled if the scope unmounts.
#[component]
fn Task() -> impl IntoView {
    let environment = use_environment();
    let tasks = use_latest_tasks();
    let start = move |_| {
        let timer = environment.sleep(std::time::Duration::from_secs(1));
        tasks.run((), (), |()| async {
            timer.await;
            note("task finished");
        });
    };
    view! { <button on:click=start>"Task"</button> }
}
