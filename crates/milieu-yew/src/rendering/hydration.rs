//! The browser's entry points for a page that a server has rendered.
//!
//! Hydration must build the same markup as the server did. So although the browser's sources load
//! first, readers see the server's view until hydration has finished.

use std::cell::Cell;

use milieu::ssr::{begin_hydration, finish_hydration, is_server_view, server_view};
use milieu::{Setup, Snapshot};
use milieu_sources::adapter::{spawn_on_page, start_from_page};
use web_sys::Element;
use yew::Renderer;
use yew::prelude::*;

use super::{RenderContext, with_render_context};

/// Hydrates the body of a server-rendered page.
///
/// The function waits for the required sources of `setup`, hydrates from the server's values, and
/// then shows the values that the browser's sources add.
///
/// `app` calls [`provide_environment`](crate::provide_environment) with the same setup, as on the
/// server. If the load fails, the page hydrates all the same, and the gate shows the failure above
/// the server's content.
///
/// ```no_run
/// # use yew::prelude::*;
/// # fn setup() -> milieu_yew::Setup { milieu_yew::Setup::new() }
/// # #[component] fn App() -> Html { html! {} }
/// milieu_yew::hydrate(setup(), html! { <App/> });
/// ```
pub fn hydrate(setup: Setup, app: Html) {
    if let Some(body) = web_sys::window().and_then(|window| window.document()?.body()) {
        hydrate_in(body.into(), setup, app);
    }
}

/// [`hydrate`] for an app that the server has rendered into the element `root`.
///
/// ```no_run
/// # use yew::prelude::*;
/// # fn setup() -> milieu_yew::Setup { milieu_yew::Setup::new() }
/// # #[component] fn App() -> Html { html! {} }
/// let document = web_sys::window().unwrap().document().unwrap();
/// let root = document.get_element_by_id("app").unwrap();
/// milieu_yew::hydrate_in(root, setup(), html! { <App/> });
/// ```
pub fn hydrate_in(root: Element, setup: Setup, app: Html) {
    let environment = start_from_page(setup);
    let progress = HydrationProgress {
        root: root.clone(),
        has_finished: Cell::new(false),
    };
    spawn_on_page(async move {
        // The gate shows a failure, so the result is not needed here.
        _ = environment.ready().await;
        begin_hydration(&environment);
        let context = RenderContext {
            environment,
            first_snapshot: Callback::from(move |snapshot| progress.first_snapshot(snapshot)),
            redirect: Callback::noop(),
        };
        let props = RootProps {
            context,
            children: app,
        };
        Renderer::<Root>::with_root_and_props(root, props).hydrate();
    });
}

/// Tracks whether any component below `root` has yet to hydrate.
struct HydrationProgress {
    root: Element,
    /// Once this is true, the page is not searched again.
    has_finished: Cell<bool>,
}

impl HydrationProgress {
    /// The snapshot for a component's first render. A suspended component hydrates after the
    /// environment has switched to the browser's values, and still needs the server's view.
    fn first_snapshot(&self, current: Snapshot) -> Snapshot {
        if is_server_view(&current) || self.has_finished.get() {
            return current;
        }
        if has_unhydrated_component(&self.root) {
            return server_view(&current);
        }
        self.has_finished.set(true);
        current
    }
}

/// Yew does not say when hydration is over. But the server marks each component with a comment,
/// which stays on the page until that component's `Suspense` has hydrated.
fn has_unhydrated_component(root: &Element) -> bool {
    /// The DOM's `NodeFilter.SHOW_COMMENT`.
    const SHOW_COMMENT: u32 = 0x80;
    /// The start of the comment that marks a component.
    const COMPONENT_MARKER: &str = "<[";

    let Some(document) = root.owner_document() else {
        return false;
    };
    let Ok(comments) = document.create_tree_walker_with_what_to_show(root, SHOW_COMMENT) else {
        return false;
    };
    while let Ok(Some(comment)) = comments.next_node() {
        let text = comment.text_content().unwrap_or_default();
        if text.starts_with(COMPONENT_MARKER) {
            return true;
        }
    }
    false
}

#[derive(PartialEq, Properties)]
struct RootProps {
    context: RenderContext,
    children: Html,
}

/// Provides the render context, and switches to the browser's values once the app has hydrated.
#[component]
fn Root(props: &RootProps) -> Html {
    // A parent's effect runs after the effects of its children.
    use_effect_with(props.context.environment.clone(), finish_hydration);
    with_render_context(props.context.clone(), props.children.clone())
}
