//! Finding the head, the `<base>` and earlier inline blocks in an HTML page.
//!
//! The `block` module edits the page at the byte offsets found here. `lol_html` serves only as a
//! tokenizer: its rewritten output is discarded.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use lol_html::errors::RewritingError;
use lol_html::html_content::{Element, TextChunk, TextType};
use lol_html::{HandlerResult, HtmlRewriter, Settings, doc_text, doctype, element, end_tag};

use crate::page::INLINE_BLOCK_ID;

/// The elements that can come before the body. Any other element ends the head.
const HEAD_ELEMENTS: [&str; 13] = [
    "html", "head", "base", "basefont", "bgsound", "link", "meta", "noframes", "noscript",
    "script", "style", "template", "title",
];
/// The elements that a new `<base>` need not come before.
const ELEMENTS_WITHOUT_URLS: [&str; 4] = ["html", "head", "meta", "title"];

/// Why a page has no usable outline. The text follows the page's name in a sentence.
#[derive(Debug, thiserror::Error)]
pub(super) enum OutlineError {
    #[error("cannot be read as HTML: {0}")]
    Unreadable(#[from] RewritingError),
    #[error("is not an HTML page")]
    NoMarkup,
    #[error("has an inline block that is never closed")]
    UnclosedBlock,
    #[error("has an element with the id {INLINE_BLOCK_ID} that is not a script")]
    IdIsTaken,
}

/// Where things are in a page, as byte offsets.
#[derive(Default)]
pub(super) struct Outline {
    /// The start of `</head>` or, in a page that leaves that tag out, the start of the body.
    pub head_end: Option<usize>,
    /// The start of the first `<meta>` that declares the charset.
    pub charset: Option<usize>,
    /// The start of the first element that may hold a URL, which a `<base>` must come before.
    pub first_url: Option<usize>,
    /// The `href` attribute of the first `<base>`; see [`href_range`].
    pub base_href: Option<Range<usize>>,
    /// Each inline block, from its start tag through its end tag.
    pub blocks: Vec<Range<usize>>,
    /// The start and the URL of each script and style that the page loads.
    pub assets: Vec<(usize, String)>,
}

impl Outline {
    /// Scans a page.
    pub fn of(html: &[u8]) -> Result<Self, OutlineError> {
        let mut scan = scan_page(html)?;
        if !scan.has_markup {
            return Err(OutlineError::NoMarkup);
        }
        if scan.is_inside_block {
            return Err(OutlineError::UnclosedBlock);
        }
        if scan.id_is_taken {
            return Err(OutlineError::IdIsTaken);
        }
        for module in scan.modules {
            let code = String::from_utf8_lossy(html.get(module.clone()).unwrap_or_default());
            let urls = urls_in_module(&code).map(|url| (module.start, url.to_owned()));
            scan.outline.assets.extend(urls);
        }
        Ok(scan.outline)
    }

    /// Records that the head ends at `position`, unless the head has ended already.
    fn end_head_at(&mut self, position: usize) {
        self.head_end.get_or_insert(position);
    }
}

/// The state of a scan through a page.
#[derive(Default)]
struct Scan {
    outline: Outline,
    /// Whether a doctype or an element has been seen.
    has_markup: bool,
    /// How many `<template>` elements are open. Their content is inert, so the scan ignores it.
    open_templates: usize,
    is_inside_block: bool,
    /// Each module script that the page itself holds, from its start tag to its end tag.
    modules: Vec<Range<usize>>,
    /// Whether an element other than a script has the inline block's `id`.
    id_is_taken: bool,
}

/// The scan as the tokenizer's handlers share it. Handlers for end tags must be `'static`.
type SharedScan = Rc<RefCell<Scan>>;

fn scan_page(html: &[u8]) -> Result<Scan, RewritingError> {
    let scan = SharedScan::default();
    let element_handler = element!("*", |element| visit_element(&scan, element, html));
    let doctype_handler = doctype!(|_| {
        scan.borrow_mut().has_markup = true;
        Ok(())
    });
    let text_handler = doc_text!(|text| {
        visit_text(&mut scan.borrow_mut(), text);
        Ok(())
    });
    let settings = Settings::new()
        .with_strict(false)
        .append_element_content_handler(element_handler)
        .append_document_content_handler(doctype_handler)
        .append_document_content_handler(text_handler);

    let discard_output = |_: &[u8]| {};
    let mut rewriter = HtmlRewriter::new(settings, discard_output);
    rewriter.write(html)?;
    rewriter.end()?;
    Ok(scan.take())
}

/// Ordinary text starts the body. White space and the text of a script, style or title do not.
fn visit_text(scan: &mut Scan, text: &TextChunk<'_>) {
    let is_ordinary = text.text_type() == TextType::Data;
    let is_blank = text.as_str().trim_ascii().is_empty();
    if is_ordinary && !is_blank && scan.open_templates == 0 {
        let start = text.source_location().bytes().start;
        scan.outline.end_head_at(start);
    }
}

fn visit_element(shared: &SharedScan, element: &mut Element<'_, '_>, html: &[u8]) -> HandlerResult {
    let name = element.tag_name();
    let start = element.source_location().bytes().start;
    let mut scan = shared.borrow_mut();
    scan.has_markup = true;

    if name == "template" && element.can_have_content() {
        scan.open_templates += 1;
        return on_end_tag(shared, element, |scan, _| scan.open_templates -= 1);
    }
    if scan.open_templates > 0 {
        return Ok(());
    }

    if !HEAD_ELEMENTS.contains(&name.as_str()) {
        scan.outline.end_head_at(start);
    }
    if !ELEMENTS_WITHOUT_URLS.contains(&name.as_str()) {
        scan.outline.first_url.get_or_insert(start);
    }

    if let Some(url) = asset_url(element) {
        scan.outline.assets.push((start, url));
    }

    let has_block_id = element.get_attribute("id").as_deref() == Some(INLINE_BLOCK_ID);
    if has_block_id && name == "script" {
        scan.is_inside_block = true;
        on_end_tag(shared, element, move |scan, end_tag| {
            scan.outline.blocks.push(start..end_tag.end);
            scan.is_inside_block = false;
        })?;
    } else if has_block_id {
        scan.id_is_taken = true;
    } else if name == "script"
        && element
            .get_attribute("type")
            .is_some_and(|it| it.eq_ignore_ascii_case("module"))
    {
        on_end_tag(shared, element, move |scan, end_tag| {
            scan.modules.push(start..end_tag.start)
        })?;
    } else if name == "head" {
        on_end_tag(shared, element, |scan, end_tag| {
            scan.outline.end_head_at(end_tag.start);
        })?;
    } else if name == "meta" && declares_charset(element) {
        scan.outline.charset.get_or_insert(start);
    } else if name == "base" && scan.outline.base_href.is_none() {
        scan.outline.base_href = Some(href_range(element, html));
    }
    Ok(())
}

/// Calls `handler` with the byte range of the element's end tag, once the scan reaches that tag.
fn on_end_tag(
    shared: &SharedScan,
    element: &mut Element<'_, '_>,
    handler: impl Fn(&mut Scan, Range<usize>) + 'static,
) -> HandlerResult {
    let shared = Rc::clone(shared);
    element.on_end_tag(end_tag!(move |tag| {
        handler(&mut shared.borrow_mut(), tag.source_location().bytes());
        Ok(())
    }))
}

fn asset_url(element: &Element<'_, '_>) -> Option<String> {
    match element.tag_name().as_str() {
        "script" => element.get_attribute("src"),
        "link" => match element.get_attribute("rel")?.to_ascii_lowercase().as_str() {
            "stylesheet" | "modulepreload" | "preload" => element.get_attribute("href"),
            _ => None,
        },
        _ => None,
    }
}

/// The paths that a script's `code` imports, and those of its wasm files.
fn urls_in_module(code: &str) -> impl Iterator<Item = &str> {
    let pieces = code.split(['"', '\'', '`']);
    let is_loaded = |(before, text): &(&str, &str)| {
        let before = before.trim_end_matches(|it: char| it == '(' || it.is_whitespace());
        let is_import = before.ends_with("from") || before.ends_with("import");
        text.starts_with(['/', '.']) && (is_import || text.ends_with(".wasm"))
    };
    pieces
        .clone()
        .zip(pieces.skip(1))
        .filter(is_loaded)
        .map(|(_, url)| url)
}

/// Whether a `<meta>` has `charset`, or the older `http-equiv="content-type"`.
fn declares_charset(meta: &Element<'_, '_>) -> bool {
    let sets_content_type = meta
        .get_attribute("http-equiv")
        .is_some_and(|header| header.eq_ignore_ascii_case("content-type"));
    meta.has_attribute("charset") || sets_content_type
}

/// The byte range of the `href` attribute of a `<base>`, with the space before the attribute.
/// Without an `href`, this is the empty range after the tag's name, where one can be inserted.
fn href_range(base: &Element<'_, '_>, html: &[u8]) -> Range<usize> {
    let Some(name) = href_name_range(base) else {
        let after_tag_name = base.source_location().bytes().start + "<base".len();
        return after_tag_name..after_tag_name;
    };
    let follows_space = html.get(name.start - 1) == Some(&b' ');
    let start = if follows_space {
        name.start - 1
    } else {
        name.start
    };

    let after_name = html.get(name.end..).unwrap_or_default();
    let Some(after_equals) = after_name.trim_ascii_start().strip_prefix(b"=") else {
        // The attribute has no value.
        return start..name.end;
    };
    let from_value = after_equals.trim_ascii_start();
    let value_start = html.len() - from_value.len();
    start..value_start + attribute_value_length(from_value)
}

/// The byte range of the word `href` in an element's start tag.
fn href_name_range(element: &Element<'_, '_>) -> Option<Range<usize>> {
    let href = element
        .attributes()
        .iter()
        .find(|attribute| attribute.name() == "href")?;
    Some(href.name_source_location()?.bytes())
}

/// The length of the attribute value at the start of `html`, with its quotes if it has any.
fn attribute_value_length(html: &[u8]) -> usize {
    if let [quote @ (b'"' | b'\''), after_quote @ ..] = html {
        let inner_length = after_quote.iter().take_while(|byte| *byte != quote).count();
        return inner_length + 2;
    }
    html.iter()
        .take_while(|&&byte| byte != b'>' && !byte.is_ascii_whitespace())
        .count()
}
