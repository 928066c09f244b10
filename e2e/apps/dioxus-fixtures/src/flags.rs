//! Flags and guarded routes.

use std::time::Duration;

use dioxus::prelude::*;
use milieu_dioxus::prelude::*;

use crate::parts::Built;

#[derive(Clone, PartialEq, Routable)]
pub enum Route {
    #[layout(Links)]
    #[route("/")]
    Home {},
    #[route("/features")]
    Features {},
    #[route("/labs")]
    Labs {},
    #[route("/account")]
    Account {},
}

#[component]
fn Links() -> Element {
    rsx! {
        Link { to: Route::Labs {}, "To labs" }
        Link { to: Route::Features {}, "To features" }
        Link { to: Route::Account {}, "To the account" }
        Outlet::<Route> {}
    }
}

#[component]
fn Home() -> Element {
    rsx! { Built { name: "home" } }
}

#[component]
fn Labs() -> Element {
    rsx! {
        RouteGuard {
            flag: "flags.labs",
            redirect: Route::Home {},
            due: Duration::from_secs(5),
            pending: rsx! { Built { name: "pending" } },
            Built { name: "labs" }
            input { aria_label: "Idea" }
        }
    }
}

#[component]
fn Account() -> Element {
    rsx! {
        RouteGuard {
            flag: Flag::present(["user.id", "user.name"]),
            redirect: "/",
            pending: rsx! { Built { name: "pending" } },
            Built { name: "account" }
        }
    }
}

#[component]
fn Features() -> Element {
    let mut name = use_signal(|| "flags.first");
    rsx! {
        button { onclick: move |_| name.set("flags.second"), "Other flag" }
        div { id: "named",
            Feature { flag: name(), fallback: rsx! { Built { name: "off" } }, Built { name: "on" } }
        }
        p { id: "variant",
            Feature {
                flag: Flag::variant("flags.color", "blue"),
                pending: rsx! { "pending" },
                fallback: rsx! { "other" },
                "blue"
            }
        }
    }
}
