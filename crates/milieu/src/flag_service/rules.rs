//! What it means for merging and reading that a flag service owns its path.

use std::sync::Arc;

use super::{FlagRead, FlagService};
use crate::deserialize::read_boolean;
use crate::path::Path;
use crate::settings::Settings;
use crate::store::FlagServiceRules;
use crate::text::SharedStr;
use crate::value::{Data, LayerId, Map, Node, Origin};

/// The members of a flag with a variant.
const VARIANT_MEMBERS: [&str; 3] = ["enabled", "variant", "payload"];

pub(super) struct Rules {
    pub service: Arc<dyn FlagService>,
}

impl FlagServiceRules for Rules {
    fn hide_lower_flags(
        &self,
        layer: &LayerId,
        owned_path: &Path,
        lower: Node,
        defaults: &Node,
        settings: &Settings,
    ) -> Node {
        let service_origin = Arc::new(Origin {
            layer: Some(layer.clone()),
            ..Origin::default()
        });
        let mut flags = match defaults.get(owned_path) {
            Some(default_flags) if default_flags.is_map() => default_flags.clone(),
            _ => Node {
                data: Data::Map(Map::default()),
                origin: Some(service_origin.clone()),
            },
        };
        if self.service.omits_off_flags() {
            switch_off(&mut flags, &service_origin, settings);
            if let Data::Map(flags) = &mut flags.data {
                flags.omits_off_flags = true;
            }
        }
        Node::with_value_at(Some(lower), owned_path.as_slice(), flags)
    }

    fn note_read(&self, owned_path: &Path, path: &Path, merged: &Node, settings: &Settings) {
        if !path.starts_with(owned_path) {
            return;
        }
        let below_service = path
            .as_slice()
            .get(owned_path.depth()..)
            .unwrap_or_default();
        let Some(first_segment) = below_service.first() else {
            return;
        };
        let Some(flags) = merged.get(owned_path).and_then(Node::as_map) else {
            return;
        };
        match flags.find(first_segment).one() {
            Some(flag) => {
                let member = |name: &str| flag.node.child(name).one();
                self.service.on_read(&FlagRead {
                    name: &flag.key,
                    is_on: read_boolean(member("enabled").unwrap_or(&flag.node), settings)
                        == Some(true),
                    variant: member("variant").and_then(Node::as_text),
                });
            }
            None => {
                let name = &name_of_missing_flag(below_service);
                // A read that has split a dotted name has missed its flag, which need not be off.
                if flags.find(name).one().is_none() {
                    self.service.on_read(&FlagRead {
                        name,
                        is_on: false,
                        variant: None,
                    });
                }
            }
        }
    }
}

/// `beta.search` asks for a flag with a dot in its name, but `button.payload` for `button`.
fn name_of_missing_flag(segments: &[SharedStr]) -> String {
    match segments {
        [name, members @ ..] if members.iter().any(|it| VARIANT_MEMBERS.contains(&&**it)) => {
            name.to_string()
        }
        _ => segments.join("."),
    }
}

/// Turns each default that is `true`, or a word for true, into its opposite. Any other default
/// stays: it may be the name of a variant.
fn switch_off(default: &mut Node, origin: &Arc<Origin>, settings: &Settings) {
    let opposite = match &mut default.data {
        Data::Map(members) => {
            for member in members.nodes_mut() {
                switch_off(member, origin, settings);
            }
            None
        }
        Data::Bool(true) => Some(Data::Bool(false)),
        Data::Text(text) => opposite_of_true_word(text, settings),
        _ => None,
    };
    if let Some(data) = opposite {
        let origin = Some(origin.clone());
        *default = Node { data, origin };
    }
}

/// `off` for `on`, and `no` for `yes`. `None` for a text that is no word for true.
fn opposite_of_true_word(text: &str, settings: &Settings) -> Option<Data> {
    // `1` is a word for true, but may as well be a number.
    if text.bytes().any(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let is_text = |word: &&str| word.eq_ignore_ascii_case(text.trim_ascii());
    let index = settings.true_words.iter().position(is_text)?;
    match settings.false_words.get(index) {
        Some(&word) => Some(Data::Text(word.into())),
        None => Some(Data::Bool(false)),
    }
}
