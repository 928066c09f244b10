//! The checkout, whose own configuration file is fetched only when a visitor opens this page.

use milieu_yew::prelude::*;
use shop::{Shop, checkout_setup};
use yew::prelude::*;

use super::waiting;

#[component]
pub fn Checkout() -> Html {
    html! {
        <EnvironmentScope setup={|()| checkout_setup()} fallback={waiting()}>
            <EnvironmentPrefix path="checkout">
                <Payment/>
            </EnvironmentPrefix>
        </EnvironmentScope>
    }
}

#[component]
fn Payment() -> Html {
    // The currency must not change in the middle of an order. A typed key ignores the prefix.
    let (currency, _clear) = use_env_static(Shop::keys().currency());
    let shipping = use_env_value_or("shipping", 0.0);
    let methods = use_env_value_or::<Vec<String>>("methods", Vec::new());
    html! {
        <section class="card">
            <h2>{"Checkout"}</h2>
            <p>{format!("Shipping costs {}{shipping:.2}.", currency.unwrap_or_default())}</p>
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
