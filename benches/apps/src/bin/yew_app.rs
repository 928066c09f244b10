//! The minimal app in Yew.

use milieu_yew::prelude::*;
use yew::prelude::*;

#[component]
fn App() -> Html {
    provide_environment(
        bench_apps::setup,
        html! { <EnvironmentGate fallback="Loading…"><Page/></EnvironmentGate> },
    )
}

#[component]
fn Page() -> Html {
    let name = use_env_value::<String>("shopName");
    let size = use_env_value::<u32>("pageSize");
    html! { <><h1>{name}</h1><p>{size}</p><Feature flag="flags.labs">{"Labs"}</Feature></> }
}

fn main() {
    yew::Renderer::<App>::new().render();
}
