//! The root: the provider, the gate and the routes.

use std::time::Duration;

use milieu_yew::prelude::*;
use shop::{Shop, client_setup, set_head};
use yew::prelude::*;
use yew_router::prelude::*;

use crate::header::Header;
use crate::pages::{Catalog, Checkout, Labs, waiting};

#[derive(Clone, Copy, PartialEq, Routable)]
pub enum Route {
    #[at("/")]
    Catalog,
    #[at("/checkout")]
    Checkout,
    #[at("/labs")]
    Labs,
    #[at("/404")]
    #[not_found]
    Other,
}

/// The whole shop.
#[component]
pub fn App() -> Html {
    #[cfg(feature = "inspector")]
    let inspector = html! { <EnvironmentInspector/> };
    #[cfg(not(feature = "inspector"))]
    let inspector = html! {};
    let page = html! {
        <BrowserRouter>
            <EnvironmentGate fallback={waiting()}><Storefront/></EnvironmentGate>
            {inspector}
        </BrowserRouter>
    };
    provide_environment(client_setup, page)
}

/// The header and the pages, which are shown once the gate has opened.
#[component]
pub fn Storefront() -> Html {
    let name = use_config(Shop::fields().shop_name());
    let color = use_config(Shop::fields().theme_color());
    use_effect_with((name, color.clone()), |(name, color)| {
        set_head(name, color);
    });
    html! {
        <div class="shop" style={format!("--accent: {color}")}>
            <Header/>
            <main><Switch<Route> render={page}/></main>
        </div>
    }
}

fn page(route: Route) -> Html {
    match route {
        Route::Catalog | Route::Other => html! { <Catalog/> },
        Route::Checkout => html! { <Checkout/> },
        Route::Labs => html! {
            <RouteGuard<Route>
                flag={Shop::fields().flags().labs()}
                redirect={Route::Catalog}
                due={Duration::from_secs(5)}
                pending={waiting()}
            >
                <Labs/>
            </RouteGuard<Route>>
        },
    }
}
