//! The app in Yew, with its values compiled in.

use yew::prelude::*;

#[component]
fn App() -> Html {
    let (name, size, labs) = std::hint::black_box((String::from("Fern"), 6_u32, true));
    html! { <><h1>{name}</h1><p>{size}</p>{labs.then_some("Labs")}</> }
}

fn main() {
    yew::Renderer::<App>::new().render();
}
