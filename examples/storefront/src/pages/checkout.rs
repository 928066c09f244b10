//! The checkout, whose own configuration file is fetched only when a visitor opens this page.

use leptos::prelude::*;
use milieu_leptos::prelude::*;
use shop::{Shop, checkout_setup};

use super::Waiting;

#[component]
pub fn Checkout() -> impl IntoView {
    view! {
        <EnvironmentScope setup=checkout_setup() fallback=Waiting>
            <EnvironmentPrefix path="checkout">
                <Payment/>
            </EnvironmentPrefix>
        </EnvironmentScope>
    }
}

#[component]
fn Payment() -> impl IntoView {
    // The currency must not change in the middle of an order. A typed key ignores the prefix.
    let (currency, _clear) = use_env_static(Shop::keys().currency());
    let shipping =
        use_env_value(Lookup::<f64>::new("shipping").map(|amount| format!("{amount:.2}")));
    let methods = use_env_value_or::<Vec<String>>("methods", Vec::new());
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
