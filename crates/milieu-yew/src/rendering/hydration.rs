//! The browser's side.

use std::cell::Cell;

use milieu::__private::{as_served, is_served, mask, unmask};
use milieu::{Setup, Snapshot};
use milieu_sources::__private::{spawn_on_page, start_from_page};
use web_sys::Element;
use yew::Renderer;
use yew::prelude::*;

use super::{Handed, with_handed};

/// Waits for the required sources of `setup`, hydrates the body from the server's values, and then
/// shows what the browser's sources add.
///
/// `app` calls [`provide_environment`](crate::provide_environment) with the same setup, as it does
/// on the server. If the load fails, the page hydrates all the same, and its gate shows the failure
/// above the server's content.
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

/// [`hydrate`] for an app that the server has rendered into this element.
pub fn hydrate_in(root: Element, setup: Setup, app: Html) {
    let environment = start_from_page(setup);
    let (watched, is_done) = (root.clone(), Cell::new(false));
    // A suspended component hydrates after the mask has come off, and still needs the server's values.
    let first_snapshot = Callback::from(move |snapshot: Snapshot| {
        if is_served(&snapshot) {
            return snapshot;
        }
        is_done.set(is_done.get() || !has_unhydrated_component(&watched));
        if is_done.get() {
            snapshot
        } else {
            as_served(&snapshot)
        }
    });
    spawn_on_page(async move {
        _ = environment.ready().await;
        mask(&environment);
        let handed = Handed {
            environment,
            first_snapshot,
            redirect: Callback::noop(),
        };
        Renderer::<Root>::with_root_and_props(
            root,
            RootProps {
                handed,
                children: app,
            },
        )
        .hydrate();
    });
}

/// Yew does not say when hydration is over. But the server marks each component with a comment,
/// which stays on the page until that component's `Suspense` has hydrated.
fn has_unhydrated_component(root: &Element) -> bool {
    const SHOW_COMMENT: u32 = 0x80;
    let walker = root.owner_document().and_then(|document| {
        document
            .create_tree_walker_with_what_to_show(root, SHOW_COMMENT)
            .ok()
    });
    let mut comments = std::iter::from_fn(|| walker.as_ref()?.next_node().ok()?);
    comments.any(|comment| {
        comment
            .text_content()
            .is_some_and(|text| text.starts_with("<["))
    })
}

#[derive(PartialEq, Properties)]
struct RootProps {
    handed: Handed,
    children: Html,
}

#[component]
fn Root(props: &RootProps) -> Html {
    // A parent's effect runs after those of its children.
    use_effect_with(props.handed.environment.clone(), unmask);
    with_handed(props.handed.clone(), props.children.clone())
}
