//! The page's `<head>`, for a framework that renders only an element of the body.

/// Sets the page's title and theme colour.
pub fn set_head(name: &str, color: &str) {
    let Some(document) = web_sys::window().and_then(|window| window.document()) else {
        return;
    };
    document.set_title(name);
    if let Ok(Some(meta)) = document.query_selector("meta[name=theme-color]") {
        _ = meta.set_attribute("content", color);
    }
}
