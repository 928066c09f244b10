//! The name, the logo and the links.

use leptos::prelude::*;
use leptos_router::components::A;
use milieu_leptos::prelude::*;
use shop::Shop;

#[component]
pub fn Header() -> impl IntoView {
    let name = use_config(Shop::fields().shop_name());
    // The links are relative, so the router puts its base before them.
    view! {
        <header>
            <div>
                <Feature flag=Shop::fields().flags().new_logo() fallback=OldLogo>
                    <NewLogo/>
                </Feature>
                <h1>{name}</h1>
                <nav aria-label="Main">
                    <A href="" exact=true>"Plants"</A>
                    <A href="checkout">"Checkout"</A>
                    <Feature flag=Shop::fields().flags().labs()>
                        <A href="labs">"Labs"</A>
                    </Feature>
                </nav>
            </div>
        </header>
    }
}

#[component]
fn OldLogo() -> impl IntoView {
    view! {
        <svg class="logo" viewBox="0 0 32 32" role="img" aria-label="Old logo">
            <circle cx="16" cy="16" r="12"/>
        </svg>
    }
}

#[component]
fn NewLogo() -> impl IntoView {
    view! {
        <svg class="logo" viewBox="0 0 32 32" role="img" aria-label="New logo">
            <path d="M5 27C3 13 12 4 28 4c0 16-9 25-23 23Z"/>
        </svg>
    }
}
