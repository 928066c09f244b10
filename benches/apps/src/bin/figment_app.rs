//! The app on Figment and gloo-net: the inline block, else the file, behind a loading and an error view.

use figment::Figment;
use figment::providers::{Format, Json};
use gloo_net::http::Request;
use leptos::either::EitherOf3;
use leptos::prelude::*;

type Values = (String, u32, bool);

async fn load() -> Result<Values, Box<dyn std::error::Error>> {
    let text = match document()
        .get_element_by_id("milieu-config")
        .and_then(|block| block.text_content())
    {
        Some(text) => text,
        None => Request::get("config.json").send().await?.text().await?,
    };
    let values = Figment::new().merge(Json::string(&text));
    Ok((
        values.extract_inner("shopName")?,
        values.extract_inner("pageSize")?,
        values.extract_inner("flags.labs")?,
    ))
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
            Some(Ok((name, size, labs))) => {
                EitherOf3::C(view! { <h1>{name}</h1> <p>{size}</p> {labs.then_some("Labs")} })
            }
        }
    });
}
