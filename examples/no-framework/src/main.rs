//! Milieu with no adapter: start the load, wait for it, read a value, and follow another.

use futures_util::StreamExt;
use milieu::{Configuration, Error, IntoSource};
use milieu_sources::{ConfigurationExt, Sse, start_environment};
use serde::Deserialize;

#[derive(Configuration, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Config {
    shop_name: String,
    flags: Flags,
    /// A stream of server-sent events whose snapshots replace `flags`.
    flags_url: Option<String>,
}

#[derive(Configuration, Deserialize)]
struct Flags {
    #[milieu(default = false)]
    sale: bool,
}

fn main() {
    wasm_bindgen_futures::spawn_local(async {
        if let Err(error) = run().await {
            show("name", "Sorry, the shop is closed.");
            show("problem", &error.to_string());
        }
    });
}

async fn run() -> Result<(), Error> {
    let fields = Config::fields();
    let live_flags = Sse::url_from(fields.flags_url()).at(fields.flags());
    let environment = start_environment(Config::setup().source(live_flags));

    environment.ready().await?;
    show("name", &environment.require(fields.shop_name())?);

    let mut sales = environment.get_stream(fields.flags().sale());
    while let Some(sale) = sales.next().await {
        let is_sale = sale? == Some(true);
        show("offer", if is_sale { "Sale!" } else { "Usual prices" });
    }
    Ok(())
}

/// Puts `text` in the element with this id.
fn show(id: &str, text: &str) {
    let document = web_sys::window().and_then(|window| window.document());
    if let Some(element) = document.and_then(|document| document.get_element_by_id(id)) {
        element.set_text_content(Some(text));
    }
}
