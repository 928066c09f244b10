//! Constructed style sheets, which a CSP allows without `unsafe-inline`.

use js_sys::{Array, Reflect};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = CSSStyleSheet)]
    type StyleSheet;

    #[wasm_bindgen(catch, constructor, js_class = "CSSStyleSheet")]
    fn new() -> Result<StyleSheet, JsValue>;

    #[wasm_bindgen(method, js_class = "CSSStyleSheet", js_name = replaceSync)]
    fn replace(this: &StyleSheet, css: &str);
}

/// Adds a style sheet to the page. A browser without constructed style sheets goes without.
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
