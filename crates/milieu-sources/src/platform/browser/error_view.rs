//! The default error view, for an app that has no adapter to render it, and its focus.

use js_sys::Promise;
use milieu::adapter::{NOTICE_FOR_OPERATOR, NOTICE_FOR_VISITOR, list_problems};
use milieu::{Error, ErrorKind};
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Element, HtmlElement};

use super::page::document;

/// Shows `error` at the start of the page's body, until the visitor presses Retry or, after a source's
/// failure, the browser is back online. Where there is no page, as in a worker, it logs the error and never ends.
pub(crate) async fn show_until_retry(error: &Error) {
    let Some((view, button)) = show(error) else {
        super::log(error);
        return std::future::pending().await;
    };
    focus_retry_button();
    let click = Promise::new(&mut |resolve, _reject| {
        if let Some(window) = web_sys::window().filter(|_| error.kind() == ErrorKind::Source) {
            _ = window.add_event_listener_with_callback("online", &resolve);
        }
        _ = button.add_event_listener_with_callback("click", &resolve);
    });
    _ = JsFuture::from(click).await;
    view.remove();
}

/// Gives the focus to the error view's button, unless something else has it.
pub(crate) fn focus_retry_button() {
    let selector = "body:not(:focus-within) .milieu-error button";
    if let Some(Ok(Some(button))) = document().map(|it| it.query_selector(selector)) {
        _ = button.unchecked_ref::<HtmlElement>().focus();
    }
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
