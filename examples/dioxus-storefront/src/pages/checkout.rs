//! The checkout, whose own configuration file is fetched only when a visitor opens this page.

use dioxus::prelude::*;
use milieu_dioxus::prelude::*;
use shop::{CheckoutConfig, Shop, checkout_setup};

use super::Waiting;

#[component]
pub fn Checkout() -> Element {
    rsx! {
        EnvironmentScope { setup: checkout_setup, fallback: rsx! { Waiting {} }, Payment {} }
    }
}

#[component]
fn Payment() -> Element {
    // The currency must not change in the middle of an order.
    let (currency, _clear) = use_env_static(Shop::fields().currency());
    let shipping = use_config(CheckoutConfig::fields().shipping());
    let methods = use_config(CheckoutConfig::fields().methods());
    rsx! {
        section { class: "card",
            h2 { "Checkout" }
            p { "Shipping costs " {currency()} "{shipping():.2}." }
            fieldset {
                legend { "Pay by" }
                for name in methods() {
                    label { input { r#type: "radio", name: "method" } " {name}" }
                }
            }
        }
    }
}
