//! Telling a person what to change: which key is a typo, and which variable to set to what.

use crate::error::{Error, ErrorKind};
use crate::panics::catch;
use crate::path::Path;
use crate::spelling::{LOOKS_FOR_TYPOS, letters_of, nearest};
use crate::store::{Side, State};
use crate::typed::survey::{Expected, Inside, UnknownKey, find_unknown_keys};
use crate::value::{Map, Node, with_near_miss};

/// Logs each key of `tree` that looks like a typo of a field.
pub(crate) fn warn_about_typos(state: &State, tree: &Node) {
    if !LOOKS_FOR_TYPOS {
        return;
    }
    for (key, node) in find_unknown_keys(&state.configurations(), tree, state.settings()) {
        let Some(meant) = &key.meant else {
            continue;
        };
        let mut layers = state.layers().iter();
        let layer = layers.find(|it| Some(it.id()) == node.layer());
        let variable = layer.and_then(|layer| layer.info.variable_for(meant));
        if variable.is_none() || !is_slip_in_nesting(&key.path, &node, meant, state) {
            let warning = typo_warning(&key.path, &node, meant, variable);
            state.settings().log_once(&warning);
        }
    }
}

/// The warning for the unknown key at `path`. `variable` is the one that sets the `meant` field.
pub(crate) fn typo_warning(
    path: &Path,
    node: &Node,
    meant: &Path,
    variable: Option<String>,
) -> Error {
    let origin = node.describe_first_origin();
    let which = variable.map_or(String::new(), |it| format!(", which {it} sets"));
    let mut predicate =
        format!("is no field of the configuration{origin}; did you mean \"{meant}\"{which}?");
    if path
        .segments()
        .next_back()
        .is_some_and(|key| key.contains('.'))
    {
        predicate += " A dot in a key does not nest; write a section instead";
    }
    Error::at_path(ErrorKind::Value, path, &predicate).with_source_id(node.source_id())
}

/// Whether a variable misses a value that is there only by its underscores. The source of variables
/// warns of that itself, with or without a typed configuration.
fn is_slip_in_nesting(key: &Path, node: &Node, meant: &Path, state: &State) -> bool {
    if letters_of(&key.to_string()) == letters_of(&meant.to_string()) {
        return state.merged().get(meant).is_some();
    }
    match node.as_map().map(Map::entries) {
        Some([only]) => is_slip_in_nesting(&key.child(&only.key), &only.node, meant, state),
        _ => false,
    }
}

/// `error` with advice added to each of its problems, if it is that of a validation. `tree` holds
/// the values that were validated, or those of them that are new.
pub(crate) fn with_advice(error: Error, state: &State, tree: &Node) -> Error {
    if !LOOKS_FOR_TYPOS || error.kind() != ErrorKind::Validation {
        return error;
    }
    let unknown = find_unknown_keys(&state.configurations(), tree, state.settings());
    let mut problems = Vec::new();
    for problem in error.problems() {
        let mut problem = problem.clone();
        if cfg!(not(target_family = "wasm")) {
            // Validation has met the same panic in a `Deserialize`, and has reported it.
            problem = catch(|| with_remedy(problem.clone(), state, tree)).unwrap_or(problem);
        }
        problems.push(with_typo(problem, &unknown));
    }
    Error::invalid(problems)
}

/// For a missing value: names the key that may have been meant for it.
pub(crate) fn with_typo(problem: Error, unknown: &[(UnknownKey, Node)]) -> Error {
    let (ErrorKind::Missing, Some(missing)) = (problem.kind(), problem.path()) else {
        return problem;
    };
    for (key, node) in unknown {
        if let Some(meant) = &key.meant
            && missing.starts_with(meant)
        {
            let written = path_that_resembles(meant, &key.path, node);
            return with_near_miss(problem, written.as_ref().unwrap_or(&key.path), node);
        }
    }
    problem
}

/// `path` or, if only a longer one looks like `meant`, that path into `node`. For `shopName`, the
/// unknown key `shop` is so shown as `shop.name`.
fn path_that_resembles(meant: &Path, path: &Path, node: &Node) -> Option<Path> {
    if nearest(&path.to_string(), [meant.to_string().as_str()]).is_some() {
        return Some(path.clone());
    }
    match node.as_map()?.entries() {
        [only] if !only.node.has_private_key() => {
            path_that_resembles(meant, &path.child(&only.key), &only.node)
        }
        _ => None,
    }
}

/// For an operator: says which type is expected and which variable to set, unless the problem does.
fn with_remedy(mut problem: Error, state: &State, tree: &Node) -> Error {
    let settings = state.settings();
    let Some(path) = problem.path().cloned() else {
        return problem;
    };
    let expected_in = |configuration| Expected::at(configuration, tree, &path, settings);
    let Some(expected) = state.configurations().into_iter().find_map(expected_in) else {
        return problem;
    };
    let node = tree.get(&path);
    // A variable cannot mend a value in a layer above its own, such as a tenant's.
    let holder = node.and_then(|node| state.position_of(node));
    let mut layers = state.layers().iter().skip(holder.unwrap_or(0)).rev();
    let variable = layers.find_map(|layer| layer.info.variable_for(&path));
    if variable.is_none() && state.side() != Side::ServerPrivate {
        return problem;
    }

    let is_missing = problem.kind() == ErrorKind::Missing;
    if (is_missing || node.is_some_and(|node| expected.refuses_in_own_words(node, settings)))
        && let Some(words) = expected.in_words(settings)
    {
        problem = problem.with_remark(&format_args!("it should be {words}"));
    }
    // A section that a check refuses is not mended by any one variable.
    let is_section = matches!(expected.inside(node, settings), Inside::Fields(_));
    let present_name = node.and_then(Node::source_name).map(|name| &**name);
    if let Some(variable) = variable
        && (is_missing || !is_section)
        && present_name != Some(&variable)
    {
        // A variable would hide each later edit of the file that has the wrong value.
        problem = if !is_missing && present_name.is_some() {
            problem.with_remark(&format_args!("correct it there, or set {variable}"))
        } else {
            problem.with_remark(&format_args!("set {variable}"))
        };
    }
    problem
}
