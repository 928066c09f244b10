//! The minimal app on Figment and gloo-net. Like Milieu's, it reads the inline block or else
//! `config.json`, and has a loading view and an error view.

use figment::Figment;
use figment::providers::{Format, Json};
use gloo_net::http::Request;
use leptos::either::EitherOf3;
use leptos::prelude::*;

#[derive(Clone)]
struct Values {
    name: String,
    size: u32,
    labs: bool,
}

async fn load() -> Result<Values, Box<dyn std::error::Error>> {
    let inline_text = document()
        .get_element_by_id("milieu-config")
        .and_then(|block| block.text_content());
    let text = match inline_text {
        Some(text) => text,
        None => Request::get("config.json").send().await?.text().await?,
    };
    let values = Figment::new().merge(Json::string(&text));
    Ok(Values {
        name: values.extract_inner("shopName")?,
        size: values.extract_inner("pageSize")?,
        labs: values.extract_inner("flags.labs")?,
    })
}

fn main() {
    mount_to_body(|| {
        let values = RwSignal::new(None);
        leptos::task::spawn_local(async move {
            values.set(Some(load().await.map_err(|error| error.to_string())))
        });
        move || match values.get() {
            None => EitherOf3::A("Loading…"),
            Some(Err(error)) => EitherOf3::B(view! { <div role="alert">{error}</div> }),
            Some(Ok(Values { name, size, labs })) => {
                EitherOf3::C(view! { <h1>{name}</h1> <p>{size}</p> {labs.then_some("Labs")} })
            }
        }
    });
}
