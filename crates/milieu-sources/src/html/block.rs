//! Putting the inline block and the `<base>` into an HTML page.
//!
//! The *inline block* is the `<script type="application/json">` element from which the app reads
//! its values. The page is edited by byte ranges, which come from its [`Outline`], so that every
//! other byte stays the same.

use std::ops::Range;

use lol_html::errors::RewritingError;

use super::outline::{Outline, OutlineError};
use crate::page::INLINE_BLOCK_ID;

const UTF8_BOM: &[u8] = b"\xef\xbb\xbf";

/// Why a page cannot take the inline block. The text follows the page's name in a sentence.
#[derive(Debug, thiserror::Error)]
pub(super) enum PageError {
    #[error("is UTF-16 or not text at all; save it as UTF-8")]
    NotText,
    #[error("ends inside a tag, comment or script, so there is no place for the inline block")]
    Unfinished,
    #[error(transparent)]
    Outline(#[from] OutlineError),
}

impl From<RewritingError> for PageError {
    fn from(cause: RewritingError) -> Self {
        Self::Outline(cause.into())
    }
}

pub(super) struct Injected {
    pub page: Vec<u8>,
    /// The URL of the first script or style that a browser will not look for under the base.
    pub asset_outside_base: Option<String>,
}

/// Replaces a range of the page's bytes. An empty range inserts, and empty text deletes.
struct Edit {
    range: Range<usize>,
    text: String,
}

/// The page with `json` as its inline block and, if one is given, `base_href` as its base. The markup
/// `before_block` goes with the block.
pub(super) fn inject(
    page: &[u8],
    before_block: &str,
    json: &str,
    base_href: Option<&str>,
) -> Result<Injected, PageError> {
    let (bom, html) = split_bom(page);
    if looks_like_utf16_or_binary(html) {
        return Err(PageError::NotText);
    }
    let outline = Outline::of(html)?;
    let head_end = outline.head_end.unwrap_or(html.len());

    let mut edits = Vec::new();
    if let Some(href) = base_href {
        edits.push(base_edit(&outline, head_end, href));
    }
    edits.extend(block_edits(&outline, head_end, before_block, json));
    let edited = apply(edits, html);

    // If the head never ends, the block went at the end of the page. That place may be inside an
    // unclosed tag, comment or script, where a browser would not find the block.
    if outline.head_end.is_none() && Outline::of(&edited)?.blocks.len() != 1 {
        return Err(PageError::Unfinished);
    }
    Ok(Injected {
        page: [bom, &edited].concat(),
        asset_outside_base: base_href.and_then(|base| asset_outside_base(&outline, base)),
    })
}

fn asset_outside_base(outline: &Outline, base: &str) -> Option<String> {
    let base_position = outline.base_href.as_ref().map_or(0, |range| range.start);
    let is_outside = |position: usize, url: &str| {
        if url.starts_with("//") || url.contains(':') {
            false
        } else if url.starts_with('/') {
            base.starts_with('/') && !base.starts_with("//") && !url.starts_with(base)
        } else {
            position < base_position
        }
    };
    let mut assets = outline.assets.iter();
    let (_, url) = assets.find(|(position, url)| is_outside(*position, url))?;
    Some(url.clone())
}

/// Splits a page into its UTF-8 byte-order mark, which may be absent, and the rest.
fn split_bom(page: &[u8]) -> (&[u8], &[u8]) {
    match page.strip_prefix(UTF8_BOM) {
        Some(html) => (UTF8_BOM, html),
        None => (&[], page),
    }
}

/// Whether the first bytes hold a NUL, or a byte of UTF-16's byte-order mark.
fn looks_like_utf16_or_binary(html: &[u8]) -> bool {
    html.iter()
        .take(4)
        .any(|byte| matches!(byte, 0x00 | 0xfe | 0xff))
}

/// Sets the `href` of the page's `<base>`, or adds a `<base>` to the head before the first URL.
fn base_edit(outline: &Outline, head_end: usize, href: &str) -> Edit {
    let escaped = href
        .replace('&', "&amp;")
        .replace('"', "&quot;")
        .replace('<', "&lt;");
    let attribute = format!(" href=\"{escaped}\"");

    if let Some(old_attribute) = &outline.base_href {
        return Edit {
            range: old_attribute.clone(),
            text: attribute,
        };
    }
    let position = match outline.first_url {
        Some(first_url) => first_url.min(head_end),
        None => head_end,
    };
    Edit {
        range: position..position,
        text: format!("<base{attribute}>"),
    }
}

/// Writes the new inline block and deletes all earlier ones. The new block takes the place of the
/// first well-placed earlier block, or else goes at the end of the head.
fn block_edits(outline: &Outline, head_end: usize, before_block: &str, json: &str) -> Vec<Edit> {
    let reusable = outline
        .blocks
        .iter()
        .find(|block| is_well_placed(block, outline, head_end));
    let range = match reusable {
        Some(block) => block.clone(),
        None => head_end..head_end,
    };

    let mut edits = Vec::new();
    for block in &outline.blocks {
        if *block != range {
            edits.push(Edit {
                range: block.clone(),
                text: String::new(),
            });
        }
    }
    edits.push(Edit {
        range,
        text: format!("{before_block}<script type=\"application/json\" id=\"{INLINE_BLOCK_ID}\">{json}</script>"),
    });
    edits
}

/// Whether a block is in the head and after the charset declaration.
///
/// Browsers look for the charset in the first 1,024 bytes. A long block before the declaration
/// would push the declaration out of them.
fn is_well_placed(block: &Range<usize>, outline: &Outline, head_end: usize) -> bool {
    let is_in_head = block.start < head_end;
    let is_after_charset = outline.charset.is_none_or(|charset| charset < block.start);
    is_in_head && is_after_charset
}

/// A copy of `html` with the edits made. Insertions at one position keep their order.
fn apply(mut edits: Vec<Edit>, html: &[u8]) -> Vec<u8> {
    edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
    let mut edited = Vec::new();
    let mut position = 0;
    for edit in edits {
        let unchanged = html.get(position..edit.range.start).unwrap_or_default();
        edited.extend_from_slice(unchanged);
        edited.extend_from_slice(edit.text.as_bytes());
        position = edit.range.end;
    }
    edited.extend_from_slice(html.get(position..).unwrap_or_default());
    edited
}
