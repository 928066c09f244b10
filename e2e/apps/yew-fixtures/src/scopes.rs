//! Scopes, private and shared.

use std::time::Duration;

use common_fixtures::bridge::note;
use common_fixtures::setups;
use milieu_yew::prelude::*;
use yew::prelude::*;

use crate::parts::{Built, Shown, Toggle};

pub fn scopes() -> Html {
    html! {
        <>
            <Toggle name="Scope">
                <EnvironmentScope setup={|()| setups::scope()} fallback="Loading the scope…">
                    <Shown id="inside" path="owner"/>
                    <Shown id="inherited" path="common"/>
                    <Task/>
                </EnvironmentScope>
                <Shown id="sibling" path="owner"/>
            </Toggle>
            <Toggle name="Shared">
                <EnvironmentScope setup={|()| setups::shared_scope()} shared="feature">
                    <Built name="shared child"/>
                </EnvironmentScope>
            </Toggle>
            <Shown id="parent" path="owner"/>
            <Shown id="kept" path="kept"/>
        </>
    }
}

/// A button that starts a slow task, which must be cancelled if the scope unmounts.
#[component]
fn Task() -> Html {
    let environment = use_environment();
    let tasks = use_latest_tasks();
    let start = move |_| {
        let timer = environment.sleep(Duration::from_secs(1));
        tasks.run((), (), async |()| {
            timer.await;
            note("task finished");
        });
    };
    html! { <button onclick={start}>{"Task"}</button> }
}
