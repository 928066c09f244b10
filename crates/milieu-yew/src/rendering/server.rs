//! The server's side.

use milieu_sources::RequestEnvironment;
use yew::ServerRenderer;
use yew::prelude::*;

use super::{Handed, with_handed};

/// Yew's renderer for `app`, whose outermost provider gets the public values of `request`.
///
/// Write [`RequestEnvironment::inline_block`] in the page's `<head>`, outside the element that is
/// hydrated. A route guard's redirect is known once the page has been rendered, so a handler that
/// streams leaves it to the browser.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// # #[component] fn App() -> Html { html! {} }
/// async fn page(request: RequestEnvironment) -> String {
///     let app = milieu_yew::server_renderer(&request, || html! { <App/> }).render().await;
///     format!("<!DOCTYPE html><html><head>{}</head><body>{app}</body></html>", request.inline_block())
/// }
/// ```
pub fn server_renderer<A>(
    request: &RequestEnvironment,
    app: A,
) -> ServerRenderer<impl BaseComponent + use<A>>
where
    A: FnOnce() -> Html + Send + 'static,
{
    let request = request.clone();
    ServerRenderer::<Root>::with_props(move || RootProps {
        request,
        children: app(),
    })
}

#[derive(PartialEq, Properties)]
struct RootProps {
    request: RequestEnvironment,
    children: Html,
}

#[component]
fn Root(props: &RootProps) -> Html {
    let request = props.request.clone();
    let handed = Handed {
        environment: request.public().clone(),
        first_snapshot: Callback::from(std::convert::identity),
        redirect: Callback::from(move |location| request.set_redirect(location)),
    };
    with_handed(handed, props.children.clone())
}
