//! The server's entry point, which renders an app with a request's public values.

use milieu_sources::RequestEnvironment;
use yew::ServerRenderer;
use yew::prelude::*;

use super::{RenderContext, with_render_context};

/// Yew's renderer for `app`, whose outermost provider gets the public values of `request`.
///
/// Write [`RequestEnvironment::inline_block`] in the page's `<head>`, outside the element that is
/// hydrated. A route guard's redirect is known only once the page has been rendered, so a handler
/// that streams leaves the redirect to the browser.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// # #[component] fn App() -> Html { html! {} }
/// async fn page(request: RequestEnvironment) -> String {
///     let app = milieu_yew::server_renderer(&request, || html! { <App/> }).render().await;
///     let block = request.inline_block();
///     format!("<!DOCTYPE html><html><head>{block}</head><body>{app}</body></html>")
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

/// Provides the render context for one request.
#[component]
fn Root(props: &RootProps) -> Html {
    let request = props.request.clone();
    let context = RenderContext {
        environment: request.public().clone(),
        first_snapshot: Callback::from(std::convert::identity),
        redirect: Callback::from(move |location| request.set_redirect(location)),
    };
    with_render_context(context, props.children.clone())
}
