//! Tenants: values for one host, laid over the files and under the variables.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::findings::{Findings, about};
use super::visitor::plain_host;
use crate::deserialize::read_boolean;
use crate::error::{Error, ErrorKind};
use crate::path::Path;
use crate::settings::Settings;
use crate::ssr::server::options::Section;
use crate::store::{Layer, Values};
use crate::typed::survey::Expected;
use crate::value::{Data, LayerId, Node, Origin};

/// Each message is the rest of a sentence that starts with the path.
#[derive(Debug, thiserror::Error)]
enum TenantError {
    #[error(
        "names no host; write one such as \"shop.example.com\", in ASCII, with no scheme, path or wildcard"
    )]
    NoHost,
    #[error("names the same host as another tenant; case and port do not count")]
    SameHost,
    #[error("has no effect, since a file turns that flag off{0}")]
    StaysOff(String),
}

/// Each tenant's own values, by its host.
pub(super) fn list(
    section: &Section,
    base: &Values,
    settings: &Settings,
    findings: &mut Findings,
) -> BTreeMap<String, Node> {
    let mut tenants = BTreeMap::new();
    let entries = findings.open_section(&section.path, &base.view(settings).root);
    for entry in entries.entries().iter().filter(|it| !it.node.is_null()) {
        let (path, host) = (section.path.child(&entry.key), plain_host(&entry.key));
        if !is_host(&host) {
            findings.refuse(&path, &entry.node, &TenantError::NoHost);
        } else if findings.open_table(&path, &entry.node).is_some()
            && tenants.insert(host, entry.node.clone()).is_some()
        {
            findings.refuse(&path, &entry.node, &TenantError::SameHost);
        }
    }
    tenants
}

fn is_host(name: &str) -> bool {
    let is_allowed = |it: u8| it.is_ascii_alphanumeric() || b"-._:[]".contains(&it);
    !name.is_empty() && name.bytes().all(is_allowed)
}

/// TOML reads `[tenants.shop.test]` as the tenant `shop`, with the unknown key `test`.
pub(super) fn with_hint(unknown_key: Error, host: &str) -> Error {
    if host.contains('.') {
        return unknown_key;
    }
    unknown_key.with_remark(&"if it is a part of the host, put the whole host in quotes")
}

/// The `base`, with the layers of the tenant whose own values are `tree`.
pub(super) fn lay_over(
    base: &Values,
    tree: &Node,
    section: &Section,
    settings: &Settings,
    findings: &mut Findings,
) -> Values {
    let position = position_in(base.layers(), &section.path);
    let (id, mut tree) = (LayerId::new("tenant"), tree.clone());
    tree.set_origin(&Arc::new(Origin {
        layer: Some(id.clone()),
        is_private: true,
        ..Origin::default()
    }));
    let files = base.below(position);

    let mut values = base.clone();
    values.insert_layer(position, id.clone(), tree.clone());
    let merged = values.view(settings).root.clone();
    let mut off_flags = Node::empty();
    let mut keep_off = |path: &Path, flag: &Node| {
        // The tenant may also have replaced the flag with an object, or taken its section away.
        let shown = merged.get(path);
        let is_by_tenant = shown.is_none_or(|it| it.layer() == Some(&id));
        let is_off = shown.is_some_and(|it| read_boolean(it, settings) == Some(false));
        if is_by_tenant && !is_off && is_turned_off(flag, path, base, settings) {
            let stays_off = TenantError::StaysOff(flag.describe_origin());
            let remark = about(ErrorKind::Notice, path, shown.unwrap_or(&tree), &stays_off);
            findings.remarks.push(remark);
            off_flags = Node::with_value_at(Some(off_flags.clone()), path.as_slice(), flag.clone());
        }
    };
    if let Some(flags) = files.view(settings).root.get(&section.flags) {
        flags.for_each_value(&section.flags, &mut keep_off);
    }
    if off_flags != Node::empty() {
        values.insert_layer(position + 1, LayerId::new("flags that are off"), off_flags);
    }

    let conflicts = values.view(settings).conflicts.iter();
    let own_conflicts = conflicts.filter(|(layer, _)| layer.id == id);
    findings
        .problems
        .extend(own_conflicts.map(|(_, it)| it.clone()));
    values
}

/// Above the last file that has tenants, and there below the first variables.
fn position_in(layers: &[Layer], section: &Path) -> usize {
    let sources_end = layers.partition_point(|it| it.info.holds_defaults() || it.info.is_source());
    let sources = &layers[..sources_end];
    let has_tenants = |it: &Layer| !it.info.reads_variables() && it.tree().get(section).is_some();
    let start = sources.iter().rposition(has_tenants).map_or(0, |it| it + 1);
    let variables = sources[start..]
        .iter()
        .position(|it| it.info.reads_variables());
    variables.map_or(sources_end, |offset| start + offset)
}

/// Whether a source, and no default, has turned the flag `node` off. The number 0 or the text `no` may
/// also be a value of another type.
fn is_turned_off(node: &Node, path: &Path, base: &Values, settings: &Settings) -> bool {
    if node.is_default() || read_boolean(node, settings) != Some(false) {
        return false;
    }
    let merged = &base.view(settings).root;
    let mut configurations = base.configurations().into_iter();
    match configurations.find_map(|it| Expected::at(it, merged, path, settings)) {
        Some(expected) => expected.is_boolean(settings) || !expected.choices(settings).is_empty(),
        None => !matches!(node.data, Data::Number(_)),
    }
}
