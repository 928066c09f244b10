//! The name, the logo and the links.

use milieu_yew::prelude::*;
use shop::Shop;
use yew::prelude::*;
use yew_router::prelude::*;

use crate::app::Route;

#[component]
pub fn Header() -> Html {
    let name = use_config(Shop::fields().shop_name());
    html! {
        <header>
            <div>
                <Feature flag={Shop::fields().flags().new_logo()} fallback={old_logo()}>
                    {new_logo()}
                </Feature>
                <h1>{name}</h1>
                <nav aria-label="Main">
                    <Link<Route> to={Route::Catalog}>{"Plants"}</Link<Route>>
                    <Link<Route> to={Route::Checkout}>{"Checkout"}</Link<Route>>
                    <Feature flag={Shop::fields().flags().labs()}>
                        <Link<Route> to={Route::Labs}>{"Labs"}</Link<Route>>
                    </Feature>
                </nav>
            </div>
        </header>
    }
}

fn old_logo() -> Html {
    html! {
        <svg class="logo" viewBox="0 0 32 32" role="img" aria-label="Old logo">
            <circle cx="16" cy="16" r="12"/>
        </svg>
    }
}

fn new_logo() -> Html {
    html! {
        <svg class="logo" viewBox="0 0 32 32" role="img" aria-label="New logo">
            <path d="M5 27C3 13 12 4 28 4c0 16-9 25-23 23Z"/>
        </svg>
    }
}
