//! The root: the provider, the gate and the routes.

use std::time::Duration;

use leptos::prelude::*;
use leptos_meta::{Meta, Title, provide_meta_context};
use leptos_router::components::{Route, Router, Routes};
use leptos_router::path;
use milieu_leptos::prelude::*;
use shop::{Shop, client_setup};

use crate::header::Header;
use crate::pages::{Catalog, Checkout, Labs, Waiting};

/// The whole shop.
#[component]
pub fn App() -> impl IntoView {
    provide_meta_context();
    provide_environment(client_setup());
    view! {
        <EnvironmentGate fallback=Waiting>
            <Storefront/>
        </EnvironmentGate>
        {
            #[cfg(feature = "inspector")]
            view! { <EnvironmentInspector/> }
        }
    }
}

/// The header and the pages, which are shown once the gate has opened.
#[component]
pub fn Storefront() -> impl IntoView {
    let name = use_config(Shop::fields().shop_name());
    let color = use_config(Shop::fields().theme_color());
    let labs = || {
        view! {
            <RouteGuard
                flag=Shop::fields().flags().labs()
                redirect_route="/"
                due=Duration::from_secs(5)
                pending=Waiting
            >
                <Labs/>
            </RouteGuard>
        }
    };
    view! {
        <Title text=name/>
        <Meta name="theme-color" content=color/>
        <Router base=milieu_leptos::base_path()>
            <div class="shop" style=("--accent", color)>
                <Header/>
                <ReloadNotice/>
                <main>
                    <Routes fallback=Catalog>
                        <Route path=path!("/") view=Catalog/>
                        <Route path=path!("/checkout") view=Checkout/>
                        <Route path=path!("/labs") view=labs/>
                    </Routes>
                </main>
            </div>
        </Router>
    }
}

/// Offers a reload once the back end serves another build than this tab runs.
#[component]
fn ReloadNotice() -> impl IntoView {
    let has_new_build = use_new_build();
    view! {
        <Show when=move || has_new_build.get()>
            <p class="notice" role="status">
                "There is a new version of this shop. "
                <button on:click=|_| _ = window().location().reload()>"Reload"</button>
            </p>
        </Show>
    }
}
