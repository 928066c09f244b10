//! Small apps for the browser tests. `window.fixture` names the one to mount.

mod flags;
mod loading;
mod parts;
mod scopes;
mod typed;
mod values;

use leptos::prelude::*;

fn main() {
    console_error_panic_hook::set_once();
    let app: fn() -> AnyView = match common_fixtures::bridge::global("fixture").as_deref() {
        Some("awaited") => return loading::awaited(),
        Some("order") => loading::order,
        Some("unmount") => loading::unmount,
        Some("sources") => loading::sources,
        Some("values") => values::kinds,
        Some("thousand") => values::thousand,
        Some("rates") => typed::rates,
        Some("fields") => typed::fields,
        Some("outside") => typed::outside,
        Some("scopes") => scopes::scopes,
        Some("flags") => flags::flags,
        _ => || "No such fixture".into_any(),
    };
    mount_to_body(app);
}
