//! Putting the inline block and the base into a page, and leaving every other byte as it is.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use lol_html::html_content::{Element, TextType};
use lol_html::{HandlerResult, HtmlRewriter, Settings, doc_text, doctype, element, end_tag};

const ID: &str = "milieu-config";
const BOM: &[u8] = b"\xef\xbb\xbf";
const HEAD_ELEMENTS: [&str; 13] = [
    "html", "head", "base", "basefont", "bgsound", "link", "meta", "noframes", "noscript",
    "script", "style", "template", "title",
];

/// Where things are in a page, as offsets of bytes.
#[derive(Default)]
struct Outline {
    has_markup: bool,
    /// Where `</head>` is or, in a page that leaves it out, where the body begins.
    head_end: Option<usize>,
    charset: Option<usize>,
    /// The first element that may hold a URL, which a `<base>` must come before.
    first_url: Option<usize>,
    /// The place of the first `<base>`'s `href`.
    base: Option<Range<usize>>,
    blocks: Vec<Range<usize>>,
    /// Nothing inside a `<template>` counts.
    open_templates: usize,
    open_block: bool,
    id_is_taken: bool,
}

/// The page with `json` as its inline block. An error is the rest of a sentence that starts with the page's name.
pub fn inject(page: &[u8], json: &str, base_href: Option<&str>) -> Result<Vec<u8>, String> {
    let (bom, html) = page.split_at(if page.starts_with(BOM) { BOM.len() } else { 0 });
    if html.iter().take(4).any(|&byte| byte == 0 || byte >= 0xfe) {
        return Err("is UTF-16 or not text at all; save it as UTF-8".into());
    }
    let outline = outline(html)?;
    let head_end = outline.head_end.unwrap_or(html.len());
    let mut edits: Vec<(Range<usize>, String)> = Vec::new();
    if let Some(href) = base_href {
        let start = outline
            .first_url
            .map_or(head_end, |first| first.min(head_end));
        let href = format!(
            " href=\"{}\"",
            href.replace('&', "&amp;")
                .replace('"', "&quot;")
                .replace('<', "&lt;")
        );
        edits.push(match outline.base {
            Some(place) => (place, href),
            None => (start..start, format!("<base{href}>")),
        });
    }
    // Before the charset, a long block would push that out of the first 1,024 bytes, where browsers look.
    let is_well_placed = |block: &&Range<usize>| {
        block.start < head_end && outline.charset.is_none_or(|charset| charset < block.start)
    };
    let place = outline
        .blocks
        .iter()
        .find(is_well_placed)
        .cloned()
        .unwrap_or(head_end..head_end);
    edits.extend(
        outline
            .blocks
            .iter()
            .filter(|block| **block != place)
            .map(|block| (block.clone(), String::new())),
    );
    edits.push((
        place,
        format!("<script type=\"application/json\" id=\"{ID}\">{json}</script>"),
    ));
    edits.sort_by_key(|(range, _)| (range.start, range.end));

    let (mut result, mut copied) = (Vec::new(), 0);
    for (range, text) in edits {
        result.extend_from_slice(html.get(copied..range.start).unwrap_or_default());
        result.extend_from_slice(text.as_bytes());
        copied = range.end;
    }
    result.extend_from_slice(html.get(copied..).unwrap_or_default());
    // Only a head that never ends can have swallowed the block.
    if outline.head_end.is_none() && self::outline(&result)?.blocks.len() != 1 {
        return Err(
            "ends inside a tag, comment or script, so there is no place for the inline block"
                .into(),
        );
    }
    Ok([bom, &result].concat())
}

fn outline(html: &[u8]) -> Result<Outline, String> {
    let outline = Rc::new(RefCell::new(Outline::default()));
    let settings = Settings::new()
        .with_strict(false)
        .append_element_content_handler(element!("*", |element| note_element(
            &outline, element, html
        )))
        .append_document_content_handler(doctype!(|_| {
            outline.borrow_mut().has_markup = true;
            Ok(())
        }))
        .append_document_content_handler(doc_text!(|text| {
            let mut outline = outline.borrow_mut();
            if text.text_type() == TextType::Data
                && outline.open_templates == 0
                && !text.as_str().trim_ascii().is_empty()
            {
                outline
                    .head_end
                    .get_or_insert(text.source_location().bytes().start);
            }
            Ok(())
        }));
    let mut rewriter = HtmlRewriter::new(settings, |_: &[u8]| {});
    rewriter
        .write(html)
        .and_then(|()| rewriter.end())
        .map_err(|cause| format!("cannot be read as HTML: {cause}"))?;
    match outline.take() {
        Outline {
            has_markup: false, ..
        } => Err("is not an HTML page".into()),
        Outline {
            open_block: true, ..
        } => Err("has an inline block that is never closed".into()),
        Outline {
            id_is_taken: true, ..
        } => Err(format!(
            "has an element with the id {ID} that is not a script"
        )),
        outline => Ok(outline),
    }
}

type Shared = Rc<RefCell<Outline>>;

/// Calls `note` with the place of the element's end tag.
fn on_end(
    shared: &Shared,
    element: &mut Element<'_, '_>,
    note: impl Fn(&mut Outline, Range<usize>) + 'static,
) -> HandlerResult {
    let shared = shared.clone();
    element.on_end_tag(end_tag!(move |end| {
        note(&mut shared.borrow_mut(), end.source_location().bytes());
        Ok(())
    }))
}

fn note_element(shared: &Shared, element: &mut Element<'_, '_>, html: &[u8]) -> HandlerResult {
    let (name, tag) = (element.tag_name(), element.source_location().bytes());
    let has_id = element.get_attribute("id").as_deref() == Some(ID);
    let mut outline = shared.borrow_mut();
    outline.has_markup = true;
    if name == "template" && element.can_have_content() {
        outline.open_templates += 1;
        return on_end(shared, element, |outline, _| outline.open_templates -= 1);
    }
    if outline.open_templates > 0 {
        return Ok(());
    }
    if !HEAD_ELEMENTS.contains(&&*name) {
        outline.head_end.get_or_insert(tag.start);
    }
    if !["html", "head", "meta", "title"].contains(&&*name) {
        outline.first_url.get_or_insert(tag.start);
    }
    let declares_type = || {
        element
            .get_attribute("http-equiv")
            .is_some_and(|header| header.eq_ignore_ascii_case("content-type"))
    };
    match &*name {
        "script" if has_id => {
            outline.open_block = true;
            on_end(shared, element, move |outline, end| {
                outline.blocks.push(tag.start..end.end);
                outline.open_block = false;
            })?;
        }
        _ if has_id => outline.id_is_taken = true,
        "head" => on_end(shared, element, |outline, end| {
            _ = outline.head_end.get_or_insert(end.start)
        })?,
        "meta" if element.has_attribute("charset") || declares_type() => {
            _ = outline.charset.get_or_insert(tag.start)
        }
        "base" if outline.base.is_none() => outline.base = Some(href_place(element, html)),
        _ => {}
    }
    Ok(())
}

/// The `href` attribute of a `<base>` with the space before it or, if it has none, the place for one.
fn href_place(element: &Element<'_, '_>, html: &[u8]) -> Range<usize> {
    let after_name = element.source_location().bytes().start + "<base".len();
    let href = element
        .attributes()
        .iter()
        .find(|attribute| attribute.name() == "href");
    let Some(name) = href
        .and_then(|href| href.name_source_location())
        .map(|name| name.bytes())
    else {
        return after_name..after_name;
    };
    let start = name.start - usize::from(html.get(name.start - 1) == Some(&b' '));
    let rest = html.get(name.end..).unwrap_or_default();
    let Some(value) = rest
        .trim_ascii_start()
        .strip_prefix(b"=")
        .map(<[u8]>::trim_ascii_start)
    else {
        return start..name.end;
    };
    let length = match value {
        [quote @ (b'"' | b'\''), inside @ ..] => {
            inside.iter().take_while(|byte| *byte != quote).count() + 2
        }
        _ => value
            .iter()
            .take_while(|&&byte| byte != b'>' && !byte.is_ascii_whitespace())
            .count(),
    };
    start..html.len() - value.len() + length
}
