//! Small apps for the browser tests. `window.fixture` names the one to mount.

mod flags;
mod loading;
mod parts;
mod scopes;
mod typed;
mod values;

use common_fixtures::bridge::global;
use common_fixtures::setups;
use dioxus::prelude::*;
use milieu_dioxus::prelude::*;

use parts::provide;

fn main() {
    match global("fixture").as_deref() {
        Some("awaited") => loading::launch_after_the_load(),
        _ => dioxus::launch(App),
    }
}

#[component]
fn App() -> Element {
    let typed_setup = common_fixtures::typed::setup;
    match global("fixture").as_deref() {
        Some("order") => provide(setups::order, loading::order()),
        Some("unmount") => loading::unmount(),
        Some("sources") => provide(setups::sources, rsx! { loading::Sources {} }),
        Some("values") => provide(Setup::new, rsx! { values::Kinds {} }),
        Some("thousand") => provide(setups::thousand, values::thousand()),
        Some("fields") => provide(typed_setup, typed::fields()),
        Some("outside") => provide(typed_setup, rsx! { typed::Fields {} }),
        Some("scopes") => provide(setups::scope_parent, scopes::scopes()),
        Some("flags") => provide(setups::flags, rsx! { Router::<flags::Route> {} }),
        _ => rsx! { "No such fixture" },
    }
}
