//! Making and changing elements. Every value goes in as text, never as markup.
//!
//! The DOM throws only for names that are not valid, and those here are all constants.

use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement, ScrollIntoViewOptions, ScrollLogicalPosition};

/// Adds an element at the end of `parent`.
pub fn add<E: JsCast>(parent: &Element, tag: &str, attributes: &[(&str, &str)]) -> Option<E> {
    let element = parent.owner_document()?.create_element(tag).ok()?;
    for (name, value) in attributes {
        element.set_attribute(name, value).ok()?;
    }
    parent.append_child(&element).ok()?;
    Some(element.unchecked_into())
}

pub fn add_text(
    parent: &Element,
    tag: &str,
    attributes: &[(&str, &str)],
    text: &str,
) -> Option<HtmlElement> {
    let element: HtmlElement = add(parent, tag, attributes)?;
    element.set_text_content(Some(text));
    Some(element)
}

pub fn add_button(parent: &Element, text: &str) -> Option<HtmlElement> {
    add_text(parent, "button", &[("type", "button")], text)
}

/// Adds a table, and returns its body.
pub fn add_table(parent: &Element, caption: &str, headings: [&str; 3]) -> Option<Element> {
    let table: Element = add(parent, "table", &[])?;
    add_text(&table, "caption", &[], caption)?;
    let head: Element = add(&add::<Element>(&table, "thead", &[])?, "tr", &[])?;
    for heading in headings {
        add_text(&head, "th", &[], heading)?;
    }
    add(&table, "tbody", &[])
}

/// Text that stays the same is left alone, so that a screen reader does not repeat it.
pub fn set_text(element: &Element, text: &str) {
    if element.text_content().as_deref() != Some(text) {
        element.set_text_content(Some(text));
    }
}

pub fn set_active(element: &Element, is_active: bool) {
    element.set_class_name(if is_active { "milieu-active" } else { "" });
}

/// Shows a doc comment, in which backticks stand around code.
pub fn set_doc(element: &Element, doc: &str) -> Option<()> {
    element.set_text_content(None);
    let pieces = doc.split('`').zip(["span", "code"].into_iter().cycle());
    for (piece, tag) in pieces.filter(|(piece, _)| !piece.is_empty()) {
        add_text(element, tag, &[], piece)?;
    }
    Some(())
}

pub fn bring_into_view(element: &Element) {
    let options = ScrollIntoViewOptions::new();
    options.set_block(ScrollLogicalPosition::Nearest);
    element.scroll_into_view_with_scroll_into_view_options(&options);
}

pub fn has_focus_within(element: &Element) -> bool {
    let focused = element.owner_document().and_then(|it| it.active_element());
    focused.is_some_and(|it| element.contains(Some(&it)))
}
