//! Values that were [written as](crate::Document::written_as) nothing: a YAML key with no value, and an
//! empty variable that is kept.
//!
//! The type says what each means. That is settled once, as the values arrive, so that the merge, a read
//! and a browser all agree.

use super::expected::{Expected, Inside};
use crate::deserialize::Asked;
use crate::error::{Error, ErrorKind};
use crate::panics::catch;
use crate::path::LazyPath;
use crate::settings::Settings;
use crate::sync::make_mut;
use crate::typed::kinds::plain::Layout;
use crate::typed::outline::{Declaration, Outline};
use crate::typed::tables::KindFn;
use crate::value::{Data, Map, Node};

/// The rest of a sentence that starts with the path.
#[derive(Debug, thiserror::Error)]
#[error(
    "has nothing after its key{0}, and so is left out; give it a value, or write null if that is meant"
)]
struct BlankEntry(String);

/// `tree`, with each blank as its type has it.
pub(crate) fn settle_blanks(
    configurations: &[&Declaration],
    mut tree: Node,
    settings: &Settings,
) -> Node {
    for configuration in configurations {
        let path = configuration.path();
        let Some(mut node) = tree.get(&path).filter(|it| has_blank(it)).cloned() else {
            continue;
        };
        let expected = Expected::of(configuration.outline());
        let at = LazyPath::Start(&path);
        // Validation meets the same panic in a `Deserialize`, and reports it.
        _ = catch(|| settle(&mut node, &expected, Some(configuration.kind), at, settings));
        tree.replace_at(path.as_slice(), node);
    }
    tree
}

fn is_blank(node: &Node) -> bool {
    node.written() == Some("")
}

fn has_blank(node: &Node) -> bool {
    match &node.data {
        Data::Map(object) => object.entries().iter().any(|it| has_blank(&it.node)),
        Data::List(items) => items.iter().any(has_blank),
        _ => is_blank(node),
    }
}

/// `kind` is `None` inside a type that only serde knows. Nothing there can be told to be an `Option`.
fn settle(
    node: &mut Node,
    expected: &Expected,
    kind: Option<KindFn>,
    path: LazyPath<'_>,
    settings: &Settings,
) {
    if is_blank(node) {
        match (kind.map(is_option), node.is_null()) {
            (Some(false), true) if is_section(expected, settings) => {
                *node = without_mark(node, Data::Map(Map::default()));
            }
            (Some(true), false) if !takes_empty_text(expected, node, settings) => {
                *node = without_mark(node, Data::Null);
            }
            _ => {}
        }
        return;
    }
    let item_kind = match expected {
        Expected::List(kind) | Expected::Map(kind) => Some(*kind),
        _ => None,
    };
    match (expected.inside(Some(node), settings), &mut node.data) {
        (Inside::Items(item), Data::List(items)) => {
            for (index, node) in make_mut(items).iter_mut().enumerate() {
                settle(
                    node,
                    &item,
                    item_kind,
                    LazyPath::Index(&path, index),
                    settings,
                );
            }
        }
        (inside, Data::Map(object)) => {
            for entry in object
                .clone()
                .entries()
                .iter()
                .filter(|it| has_blank(&it.node))
            {
                let mut member = entry.node.clone();
                match &inside {
                    Inside::Fields(fields) => {
                        if let Some(field) = fields.taker_of(entry) {
                            let path = LazyPath::Key(&path, field.name);
                            settle(&mut member, &field.expected, field.kind, path, settings);
                        }
                    }
                    Inside::Items(item) => {
                        settle(&mut member, item, item_kind, entry.path_in(&path), settings);
                        if is_blank(&member)
                            && member.is_null()
                            && !takes_null(item, item_kind, settings)
                        {
                            let path = entry.path_in(&path).to_printable_path();
                            let blank = BlankEntry(member.describe_origin());
                            settings.log_once(&Error::at_path(ErrorKind::Value, &path, &blank));
                        }
                    }
                    Inside::Nothing => {}
                }
                object.insert(entry.key.clone(), member);
            }
        }
        _ => {}
    }
}

fn is_option(kind: KindFn) -> bool {
    match Outline::of(kind) {
        Outline::Pointer(inner) => is_option(inner),
        outline => matches!(outline, Outline::Optional(_)),
    }
}

fn is_section(expected: &Expected, settings: &Settings) -> bool {
    match expected {
        Expected::Plain(plain) => matches!(plain.layout(settings), Layout::Struct(_) | Layout::Map),
        _ => matches!(expected, Expected::Struct(_) | Expected::Map(_)),
    }
}

fn takes_empty_text(expected: &Expected, text: &Node, settings: &Settings) -> bool {
    match expected {
        Expected::Plain(plain) => {
            let asked = plain.ask(None, settings).asked;
            let is_text_or_list =
                asked.is_text() || matches!(asked, Asked::List { .. } | Asked::Json);
            is_text_or_list && plain.fits(text.clone(), settings)
        }
        _ => matches!(expected, Expected::List(_)),
    }
}

fn takes_null(expected: &Expected, kind: Option<KindFn>, settings: &Settings) -> bool {
    let is_json = matches!(expected, Expected::Plain(plain) if plain.ask(None, settings).asked == Asked::Json);
    is_json || kind.is_some_and(is_option)
}

/// `data`, in the place of `blank`.
fn without_mark(blank: &Node, data: Data) -> Node {
    let mut node = blank.with_data(data);
    if let Some(origin) = &mut node.origin {
        make_mut(origin).written = None;
    }
    node
}
