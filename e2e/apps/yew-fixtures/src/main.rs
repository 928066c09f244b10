//! Small apps for the browser tests. `window.fixture` names the one to mount.

mod flags;
mod loading;
mod parts;
mod scopes;
mod typed;
mod values;

use common_fixtures::bridge::global;
use common_fixtures::setups;
use milieu_yew::prelude::*;
use yew::prelude::*;

use parts::{mount, provide};

fn main() {
    let app = match global("fixture").as_deref() {
        Some("awaited") => return loading::awaited(),
        Some("order") => provide(setups::order, loading::order()),
        Some("unmount") => loading::unmount(),
        Some("sources") => provide(setups::sources, html! { <loading::Sources/> }),
        Some("values") => provide(Setup::new, html! { <values::Kinds/> }),
        Some("thousand") => provide(setups::thousand, values::thousand()),
        Some("races") => provide(Setup::new, values::races()),
        Some("fields") => provide(common_fixtures::typed::setup, typed::fields()),
        Some("outside") => provide(common_fixtures::typed::setup, html! { <typed::Fields/> }),
        Some("scopes") => provide(setups::scope_parent, scopes::scopes()),
        Some("flags") => provide(setups::flags, flags::flags()),
        _ => html! { "No such fixture" },
    };
    mount(app);
}
