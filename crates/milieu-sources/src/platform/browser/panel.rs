//! What the inspector's panel needs of a browser: a style sheet, and the clipboard.

use js_sys::{Array, Promise, Reflect};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = CSSStyleSheet)]
    type StyleSheet;

    #[wasm_bindgen(catch, constructor, js_class = "CSSStyleSheet")]
    fn new() -> Result<StyleSheet, JsValue>;

    #[wasm_bindgen(method, js_class = "CSSStyleSheet", js_name = replaceSync)]
    fn replace(this: &StyleSheet, css: &str);

    #[wasm_bindgen(catch, js_namespace = ["navigator", "clipboard"], js_name = writeText)]
    fn write_to_clipboard(text: &str) -> Result<Promise, JsValue>;
}

/// Adds a constructed style sheet to the page, which a CSP allows without `unsafe-inline`. A browser
/// that has no such sheets goes without.
pub(crate) fn adopt_style_sheet(css: &str) {
    let (Some(document), Ok(sheet)) = (super::page::document(), StyleSheet::new()) else {
        return;
    };
    sheet.replace(css);
    let name = JsValue::from("adoptedStyleSheets");
    if let Ok(sheets) = Reflect::get(&document, &name) {
        _ = Reflect::set(
            &document,
            &name,
            &Array::from(&sheets).concat(&Array::of1(&sheet)),
        );
    }
}

/// Returns whether the page has a clipboard, which only a secure one does.
pub(crate) fn copy_to_clipboard(text: &str) -> bool {
    let Ok(writing) = write_to_clipboard(text) else {
        return false;
    };
    super::spawn(async move {
        if JsFuture::from(writing).await.is_err() {
            super::log(&"the browser has refused the clipboard".into());
        }
    });
    true
}
