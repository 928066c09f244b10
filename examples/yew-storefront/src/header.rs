//! The name, the logo and the links.

use milieu_yew::prelude::*;
use shop::Shop;
use yew::prelude::*;
use yew_router::prelude::*;

use crate::app::Route;

#[component]
pub fn Header() -> Html {
    let name = use_env_value(Shop::keys().shop_name());
    let logo = |label: &'static str, shape: Html| html! { <svg class="logo" viewBox="0 0 32 32" role="img" aria-label={label}>{shape}</svg> };
    html! {
        <header>
            <div>
                <Feature flag={Shop::keys().flags().new_logo()} fallback={logo("Old logo", html! { <circle cx="16" cy="16" r="12"/> })}>
                    {logo("New logo", html! { <path d="M5 27C3 13 12 4 28 4c0 16-9 25-23 23Z"/> })}
                </Feature>
                <h1>{name}</h1>
                <nav aria-label="Main">
                    <Link<Route> to={Route::Catalog}>{"Plants"}</Link<Route>>
                    <Link<Route> to={Route::Checkout}>{"Checkout"}</Link<Route>>
                    <Feature flag={Shop::keys().flags().labs()}>
                        <Link<Route> to={Route::Labs}>{"Labs"}</Link<Route>>
                    </Feature>
                </nav>
            </div>
        </header>
    }
}
