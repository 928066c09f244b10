//! The default error view, for an app that has no adapter to render it.

use js_sys::Promise;
use milieu::Error;
use milieu::adapter::{NOTICE_FOR_OPERATOR, NOTICE_FOR_VISITOR, list_problems};
use wasm_bindgen_futures::JsFuture;
use web_sys::Element;

use super::page::document;

/// Shows `error` at the start of the page's body, until the visitor presses Retry. Where there is no
/// page, as in a worker, it logs the error and never ends.
pub(crate) async fn show_until_retry(error: &Error) {
    let Some((view, button)) = show(error) else {
        super::log(error);
        return std::future::pending().await;
    };
    let click = Promise::new(&mut |resolve, _reject| {
        _ = button.add_event_listener_with_callback("click", &resolve);
    });
    _ = JsFuture::from(click).await;
    view.remove();
}

/// Returns the view and its button. The markup is that of the adapters' view.
fn show(error: &Error) -> Option<(Element, Element)> {
    let document = document()?;
    let add = |parent: &Element, tag: &str, text: &str| {
        let element = document.create_element(tag).ok()?;
        element.set_text_content(Some(text));
        parent.append_child(&element).ok()?;
        Some(element)
    };
    let view = document.create_element("div").ok()?;
    view.set_attribute("role", "alert").ok()?;
    view.set_attribute("class", "milieu-error").ok()?;
    add(&view, "p", NOTICE_FOR_VISITOR)?;
    let button = add(&view, "button", "Retry")?;
    button.set_attribute("type", "button").ok()?;
    add(&view, "p", NOTICE_FOR_OPERATOR)?;
    let list = add(&view, "ul", "")?;
    for problem in list_problems(error) {
        add(&list, "li", &problem)?;
    }
    let body = document.query_selector("body").ok()??;
    body.prepend_with_node_1(&view).ok()?;
    Some((view, button))
}
