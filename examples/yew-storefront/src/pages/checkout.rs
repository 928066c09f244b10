//! The checkout, whose own configuration file is fetched only when a visitor opens this page.

use milieu_yew::prelude::*;
use shop::{CheckoutConfig, Shop, checkout_setup};
use yew::prelude::*;

use super::waiting;

#[component]
pub fn Checkout() -> Html {
    html! {
        <EnvironmentScope setup={|()| checkout_setup()} fallback={waiting()}>
            <Payment/>
        </EnvironmentScope>
    }
}

#[component]
fn Payment() -> Html {
    // The currency must not change in the middle of an order.
    let (currency, _clear) = use_env_static(Shop::fields().currency());
    let shipping = use_config(CheckoutConfig::fields().shipping());
    let methods = use_config(CheckoutConfig::fields().methods());
    html! {
        <section class="card">
            <h2>{"Checkout"}</h2>
            <p>{"Shipping costs "}{currency}{format!("{shipping:.2}.")}</p>
            <fieldset>
                <legend>{"Pay by"}</legend>
                {methods.into_iter().map(payment_method).collect::<Html>()}
            </fieldset>
        </section>
    }
}

fn payment_method(name: String) -> Html {
    html! { <label><input type="radio" name="method"/>{format!(" {name}")}</label> }
}
