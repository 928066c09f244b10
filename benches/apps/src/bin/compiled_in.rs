//! The app with its values compiled in.

use leptos::prelude::*;

fn main() {
    let (name, size, labs) = std::hint::black_box((String::from("Fern"), 6_u32, true));
    mount_to_body(move || view! { <h1>{name}</h1> <p>{size}</p> {labs.then_some("Labs")} });
}
