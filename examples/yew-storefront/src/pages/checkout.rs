//! An area with a file of its own, which is fetched only when someone comes here.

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
    let (currency, _) = use_env_static(Shop::keys().currency());
    let shipping = use_env_value_or("shipping", 0.0);
    let methods = use_env_value_or::<Vec<String>>("methods", Vec::new());
    let choice = |method: String| html! { <label><input type="radio" name="method"/>{format!(" {method}")}</label> };
    html! {
        <section class="card">
            <h2>{"Checkout"}</h2>
            <p>{format!("Shipping costs {}{shipping:.2}.", currency.unwrap_or_default())}</p>
            <fieldset>
                <legend>{"Pay by"}</legend>
                {methods.into_iter().map(choice).collect::<Html>()}
            </fieldset>
        </section>
    }
}
