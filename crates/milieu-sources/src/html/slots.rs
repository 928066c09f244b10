//! Writing values into the page's own HTML, for crawlers and link previews, which run no wasm.
//!
//! A *slot* is the text of an element with `data-milieu="PATH"`, or the attribute `NAME` of one
//! with `data-milieu-NAME="PATH"`. The marks stay, so a later run fills the same slots again.

use std::cell::RefCell;
use std::rc::Rc;

use lol_html::errors::RewritingError;
use lol_html::html_content::{ContentType, Element};
use lol_html::{HandlerResult, HtmlRewriter, Settings, element, end_tag};

const MARK: &str = "data-milieu";
const TEXT_ATTRIBUTES: [&str; 2] = ["content", "lang"];
const URL_ATTRIBUTES: [&str; 2] = ["href", "src"];
/// The elements that run or style what they are given, or that change where scripts come from.
const ACTIVE_ELEMENTS: [&str; 5] = ["base", "embed", "object", "script", "style"];
/// The elements in whose text a browser reads no character references, so nothing can be escaped.
const RAW_TEXT_ELEMENTS: [&str; 6] = [
    "iframe",
    "noembed",
    "noframes",
    "noscript",
    "plaintext",
    "xmp",
];
/// The kinds of `<link>` that load a script or a style.
const ACTIVE_LINKS: [&str; 4] = ["import", "modulepreload", "preload", "stylesheet"];

/// Why a slot is not filled. The text follows the page's name in a sentence.
#[derive(Debug, thiserror::Error)]
#[error("has {mark}=\"{path}\" on <{element}>, but {cause}")]
pub(super) struct SlotError {
    element: String,
    mark: String,
    path: String,
    pub cause: Cause,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub(super) enum Cause {
    #[error("only the text, content, href, src and lang can be set")]
    OtherAttribute,
    #[error("no value is put into a script, a style or a header; read it in the app instead")]
    ActiveElement,
    #[error("that element takes no text, holds other elements or lacks its end tag; mark another")]
    NoPlainText,
    #[error("the value is a URL that could run a script; give an http, https or relative one")]
    ActiveUrl,
    #[error("the value is a list or an object; name one value inside it")]
    NotScalar,
    #[error("no input has that value, so the page keeps what it has there; set the value")]
    NotDefined,
}

/// Gives the text of the value at a path, as the page writes the path.
pub(super) type Lookup<'a> = &'a dyn Fn(&str) -> Result<String, Cause>;

#[derive(Default)]
struct Progress {
    errors: Vec<SlotError>,
    /// While an element's text is being replaced: the error in case more than text is in it.
    open_slot: Option<SlotError>,
}

/// The page with its slots filled, and why any are not.
pub(super) fn fill(
    page: &[u8],
    lookup: Lookup<'_>,
) -> Result<(Vec<u8>, Vec<SlotError>), RewritingError> {
    let progress = Rc::new(RefCell::new(Progress::default()));
    let handler = element!("*", |element| visit(element, lookup, &progress));
    let settings = Settings::new()
        .with_strict(false)
        .append_element_content_handler(handler);

    let mut filled = Vec::new();
    let mut rewriter = HtmlRewriter::new(settings, |bytes: &[u8]| filled.extend_from_slice(bytes));
    rewriter.write(page)?;
    rewriter.end()?;

    let Progress {
        mut errors,
        open_slot,
    } = progress.take();
    errors.extend(open_slot);
    Ok((filled, errors))
}

fn visit(
    element: &mut Element<'_, '_>,
    lookup: Lookup<'_>,
    shared: &Rc<RefCell<Progress>>,
) -> HandlerResult {
    let mut progress = shared.borrow_mut();
    let outer_slot = progress.open_slot.take();
    progress.errors.extend(outer_slot);

    let name = element.tag_name();
    for (mark, path) in marks_of(element) {
        let error = |cause| SlotError {
            element: name.clone(),
            mark: mark.clone(),
            path: path.clone(),
            cause,
        };
        let attribute = mark.strip_prefix(MARK).and_then(|it| it.strip_prefix('-'));
        let text = match text_for(element, attribute, &path, lookup) {
            Ok(text) => escape(&text),
            Err(cause) => {
                progress.errors.push(error(cause));
                continue;
            }
        };
        if let Some(attribute) = attribute {
            element.set_attribute(attribute, &text)?;
        } else {
            element.set_inner_content(&text, ContentType::Html);
            progress.open_slot = Some(error(Cause::NoPlainText));
            close_at_own_end_tag(element, shared.clone())?;
        }
    }
    Ok(())
}

/// The name and value of each attribute that marks a slot.
fn marks_of(element: &Element<'_, '_>) -> Vec<(String, String)> {
    let is_mark = |name: &str| {
        name.strip_prefix(MARK)
            .is_some_and(|it| it.is_empty() || it.starts_with('-'))
    };
    let attributes = element.attributes().iter();
    attributes
        .filter(|attribute| is_mark(&attribute.name()))
        .map(|attribute| (attribute.name(), attribute.value()))
        .collect()
}

/// The handler also runs where the end tag of a parent closes the element. That does not count.
fn close_at_own_end_tag(
    element: &mut Element<'_, '_>,
    progress: Rc<RefCell<Progress>>,
) -> HandlerResult {
    let name = element.tag_name();
    element.on_end_tag(end_tag!(move |tag| {
        if tag.name() == name {
            progress.borrow_mut().open_slot = None;
        }
        Ok(())
    }))
}

/// The value for `attribute`, or for the element's text if that is `None`, if it is safe there.
fn text_for(
    element: &Element<'_, '_>,
    attribute: Option<&str>,
    path: &str,
    lookup: Lookup<'_>,
) -> Result<String, Cause> {
    let name = element.tag_name();
    if is_active(element) {
        return Err(Cause::ActiveElement);
    }
    match attribute {
        None if !element.can_have_content() || RAW_TEXT_ELEMENTS.contains(&name.as_str()) => {
            Err(Cause::NoPlainText)
        }
        None => lookup(path),
        Some(attribute) if TEXT_ATTRIBUTES.contains(&attribute) => lookup(path),
        Some(attribute) if URL_ATTRIBUTES.contains(&attribute) => {
            let url = lookup(path)?;
            if could_run_script(&url, &name) {
                return Err(Cause::ActiveUrl);
            }
            Ok(url)
        }
        Some(_) => Err(Cause::OtherAttribute),
    }
}

fn is_active(element: &Element<'_, '_>) -> bool {
    let relations = element
        .get_attribute("rel")
        .unwrap_or_default()
        .to_ascii_lowercase();
    ACTIVE_ELEMENTS.contains(&element.tag_name().as_str())
        || element.has_attribute("http-equiv")
        || relations
            .split_ascii_whitespace()
            .any(|it| ACTIVE_LINKS.contains(&it))
}

fn could_run_script(url: &str, element: &str) -> bool {
    // A browser skips these characters before it looks for the scheme.
    let url = url
        .trim_start_matches(|it: char| it <= ' ')
        .replace(['\t', '\n', '\r'], "")
        .to_ascii_lowercase();
    let is_picture = url.starts_with("data:image/") && matches!(element, "img" | "link");
    !is_picture
        && ["javascript:", "vbscript:", "data:"]
            .iter()
            .any(|it| url.starts_with(it))
}

/// Text that is safe between tags and in a quoted attribute. It is ASCII, and so fits any charset.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            ' '..='~' => escaped.push(character),
            _ => escaped.push_str(&format!("&#{};", u32::from(character))),
        }
    }
    escaped
}
