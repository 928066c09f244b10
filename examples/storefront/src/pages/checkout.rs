//! The checkout, whose own configuration file is fetched only when a visitor opens this page.

use leptos::prelude::*;
use milieu_leptos::prelude::*;
use shop::{CheckoutConfig, Shop, checkout_setup};

use super::Waiting;

#[component]
pub fn Checkout() -> impl IntoView {
    view! {
        <EnvironmentScope setup=checkout_setup() fallback=Waiting>
            <Payment/>
        </EnvironmentScope>
    }
}

#[component]
fn Payment() -> impl IntoView {
    // The currency must not change in the middle of an order.
    let (currency, _clear) = use_env_static(Shop::fields().currency());
    let shipping = use_config(CheckoutConfig::fields().shipping());
    let shipping = move || format!("{:.2}", shipping.get());
    let methods = use_config(CheckoutConfig::fields().methods());
    let choice =
        |method: String| view! { <label><input type="radio" name="method"/> " " {method}</label> };
    view! {
        <section class="card">
            <h2>"Checkout"</h2>
            <p>"Shipping costs " {currency} {shipping} "."</p>
            <fieldset>
                <legend>"Pay by"</legend>
                {move || methods.get().into_iter().map(choice).collect_view()}
            </fieldset>
        </section>
    }
}
