//! Milieu with no adapter. `load_then` gives a plain struct, which is all that most apps need.
//! A flag that changes while the page is open needs an environment, so one is started for that.

use futures_util::StreamExt;
use milieu::{Configuration, Setup};
use milieu_sources::{ConfigurationExt, Sse, start_environment};
use serde::Deserialize;

#[derive(Configuration, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Config {
    shop_name: String,
    #[milieu(default = 12)]
    page_size: u32,
    flags: Flags,
    /// A stream of server-sent events, whose snapshots are later values of `flags`.
    flags_url: Option<String>,
}

#[derive(Configuration, Deserialize)]
struct Flags {
    #[milieu(default = false)]
    sale: bool,
}

fn main() {
    Config::load_then(|config| {
        change("app", |app| {
            app.set_inner_html("<h1 id=name></h1> <p id=size></p> <p id=offer></p>")
        });
        show_text("name", &config.shop_name);
        show_text("size", &format!("{} plants a page", config.page_size));
        show_offer(config.flags.sale);
        if let Some(url) = config.flags_url {
            wasm_bindgen_futures::spawn_local(follow_sale(url, config.flags.sale));
        }
    });
}

async fn follow_sale(url: String, at_first: bool) {
    let environment = start_environment(Setup::new().source(Sse::new(url)));
    let mut sales = environment.get_stream::<bool>("sale");
    while let Some(sale) = sales.next().await {
        match sale {
            Ok(sale) => show_offer(sale.unwrap_or(at_first)),
            Err(error) => environment.log(&error),
        }
    }
}

fn show_offer(is_sale: bool) {
    show_text("offer", if is_sale { "Sale!" } else { "Usual prices" });
}

fn show_text(id: &str, text: &str) {
    change(id, |element| element.set_text_content(Some(text)));
}

/// Applies `edit` to the element with this id.
fn change(id: &str, edit: impl FnOnce(web_sys::Element)) {
    let document = web_sys::window().and_then(|window| window.document());
    if let Some(element) = document.and_then(|document| document.get_element_by_id(id)) {
        edit(element);
    }
}
