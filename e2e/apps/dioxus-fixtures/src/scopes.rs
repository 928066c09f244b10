//! Scopes, private and shared.

use std::time::Duration;

use common_fixtures::bridge::note;
use common_fixtures::setups;
use dioxus::prelude::*;
use milieu_dioxus::prelude::*;

use crate::parts::{Built, Shown, Toggle};

pub fn scopes() -> Element {
    rsx! {
        Toggle { name: "Scope",
            EnvironmentScope { setup: setups::scope, fallback: rsx! { "Loading the scope…" },
                Shown { id: "inside", path: "owner" }
                Shown { id: "inherited", path: "common" }
                Task {}
            }
            Shown { id: "sibling", path: "owner" }
        }
        Toggle { name: "Shared",
            EnvironmentScope { setup: setups::shared_scope, shared: "feature",
                Built { name: "shared child" }
            }
        }
        Shown { id: "parent", path: "owner" }
        Shown { id: "kept", path: "kept" }
    }
}

/// A button that starts a slow task, which must be cancelled if the scope unmounts.
#[component]
fn Task() -> Element {
    let environment = use_environment();
    let tasks = use_latest_tasks();
    let start = move |_| {
        let timer = environment.sleep(Duration::from_secs(1));
        tasks.run((), (), async |()| {
            timer.await;
            note("task finished");
        });
    };
    rsx! { button { onclick: start, "Task" } }
}
