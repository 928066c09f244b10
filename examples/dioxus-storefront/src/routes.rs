//! The routes, and the frame around their pages. They are shown once the gate has opened.

use std::time::Duration;

use dioxus::prelude::*;
use milieu_dioxus::prelude::*;
use shop::{Shop, set_head};

use crate::logo::Logo;
use crate::pages::{Catalog, Checkout, Labs, Waiting};

#[derive(Clone, PartialEq, Routable)]
pub enum Route {
    #[layout(Frame)]
    #[route("/")]
    Catalog {},
    #[route("/checkout")]
    Checkout {},
    #[route("/labs", GuardedLabs)]
    Labs {},
    #[route("/:..segments")]
    Other { segments: Vec<String> },
}

#[component]
fn Frame() -> Element {
    let name = use_config(Shop::fields().shop_name());
    let color = use_config(Shop::fields().theme_color());
    use_effect(move || set_head(&name.read(), &color.read()));
    rsx! {
        div { class: "shop", style: "--accent: {color}",
            header {
                div {
                    Logo {}
                    h1 { "{name}" }
                    nav { aria_label: "Main",
                        Link { to: Route::Catalog {}, "Plants" }
                        Link { to: Route::Checkout {}, "Checkout" }
                        Feature { flag: Shop::fields().flags().labs(),
                            Link { to: Route::Labs {}, "Labs" }
                        }
                    }
                }
            }
            main { Outlet::<Route> {} }
        }
    }
}

#[component]
fn GuardedLabs() -> Element {
    rsx! {
        RouteGuard {
            flag: Shop::fields().flags().labs(),
            redirect: Route::Catalog {},
            due: Duration::from_secs(5),
            pending: rsx! { Waiting {} },
            Labs {}
        }
    }
}

/// Any other address shows the products too.
#[component]
fn Other(segments: Vec<String>) -> Element {
    rsx! { Catalog {} }
}
